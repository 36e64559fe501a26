"""What is wrong with a project, as one list that the window, the commands and the report all show."""

"""The list of findings in the window."""

"""The charts and tables that the panels show, each a function of results."""

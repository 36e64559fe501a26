"""The geometry editor."""

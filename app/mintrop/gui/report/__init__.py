"""The report's dialog."""

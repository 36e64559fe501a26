"""The document that the user works on: its edits, its results, and its file."""

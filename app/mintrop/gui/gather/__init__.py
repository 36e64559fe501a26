"""The gather in the centre of the window."""

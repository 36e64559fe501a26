"""Checks of picks against each other. Each takes the picks with the number of the shot that each belongs to."""

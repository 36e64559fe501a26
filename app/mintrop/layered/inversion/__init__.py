"""Fits a layered model to picks, and chooses among models by their evidence."""

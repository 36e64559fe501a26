"""Rays through a layered model."""

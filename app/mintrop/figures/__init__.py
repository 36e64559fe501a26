"""Figures for export, drawn with Matplotlib."""

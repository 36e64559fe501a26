"""Layers, velocities and depths from travel-time curves, without tracing rays."""

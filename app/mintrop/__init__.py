"""Shallow seismic refraction, from shot records to a depth section."""

__version__ = "0.1.0"

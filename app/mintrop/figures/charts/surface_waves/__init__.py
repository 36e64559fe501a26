"""Charts and tables of the surface waves."""

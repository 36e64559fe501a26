"""The layered earth: its model, its ray tracer, and the fitting of one to picks."""

"""The depth to a velocity, from layered and smooth models together."""

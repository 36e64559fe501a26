"""The depth to a velocity, the water table and the depths of the classes."""

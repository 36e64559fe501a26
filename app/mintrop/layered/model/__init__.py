"""The layered model: its layers, their gradients, and the changes that a user makes."""

"""Travel-time tomography: a grid of velocities under the ground, fitted to first arrivals."""

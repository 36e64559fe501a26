"""What comes with map coordinates: coordinate systems, surveyed points, terrain models, images and AGS files."""

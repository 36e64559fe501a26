"""What was measured and where: records, shots, traces, picks, topography and units."""

"""Surface waves in ambient noise, whose long wavelengths reach deeper than a hammer's."""

"""The lines of a job on one map: their crossings, the surface of a horizon, and the volumes of a cut."""

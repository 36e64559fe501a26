"""The map of a job, the sections through its surface, and its tables."""

"""Reading and writing files: one module per format, and one reader for every table that people type."""

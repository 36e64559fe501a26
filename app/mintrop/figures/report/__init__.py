"""The PDF report for a client."""

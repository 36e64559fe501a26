"""What a refinement leaves open: its bands, the other models that fit, and its doubts."""

"""Integer arithmetic that decides what floats cannot."""

"""A set as sheets, for a laser cutter."""

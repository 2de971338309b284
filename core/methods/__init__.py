"""The constructions. Each serves every family that has the data for it."""

"""Tiles on a curved or folded surface. Only ``covering`` needs shapely."""

"""A set as solids on plates, for a 3D printer."""

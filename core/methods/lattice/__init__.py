"""Tilings as slices through a lattice of higher dimension."""

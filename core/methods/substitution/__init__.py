"""Tilings from supertiles that are cut up, level by level."""

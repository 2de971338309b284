"""Pieces to cut sheets: kerf, nesting, and the files that a laser or water jet reads."""

"""The curves that a tile's sides can follow, and the check that any such curves work."""

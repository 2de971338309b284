"""Plane shapes: tiles inset, notched and marked, and lettering."""

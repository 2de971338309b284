"""Puzzle sets to print: pieces, plates, a tray, a fit coupon and the solution."""

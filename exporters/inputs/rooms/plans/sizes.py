"""The sizes that several steps of reading a plan share, in millimetres."""

SQUARE_METRE = 1e6

NARROWEST_ROOM = 550.0
"""A space that is narrower is the inside of a wall."""
STANDING_ROOM = 800.0
"""A space that holds a circle of this diameter could be a room, such as a small toilet."""
SURELY_A_ROOM = 1.5 * SQUARE_METRE
"""A space that is larger is more than a cupboard, a duct or a bath."""
LARGEST_OBJECT = 6 * SQUARE_METRE
"""No piece of furniture is larger, not even a bed."""
SMALLEST_FIXTURE = 0.08 * SQUARE_METRE
"""This is about the area of a hand basin."""
DOOR_WIDTHS = (500.0, 1300.0)
"""The narrowest and the widest that a door's leaf is."""
THINNEST_WALL, THICKEST_WALL = 50.0, 700.0
"""Walls range from a board to heavy masonry."""

TOUCHING = 1.0
"""Shapes that are this close touch, but for rounding."""
JUST_BEYOND = 20.0
"""A step this far past a wall's face lands inside even the thinnest wall."""

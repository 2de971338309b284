"""The place where some curves fail."""

import textwrap

import numpy as np

from ...core.basics.arrays import polar
from ..appearance.palette import CONFLICT, INK, PAPER, blend, kind_colours
from ..geometry.sides.faults import SideFault
from .drawing import Drawing, DrawingItem, Label, Paths, bounds_of

# These are in millimetres of the picture.
_SIZE = 150.0
_MARGIN = 16.0
_TEXT = 4.5
_RING = 13.0


def side_fault_figure(fault: SideFault) -> Drawing:
    """Draw the piece, or the two in a wrong join, with a red ring round the place."""
    points = np.concatenate(fault.pieces)
    scale = _SIZE / np.ptp(points, axis=0).max()
    rings = [ring * scale for ring in fault.pieces]
    items: list[DrawingItem] = [
        Paths([ring], blend((PAPER, colour), 3)[1], layer="pieces")
        for ring, colour in zip(rings, kind_colours(2), strict=False)
    ]
    items.append(Paths(rings, stroke=INK, width=0.3, layer="outlines"))
    circle = fault.place * scale + _RING * polar(np.linspace(0, 2 * np.pi, 60, endpoint=False))
    items.append(Paths([circle], stroke=CONFLICT, width=1, layer="fault"))
    left, bottom, right, top = bounds_of(points * scale, _MARGIN)
    right = max(right, left + _SIZE)
    # No font is measured: a letter is taken to be 0.55 of its size wide.
    for line in textwrap.wrap(f"{fault.cause}.", int((right - left - 10) / (0.55 * _TEXT))):
        items.append(Label(line, (left + 5, bottom), _TEXT))
        bottom -= 1.4 * _TEXT
    return Drawing(items, (left, bottom, right, top), "Curves that do not work")

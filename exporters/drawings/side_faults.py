"""The place where some curves fail."""

import textwrap
from dataclasses import replace

import numpy as np

from ...core.basics.arrays import polar, rotated
from ..appearance.palette import CONFLICT, INK, PAPER, blend, kind_colours
from ..geometry.sides.faults import NamedArrow, SideFault
from .drawing import Drawing, DrawingItem, Label, Paths, bounds_of

# These are in millimetres of the picture.
_SIZE = 150.0
_MARGIN = 16.0
_TEXT = 4.5
_NAME = 3.5
_BARB = 3.0
_RING = 13.0


def _arrow_items(arrow: NamedArrow, scale: float) -> list[DrawingItem]:
    tail, head = arrow.ends * scale
    back = (tail - head) / np.linalg.norm(tail - head) * _BARB
    barbs = head + rotated(back, np.array([0.45, -0.45]))
    lines = [np.array([tail, head]), np.array([barbs[0], head, barbs[1]])]
    x, y = tail + back
    return [
        Paths(lines, stroke=INK, width=0.35, closed=False, layer="arrows"),
        Label(arrow.name, (x, y + _NAME / 2), _NAME, "middle", layer="arrows"),
    ]


def side_fault_figure(fault: SideFault, preview: Drawing | None) -> Drawing:
    """Draw the piece, or the two in a wrong join, with a red ring round the place.

    The ``preview`` of a patch goes beside it, so that a draft can be seen even if it does not work.
    """
    points = np.concatenate(fault.pieces)
    scale = _SIZE / np.ptp(points, axis=0).max()
    rings = [ring * scale for ring in fault.pieces]
    items: list[DrawingItem] = [
        Paths([ring], blend((PAPER, colour), 3)[1], layer="pieces")
        for ring, colour in zip(rings, kind_colours(2), strict=False)
    ]
    items.append(Paths(rings, stroke=INK, width=0.3, layer="outlines"))
    for arrow in fault.arrows:
        items += _arrow_items(arrow, scale)
    circle = fault.place * scale + _RING * polar(np.linspace(0, 2 * np.pi, 60, endpoint=False))
    items.append(Paths([circle], stroke=CONFLICT, width=1, layer="fault"))
    left, bottom, right, top = bounds_of(points * scale, _MARGIN)
    right = max(right, left + _SIZE)
    if preview is not None:
        size = (top - bottom - 2 * _MARGIN) / preview.height
        corner = np.array([right, bottom + _MARGIN]) - size * np.array(preview.bounds[:2])
        items += [replace(item, layer="preview") for item in preview.placed(size, corner).items]
        right += size * preview.width + _MARGIN
    # No font is measured: a letter is taken to be 0.55 of its size wide.
    for line in textwrap.wrap(f"{fault.cause}.", int((right - left - 10) / (0.55 * _TEXT))):
        items.append(Label(line, (left + 5, bottom), _TEXT))
        bottom -= 1.4 * _TEXT
    return Drawing(items, (left, bottom, right, top), "Curves that do not work")

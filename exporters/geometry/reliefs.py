"""A tile's arcs or arrows as a region to raise or engrave, in millimetres."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from ...core.basics.arrays import Floats, heading, rotated
from ...core.basics.errors import Phrase, QuasitileError
from ...core.model.family import Prototile
from .marks import LEAST_MARK, arcs, line_scale
from .polygons import offset
from .sides.notches import SideShape


class _ArrowChoices(NamedTuple):
    triangles: Floats
    """(heads, 3, 2): the arrow's heads about the origin, pointing along their side."""
    positions: Floats
    """(positions, 2): where in the tile to try them, those near the side's middle first."""


def _arc_bands(tile: Prototile, edge: float, notch: SideShape | None) -> BaseGeometry:
    """Return the arcs as bands.

    Those that cross double arrows are twice as wide, so that the two sets differ even in one
    colour.
    """
    width = max(0.035 * edge * line_scale(tile), LEAST_MARK)
    lines = []
    for stroke in arcs(
        tile, notch, points=8 + int(4 * (edge * line_scale(tile)) ** 0.5), apart=True
    ):
        # This is half of the width for one head, and the whole of it for two.
        half_width = width * (1 + stroke.heads**2 / 2) / 3
        lines.append(LineString(stroke.points * edge).buffer(half_width, cap_style="square"))
    bands = shapely.union_all(lines)
    # Where two arcs touch, fill the cusps between them.
    return offset(offset(bands, LEAST_MARK / 2), -LEAST_MARK / 2)


def _arrowheads(tile: Prototile, index: int, size: float, edge: float) -> _ArrowChoices:
    """Shape the arrow of side ``index``, with heads about ``size`` long, and list spots for it."""
    tail, head = (end * edge for end in tile.arrow_ends(index))
    angle = heading(head - tail)
    heads = tile.sides[index].arrow.heads
    shifts = (np.arange(heads) - (heads - 1) / 2)[:, None, None] * (0.65, 0)
    triangles = size * (np.array([(-0.5, -0.45), (0.6, 0), (-0.5, 0.45)]) + shifts)
    along, inward = (grid.ravel() for grid in np.mgrid[0.3:0.85:23j, 0.04:0.24:21j])
    order = np.argsort(inward + 0.2 * np.abs(along - 0.55), kind="stable")
    sign = 1 if tile.sides[index].along else -1
    positions = np.column_stack([along * np.hypot(*(head - tail)), sign * inward * edge])
    return _ArrowChoices(rotated(triangles, angle), tail + rotated(positions[order], angle))


def _arrows_of_size(
    tile: Prototile, outline: Polygon, size: float, edge: float
) -> BaseGeometry | None:
    """Return every side's arrow at this size, or None if one of them finds no room."""
    clearance = 1.1 * LEAST_MARK
    free = offset(outline, -clearance)
    marks = []
    for index in range(len(tile.sides)):
        triangles, positions = _arrowheads(tile, index, size, edge)
        shapely.prepare(free)
        candidates = np.asarray(shapely.polygons(positions[:, None, None] + triangles))
        fitting = candidates[shapely.contains(free, candidates).all(axis=1)]
        if not len(fitting):
            return None
        marks.append(shapely.union_all(fitting[0]))
        free = free - offset(marks[-1], clearance)
    return shapely.union_all(marks)


def _arrows(tile: Prototile, outline: Polygon, edge: float) -> BaseGeometry:
    """Return every side's arrow, as large and as near its side as the outline and others allow."""
    for size in np.linspace(0.11 * edge, 2 * LEAST_MARK, 6):
        arrows = _arrows_of_size(tile, outline, size, edge)
        if arrows is not None:
            return arrows
    raise QuasitileError(
        f"Arrows do not fit on a {tile.name} piece with a {edge:g} mm edge",
        Phrase("raise {edge}"),
        Phrase("choose other {marks}"),
    )


def mark_region(
    tile: Prototile, outline: Polygon, marks: str, edge: float, notch: SideShape | None
) -> BaseGeometry:
    """Return the region of the ``arcs`` or the ``arrows``, in the prototile's frame.

    ``outline`` is the finished piece. Arcs run past it, and arrows stay inside it.
    """
    return _arc_bands(tile, edge, notch) if marks == "arcs" else _arrows(tile, outline, edge)

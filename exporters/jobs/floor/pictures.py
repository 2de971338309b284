"""The floor as drawn items, in the room's coordinates."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.basics.arrays import Floats
from ...appearance.palette import INK, PAPER, rgb
from ...cutting.parts import Blank
from ...drawings.drawing import Drawing, DrawingItem, Paths, bounds_of
from ...geometry.polygons import clipped_lines
from .layout import FloorPiece, Layout

_GROUTS = ("#d8d2c6", "#8f897e", "#3c3a37")
_ENOUGH_CONTRAST = 60  # the distance between two colours, in red, green and blue from 0 to 255


def _rings(rings: np.ndarray) -> list[Floats]:
    """Return shapely's rings as open arrays (points, 2), sorted by length to draw faster."""
    points = shapely.get_coordinates(rings)
    ends = np.cumsum(shapely.get_num_coordinates(rings))
    return sorted((ring[:-1] for ring in np.split(points, ends)[:-1]), key=len)


def filled(
    shapes: Sequence[BaseGeometry] | np.ndarray,
    fill: str | None,
    stroke: str | None,
    width: float,
    hole: str = PAPER,
) -> list[DrawingItem]:
    """Draw the polygons in the shapes. ``Paths`` have no holes, so those are painted ``hole``."""
    parts = shapely.get_parts(shapely.get_parts(np.asarray(shapes, dtype=object)))
    rings, owners = shapely.get_rings(parts[shapely.area(parts) > 0], return_index=True)
    is_outer = np.diff(owners, prepend=-1) > 0
    return [
        Paths(_rings(rings[is_outer]), fill, stroke, width),
        Paths(_rings(rings[~is_outer]), hole if fill else None, stroke, width),
    ]


def engraved(pieces: Sequence[FloorPiece], blanks: Sequence[Blank]) -> list[Floats]:
    """Return the arcs or arrows (points, 2) on the pieces, as they lie."""
    lines = []
    for piece in pieces:
        own = [piece.placement.apply(arc) for arc in blanks[piece.kind].arcs]
        lines += own if piece.whole else clipped_lines(own, piece.polygon)
    return lines


def grout_for(colours: Sequence[str]) -> str:
    """Return the palest colour of grout that shows against every one of these colours."""
    tiles = np.array([*map(rgb, colours)], dtype=float)

    def contrast(grout: str) -> float:
        least = float(np.linalg.norm(tiles - rgb(grout), axis=1).min())
        return min(least, _ENOUGH_CONTRAST)

    return max(_GROUTS, key=contrast)


def floor_figure(layout: Layout, blanks: Sequence[Blank]) -> Drawing:
    """Draw the finished floor. ``blanks`` are its whole tiles."""
    unit = float(np.ptp(shapely.get_coordinates(layout.room), axis=0).max()) / 100
    grout = grout_for([material.colour for material in layout.materials])
    items = filled([layout.room], grout, None, 0)
    # A joint that is too narrow to see is widened with a stroke.
    stroke = max(unit / 6 - layout.options.grout, 0)
    for material in layout.materials:
        shapes = [piece.polygon for piece in layout.pieces if piece.material == material]
        items += filled(shapes, material.colour, grout, stroke, hole=grout)
    marks = engraved(layout.pieces, blanks)
    items.append(Paths(marks, None, INK, 0.015 * layout.options.edge, closed=False))
    items += filled([Polygon(ring) for ring in layout.room.interiors], PAPER, None, 0)
    items += filled([layout.room], None, INK, 0.3 * unit)
    return Drawing(items, bounds_of(shapely.get_coordinates(layout.room), 2 * unit), "The floor")

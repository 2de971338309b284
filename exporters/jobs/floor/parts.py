"""A floor's pieces as parts to cut, each with its id and an arrow that points up the plan."""

import math

import numpy as np
import shapely
from shapely import Polygon

from ....core.arrays import Floats, rotated
from ...cutting.sheets import Blank, Part
from ...geometry.lettering import lettering
from ...geometry.marks import mark_lines
from ...geometry.polygons import Spot, clipped_lines, polygons_in, roomiest
from .layout import Layout
from .options import FloorOptions

_TALLEST = 8.0  # of an id, in millimetres
# Strokes above an id of height 1 that is centred on the origin.
_ARROW = [np.array([(0, 0.75), (0, 1.7)]), np.array([(-0.3, 1.3), (0, 1.7), (0.3, 1.3)])]


def _label_spot(blank: Blank) -> Spot:
    """Return the largest circle on the blank that is clear of its engraved marks."""
    free = polygons_in(blank.outline - shapely.MultiLineString(list(blank.arcs)).buffer(0.5))
    return max(map(roomiest, free or [blank.outline]), key=lambda spot: spot.radius)


def _label(text: str, spot: Spot, up: float | None) -> list[Floats]:
    """Return the strokes (points, 2) of an id and its arrow, sized to fit the spot.

    ``up`` is the counter-clockwise turn, in radians, that makes them upright once the piece is
    laid. With None there is no arrow.
    """
    strokes = lettering(text, 1) + ([] if up is None else _ARROW)
    points = np.concatenate(strokes)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    height = min(_TALLEST, 0.85 * spot.radius / float(np.hypot(*(points - middle).T).max()))
    return [rotated((stroke - middle) * height, up or 0) + spot.middle for stroke in strokes]


def whole_blanks(options: FloorOptions, outlines: list[Polygon]) -> list[Blank]:
    """Return a blank with its marks for each kind. ``outlines`` are the ``tile_outlines``."""
    return [
        Blank(
            tile.name,
            outline,
            clipped_lines(mark_lines(tile, options.marks, options.sides, options.edge), outline),
        )
        for tile, outline in zip(options.family.prototiles, outlines, strict=True)
    ]


def floor_parts(layout: Layout, blanks: list[Blank]) -> tuple[list[Part], list[Part]]:
    """Return a part for each piece, in laying order, and the spares.

    Each is in its prototile's frame. ``blanks`` are the ``whole_blanks``.
    """
    spots = [_label_spot(blank) for blank in blanks]
    parts = []
    for piece in layout.pieces:
        blank, spot = blanks[piece.kind], spots[piece.kind]
        if not piece.whole:
            outline = piece.in_tile_frame
            blank = Blank(blank.kind, outline, clipped_lines(blank.arcs, outline), whole=False)
            spot = _label_spot(blank)
        parts.append(Part(piece.id, blank, _label(piece.id, spot, -piece.placement.angle)))
    spares: list[Part] = []
    for kind, used in enumerate(np.bincount([piece.kind for piece in layout.pieces]).tolist()):
        for _ in range(math.ceil(round(used * layout.options.spares / 100, 9))):
            name = f"S{len(spares) + 1}"
            spares.append(Part(name, blanks[kind], _label(name, spots[kind], None)))
    return parts, spares

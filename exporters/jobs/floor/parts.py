"""A floor's pieces as parts to cut.

A cut piece has its id, and an arrow that points up the plan. Whole tiles of one kind and material
are interchangeable, so are marked only as far as their shape does not tell them apart.
"""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats, rotated
from ...cutting.parts import Blank, Part
from ...geometry.lettering import lettering
from ...geometry.marks import mark_lines
from ...geometry.polygons import Spot, clipped_lines, moved, polygons_in, roomiest
from .laying.materials import Material
from .layout import FloorPiece, Layout
from .options import FloorOptions

_TALLEST = 8.0  # of an id, in millimetres
# Strokes above an id of height 1 that is centred on the origin.
_ARROW = [np.array([(0, 0.75), (0, 1.7)]), np.array([(-0.3, 1.3), (0, 1.7), (0.3, 1.3)])]


def label_spot(blank: Blank) -> Spot:
    """Return the largest circle on the blank that is clear of its engraved marks."""
    free = polygons_in(blank.outline - shapely.MultiLineString(list(blank.arcs)).buffer(0.5))
    return max(map(roomiest, free or [blank.outline]), key=lambda spot: spot.radius)


def label(text: str, spot: Spot, up: float | None) -> list[Floats]:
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


def tile_marks(layout: Layout) -> dict[tuple[int, Material], str]:
    """What a whole tile of each kind and material is marked with; mostly nothing.

    That is the material's letter if its shape comes in several, and the kind's number if an earlier
    kind has much the same shape, as a reflected hat does.
    """
    sorts = sorted({(piece.kind, piece.material) for piece in layout.pieces})
    sizes = [(outline.area, outline.length) for outline in layout.outlines]
    shape = [
        next(k for k, other in enumerate(sizes) if np.allclose(own, other, rtol=0.05))
        for own in sizes
    ]
    marks = {}
    for kind, material in sorts:
        alike = [(k, m) for k, m in sorts if shape[k] == shape[kind]]
        letter = material.letter * any(m != material for _, m in alike)
        marks[kind, material] = letter + str(kind + 1) * any(
            k < kind and m == material for k, m in alike
        )
    return marks


def floor_parts(layout: Layout, blanks: list[Blank]) -> tuple[list[Part], list[Part]]:
    """Return a part for each piece of this stage, in laying order, and the spares.

    Each is in its prototile's frame. ``blanks`` are the ``whole_blanks``.
    """
    options, pieces, marks = layout.options, layout.to_cut, tile_marks(layout)
    spots = [label_spot(blank) for blank in blanks]
    # The stop tells a kind's number from a piece's.
    strokes = {
        sort: label(f"{text}.", spots[sort[0]], None) if text and options.is_engraved else ()
        for sort, text in marks.items()
    }
    cut = [piece for piece in pieces if not piece.whole]
    oversize = dict(zip(cut, layout.oversize(cut), strict=True))

    def part(piece: FloorPiece) -> Part:
        blank, material = blanks[piece.kind], piece.material.name
        if piece.whole:
            return Part(piece.id, blank, strokes[piece.kind, piece.material], material)
        outline = moved(oversize[piece], piece.placement.inverse)
        blank = Blank(blank.kind, outline, clipped_lines(blank.arcs, outline), whole=False)
        if not options.is_engraved:
            return Part(piece.id, blank, (), material)
        # The label must outlast the trimming.
        spot = label_spot(replace(blank, outline=piece.in_tile_frame))
        return Part(piece.id, blank, label(piece.id, spot, -piece.placement.angle), material)

    spares: list[Part] = []
    # All of them are cut with the field.
    for (kind, material), used in sorted(
        Counter((p.kind, p.material) for p in layout.pieces).items()
    ):
        for _ in range(math.ceil(round(used * options.spares / 100, 9)) * (options.stage != "rim")):
            spares.append(
                Part(f"S{len(spares) + 1}", blanks[kind], strokes[kind, material], material.name)
            )
    return [*map(part, pieces)], spares

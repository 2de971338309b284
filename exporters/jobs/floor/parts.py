"""A floor's pieces as parts to cut.

A cut piece has its id, and an arrow that points up the plan. Whole tiles of one kind and material
are interchangeable, so they are marked only as far as their shape does not tell them apart.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats
from ....core.generating.generation import build
from ....core.generating.request import Request
from ...cutting.nester.patterns import Tiled
from ...cutting.nester.strips import as_parallelogram
from ...cutting.options import CutOptions
from ...cutting.parts import Blank, Part
from ...geometry.marks import mark_lines
from ...geometry.polygons import Spot, clipped_lines, moved, polygons_in, roomiest
from .laying.materials import Material
from .layout import FloorPiece, Layout
from .options import FloorOptions
from .piece_labels import PieceLabel

_CLEAR_OF_MARKS = 0.5  # millimetres between a label and an engraved arc
_MUCH_THE_SAME = 0.05
"""Tiles whose areas and perimeters differ by less than this share could be taken for each other."""
_LARGEST_PATTERN = 600
"""If a sheet holds more tiles than this, no pattern is cut out of the tiling."""
# The tiling that a pattern is cut from reaches this many tiles at most from a sheet's middle,
# and then this many more, so that the sheet can slide over it.
_SHEET_REACH = 40
_SLIDING_REACH = 11

Sort = tuple[int, Material]
"""A kind of tile and a material. Whole tiles of one sort are interchangeable."""


def label_spot(blank: Blank) -> Spot:
    """Return the largest circle on the blank that is clear of its engraved marks."""
    marks = shapely.MultiLineString(list(blank.arcs)).buffer(_CLEAR_OF_MARKS)
    free = polygons_in(blank.outline - marks) or [blank.outline]
    return max(map(roomiest, free), key=lambda spot: spot.radius)


def whole_blanks(options: FloorOptions, outlines: list[Polygon]) -> list[Blank]:
    """Return a blank with its marks for each kind. ``outlines`` are the ``tile_outlines``."""
    blanks = []
    for tile, outline in zip(options.family.prototiles, outlines, strict=True):
        marks = mark_lines(tile, options.marks, options.sides, options.edge)
        blanks.append(Blank(tile.name, outline, clipped_lines(marks, outline)))
    return blanks


def tiled_blanks(options: FloorOptions, blanks: Sequence[Blank], cut: CutOptions) -> Tiled | None:
    """Return the tiling round a sheet, or None if the nester would do better without it."""
    size = options.tile_size
    if all(as_parallelogram(blank.outline) for blank in blanks):
        return None  # They do better in strips.
    if math.prod(cut.usable) > _LARGEST_PATTERN * size**2:
        return None
    reach = min(math.hypot(*cut.usable) / 2, _SHEET_REACH * size) + _SLIDING_REACH * size
    tiling = build(Request(options.family, reach / options.edge))
    return Tiled(
        items=tiling.kinds,
        angles=tiling.angles,
        positions=tiling.vertices[tiling.tiles[:, 0]] * options.edge,
        period=4 * math.pi / options.family.order,
    )


def _shapes_of_kinds(outlines: Sequence[Polygon]) -> list[int]:
    """Return, for each kind, the first kind that has much the same shape."""
    sizes = [(outline.area, outline.length) for outline in outlines]
    shapes = []
    for own in sizes:
        is_alike = [np.allclose(own, other, rtol=_MUCH_THE_SAME) for other in sizes]
        shapes.append(is_alike.index(True))
    return shapes


def tile_marks(layout: Layout) -> dict[Sort, str]:
    """Return the text that marks a whole tile of each sort. Most get an empty text.

    A tile has its material's letter if its shape comes in several materials. It has its kind's
    number if an earlier kind has much the same shape, as is so for a reflected hat.
    """
    sorts = sorted({(piece.kind, piece.material) for piece in layout.pieces})
    shape_of = _shapes_of_kinds(layout.outlines)
    marks = {}
    for kind, material in sorts:
        alike = [sort for sort in sorts if shape_of[sort[0]] == shape_of[kind]]
        text = ""
        if any(other != material for _, other in alike):
            text += material.letter
        if any((earlier, material) in alike for earlier in range(kind)):
            text += str(kind + 1)
        marks[kind, material] = text
    return marks


def _tile_strokes(layout: Layout, blanks: list[Blank]) -> dict[Sort, Sequence[Floats]]:
    """Return the strokes that are engraved on a whole tile of each sort."""
    spots = [label_spot(blank) for blank in blanks]
    strokes: dict[Sort, Sequence[Floats]] = {}
    for (kind, material), text in tile_marks(layout).items():
        if text and layout.options.is_engraved:
            # The full stop tells a kind's number from a piece's.
            strokes[kind, material] = PieceLabel(f"{text}.", up=None).engraved(spots[kind])
        else:
            strokes[kind, material] = ()
    return strokes


def _cut_part(piece: FloorPiece, oversize: Polygon, tile: Blank, is_engraved: bool) -> Part:
    """Return the part for a piece that the walls cut from this tile."""
    outline = moved(oversize, piece.placement.inverse)
    blank = Blank(tile.kind, outline, clipped_lines(tile.arcs, outline), whole=False)
    strokes: Sequence[Floats] = ()
    if is_engraved:
        # The label must outlast the trimming.
        spot = label_spot(replace(blank, outline=piece.in_tile_frame))
        strokes = PieceLabel(piece.id, up=-piece.placement.angle).engraved(spot)
    return Part(piece.id, blank, strokes, piece.material.name)


def _spares(
    layout: Layout, blanks: list[Blank], strokes: dict[Sort, Sequence[Floats]]
) -> list[Part]:
    if layout.options.stage == "rim":
        return []  # They were all cut with the field.
    counts = Counter((piece.kind, piece.material) for piece in layout.pieces)
    spares: list[Part] = []
    for (kind, material), count in sorted(counts.items()):
        wanted = math.ceil(round(count * layout.options.spares / 100, 9))
        for _ in range(wanted):
            name = f"S{len(spares) + 1}"
            spares.append(Part(name, blanks[kind], strokes[kind, material], material.name))
    return spares


def floor_parts(layout: Layout, blanks: list[Blank]) -> tuple[list[Part], list[Part]]:
    """Return a part for each piece of this stage, in laying order, and the spares.

    Each is in its prototile's frame. ``blanks`` are the ``whole_blanks``.
    """
    pieces = layout.to_cut
    strokes = _tile_strokes(layout, blanks)
    cut = [piece for piece in pieces if not piece.whole]
    oversize = dict(zip(cut, layout.oversize(cut), strict=True))
    parts = []
    for piece in pieces:
        tile = blanks[piece.kind]
        if piece.whole:
            mark = strokes[piece.kind, piece.material]
            parts.append(Part(piece.id, tile, mark, piece.material.name))
        else:
            parts.append(_cut_part(piece, oversize[piece], tile, layout.options.is_engraved))
    return parts, _spares(layout, blanks, strokes)

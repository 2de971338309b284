"""A layout with its sheets, and the search for the edge that needs the fewest."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from ....core.basics.errors import Phrase, QuasitileError
from ....core.basics.options import changed
from ....core.basics.progress import track
from ....core.generating.generation import build
from ....core.generating.request import Request
from ...cutting.nester.patterns import Tiled
from ...cutting.nester.strips import as_parallelogram
from ...cutting.options import CutOptions
from ...cutting.parts import Blank, Part
from ...cutting.sawing import plan_planks
from ...cutting.sheets import Sheet, check_fit, plan_sheets
from .earlier import Earlier
from .laying.slivers import middle_of
from .laying.tiles import check_piece_count, tile_outlines
from .layout import Layout, lay_out
from .options import FloorOptions
from .parts import floor_parts, whole_blanks

_MOST_EDGES, _FINALISTS = 21, 3
_LARGEST_PATTERN = 600  # tiles on a sheet, beyond which no pattern is cut out of the tiling


class Floor(NamedTuple):
    layout: Layout
    blanks: list[Blank]
    """A whole tile of each kind."""
    parts: list[Part]
    """For the layout's pieces ``to_cut``."""
    spares: list[Part]
    sheets: list[Sheet]


def _tiled(options: FloorOptions, blanks: list[Blank], cut: CutOptions) -> Tiled | None:
    """The tiling round a sheet, unless the tiles do better in strips."""
    size = options.tile_size
    if (
        all(as_parallelogram(b.outline) for b in blanks)
        or math.prod(cut.usable) > _LARGEST_PATTERN * size**2
    ):
        return None
    radius = (min(math.hypot(*cut.usable) / 2, 40 * size) + 11 * size) / options.edge
    tiling = build(Request(options.family, radius))
    anchors = tiling.vertices[tiling.tiles[:, 0]] * options.edge
    return Tiled(tiling.kinds, tiling.angles, anchors, 4 * math.pi / options.family.order)


def _planned(
    room: Polygon, options: FloorOptions, cut: CutOptions, earlier: Earlier | None, care: float = 1
) -> Floor:
    check_piece_count(room, options)
    outlines = tile_outlines(options)
    blanks = whole_blanks(options, outlines)
    if options.machine != "saw":
        check_fit(blanks, cut)
    layout = lay_out(room, options, earlier)
    parts, spares = floor_parts(layout, blanks)
    if not parts:
        raise QuasitileError(
            f"No piece of this floor is in the {options.stage}",
            Phrase("cut it all at once, with {stage}", stage="all"),
        )
    if options.machine == "saw":
        sheets = plan_planks([*parts, *spares], blanks, cut)
    else:
        sheets = plan_sheets([*parts, *spares], cut, blanks, _tiled(options, blanks, cut), care)
    if options.machine == "waterjet":
        # Halfway to the next piece, and still on the sheet.
        sheets = [replace(sheet, lead_in=min(cut.spacing / 2, cut.margin, 5)) for sheet in sheets]
    return Floor(layout, blanks, parts, spares, sheets)


def _stock(floor: Floor, cut: CutOptions) -> float:
    """How many sheets it takes, with the emptiest counted by how full it is."""
    areas = [sum(part.blank.outline.area for part, _ in sheet.parts) for sheet in floor.sheets]
    return len(areas) - 1 + min(areas) / math.prod(cut.usable)


def planned(
    room: Polygon, options: FloorOptions, cut: CutOptions, earlier: Earlier | None
) -> Floor:
    """Of an ``edge_range``, all are tried roughly, and the best few and the usual one in full."""
    if options.edge_range is None:
        return _planned(room, options, cut, earlier)
    low, high = options.edge_range
    edges = np.linspace(low, high, min(int(high - low) + 1, _MOST_EDGES)).round(
        0 if high - low > 2 else 1
    )
    fixed = {"centre": options.centre or middle_of(room), "rotation": options.rotation or 0}
    rough, refusals = {}, []
    for edge in track("Trying edges", np.unique(edges.clip(low, high)).tolist()):
        try:
            rough[edge] = _stock(
                _planned(room, changed(options, edge=edge, **fixed), cut, None, 0.15), cut
            )
        except QuasitileError as error:
            refusals.append(error)
    if not rough:
        raise refusals[0]
    best = sorted(rough, key=rough.__getitem__)[:_FINALISTS] + [options.edge] * (
        options.edge in rough
    )
    floors = (
        _planned(room, changed(options, edge=edge), cut, earlier) for edge in dict.fromkeys(best)
    )
    return min(
        floors, key=lambda floor: (len(floor.sheets), abs(floor.layout.options.edge - options.edge))
    )

"""A layout with its sheets, and the search for the edge that needs the fewest."""

import math
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from ....core.basics.errors import Phrase, QuasitileError
from ....core.basics.options import changed
from ....core.basics.progress import track
from ...cutting.options import CutOptions
from ...cutting.parts import Blank, Part
from ...cutting.sheets import Sheet
from .earlier import Earlier
from .laying.slivers import middle_of
from .laying.tiles import check_piece_count, tile_outlines
from .layout import Layout, lay_out
from .options import FloorOptions
from .parts import floor_parts, whole_blanks

# These three are a budget for the search through an ``edge_range``.
_MOST_EDGES = 21
_FINALISTS = 3
_ROUGH_CARE = 0.15
_NARROW_RANGE = 2.0
"""In a range of no more millimetres than this, edges are rounded to tenths of a millimetre."""


class Floor(NamedTuple):
    layout: Layout
    blanks: list[Blank]
    """A whole tile of each kind."""
    parts: list[Part]
    """One part for each piece in the layout's ``to_cut``, in the same order."""
    spares: list[Part]
    sheets: list[Sheet]


def _planned(
    room: Polygon, options: FloorOptions, cut: CutOptions, earlier: Earlier | None, care: float = 1
) -> Floor:
    check_piece_count(room, options)
    blanks = whole_blanks(options, tile_outlines(options))
    options.cutter.check_tiles(blanks, cut)
    layout = lay_out(room, options, earlier)
    parts, spares = floor_parts(layout, blanks)
    if not parts:
        raise QuasitileError(
            f"No piece of this floor is in the {options.stage}",
            Phrase("cut the whole floor at once, with {stage}", stage="all"),
        )
    sheets = options.cutter.plan_sheets([*parts, *spares], blanks, options, cut, care)
    return Floor(layout, blanks, parts, spares, sheets)


def _stock(floor: Floor, cut: CutOptions) -> float:
    """Return how many sheets the floor takes. The emptiest counts only as far as it is full."""
    areas = [sum(part.blank.outline.area for part, _ in sheet.parts) for sheet in floor.sheets]
    return len(areas) - 1 + min(areas) / math.prod(cut.usable)


def _edges_between(low: float, high: float) -> list[float]:
    """Return round lengths that are spread evenly over the range."""
    count = min(int(high - low) + 1, _MOST_EDGES)
    decimals = 0 if high - low > _NARROW_RANGE else 1
    edges = np.linspace(low, high, count).round(decimals).clip(low, high)
    return list(np.unique(edges).tolist())


def _rough_stock(
    room: Polygon, options: FloorOptions, cut: CutOptions, edges: list[float]
) -> dict[float, float]:
    """Estimate the sheets for each edge that can be made. Raise if none of them can."""
    centre = options.centre or middle_of(room)
    rotation = options.rotation or 0
    stock = {}
    refusals = []
    for edge in track("Trying edges", edges):
        try:
            trial = changed(options, edge=edge, centre=centre, rotation=rotation)
            stock[edge] = _stock(_planned(room, trial, cut, None, _ROUGH_CARE), cut)
        except QuasitileError as error:
            refusals.append(error)
    if not stock:
        raise refusals[0]
    return stock


def planned(
    room: Polygon, options: FloorOptions, cut: CutOptions, earlier: Earlier | None
) -> Floor:
    """Lay the floor out, and arrange its pieces on sheets.

    With an ``edge_range``, each edge in it is tried roughly. The best few, and the options' own
    edge, are then planned in full, and the one that needs the fewest sheets is returned.
    """
    if options.edge_range is None:
        return _planned(room, options, cut, earlier)
    stock = _rough_stock(room, options, cut, _edges_between(*options.edge_range))
    finalists = sorted(stock, key=lambda edge: stock[edge])[:_FINALISTS]
    if options.edge in stock and options.edge not in finalists:
        finalists.append(options.edge)

    def cost(floor: Floor) -> tuple[int, float]:
        return len(floor.sheets), abs(floor.layout.options.edge - options.edge)

    floors = (_planned(room, changed(options, edge=edge), cut, earlier) for edge in finalists)
    return min(floors, key=cost)

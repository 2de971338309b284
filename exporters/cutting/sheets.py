"""Which part goes where on which sheet. Floors and puzzles both come through here."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ...core.basics.arrays import Floats
from ...core.basics.errors import Phrase, QuasitileError
from ...core.basics.progress import track
from ..geometry.placement import Placement
from ..geometry.polygons import box_size, moved, ring_of
from .nester.dropping import TooLarge
from .nester.gaps import Grid, fill_gaps
from .nester.nesting import nest
from .nester.patterns import Tiled, best_cut_out
from .nester.poses import PlacedItem
from .options import CutOptions
from .parts import Blank, Part, cutting_path, cutting_rings
from .shared_lines import cut_lines, side_by_side

_HOLLOW = 0.8
"""A part that fills less than this share of its convex hull has space in it for others."""


@dataclass(frozen=True, eq=False)
class Sheet:
    material: str
    parts: list[tuple[Part, Placement]] = field(default_factory=list)
    shared: bool = False
    """Whether neighbours share their cuts."""
    kerf: float = 0.0
    lead_in: float = 0.0
    """How far from each path, in the waste, the cutter starts."""
    cuts: list[Floats] | None = None
    """A saw's cuts, each (2, 2), in the order in which they are made."""
    strips: list[dict[str, Any]] | None = None
    """A saw's settings for each strip, as in ``floor.json``."""

    @cached_property
    def lines(self) -> list[Floats]:
        """The straight cuts (2, 2) of a sheet whose parts share them."""
        if self.cuts is not None:
            return self.cuts
        quads = []
        for part, at in self.parts:
            quads.append(at.apply(cutting_rings(part.blank, self.kerf, sharp=True)[0]))
        return cut_lines(quads)

    @property
    def cut_length(self) -> float:
        if self.shared:
            return sum(float(np.hypot(*(end - start))) for start, end in self.lines)
        paths = [cutting_path(part.blank, self.kerf) for part, _ in self.parts]
        rings = len(paths) + int(shapely.get_num_interior_rings(paths).sum())
        return float(shapely.length(paths).sum()) + rings * self.lead_in

    @property
    def pattern(self) -> tuple[Any, ...]:
        """A key that is equal for sheets that are cut and marked alike."""
        # Tiles that are marked alike share one list of strokes.
        return tuple(
            (part.blank, at, id(part.strokes) if part.strokes else None) for part, at in self.parts
        )


def too_large(blank: Blank, options: CutOptions) -> QuasitileError:
    long, short = box_size(blank.outline)
    return QuasitileError(
        f"A {blank.kind} piece is {long:.0f} x {short:.0f} mm and does not fit a "
        f"{options.sheet[0]:g} x {options.sheet[1]:g} mm sheet with its {options.margin:g} mm "
        "margin",
        Phrase("lower {edge}"),
        Phrase("give a larger {sheet}"),
    )


def _nested(
    blanks: Sequence[Blank],
    counts: list[int],
    options: CutOptions,
    patterns: Sequence[list[PlacedItem]] = (),
    care: float = 1.0,
) -> list[list[PlacedItem]]:
    if not any(counts):
        return []
    paths = [cutting_path(blank, options.kerf) for blank in blanks]
    try:
        return nest(paths, counts, options.usable, options.gap, patterns=patterns, care=care)
    except TooLarge as error:
        raise too_large(blanks[error.item], options) from None


def check_fit(blanks: Sequence[Blank], options: CutOptions) -> None:
    """Raise if a blank cannot be cut. This is quick, so it comes before the long work."""
    for blank in blanks:
        corners = len(blank.outline.exterior.coords) - 1
        if options.shared_lines and corners != 4:
            raise QuasitileError(
                "Only plain four-sided tiles can share their cuts",
                Phrase("leave out {shared_lines}"),
                "choose four-sided tiles with no notches or rounded tips",
            )
        if len(cutting_path(blank, options.kerf).interiors) > len(blank.outline.interiors):
            raise QuasitileError(
                f"A cut {options.kerf:g} mm wide is too wide to get into the {blank.kind} piece's "
                "sockets",
                Phrase("check {kerf}"),
                Phrase("raise {edge}"),
            )
        _nested([blank], [1], options)


def by_material(parts: Sequence[Part], options: CutOptions) -> dict[str, list[Part]]:
    """Group the parts that may share a sheet, under the name that their sheets get."""
    groups: dict[str, list[Part]] = {}
    for part in parts:
        unnamed = part.blank.kind if options.by_kind else "sheet"
        groups.setdefault(part.material or unnamed, []).append(part)
    return dict(sorted(groups.items()))


def _by_blank(parts: Sequence[Part], first: Sequence[Blank] = ()) -> dict[Blank, list[Part]]:
    alike: dict[Blank, list[Part]] = {blank: [] for blank in first}
    for part in parts:
        alike.setdefault(part.blank, []).append(part)
    return alike


def _plan(
    material: str,
    alike: dict[Blank, list[Part]],
    options: CutOptions,
    patterns: Sequence[list[PlacedItem]],
    care: float,
) -> list[Sheet]:
    """Arrange the parts of one material, which are grouped by their blanks."""
    blanks = list(alike)
    counts = [len(group) for group in alike.values()]
    waiting = [iter(group) for group in alike.values()]
    margin = options.margin

    def sheet(places: list[PlacedItem], shared: bool) -> Sheet:
        parts = [(next(waiting[item]), at.shifted(margin, margin)) for item, at in places]
        return Sheet(material, parts, shared=shared, kerf=options.kerf)

    sheets = []
    for index, blank in enumerate(blanks):
        if options.shared_lines and blank.whole and counts[index]:
            quad = ring_of(cutting_path(blank, options.kerf, sharp=True))
            for places in side_by_side(quad, index, counts[index], options.usable):
                sheets.append(sheet(places, shared=True))
                counts[index] -= len(places)
    for places in _nested(blanks, counts, options, patterns, care):
        sheets.append(sheet(places, shared=False))
    return sheets


def plan_sheets(
    parts: Sequence[Part],
    options: CutOptions,
    tiles: Sequence[Blank] = (),
    tiled: Tiled | None = None,
    care: float = 1.0,
) -> list[Sheet]:
    """Arrange the parts on sheets, each of which has one material.

    ``tiled`` shows how the whole ``tiles`` fit together, and ``care`` scales the nester's effort.
    """
    paths = [cutting_path(blank, options.kerf) for blank in tiles]
    patterns = [best_cut_out(tiled, paths, options.usable, options.gap)] if tiled else []
    sheets = []
    for material, own in by_material(parts, options).items():
        sheets += _plan(material, _by_blank(own, tiles), options, patterns, care)
    return sheets


def _free_cells(sheet: Sheet, grid: Grid, options: CutOptions, only_hollows: bool) -> int:
    """Return the cells that the sheet leaves free, or only those within its parts' hulls."""
    taken = []
    for part, at in sheet.parts:
        # Holes count as taken, because they are cut out first of all.
        solid = shapely.Polygon(cutting_path(part.blank, options.kerf).exterior)
        taken.append(moved(solid, at.shifted(-options.margin, -options.margin)))
    free = grid.clear_of(taken)
    if not only_hollows:
        return free
    hulls = [shape.convex_hull for shape in taken if shape.area < _HOLLOW * shape.convex_hull.area]
    return free & grid.within(shapely.union_all(hulls))


def with_waste_filled(
    sheets: Sequence[Sheet], parts: Sequence[Part], options: CutOptions
) -> list[Sheet]:
    """Return these sheets with parts added in their waste, and new sheets for the rest.

    The added parts go first in each sheet's order, so that they are cut before what surrounds them
    is free.
    """
    waiting = _by_blank(parts)
    groups = list(waiting.values())
    margin = options.margin
    filled = list(sheets)
    paths = [cutting_path(blank, options.kerf) for blank in waiting]
    grid = Grid(paths, options.usable, options.gap)
    # What lies within a part's hull is of no other use, so fill that before any open stock.
    for only_hollows in track("Filling the waste", (True, False)):
        frees = [_free_cells(sheet, grid, options, only_hollows) for sheet in filled]
        counts = [len(group) for group in groups]
        for number, found in enumerate(fill_gaps(grid, frees, counts)):
            added = [(groups[item].pop(0), at.shifted(margin, margin)) for item, at in found]
            filled[number] = replace(filled[number], parts=added + filled[number].parts)
    return filled + plan_sheets([part for group in groups for part in group], options)

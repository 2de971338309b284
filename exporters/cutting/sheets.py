"""Which part goes where on which sheet. Floors and puzzles both come through here."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

import numpy as np
import shapely
from shapely import Polygon

from ...core.arrays import Floats
from ...core.errors import Phrase, QuasitileError
from ...core.progress import track
from ..geometry.placement import Placement
from ..geometry.polygons import box_size, polygons_in, ring_of
from .nester.gaps import fill_gaps
from .nester.nesting import PlacedItem, TooLarge, nest
from .options import CutOptions
from .shared_lines import cut_lines, side_by_side


@dataclass(frozen=True, eq=False)
class Blank:
    """A shape to cut, at its finished size. Parts that are alike share one."""

    kind: str
    outline: Polygon
    arcs: Sequence[Floats] = ()
    whole: bool = True


@dataclass(frozen=True, eq=False)
class Part:
    id: str
    blank: Blank
    strokes: Sequence[Floats] = ()
    """Its label, in the blank's frame."""


@dataclass(frozen=True, eq=False)
class Sheet:
    material: str
    parts: list[tuple[Part, Placement]] = field(default_factory=list)
    shared: bool = False
    """Whether neighbours share their cuts."""
    kerf: float = 0.0

    @cached_property
    def paths(self) -> tuple[list[Floats], list[Floats]]:
        """The holes and the outlines, as the middle of the beam follows them."""
        holes, outlines = [], []
        for part, placement in self.parts:
            outline, *inner = map(
                placement.apply, cutting_rings(part.blank, self.kerf, self.shared)
            )
            outlines.append(outline)
            holes += inner
        return holes, cut_lines(outlines) if self.shared else outlines

    @property
    def cut_length(self) -> float:
        holes, outlines = self.paths
        lines = [np.vstack([ring, ring[:1]]) for ring in holes + outlines * (not self.shared)]
        return sum(
            float(np.hypot(*np.diff(line, axis=0).T).sum())
            for line in lines + outlines * self.shared
        )


def cutting_path(blank: Blank, kerf: float, sharp: bool = False) -> Polygon:
    """Half a kerf outside the outline, and inside the holes."""
    if not kerf:
        return blank.outline
    grown = blank.outline.buffer(kerf / 2, join_style="mitre", mitre_limit=100 if sharp else 4)
    return polygons_in(grown)[0]


def cutting_rings(blank: Blank, kerf: float, sharp: bool = False) -> list[Floats]:
    """The cutting path as rings (points, 2): the outline, and then each hole."""
    path = cutting_path(blank, kerf, sharp)
    return [ring_of(path), *(shapely.get_coordinates(ring)[:-1] for ring in path.interiors)]


def _too_large(blank: Blank, options: CutOptions) -> QuasitileError:
    long, short = box_size(blank.outline)
    return QuasitileError(
        f"A {blank.kind} piece is {long:.0f} x {short:.0f} mm and does not fit a "
        f"{options.sheet[0]:g} x {options.sheet[1]:g} mm sheet with its {options.margin:g} mm "
        "margin",
        Phrase("lower {edge}"),
        Phrase("give a larger {sheet}"),
    )


def _nested(blanks: list[Blank], counts: list[int], options: CutOptions) -> list[list[PlacedItem]]:
    paths = [cutting_path(blank, options.kerf) for blank in blanks]
    try:
        return nest(paths, counts, options.usable, options.gap) if any(counts) else []
    except TooLarge as error:
        raise _too_large(blanks[error.item], options) from None


def check_fit(blanks: Sequence[Blank], options: CutOptions) -> None:
    """A quick refusal, before the long work."""
    for blank in blanks:
        if options.shared_lines and len(blank.outline.exterior.coords) != 5:
            raise QuasitileError(
                "Only plain four-sided tiles can share their cuts",
                Phrase("leave out {shared_lines}"),
                "use such tiles, with no notches or rounded tips",
            )
        if len(cutting_path(blank, options.kerf).interiors) > len(blank.outline.interiors):
            raise QuasitileError(
                f"A cut {options.kerf:g} mm wide does not get into the {blank.kind} piece's "
                "sockets",
                Phrase("check {kerf}"),
                Phrase("raise {edge}"),
            )
        _nested([blank], [1], options)


def _plan(material: str, parts: list[Part], options: CutOptions) -> list[Sheet]:
    alike: dict[Blank, list[Part]] = {}
    for part in parts:
        alike.setdefault(part.blank, []).append(part)
    blanks, counts = list(alike), [len(group) for group in alike.values()]
    layouts = []
    for index, blank in enumerate(blanks):
        if options.shared_lines and blank.whole:
            quad = ring_of(cutting_path(blank, options.kerf, sharp=True))
            if found := side_by_side(quad, index, counts[index], options.usable):
                layouts += [(places, True) for places in found]
                counts[index] = 0
    layouts += [(places, False) for places in _nested(blanks, counts, options)]
    waiting, sheets = [iter(group) for group in alike.values()], []
    for places, shared in layouts:
        sheets.append(Sheet(material, shared=shared, kerf=options.kerf))
        for shape, placement in places:
            inside_margin = placement.shifted(options.margin, options.margin)
            sheets[-1].parts.append((next(waiting[shape]), inside_margin))
    return sheets


def plan_sheets(parts: Sequence[Part], options: CutOptions, material: str = "sheet") -> list[Sheet]:
    groups: dict[str, list[Part]] = {}
    for part in parts:
        groups.setdefault(part.blank.kind if options.by_kind else material, []).append(part)
    return [sheet for name in sorted(groups) for sheet in _plan(name, groups[name], options)]


def with_waste_filled(
    sheets: Sequence[Sheet], parts: Sequence[Part], options: CutOptions
) -> list[Sheet]:
    """These sheets with parts added in what they leave unused, and new sheets for the rest.

    The added parts go first in each sheet's order, so that they are cut before
    what surrounds them is free.
    """
    waiting: dict[Blank, list[Part]] = {}
    for part in parts:
        waiting.setdefault(part.blank, []).append(part)
    items, groups = [cutting_path(blank, options.kerf) for blank in waiting], list(waiting.values())
    usable = shapely.box(0, 0, *options.sheet).buffer(-options.margin)
    filled = list(sheets)
    # What lies within a part's hull is of no other use, so fill that before any open stock.
    for within, number in track("Filling the waste", [*product((True, False), range(len(filled)))]):
        sheet = filled[number]
        # Not in their holes, which are cut first of all.
        taken = [Polygon(ring) for ring in sheet.paths[1]]
        hollow = [shape.convex_hull for shape in taken if shape.area < 0.8 * shape.convex_hull.area]
        if room := shapely.union_all(hollow) & usable if within else usable:
            found = fill_gaps(items, [*map(len, groups)], room, taken, options.gap)
            added = [(groups[item].pop(0), placement) for item, placement in found]
            filled[number] = replace(sheet, parts=added + sheet.parts)
    return filled + plan_sheets([part for group in groups for part in group], options)

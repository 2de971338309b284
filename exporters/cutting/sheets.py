"""Parts to cut sheets. Floors and puzzles both come through here."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from ...core.arrays import Floats, rotated
from ...core.errors import QuasitileError
from ...core.progress import track
from ..drawings.drawing import Drawing, Item, Paths
from ..formats.output.staging import Stage
from ..formats.pictures import dxf, svg
from ..geometry.lettering import lettering
from ..geometry.polygons import box_size, polygons_in, ring_of
from .nester.nesting import Place, TooLarge, nest
from .options import CutOptions
from .shared_lines import cut_lines, side_by_side

# In cutting order. Some cutters go by colour, so the values rise in both SVG and DXF.
_LABELS, _ARCS, _HOLES, _CUT = "#000000", "#0000ff", "#00a000", "#ff0000"
_INDICES = {_LABELS: 1, _ARCS: 2, _HOLES: 3, _CUT: 5}
_HAIRLINE = 0.1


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
    parts: list[tuple[Part, Place]] = field(default_factory=list)
    shared: bool = False
    """Whether neighbours share their cuts."""
    kerf: float = 0.0

    @cached_property
    def paths(self) -> tuple[list[Floats], list[Floats]]:
        """The holes and the outlines, as the middle of the beam follows them."""
        holes, outlines = [], []
        for part, place in self.parts:
            path = cutting_path(part.blank, self.kerf, self.shared)
            outlines.append(_placed(ring_of(path), place))
            holes += [_placed(shapely.get_coordinates(ring)[:-1], place) for ring in path.interiors]
        return holes, cut_lines(outlines) if self.shared else outlines

    @property
    def cut_length(self) -> float:
        holes, outlines = self.paths
        lines = [np.vstack([ring, ring[:1]]) for ring in holes + outlines * (not self.shared)]
        return sum(
            float(np.hypot(*np.diff(line, axis=0).T).sum())
            for line in lines + outlines * self.shared
        )


def _placed(points: Floats, place: Place) -> Floats:
    return np.asarray(rotated(points, place.angle) + place.position)


def cutting_path(blank: Blank, kerf: float, sharp: bool = False) -> Polygon:
    """Half a kerf outside the outline, and inside the holes."""
    if not kerf:
        return blank.outline
    grown = blank.outline.buffer(kerf / 2, join_style="mitre", mitre_limit=100 if sharp else 4)
    return polygons_in(grown)[0]


def _too_large(blank: Blank, options: CutOptions) -> QuasitileError:
    long, short = box_size(blank.outline)
    return QuasitileError(
        f"A {blank.kind} piece is {long:.0f} x {short:.0f} mm and does not fit a "
        f"{options.sheet[0]:g} x {options.sheet[1]:g} mm sheet with its {options.margin:g} mm "
        "margin; lower --edge, or give a larger --sheet."
    )


def _nested(blanks: list[Blank], counts: list[int], options: CutOptions) -> list[list[Place]]:
    paths = [cutting_path(blank, options.kerf) for blank in blanks]
    try:
        return nest(paths, counts, options.usable, options.gap) if any(counts) else []
    except TooLarge as error:
        raise _too_large(blanks[error.shape], options) from None


def check_fit(blanks: Sequence[Blank], options: CutOptions) -> None:
    """A quick refusal, before the long work."""
    for blank in blanks:
        if options.shared_lines and len(blank.outline.exterior.coords) != 5:
            raise QuasitileError(
                "Only plain four-sided tiles can share their cuts; leave out --shared-lines, or "
                "the notches and rounded tips."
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
        for place in places:
            x, y = (coordinate + options.margin for coordinate in place.position)
            sheets[-1].parts.append((next(waiting[place.shape]), Place(0, place.angle, (x, y))))
    return sheets


def plan_sheets(parts: Sequence[Part], options: CutOptions, material: str = "sheet") -> list[Sheet]:
    groups: dict[str, list[Part]] = {}
    for part in parts:
        groups.setdefault(part.blank.kind if options.by_kind else material, []).append(part)
    return [sheet for name in sorted(groups) for sheet in _plan(name, groups[name], options)]


def _lines(paths: Sequence[Floats], colour: str, layer: str, closed: bool = False) -> Item:
    return Paths(paths, None, colour, _HAIRLINE, closed, layer)


def sheet_drawing(sheet: Sheet, options: CutOptions, title: str) -> Drawing:
    holes, outlines = sheet.paths
    labels = [_placed(stroke, place) for part, place in sheet.parts for stroke in part.strokes]
    arcs = [_placed(arc, place) for part, place in sheet.parts for arc in part.blank.arcs]
    items = [
        # Strokes of one length are written together, which is many times faster.
        _lines(sorted(labels, key=len), _LABELS, "MARK"),
        _lines(arcs, _ARCS, "MARK"),
        _lines(holes, _HOLES, "HOLES", closed=True),
        _lines(outlines, _CUT, "CUT", closed=not sheet.shared),
    ]
    return Drawing(items, (0, 0, *options.sheet), title, background=None)


def trial_drawing() -> Drawing:
    """A 100 mm square, and ten 10 mm strips. Neither is compensated."""
    square = np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)])
    slits = [np.array([(x, 112.0), (x, 132)]) for x in range(15, 105, 10)]
    labels = [stroke + np.array([55, 55]) for stroke in lettering("100", 14)]
    for strip in range(10):
        labels += [stroke + np.array([10 + 10 * strip, 122]) for stroke in lettering(str(strip), 5)]
    frames = [square * 100 + 5, square * (100, 20) + (5, 112)]
    items = [
        _lines(labels, _LABELS, "MARK"),
        _lines(slits, _HOLES, "HOLES"),
        _lines(frames, _CUT, "CUT", closed=True),
    ]
    return Drawing(items, (0, 0, 110, 137), "Check square and kerf test", background=None)


def _write(stage: Stage, name: str, drawing: Drawing) -> dict[str, str]:
    with stage.open(f"{name}.svg") as stream:
        svg.write(stream, drawing)
    with stage.open(f"{name}.dxf") as stream:
        dxf.write(stream, drawing, _INDICES)
    return {"dxf": f"{name}.dxf", "svg": f"{name}.svg"}


def write_sheets(stage: Stage, sheets: Sequence[Sheet], options: CutOptions) -> dict[str, Any]:
    """Into ``sheets/``, with the test cut beside it. Returns the fields that describe them."""
    records: list[dict[str, Any]] = []
    for sheet in track("Writing sheets", sheets):
        number = 1 + sum(record["material"] == sheet.material for record in records)
        name = f"{sheet.material}-{number:0{len(str(len(sheets)))}}"
        files = _write(stage, f"sheets/{name}", sheet_drawing(sheet, options, name))
        ids = [part.id for part, _ in sheet.parts]
        records.append(
            {**files, "pieces": ids, "material": sheet.material, "shared_lines": sheet.shared}
        )
    return {"sheets": records, "test_cut": _write(stage, "test-cut", trial_drawing())}

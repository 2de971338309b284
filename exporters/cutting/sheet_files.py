"""Planned sheets, and the test cut, as the SVG and DXF files that a cutter reads."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.progress import track
from ..drawings.tool_paths import ToolLayer, ToolPaths
from ..formats.output.staging import Stage
from ..formats.pictures import dxf, svg
from ..geometry.arc_fitting import with_arcs
from ..geometry.lettering import lettering
from ..geometry.placement import Placement
from .options import CutOptions
from .sheets import Blank, Sheet, cutting_rings

STRAY = 0.018
"""In millimetres: how far a written arc may lie from the outline that it stands for."""


class _BlankPaths(NamedTuple):
    """As rows (x, y, bulge), in the blank's own frame."""

    marks: list[Floats]
    holes: list[Floats]
    outline: Floats


def _straight(points: Floats) -> Floats:
    return np.column_stack([points, np.zeros(len(points))])


def _placed(path: Floats, placement: Placement) -> Floats:
    return np.column_stack([placement.apply(path[:, :2]), path[:, 2]])


def _tool_paths(
    marks: Sequence[Floats],
    holes: ToolLayer,
    outlines: ToolLayer,
    size: tuple[float, float],
    title: str,
) -> ToolPaths:
    # A part shifts once it is free, so it is marked and pierced before that.
    return ToolPaths([ToolLayer("MARK", False, marks), holes, outlines], size, title)


def _sheet_paths(
    sheet: Sheet, paths_of: Callable[[Blank], _BlankPaths], size: tuple[float, float], title: str
) -> ToolPaths:
    labels, marks, holes, outlines = [], [], [], []
    for part, placement in sheet.parts:
        own = paths_of(part.blank)
        labels += [_straight(placement.apply(stroke)) for stroke in part.strokes]
        marks += [_placed(path, placement) for path in own.marks]
        holes += [_placed(path, placement) for path in own.holes]
        outlines.append(_placed(own.outline, placement))
    if sheet.shared:
        outlines = [_straight(line) for line in sheet.paths[1]]
    return _tool_paths(
        # Strokes of one length are written together, which is many times faster.
        sorted(labels, key=len) + marks,
        ToolLayer("HOLES", True, holes, closed=True),
        ToolLayer("CUT", True, outlines, closed=not sheet.shared),
        size,
        title,
    )


def _test_cut() -> ToolPaths:
    """A 100 mm square, and ten 10 mm strips. Neither is compensated."""
    square = np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)])
    slits = [np.array([(x, 112.0), (x, 132)]) for x in range(15, 105, 10)]
    labels = [stroke + np.array([55, 55]) for stroke in lettering("100", 14)]
    for strip in range(10):
        labels += [stroke + np.array([10 + 10 * strip, 122]) for stroke in lettering(str(strip), 5)]
    frames = [square * 100 + 5, square * (100, 20) + (5, 112)]
    return _tool_paths(
        [*map(_straight, labels)],
        ToolLayer("HOLES", True, [*map(_straight, slits)]),
        ToolLayer("CUT", True, [*map(_straight, frames)], closed=True),
        (110, 137),
        "Check square and kerf test",
    )


def _write(stage: Stage, name: str, paths: ToolPaths) -> dict[str, str]:
    with stage.open(f"{name}.svg") as stream:
        svg.write_tool_paths(stream, paths)
    with stage.open(f"{name}.dxf") as stream:
        dxf.write_tool_paths(stream, paths)
    return {"dxf": f"{name}.dxf", "svg": f"{name}.svg"}


def write_sheets(stage: Stage, sheets: Sequence[Sheet], options: CutOptions) -> dict[str, Any]:
    """Into ``sheets/``, with the test cut beside it. Returns the fields that describe them."""

    @cache
    def paths_of(blank: Blank) -> _BlankPaths:
        outline, *holes = (
            with_arcs(ring, True, STRAY) for ring in cutting_rings(blank, options.kerf)
        )
        return _BlankPaths([with_arcs(line, False, STRAY) for line in blank.arcs], holes, outline)

    records: list[dict[str, Any]] = []
    for sheet in track("Writing sheets", sheets):
        number = 1 + sum(record["material"] == sheet.material for record in records)
        name = f"{sheet.material}-{number:0{len(str(len(sheets)))}}"
        files = _write(stage, f"sheets/{name}", _sheet_paths(sheet, paths_of, options.sheet, name))
        ids = [part.id for part, _ in sheet.parts]
        records.append(
            {**files, "pieces": ids, "material": sheet.material, "shared_lines": sheet.shared}
        )
    return {"sheets": records, "test_cut": _write(stage, "test-cut", _test_cut())}

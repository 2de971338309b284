"""Planned sheets, and the test cut, as the SVG and DXF files that a cutter reads."""

import io
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from ...core.basics.arrays import Floats
from ...core.basics.progress import track
from ..drawings.tool_paths import ToolLayer, ToolPaths
from ..formats.output.staging import Stage
from ..formats.pictures import dxf, svg
from ..formats.writers import write_picture
from ..geometry.arc_fitting import with_arcs
from ..geometry.lettering import lettering
from ..geometry.placement import Placement
from .lead_ins import led_in
from .options import CutOptions
from .parts import Blank, cutting_rings
from .preview import sheets_figure
from .sheets import Sheet

STRAY = 0.018
"""In millimetres: how far a written arc may lie from the outline that it stands for."""


class _BlankPaths(NamedTuple):
    """A blank's paths, each as rows (x, y, bulge) in the blank's own frame."""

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
    sheet: Sheet,
    paths_of: Callable[[Blank, float], _BlankPaths],
    size: tuple[float, float],
    title: str,
) -> ToolPaths:
    labels = []
    marks = []
    holes = []
    outlines = []
    for part, placement in sheet.parts:
        own = paths_of(part.blank, sheet.lead_in)
        labels += [_straight(placement.apply(stroke)) for stroke in part.strokes]
        marks += [_placed(path, placement) for path in own.marks]
        holes += [_placed(path, placement) for path in own.holes]
        outlines.append(_placed(own.outline, placement))
    if sheet.shared:
        holes = []
        outlines = [_straight(line) for line in sheet.lines]
    return _tool_paths(
        # Strokes of one length are written together, which is many times faster.
        sorted(labels, key=len) + marks,
        ToolLayer("HOLES", True, holes, closed=not sheet.lead_in),
        ToolLayer("CUT", True, outlines, closed=not (sheet.shared or sheet.lead_in)),
        size,
        title,
    )


def _test_cut(marked: bool) -> ToolPaths:
    """Draw a 100 mm square and ten 10 mm strips, with no allowance for the kerf."""
    square = np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)])
    slits = [np.array([(x, 112.0), (x, 132)]) for x in range(15, 105, 10)]
    labels = [stroke + np.array([55, 55]) for stroke in lettering("100", 14)]
    for strip in range(10):
        labels += [stroke + np.array([10 + 10 * strip, 122]) for stroke in lettering(str(strip), 5)]
    frames = [square * 100 + 5, square * (100, 20) + (5, 112)]
    return _tool_paths(
        [*map(_straight, labels)] if marked else [],
        ToolLayer("HOLES", True, [*map(_straight, slits)]),
        ToolLayer("CUT", True, [*map(_straight, frames)], closed=True),
        (110, 137),
        "Check square and kerf test",
    )


def _files(paths: ToolPaths, options: CutOptions) -> dict[str, bytes]:
    files = {"svg": io.BytesIO(), "dxf": io.BytesIO()}
    svg.write_tool_paths(files["svg"], paths, options.line_width)
    dxf.write_tool_paths(files["dxf"], paths)
    return {suffix: stream.getvalue() for suffix, stream in files.items()}


def _write(stage: Stage, name: str, files: dict[str, bytes]) -> dict[str, str]:
    for suffix, content in files.items():
        with stage.open(f"{name}.{suffix}") as stream:
            stream.write(content)
    return {"dxf": f"{name}.dxf", "svg": f"{name}.svg"}


def _blank_paths(blank: Blank, lead_in: float, kerf: float) -> _BlankPaths:
    outline, *holes = [with_arcs(ring, True, STRAY) for ring in cutting_rings(blank, kerf)]
    if lead_in:
        outline = led_in(outline, lead_in, is_hole=False)
        holes = [led_in(hole, lead_in, is_hole=True) for hole in holes]
    marks = [with_arcs(line, False, STRAY) for line in blank.arcs]
    return _BlankPaths(marks, holes, outline)


def write_sheets(stage: Stage, sheets: Sequence[Sheet], options: CutOptions) -> dict[str, Any]:
    """Write the sheets, their preview and the test cut, and return the record's fields for them."""
    paths_of = cache(partial(_blank_paths, kerf=options.kerf))
    digits = len(str(len(sheets)))
    numbers = Counter[str]()
    drawn: dict[Any, dict[str, bytes]] = {}
    records = []
    for sheet in track("Writing sheets", sheets):
        numbers[sheet.material] += 1
        name = f"{sheet.material}-{numbers[sheet.material]:0{digits}}"
        key = (sheet.material, sheet.pattern)
        if key not in drawn:
            drawn[key] = _files(
                _sheet_paths(sheet, paths_of, options.sheet, sheet.material), options
            )
        record: dict[str, Any] = {
            **_write(stage, f"sheets/{name}", drawn[key]),
            "pieces": [part.id for part, _ in sheet.parts],
            "material": sheet.material,
            "shared_lines": sheet.shared,
        }
        if sheet.strips:
            record["strips"] = sheet.strips
        records.append(record)
    if any(sheet.strips for sheet in sheets):
        # A blade's kerf is its thickness, so a saw needs no test cut.
        return {"sheets": records}
    names = [PurePosixPath(record["svg"]).stem for record in records]
    write_picture(stage, "sheets.png", sheets_figure(sheets, names, options))
    test = _test_cut(marked=not any(sheet.lead_in for sheet in sheets))
    return {"sheets": records, "test_cut": _write(stage, "test-cut", _files(test, options))}

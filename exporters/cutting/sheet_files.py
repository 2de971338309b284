"""Planned sheets, and the test cut, as the SVG and DXF files that a cutter reads."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.progress import track
from ..drawings.drawing import Drawing, DrawingItem, Paths
from ..formats.output.staging import Stage
from ..formats.pictures import dxf, svg
from ..geometry.lettering import lettering
from .options import CutOptions
from .sheets import Sheet

# In cutting order. Some cutters go by colour, so the values rise in both SVG and DXF.
_LABELS, _ARCS, _HOLES, _CUT = "#000000", "#0000ff", "#00a000", "#ff0000"
_INDICES = {_LABELS: 1, _ARCS: 2, _HOLES: 3, _CUT: 5}
_HAIRLINE = 0.1


def _lines(paths: Sequence[Floats], colour: str, layer: str, closed: bool = False) -> DrawingItem:
    return Paths(paths, None, colour, _HAIRLINE, closed, layer)


def sheet_drawing(sheet: Sheet, options: CutOptions, title: str) -> Drawing:
    holes, outlines = sheet.paths
    labels = [placement.apply(stroke) for part, placement in sheet.parts for stroke in part.strokes]
    arcs = [placement.apply(arc) for part, placement in sheet.parts for arc in part.blank.arcs]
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

"""A picture of the sheets. Their own files have lines that are too thin to see on a screen."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.basics.errors import counted
from ..appearance.palette import INK, PAPER
from ..drawings.drawing import Drawing, DrawingItem, Label, Paths
from .options import CutOptions
from .parts import cutting_rings
from .sheets import Sheet

_MOST_SHOWN = 20  # With more, each would be too small to make out.
_STOCK = "#e9e2d3"
_CUT = "#d00000"
_MARK = "#0030d0"


def _items(sheet: Sheet, size: tuple[float, float], line: float) -> list[DrawingItem]:
    outlines, holes, marks = [], [], []
    for part, placement in sheet.parts:
        outline, *own_holes = map(placement.apply, cutting_rings(part.blank, sheet.kerf))
        outlines.append(outline)
        holes += own_holes
        marks += [placement.apply(stroke) for stroke in (*part.blank.arcs, *part.strokes)]
    border = np.array([[(0, 0), (1, 0), (1, 1), (0, 1)]]) * size
    return [
        Paths(border, _STOCK, INK, line),
        Paths(outlines, PAPER, _CUT, line),
        Paths(holes, _STOCK, _CUT, line),
        Paths(marks, None, _MARK, line, closed=False),
    ]


def sheets_figure(sheets: Sequence[Sheet], names: Sequence[str], options: CutOptions) -> Drawing:
    """Draw the sheets in rows, each over its name. Sheets that are alike are drawn once."""
    alike: dict[Any, list[int]] = {}
    for number, sheet in enumerate(sheets):
        alike.setdefault((sheet.material, sheet.pattern), []).append(number)
    shown = list(alike.values())[:_MOST_SHOWN]
    width, height = options.sheet
    columns = min(math.ceil(math.sqrt(len(shown) * height / width)), len(shown))
    rows = math.ceil(len(shown) / columns)
    span = max(columns * width, rows * height)
    text = min(span / 60, width / 16)
    across, down = width + 2 * text, height + 3 * text
    items: list[DrawingItem] = []
    for place, (first, *others) in enumerate(shown):
        row, column = divmod(place, columns)
        x, y = column * across, -row * down
        drawn = _items(sheets[first], options.sheet, line=span / 1200)
        items += [item.placed(1, np.array([x, y])) for item in drawn]
        more = f", and {len(others)} like it" if others else ""
        items.append(Label(names[first] + more, (x, y - 1.3 * text), text))
    bottom = -(rows - 1) * down - 2.5 * text
    if hidden := len(sheets) - sum(map(len, shown)):
        items.append(Label(f"Not shown: {counted(hidden, 'more sheet')}", (0, bottom - text), text))
        bottom -= 2 * text
    return Drawing(items, (-text, bottom, columns * across - text, height + text), "Sheets")

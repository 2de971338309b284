"""A picture that any of the picture formats can write. Millimetres, with y up."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from ...core.basics.arrays import Floats
from ..appearance.palette import INK, PAPER


@dataclass(frozen=True, eq=False)
class Paths:
    """Polygons or open lines that share a style."""

    points: Floats | Sequence[Floats]
    """(paths, points, 2), or a list of (points, 2) of any lengths."""
    fill: str | None = None
    stroke: str | None = None
    width: float = 0.2
    """The width of the stroke."""
    closed: bool = True
    layer: str = "lines"

    def batches(self) -> Iterator[Floats]:
        """Yield the paths in order, with each run of equally long ones as (paths, points, 2)."""
        if not isinstance(self.points, np.ndarray):
            for _, alike in groupby(self.points, len):
                yield np.array(list(alike))
        elif len(self.points):
            yield self.points

    def placed(self, scale: float, offset: Floats) -> Paths:
        if isinstance(self.points, np.ndarray):
            return replace(self, points=self.points * scale + offset, width=self.width * scale)
        points = [path * scale + offset for path in self.points]
        return replace(self, points=points, width=self.width * scale)


@dataclass(frozen=True, eq=False)
class Dots:
    centres: Floats
    """(dots, 2): the middle of each dot."""
    radius: float
    colour: str = INK
    layer: str = "points"

    def placed(self, scale: float, offset: Floats) -> Dots:
        return replace(self, centres=self.centres * scale + offset, radius=self.radius * scale)


@dataclass(frozen=True, eq=False)
class Label:
    text: str
    position: tuple[float, float]
    """This point is on the baseline, at the text's start, middle or end as ``align`` says."""
    size: float
    """The font's size in millimetres, not in points."""
    align: Literal["start", "middle", "end"] = "start"
    colour: str = INK
    layer: str = "labels"

    def placed(self, scale: float, offset: Floats) -> Label:
        x, y = np.array(self.position) * scale + offset
        return replace(self, position=(x, y), size=self.size * scale)


DrawingItem = Paths | Dots | Label


@dataclass(frozen=True, eq=False)
class Drawing:
    items: Sequence[DrawingItem]
    """Later ones cover earlier ones."""
    bounds: tuple[float, float, float, float]
    """Left, bottom, right and top of the page."""
    title: str = ""
    background: str | None = PAPER

    @property
    def width(self) -> float:
        return self.bounds[2] - self.bounds[0]

    @property
    def height(self) -> float:
        return self.bounds[3] - self.bounds[1]

    def placed(self, scale: float, offset: Floats | tuple[float, float] = (0, 0)) -> Drawing:
        """Scale about the origin, then move. Line widths and text scale too."""
        corners = np.reshape(self.bounds, (2, 2)) * scale + offset
        left, bottom, right, top = corners.ravel().tolist()
        items = [item.placed(scale, np.array(offset)) for item in self.items]
        return replace(self, items=items, bounds=(left, bottom, right, top))


class Panel(NamedTuple):
    drawing: Drawing
    caption: str


def panel_grid(panels: Sequence[Panel], columns: int, size: float, title: str) -> Drawing:
    """Set panels out in reading order, each scaled to fit a square of this size."""
    items: list[DrawingItem] = []
    across, down = 1.06 * size, 1.14 * size
    for number, (panel, caption) in enumerate(panels):
        middle = np.array([number % columns * across, -(number // columns) * down])
        scale = size / max(panel.width, panel.height)
        centre = np.reshape(panel.bounds, (2, 2)).mean(axis=0)
        items += panel.placed(scale, middle - scale * centre).items
        items.append(
            Label(caption, (middle[0], middle[1] - 0.56 * size), size=0.045 * size, align="middle")
        )
    rows = math.ceil(len(panels) / columns)
    columns = min(columns, len(panels))
    bounds = (-across / 2, 0.53 * size - rows * down, (columns - 0.5) * across, 0.53 * size)
    return Drawing(items, bounds, title)


def bounds_of(points: Floats, margin: float = 0.0) -> tuple[float, float, float, float]:
    """Return the left, bottom, right and top of points (..., 2), widened by the margin."""
    x, y = points[..., 0], points[..., 1]
    left = float(x.min())
    bottom = float(y.min())
    right = float(x.max())
    top = float(y.max())
    return left - margin, bottom - margin, right + margin, top + margin

"""A picture that any of the picture formats can write. Millimetres, with y up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

import numpy as np

from ...core.arrays import Floats
from ..appearance.palette import INK, PAPER


@dataclass(frozen=True, eq=False)
class Paths:
    """Polygons or open lines that share a style."""

    points: Floats | Sequence[Floats]
    """(paths, points, 2), or a list of (points, 2) of any lengths."""
    fill: str | None = None
    stroke: str | None = None
    width: float = 0.2
    closed: bool = True
    layer: str = "lines"

    def batches(self) -> Iterator[Floats]:
        """The paths as arrays (paths, points, 2), in order."""
        if isinstance(self.points, np.ndarray):
            yield from [self.points] if len(self.points) else []
        else:
            yield from (np.array(list(alike)) for _, alike in groupby(self.points, len))

    def placed(self, scale: float, offset: Floats) -> Paths:
        if isinstance(self.points, np.ndarray):
            return replace(self, points=self.points * scale + offset, width=self.width * scale)
        points = [path * scale + offset for path in self.points]
        return replace(self, points=points, width=self.width * scale)


@dataclass(frozen=True, eq=False)
class Dots:
    centres: Floats
    radius: float
    colour: str = INK
    layer: str = "points"

    def placed(self, scale: float, offset: Floats) -> Dots:
        return replace(self, centres=self.centres * scale + offset, radius=self.radius * scale)


@dataclass(frozen=True, eq=False)
class Label:
    text: str
    position: tuple[float, float]
    """On the baseline."""
    size: float
    align: Literal["start", "middle", "end"] = "start"
    colour: str = INK
    layer: str = "labels"

    def placed(self, scale: float, offset: Floats) -> Label:
        x, y = np.array(self.position) * scale + offset
        return replace(self, position=(x, y), size=self.size * scale)


Item = Paths | Dots | Label


@dataclass(frozen=True, eq=False)
class Drawing:
    items: Sequence[Item]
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
        """Scaled about the origin, then moved."""
        left, bottom, right, top = (
            (np.reshape(self.bounds, (2, 2)) * scale + offset).ravel().tolist()
        )
        items = [item.placed(scale, np.array(offset)) for item in self.items]
        return replace(self, items=items, bounds=(left, bottom, right, top))


def sheet(panels: Sequence[tuple[Drawing, str]], columns: int, size: float, title: str) -> Drawing:
    """Drawings with captions, in rows, each scaled to fill a square of this size."""
    items: list[Item] = []
    across, down = 1.06 * size, 1.14 * size
    for number, (panel, caption) in enumerate(panels):
        middle = np.array([number % columns * across, -(number // columns) * down])
        scale = size / max(panel.width, panel.height)
        centre = np.reshape(panel.bounds, (2, 2)).mean(axis=0)
        items += panel.placed(scale, middle - scale * centre).items
        items.append(Label(caption, (middle[0], middle[1] - 0.56 * size), 0.045 * size, "middle"))
    rows, columns = -(-len(panels) // columns), min(columns, len(panels))
    bounds = (-across / 2, 0.53 * size - rows * down, (columns - 0.5) * across, 0.53 * size)
    return Drawing(items, bounds, title)


def bounds_of(points: Floats, margin: float = 0.0) -> tuple[float, float, float, float]:
    x, y = points[..., 0], points[..., 1]
    left, bottom, right, top = float(x.min()), float(y.min()), float(x.max()), float(y.max())
    return left - margin, bottom - margin, right + margin, top + margin

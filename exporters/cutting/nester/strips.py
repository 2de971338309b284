"""Parallelograms end to end in strips, and the mix of strips that best fills a container."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from ....core.basics.arrays import Ints, rotated
from ...geometry.placement import Placement
from ...geometry.polygons import ring_of
from .poses import PlacedItem

_MOST_KINDS = 3  # in one container
_SLACK = 1e-9  # Without this, rounding could lose an item that fits exactly.


class Parallelogram(NamedTuple):
    base: float
    height: float
    lean: float
    """How far its top lies to the right of its base. This is never negative."""
    placement: Placement
    """This takes the item's frame to one in which its base runs from the origin along x."""

    @property
    def angle(self) -> float:
        """The angle at its sharp corners, in radians."""
        return math.atan2(self.height, self.lean)

    def pitch(self, spacing: float) -> float:
        """Return the distance along a strip from one copy to the next."""
        return self.base + spacing / math.sin(self.angle)


def as_parallelogram(item: Polygon) -> Parallelogram | None:
    """Return the item's measurements, or None if it is not a parallelogram."""
    ring = ring_of(item)
    if len(ring) != 4 or item.interiors:
        return None
    if np.abs(ring[0] + ring[2] - ring[1] - ring[3]).max() > 1e-6:
        return None
    if (ring[1] - ring[0]) @ (ring[3] - ring[0]) < 0:
        ring = np.roll(ring, -1, axis=0)  # Start from a sharp corner.
    along_x, along_y = ring[1] - ring[0]
    turn = -math.atan2(along_y, along_x)
    x, y = rotated(ring[0], turn).tolist()
    corners = rotated(ring - ring[0], turn).tolist()
    base, _ = corners[1]
    lean, height = corners[3]
    return Parallelogram(base, height, max(lean, 0), Placement(turn, (-x, -y)))


class Strip(NamedTuple):
    item: int
    copies: int
    offset: float
    """The distance from the container's border to the strip's near side."""


class Strips(NamedTuple):
    """The strips of one container."""

    strips: tuple[Strip, ...]
    upright: bool
    """Whether they run along y, starting from the right, and not along x from the bottom."""

    def frame(self, size: Sequence[float]) -> Placement:
        """Return the placement that takes strips along x to where they lie in the container."""
        return Placement(math.pi / 2, (size[0], 0)) if self.upright else Placement()

    def placed(
        self, shapes: Mapping[int, Parallelogram], size: Sequence[float], spacing: float
    ) -> list[PlacedItem]:
        frame = self.frame(size)
        found = []
        for item, count, offset in self.strips:
            shape = shapes[item]
            angle = shape.placement.angle + frame.angle
            for copy in range(count):
                position = np.add(shape.placement.position, (copy * shape.pitch(spacing), offset))
                x, y = frame.apply(position).tolist()
                found.append(PlacedItem(item, Placement(angle, (x, y))))
        return found


class _Stock(NamedTuple):
    """An item that can be laid in strips of a given length."""

    item: int
    left: int
    """How many copies are still wanted."""
    area: float
    per_strip: int
    step: float
    """The width that one strip takes, with its spacing."""

    def area_in(self, strips: int) -> float:
        return min(strips * self.per_strip, self.left) * self.area


def _stocks(
    shapes: Mapping[int, Parallelogram], left: Ints, length: float, width: float, spacing: float
) -> list[_Stock]:
    """Return the few items that fit a strip and that have the most area left to place."""
    stocks = []
    for item, shape in shapes.items():
        after_first = length + _SLACK - shape.base - shape.lean
        per_strip = 1 + int(after_first // shape.pitch(spacing))
        if left[item] and per_strip > 0 and shape.height <= width:
            area = shape.base * shape.height
            stocks.append(_Stock(item, int(left[item]), area, per_strip, shape.height + spacing))
    stocks.sort(key=lambda stock: -stock.area * stock.left)
    return stocks[:_MOST_KINDS]


def _mixes(stocks: Sequence[_Stock], width: float) -> Iterator[list[int]]:
    """Yield numbers of strips, one for each stock, that fit this width together."""
    if not stocks:
        return
    limits = [
        min(int(width // stock.step), math.ceil(stock.left / stock.per_strip)) for stock in stocks
    ]
    for mix in product(*(range(limit + 1) for limit in limits[:-1])):
        taken = sum(count * stock.step for count, stock in zip(mix, stocks, strict=False))
        if taken <= width:
            # The last kind takes whatever width the others leave.
            yield [*mix, min(int((width - taken) // stocks[-1].step), limits[-1])]


def _laid_out(stocks: Sequence[_Stock], mix: Sequence[int]) -> tuple[Strip, ...]:
    strips = []
    offset = 0.0
    for stock, count in zip(stocks, mix, strict=True):
        for row in range(count):
            copies = min(stock.per_strip, stock.left - row * stock.per_strip)
            strips.append(Strip(stock.item, copies, offset))
            offset += stock.step
    return tuple(strips)


def best_strips(
    shapes: Mapping[int, Parallelogram], left: Ints, size: Sequence[float], spacing: float
) -> Strips:
    """Return the strips that hold the most area of the items ``left``. There may be none."""
    best = Strips((), upright=False)
    most = 0.0
    for upright in (False, True):
        length, width = size[::-1] if upright else size
        stocks = _stocks(shapes, left, length, width, spacing)
        # The last strip needs no spacing after it.
        for mix in _mixes(stocks, width + spacing + _SLACK):
            area = sum(stock.area_in(count) for stock, count in zip(stocks, mix, strict=True))
            if area > most + 1e-6:
                best = Strips(_laid_out(stocks, mix), upright)
                most = area
    return best

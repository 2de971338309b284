"""Parallelograms end to end in strips, and the mix of strips that best fills a container."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from ....core.basics.arrays import Ints, rotated
from ...geometry.placement import Placement
from ...geometry.polygons import ring_of
from .poses import PlacedItem

_MOST_KINDS = 3  # in one container


class Parallelogram(NamedTuple):
    base: float
    height: float
    lean: float
    """How far its top lies to the right of its base; never negative."""
    placement: Placement
    """From the item's frame to where its base runs from the origin along x."""

    @property
    def angle(self) -> float:
        """The sharp one, in radians."""
        return math.atan2(self.height, self.lean)

    def pitch(self, spacing: float) -> float:
        return self.base + spacing / math.sin(self.angle)


def as_parallelogram(item: Polygon) -> Parallelogram | None:
    ring = ring_of(item)
    if (
        len(ring) != 4
        or item.interiors
        or np.abs(ring[0] + ring[2] - ring[1] - ring[3]).max() > 1e-6
    ):
        return None
    # Start from a sharp corner.
    ring = ring if (ring[1] - ring[0]) @ (ring[3] - ring[0]) >= 0 else np.roll(ring, -1, axis=0)
    turn = -math.atan2(*(ring[1] - ring[0])[::-1])
    (x, y), (_, (base, _), _, (lean, height)) = (
        rotated(ring[0], turn).tolist(),
        rotated(ring - ring[0], turn).tolist(),
    )
    return Parallelogram(base, height, max(lean, 0), Placement(turn, (-x, -y)))


class Strip(NamedTuple):
    item: int
    copies: int
    offset: float
    """Of its near side, from the container's border."""


class Strips(NamedTuple):
    """One container's."""

    strips: tuple[Strip, ...]
    upright: bool
    """Whether they run along y, with offsets from the right; else along x, from the bottom."""

    def frame(self, size: Sequence[float]) -> Placement:
        """From where the strips run along x to the container."""
        return Placement(math.pi / 2, (size[0], 0)) if self.upright else Placement()

    def placed(
        self, shapes: Mapping[int, Parallelogram], size: Sequence[float], spacing: float
    ) -> list[PlacedItem]:
        frame, found = self.frame(size), []
        for item, count, offset in self.strips:
            shape = shapes[item]
            for k in range(count):
                x, y = frame.apply(
                    np.add(shape.placement.position, (k * shape.pitch(spacing), offset))
                ).tolist()
                found.append(
                    PlacedItem(item, Placement(shape.placement.angle + frame.angle, (x, y)))
                )
        return found


def best_strips(
    shapes: Mapping[int, Parallelogram], left: Ints, size: Sequence[float], spacing: float
) -> Strips:
    """Those that hold the most area of the items ``left`` (items,). There may be none."""
    areas = {item: shape.base * shape.height for item, shape in shapes.items() if left[item]}
    best, most = Strips((), False), 0.0
    for upright in (False, True):
        length, width = size[::-1] if upright else size
        each = {
            k: int((length + 1e-9 - shapes[k].base - shapes[k].lean) // shapes[k].pitch(spacing))
            + 1
            for k in areas
        }
        usable = [k for k in areas if each[k] > 0 and shapes[k].height <= width]
        kinds = sorted(usable, key=lambda k: -areas[k] * left[k])[:_MOST_KINDS]
        steps = [shapes[k].height + spacing for k in kinds]
        limits = [
            min(int((width + spacing + 1e-9) // step), -(-left[k] // each[k]))
            for k, step in zip(kinds, steps, strict=True)
        ]
        # The last kind takes whatever width the others leave.
        for mix in product(*(range(limit + 1) for limit in limits[:-1])) if kinds else ():
            rest = (
                width + spacing + 1e-9 - sum(n * step for n, step in zip(mix, steps, strict=False))
            )
            numbers = [*mix, min(int(rest // steps[-1]), limits[-1])]
            area = sum(
                min(n * each[k], left[k]) * areas[k] for k, n in zip(kinds, numbers, strict=True)
            )
            if rest >= 0 and area > most + 1e-6:
                strips, offset, most = [], 0.0, area
                for k, n, step in zip(kinds, numbers, steps, strict=True):
                    for row in range(n):
                        strips.append(Strip(k, int(min(each[k], left[k] - row * each[k])), offset))
                        offset += step
                best = Strips(tuple(strips), upright)
    return best

"""The convex regions that a construction can be asked to fill. Lengths are in edges.

Both are symmetric about their centres, which ``Multigrid.addresses`` relies on. They have the same
methods, and ``Disc`` describes them.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Bools, Floats, cross

# A tile must reach this far in to count, so that one that only touches is left out by every method.
_TOUCH = 1e-6
UNIT_BALL = {2: math.pi, 3: 4 * math.pi / 3}
"""The size of the ball of radius 1, by dimension."""


def segment_distances(starts: Floats, ends: Floats) -> Floats:
    """Return (...): the distance from the origin to each segment, given its two ends (..., 2)."""
    sides = ends - starts
    x, y = np.moveaxis(starts, -1, 0)
    dx, dy = np.moveaxis(sides, -1, 0)
    along = np.clip(-(x * dx + y * dy) / np.maximum(dx * dx + dy * dy, 1e-30), 0, 1)
    distances: Floats = np.sqrt((x + along * dx) ** 2 + (y + along * dy) ** 2)
    return distances


def hold_origin(starts: Floats, ends: Floats) -> Bools:
    """Return (rings,): whether each ring holds the origin, given the ends (rings, sides, 2) of its
    sides.

    It does if an odd number of its sides cross the positive x axis.
    """
    crossing = (starts[..., 1] > 0) != (ends[..., 1] > 0)
    on_right = (cross(starts, ends) > 0) == (ends[..., 1] > 0)
    odd: Bools = (crossing & on_right).sum(axis=-1) % 2 == 1
    return odd


def clipped_ring(ring: Floats, depths: Floats) -> Floats:
    """Return the part of a ring (corners, columns) where the depths (corners,) are not below 0.

    Every column is interpolated where a side is cut, so the ring may carry more than its places.
    """
    kept = []
    for index, (corner, depth) in enumerate(zip(ring, depths, strict=True)):
        following = (index + 1) % len(ring)
        if depth >= 0:
            kept.append(corner)
        if depth * depths[following] < 0:
            share = depth / (depth - depths[following])
            kept.append(corner + share * (ring[following] - corner))
    return np.array(kept).reshape(-1, ring.shape[1])


@dataclass(frozen=True)
class Disc:
    radius: float
    centre: tuple[float, float] = (0.0, 0.0)

    def size(self, dimension: int) -> float:
        """Return the area, or in three dimensions the volume of a ball that is as wide."""
        return float(UNIT_BALL[dimension] * min(self.radius, 1e30) ** dimension)

    @property
    def reach(self) -> float:
        """The distance from the centre to the furthest point."""
        return self.radius

    def grown(self, margin: float) -> Disc:
        """Return the region with its border moved out by the margin, or in if that is negative."""
        return Disc(max(self.radius + margin, 0.0), self.centre)

    def extent(self, direction: Floats) -> float:
        """Return the most that ``(point - centre) @ direction`` can be."""
        return self.radius * math.hypot(*direction)

    def chords(self, normal: Floats, offsets: Floats) -> tuple[Floats, Floats]:
        """Return where lines enter and leave the region, as two arrays (lines,), the lower first.

        Line i has ``(point - centre) @ normal == offsets[i]``, for a unit normal. Places on it are
        measured from its point nearest the centre, along the normal turned a quarter turn
        counter-clockwise. The two are equal for a line that misses.
        """
        half = np.sqrt(np.maximum(self.radius**2 - offsets**2, 0))
        return -half, half

    def depth(self, points: Floats) -> Floats:
        """Return how far inside the border each point (..., 2) is.

        Outside it is negative, and no larger in size than the distance to the region.
        """
        x = points[..., 0] - self.centre[0]
        y = points[..., 1] - self.centre[1]
        depths: Floats = self.radius - np.sqrt(x * x + y * y)
        return depths

    def meets(self, polygons: Floats) -> Bools:
        """Return whether each polygon (polygons, corners, 2) reaches in. Touching is too little."""
        starts = polygons - self.centre
        ends = np.roll(starts, -1, axis=1)
        near = segment_distances(starts, ends) < max(self.radius - _TOUCH, _TOUCH)
        return near.any(axis=1) | hold_origin(starts, ends)


@dataclass(frozen=True)
class Rectangle:
    width: float
    height: float
    centre: tuple[float, float] = (0.0, 0.0)

    def size(self, dimension: int) -> float:
        return self.width * self.height

    @property
    def reach(self) -> float:
        return math.hypot(self.width, self.height) / 2

    @property
    def _half(self) -> Floats:
        return np.array([self.width, self.height]) / 2

    def grown(self, margin: float) -> Rectangle:
        width, height = (max(size + 2 * margin, 0.0) for size in (self.width, self.height))
        return Rectangle(width, height, self.centre)

    def extent(self, direction: Floats) -> float:
        return float(self._half @ np.abs(direction))

    def chords(self, normal: Floats, offsets: Floats) -> tuple[Floats, Floats]:
        left = np.array([-normal[1], normal[0]])
        # A line parallel to two sides would divide by zero.
        left[np.abs(left) < 1e-12] = 1e-12
        middles = -offsets[:, None] * normal / left
        spans = self._half / np.abs(left)
        low = (middles - spans).max(axis=1).clip(-self.reach, self.reach)
        return low, np.maximum(low, (middles + spans).min(axis=1))

    def depth(self, points: Floats) -> Floats:
        depths: Floats = np.minimum(
            self.width / 2 - np.abs(points[..., 0] - self.centre[0]),
            self.height / 2 - np.abs(points[..., 1] - self.centre[1]),
        )
        return depths

    def meets(self, polygons: Floats) -> Bools:
        starts = polygons - self.centre
        ends = np.roll(starts, -1, axis=1)
        half = np.maximum(self._half - _TOUCH, _TOUCH)
        # A side misses the box only if x, y or its own normal separates the two.
        overlap = (np.minimum(starts, ends) < half) & (np.maximum(starts, ends) > -half)
        straddles = np.abs(cross(starts, ends)) < np.abs(ends - starts) @ half[::-1]
        crosses: Bools = (overlap.all(axis=-1) & straddles).any(axis=1)
        return crosses | hold_origin(starts, ends)


Region = Disc | Rectangle

"""Where walls end.

A single line ends where nothing joins it. A thick wall ends in a cap: a short line, with both of
the wall's faces running back from it.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from .....core.basics.arrays import cross
from .segments import Segments, pairs_near
from .sizes import THICKEST_WALL

ASKEW = 15.0
"""How far out of line the two sides of a gap may be. This is empirical."""

# All of these are empirical.
_SAME_HEADING = 0.1  # Unit vectors that differ by less, about 6°, run the same way.
_PARALLEL = 0.99  # This is the cosine of about 8°.
_LONGEST_RUN = 1200  # A wall that runs straight for this far need not be followed any farther.
_SHORTEST_CAP = 30  # Two lines that are closer together are not the faces of a wall.
_THICKEST_GLAZED = 450  # A longer cap with a line going on from it is the side of a recess.
_THICKEST_UNCAPPED = 500  # Two loose ends that are farther apart are not the ends of one wall.


class WallEnd(NamedTuple):
    nodes: tuple[int, ...]
    """One for a single line, and two for a cap."""
    heading: complex
    run: float
    """How far both its faces run straight before it, up to a limit."""
    glazed: bool = False
    """Whether a line already goes on from a corner."""
    flush: bool = False
    """Whether the cap is part of a longer line, as where the wall runs into another."""


class WallGraph:
    """Segments that meet only at their ends. Points and headings are complex numbers here."""

    def __init__(self, segments: Segments) -> None:
        points, numbers = np.unique(segments.ends @ np.array([1, 1j]), return_inverse=True)
        self.points: list[complex] = points.tolist()
        self.links = numbers.reshape(-1, 2)
        self.ways: dict[int, list[tuple[complex, int]]] = defaultdict(list)
        headings = (segments.headings @ np.array([1, 1j])).tolist()
        for (a, b), heading in zip(self.links.tolist(), headings, strict=True):
            self.ways[a].append((heading, b))
            self.ways[b].append((-heading, a))

    def onward(self, node: int, heading: complex) -> int | None:
        """Return the next node in this direction, if a segment runs that way."""
        return next((to for way, to in self.ways[node] if abs(way - heading) < _SAME_HEADING), None)

    def along(self, start: int, heading: complex, most: float) -> Iterator[tuple[int, float]]:
        """Yield the nodes straight ahead with their distances, up to the first past ``most``."""
        node = self.onward(start, heading)
        distance = 0.0
        while node is not None and distance < most:
            distance = abs(self.points[node] - self.points[start])
            yield node, distance
            node = self.onward(node, heading)

    def run(self, node: int, heading: complex) -> float:
        return max((distance for _, distance in self.along(node, heading, _LONGEST_RUN)), default=0)

    def _cap(self, node: int, back: complex) -> WallEnd | None:
        """Return the cap that starts here and runs to the left, seen from behind."""
        for other, thickness in self.along(node, back * -1j, THICKEST_WALL):
            if _SHORTEST_CAP < thickness <= THICKEST_WALL and self.onward(other, back) is not None:
                going_on = sum(self.onward(k, -back) is not None for k in (node, other))
                if going_on == 2 or (going_on and thickness > _THICKEST_GLAZED):
                    return None
                beyond = self.onward(node, back * 1j), self.onward(other, back * -1j)
                return WallEnd(
                    nodes=(node, other),
                    heading=-back,
                    run=min(self.run(node, back), self.run(other, back)),
                    glazed=bool(going_on),
                    flush=beyond != (None, None),
                )
        return None

    def ends(self) -> Iterator[WallEnd]:
        for node, ways in self.ways.items():
            first_heading = ways[0][0]
            if len(ways) == 1:
                yield WallEnd((node,), -first_heading, self.run(node, first_heading))
            # The headings of a line that runs straight through cancel, and a corner's do not.
            elif len(ways) > 2 or abs(first_heading + ways[1][0]) > 1:
                for back, _ in ways:
                    if cap := self._cap(node, back):
                        yield cap


def missing_caps(walls: Segments) -> np.ndarray:
    """Return shapely lines across the ends of double-line walls that were left open."""
    points = walls.ends.reshape(-1, 2)
    _, first, counts = np.unique(points @ (1, 1j), return_index=True, return_counts=True)
    loose = first[counts == 1]
    ends = points[loose]
    headings = walls.headings[loose // 2] * np.where(loose % 2, 1, -1)[:, None]
    spots = np.asarray(shapely.points(ends))
    a, b = pairs_near(shapely.STRtree(spots), spots, _THICKEST_UNCAPPED)
    apart = ends[b] - ends[a]
    abreast = (headings[a] * headings[b]).sum(axis=1) > _PARALLEL
    abreast &= cross(headings[a], apart) > _SHORTEST_CAP
    abreast &= np.abs((apart * headings[a]).sum(axis=1)) < 2 * ASKEW
    return np.asarray(shapely.linestrings(np.stack([ends[a], ends[b]], axis=1)[abreast]))

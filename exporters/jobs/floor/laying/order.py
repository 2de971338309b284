"""The order of laying on wet adhesive: from the far side to the door.

Each piece touches one that is down already, and the bare floor stays joined to the door, so that
the tiler is never walled in.
"""

import heapq
import math
from collections import defaultdict, deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats, Ints
from .....core.basics.errors import Phrase, QuasitileError
from ....inputs.rooms.holes import walls_on

_REACH = 300.0  # millimetres that a tiler can reach over a laid piece, to bare floor behind it
_FARTHEST_DOOR = 400.0  # millimetres from a wall, which is about the thickness of one
_BAND = 1.5  # the depth of a band of work, in tiles
_ROW = 1.3  # the depth of the row along a wall, in tiles


class Door(NamedTuple):
    point: tuple[float, float]
    """The middle of the doorway, on the wall."""
    assumed: bool


def door_of(room: Polygon, given: tuple[float, float] | None) -> Door:
    """Return the door at the given point, or else in the middle of the longest bottom wall."""
    left, bottom, right, top = room.bounds
    walls = walls_on(room, "bottom")
    if given:
        point = shapely.Point(given)
    elif walls:
        point = shapely.Point(walls[0].mean(axis=0))
    else:
        point = shapely.Point((left + right) / 2, bottom)
    line = shapely.shortest_line(room.exterior, point)
    if given and line.length > _FARTHEST_DOOR:
        raise QuasitileError(
            Phrase("{door} is {:.0f} mm from the nearest wall", line.length),
            f"give a point on a wall of the room, which runs from {left:.0f}, {bottom:.0f} to "
            f"{right:.0f}, {top:.0f} mm",
        )
    x, y = line.coords[0][:2]
    return Door((round(x, 1) + 0.0, round(y, 1) + 0.0), given is None)


def _walks(beside: Sequence[list[int]], middles: Sequence[complex], door: complex) -> list[float]:
    """Return how far each piece is from the door, walking over the others.

    A part of the floor that is cut off from the rest starts again from its straight distance.
    """
    distances = [math.inf] * len(beside)
    for start in sorted(range(len(beside)), key=lambda piece: abs(middles[piece] - door)):
        waiting = [(abs(middles[start] - door), start)]
        while waiting:
            distance, piece = heapq.heappop(waiting)
            if distances[piece] < math.inf:
                continue
            distances[piece] = distance
            for other in beside[piece]:
                step = abs(middles[other] - middles[piece])
                heapq.heappush(waiting, (distance + step, other))
    return distances


def _pocket(piece: int, beside: Sequence[list[int]], bare: Sequence[bool]) -> list[int]:
    """Return the smallest part of the bare floor that laying the piece would cut off, if any.

    A search runs from each of its bare neighbours, all at once. Searches that meet become a group.
    This goes on until they are all one group, or until a group has nowhere left to go.
    """
    starts = [other for other in beside[piece] if bare[other]]
    found_by = {start: search for search, start in enumerate(starts)}
    group_of = list(range(len(starts)))
    group_count = len(starts)
    waiting = deque(starts)
    waiting_in_group = [1] * len(starts)
    while group_count > 1:
        here = waiting.popleft()
        group = group_of[found_by[here]]
        for other in beside[here]:
            if other == piece or not bare[other]:
                continue
            if other not in found_by:
                found_by[other] = group
                waiting_in_group[group] += 1
                waiting.append(other)
                continue
            met = group_of[found_by[other]]
            if met != group:
                group_of = [group if each == met else each for each in group_of]
                waiting_in_group[group] += waiting_in_group[met]
                group_count -= 1
        waiting_in_group[group] -= 1
        if not waiting_in_group[group] and group_count > 1:
            return [other for other, search in found_by.items() if group_of[search] == group]
    return []


class _Laying:
    """The state of the floor while its pieces are put in order."""

    def __init__(
        self, middles: Floats, links: Ints, room: Polygon, door: Door, size: float
    ) -> None:
        inward = shapely.distance(shapely.points(middles), room.boundary)
        self.at_wall: list[bool] = (inward < inward.min() + _ROW * size).tolist()
        self.points: list[complex] = (middles @ np.array([1, 1j])).tolist()
        self.beside: list[list[int]] = [[] for _ in self.points]
        for piece, other in links.T.tolist():
            self.beside[piece].append(other)
        self.distances = _walks(self.beside, self.points, complex(*door.point))
        self.bands = [int(distance / (_BAND * size)) for distance in self.distances]
        self.last_of_all = int(np.argmin(self.distances))
        self.reach = max(_REACH, _BAND * size)
        self.bare = [True] * len(self.points)
        self.order: list[int] = []
        self.ready = defaultdict[int, set[int]](set)
        """The bare pieces in each band that touch a laid one."""
        self.blocked = set[int]()
        """The pieces that touch a laid one, but must wait for a neighbour."""

    def lay(self, piece: int) -> None:
        self.bare[piece] = False
        self.order.append(piece)
        for other in (piece, *self.beside[piece]):
            self.blocked.discard(other)
            band = self.ready[self.bands[other]]
            if self.bare[other]:
                band.add(other)
            else:
                band.discard(other)

    def is_in_the_way(self, piece: int) -> bool:
        """Return whether much bare floor lies beyond it. Only a row along a wall may lead there."""
        if self.at_wall[piece]:
            return False
        here = piece
        while self.distances[here] < self.distances[piece] + 2 * self.reach:
            steps = [here, *(other for other in self.beside[here] if self.bare[other])]
            farthest = max(steps, key=lambda other: self.distances[other])
            if farthest == here:
                return False
            here = farthest
        return True

    def with_corners(self, piece: int) -> list[int] | None:
        """Return the piece with any scraps of floor behind it, or None if it must wait."""
        scraps: list[int] = []
        while pocket := _pocket(piece, self.beside, self.bare):
            depth = max(abs(self.points[other] - self.points[piece]) for other in pocket)
            if self.last_of_all in pocket or depth > self.reach:
                break
            scraps += pocket
            for scrap in pocket:
                self.bare[scrap] = False
        must_wait = bool(pocket) or piece == self.last_of_all or self.is_in_the_way(piece)
        for scrap in scraps:
            self.bare[scrap] = True
        return None if must_wait else [*scraps, piece]

    def touches_laid(self, piece: int) -> bool:
        return not all(self.bare[other] for other in self.beside[piece])

    def lay_all(self, pieces: list[int]) -> None:
        """Lay the pieces, each time taking the farthest from the door that touches a laid one."""
        pieces.sort(key=lambda piece: -self.distances[piece])
        while pieces:
            piece = next(filter(self.touches_laid, pieces), pieces[0])
            pieces.remove(piece)
            self.lay(piece)

    def next_ready(self) -> int | None:
        """Take, from the farthest band that has any, the ready piece nearest to the last one."""
        while self.ready:
            band = max(self.ready)
            if self.ready[band]:
                piece = min(self.ready[band], key=self._nearness)
                self.ready[band].remove(piece)
                return piece
            del self.ready[band]
        return None

    def _nearness(self, piece: int) -> tuple[float, int]:
        """Return a key that sorts by distance from the last piece laid, and breaks ties."""
        return round(abs(self.points[piece] - self.points[self.order[-1]]), 3), piece


def laying_order(middles: Floats, links: Ints, room: Polygon, door: Door, size: float) -> list[int]:
    """Return the pieces' indices in order. ``links`` (2, links) are those that share a joint.

    The work goes in bands about one and a half times the tiles' ``size`` deep, each piece being the
    nearest to the last.
    """
    if not len(middles):
        return []
    work = _Laying(middles, links, room, door, size)
    farthest = iter(np.argsort(work.distances, kind="stable")[::-1].tolist())
    while len(work.order) < len(middles):
        piece = work.next_ready()
        if piece is not None:
            pieces = work.with_corners(piece)
            if pieces is None:
                work.blocked.add(piece)
            else:
                work.lay_all(pieces)
        elif work.blocked:
            # Nothing else is left, so what this cuts off is a dead end, and is laid next.
            work.lay(max(work.blocked, key=lambda other: (work.distances[other], other)))
        else:
            work.lay(next(other for other in farthest if work.bare[other]))
    return work.order

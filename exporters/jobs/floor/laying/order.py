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

_REACH = 300.0  # over a laid piece, to a scrap of floor behind it
_FARTHEST_DOOR = 400.0  # from a wall: the thickness of one


class Door(NamedTuple):
    point: tuple[float, float]
    """On the wall."""
    assumed: bool


def door_of(room: Polygon, given: tuple[float, float] | None) -> Door:
    """Without one, it is the middle of the longest wall at the bottom."""
    (left, bottom, right, top), walls = room.bounds, walls_on(room, "bottom")
    point = shapely.Point(
        given or (walls[0].mean(axis=0) if walls else ((left + right) / 2, bottom))
    )
    line = shapely.shortest_line(room.exterior, point)
    if given and line.length > _FARTHEST_DOOR:
        raise QuasitileError(
            Phrase("{door} is {:.0f} mm from the nearest wall", line.length),
            f"put it on one: the room runs from {left:.0f}, {bottom:.0f} to {right:.0f}, "
            f"{top:.0f} mm",
        )
    x, y = line.coords[0][:2]
    return Door((round(x, 1) + 0.0, round(y, 1) + 0.0), given is None)


def _walks(beside: Sequence[list[int]], middles: Sequence[complex], door: complex) -> list[float]:
    """How far each piece is from the door, over the others. A part cut off starts anew."""
    distances = [math.inf] * len(beside)
    for start in sorted(range(len(beside)), key=lambda k: abs(middles[k] - door)):
        waiting = [(abs(middles[start] - door), start)] * (distances[start] == math.inf)
        while waiting:
            distance, piece = heapq.heappop(waiting)
            if distances[piece] == math.inf:
                distances[piece] = distance
                for other in beside[piece]:
                    heapq.heappush(
                        waiting, (distance + abs(middles[other] - middles[piece]), other)
                    )
    return distances


def _pocket(piece: int, beside: Sequence[list[int]], bare: Sequence[bool]) -> list[int]:
    """The smallest part of the bare floor that laying it would cut off; mostly none.

    Searches run from all its bare neighbours at once, until they have met or one runs out.
    """
    starts = [other for other in beside[piece] if bare[other]]
    owner, group = (
        {piece: -1} | {start: k for k, start in enumerate(starts)},
        list(range(len(starts))),
    )
    waiting, active, apart = deque(starts), [1] * len(starts), len(starts)
    while apart > 1:
        own = group[owner[here := waiting.popleft()]]
        for other in beside[here]:
            if bare[other] and other not in owner:
                owner[other], active[own] = own, active[own] + 1
                waiting.append(other)
            elif bare[other] and other != piece and (met := group[owner[other]]) != own:
                group = [own if each == met else each for each in group]
                active[own], apart = active[own] + active[met], apart - 1
        active[own] -= 1
        if not active[own] and apart > 1:
            return [other for other, k in owner.items() if k >= 0 and group[k] == own]
    return []


class _Laying:
    def __init__(
        self, middles: Floats, links: Ints, room: Polygon, door: Door, size: float
    ) -> None:
        inward = shapely.distance(shapely.points(middles), room.boundary)
        self.at_wall: list[bool] = (inward < inward.min() + 1.3 * size).tolist()
        self.points: list[complex] = (middles @ np.array([1, 1j])).tolist()
        self.beside: list[list[int]] = [[] for _ in self.points]
        for a, b in links.T.tolist():
            self.beside[a].append(b)
        self.distances = _walks(self.beside, self.points, complex(*door.point))
        self.bands = [int(distance / (1.5 * size)) for distance in self.distances]
        self.last_of_all, self.reach = int(np.argmin(self.distances)), max(_REACH, 1.5 * size)
        self.bare, self.order = [True] * len(self.points), list[int]()
        self.ready = defaultdict[int, set[int]](set)
        """By band, the bare pieces that touch a laid one."""
        self.blocked = set[int]()
        """Those of them that must wait for a neighbour."""

    def lay(self, piece: int) -> None:
        self.bare[piece] = False
        self.order.append(piece)
        for other in (piece, *self.beside[piece]):
            self.blocked.discard(other)
            band = self.ready[self.bands[other]]
            (band.add if self.bare[other] else band.discard)(other)

    def is_in_the_way(self, piece: int) -> bool:
        """Whether much bare floor lies beyond it. Only a row along a wall may lead in there."""
        here = piece
        while (
            not self.at_wall[piece]
            and self.distances[here] < self.distances[piece] + 2 * self.reach
        ):
            options = [here, *(k for k in self.beside[here] if self.bare[k])]
            if here == (here := max(options, key=self.distances.__getitem__)):
                return False
        return not self.at_wall[piece]

    def with_corners(self, piece: int) -> list[int] | None:
        """The piece, and any scraps of floor behind it; None if it must wait."""
        scraps = list[int]()
        while found := _pocket(piece, self.beside, self.bare):
            far = max(abs(self.points[k] - self.points[piece]) for k in found)
            if self.last_of_all in found or far > self.reach:
                break
            scraps += found
            for k in found:
                self.bare[k] = False
        must_wait = found or piece == self.last_of_all or self.is_in_the_way(piece)
        for k in scraps:
            self.bare[k] = True
        return None if must_wait else [*scraps, piece]

    def lay_all(self, pieces: list[int]) -> None:
        """The farthest first, as far as each can touch a laid one."""
        pieces.sort(key=lambda k: -self.distances[k])
        while pieces:
            touching = (k for k in pieces if not all(self.bare[other] for other in self.beside[k]))
            pieces.remove(piece := next(touching, pieces[0]))
            self.lay(piece)

    def next_ready(self) -> int | None:
        while self.ready and not self.ready[band := max(self.ready)]:
            del self.ready[band]
        if not self.ready:
            return None
        last = self.points[self.order[-1]]
        piece = min(self.ready[band], key=lambda k: (round(abs(self.points[k] - last), 3), k))
        self.ready[band].remove(piece)
        return piece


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
        if (piece := work.next_ready()) is not None:
            if (pieces := work.with_corners(piece)) is None:
                work.blocked.add(piece)
            else:
                work.lay_all(pieces)
        elif work.blocked:
            # Nothing else is left, so what this cuts off is a dead end, and is laid next.
            work.lay(max(work.blocked, key=lambda k: (work.distances[k], k)))
        else:
            work.lay(next(k for k in farthest if work.bare[k]))
    return work.order

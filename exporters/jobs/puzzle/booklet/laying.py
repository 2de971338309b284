"""Ideal tiles laid anywhere in the plane, for the searches. Points are complex, and in edges."""

import cmath
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats
from .....core.model.family import Family, Side
from .....core.model.tiling import Tiling
from ....geometry.placement import Placement
from ....geometry.polygons import ring_of

Key = tuple[int, int]
"""A point, or a direction, rounded so that it can be looked up."""
DirectedSide = tuple[Key, Key]
FreeSides = dict[DirectedSide, Side | None]
"""Sides that wait for a tile on their left, each with the rule that tile needs, if any."""

_GRID = 1e6
_OFF_CENTRE = 0.123  # Exact halves are common, so the rounding is kept away from them.
_SHRINK = 1e-4  # Tiles that only touch are this far apart once they are shrunk.


def key_of(point: complex) -> Key:
    return round(point.real * _GRID + _OFF_CENTRE), round(point.imag * _GRID + _OFF_CENTRE)


def as_complex(points: Floats) -> np.ndarray:
    return np.asarray(points @ np.array([1, 1j]))


def as_pairs(points: np.ndarray) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


@cache
def _rings(family: Family, kind: int) -> tuple[np.ndarray, np.ndarray]:
    """Return a prototile's corners, and those of the same tile shrunk a little."""
    outline = family.prototiles[kind].outline
    shrunk = Polygon(outline).buffer(-_SHRINK, join_style="mitre", mitre_limit=100)
    return as_complex(outline), as_complex(ring_of(shrunk))


class Laid:
    """A prototile that is multiplied by ``turn``, of length 1, and then moved by ``move``."""

    def __init__(self, family: Family, kind: int, turn: complex, move: complex) -> None:
        self.family = family
        self.kind = kind
        self.turn = turn
        self.move = move

    @cached_property
    def corners(self) -> list[complex]:
        return list((_rings(self.family, self.kind)[0] * self.turn + self.move).tolist())

    @cached_property
    def sides(self) -> list[DirectedSide]:
        keys = [key_of(corner) for corner in self.corners]
        return list(zip(keys, [*keys[1:], keys[0]], strict=True))

    @cached_property
    def inside(self) -> Polygon:
        """The tile shrunk a little, so that it meets only those that it overlaps."""
        return Polygon(as_pairs(_rings(self.family, self.kind)[1] * self.turn + self.move))

    @property
    def rules(self) -> tuple[Side, ...]:
        return self.family.prototiles[self.kind].sides

    def overlaps(self, others: list["Laid"]) -> bool:
        return bool(others) and bool(
            shapely.intersects(self.inside, [o.inside for o in others]).any()
        )

    def meets_in_part(self, other: "Laid") -> bool:
        """Return whether a corner of either tile lies within a side of the other.

        Two sides then meet that are no pair, and their notches would collide.
        """
        for one, two in ((self, other), (other, self)):
            starts = np.array(one.corners)
            places = (np.array(two.corners)[:, None] - starts) / (np.roll(starts, -1) - starts)
            if (
                (np.abs(places.imag) < _SHRINK) & (np.abs(places.real - 0.5) < 0.5 - _SHRINK)
            ).any():
                return True
        return False

    def placement(self, edge: float) -> Placement:
        """Return where its piece lies, in millimetres."""
        return Placement(cmath.phase(self.turn), (self.move.real * edge, self.move.imag * edge))


class Corner(NamedTuple):
    """One corner of a prototile. The side that starts there has the same index."""

    kind: int
    number: int

    def laid(self, family: Family, point: complex, way: complex) -> Laid:
        """Return the tile with this corner at the point, and that side heading this way."""
        corners = _rings(family, self.kind)[0]
        start = complex(corners[self.number])
        side = complex(corners[(self.number + 1) % len(corners)]) - start
        turn = (way / abs(way)) / (side / abs(side))
        return Laid(family, self.kind, turn, point - start * turn)


@cache
def corners_of(family: Family, has_rules: bool) -> list[Corner]:
    """Return every corner of every kind, without those that a tile's symmetry makes the same."""
    distinct: dict[object, Corner] = {}
    for kind, tile in enumerate(family.prototiles):
        for number in range(len(tile.corners)):
            laid = Corner(kind, number).laid(family, 0, 1)
            sides = zip(laid.sides, laid.rules, strict=True) if has_rules else laid.sides
            distinct.setdefault((kind, frozenset(sides)), Corner(kind, number))
    return list(distinct.values())


def with_tile(free: FreeSides, tile: Laid) -> FreeSides | None:
    """Return the free sides once this tile is laid, or None if it breaks a rule."""
    after = dict(free)
    for (start, end), rule in zip(tile.sides, tile.rules, strict=True):
        if (start, end) not in after:
            after[end, start] = Side(rule.arrow, not rule.along)
        elif after.pop((start, end)) not in (None, rule):
            return None
    return after


def tiles_of(patch: Tiling) -> list[Laid]:
    turns = [cmath.rect(1, angle) for angle in patch.angles.tolist()]
    moves = as_complex(patch.vertices[patch.tiles[:, 0]]).tolist()
    return [
        Laid(patch.family, *each) for each in zip(patch.kinds.tolist(), turns, moves, strict=True)
    ]

"""Inflation: enlarge every tile and cut it into tiles of the first size, again and again."""

import math
from dataclasses import replace
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Ints
from ...basics.errors import Phrase, QuasitileError
from ...model.family import Family
from ...model.regions import segment_distances
from ...model.topology import loops, neighbours
from ..loose_tiles import LooseTiles
from .hierarchy import Hierarchy
from .parts import Parts, SubstitutionTable, enlarged, paired, split, substitution_of

# Steps allowed for the parts round the middle vertex to enter their cycle. It is not derived: the
# starting patches of the built-in families need at most 3.
_SETTLING = 5
# In edges: the parts round a vertex cover a disc of this radius. The least among the built-in
# families is the height of half a dart, sin 36° / τ = 0.363.
_STAR_RADIUS = 0.35


# The search for a middle vertex gives up at this many tiles.
_MOST_SEARCHED = 100_000
# The search for a cycle gives up after this many steps, or once coordinates grow this large.
_LONGEST_CYCLE = 100
_LARGEST_IN_CYCLE = 1 << 16


def _cannot_fill(family: Family) -> QuasitileError:
    return QuasitileError(
        f"{family.title} do not settle round any point, so they cannot fill a region",
        Phrase("give {steps} instead"),
    )


class _Middle(NamedTuple):
    steps: int
    vertex: Ints
    """(rank,): its coordinates in the patch after so many steps."""


@cache
def _table(family: Family) -> SubstitutionTable:
    return SubstitutionTable.of(substitution_of(family).rule, family, family)


def _start_parts(family: Family, start: str) -> Parts:
    kinds, turns, anchors = zip(*substitution_of(family).seeds[start], strict=True)
    return split(
        family,
        np.array([family.kinds.index(kind) for kind in kinds]),
        np.array(turns) % family.order,
        np.array([anchor.coords for anchor in anchors]),
    )


@cache
def _middle(family: Family, start: str) -> _Middle:
    """Return the vertex round which a starting patch grows to fill the plane.

    It is the one furthest from the border, at the first step when that is more than a diameter.
    """
    inflation = Inflation(family, start)
    first = inflation.inflate(0)
    rings = loops(first)
    points = first.coords
    border = neighbours(rings) < 0
    ends = points[np.array([rings[border], np.roll(rings, -1, axis=1)[border]])] @ first.basis
    factor = complex(*substitution_of(family).factor.xy)  # It may turn as well as enlarge.
    for steps in count():
        later = inflation.inflate(steps)
        sides = (ends.view(complex) * factor**steps).view(float)
        # The origin is a vertex too, or else the very middle of the start.
        coords = np.vstack([later.coords, np.zeros_like(later.coords[:1])])
        starts, stops = sides[:, None] - (coords @ later.basis)[:, None]
        inside = segment_distances(starts, stops).min(axis=1)
        # Completed halves stick out of the patch, but by less than a tile.
        if inside.max() > family.diameter:
            break
        if len(later) > _MOST_SEARCHED:
            raise _cannot_fill(family)
    return _Middle(steps, coords[inside.round(9).argmax()])


class Inflation(Hierarchy):
    """Each supertile is an enlarged tile, or half of one."""

    @property
    def start_parts(self) -> Parts:
        return _start_parts(self.family, self.start)

    def tile_count(self, steps: int) -> int:
        """Return the number of tiles, in which a lone half on the border counts as a half."""
        family = self.family
        rule = substitution_of(self.family).rule
        start = self.start_parts.states // (2 * family.order)
        # As Python integers, since the counts can pass 64 bits.
        counts = np.bincount(start, minlength=len(family.kinds)).astype(object)
        matrix = [
            [sum(k == kind for k, _ in rule[old]) for kind in family.kinds] for old in family.kinds
        ]
        counts = counts @ np.linalg.matrix_power(np.array(matrix, dtype=object), steps)
        kinds = np.arange(len(family.kinds))
        anchors = np.zeros_like(_table(family).offsets[kinds])
        one_each = split(family, kinds, np.zeros_like(kinds), anchors)
        parts_a_tile = np.bincount(one_each.states // (2 * family.order)).astype(object)
        return int((counts // parts_a_tile).sum())

    def top(self, steps: int) -> Parts:
        parts = self.start_parts
        return replace(parts, anchors=enlarged(self.family, parts.anchors, steps))

    def top_over(self, distance: float) -> tuple[Parts, int]:
        substitution = substitution_of(self.family)
        early, middle = _middle(self.family, self.start)
        # The tiles round the middle vertex settle into a cycle. Go on for whole cycles until
        # those tiles alone, enlarged, reach far enough.
        steps = early + _SETTLING + math.ceil(math.log(distance / _STAR_RADIUS, substitution.scale))
        steps = max(steps, self.parent_level)
        steps += -steps % substitution.period
        parts = self.top(early)
        anchors = enlarged(self.family, parts.anchors - middle, steps - early)
        return replace(parts, anchors=anchors), steps

    def table(self, level: int) -> SubstitutionTable:
        table = _table(self.family)
        return replace(table, offsets=enlarged(self.family, table.offsets, level - 1))

    def reach(self, level: int) -> float:
        substitution = substitution_of(self.family)
        return (self.family.diameter + substitution.overhang) * substitution.scale**level

    def parent_numbers(self, parts: Parts, level: int) -> Ints:
        return paired(self.family, parts, level).numbers

    def tiles(self, parts: Parts, steps: int) -> LooseTiles:
        return paired(self.family, parts).tiles


class _Cycle(NamedTuple):
    patches: list[Parts]
    """The parts round the origin. Each inflates to the next, and the last to the first."""
    radius: float
    """All of them cover this disc."""


@cache
def _cycle(family: Family, start: str) -> _Cycle:
    """Follow the parts round the middle vertex until they repeat."""
    inflation = Inflation(family, start)
    early, middle = _middle(family, start)
    parts = inflation.descend(inflation.top(early), early)
    table = _table(family)
    parts = Parts(parts.states, (parts.anchors - middle).astype(np.int32))
    # A child within this reach has a parent within it, so these parts alone decide the next.
    longest = float(np.hypot(*(table.offsets @ family.basis).T).max())
    reach = max(longest / (substitution_of(family).scale - 1), inflation.reach(0)) + family.diameter
    seen: dict[bytes, Parts] = {}
    for _ in range(_LONGEST_CYCLE):
        parts = parts.take(np.flatnonzero(np.hypot(*(parts.anchors @ family.basis).T) < reach))
        parts = parts.take(np.lexsort((parts.states, *parts.anchors.T)))
        key = parts.states.tobytes() + parts.anchors.tobytes()
        if key in seen:
            first = list(seen).index(key)
            return _Cycle(patches=list(seen.values())[first:], radius=family.diameter)
        seen[key] = parts
        if np.abs(parts.anchors).max() > _LARGEST_IN_CYCLE:
            break
        parts = Parts(parts.states, enlarged(family, parts.anchors, 1)).substituted(table)
    raise _cannot_fill(family)


class MeasuredInflation(Inflation):
    """This inflates a user's own family, whose period and first steps are not known beforehand."""

    def top_over(self, distance: float) -> tuple[Parts, int]:
        patches, radius = _cycle(self.family, self.start)
        steps = math.ceil(math.log(distance / radius, substitution_of(self.family).scale))
        steps = max(steps, self.parent_level)
        # The one that turns into the first after so many steps.
        parts = patches[-steps % len(patches)]
        return replace(parts, anchors=enlarged(self.family, parts.anchors, steps)), steps

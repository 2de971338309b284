"""The parts that a substitution acts on, and the tables that cut and pair them.

A part is a tile or half of one. Its anchor is its corner 0, and its state is the number
``(2 * kind + mirrored) * order + turn``: it is mirrored in the x axis first, and then turned.
The tables are worked out from the corners that a family lists, so a rule that does not fit its
own tiles fails here.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Ints, area, blocks, runs
from ...basics.errors import QuasitileError
from ...exact import keys
from ...exact.cyclotomic import coordinates
from ...model.family import Dissection, Family, Prototile, Substitution
from ..loose_tiles import LooseTiles, ring_shapes


class _State(NamedTuple):
    tile: Prototile
    matrix: Ints
    """(rank, rank): the ``symmetry`` that mirrors and turns it."""


class _Wholes(NamedTuple):
    shape_ids: Ints
    """(states,): indices into ``ring_shapes``."""
    offsets: Ints
    """(states, rank): from the part's anchor to the tile's."""


class Pairing(NamedTuple):
    """Whole tiles, and the parts that they were made from."""

    tiles: LooseTiles
    numbers: Ints
    """(parts,): the index of the tile that holds each part."""


def substitution_of(family: Family) -> Substitution:
    assert isinstance(family.substitution, Substitution)
    return family.substitution


@cache
def _states(family: Family) -> list[_State]:
    """Return every state of the family, in the order of their numbers."""
    return [
        _State(tile, family.symmetry(turn, mirrored))
        for tile in family.prototiles
        for mirrored in (False, True)
        for turn in range(family.order)
    ]


@cache
def part_corners(family: Family) -> list[Ints]:
    """For each state, return the part's corners (corners, rank), measured from its anchor."""
    parts = family.parts
    return [coordinates(parts[tile.name]) @ matrix for tile, matrix in _states(family)]


@dataclass(frozen=True, eq=False)
class SubstitutionTable:
    """The children that replace a part, for every state.

    Those of one state are the rows from ``first[state]``, and there are ``counts[state]`` of them.
    """

    first: Ints
    """(states,): the row of each state's first child."""
    counts: Ints
    """(states,): the number of each state's children."""
    states: Ints
    """(rows,): each child's state."""
    offsets: Ints
    """(rows, rank): from the parent's anchor to the child's."""

    @classmethod
    def of(cls, rule: Dissection, source: Family, target: Family) -> SubstitutionTable:
        """Return the table for a rule that cuts parts of ``source`` into parts of ``target``.

        Raises KeyError if a child's corners are no turned or mirrored copy of its kind's part.
        """
        lookup = {}
        for state, part in enumerate(part_corners(target)):
            lookup[_states(target)[state].tile.name, part.tobytes()] = state
        states, offsets = [], []
        for tile, matrix in _states(source):
            for kind, corners in rule[tile.name]:
                placed = coordinates(corners) @ matrix
                states.append(lookup[kind, (placed - placed[0]).tobytes()])
                offsets.append(placed[0])
        counts = np.array([len(rule[tile.name]) for tile, _ in _states(source)])
        first = np.cumsum(counts) - counts
        return cls(first, counts, np.array(states, np.int16), np.array(offsets, np.int32))


@dataclass(frozen=True, eq=False)
class Parts:
    """Parts, or supertiles of one level, as they lie in the plane."""

    states: Ints
    """(parts,): each part's state."""
    anchors: Ints
    """(parts, rank): cyclotomic coordinates."""
    parents: Ints | None = None
    """(parts,): a number that each hands down to its children."""
    breaks: Ints | None = None
    """Places between the parts, each as the number before it. They stay between the children."""

    def take(self, indices: Ints) -> Parts:
        """Return the parts with these indices, which must ascend if there are ``breaks``."""
        parents = None if self.parents is None else self.parents.take(indices)
        breaks = None if self.breaks is None else np.searchsorted(indices, self.breaks)
        return Parts(self.states.take(indices), self.anchors.take(indices, axis=0), parents, breaks)

    def substituted(self, table: SubstitutionTable) -> Parts:
        """Replace each part by its children, in order. The table's offsets are not scaled."""
        total = int(np.bincount(self.states, minlength=len(table.counts)) @ table.counts)
        states = np.empty(total, np.int16)
        anchors = np.empty((total, self.anchors.shape[1]), np.int32)
        parents = None if self.parents is None else np.empty(total, np.int32)
        done = 0
        for block in blocks(len(self.states), 1 << 13):
            counts = table.counts.take(self.states[block])
            rows = runs(table.first.take(self.states[block]), counts)
            new = slice(done, done + len(rows))
            done = new.stop
            states[new] = table.states.take(rows)
            anchors[new] = np.repeat(self.anchors[block], counts, axis=0)
            anchors[new] += table.offsets.take(rows, axis=0)
            if parents is not None and self.parents is not None:
                parents[new] = np.repeat(self.parents[block], counts)
        breaks = self.breaks
        if breaks is not None:
            breaks = np.append(0, np.cumsum(table.counts.take(self.states))).take(breaks)
        return Parts(states, anchors, parents, breaks)


def _marked_sides(tile: Prototile, corners: Ints) -> set[object]:
    """Return a placed tile as a set of sides, the same however it was brought there."""
    points = [tuple(corner) for corner in corners.tolist()]
    ends = zip(points, points[1:] + points[:1], strict=True)
    if not tile.sides:
        return {frozenset(pair) for pair in ends}
    return {
        (side.arrow, pair if side.along else pair[::-1])
        for side, pair in zip(tile.sides, ends, strict=True)
    }


@cache
def _wholes(family: Family) -> _Wholes:
    """For each state, return the whole tile that holds the part."""
    shapes = ring_shapes(family)
    order = family.order

    def whole(state: int, tile: Prototile, matrix: Ints) -> tuple[int, Ints]:
        placed = coordinates(tile.corners) @ matrix
        kind = state // (2 * order)
        turn = state % order
        own = (kind * order + turn, placed[0])
        is_whole = len(family.parts[tile.name]) == len(tile.corners)
        # A tile's rule may have less symmetry than its outline, so its orientation must be kept.
        if family.substitution and is_whole and not tile.sides:
            return own
        sides = _marked_sides(tile, placed)
        size = len(placed)
        corner_sum = placed.sum(axis=0)
        for shape in range(kind * order, (kind + 1) * order):
            for start in placed:
                # Equal sums of corners are a quick first test.
                if (shapes.corners[shape].sum(axis=0) + size * start != corner_sum).any():
                    continue
                if _marked_sides(tile, shapes.corners[shape, :size] + start) == sides:
                    return shape, start
        # Only the mirror image of a handed tile is not found, and a rule has a kind for that.
        return own

    wholes = (whole(number, *state) for number, state in enumerate(_states(family)))
    shape_ids, offsets = zip(*wholes, strict=True)
    return _Wholes(np.array(shape_ids, np.int16), np.array(offsets, np.int32))


def enlarged(family: Family, points: Ints, steps: int) -> Ints:
    """Return points (points, rank) times the inflation factor to the power ``steps``, exactly."""
    matrix = np.linalg.matrix_power(substitution_of(family).factor.matrix.astype(object), steps)
    exact = points.astype(object) @ matrix
    # An anchor sums one of these from each level, so leave room for the smaller ones.
    if np.abs(exact).max() >= 1 << 27:
        raise QuasitileError(
            "So many steps outgrow the exact coordinates of these tiles", "ask for a smaller patch"
        )
    return np.array(exact, dtype=np.int32)


def paired(family: Family, parts: Parts, level: int = 0) -> Pairing:
    """Join the halves of each tile. A lone half is completed.

    With a ``level``, the parts are supertiles that many steps larger than a tile.
    """
    shapes, offsets = _wholes(family)
    if level:
        offsets = enlarged(family, offsets, level)
    shape_ids = shapes.take(parts.states)
    anchors = parts.anchors
    if offsets.any():
        anchors = anchors + offsets.take(parts.states, axis=0)
    # Two halves name the same shape and anchor. The shape is the lowest digit of the key.
    weights = keys.radix_weights(np.append(shapes.max(), keys.spans(anchors)))
    if weights is None:
        chosen, numbers = keys.group_rows(np.column_stack([shape_ids, anchors]))
    else:
        found = (
            anchors[b] @ weights[1:] + shape_ids[b] for b in blocks(len(shape_ids), keys.BLOCK)
        )
        chosen, numbers = keys.group_blocks(found, len(shape_ids))
    one_a_part = LooseTiles(ring_shapes(family), shape_ids, anchors, parts.parents)
    return Pairing(one_a_part.take(chosen), numbers)


@cache
def _halves(family: Family) -> SubstitutionTable:
    """Return the table that cuts each whole shape into its parts.

    A half's other half is its mirror image through corner 0.
    """
    shapes, offsets = _wholes(family)
    order = family.order
    found = []
    for kind, tile in enumerate(family.prototiles):
        state = 2 * order * kind
        # A part has all of its tile's area or half, so any limit between those would do.
        halved = area(part_corners(family)[state] @ family.basis) < 0.75 * area(tile.outline)
        mirrored = np.arange(state + order, state + 2 * order)
        for turn in range(order):
            twins = mirrored[(shapes[mirrored] == shapes[state + turn]) & ~offsets[mirrored].any(1)]
            found.append([state + turn, twins[0]] if halved else [state + turn])
    counts = np.array([*map(len, found)])
    states = np.concatenate(found).astype(np.int16)
    unmoved = np.zeros((len(states), offsets.shape[1]), np.int32)
    return SubstitutionTable(np.cumsum(counts) - counts, counts, states, unmoved)


def split(family: Family, kinds: Ints, orientations: Ints, anchors: Ints) -> Parts:
    """Return whole tiles as parts.

    ``anchors`` (tiles, rank) is corner 0, in cyclotomic coordinates.
    """
    shape_ids = family.order * kinds.astype(np.int16) + orientations
    return Parts(shape_ids, anchors).substituted(_halves(family))

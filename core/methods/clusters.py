"""Substitution by clusters: each supertile is a chain of smaller ones, joined at key points.

Such supertiles are not enlarged copies of the tile, so each level has offsets of its own. A
supertile's state is ``(2 * compound + mirrored) * order + turn``. At level 0 a plain supertile is
one tile, and a compound one is two.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..exact.cyclotomic import basis, coordinates, symmetry
from ..family import Clusters, Family
from .hierarchy import Hierarchy
from .loose_tiles import LooseTiles, ring_shapes
from .parts import Parts, SubstitutionTable

MIDDLE_RADIUS = 0.2
"""A supertile covers a disc of ``MIDDLE_RADIUS * scale**level`` edges round its middle tile.

The figure is not derived. The tests check it for the hat and the spectre, at levels 5 to 8.
"""


class Child(NamedTuple):
    """A supertile as it lies in one of the next level up: turned about its anchor, then moved."""

    compound: bool
    turn: int
    """Counter-clockwise, in steps of ``1 / order`` of a full turn."""
    offset: Ints
    """(rank,): its anchor, from its parent's."""


class _Supertile(NamedTuple):
    children: list[Child]
    """Before any mirroring."""
    key_points: Ints
    """(4, rank): from its anchor, after any mirroring."""


def _rule(family: Family) -> Clusters:
    assert isinstance(family.substitution, Clusters)
    return family.substitution


@cache
def _supertile(family: Family, level: int) -> _Supertile:
    """The plain supertile of this level, unturned and anchored at the origin."""
    rule, order = _rule(family), family.order
    if level == 0:
        return _Supertile([], coordinates(rule.keys))
    keys = _supertile(family, level - 1).key_points
    children = [Child(compound=False, turn=0, offset=0 * keys[0])]

    def key_point(child: Child, index: int) -> Ints:
        return np.asarray(keys[index] @ symmetry(order, child.turn) + child.offset)

    for joint in rule.joints:
        target = key_point(children[-1], joint.previous)
        offset = target - keys[joint.own] @ symmetry(order, joint.turn)
        children.append(Child(joint.compound, joint.turn, offset))
    next_keys = np.array([key_point(children[child], key) for child, key in rule.next_keys])
    return _Supertile(children, next_keys @ symmetry(order, 0, rule.mirrors))


@cache
def _table(family: Family, level: int) -> SubstitutionTable:
    """From states of this level to those of the one below; at level 0, to ``ring_shapes``."""
    rule, order = _rule(family), family.order
    states, offsets, counts = [], [], []
    turns = np.arange(order)[:, None]
    for compound, mirrored in product((False, True), repeat=2):
        # The top is mirrored or not so that no mirrored state reaches level 0.
        flipped = bool(level) and mirrored != rule.mirrors
        if level:
            children = _supertile(family, level).children
            rows = [
                (2 * child.compound + flipped, child.turn, child.offset)
                for number, child in enumerate(children)
                if not (compound and number == rule.lacking)
            ]
        else:
            rows = [
                (family.kinds.index(kind), turn, np.array(position.coords))
                for kind, turn, position in (rule.compound if compound else rule.plain)
            ]
        kinds, own_turns, places = map(np.array, zip(*rows, strict=True))
        states.append(
            (kinds * order + (turns + (-own_turns if flipped else own_turns)) % order).ravel()
        )
        offsets += [places @ symmetry(order, turn, flipped) for turn in range(order)]
        counts += [len(rows)] * order
    moves, sizes = np.concatenate(offsets), np.array(counts)
    # An anchor sums one offset from each level, so leave room for the smaller ones.
    if np.abs(moves).max() >= 1 << 28:
        raise OverflowError("supertile coordinates outgrew 32 bits")
    return SubstitutionTable(
        np.cumsum(sizes) - sizes,
        sizes,
        np.concatenate(states).astype(np.int16),
        moves.astype(np.int32),
    )


@cache
def _to_tiles(family: Family) -> SubstitutionTable:
    """Levels 1 and 0 as one table, which saves a pass when the parts are most numerous."""
    states = np.arange(4 * family.order, dtype=np.int16)
    supertiles = Parts(states, np.zeros_like(_table(family, 1).offsets[states]), states)
    tiles = supertiles.substituted(_table(family, 1)).substituted(_table(family, 0))
    assert tiles.parents is not None
    counts = np.bincount(tiles.parents)
    return SubstitutionTable(np.cumsum(counts) - counts, counts, tiles.states, tiles.anchors)


@cache
def _reach(family: Family, level: int) -> float:
    """In edges: the longest offset of every level added up, and a tile's diameter."""
    steps = (_table(family, k).offsets @ basis(family.order) for k in range(level + 1))
    return family.diameter + sum(float(np.hypot(*step.T).max()) for step in steps)


class ClusterInflation(Hierarchy):
    """The hierarchy of a family with ``Clusters``. It always starts from one plain supertile."""

    def tile_count(self, steps: int) -> int:
        rule = _rule(self.family)
        plain, compound = len(rule.plain), len(rule.compound)
        for _ in range(steps):
            whole = len(rule.joints) * plain + compound
            plain, compound = whole, whole - plain
        return plain

    def top(self, steps: int) -> Parts:
        order = self.family.order
        # Mirrored if an odd number of mirrorings follow, so that the tiles come out unmirrored.
        state = order * (_rule(self.family).mirrors and steps % 2)
        return Parts(np.array([state], np.int16), np.zeros((1, len(basis(order))), np.int32))

    def top_over(self, distance: float) -> tuple[Parts, int]:
        rule, order = _rule(self.family), self.family.order
        steps = max(math.ceil(math.log(distance / MIDDLE_RADIUS, rule.scale)), self.parent_level)
        # Follow the middle child down to a tile, and put that upright at the origin.
        top = middle = self.top(steps)
        for level in range(steps, 0, -1):
            middle = middle.substituted(_table(self.family, level)).take(np.array([rule.middle]))
        turn = -int(middle.states[0]) % order
        anchors = (-middle.anchors @ symmetry(order, turn)).astype(np.int32)
        return Parts(top.states + np.int16(turn), anchors), steps

    def table(self, level: int) -> SubstitutionTable:
        return _table(self.family, level) if level > 1 else _to_tiles(self.family)

    def reach(self, level: int) -> float:
        return _reach(self.family, level)

    def parent_numbers(self, parts: Parts, level: int) -> Ints:
        # In that earlier patch a compound is two tiles, and so takes two numbers.
        sizes = _table(self.family, 0).counts.take(parts.states)
        return np.asarray(np.cumsum(sizes) - sizes)

    def tiles(self, parts: Parts, steps: int) -> LooseTiles:
        if not steps:  # Otherwise the table of level 1 went all the way to tiles.
            parts = parts.substituted(_table(self.family, 0))
        embedding = np.array(_rule(self.family).integer_embedding)
        shapes = replace(ring_shapes(self.family), integer_embedding=embedding)
        return LooseTiles(shapes, parts.states, parts.anchors, parts.parents)

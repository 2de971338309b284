"""Substitution by clusters: each supertile is a chain of smaller ones, joined at key points.

Such supertiles are not enlarged copies of the tile, so each level has offsets of its own. A
supertile's state is whether it is compound, whether it is mirrored, and its turn.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from ..arrays import Ints
from ..exact.cyclotomic import basis, coordinates, symmetry
from ..family import Clusters, Family
from .hierarchy import Hierarchy
from .loose_tiles import LooseTiles, ring_shapes
from .parts import Parts, SubstitutionTable

MIDDLE_RADIUS = 0.2
"""Times the scale to the power of the level: a disc that a supertile covers round its middle."""

Child = tuple[bool, int, Ints]
"""Whether it is compound, its turn, and its offset."""


def _rule(family: Family) -> Clusters:
    assert isinstance(family.substitution, Clusters)
    return family.substitution


@cache
def _level(family: Family, level: int) -> tuple[list[Child], Ints]:
    """A plain supertile's children, before any mirroring, and its key points."""
    rule, order = _rule(family), family.order
    if level == 0:
        return [], coordinates(rule.keys)
    keys = _level(family, level - 1)[1]
    children: list[Child] = [(False, 0, 0 * keys[0])]

    def key(child: int, index: int) -> Ints:
        return np.asarray(keys[index] @ symmetry(order, children[child][1]) + children[child][2])

    for joint in rule.joints:
        offset = key(-1, joint.previous) - keys[joint.own] @ symmetry(order, joint.turn)
        children.append((joint.compound, joint.turn, offset))
    return children, np.array([key(*pair) for pair in rule.next_keys]) @ symmetry(
        order, 0, rule.mirrors
    )


@cache
def _table(family: Family, level: int) -> SubstitutionTable:
    """From this level to the one below; at level 0, to the tiles' shapes."""
    rule, order = _rule(family), family.order
    states, offsets, counts = [], [], []
    turns = np.arange(order)[:, None]
    for compound, mirrored in product((False, True), repeat=2):
        # The top is mirrored or not so that no mirrored state reaches level 0.
        flipped = bool(level) and mirrored != rule.mirrors
        if level:
            children = _level(family, level)[0]
            rows = [
                (2 * c + flipped, t, o)
                for k, (c, t, o) in enumerate(children)
                if not (compound and k == rule.lacking)
            ]
        else:
            rows = [
                (family.kinds.index(k), t, np.array(p.coords))
                for k, t, p in (rule.compound if compound else rule.plain)
            ]
        kinds, own, places = map(np.array, zip(*rows, strict=True))
        states.append((kinds * order + (turns + (-own if flipped else own)) % order).ravel())
        offsets += [places @ symmetry(order, turn, flipped) for turn in range(order)]
        counts += [len(rows)] * order
    moves, sizes = np.concatenate(offsets), np.array(counts)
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
    """Levels 1 and 0 as one cut, since the last pass is the largest."""
    states = np.arange(4 * family.order, dtype=np.int16)
    supertiles = Parts(states, np.zeros_like(_table(family, 1).offsets[states]), states)
    tiles = supertiles.substituted(_table(family, 1)).substituted(_table(family, 0))
    assert tiles.parents is not None
    counts = np.bincount(tiles.parents)
    return SubstitutionTable(np.cumsum(counts) - counts, counts, tiles.states, tiles.anchors)


@cache
def _reach(family: Family, level: int) -> float:
    steps = (_table(family, k).offsets @ basis(family.order) for k in range(level + 1))
    return family.diameter + sum(float(np.hypot(*step.T).max()) for step in steps)


class ClusterInflation(Hierarchy):
    """The starting patch is always one plain supertile."""

    def tile_count(self, steps: int) -> int:
        rule = _rule(self.family)
        plain, compound = len(rule.plain), len(rule.compound)
        for _ in range(steps):
            whole = len(rule.joints) * plain + compound
            plain, compound = whole, whole - plain
        return plain

    def top(self, steps: int) -> Parts:
        order = self.family.order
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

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
from ..progress import track
from ..regions import Region
from ..tiling import Tiling
from .loose_tiles import Layout, depths, ring_shapes
from .parts import Cuts, Parts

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
def _cuts(family: Family, level: int) -> Cuts:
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
    return Cuts(
        np.cumsum(sizes) - sizes,
        sizes,
        np.concatenate(states).astype(np.int16),
        moves.astype(np.int32),
    )


@cache
def _to_tiles(family: Family) -> Cuts:
    """Levels 1 and 0 as one cut, since the last pass is the largest."""
    states = np.arange(4 * family.order, dtype=np.int16)
    supertiles = Parts(states, np.zeros_like(_cuts(family, 1).offsets[states]), states)
    tiles = supertiles.cut(_cuts(family, 1)).cut(_cuts(family, 0))
    assert tiles.parents is not None
    counts = np.bincount(tiles.parents)
    return Cuts(np.cumsum(counts) - counts, counts, tiles.states, tiles.anchors)


@cache
def _reach(family: Family, level: int) -> float:
    """No tile of a supertile lies further than this from its anchor."""
    steps = (_cuts(family, k).offsets @ basis(family.order) for k in range(level + 1))
    return family.diameter + sum(float(np.hypot(*step.T).max()) for step in steps)


def _top(family: Family, level: int) -> Parts:
    state = family.order * (_rule(family).mirrors and level % 2)
    return Parts(np.array([state], np.int16), np.zeros((1, len(basis(family.order))), np.int32))


def _descend(
    family: Family, parts: Parts, steps: int, parent_level: int, region: Region | None
) -> Layout:
    for level in track("Substituting", range(steps, 0, -1)):
        if region is not None:
            depth = depths(region, parts.anchors, basis(family.order))
            parts = parts.take(np.flatnonzero(depth > -_reach(family, level) - family.diameter))
        if level == min(parent_level, steps):
            # As the generation that these make numbers its tiles: a compound takes two numbers.
            sizes = _cuts(family, 0).counts.take(parts.states)
            parts = replace(parts, parents=np.cumsum(sizes) - sizes)
        parts = parts.cut(_cuts(family, level) if level > 1 else _to_tiles(family))
    if not steps:
        parts = parts.cut(_cuts(family, 0))
    shapes = replace(ring_shapes(family), squashed=np.array(_rule(family).squashed))
    return Layout(shapes, parts.states, parts.anchors, parts.parents)


def tile_count(family: Family, seed: str, steps: int) -> int:
    plain, compound = len(_rule(family).plain), len(_rule(family).compound)
    for _ in range(steps):
        whole = len(_rule(family).joints) * plain + compound
        plain, compound = whole, whole - plain
    return plain


def inflate(family: Family, seed: str, steps: int, parent_level: int) -> Tiling:
    """The plain supertile of that level."""
    return _descend(family, _top(family, steps), steps, parent_level, None).joined()


def fill(family: Family, seed: str, region: Region, parent_level: int) -> Tiling:
    rule = _rule(family)
    needed = math.hypot(*region.centre) + region.reach + 2 * family.diameter
    steps = max(math.ceil(math.log(needed / MIDDLE_RADIUS, rule.scale)), parent_level)
    # Put the middle tile upright at the origin, so that a larger region only adds to a smaller one.
    top = middle = _top(family, steps)
    for level in range(steps, 0, -1):
        middle = middle.cut(_cuts(family, level))
        middle = middle.take(np.array([rule.middle]))
    turn = -int(middle.states[0]) % family.order
    anchors = (-middle.anchors @ symmetry(family.order, turn)).astype(np.int32)
    layout = _descend(
        family, Parts(top.states + np.int16(turn), anchors), steps, parent_level, region
    )
    return layout.within(region).joined()

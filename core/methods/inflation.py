"""Inflation: enlarge every tile and cut it into tiles of the first size, again and again.

Each generation is cut at the scale of the last, so an anchor is only ever added to, and a
supertile that cannot reach the region is dropped before it is cut.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import count

import numpy as np

from ..arrays import Ints
from ..exact.cyclotomic import basis
from ..family import Family
from ..progress import track
from ..regions import Region, segment_distances
from ..tiling import Tiling
from ..topology import loops, neighbours
from .loose_tiles import Layout, depths
from .parts import Cuts, Parts, enlarged, paired, split, substitution_of

_SETTLING = 5  # steps within which the tiles round any vertex enter their cycle
_STAR_RADIUS = 0.35  # the least radius that the half tiles round a vertex cover


@cache
def _cuts(family: Family) -> Cuts:
    return Cuts.of(substitution_of(family).rule, family, family)


def _seed(family: Family, seed: str) -> Parts:
    kinds, turns, anchors = zip(*substitution_of(family).seeds[seed], strict=True)
    return split(
        family,
        np.array([family.kinds.index(kind) for kind in kinds]),
        np.array(turns) % family.order,
        np.array([anchor.coords for anchor in anchors]),
    )


def tile_count(family: Family, seed: str, steps: int) -> int:
    """The number of tiles after so many steps, counting a lone half on the border as a half."""
    rule = substitution_of(family).rule
    start = _seed(family, seed).states // (2 * family.order)
    counts = np.bincount(start, minlength=len(family.kinds)).astype(object)
    matrix = [
        [sum(k == kind for k, _ in rule[old]) for kind in family.kinds] for old in family.kinds
    ]
    counts = counts @ np.linalg.matrix_power(np.array(matrix, dtype=object), steps)
    kinds = np.arange(len(family.kinds))
    one_each = split(family, kinds, 0 * kinds, np.zeros_like(_cuts(family).offsets[kinds]))
    return int((counts // np.bincount(one_each.states // (2 * family.order)).astype(object)).sum())


def _descend(
    family: Family, parts: Parts, steps: int, parent_level: int, region: Region | None
) -> Layout:
    """Cut supertiles of level ``steps``, anchored at the final scale, down to tiles."""
    cuts, scale = _cuts(family), substitution_of(family).scale
    for level in track("Inflating", range(steps, 0, -1)):
        if region is not None:
            depth = depths(region, parts.anchors, basis(family.order))
            parts = parts.take(np.flatnonzero(depth > -family.diameter * (scale**level + 1)))
        if level == min(parent_level, steps):
            parts = replace(parts, parents=paired(family, parts, level)[1])
        parts = parts.cut(replace(cuts, offsets=enlarged(family, cuts.offsets, level - 1)))
    return paired(family, parts)[0]


def _inflated(family: Family, seed: str, steps: int, parent_level: int = 1) -> Layout:
    parts = _seed(family, seed)
    parts = replace(parts, anchors=enlarged(family, parts.anchors, steps))
    return _descend(family, parts, steps, parent_level, None)


def inflate(family: Family, seed: str, steps: int, parent_level: int) -> Tiling:
    """The seed after so many steps."""
    return _inflated(family, seed, steps, parent_level).joined()


@cache
def _middle(family: Family, seed: str) -> tuple[int, Ints]:
    """A number of steps, and a vertex that is deep inside the seed by then."""
    start = _inflated(family, seed, 0).joined()
    rings, points = loops(start)
    border = neighbours(rings) < 0
    ends = points[np.array([rings[border], np.roll(rings, -1, axis=1)[border]])] @ start.basis
    for steps in count():
        later = _inflated(family, seed, steps).joined()
        sides = ends * substitution_of(family).scale ** steps
        inside = segment_distances(*(sides[:, None] - later.vertices[:, None])).min(axis=1)
        # Completed halves stick out of the seed, but by less than a tile.
        if inside.max() > family.diameter:
            break
    return steps, later.coords[inside.round(9).argmax()]


def fill(family: Family, seed: str, region: Region, parent_level: int) -> Tiling:
    """Inflate the seed, with its middle at the origin, until it covers the region."""
    substitution = substitution_of(family)
    early, middle = _middle(family, seed)
    # The tiles round a vertex settle into a cycle. Go on for whole cycles until those tiles alone
    # cover the region, so that a larger region only adds to a smaller one.
    needed = math.hypot(*region.centre) + region.reach + 2 * family.diameter
    steps = early + _SETTLING + math.ceil(math.log(needed / _STAR_RADIUS, substitution.scale))
    steps = max(steps, parent_level)
    steps += -steps % substitution.period
    parts = _seed(family, seed)
    anchors = enlarged(family, enlarged(family, parts.anchors, early) - middle, steps - early)
    parts = replace(parts, anchors=anchors)
    return _descend(family, parts, steps, parent_level, region).within(region).joined()

"""Which tiles touch which."""

from functools import reduce

import numpy as np

from .arrays import Ints, runs, sides_of
from .exact.keys import edge_keys, group, group_rows
from .tiling import Tiling


def loops(tiling: Tiling) -> tuple[Ints, Ints]:
    """Each tile's boundary cut wherever a neighbour's corner can lie.

    Returns point indices (tiles, points a tile) and those points' exact coordinates.
    """
    if tiling.family.edge_to_edge:
        return tiling.tiles, tiling.coords
    starts = tiling.coords[tiling.tiles.ravel()]
    sides = tiling.coords[np.roll(tiling.tiles, -1, axis=1).ravel()] - starts
    units = reduce(np.gcd, sides.T)
    steps = np.repeat(sides // units[:, None], units, axis=0)
    points = np.repeat(starts, units, axis=0)
    points += steps * runs(0 * units, units)[:, None]
    chosen, numbers = group_rows(points)
    return numbers.reshape(len(tiling), -1), points[chosen]


def neighbours(rings: Ints) -> Ints:
    """(tiles, points): the tile across each edge of the rings, or -1."""
    chosen, numbers = group(edge_keys(sides_of(rings)))
    twins = chosen[numbers]
    others = np.flatnonzero(twins != np.arange(len(twins)))
    across = np.full(len(twins), -1)
    across[others] = twins[others] // rings.shape[1]
    across[twins[others]] = others // rings.shape[1]
    return across.reshape(rings.shape)


def components(count: int, first: Ints, second: Ints) -> Ints:
    """For each of ``count`` nodes, the lowest node joined to it by the links first-second."""
    roots = np.arange(count)
    while (apart := roots[first] != roots[second]).any():
        first, second = first[apart], second[apart]
        a, b = roots[first], roots[second]
        roots[np.maximum(a, b)] = np.minimum(a, b)
        while not np.array_equal(higher := roots[roots], roots):
            roots = higher
    return roots


def twins(rings: Ints) -> Ints:
    """For each side, in the order of ``sides_of``: one that runs back between its ends, or -1.

    Slower than ``neighbours``, but sound where tiles overlap.
    """
    starts, ends = sides_of(rings).astype(np.int64).T
    keys, wanted = starts << 32 | ends, ends << 32 | starts
    order = np.argsort(keys)
    found = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    return np.where(keys[found] == wanted, found, -1)


def arrows(tiling: Tiling) -> Ints:
    """For each side, its arrow's heads: negative if it runs clockwise."""
    table = [
        [s.arrow.heads * (1 if s.along else -1) for s in t.sides] for t in tiling.family.prototiles
    ]
    return np.array(table)[tiling.kinds].ravel()


def first_mismatch(tiling: Tiling, twin: Ints) -> tuple[int, int] | None:
    """Of the pairs of tiles whose arrows differ, the one whose later tile is earliest."""
    heads, size = arrows(tiling), tiling.tiles.shape[1]
    wrong = np.flatnonzero((twin >= 0) & (twin < np.arange(len(twin))) & (heads != -heads[twin]))
    return (int(twin[wrong[0]] // size), int(wrong[0] // size)) if len(wrong) else None

"""Which tiles touch which."""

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
    units = np.gcd.reduce(sides, axis=1)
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

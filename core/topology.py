"""Which tiles touch which."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from .arrays import Bools, Ints, runs, sides_of
from .cells import FACES
from .exact.keys import edge_keys, group, group_rows
from .tiling import Tiling


class Loops(NamedTuple):
    """The boundaries of tiles, as rings of shared points."""

    rings: Ints
    """(tiles, points a tile): indices into ``coords``, counter-clockwise."""
    coords: Ints
    """(points, rank): exact coordinates, on the tiling's basis."""


def loops(tiling: Tiling) -> Loops:
    """Each tile's boundary, cut wherever a neighbour's corner can lie.

    Neighbours then share whole sides, even in a tiling that is not edge to edge. There, each side
    is cut at every lattice point on it, which must give all tiles the same number of points.
    """
    if tiling.family.edge_to_edge:
        return Loops(tiling.tiles, tiling.coords)
    starts = tiling.coords[tiling.tiles.ravel()]
    sides = tiling.coords[np.roll(tiling.tiles, -1, axis=1).ravel()] - starts
    units = reduce(np.gcd, sides.T)
    steps = np.repeat(sides // units[:, None], units, axis=0)
    points = np.repeat(starts, units, axis=0)
    points += steps * runs(0 * units, units)[:, None]
    chosen, numbers = group_rows(points)
    return Loops(numbers.reshape(len(tiling), -1), points[chosen])


def _across(ends: Ints) -> Ints:
    """(tiles, facets): the other tile that has each facet, or -1.

    ``ends`` (tiles, facets, 2) names each facet by two vertices, in either order.
    """
    chosen, numbers = group(edge_keys(ends.reshape(-1, 2)))
    # Of two facets alike, one was chosen to stand for both, and the other points at it.
    twins, each = chosen[numbers], ends.shape[1]
    others = np.flatnonzero(twins != np.arange(len(twins)))
    across = np.full(len(twins), -1)
    across[others], across[twins[others]] = twins[others] // each, others // each
    return across.reshape(ends.shape[:2])


def neighbours(rings: Ints) -> Ints:
    """(tiles, points): the tile across each side of rings (tiles, points) of vertex numbers, or -1.

    Side k runs from point k to the next. No more than two tiles may share a side.
    """
    return _across(sides_of(rings).reshape(*rings.shape, 2))


def face_neighbours(tiling: Tiling) -> Ints:
    """(cells, 6): in a tiling of space, the cell across each face, or -1."""
    # A face is known by the two ends of the diagonal through its lowest-numbered vertex.
    faces = tiling.tiles[:, FACES]
    diagonals = (faces.argmin(axis=2)[..., None] + np.array([0, 2])) % 4
    return _across(np.take_along_axis(faces, diagonals, axis=2))


def kept_or_enclosed(kept: Bools, across: Ints) -> Bools:
    """(tiles,): the kept tiles, and the dropped ones that they shut in, which would be holes.

    ``across`` is as ``neighbours`` gives it. A dropped tile with a free side is open to the
    outside, and so is any dropped tile that is joined to it through dropped tiles.
    """
    tile, side = np.nonzero(~kept[:, None] & ((across < 0) | ~kept[across]))
    # Node 0 is the outside and node k + 1 is tile k, so adding 1 also turns "no neighbour" into
    # the outside. Whatever is joined to the outside gets the label 0.
    return components(len(kept) + 1, tile + 1, across[tile, side] + 1)[1:] > 0


def components(count: int, first: Ints, second: Ints) -> Ints:
    """(count,): the lowest node joined to each. Link i joins ``first[i]`` to ``second[i]``."""
    roots = np.arange(count)
    while (apart := roots[first] != roots[second]).any():
        first, second = first[apart], second[apart]
        a, b = roots[first], roots[second]
        # Hang each higher root from a lower one, then shorten every path to a single step.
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
    """(tiles * corners,): the heads on each side's arrow, negative if it runs clockwise."""
    table = [
        [s.arrow.heads * (1 if s.along else -1) for s in t.sides] for t in tiling.family.prototiles
    ]
    return np.array(table)[tiling.kinds].ravel()


def first_mismatch(tiling: Tiling, twin: Ints) -> tuple[int, int] | None:
    """The tiles (earlier, later) at a side whose arrows do not match, or None if all match.

    Of all such pairs, it is the one whose later tile is earliest. ``twin`` is as ``twins`` gives
    it.
    """
    heads, size = arrows(tiling), tiling.tiles.shape[1]
    wrong = np.flatnonzero((twin >= 0) & (twin < np.arange(len(twin))) & (heads != -heads[twin]))
    return (int(twin[wrong[0]] // size), int(wrong[0] // size)) if len(wrong) else None

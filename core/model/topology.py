"""Which tiles touch which."""

from typing import Protocol

import numpy as np

from ..basics.arrays import Bools, Floats, Ints, are_corners, blocks, cross, runs, sides_of
from ..exact.keys import edge_keys, group
from .cells import FACES
from .family import Family

_ON_LINE = 1e-7  # This many edges is far above rounding, and far below any gap in a tiling.


class TileArrays(Protocol):
    """This is what this module needs of a ``Tiling``, which it cannot import."""

    @property
    def family(self) -> Family: ...
    @property
    def coords(self) -> Ints: ...
    @property
    def basis(self) -> Floats: ...
    @property
    def tiles(self) -> Ints: ...
    @property
    def kinds(self) -> Ints: ...


def _vertices_within(points: Floats, sides: Ints) -> tuple[Ints, Ints]:
    """Find the ends of sides (sides, 2) that lie inside other sides.

    Return each one's side and vertex.

    Those of one side come together, in order from its start. For each direction the vertices are
    sorted by line and then along it, so that those within a side lie between its two ends.
    """
    used = np.flatnonzero(np.bincount(sides.ravel(), minlength=len(points)))
    ways = points[sides[:, 1]] - points[sides[:, 0]]
    left = np.arange(len(sides))
    owners, found = [left[:0]], [left[:0]]
    while len(left):
        way = ways[left[0]] / np.hypot(*ways[left[0]])
        parallel = np.abs(cross(ways[left], way)) < _ON_LINE
        chosen = left[parallel]
        left = left[~parallel]
        heights = cross(way, points[used])
        order = np.argsort(heights)
        lines = np.cumsum(np.diff(heights[order], prepend=0) > _ON_LINE)
        ranked = used[order[np.lexsort((points[used[order]] @ way, lines))]]
        ranks = np.zeros(len(points), dtype=int)
        ranks[ranked] = np.arange(len(ranked))
        start, end = ranks[sides[chosen].T]
        counts = np.abs(end - start) - 1
        steps = runs(np.ones_like(counts), counts) * np.repeat(np.sign(end - start), counts)
        owners.append(np.repeat(chosen, counts))
        found.append(ranked[np.repeat(start, counts) + steps])
    return np.concatenate(owners), np.concatenate(found)


def loops(tiling: TileArrays) -> Ints:
    """Return (tiles, points): every vertex on each tile's boundary, counter-clockwise and
    ``padded``.

    Neighbours then share whole sides, even in a tiling that is not edge to edge.
    """
    tiles = tiling.tiles
    if tiling.family.edge_to_edge or not len(tiles):
        return tiles
    # A vertex lies only within a side that no other tile has whole, and is the end of another such.
    free = np.flatnonzero(neighbours(tiles) < 0)
    owners, within = _vertices_within(tiling.coords @ tiling.basis, sides_of(tiles)[free])
    corners = np.flatnonzero(are_corners(tiles))
    sides = np.append(corners, free[owners])
    points = np.append(tiles.take(corners), within)
    order = np.argsort(sides, kind="stable")
    counts = np.bincount(sides // tiles.shape[1])
    rings = np.repeat(tiles[:, :1], counts.max(), axis=1)
    rings[np.arange(counts.max()) < counts[:, None]] = points[order]
    return rings


def distinct(pairs: Ints) -> Ints:
    """Return each pair (pairs, 2) once, whichever way round, unless its numbers are equal."""
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    return pairs[group(edge_keys(pairs)).chosen]


def _across(ends: Ints) -> Ints:
    """Return (tiles, facets): the other tile that has each facet, or -1.

    ``ends`` (tiles, facets, 2) names each facet by two vertices, in either order.
    """
    chosen, numbers = group(edge_keys(ends.reshape(-1, 2)))
    # Of two facets alike, one was chosen to stand for both, and the other points at it.
    twins = chosen[numbers]
    each = ends.shape[1]
    others = np.flatnonzero(twins != np.arange(len(twins)))
    across = np.full(len(twins), -1)
    across[others] = twins[others] // each
    across[twins[others]] = others // each
    return across.reshape(ends.shape[:2])


def neighbours(rings: Ints) -> Ints:
    """Return (tiles, points): the tile across each side of rings (tiles, points) of vertex numbers,
    or -1.

    Side k runs from point k to the next. No more than two tiles may share a side. Across the
    spare sides of a ``padded`` ring lies the tile itself.
    """
    ends = sides_of(rings).reshape(*rings.shape, 2)
    across = _across(ends)
    spare = ends[..., 0] == ends[..., 1]
    across[spare] = np.nonzero(spare)[0]
    return across


def border_sides(rings: Ints) -> Ints:
    """Return (sides, 2): the vertices at the ends of each side that has no tile across it."""
    return sides_of(rings)[np.flatnonzero(neighbours(rings) < 0)]


def tiles_across(tiling: TileArrays) -> Ints:
    """Return (tiles, facets): the tile across each side of the ``loops``, or each face in space."""
    if not tiling.family.space:
        return neighbours(loops(tiling))
    # A face is known by the two ends of the diagonal through its lowest-numbered vertex.
    faces = tiling.tiles[:, FACES]
    diagonals = (faces.argmin(axis=2)[..., None] + np.array([0, 2])) % 4
    return _across(np.take_along_axis(faces, diagonals, axis=2))


def periodic_twins(tiling: TileArrays, periods: Floats) -> Ints:
    """Return the ``twins`` in a cell that the ``periods`` (2, 2) repeat, so it has no border."""
    found = twins(tiling.tiles)
    border = np.flatnonzero(found < 0)
    middles = tiling.coords[sides_of(tiling.tiles)[border]].mean(axis=1) @ tiling.basis
    shares = middles @ np.linalg.inv(periods)
    for block in blocks(len(border), 256):
        # A side's twin lies a whole number of periods away.
        ways = shares[block, None] - shares
        misses = np.abs(ways - ways.round()).sum(axis=2) + ~ways.round().any(axis=2)
        found[border[block]] = border[misses.argmin(axis=1)]
    return found


def kept_or_enclosed(kept: Bools, across: Ints) -> Bools:
    """Return (tiles,): the kept tiles, and the dropped ones that they shut in, which would be
    holes.

    ``across`` is as ``neighbours`` gives it. A dropped tile with a free side is open to the
    outside, and so is any dropped tile that is joined to it through dropped tiles.
    """
    tile, side = np.nonzero(~kept[:, None] & ((across < 0) | ~kept[across]))
    # Node 0 is the outside and node k + 1 is tile k, so adding 1 also turns "no neighbour" into
    # the outside. Whatever is joined to the outside gets the label 0.
    return components(len(kept) + 1, tile + 1, across[tile, side] + 1)[1:] > 0


def components(count: int, first: Ints, second: Ints) -> Ints:
    """Return (count,): the lowest node joined to each.

    Link i joins ``first[i]`` to ``second[i]``.
    """
    roots = np.arange(count)
    while (apart := roots[first] != roots[second]).any():
        first, second = first[apart], second[apart]
        a, b = roots[first], roots[second]
        # Hang each higher root from a lower one, then shorten every path to a single step.
        roots[np.maximum(a, b)] = np.minimum(a, b)
        while not np.array_equal(higher := roots[roots], roots):
            roots = higher
    return roots


def walk(count: int, sides: Ints, steps: Ints) -> tuple[Ints, Ints]:
    """For each vertex, return the lowest vertex joined to it, and its coordinates from there.

    ``steps`` (sides, rank) leads from the first vertex of each of the ``sides`` (sides, 2) to the
    second. The results are (count,) and (count, rank). This is ``components`` carrying
    offsets along. It does not check that loops close.
    """
    roots = np.arange(count)
    coords = np.zeros((count, steps.shape[1]), dtype=np.int32)
    while (apart := roots[sides[:, 0]] != roots[sides[:, 1]]).any():
        sides, steps = sides[apart], steps[apart]
        a, b = roots[sides.T]
        # Each higher root hangs itself from one lower root.
        choice = np.full(count, -1)
        choice[np.maximum(a, b)] = np.arange(len(sides))
        pick = choice[choice >= 0]
        a, b = a[pick], b[pick]
        a_to_b = coords[sides[pick, 0]] + steps[pick] - coords[sides[pick, 1]]
        coords[np.maximum(a, b)] = a_to_b * np.where(b > a, 1, -1)[:, None]
        roots[np.maximum(a, b)] = np.minimum(a, b)
        while not np.array_equal(higher := roots[roots], roots):
            coords += coords[roots]
            roots = higher
    return roots, coords


def twins(rings: Ints) -> Ints:
    """For each side in ``sides_of``, return one that runs back between its ends, or -1.

    This is slower than ``neighbours``, but it is sound where tiles overlap.
    """
    starts, ends = sides_of(rings).astype(np.int64).T
    keys, wanted = starts << 32 | ends, ends << 32 | starts
    order = np.argsort(keys)
    found = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    return np.where(keys[found] == wanted, found, -1)


def arrows(tiling: TileArrays) -> Ints:
    """Return (tiles * corners,): the heads on each side's arrow, negative if it runs clockwise."""
    table = np.zeros(tiling.family.outlines.shape[:2], dtype=int)
    for row, tile in zip(table, tiling.family.prototiles, strict=True):
        # A side that is only curved has no heads, but has a direction all the same.
        for index, side in enumerate(tile.sides):
            heads = side.arrow.heads or 1
            row[index] = heads if side.along else -heads
    return table[tiling.kinds].ravel()


def first_mismatch(tiling: TileArrays, twin: Ints) -> tuple[int, int] | None:
    """Return the tiles (earlier, later) at a side whose arrows do not match, or None if all match.

    Of all such pairs, it is the one whose later tile is earliest. ``twin`` is as ``twins`` gives
    it.
    """
    heads = arrows(tiling)
    size = tiling.tiles.shape[1]
    wrong = np.flatnonzero((twin >= 0) & (twin < np.arange(len(twin))) & (heads != -heads[twin]))
    if not len(wrong):
        return None
    side = wrong[0]
    return int(twin[side] // size), int(side // size)

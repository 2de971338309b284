"""Cut and project: keep the points of Z^n whose internal image lies in the window.

The window is the unit cube's shadow, and each of its pairs of facets involves only three
coordinates. So, given the first j coordinates of a point, the facets bound the next one. Points
grow a coordinate at a time from the first two, and no rejected point is ever made.

The notation is that of ``multigrid``: the accepted points are exactly the meshes of the grid.
"""

from dataclasses import replace
from itertools import combinations, product

import numpy as np

from ..arrays import Floats, Ints, blocks, polar, runs
from ..exact.keys import dot
from ..family import Family
from ..progress import track
from ..regions import Disc, Region
from ..tiling import Tiling
from .clipping import covering
from .grid import Rows, crossings, in_blocks
from .loose_tiles import LooseTiles, positions
from .multigrid import Multigrid, lattice_of, lattice_shapes, pairs

_BLOCK = 10_000  # points grown at once, to keep the temporaries small


def internal_star(family: Family) -> Floats:
    """(n, 2): the images of the lattice's unit vectors in internal space."""
    return polar(2 * np.pi * family.star_map * np.array(lattice_of(family).star) / family.order)


def cube(family: Family) -> Ints:
    """(2^n, n): the corners of the unit cube."""
    return np.array(list(product((0, 1), repeat=len(lattice_of(family).star))))


def windows(family: Family) -> list[Floats]:
    """The window in internal space, as counter-clockwise polygons (corners, 2) about the origin.

    There is one polygon, or with ``integer_sum`` one for each level from 1 up. Only the images
    furthest from the origin are taken as corners, so each polygon must have all its corners on one
    circle.
    """
    corners = cube(family)
    slices = [corners]
    if lattice_of(family).integer_sum:
        slices = [corners[corners.sum(axis=1) == level] for level in range(1, corners.shape[1])]
    polygons = []
    for points in ((part - 0.5) @ internal_star(family) for part in slices):
        outer = points[np.isclose(np.hypot(*points.T), np.hypot(*points.T).max())]
        polygons.append(outer[np.argsort(np.arctan2(outer[:, 1], outer[:, 0]))])
    return polygons


def levels(tiling: Tiling) -> Ints:
    """(vertices,): each vertex's index into ``windows``, for a tiling made from the lattice."""
    assert tiling.shifts is not None
    if not lattice_of(tiling.family).integer_sum:
        return np.zeros(len(tiling.coords), dtype=int)
    found: Ints = tiling.coords.sum(axis=1) - int(sum(tiling.shifts)) - 1
    return found


def _extended(grid: Multigrid, points: Floats) -> Floats:
    """From accepted points (points, j), every accepted point (more, j + 1) that begins with one.

    Coordinate K_r confines x to the strip K_r - 1 < x·e_r + γ_r ≤ K_r, and a point is accepted when
    its strips have a point in common. By Helly's theorem it is enough that every three do. So each
    two old strips, which meet in a parallelogram, give a range for the new coordinate, and all
    ranges must hold.
    """
    new = points.shape[1]
    low, high = np.full(len(points), -np.inf), np.full(len(points), np.inf)
    for r, s in combinations(range(new), 2):
        # The new coordinate is least and greatest at opposite corners of the parallelogram.
        rising = np.linalg.solve(grid.star[[r, s]].T, grid.star[new]) > 0
        ends = [np.column_stack([points[:, r] - a, points[:, s] - b]) for a, b in (rising, ~rising)]
        least, most = grid.indices(r, s, np.concatenate(ends), [new]).reshape(2, -1)
        low, high = np.maximum(low, least), np.minimum(high, most)
    counts = (high - low + 1).astype(int)
    return np.column_stack([np.repeat(points, counts, axis=0), runs(low.astype(int), counts)])


def _accepted(grid: Multigrid, region: Region) -> Ints:
    """(points, n): the accepted points whose lines K_0 and K_1 cross in the region."""
    lines = grid.lines_through(0, region)
    first, stop = grid.crossings(0, 1, lines, region)
    found = []
    for rows in track("Projecting", list(in_blocks(Rows(lines, first, stop - first), _BLOCK))):
        points = crossings(rows)
        while points.shape[1] < len(grid.shifts):
            points = _extended(grid, points)
        found.append(points.astype(np.int32))
    return np.concatenate(found)


def _next_points(grid: Multigrid, points: Ints, region: Region) -> list[Ints]:
    """For each direction j, an array (points + 1,): the index of K + e_j among the points, or -1.

    The extra entry is -1 too, so that a step from "no point" leads to "no point". The region must
    hold the meshes of all the points, with the room to spare that ``fill`` gives it.

    The hash is perfect only for vertices, and a rejected K + e_j can have a vertex's address. The
    spare room rules out a vertex on the far side of the region, so the two have the same point of
    the integer embedding. By the formula in ``Multigrid.addresses``, no coordinate then differs by
    more than 2, for Penrose and Ammann-Beenker alike. A second key with 6 bits a coordinate tells
    such points apart. Only its differences count, so it may wrap round, but its 32 bits hold no
    more than five coordinates.
    """
    weights, offset, size = grid.addresses(region)
    addresses = (dot(points, weights) - offset).astype(np.int32)
    table = np.full(size, -1, dtype=np.int32)
    table[addresses] = np.arange(len(points), dtype=np.int32)
    digits = 1 << 6 * np.arange(len(weights))
    second_keys = dot(points, digits).astype(np.int32)
    following = []
    for weight, digit in zip(weights.tolist(), digits.tolist(), strict=True):
        found = table.take(addresses + weight)
        found[second_keys.take(found) - second_keys != digit] = -1
        following.append(np.append(found, np.int32(-1)))
    return following


def _faces(
    grid: Multigrid, points: Ints, following: list[Ints], region: Region
) -> tuple[Ints, Ints]:
    """The shape ids (tiles,) and corners (tiles, 4) of the tiles that cover the region.

    A face of the lattice is a tile when all four of its corners are accepted. The corners are
    indices into ``points``, from the prototile's corner 0. ``following`` is as ``_next_points``
    gives it.
    """
    shapes = lattice_shapes(grid.family)
    shape_ids, tiles = [], []
    for pair, (r, s) in enumerate(pairs(grid.family)):
        first = np.flatnonzero((following[s] >= 0) & (following[s].take(following[r]) >= 0))
        second = following[r].take(first)
        corners = [
            first.astype(np.int32),
            second,
            following[s].take(second),
            following[s].take(first),
        ]
        tiles.append(np.column_stack(corners))
        shape_ids.append(grid.shapes_at(pair, points.take(first, axis=0).astype(float)))
        for start in (1, 2, 3):
            turned = np.flatnonzero(shape_ids[-1] == 4 * pair + start)
            tiles[-1][turned] = np.roll(tiles[-1].take(turned, axis=0), -start, axis=1)
    all_shape_ids, all_tiles = np.concatenate(shape_ids), np.concatenate(tiles)
    del tiles
    # These tiles are placed by their corner 0, and not by the face's anchor.
    from_first = replace(shapes, corners=shapes.corners - shapes.corners[:, :1])
    keep = covering(
        LooseTiles(from_first, all_shape_ids, points.take(all_tiles[:, 0], axis=0)), region
    )
    return all_shape_ids[keep], all_tiles.compress(keep, axis=0)


def fill(grid: Multigrid, region: Region) -> Tiling:
    """The tiles that reach into the region, and any that those enclose."""
    # K_0 and K_1 place a mesh only within a parallelogram, with their crossing at one corner.
    # This overestimates its diameter by 1.6 edges or more, for Penrose and Ammann-Beenker.
    # _next_points relies on that, since a step to K + e_j counts for up to 1.3 in the hash.
    spread = len(grid.shifts) / 2 * np.abs(np.linalg.inv(grid.star[:2])).sum()
    # Clipping needs the tiles within a diameter. Their corners are within another, and each
    # corner's mesh is within the slack of it.
    searched = region.grown(grid.slack + 2 * grid.family.diameter + spread)
    points = _accepted(grid, searched)
    shape_ids, tiles = _faces(
        grid, points, _next_points(grid, points, searched.grown(spread)), region
    )
    # Drop the points that no tile uses, and number the rest anew.
    used = np.zeros(len(points), dtype=bool)
    for block in blocks(len(tiles)):
        used[tiles[block]] = True
    numbers, points = np.cumsum(used, dtype=np.int32) - 1, points.compress(used, axis=0)
    for block in blocks(len(tiles)):
        tiles[block] = numbers.take(tiles[block])
    shapes, vertices = lattice_shapes(grid.family), positions(points, grid.star)
    labels = shapes.kinds.take(shape_ids), shapes.orientations.take(shape_ids)
    return Tiling(grid.family, points, grid.star, vertices, tiles, *labels, shifts=grid.shifts)


def within_steps(grid: Multigrid, steps: int, centre: tuple[float, float]) -> Tiling:
    """The paper's patch: all that lies within so many edges of the vertex nearest the centre."""
    # The nearest vertex is less than an edge from the centre, so this disc holds every path.
    whole = fill(grid, Disc(steps + 2, centre))
    edges = whole.edges
    starts, ends = edges.ravel(), edges[:, ::-1].ravel()
    ends, degrees = ends[np.argsort(starts)], np.bincount(starts)
    first = np.cumsum(degrees) - degrees
    # Rounded, so that float noise does not choose between vertices that are equally near.
    frontier = np.hypot(*(whole.vertices - centre).T).round(6).argmin(keepdims=True)
    reached = np.zeros(len(whole.vertices), dtype=bool)
    reached[frontier] = True
    for _ in range(steps):
        frontier = np.unique(ends[runs(first[frontier], degrees[frontier])])
        frontier = frontier[~reached[frontier]]
        reached[frontier] = True
    return whole.spanned_by(reached)

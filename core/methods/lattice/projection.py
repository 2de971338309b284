"""Cut and project: keep the points of Z^n whose internal image lies in the window.

The window is the unit cube's shadow, and each of its pairs of facets involves only three
coordinates. So, given the first j coordinates of a point, the facets bound the next one. Points
grow a coordinate at a time from the first two, and no rejected point is ever made.

The notation is that of ``multigrid``: the accepted points are exactly the meshes of the grid.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import chain, combinations, product

import numpy as np

from ...basics.arrays import Bools, Floats, Ints, area, blocks, polar, runs
from ...basics.progress import track
from ...model.family import Family
from ...model.regions import Disc, Region
from ...model.tiling import Tiling
from ..clipping import covering
from ..loose_tiles import LooseTiles
from .grid import Rows, crossings, in_blocks
from .multigrid import Multigrid, lattice_of, lattice_shapes, pairs, star

_BLOCK = 2_000  # This many points are grown at once, to keep the temporaries small.
# A bound this near to a whole number is worked out exactly. Rounding is near 1e-8 even for
# coordinates of 10^7.
_DOUBTFUL = 1e-6


def internal_star(family: Family) -> Floats:
    """Return (n, 2): the images of the lattice's unit vectors in internal space."""
    return polar(2 * np.pi * family.star_map * np.array(lattice_of(family).star) / family.order)


def cube(family: Family) -> Ints:
    """Return (2^n, n): the corners of the unit cube."""
    return np.array(list(product((0, 1), repeat=len(lattice_of(family).star))))


def windows(family: Family) -> list[Floats]:
    """Return the window in internal space, as counter-clockwise polygons (corners, 2) about the
    origin.

    There is one polygon, or with ``integer_sum`` one for each level from 1 up. Only the images
    furthest from the origin are taken as corners, so each polygon must have all its corners on one
    circle.
    """
    corners = cube(family)
    slices = [corners]
    if lattice_of(family).integer_sum:
        slices = [corners[corners.sum(axis=1) == level] for level in range(1, corners.shape[1])]
    polygons = []
    for part in slices:
        points = (part - 0.5) @ internal_star(family)
        radii = np.hypot(*points.T)
        outer = points[np.isclose(radii, radii.max())]
        polygons.append(outer[np.argsort(np.arctan2(outer[:, 1], outer[:, 0]))])
    return polygons


def levels(tiling: Tiling) -> Ints:
    """Return (vertices,): each vertex's index into ``windows``, for a tiling from the lattice."""
    assert tiling.shifts is not None
    if not lattice_of(tiling.family).integer_sum:
        return np.zeros(len(tiling.coords), dtype=int)
    found: Ints = tiling.coords.sum(axis=1) - int(sum(tiling.shifts)) - 1
    return found


def _ranges(grid: Multigrid, points: Floats) -> Floats:
    """Return (2, points): the least and the greatest next coordinate of accepted points (j,
    points).

    Coordinate K_r confines x to the strip K_r - 1 < x·e_r + γ_r ≤ K_r, and a point is accepted when
    its strips have a point in common. By Helly's theorem it is enough that every three do. So each
    two old strips, which meet in a parallelogram, give a range for the new coordinate, and all
    ranges must hold.
    """
    new = len(points)
    gamma = grid.float_shifts
    slopes = _slopes(grid.family, new)
    values = slopes @ points
    # The new coordinate is least and greatest at opposite corners of each parallelogram.
    values += (gamma[new] - slopes @ gamma[:new] - np.maximum(slopes, 0).sum(axis=1))[:, None]
    ends = np.empty((2, points.shape[1]))
    values.max(axis=0, out=ends[0])
    values += np.abs(slopes).sum(axis=1)[:, None]
    values.min(axis=0, out=ends[1])
    found = np.ceil(ends)
    ends -= found - 0.5
    close = np.flatnonzero(np.abs(ends, out=ends).max(axis=0) > 0.5 - _DOUBTFUL)
    if len(close):
        exact = np.empty((len(slopes), 2, len(close)))
        for row, (r, s) in enumerate(combinations(range(new), 2)):
            lines = points[[r, s]][:, close].T
            rising = slopes[row, [r, s]] > 0
            exact[row] = [
                grid.indices(r, s, lines - back, [new])[:, 0] for back in (rising, ~rising)
            ]
        found[:, close] = exact[:, 0].max(axis=0), exact[:, 1].min(axis=0)
    return np.asarray(found)


@cache
def _slopes(family: Family, new: int) -> Floats:
    """Return (pairs, new): direction ``new`` as a sum of each two before it."""
    e = star(family)
    slopes = np.zeros((math.comb(new, 2), new))
    for row, pair in zip(slopes, map(list, combinations(range(new), 2)), strict=True):
        row[pair] = np.linalg.solve(e[pair].T, e[new])
    return slopes


def _accepted(grid: Multigrid, region: Region) -> Iterator[Floats]:
    """Yield blocks (n, points) of accepted points whose lines K_0 and K_1 cross in the region."""
    lines = grid.lines_through(0, region)
    first, stop = grid.crossings(0, 1, lines, region)
    for rows in track("Projecting", list(in_blocks(Rows(lines, first, stop - first), _BLOCK))):
        points = crossings(rows).T
        while len(points) < len(grid.shifts):
            low, high = _ranges(grid, points)
            counts = (high - low + 1).astype(np.intp)
            owners = np.repeat(np.arange(len(counts)), counts)
            longer = np.empty((len(points) + 1, len(owners)))
            points.take(owners, axis=1, out=longer[:-1], mode="clip")
            (low + counts - np.cumsum(counts)).take(owners, out=longer[-1], mode="clip")
            longer[-1] += np.arange(len(owners))
            points = longer
        yield points


class _Points:
    """The accepted points of a region, which can be looked up by their coordinates.

    The hash is perfect only for vertices, and a rejected K + e_j can have a vertex's address. The
    spare room that ``fill`` gives rules out a vertex on the far side of the region, so the two have
    the same point of the integer embedding. By the formula in ``Multigrid.addresses``, no
    coordinate then differs by more than 2, for Penrose and Ammann-Beenker alike. A second key with
    3 bits a coordinate tells such points apart. Only its differences count, so it may wrap round,
    but its 16 bits hold no more than five coordinates.
    """

    def __init__(self, grid: Multigrid, region: Region, room: Region) -> None:
        self._weights, offset, size = grid.addresses(room)
        rank = len(grid.shifts)
        self._digits = 1 << (3 * np.arange(rank))
        # No more can fit, since each has a tile of its own. Unused memory costs nothing.
        most = int(room.grown(5).size(2) / area(grid.family.outlines).min())
        coords = np.empty((most, rank), np.int32)
        vertices = np.empty((most, 2))
        addresses = np.empty(most, np.int32)
        keys = np.empty(most, np.int16)
        self._table = np.zeros(size, np.int32)
        done = 0
        forms = np.array([self._weights, self._digits], dtype=float)
        for points in _accepted(grid, region):
            new = slice(done, done + points.shape[1])
            done = new.stop
            coords[new] = points.T
            np.matmul(points.T, grid.star, out=vertices[new])
            address, keys[new] = (forms @ points).astype(np.int64)
            address = address - offset
            addresses[new] = address
            self._table[address] = np.arange(new.start, new.stop, dtype=np.int32)
        self.coords = coords[:done]
        self.vertices = vertices[:done]
        self._addresses = addresses[:done]
        self._keys = keys[:done]

    def faces(self, grid: Multigrid, block: slice) -> Iterator[Ints]:
        """Yield the corners (4, faces) of these points' tiles, for each pair of directions.

        A face of the lattice is a tile when all four of its corners are accepted.
        """
        addresses = self._addresses[block].astype(np.intp)
        keys = self._keys[block]

        def step(starts: Ints | slice, directions: list[int]) -> tuple[Ints, Bools]:
            places = addresses[starts] + self._weights[directions].sum()
            found = self._table.take(places, mode="clip").astype(np.intp)
            fits = self._keys.take(found) - keys[starts] == self._digits[directions].sum()
            # An empty place in the table reads as point 0, which is far out on the rim.
            return found, fits & (found > 0)

        following = [step(slice(None), [j]) for j in range(len(grid.shifts))]
        for r, s in pairs(grid.family):
            starts = np.flatnonzero(following[r][1] & following[s][1])
            opposite, is_there = step(starts, [r, s])
            # By index, since a mask with no pattern is slow.
            whole = np.flatnonzero(is_there)
            starts = starts.take(whole)
            corners = np.empty((4, len(starts)), dtype=np.int32)
            corners[0] = starts + block.start
            corners[2] = opposite.take(whole)
            corners[1], corners[3] = (following[j][0].take(starts) for j in (r, s))
            yield corners


def _start_at_corner_zero(corners: Ints, shape_ids: Ints) -> None:
    """Roll each face's corners (4, faces), in place, so that its prototile's corner 0 is first."""
    # The two low bits of a shape id say how far to roll.
    for bit in (1, 2):
        turned = (shape_ids & bit) > 0
        if turned.any():
            # Arithmetic is several times faster than choosing by a mask with no pattern.
            corners += (np.roll(corners, -bit, axis=0) - corners) * turned


def _tiles(grid: Multigrid, points: _Points, region: Region) -> tuple[Ints, Ints]:
    """Return the shape ids (tiles,) and the corners (tiles, 4) of those that cover the region.

    The corners are indices into the points, from the prototile's corner 0.
    """
    found: list[list[tuple[Ints, Ints, Ints]]] = [[] for _ in pairs(grid.family)]
    for block in blocks(len(points.coords)):
        # Clipping can do without the tiles that are well inside.
        is_near = region.depth(points.vertices[block]) < 3 * grid.family.diameter
        for pair, corners in enumerate(points.faces(grid, block)):
            shape_ids = grid.shapes_at(pair, points.coords.take(corners[0], axis=0).astype(float))
            near = is_near.take(corners[0] - block.start)
            _start_at_corner_zero(corners, shape_ids)
            found[pair].append((shape_ids, corners, np.flatnonzero(near)))
    batches = list(chain.from_iterable(found))
    rim_ids = np.concatenate([shape_ids[near] for shape_ids, _, near in batches])
    firsts = np.concatenate([corners[0, near] for _, corners, near in batches])
    # These tiles are placed by their corner 0, and not by the face's anchor.
    shapes = lattice_shapes(grid.family)
    shapes = replace(shapes, corners=shapes.corners - shapes.corners[:, :1])
    is_kept = covering(LooseTiles(shapes, rim_ids, points.coords[firsts]), region)
    count = sum(len(shape_ids) for shape_ids, _, _ in batches) - np.count_nonzero(~is_kept)
    all_ids = np.empty(count, np.int16)
    tiles = np.empty((count, 4), np.int32)
    done = 0
    seen = 0
    for shape_ids, corners, near in batches:
        kept = np.ones(len(shape_ids), dtype=bool)
        kept[near] = is_kept[seen : seen + len(near)]
        seen += len(near)
        new = slice(done, done + int(np.count_nonzero(kept)))
        done = new.stop
        all_ids[new] = shape_ids[kept]
        for column, row in zip(tiles[new].T, corners, strict=True):
            column[:] = row[kept]
    return all_ids, tiles


def fill(grid: Multigrid, region: Region) -> Tiling:
    """Return the tiles that reach into the region, and any that those enclose."""
    # K_0 and K_1 place a mesh only within a parallelogram, with their crossing at one corner.
    # This overestimates its diameter by 1.6 edges or more, for Penrose and Ammann-Beenker.
    # _Points relies on that, since a step to K + e_j counts for up to 1.3 in the hash.
    spread = len(grid.shifts) / 2 * np.abs(np.linalg.inv(grid.star[:2])).sum()
    # Clipping needs the tiles within a diameter. Their corners are within another, and each
    # corner's mesh is within the slack of it.
    searched = region.grown(grid.slack + 2 * grid.family.diameter + spread)
    points = _Points(grid, searched, searched.grown(2 * spread))
    shape_ids, tiles = _tiles(grid, points, region)
    # The few points that no tile uses give their places to the last ones that some tile does.
    used = np.zeros(len(points.coords), dtype=bool)
    for block in blocks(len(tiles)):
        used[tiles[block].astype(np.intp)] = True
    count = np.count_nonzero(used)
    gaps = np.flatnonzero(~used[:count])
    last = count + np.flatnonzero(used[count:])
    coords = points.coords
    vertices = points.vertices
    flat = tiles.ravel()
    coords[gaps] = coords[last]
    vertices[gaps] = vertices[last]
    moved = np.flatnonzero(flat >= count)
    flat[moved] = gaps[np.searchsorted(last, flat[moved])]
    loose = LooseTiles(lattice_shapes(grid.family), shape_ids, coords[:0])
    return loose.with_vertices(coords[:count], vertices[:count], flat.reshape(-1, 4), grid.shifts)


def within_steps(grid: Multigrid, steps: int, centre: tuple[float, float]) -> Tiling:
    """Return the paper's patch: all that lies within so many edges of the vertex nearest the
    centre.
    """
    # The nearest vertex is less than an edge from the centre, so this disc holds every path.
    whole = fill(grid, Disc(steps + 2, centre))
    edges = whole.edges
    starts = edges.ravel()
    ends = edges[:, ::-1].ravel()
    ends = ends[np.argsort(starts)]
    degrees = np.bincount(starts)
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

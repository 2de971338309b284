"""De Bruijn's grid method: a rhomb wherever two lines cross, and a vertex for every mesh.

The notation is that of ``multigrid``.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, blocks, polar, runs
from ...basics.progress import track
from ...exact.keys import group
from ...model.regions import Region
from ...model.tiling import Tiling
from ..clipping import clipped_to
from ..loose_tiles import LooseTiles, positions
from .multigrid import Multigrid, lattice_shapes, pairs

_BLOCK = 60_000  # This many numbers are worked on at once, to stay in the processor's cache.
_ASKEW = polar(0.01)  # No edge has this direction, since edges lie at multiples of π/n.
# With more directions than this, the coordinates are most of the memory, and each is small.
_MANY_DIRECTIONS = 8
_LARGEST_SHORT = 8000  # This leaves a factor of four below the limit of 16 bits.


class Rows(NamedTuple):
    """Crossings of two directions r and s, as one row for each line of r. All are (rows,)."""

    lines: Ints
    """The number of the line of direction r."""
    first: Ints
    """The number of the first line of direction s that crosses it."""
    counts: Ints
    """How many successive lines of direction s cross it."""


class _Faces(NamedTuple):
    shape_ids: Ints
    """(faces,): indices into ``lattice_shapes``."""
    anchors: Ints
    """(faces, n): the lattice point K of each face."""


def crossings(rows: Rows) -> Floats:
    """Return (crossings, 2): the numbers of the two lines at each crossing, row by row."""
    lines, first, counts = rows
    return np.array([np.repeat(lines, counts), runs(first, counts)], dtype=float).T


def in_blocks(rows: Rows, size: int) -> Iterator[Rows]:
    """Return the same rows in blocks of about ``size`` crossings. No row is split."""
    stops = np.searchsorted(np.cumsum(rows.counts), np.arange(size, rows.counts.sum(), size))
    for start, stop in pairwise(sorted({0, *stops.tolist(), len(rows.lines)})):
        yield Rows(rows.lines[start:stop], rows.first[start:stop], rows.counts[start:stop])


def _faces(grid: Multigrid, pair: int, rows: Rows) -> tuple[Ints, Floats]:
    """Return the shape ids (crossings,) and anchors (crossings, n) of these crossings' tiles."""
    anchors = grid.indices(*pairs(grid.family)[pair], crossings(rows), range(len(grid.shifts)))
    return grid.shapes_at(pair, anchors), anchors


def _loose_tiles(grid: Multigrid, faces: Sequence[_Faces]) -> LooseTiles:
    shape_ids, anchors = (np.concatenate(column) for column in zip(*faces, strict=True))
    return LooseTiles(lattice_shapes(grid.family), shape_ids, anchors)


def _coordinate_type(grid: Multigrid, region: Region) -> type[np.signedinteger]:
    """Return the integer type for the lattice points of this region."""
    directions = len(grid.shifts)
    # This overestimates every coordinate.
    largest = np.hypot(*region.centre) + region.reach + directions * np.abs(grid.float_shifts).max()
    return np.int16 if directions > _MANY_DIRECTIONS and largest < _LARGEST_SHORT else np.int32


def _survey(grid: Multigrid, region: Region) -> tuple[list[Rows], LooseTiles]:
    """Split the work into the body, which needs no clipping, and the rim, which does.

    Returns the body's crossings, as one ``Rows`` for each pair, and the tiles of the rim that are
    kept. A tile lies within ``slack`` of its crossing. So every tile that comes within a diameter
    of the region, as clipping needs, has its crossing in ``outer``. A tile whose crossing is in
    ``inner`` lies a diameter deep, so all the tiles round its corners are kept too.
    """
    margin = grid.slack + grid.family.diameter
    outer = region.grown(margin)
    inner = region.grown(-margin)
    inside, rim = [], []
    for pair, (r, s) in enumerate(pairs(grid.family)):
        lines = grid.lines_through(r, outer)
        first, stop = grid.crossings(r, s, lines, outer)
        start, end = np.clip(grid.crossings(r, s, lines, inner), first, stop)
        inside.append(Rows(lines, start, end - start))
        # Each line passes through the rim twice: before the body, and after it.
        counts = np.append(start - first, stop - end)
        rows = Rows(lines=np.tile(lines, 2), first=np.append(first, end), counts=counts)
        shape_ids, anchors = _faces(grid, pair, rows)
        rim.append(_Faces(shape_ids, anchors.astype(_coordinate_type(grid, outer))))
    return inside, clipped_to(_loose_tiles(grid, rim), region)


def _own_corners(grid: Multigrid) -> Ints:
    """Return (pairs, n): the step from each face's anchor to the corner whose angle holds
    ``_ASKEW``.

    That direction lies in one angle of every tile and in one angle at every vertex. So tile i can
    make vertex i, its own corner, and the vertices need no sorting or merging.
    """
    corners = np.zeros((len(pairs(grid.family)), len(grid.shifts)), dtype=np.int8)
    for corner, pair in zip(corners, map(list, pairs(grid.family)), strict=True):
        corner[pair] = np.linalg.solve(grid.star[pair].T, _ASKEW) < 0
    return corners


def fill(grid: Multigrid, region: Region) -> Tiling:
    """Return the tiles that reach into the region, and any that those enclose.

    There are three passes. First, tile i makes vertex i at its own corner, and writes i into a
    table at that vertex's address. Second, each tile reads its four corners from the table;
    addresses are linear in K, so they lie at fixed steps from that of its own corner. Third, any
    corner that was not found belongs to a tile that was not kept, and these are numbered after all
    the others.
    """
    shapes = lattice_shapes(grid.family)
    own = _own_corners(grid)
    inside, rim = _survey(grid, region)
    body = sum(int(counts.sum()) for _, _, counts in inside)
    total = body + len(rim.shape_ids)
    rank = len(grid.shifts)
    # The meshes round a crossing touch it, so the margin of _survey would do. This has a
    # diameter to spare.
    weights, offset, size = grid.addresses(region.grown(grid.slack + 2 * grid.family.diameter))

    # Only tiles of the rim can have corners that no tile owns, and at most three each.
    coords = np.empty((total + 3 * len(rim.shape_ids), rank), dtype=rim.anchors.dtype)
    vertices = np.empty((len(coords), 2))
    shape_ids = np.empty(total, dtype=np.int16)
    own_addresses = np.empty(total, dtype=np.int32)
    table = np.full(size, -1, dtype=np.int32)

    def store(block: slice, points: Floats) -> None:
        coords[block] = points
        np.matmul(points, grid.star, out=vertices[block])
        addresses = (points @ weights.astype(float) - offset).astype(np.intp)
        table[addresses] = np.arange(block.start, block.stop, dtype=np.int32)
        own_addresses[block] = addresses

    done = 0
    for pair, rows in enumerate(track("Crossing the grid", inside)):
        for part in in_blocks(rows, _BLOCK // rank):
            block = slice(done, done + int(part.counts.sum()))
            done = block.stop
            shape_ids[block], points = _faces(grid, pair, part)
            for direction in np.flatnonzero(own[pair]):
                points[:, direction] += 1
            store(block, points)
    shape_ids[body:] = rim.shape_ids
    store(slice(body, total), (rim.anchors + own[rim.shape_ids // 4]).astype(float))

    # (shapes, 4): from the address of the own corner to that of each corner.
    steps = (shapes.corners - np.repeat(own, 4, axis=0)[:, None]) @ weights
    tiles = np.empty((total, 4), dtype=np.int32)
    kinds, orientations = np.empty((2, total), dtype=np.uint8)
    for block in blocks(total, _BLOCK // 4):
        shape = shape_ids[block].astype(np.intp)
        kinds[block] = shapes.kinds.take(shape)
        orientations[block] = shapes.orientations.take(shape)
        addresses = steps.take(shape, axis=0).ravel()
        addresses += np.repeat(own_addresses[block], 4)
        # Nothing is out of range; "clip" only stops numpy from buffering the output.
        table.take(addresses, out=tiles[block].ravel(), mode="clip")

    tile, corner = np.nonzero(tiles[body:] < 0)
    missing = rim.anchors[tile] + shapes.corners[rim.shape_ids[tile], corner]
    chosen, numbers = group(missing @ weights)
    tiles[body + tile, corner] = total + numbers
    count = total + len(chosen)
    coords[total:count] = missing[chosen]
    vertices[total:count] = positions(missing[chosen], grid.star)
    return Tiling(
        family=grid.family,
        coords=coords[:count],
        basis=grid.star,
        vertices=vertices[:count],
        tiles=tiles,
        kinds=kinds,
        orientations=orientations,
        shifts=grid.shifts,
    )


def first_lines(grid: Multigrid, lines: int) -> Ints:
    """Return (n,): in each direction, the lowest number among the ``lines`` lines nearest the
    origin.
    """
    return np.asarray(np.ceil(grid.float_shifts - lines / 2).astype(np.int64))


def finite(grid: Multigrid, lines: int, trim: bool) -> Tiling:
    """Return the dual of a grid with so many lines a direction, as in the paper.

    Far from the middle some directions have run out, and the rhombs there form plain lattices.
    ``trim`` keeps only the tiles that the infinite grid has too.
    """
    first = first_lines(grid, lines)
    faces = []
    every = np.ones(lines, dtype=int)
    for pair, (r, s) in enumerate(track("Crossing the grid", pairs(grid.family))):
        rows = Rows(first[r] + np.arange(lines), first[s] * every, lines * every)
        for part in in_blocks(rows, _BLOCK // len(first)):
            shape_ids, anchors = _faces(grid, pair, part)
            # Past the last line of a direction, its coordinate stops changing.
            clipped = np.clip(anchors, first, first + lines).astype(np.int32)
            keep = (clipped == anchors).all(axis=1) if trim else slice(None)
            faces.append(_Faces(shape_ids[keep], clipped[keep]))
    return _loose_tiles(grid, faces).merge_vertices(grid.shifts)

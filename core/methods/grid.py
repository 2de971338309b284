"""De Bruijn's grid method: a rhomb wherever two lines cross, and a vertex for every mesh."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Ints, blocks, polar, runs
from ..exact.keys import group
from ..progress import track
from ..regions import Region
from ..tiling import Tiling
from .clipping import clipped_to
from .loose_tiles import LooseTiles, positions
from .multigrid import Multigrid, lattice_shapes, pairs

_BLOCK = 60_000  # numbers worked on at once, to stay in the processor's cache
_ASKEW = polar(0.01)  # a direction along no edge

Rows = tuple[Ints, Ints, Ints]
"""Lines of one direction, and for each the first and the number of the lines that cross it."""


def crossings(lines: Ints, first: Ints, counts: Ints) -> Floats:
    """(m, 2): the two line numbers at each crossing."""
    return np.array([np.repeat(lines, counts), runs(first, counts)], dtype=float).T


def in_blocks(rows: Rows, size: int) -> Iterator[Rows]:
    """Whole rows, with about so many crossings at a time."""
    stops = np.searchsorted(np.cumsum(rows[2]), np.arange(size, rows[2].sum(), size))
    for start, stop in pairwise(sorted({0, *stops.tolist(), len(rows[0])})):
        yield rows[0][start:stop], rows[1][start:stop], rows[2][start:stop]


def _faces(grid: Multigrid, pair: int, lines: Floats) -> tuple[Ints, Floats]:
    """The shape and anchor of the tile at each crossing."""
    anchors = grid.indices(*pairs(grid.family)[pair], lines, range(len(grid.shifts)))
    return grid.shapes_at(pair, anchors), anchors


def _loose_tiles(grid: Multigrid, faces: Sequence[tuple[Ints, Ints]]) -> LooseTiles:
    shape_ids, anchors = (np.concatenate(column) for column in zip(*faces, strict=True))
    return LooseTiles(lattice_shapes(grid.family), shape_ids, anchors)


def _integers(grid: Multigrid, region: Region) -> type[np.signedinteger]:
    """With many directions the coordinates are most of the memory, and each is small."""
    largest = (
        np.hypot(*region.centre) + region.reach + len(grid.shifts) * np.abs(grid.float_shifts).max()
    )
    return np.int16 if len(grid.shifts) > 8 and largest < 8000 else np.int32


def _survey(grid: Multigrid, region: Region) -> tuple[list[Rows], LooseTiles]:
    """The crossings whose tiles are well inside, by pair, and the tiles to keep of the rest."""
    margin = grid.slack + grid.family.diameter
    outer, inner = region.grown(margin), region.grown(-margin)
    inside, rim = [], []
    for pair, (r, s) in enumerate(pairs(grid.family)):
        lines = grid.lines_through(r, outer)
        first, stop = grid.crossings(r, s, lines, outer)
        start, end = np.clip(grid.crossings(r, s, lines, inner), first, stop)
        inside.append((lines, start, end - start))
        counts = np.append(start - first, stop - end)
        shape_ids, anchors = _faces(
            grid, pair, crossings(np.tile(lines, 2), np.append(first, end), counts)
        )
        rim.append((shape_ids, anchors.astype(_integers(grid, outer))))
    return inside, clipped_to(_loose_tiles(grid, rim), region)


def _own_corners(grid: Multigrid) -> Ints:
    """(pairs, n): the corner of each face whose angle holds a fixed direction.

    That direction lies in one angle of every tile and in one angle at every vertex. So tile i can
    make vertex i, and the vertices need no sorting or merging.
    """
    corners = np.zeros((len(pairs(grid.family)), len(grid.shifts)), dtype=np.int8)
    for corner, pair in zip(corners, map(list, pairs(grid.family)), strict=True):
        corner[pair] = np.linalg.solve(grid.star[pair].T, _ASKEW) < 0
    return corners


def fill(grid: Multigrid, region: Region) -> Tiling:
    shapes, own = lattice_shapes(grid.family), _own_corners(grid)
    inside, rim = _survey(grid, region)
    body = sum(int(counts.sum()) for _, _, counts in inside)
    total, rank = body + len(rim.shape_ids), len(grid.shifts)
    weights, offset, size = grid.addresses(region.grown(grid.slack + 2 * grid.family.diameter))

    # Vertices on the border may have no tile of their own, so leave room for those.
    coords = np.empty((total + 3 * len(rim.shape_ids), rank), dtype=rim.anchors.dtype)
    vertices = np.empty((len(coords), 2))
    shape_ids, keys = np.empty(total, dtype=np.int16), np.empty(total, dtype=np.int32)
    table = np.full(size, -1, dtype=np.int32)

    def store(block: slice, points: Floats) -> None:
        coords[block] = points
        np.matmul(points, grid.star, out=vertices[block])
        addresses = (points @ weights.astype(float) - offset).astype(np.intp)
        table[addresses] = np.arange(block.start, block.stop, dtype=np.int32)
        keys[block] = addresses

    done = 0
    for pair, rows in enumerate(track("Crossing the grid", inside)):
        for part in in_blocks(rows, _BLOCK // rank):
            block = slice(done, done := done + int(part[2].sum()))
            shape_ids[block], points = _faces(grid, pair, crossings(*part))
            for direction in np.flatnonzero(own[pair]):
                points[:, direction] += 1
            store(block, points)
    shape_ids[body:] = rim.shape_ids
    store(slice(body, total), (rim.anchors + own[rim.shape_ids // 4]).astype(float))

    steps = (shapes.corners - np.repeat(own, 4, axis=0)[:, None]) @ weights
    tiles = np.empty((total, 4), dtype=np.int32)
    kinds, orientations = np.empty((2, total), dtype=np.uint8)
    for block in blocks(total, _BLOCK // 4):
        shape = shape_ids[block].astype(np.intp)
        kinds[block], orientations[block] = (
            shapes.kinds.take(shape),
            shapes.orientations.take(shape),
        )
        addresses = steps.take(shape, axis=0).ravel()
        addresses += np.repeat(keys[block], 4)
        table.take(addresses, out=tiles[block].ravel(), mode="clip")

    tile, corner = np.nonzero(tiles[body:] < 0)
    missing = rim.anchors[tile] + shapes.corners[rim.shape_ids[tile], corner]
    first, numbers = group(missing @ weights)
    tiles[body + tile, corner] = total + numbers
    count = total + len(first)
    coords[total:count], vertices[total:count] = (
        missing[first],
        positions(missing[first], grid.star),
    )
    return Tiling(
        grid.family,
        coords[:count],
        grid.star,
        vertices[:count],
        tiles,
        kinds,
        orientations,
        shifts=grid.shifts,
    )


def first_lines(grid: Multigrid, lines: int) -> Ints:
    """In each direction, the first of the so many lines that are nearest the origin."""
    return np.asarray(np.ceil(grid.float_shifts - lines / 2).astype(np.int64))


def finite(grid: Multigrid, lines: int, trim: bool) -> Tiling:
    """The dual of a grid with so many lines a direction, as in the paper.

    Far from the middle some directions have run out, and the rhombs there form plain lattices.
    ``trim`` keeps only the tiles that the infinite grid has too.
    """
    first, faces = first_lines(grid, lines), []
    every = np.ones(lines, dtype=int)
    for pair, (r, s) in enumerate(track("Crossing the grid", pairs(grid.family))):
        rows = (first[r] + np.arange(lines), first[s] * every, lines * every)
        for part in in_blocks(rows, _BLOCK // len(first)):
            shape_ids, anchors = _faces(grid, pair, crossings(*part))
            clipped = np.clip(anchors, first, first + lines).astype(np.int32)
            keep = (clipped == anchors).all(axis=1) if trim else slice(None)
            faces.append((shape_ids[keep], clipped[keep]))
    return _loose_tiles(grid, faces).merge_vertices(grid.shifts)

"""De Bruijn's grid method: a rhomb wherever two lines cross, and a vertex for every mesh."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Ints, blocks, polar, runs
from ..exact.keys import group
from ..progress import track
from ..regions import Region
from ..tiling import Tiling
from .loose_tiles import Layout, positions
from .multigrid import Cut, lattice_shapes, pairs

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


def _faces(cut: Cut, pair: int, lines: Floats) -> tuple[Ints, Floats]:
    """The shape and anchor of the tile at each crossing."""
    anchors = cut.indices(*pairs(cut.family)[pair], lines, range(len(cut.shifts)))
    return cut.shapes_at(pair, anchors), anchors


def _layout(cut: Cut, faces: Sequence[tuple[Ints, Ints]]) -> Layout:
    which, anchors = (np.concatenate(column) for column in zip(*faces, strict=True))
    return Layout(lattice_shapes(cut.family), which, anchors)


def _integers(cut: Cut, region: Region) -> type[np.signedinteger]:
    """With many directions the coordinates are most of the memory, and each is small."""
    largest = (
        np.hypot(*region.centre) + region.reach + len(cut.shifts) * np.abs(cut.float_shifts).max()
    )
    return np.int16 if len(cut.shifts) > 8 and largest < 8000 else np.int32


def _survey(cut: Cut, region: Region) -> tuple[list[Rows], Layout]:
    """The crossings whose tiles are well inside, by pair, and the tiles to keep of the rest."""
    margin = cut.slack + cut.family.diameter
    outer, inner = region.grown(margin), region.grown(-margin)
    inside, rim = [], []
    for pair, (r, s) in enumerate(pairs(cut.family)):
        lines = cut.lines_through(r, outer)
        first, stop = cut.crossings(r, s, lines, outer)
        start, end = np.clip(cut.crossings(r, s, lines, inner), first, stop)
        inside.append((lines, start, end - start))
        counts = np.append(start - first, stop - end)
        which, anchors = _faces(
            cut, pair, crossings(np.tile(lines, 2), np.append(first, end), counts)
        )
        rim.append((which, anchors.astype(_integers(cut, outer))))
    return inside, _layout(cut, rim).within(region)


def _own_corners(cut: Cut) -> Ints:
    """(pairs, n): the corner of each face whose angle holds a fixed direction.

    That direction lies in one angle of every tile and in one angle at every vertex. So tile i can
    make vertex i, and the vertices need no sorting or merging.
    """
    corners = np.zeros((len(pairs(cut.family)), len(cut.shifts)), dtype=np.int8)
    for corner, pair in zip(corners, map(list, pairs(cut.family)), strict=True):
        corner[pair] = np.linalg.solve(cut.star[pair].T, _ASKEW) < 0
    return corners


def fill(cut: Cut, region: Region) -> Tiling:
    shapes, own = lattice_shapes(cut.family), _own_corners(cut)
    inside, rim = _survey(cut, region)
    body = sum(int(counts.sum()) for _, _, counts in inside)
    total, rank = body + len(rim.which), len(cut.shifts)
    weights, offset, size = cut.addresses(region.grown(cut.slack + 2 * cut.family.diameter))

    # Vertices on the border may have no tile of their own, so leave room for those.
    coords = np.empty((total + 3 * len(rim.which), rank), dtype=rim.anchors.dtype)
    vertices = np.empty((len(coords), 2))
    which, keys = np.empty(total, dtype=np.int16), np.empty(total, dtype=np.int32)
    table = np.full(size, -1, dtype=np.int32)

    def store(block: slice, points: Floats) -> None:
        coords[block] = points
        np.matmul(points, cut.star, out=vertices[block])
        addresses = (points @ weights.astype(float) - offset).astype(np.intp)
        table[addresses] = np.arange(block.start, block.stop, dtype=np.int32)
        keys[block] = addresses

    done = 0
    for pair, rows in enumerate(track("Crossing the grid", inside)):
        for part in in_blocks(rows, _BLOCK // rank):
            block = slice(done, done := done + int(part[2].sum()))
            which[block], points = _faces(cut, pair, crossings(*part))
            for direction in np.flatnonzero(own[pair]):
                points[:, direction] += 1
            store(block, points)
    which[body:] = rim.which
    store(slice(body, total), (rim.anchors + own[rim.which // 4]).astype(float))

    steps = (shapes.corners - np.repeat(own, 4, axis=0)[:, None]) @ weights
    tiles = np.empty((total, 4), dtype=np.int32)
    kinds, orientations = np.empty((2, total), dtype=np.uint8)
    for block in blocks(total, _BLOCK // 4):
        shape = which[block].astype(np.intp)
        kinds[block], orientations[block] = (
            shapes.kinds.take(shape),
            shapes.orientations.take(shape),
        )
        addresses = steps.take(shape, axis=0).ravel()
        addresses += np.repeat(keys[block], 4)
        table.take(addresses, out=tiles[block].ravel(), mode="clip")

    tile, corner = np.nonzero(tiles[body:] < 0)
    missing = rim.anchors[tile] + shapes.corners[rim.which[tile], corner]
    first, numbers = group(missing @ weights)
    tiles[body + tile, corner] = total + numbers
    count = total + len(first)
    coords[total:count], vertices[total:count] = missing[first], positions(missing[first], cut.star)
    return Tiling(
        cut.family,
        coords[:count],
        cut.star,
        vertices[:count],
        tiles,
        kinds,
        orientations,
        shifts=cut.shifts,
    )


def first_lines(cut: Cut, lines: int) -> Ints:
    """In each direction, the first of the so many lines that are nearest the origin."""
    return np.asarray(np.ceil(cut.float_shifts - lines / 2).astype(np.int64))


def finite(cut: Cut, lines: int, trim: bool) -> Tiling:
    """The dual of a grid with so many lines a direction, as in the paper.

    Far from the middle some directions have run out, and the rhombs there form plain lattices.
    ``trim`` keeps only the tiles that the infinite grid has too.
    """
    first, faces = first_lines(cut, lines), []
    every = np.ones(lines, dtype=int)
    for pair, (r, s) in enumerate(track("Crossing the grid", pairs(cut.family))):
        rows = (first[r] + np.arange(lines), first[s] * every, lines * every)
        for part in in_blocks(rows, _BLOCK // len(first)):
            which, anchors = _faces(cut, pair, crossings(*part))
            clipped = np.clip(anchors, first, first + lines).astype(np.int32)
            keep = (clipped == anchors).all(axis=1) if trim else slice(None)
            faces.append((which[keep], clipped[keep]))
    return replace(_layout(cut, faces).joined(), shifts=cut.shifts)

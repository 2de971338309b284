"""Merging vertices a supertile at a time, which for tiles with many corners is most of the work.

All supertiles of one shape have the same vertices within, so those are merged once, in a stamp, and
copied. Only those on the supertiles' borders, and the corners of any other tiles, are merged anew.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Ints
from ...exact import keys
from ...model.tiling import Tiling
from ...model.topology import border_sides, loops
from ..loose_tiles import LooseTiles, positions


class Stamp(NamedTuple):
    """A supertile's tiles, from its anchor."""

    inner: Ints
    """(vertices, rank): those that no tile outside it can have."""
    border: Ints
    """(vertices, rank): the others."""
    corners: Ints
    """(tiles * corners,): numbers into the inner vertices, and then on into the border's."""

    @classmethod
    def of(cls, tiling: Tiling) -> "Stamp":
        rings = loops(tiling)
        is_outer = np.zeros(len(tiling.coords), dtype=bool)
        is_outer[border_sides(rings)] = True
        numbers = np.argsort(is_outer, kind="stable").argsort().astype(np.int32)
        return cls(tiling.coords[~is_outer], tiling.coords[is_outer], numbers[tiling.tiles.ravel()])

    def turned(self, symmetry: Ints) -> "Stamp":
        # numpy multiplies floats far faster, and these small numbers are exact as floats.
        inner = self.inner @ symmetry.astype(float)
        border = self.border @ symmetry.astype(float)
        return self._replace(inner=inner.astype(np.int32), border=border.astype(np.int32))


class Copies(NamedTuple):
    """Where one stamp lies among the loose tiles."""

    stamp: Stamp
    starts: Ints
    """(copies,): the index of each one's first tile."""
    anchors: Ints
    """(copies, rank): where each copy's anchor lies."""


def _add_each(points: Ints, moves: Ints, out: Ints) -> None:
    """Write the points, moved by each move in turn. numpy is slow along a short last axis."""
    for move, row in zip(moves, out.reshape(len(moves), -1), strict=True):
        # Viewed as one opaque item, a whole point is copied at a time.
        point_type = f"V{move.nbytes}"
        row.reshape(-1, len(move)).view(point_type)[:] = move.view(point_type)
        row += points.ravel()


def merged(loose: LooseTiles, all_copies: list[Copies], others: Ints) -> Tiling:
    """Return the same as ``loose.merge_vertices()``, apart from the order of the vertices.

    ``others`` has the indices of the tiles that are in no copy.
    """
    shapes = loose.shapes
    _, size, rank = loose.shapes.corners.shape
    assert shapes.integer_embedding is not None
    weights = shapes.integer_embedding @ np.array([1 << 32, 1], dtype=np.int64)
    rest = loose.take(others).merge_vertices()

    def key_blocks() -> Iterator[Ints]:
        yield keys.dot(rest.coords, weights)
        for stamp, _, anchors in all_copies:
            yield ((anchors @ weights)[:, None] + stamp.border @ weights).ravel()

    chosen, numbers = keys.group_at_once(np.concatenate([*key_blocks()]))
    count = len(chosen) + sum(len(each.starts) * len(each.stamp.inner) for each in all_copies)
    # The coordinates would be a third of the memory, and most patches need only 16 bits.
    rims = [shapes.corners, *(each.stamp.border for each in all_copies)]
    reach = max(int(np.abs(rim).max()) for rim in rims)
    is_small = max(-int(loose.anchors.min()), int(loose.anchors.max())) + 2 * reach < 1 << 15
    coords = np.empty((count, rank), dtype=np.int16 if is_small else np.int32)
    vertices = np.empty((count, 2))
    tiles = np.empty((len(loose.shape_ids), size), dtype=np.int32)

    taken = len(rest.coords)
    done = len(chosen)
    flat = tiles.ravel()
    coords[numbers[:taken]] = rest.coords
    tiles[others] = numbers.take(rest.tiles)
    for (inner, border, corners), starts, anchors in all_copies:
        own = slice(taken, taken + len(starts) * len(border))
        taken = own.stop
        # Those that stand for their groups come in order, so are one run of the vertices.
        first, stop = np.searchsorted(chosen, [own.start, own.stop])
        copy, point = np.divmod(chosen[first:stop] - own.start, len(border))
        coords[first:stop] = anchors.take(copy, axis=0) + border.take(point, axis=0)
        new = slice(done, done + len(starts) * len(inner))
        _add_each(inner.astype(coords.dtype), anchors.astype(coords.dtype), coords[new])
        places, moves = ((points @ shapes.basis).view(complex) for points in (inner, anchors))
        np.add(places.T, moves, out=vertices[new].view(complex).reshape(len(moves), -1))
        slots = np.flatnonzero(corners >= len(inner))
        which = corners[slots].astype(np.intp) - len(inner)
        for start, shared in zip(
            starts.tolist(), numbers[own].reshape(len(starts), -1), strict=True
        ):
            part = flat[start * size : start * size + len(corners)]
            np.add(corners, done, out=part)
            part[slots] = shared.take(which)
            done += len(inner)
    vertices[: len(chosen)] = positions(coords[: len(chosen)], shapes.basis)
    return loose.with_vertices(coords, vertices, tiles)

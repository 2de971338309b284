"""Finding tiles of the plane that overlap.

Two neighbours can lie in only a few ways, so each way is tested once.
"""

from functools import cache

import numpy as np

from ..basics.arrays import Bools, Floats, Ints, blocks, cross, padded, rotated, runs
from ..exact.keys import group_rows
from .family import Family
from .tiling import Tiling

# In square edges. Only neighbours are compared, from small exact offsets, so rounding is far less.
_TOUCH = 1e-9


def _triangles_in(outline: Floats) -> Floats:
    """Cut a simple counter-clockwise outline (corners, 2) into triangles (triangles, 3, 2)."""
    found = []
    while len(outline) > 3:
        for corner in range(len(outline)):
            ear, others = np.split(np.roll(outline, 1 - corner, axis=0), [3])
            sides = np.roll(ear, -1, axis=0) - ear
            within = (cross(sides, others[:, None] - ear) > -_TOUCH).all(axis=1)
            if cross(sides[0], sides[1]) > _TOUCH and not within.any():
                break
        found.append(ear)
        outline = np.delete(outline, corner, axis=0)
    return np.array([*found, outline])


@cache
def _triangles(family: Family) -> Floats:
    """Return (kinds, triangles, 3, 2): the triangles that make up each prototile."""
    return padded([_triangles_in(tile.outline) for tile in family.prototiles])


def _parted(ours: Floats, theirs: Floats) -> Bools:
    """Return (pairs, ours, theirs): whether a side of our triangle has all of theirs outside it."""
    sides = (np.roll(ours, -1, axis=2) - ours)[:, :, None, :, None]
    ways = theirs[:, None, :, None] - ours[:, :, None, :, None]
    return np.asarray(cross(sides, ways).max(axis=4).min(axis=3) < _TOUCH)


class Overlaps:
    """This tests pairs of one tiling's tiles, and remembers each way in which two have lain."""

    def __init__(self, tiling: Tiling) -> None:
        self._tiling = tiling
        self._anchors = tiling.coords[tiling.tiles[:, 0]]
        self._shapes = tiling.kinds * tiling.family.order + tiling.orientations
        self._known: dict[bytes, bool] = {}

    def _tested(self, ways: Ints) -> Bools:
        """Return whether each pair overlaps.

        A row of ``ways`` is two shapes, and the offset from the first to the second.
        """
        tiling = self._tiling
        triangles = _triangles(self._tiling.family)
        kinds, turns = np.divmod(ways[:, :2].T, tiling.family.order)
        angles = turns * (2 * np.pi / tiling.family.order) + tiling.tilt
        ours, theirs = rotated(triangles[kinds], angles[..., None, None])
        theirs += (ways[:, 2:] @ tiling.basis)[:, None, None]
        apart = _parted(ours, theirs) | _parted(theirs, ours).transpose(0, 2, 1)
        return np.asarray(~apart.all(axis=(1, 2)))

    def between(self, first: Ints, second: Ints) -> Bools:
        """Return (pairs,): whether the tiles with these indices overlap."""
        if not len(first):
            return np.zeros(0, dtype=bool)
        offsets = self._anchors.take(second, axis=0) - self._anchors.take(first, axis=0)
        ways = np.column_stack([self._shapes[first], self._shapes[second], offsets])
        chosen, numbers = group_rows(ways)
        ways = ways[chosen]
        keys = [bytes(way) for way in ways]
        new = np.flatnonzero([key not in self._known for key in keys])
        for block in blocks(len(new), 256):
            found = self._tested(ways[new[block]]).tolist()
            self._known.update(zip((keys[k] for k in new[block]), found, strict=True))
        return np.array([self._known[key] for key in keys])[numbers]


def first_overlap(tiling: Tiling) -> tuple[int, int] | None:
    """Return the overlapping tiles (earlier, later) whose later tile is earliest, or None.

    Tiles are sorted into square cells by their centres, and each is compared with those in the nine
    cells round it.
    """
    tiles = tiling.family.prototiles
    centres = tiling.centres
    overlaps = Overlaps(tiling)
    radii = np.array([np.hypot(*(tile.outline - tile.centre).T).max() for tile in tiles])
    x, y = ((centres - centres.min(axis=0)) // (2 * radii.max())).astype(np.int64).T
    places = centres @ np.array([1, 1j])
    radii = radii[tiling.kinds]
    # Three cells of one column have successive keys. The 1 keeps the row below from borrowing.
    keys = x << 32 | y + 1
    order = np.argsort(keys, kind="stable")
    ranked = keys[order]
    # Small blocks first, so that a heap of tiles in one place is caught before its many pairs
    # are listed.
    for block in [*blocks(min(len(tiling), 64), 32), *blocks(len(tiling), 2048)]:
        columns = (keys[block, None] + (np.arange(-1, 2, dtype=np.int64) << 32)).ravel()
        first = np.searchsorted(ranked, columns - 1)
        stop = np.searchsorted(ranked, columns + 2)
        later = np.repeat(np.repeat(np.arange(block.start, block.stop), 3), stop - first)
        earlier = order[runs(first, stop - first)]
        later, earlier = later[earlier < later], earlier[earlier < later]
        near = np.abs(places[later] - places[earlier]) < radii[later] + radii[earlier]
        later, earlier = later[near], earlier[near]
        found = overlaps.between(earlier, later)
        if found.any():
            return int(earlier[found.argmax()]), int(later[found.argmax()])
    return None

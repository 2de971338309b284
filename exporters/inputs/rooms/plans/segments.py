"""Lines as one array of straight segments, for working on all of them at once."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from .....core.basics.arrays import Bools, Floats, Ints, blocks
from ..sketch import Polyline, too_much

_MOST_PAIRS = 5_000_000  # This bounds the memory that a tangle of lines can take.
_BATCH = 200  # This many shapes are searched for between checks of that limit.


def geometries(lines: Sequence[Polyline]) -> np.ndarray:
    """Return (lines,) each line as a shapely line."""
    if not lines:
        return np.empty(0, dtype=object)
    owners = np.repeat(np.arange(len(lines)), [len(line.points) for line in lines])
    return np.asarray(
        shapely.linestrings(np.concatenate([line.points for line in lines]), indices=owners)
    )


def tree_of(points: Sequence[Any] | Floats) -> shapely.STRtree:
    """Return a search tree of any number of points (x, y)."""
    return shapely.STRtree(np.asarray(shapely.points(np.reshape(points, (-1, 2)))))


def pairs_near(tree: shapely.STRtree, shapes: np.ndarray, distance: float | Floats = 0.0) -> Ints:
    """Return (2, pairs): each shape's index, and that of one in the tree within the distance of it.

    They are found a batch at a time, so that a tangle is refused before it takes the memory.
    """
    distances = np.broadcast_to(distance, len(shapes))
    found = [np.zeros((2, 0), dtype=int)]
    count = 0
    for batch in blocks(len(shapes), _BATCH):
        pairs = tree.query(shapes[batch], "dwithin", distances[batch])
        pairs[0] += batch.start
        found.append(pairs)
        count += pairs.shape[1]
        if count > _MOST_PAIRS:
            raise too_much(f"{_MOST_PAIRS:,} pairs of lines that cross or crowd each other")
    return np.concatenate(found, axis=1)


class Segments:
    """The segments of some lines, in their order and along each. None is of zero length."""

    def __init__(self, lines: np.ndarray) -> None:
        """Split an array of shapely lines."""
        points, owners = shapely.get_coordinates(lines, return_index=True)
        real = (owners[1:] == owners[:-1]) & (points[1:] != points[:-1]).any(axis=1)
        self.ends: Floats = np.stack([points[:-1], points[1:]], axis=1)[real]
        """(segments, 2, 2)."""
        self.owners: Ints = owners[1:][real]
        steps = self.ends[:, 1] - self.ends[:, 0]
        self.lengths: Floats = np.hypot(*steps.T)
        self.headings: Floats = steps / self.lengths[:, None]
        """(segments, 2): unit vectors."""

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(np.asarray(shapely.linestrings(self.ends)))

    def without(self, dropped: Bools, lines: Sequence[Polyline]) -> list[Polyline]:
        """Return the lines that these came from, broken where segments are dropped."""
        touched = set(self.owners[dropped].tolist())
        found = [line for index, line in enumerate(lines) if index not in touched]
        for index in sorted(touched):
            own = np.arange(*np.searchsorted(self.owners, [index, index + 1]))
            kept = own[~dropped[own]]
            for run in np.split(kept, np.flatnonzero(np.diff(kept) > 1) + 1):
                if len(run):
                    points = np.vstack([self.ends[run, 0], self.ends[run[-1], 1]])
                    found.append(lines[index]._replace(points=points))
        return found

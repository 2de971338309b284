"""Nesting: where each item goes in the containers. Items are turned and moved, never mirrored.

There are two ways. Dropping all the items in together suits a few containers of mixed shapes.
Repeating the best pattern of the common items, with the single ones in its gaps, suits many.
"""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Ints
from .dropping import dropped, first_dropped
from .gaps import Grid, fill_gaps
from .poses import PlacedItem
from .strips import as_parallelogram, best_strips

Containers = list[list[PlacedItem]]

_MOST_DROPPED = 400  # items, beyond which dropping them all takes too long


class _Job:
    def __init__(
        self, items: Sequence[Polygon], size: tuple[float, float], spacing: float, care: float
    ) -> None:
        self.items, self.size, self.spacing, self.care = items, size, spacing, care
        self.areas, self.grid = shapely.area(items), Grid(items, size, spacing)

    def counts(self, placed: Sequence[PlacedItem]) -> Ints:
        return np.bincount([each.item for each in placed], minlength=len(self.items))

    def area(self, placed: Sequence[PlacedItem]) -> float:
        return float(self.areas @ self.counts(placed))

    def _within(self, pattern: list[PlacedItem], left: Ints) -> list[PlacedItem]:
        """Without the items that have run out."""
        spare, found = left.copy(), []
        for placed in pattern:
            spare[placed.item] -= 1
            found += [placed] if spare[placed.item] >= 0 else []
        return found

    def repeated(self, common: Ints, patterns: Sequence[list[PlacedItem]]) -> Containers:
        """Containers of the common items alone, for as long as those fill them."""
        shapes = {
            k: shape
            for k in np.flatnonzero(common).tolist()
            if (shape := as_parallelogram(self.items[k]))
        }
        known, left, containers = list(patterns), common.copy(), Containers()
        while left.any():
            known.append(
                best_strips(shapes, left, self.size, self.spacing).placed(
                    shapes, self.size, self.spacing
                )
            )
            known.append(first_dropped(self.items, left, self.size, self.spacing, self.care))
            best = max((self._within(pattern, left) for pattern in known), key=self.area)
            used = self.counts(best)
            if np.array_equal(used, left):
                break
            repeats = int((left[used > 0] // used[used > 0]).min())
            containers += [best] * repeats
            left -= used * repeats
        return containers

    def filled(self, containers: Containers, counts: Ints) -> tuple[Containers, Ints]:
        """With as many of these items in their gaps as fit. Also returns the counts of the rest."""
        frees = {
            id(placed): self.grid.free_of(placed)
            for placed in {id(c): c for c in containers}.values()
        }
        added = fill_gaps(self.grid, [frees[id(placed)] for placed in containers], counts)
        left = counts - self.counts([placed for gained in added for placed in gained])
        return [
            placed + gained if gained else placed
            for placed, gained in zip(containers, added, strict=True)
        ], left

    def dropped(self, counts: Ints) -> Containers:
        care = self.care * min(1, 150 / max(int(np.count_nonzero(counts)), 1))
        found = dropped(self.items, counts, self.size, self.spacing, care) if counts.any() else []
        # Dropping leaves holes under what comes later, which may take all of the last container.
        if len(found) > 1 and self.area(found[-1]) < 0.3 * math.prod(self.size):
            others, left = self.filled(found[:-1], self.counts(found[-1]))
            return found if left.any() else others
        return found

    def completed(self, containers: Containers, counts: Ints) -> Containers:
        """With the rest of ``counts`` in their gaps, or else in new containers."""
        containers, left = self.filled(
            containers, counts - self.counts([p for c in containers for p in c])
        )
        return containers + self.dropped(left)

    def by_patterns(self, counts: Ints, patterns: Sequence[list[PlacedItem]]) -> Containers:
        containers = self.repeated(counts * (counts > 1), patterns)
        best = self.completed(containers, counts)
        # To save a last container that is nearly empty, mix the last few patterns with the rest.
        for undone in (5, 2) if self.care >= 1 and len(best) - len(containers) < 8 else ():
            if self.area(best[-1]) < 0.25 * math.prod(self.size) and 2 * undone < len(containers):
                best = min(best, self.completed(containers[:-undone], counts), key=len)
        return best


def nest(
    items: Sequence[Polygon],
    counts: Sequence[int],
    size: tuple[float, float],
    spacing: float,
    patterns: Sequence[list[PlacedItem]] = (),
    care: float = 1.0,
) -> Containers:
    """Place ``counts[k]`` of each ``items[k]``, and return the placed items of each container.

    A container runs from (0, 0) to ``size``. Items stay ``spacing`` apart, but may touch its
    border. ``patterns`` are known ways to fill one, and ``care`` scales the effort. Raises
    ``TooLarge`` if an item does not fit.
    """
    job, wanted = _Job(items, size, spacing, care), np.array(counts)
    bound = math.ceil(job.areas @ wanted / math.prod(size))
    if bound < 2 or wanted.max() < 2:
        return job.dropped(wanted)
    best = job.by_patterns(wanted, patterns)
    if len(best) > bound and wanted.sum() <= _MOST_DROPPED * min(care, 1) ** 2 / (
        1 + 3 * bool(patterns)
    ):
        best = min(best, job.dropped(wanted), key=len)
    return best

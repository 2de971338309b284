"""Nesting: where each item goes in the containers. Items are turned and moved, never mirrored.

There are two ways. Dropping all the items in together suits a few containers of mixed shapes.
Repeating the best pattern of the common items, with the single ones in its gaps, suits many.
"""

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Ints
from .dropping import dropped, first_dropped
from .gaps import Grid, fill_gaps
from .poses import PlacedItem, counts_in, times_repeated
from .strips import as_parallelogram, best_strips

Containers = list[list[PlacedItem]]

# These numbers are tuned, not derived.
_MOST_DROPPED = 400  # items, beyond which dropping them all takes too long
_FULL_CARE = 150  # different items; with more, each gets less effort
_WORTH_EMPTYING = 0.3  # If the last container is less full, its items are tried in the others.
_WORTH_MIXING = 0.25  # If the last container is less full, some patterns are broken up.
_MOST_MIXED = 7  # containers besides the patterns; with more, mixing again takes too long
_PATTERNS_BROKEN = (5, 2)  # how many containers are broken up, in each try


def _without_surplus(pattern: list[PlacedItem], left: Ints) -> list[PlacedItem]:
    """Return the pattern without the items of which too few are ``left``."""
    spare = left.copy()
    kept = []
    for placed in pattern:
        if spare[placed.item] > 0:
            spare[placed.item] -= 1
            kept.append(placed)
    return kept


class _Job:
    """The items and the container of one call to ``nest``. Counts are arrays (items,)."""

    def __init__(
        self, items: Sequence[Polygon], size: tuple[float, float], spacing: float, care: float
    ) -> None:
        self.items = items
        self.size = size
        self.spacing = spacing
        self.care = care
        self.areas = shapely.area(items)
        self.grid = Grid(items, size, spacing)

    def counts(self, *containers: Sequence[PlacedItem]) -> Ints:
        return counts_in(list(chain.from_iterable(containers)), len(self.items))

    def area(self, placed: Sequence[PlacedItem]) -> float:
        return float(self.areas @ self.counts(placed))

    def is_emptier(self, placed: Sequence[PlacedItem], share: float) -> bool:
        """Return whether these items fill less than this share of a container."""
        return self.area(placed) < share * math.prod(self.size)

    def repeated(self, common: Ints, patterns: Sequence[list[PlacedItem]]) -> Containers:
        """Return containers of the common items alone, for as long as those fill them."""
        shapes = {}
        for item in np.flatnonzero(common).tolist():
            shape = as_parallelogram(self.items[item])
            if shape:
                shapes[item] = shape
        known = list(patterns)
        left = common.copy()
        containers: Containers = []
        while left.any():
            strips = best_strips(shapes, left, self.size, self.spacing)
            known.append(strips.placed(shapes, self.size, self.spacing))
            known.append(first_dropped(self.items, left, self.size, self.spacing, self.care))
            best = max((_without_surplus(pattern, left) for pattern in known), key=self.area)
            used = self.counts(best)
            if np.array_equal(used, left):
                break
            repeats = times_repeated(used, left)
            containers += [best] * repeats
            left -= used * repeats
        return containers

    def filled(self, containers: Containers, counts: Ints) -> tuple[Containers, Ints]:
        """Put as many of these items in the gaps as fit. Return the containers, and the rest."""
        # The repeats of a pattern are one list, so its free cells are found only once.
        distinct = {id(placed): placed for placed in containers}
        frees = {key: self.grid.free_of(placed) for key, placed in distinct.items()}
        added = fill_gaps(self.grid, [frees[id(placed)] for placed in containers], counts)
        filled = [
            placed + gained if gained else placed
            for placed, gained in zip(containers, added, strict=True)
        ]
        return filled, counts - self.counts(*added)

    def dropped(self, counts: Ints) -> Containers:
        """Return new containers, into which all these items are dropped."""
        if not counts.any():
            return []
        care = self.care * min(1, _FULL_CARE / int(np.count_nonzero(counts)))
        found = dropped(self.items, counts, self.size, self.spacing, care)
        # Dropping leaves holes under what comes later, which may take all of the last container.
        if len(found) > 1 and self.is_emptier(found[-1], _WORTH_EMPTYING):
            others, left = self.filled(found[:-1], self.counts(found[-1]))
            if not left.any():
                return others
        return found

    def completed(self, containers: Containers, counts: Ints) -> Containers:
        """Add whatever of ``counts`` the containers lack, in their gaps or else in new ones."""
        containers, left = self.filled(containers, counts - self.counts(*containers))
        return containers + self.dropped(left)

    def by_patterns(self, counts: Ints, patterns: Sequence[list[PlacedItem]]) -> Containers:
        """Return containers that repeat patterns of the common items, with the others added."""
        containers = self.repeated(np.where(counts > 1, counts, 0), patterns)
        best = self.completed(containers, counts)
        if self.care < 1 or len(best) - len(containers) > _MOST_MIXED:
            return best
        # To save a last container that is nearly empty, mix the last few patterns with the rest.
        for broken in _PATTERNS_BROKEN:
            if self.is_emptier(best[-1], _WORTH_MIXING) and 2 * broken < len(containers):
                best = min(best, self.completed(containers[:-broken], counts), key=len)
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
    job = _Job(items, size, spacing, care)
    wanted = np.array(counts)
    fewest_possible = math.ceil(job.areas @ wanted / math.prod(size))
    if fewest_possible < 2 or wanted.max() < 2:
        return job.dropped(wanted)
    best = job.by_patterns(wanted, patterns)
    most_dropped = _MOST_DROPPED * min(care, 1) ** 2
    if patterns:
        most_dropped /= 4  # Dropping seldom beats a pattern that was cut out of the tiling.
    if len(best) > fewest_possible and wanted.sum() <= most_dropped:
        best = min(best, job.dropped(wanted), key=len)
    return best

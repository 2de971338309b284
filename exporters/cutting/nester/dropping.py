"""Filling containers one after another, by dropping items onto a skyline.

Lengths are in the caller's unit, except where they are said to be in columns. An item's holes are
ignored. The numbers that steer the search are tuned, not derived.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats, Ints, area, rotated
from ....core.basics.progress import track
from ...geometry.placement import Placement
from ...geometry.polygons import ring_of
from .poses import PlacedItem, angles_to_try, counts_in, times_repeated
from .profiles import FAR, profiles
from .search import search
from .skyline import Poses, Skyline

_EFFORT = 80  # of search, for each item placed
_PANEL = 120  # items of average area that a panel has room for, at least
_POOL = 36  # different items offered to one container; up to four times as many if it is large
_MANY_POINTS = 20  # A ring with so many is simplified.
_COLUMNS_PER_ITEM = 88  # across a typical item
_LEAST_COLUMNS = 100  # along the container's shorter side
_MOST_COLUMNS = 1600  # along its longer side
_SLANTS = np.radians(np.arange(0.0, 180, 0.5))  # at which an item is tried if it fits no other way
_MOST_SLANTS = 8
_SINGLE_WORTH = 1.12
"""A single item counts for a little more, so that the last containers are not all oddments."""


def _padded(item: Polygon, spacing: float) -> Floats:
    """Return the outer ring (points, 2), grown by half the spacing.

    A ring of many points is simplified first, and grown further by as much as that may have cut
    off.
    """
    outer = Polygon(item.exterior)
    slack = 0.0 if len(outer.exterior.coords) < _MANY_POINTS else math.sqrt(outer.area) / 400
    grown = outer.simplify(slack).buffer(spacing / 2 + slack, join_style="mitre", mitre_limit=1.5)
    return ring_of(grown if spacing + slack > 1e-9 else outer)


def _angles_that_fit(ring: Floats, angles: Floats, usable: Floats) -> Floats:
    """Keep the angles at which the ring's bounding box is within ``usable``, a width and height."""
    sizes = np.ptp(rotated(ring[None], angles[:, None]), axis=1)
    return np.asarray(angles[np.all(sizes <= usable, axis=1)])


class _Nester:
    """The items of one job, padded and measured in columns, for containers of one ``size``.

    Wherever a method takes ``across``, that is the container's axis along which the columns are
    counted: 0 for x, so that the skyline grows along y, or 1 for y, so that it grows along x.
    """

    def __init__(
        self, items: Sequence[Polygon], counts: Ints, size: Floats, spacing: float
    ) -> None:
        self.rings = {k: _padded(items[k], spacing) for k in np.flatnonzero(counts).tolist()}
        self.areas = np.zeros(len(items))
        self.areas[list(self.rings)] = [area(ring) for ring in self.rings.values()]
        self.spacing = spacing
        self.counts = counts
        # An item may touch the border, so its padding may overhang by half the spacing each side.
        self.usable = size + spacing
        typical = math.sqrt(np.average(self.areas, weights=counts * self.areas))
        sides = self.usable[self.usable < FAR]
        fine_enough = min(typical / _COLUMNS_PER_ITEM, sides.min() / _LEAST_COLUMNS)
        self.column_width = max(fine_enough, sides.max() / _MOST_COLUMNS)
        self._poses: dict[int, Poses | None] = {}

    def columns(self, across: int) -> int:
        """Return the container's size along this axis, rounded down to an even count of columns."""
        return 2 * int(self.usable[across] / self.column_width / 2 + 1e-9)

    def _new_poses(self, item: int) -> Poses | None:
        ring = self.rings[item] / self.column_width
        usable = np.array([self.columns(0), self.columns(1)], dtype=float)
        angles = angles_to_try(ring, bool(self.counts[item] > 1))
        if not len(_angles_that_fit(ring, angles, usable)):
            # A long item may still fit on a slant. The quarter turns serve the other axis.
            angles = _angles_that_fit(ring, _SLANTS, usable)[:_MOST_SLANTS]
            angles = np.append(angles, angles + np.pi / 2)
        if not len(angles):
            return None
        lower, upper, spans, origins = profiles(ring, angles)
        return Poses(
            items=np.full(len(angles), item),
            angles=angles,
            origins=origins,
            spans=spans,
            lower=lower,
            upper=upper,
            areas=np.full(len(angles), self.areas[item] / self.column_width**2),
        )

    def poses_of(self, item: int) -> Poses | None:
        """Return the item's poses, or None if it fits the container at none of the angles tried."""
        if item not in self._poses:
            self._poses[item] = self._new_poses(item)
        return self._poses[item]

    def poses(self, items: Ints) -> Poses:
        tables = [self.poses_of(item) for item in items.tolist()]
        return Poses.joined([table for table in tables if table])

    def placed_items(self, poses: Poses, skyline: Skyline, across: int) -> list[PlacedItem]:
        """Convert a skyline's poses from columns to placements in the container."""
        placed = []
        for row, column, height in skyline.placed:
            x, y = (poses.origins[row] + (column, height)) * self.column_width - self.spacing / 2
            angle = float(poses.angles[row])
            if across:
                # A quarter turn clockwise, since swapping x and y would mirror the items.
                x, y = y, self.usable[1] - self.spacing - x
                angle -= np.pi / 2
            placed.append(PlacedItem(int(poses.items[row]), Placement(angle, (float(x), float(y)))))
        return placed

    def _offered(self, left: Ints, holds: float) -> Ints:
        """Return the items to choose from, for a container that ``holds`` about so many."""
        waiting = np.flatnonzero(left)
        # Items with several left come before single ones, and within each group the largest first.
        waiting = waiting[np.lexsort((-self.areas[waiting], left[waiting] == 1))]
        pool = max(_POOL, min(int(2 * holds), 4 * _POOL))
        if len(waiting) <= pool:
            return waiting
        # Offer the first of these, and an even spread of the rest for the gaps.
        half = pool // 2
        spread = np.linspace(half, len(waiting) - 1, half).astype(int)
        return np.append(waiting[:half], waiting[spread])

    def fill_container(self, left: Ints, care: float) -> list[PlacedItem]:
        """Fill one container from the items ``left`` (items,), along whichever axis does better."""
        holds = float(np.prod(self.usable) / np.average(self.areas, weights=left))
        poses = self.poses(self._offered(left, holds))
        counts = np.where(np.isin(np.arange(len(left)), poses.items), left, 0)
        worth = poses.areas * np.where(self.counts[poses.items] == 1, _SINGLE_WORTH, 1)

        def score(skyline: Skyline) -> float:
            """Return the area placed. Of two tries that place the same, the lower wins."""
            return float(worth[[pose.row for pose in skyline.placed]].sum()) - 1e-3 * skyline.height

        effort = max(int(care * _EFFORT * min(holds + 2, left.sum()) / 2), 1)
        skylines = [
            search(
                poses,
                counts,
                columns=self.columns(across),
                ceiling=self.usable[1 - across] / self.column_width,
                effort=effort,
                score=score,
            )
            for across in (0, 1)
        ]
        across = 1 if score(skylines[1]) >= score(skylines[0]) else 0
        return self.placed_items(poses, skylines[across], across)


class TooLarge(Exception):
    """The item with this index does not fit an empty container."""

    def __init__(self, item: int) -> None:
        self.item = item


def _nest_panels(
    items: Sequence[Polygon],
    counts: Sequence[int] | Ints,
    size: Floats,
    spacing: float,
    care: float,
) -> Iterator[list[PlacedItem]]:
    """Fill as many rectangles of this size as the items need, one after another."""
    left = np.array(counts)
    nester = _Nester(items, left.copy(), size, spacing)
    for item in np.flatnonzero(left).tolist():
        # An item with a short diagonal fits at any angle, so its poses can wait.
        diagonal = np.hypot(*np.ptp(nester.rings[item], axis=0))
        if diagonal > 0.9 * min(size) and not nester.poses_of(item):
            raise TooLarge(item)
    total = int(left.sum())
    # The loop counts items, for the progress bar, and skips those that are placed already.
    for done in track("Nesting", range(total)):
        if total - left.sum() > done:
            continue
        placed = nester.fill_container(left, care)
        if not placed:
            raise TooLarge(int(np.argmax(np.where(left > 0, nester.areas, 0))))
        used = counts_in(placed, len(left))
        # Use the same arrangement again for as long as the items last.
        repeats = times_repeated(used, left)
        yield from [placed] * repeats
        left -= used * repeats


def dropped(
    items: Sequence[Polygon],
    counts: Sequence[int] | Ints,
    size: tuple[float, float],
    spacing: float,
    care: float = 1.0,
    most: int | None = None,
) -> list[list[PlacedItem]]:
    """Place ``counts[k]`` of each ``items[k]``, and return the placed items of each container.

    ``care`` scales the effort, and ``most`` stops it after so many containers. Raises ``TooLarge``
    if an item does not fit.
    """
    # The search slows with the square of what a container holds, so divide a large one into equal
    # panels, each at least four of the largest items across.
    used = [item for item, count in zip(items, counts, strict=True) if count]
    side = max(
        math.sqrt(_PANEL * np.average(shapely.area(items), weights=counts)),
        8 * float(shapely.minimum_bounding_radius(used).max()),
    )
    grid = np.maximum(np.array(size) // side, 1).astype(int)
    pitch = (np.array(size) + spacing) / grid
    per_container = int(grid.prod())
    panels = _nest_panels(items, counts, pitch - spacing, spacing, care)
    most_panels = None if most is None else most * per_container
    containers: list[list[PlacedItem]] = []
    for number, panel in enumerate(islice(panels, most_panels)):
        place = number % per_container
        if place == 0:
            containers.append([])
        x, y = (pitch * divmod(place, grid[1])).tolist()
        containers[-1] += [PlacedItem(item, placement.shifted(x, y)) for item, placement in panel]
    return containers


def first_dropped(
    items: Sequence[Polygon], counts: Ints, size: tuple[float, float], spacing: float, care: float
) -> list[PlacedItem]:
    """Fill one container as ``dropped`` does, and return its placed items."""
    return dropped(items, counts, size, spacing, care, most=1)[0]


def nest_strip(
    items: Sequence[Polygon], counts: Sequence[int], height: float, spacing: float
) -> list[PlacedItem]:
    """Place the items in a strip from y = 0 to ``height``, as short along x as the search finds.

    This is the problem on which nesters are compared, so the benchmarks use it.
    """
    left = np.array(counts)
    nester = _Nester(items, left, np.array([FAR * 10, height]), spacing)
    poses = nester.poses(np.arange(len(left)))
    # The ceiling is out of reach, but still below the wall at the skyline's side.
    skyline = search(
        poses,
        left,
        columns=nester.columns(1),
        ceiling=FAR / 20,
        effort=int(_EFFORT * left.sum()),
        score=lambda skyline: -skyline.height,
    )
    return nester.placed_items(poses, skyline, 1)

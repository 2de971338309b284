"""Placing items in the gaps between those already in a container, whatever the gaps' shape.

The container is a grid of square cells, kept as the bits of one Python integer, column after
column. A shape takes every cell that it reaches into when grown by half the spacing, so shapes that
share no cell keep their distance. Shifting and and-ing the whole integer tries every place at once.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.basics.arrays import Floats, Ints, rotated, runs
from ....core.basics.progress import track
from ...geometry.placement import Placement
from ...geometry.polygons import polygons_in, ring_of, roomiest
from .poses import PlacedItem, angles_to_try

_CELLS_ACROSS = 64  # an item of the mean size
_MOST_CELLS = 600_000  # in the container


class _Stamp(NamedTuple):
    """An item at one angle, as upright runs of cells."""

    angle: float
    corner: Floats
    """(2,): where the lowest, leftmost cell of its box starts, from the item's origin."""
    runs: list[tuple[int, int]]
    """Each one's first bit and its length, the longest first."""
    columns: int
    lean: float
    """The column of its centre of area."""


def _runs_in(rings: Sequence[Floats]) -> tuple[Ints, Ints, Ints]:
    """The column, first row and length of each run of cells whose middles the rings enclose.

    The rings (points, 2) are in cells, and must not cross.
    """
    starts = np.concatenate(rings) - 0.5
    ends = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings]) - 0.5
    first, last = (
        np.ceil(f(starts[:, 0], ends[:, 0])).astype(int) for f in (np.minimum, np.maximum)
    )
    side, columns = np.repeat(np.arange(len(starts)), last - first), runs(first, last - first)
    (x, y), (dx, dy) = starts[side].T, (ends - starts)[side].T
    rows = np.ceil(y + dy * (columns - x) / dx).astype(int)
    order = np.lexsort((rows, columns))
    columns, rows = columns[order][::2], rows[order].reshape(-1, 2)
    real = rows[:, 1] > rows[:, 0]
    return columns[real], rows[real, 0], (rows[:, 1] - rows[:, 0])[real]


def _rings(shape: Polygon) -> list[Floats]:
    return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(shape)]


class Grid:
    """What the containers of one size have in common: the cells, and each item's stamps."""

    def __init__(self, items: Sequence[Polygon], size: Sequence[float], spacing: float) -> None:
        self.items, self.size, self.spacing = items, size, spacing
        typical = math.sqrt(float(np.average(areas := shapely.area(items), weights=areas)))
        self.cell = max(typical / _CELLS_ACROSS, math.sqrt(math.prod(size) / _MOST_CELLS))
        # A cell's corner is 0.71 of a side from its middle, and an outline is simplified by 0.1.
        self.grown = spacing / 2 + 0.82 * self.cell
        # An item may touch the container's border, so its grown shape may lie that much beyond.
        self.origin = -np.full(2, self.grown + self.cell)
        self.columns, self.rows = (
            np.ceil((size - 2 * self.origin) / self.cell).astype(int) + 1
        ).tolist()
        self._rings: dict[int, Floats] = {}
        self._squares: dict[int, int] = {}
        self._stamps: dict[int, list[_Stamp]] = {}

    def _grown(self, shape: Polygon) -> Polygon:
        outer = Polygon(shape.exterior).simplify(0.1 * self.cell)
        return outer.buffer(self.grown, join_style="mitre", mitre_limit=1.2)

    def ring(self, item: int) -> Floats:
        """The grown outline (points, 2)."""
        if item not in self._rings:
            self._rings[item] = ring_of(self._grown(self.items[item]))
        return self._rings[item]

    def square(self, item: int) -> int:
        """The side, in cells, of a square that the item covers at any angle."""
        if item not in self._squares:
            radius = roomiest(self.items[item]).radius + self.grown
            self._squares[item] = max(int(radius * math.sqrt(2) / self.cell) - 1, 1)
        return self._squares[item]

    def stamps(self, item: int) -> list[_Stamp]:
        if item not in self._stamps:
            ring, angles = self.ring(item), angles_to_try(ring_of(self.items[item]), common=True)
            turned = rotated(ring[None], angles[:, None]) / self.cell
            corners, sizes = turned.min(axis=1), np.ptp(turned, axis=1)
            # All angles at once, side by side.
            pitch = int(sizes[:, 0].max()) + 2
            shifts = np.outer(np.arange(len(angles)), (pitch, 0)) - corners
            columns, rows, lengths = _runs_in(list(turned + shifts[:, None]))
            bounds = np.searchsorted(columns, pitch * np.arange(len(angles) + 1))
            self._stamps[item] = []
            for k in np.flatnonzero((sizes < (self.columns, self.rows)).all(axis=1)).tolist():
                own = np.arange(bounds[k], bounds[k + 1])
                # Far-apart columns rule out most places soonest.
                own = own[np.lexsort((-lengths[own], (own - own[0]) % 16 > 0))]
                across = columns[own] - k * pitch
                bits = zip(
                    (across * self.rows + rows[own]).tolist(), lengths[own].tolist(), strict=True
                )
                lean = float(across @ lengths[own] / lengths[own].sum())
                self._stamps[item].append(
                    _Stamp(
                        float(angles[k]),
                        corners[k] * self.cell,
                        list(bits),
                        int(across.max()),
                        lean,
                    )
                )
        return self._stamps[item]

    def cells(self, shapes: Iterable[Sequence[Floats]]) -> int:
        """Those in the shapes. Each is its outer ring (points, 2) and any inner ones."""
        marks = np.zeros(self.columns * self.rows + 1, np.int8)
        for rings in shapes:
            columns, rows, lengths = _runs_in([(ring - self.origin) / self.cell for ring in rings])
            inside = (columns >= 0) & (columns < self.columns)
            for ends, step in ((rows, 1), (rows + lengths, -1)):
                np.add.at(marks, (columns * self.rows + ends.clip(0, self.rows))[inside], step)
        taken = marks.cumsum(dtype=np.int8)[:-1] > 0
        return int.from_bytes(np.packbits(taken, bitorder="little").tobytes(), "little")

    def within(self, region: BaseGeometry) -> int:
        """The cells that an item in the region may take."""
        # An item's own cells have middles at least this far past it.
        parts = polygons_in(region.buffer((self.spacing - self.cell) / 2, join_style="mitre"))
        return self.cells(map(_rings, parts))

    @cached_property
    def empty(self) -> int:
        return self.within(shapely.box(0, 0, self.size[0], self.size[1]))

    def clear_of(self, shapes: Sequence[Polygon]) -> int:
        """The cells that these shapes leave."""
        return self.empty & ~self.cells(_rings(self._grown(shape)) for shape in shapes)

    def free_of(self, placed: Sequence[PlacedItem]) -> int:
        return self.empty & ~self.cells(
            [placement.apply(self.ring(item))] for item, placement in placed
        )


class Gaps:
    """The free cells of one container."""

    def __init__(self, grid: Grid, free: int) -> None:
        self.grid, self.free, self._too_wide = grid, free, grid.rows
        self._starts = {1: free}
        self.key = id(free)
        """The same for containers that are still alike."""

    def _starts_of(self, length: int) -> int:
        """The cells from which so many in a column are free."""
        if length not in self._starts:
            half = 1 << (length - 1).bit_length() - 1
            starts = self._starts_of(half)
            self._starts[length] = starts & starts >> length - half
        return self._starts[length]

    def _has_square(self, side: int) -> bool:
        if side >= self._too_wide:
            return False
        places, width = self._starts_of(side), 1
        while places and width < side:
            step = min(width, side - width)
            places, width = places & places >> step * self.grid.rows, width + step
        self._too_wide = self._too_wide if places else side
        return bool(places)

    def _places(self, stamp: _Stamp) -> int:
        places = -1
        for bit, length in stamp.runs:
            if not (places := places & self._starts_of(length) >> bit):
                break
        return places

    def place(self, item: int) -> PlacedItem | None:
        """Put the item as far left as it goes, if it fits anywhere."""
        grid, found = self.grid, []
        if not self._has_square(grid.square(item)):
            return None
        for stamp in grid.stamps(item):
            if places := self._places(stamp):
                bit = (places & -places).bit_length() - 1
                found.append((bit / grid.rows + stamp.lean, bit, stamp))
        if not found:
            return None
        _, bit, stamp = min(found, key=lambda option: option[0])
        self.free &= ~(sum((1 << length) - 1 << start for start, length in stamp.runs) << bit)
        self._starts, self.key = {1: self.free}, id(self)
        x, y = (grid.origin + np.array(divmod(bit, grid.rows)) * grid.cell - stamp.corner).tolist()
        return PlacedItem(item, Placement(stamp.angle, (x, y)))


def fill_gaps(
    grid: Grid, frees: Sequence[int], counts: Sequence[int] | Ints
) -> list[list[PlacedItem]]:
    """Put up to ``counts[k]`` of each item k, the largest first, in the first gap found.

    ``frees`` are the free cells of each container. Returns what each gained.
    """
    containers, added = [Gaps(grid, free) for free in frees], [list[PlacedItem]() for _ in frees]
    items = sorted(np.flatnonzero(counts).tolist(), key=lambda k: -grid.items[k].area)
    for item in track("Filling gaps", items):
        left, tried = int(counts[item]), set[int]()
        for gaps, gained in zip(containers, added, strict=True):
            # Untouched copies of one pattern need only one try.
            while left and gaps.key not in tried and (placed := gaps.place(item)):
                gained.append(placed)
                left -= 1
            tried.add(gaps.key)
            if not left:
                break
    return added

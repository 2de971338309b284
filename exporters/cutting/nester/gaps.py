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
_SIMPLIFIED = 0.1  # cells by which an outline may be simplified
_CELL_REACH = 0.82  # cells: a corner is 0.71 from its cell's middle, and simplifying adds the rest
_FIRST_RUNS = 16  # One run in so many is tested first, as far-apart columns rule out most places.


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
    """Return the column, first row and length of each run of cells that the rings enclose.

    A cell is enclosed if its middle is. The rings (points, 2) are in cells, and must not cross.
    """
    starts = np.concatenate(rings) - 0.5
    ends = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings]) - 0.5
    # Each side crosses the middles of the columns from ``first`` up to ``last``.
    first = np.ceil(np.minimum(starts[:, 0], ends[:, 0])).astype(int)
    last = np.ceil(np.maximum(starts[:, 0], ends[:, 0])).astype(int)
    side = np.repeat(np.arange(len(starts)), last - first)
    columns = runs(first, last - first)
    x, y = starts[side].T
    dx, dy = (ends - starts)[side].T
    rows = np.ceil(y + dy * (columns - x) / dx).astype(int)
    # Going up a column, the crossings enter and leave the shape in turn.
    order = np.lexsort((rows, columns))
    entering, leaving = order.reshape(-1, 2).T
    lengths = rows[leaving] - rows[entering]
    real = lengths > 0
    return columns[entering[real]], rows[entering[real]], lengths[real]


def _rings(shape: Polygon) -> list[Floats]:
    return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(shape)]


class Grid:
    """What the containers of one size have in common: the cells, and each item's stamps."""

    def __init__(self, items: Sequence[Polygon], size: Sequence[float], spacing: float) -> None:
        self.items = items
        self.size = size
        self.spacing = spacing
        areas = shapely.area(items)
        typical = math.sqrt(float(np.average(areas, weights=areas)))
        self.cell = max(typical / _CELLS_ACROSS, math.sqrt(math.prod(size) / _MOST_CELLS))
        self.grown = spacing / 2 + _CELL_REACH * self.cell
        # An item may touch the container's border, so its grown shape may lie that much beyond.
        self.origin = -np.full(2, self.grown + self.cell)
        cells = np.ceil((size - 2 * self.origin) / self.cell).astype(int) + 1
        self.columns, self.rows = cells.tolist()
        self._rings: dict[int, Floats] = {}
        self._squares: dict[int, int] = {}
        self._stamps: dict[int, list[_Stamp]] = {}

    def _grown(self, shape: Polygon) -> Polygon:
        outer = Polygon(shape.exterior).simplify(_SIMPLIFIED * self.cell)
        return outer.buffer(self.grown, join_style="mitre", mitre_limit=1.2)

    def ring(self, item: int) -> Floats:
        """Return the item's grown outline (points, 2)."""
        if item not in self._rings:
            self._rings[item] = ring_of(self._grown(self.items[item]))
        return self._rings[item]

    def square(self, item: int) -> int:
        """Return the side, in cells, of a square that the item covers at any angle."""
        if item not in self._squares:
            radius = roomiest(self.items[item]).radius + self.grown
            self._squares[item] = max(int(radius * math.sqrt(2) / self.cell) - 1, 1)
        return self._squares[item]

    def _new_stamps(self, item: int) -> list[_Stamp]:
        angles = angles_to_try(ring_of(self.items[item]), common=True)
        turned = rotated(self.ring(item)[None], angles[:, None]) / self.cell
        corners = turned.min(axis=1)
        sizes = np.ptp(turned, axis=1)
        # The runs of all angles are found at once, with the turned rings side by side.
        pitch = int(sizes[:, 0].max()) + 2
        shifts = np.outer(np.arange(len(angles)), (pitch, 0)) - corners
        columns, rows, lengths = _runs_in(list(turned + shifts[:, None]))
        bounds = np.searchsorted(columns, pitch * np.arange(len(angles) + 1))
        fits = (sizes < (self.columns, self.rows)).all(axis=1)
        stamps = []
        for turn in np.flatnonzero(fits).tolist():
            own = np.arange(bounds[turn], bounds[turn + 1])
            is_tested_later = (own - own[0]) % _FIRST_RUNS > 0
            own = own[np.lexsort((-lengths[own], is_tested_later))]
            across = columns[own] - turn * pitch
            bits = across * self.rows + rows[own]
            stamp = _Stamp(
                angle=float(angles[turn]),
                corner=corners[turn] * self.cell,
                runs=list(zip(bits.tolist(), lengths[own].tolist(), strict=True)),
                columns=int(across.max()),
                lean=float(across @ lengths[own] / lengths[own].sum()),
            )
            stamps.append(stamp)
        return stamps

    def stamps(self, item: int) -> list[_Stamp]:
        """Return the item's stamp at each angle at which it is no larger than the container."""
        if item not in self._stamps:
            self._stamps[item] = self._new_stamps(item)
        return self._stamps[item]

    def cells(self, shapes: Iterable[Sequence[Floats]]) -> int:
        """Return the cells in the shapes, each of which is a list of rings (points, 2)."""
        # A run adds 1 where it starts and -1 where it ends, so a running sum finds its cells.
        marks = np.zeros(self.columns * self.rows + 1, np.int8)
        for rings in shapes:
            columns, rows, lengths = _runs_in([(ring - self.origin) / self.cell for ring in rings])
            inside = (columns >= 0) & (columns < self.columns)
            for ends, step in ((rows, 1), (rows + lengths, -1)):
                np.add.at(marks, (columns * self.rows + ends.clip(0, self.rows))[inside], step)
        taken = marks.cumsum(dtype=np.int8)[:-1] > 0
        return int.from_bytes(np.packbits(taken, bitorder="little").tobytes(), "little")

    def within(self, region: BaseGeometry) -> int:
        """Return the cells that an item in the region may take."""
        # An item's own cells have middles at least this far past it.
        parts = polygons_in(region.buffer((self.spacing - self.cell) / 2, join_style="mitre"))
        return self.cells(map(_rings, parts))

    @cached_property
    def empty(self) -> int:
        return self.within(shapely.box(0, 0, self.size[0], self.size[1]))

    def clear_of(self, shapes: Sequence[Polygon]) -> int:
        """Return the cells that these shapes leave free."""
        return self.empty & ~self.cells(_rings(self._grown(shape)) for shape in shapes)

    def free_of(self, placed: Sequence[PlacedItem]) -> int:
        return self.empty & ~self.cells(
            [placement.apply(self.ring(item))] for item, placement in placed
        )


class Gaps:
    """The free cells of one container."""

    def __init__(self, grid: Grid, free: int) -> None:
        self.grid = grid
        self.free = free
        self._too_wide = grid.rows
        """The side of a square that is known to fit nowhere."""
        self._starts = {1: free}
        self.key = id(free)
        """This is equal for containers that are still alike."""

    def _starts_of(self, length: int) -> int:
        """Return the cells from which so many in a column are free."""
        if length not in self._starts:
            # Two runs of the next lower power of two, which may overlap, make up the length.
            half = 1 << ((length - 1).bit_length() - 1)
            starts = self._starts_of(half)
            self._starts[length] = starts & (starts >> (length - half))
        return self._starts[length]

    def _has_square(self, side: int) -> bool:
        """Return whether a square of cells is free. This rules out most items quickly."""
        if side >= self._too_wide:
            return False
        places = self._starts_of(side)
        width = 1
        while places and width < side:
            step = min(width, side - width)
            places &= places >> (step * self.grid.rows)
            width += step
        if not places:
            self._too_wide = side
        return bool(places)

    def _places(self, stamp: _Stamp) -> int:
        """Return the cells at which the stamp's corner can lie."""
        places = -1  # Every bit is set.
        for bit, length in stamp.runs:
            places &= self._starts_of(length) >> bit
            if not places:
                break
        return places

    def _take(self, stamp: _Stamp, bit: int) -> None:
        cells = sum(((1 << length) - 1) << start for start, length in stamp.runs)
        self.free &= ~(cells << bit)
        self._starts = {1: self.free}
        self.key = id(self)

    def place(self, item: int) -> PlacedItem | None:
        """Put the item as far left as it goes, if it fits anywhere."""
        grid = self.grid
        if not self._has_square(grid.square(item)):
            return None
        found = []
        for stamp in grid.stamps(item):
            places = self._places(stamp)
            if places:
                lowest_bit = (places & -places).bit_length() - 1
                found.append((lowest_bit / grid.rows + stamp.lean, lowest_bit, stamp))
        if not found:
            return None
        _, bit, stamp = min(found, key=lambda option: option[0])
        self._take(stamp, bit)
        x, y = (grid.origin + np.array(divmod(bit, grid.rows)) * grid.cell - stamp.corner).tolist()
        return PlacedItem(item, Placement(stamp.angle, (x, y)))


def fill_gaps(
    grid: Grid, frees: Sequence[int], counts: Sequence[int] | Ints
) -> list[list[PlacedItem]]:
    """Put up to ``counts[k]`` of each item k, the largest first, in the first gap found.

    ``frees`` are the free cells of each container. Returns what each gained.
    """
    containers = [Gaps(grid, free) for free in frees]
    added: list[list[PlacedItem]] = [[] for _ in frees]
    items = sorted(np.flatnonzero(counts).tolist(), key=lambda item: -grid.items[item].area)
    for item in track("Filling gaps", items):
        left = int(counts[item])
        tried = set()
        for gaps, gained in zip(containers, added, strict=True):
            # Untouched copies of one pattern need only one try.
            while left and gaps.key not in tried:
                placed = gaps.place(item)
                if placed is None:
                    break
                gained.append(placed)
                left -= 1
            tried.add(gaps.key)
            if not left:
                break
    return added

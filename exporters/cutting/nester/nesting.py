"""Nesting: where each shape goes on the sheets. Shapes are turned and moved, never mirrored."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ....core.arrays import Floats, Ints, rotated
from ....core.progress import track
from ...geometry.placement import Placement
from ...geometry.polygons import ring_of
from .profiles import FAR, profiles
from .search import search
from .skyline import Poses, Skyline

_EFFORT = 80  # of search, for each shape placed
_PANEL = 120  # shapes that a panel holds, at least
_POOL = 36  # different shapes offered to one sheet


class PlacedItem(NamedTuple):
    shape: int
    """Its index among the shapes given."""
    placement: Placement


def _padded(shape: Polygon, spacing: float) -> Floats:
    """The outer ring, grown by half the spacing, with few points."""
    outer = Polygon(shape.exterior)
    slack = 0.0 if len(outer.exterior.coords) < 20 else math.sqrt(outer.area) / 400
    grown = outer.simplify(slack).buffer(spacing / 2 + slack, join_style="mitre", mitre_limit=1.5)
    return ring_of(grown if spacing or slack else outer)


def _angles(ring: Floats, common: bool) -> Floats:
    """Those that lay one of the longest sides along either axis, and more for a common shape."""
    hull = ring_of(shapely.LineString(ring).convex_hull)
    sides = np.roll(hull, -1, axis=0) - hull
    longest = sides[np.argsort(-np.hypot(*sides.T).round(6), kind="stable")[: 6 if common else 4]]
    flat = -np.arctan2(longest[:, 1], longest[:, 0])
    angles = (flat[:, None] + np.arange(4) * np.pi / 2).ravel()
    angles = np.append(angles, flat[0] + np.arange(20 * common) * np.pi / 10) % (2 * np.pi)
    return np.asarray(angles[np.unique(angles.round(6), return_index=True)[1]])


def _fitting(ring: Floats, angles: Floats, room: Floats) -> Floats:
    sizes = np.ptp(rotated(ring[None], angles[:, None]), axis=1)
    return np.asarray(angles[np.all(sizes <= room, axis=1)])


class _Nester:
    def __init__(
        self, shapes: Sequence[Polygon], counts: Ints, size: Floats, spacing: float
    ) -> None:
        self.rings = [_padded(shape, spacing) for shape in shapes]
        self.areas = np.array([Polygon(ring).area for ring in self.rings])
        self.spacing, self.counts, self.room = spacing, counts, size + spacing
        # One column: fine against the common shapes, but never very many to a sheet.
        typical = math.sqrt(np.average(self.areas, weights=counts * self.areas))
        across = self.room[self.room < FAR]
        self.unit = max(min(typical / 88, across.min() / 100), across.max() / 1600)
        self._poses: dict[int, Poses | None] = {}

    def columns(self, across: int) -> int:
        return 2 * int(self.room[across] / self.unit / 2 + 1e-9)

    def poses_of(self, shape: int) -> Poses | None:
        """None if the shape does not fit a sheet at any angle."""
        if shape not in self._poses:
            ring = self.rings[shape] / self.unit
            room = np.array([self.columns(0), self.columns(1)], dtype=float)
            angles = _angles(ring, bool(self.counts[shape] > 1))
            if not len(_fitting(ring, angles, room)):
                angles = _fitting(ring, np.radians(np.arange(0.0, 180, 0.5)), room)[:8]
                angles = np.append(angles, angles + np.pi / 2)
            found = None
            if len(angles):
                lower, upper, spans, origins = profiles(ring, angles)
                areas = np.full(len(angles), self.areas[shape] / self.unit**2)
                found = Poses(
                    np.full(len(angles), shape), angles, origins, spans, lower, upper, areas
                )
            self._poses[shape] = found
        return self._poses[shape]

    def poses(self, shapes: Ints) -> Poses:
        return Poses.together([p for shape in shapes.tolist() if (p := self.poses_of(shape))])

    def places(self, poses: Poses, skyline: Skyline, across: int) -> list[PlacedItem]:
        """Skylines grow along y. One across the sheet's y axis is turned to grow along x."""
        places = []
        for row, column, height in skyline.placed:
            x, y = (poses.origins[row] + (column, height)) * self.unit - self.spacing / 2
            angle = float(poses.angles[row])
            if across:
                x, y, angle = y, self.room[1] - self.spacing - x, angle - np.pi / 2
            places.append(
                PlacedItem(int(poses.shapes[row]), Placement(angle, (float(x), float(y))))
            )
        return places

    def sheet(self, left: Ints) -> list[PlacedItem]:
        waiting = np.flatnonzero(left)
        waiting = waiting[np.lexsort((-self.areas[waiting], left[waiting] == 1))]
        # The largest, which are hardest to place, and a spread of the rest for the gaps.
        holds = float(np.prod(self.room) / np.average(self.areas, weights=left))
        size = max(_POOL, min(int(2 * holds), 4 * _POOL))
        spread = np.linspace(size // 2, len(waiting) - 1, size // 2).astype(int)
        poses = self.poses(waiting if len(waiting) <= size else waiting[np.r_[: size // 2, spread]])
        counts = left * np.isin(np.arange(len(left)), poses.shapes)
        # One-off shapes count for a little more, so that the last sheets are not all oddments.
        worth = poses.areas * np.where(self.counts[poses.shapes] == 1, 1.12, 1)

        def score(skyline: Skyline) -> float:
            return float(worth[[drop[0] for drop in skyline.placed]].sum()) - 1e-3 * skyline.height

        effort = int(_EFFORT * min(holds + 2, left.sum()) / 2)
        skylines = [
            search(
                poses,
                counts,
                self.columns(across),
                self.room[1 - across] / self.unit,
                effort,
                score,
            )
            for across in (0, 1)
        ]
        across = int(score(skylines[1]) >= score(skylines[0]))
        return self.places(poses, skylines[across], across)


class TooLarge(Exception):
    def __init__(self, shape: int) -> None:
        self.shape = shape


def _nest_panels(
    shapes: Sequence[Polygon], counts: Sequence[int], size: Floats, spacing: float
) -> list[list[PlacedItem]]:
    left = np.array(counts)
    nester = _Nester(shapes, left.copy(), size, spacing)
    for shape in np.flatnonzero(left).tolist():
        if np.hypot(*np.ptp(nester.rings[shape], axis=0)) > 0.9 * min(size) and not nester.poses_of(
            shape
        ):
            raise TooLarge(shape)
    sheets, total = [], int(left.sum())
    for done in track("Nesting", range(total)):
        if total - left.sum() > done:
            continue
        places = nester.sheet(left)
        if not places:
            raise TooLarge(int(np.argmax(nester.areas * (left > 0))))
        used = np.bincount([place.shape for place in places], minlength=len(left))
        repeats = int((left[used > 0] // used[used > 0]).min())
        sheets += [places] * repeats
        left -= used * repeats
    return sheets


def nest(
    shapes: Sequence[Polygon], counts: Sequence[int], size: tuple[float, float], spacing: float
) -> list[list[PlacedItem]]:
    """Sheets of this size, with a corner at the origin. Raises ``TooLarge``."""
    # The search slows with the square of what a sheet holds, so fill a large one panel by panel.
    used = [shape for shape, count in zip(shapes, counts, strict=True) if count]
    side = max(
        math.sqrt(_PANEL * np.average(shapely.area(shapes), weights=counts)),
        8 * float(shapely.minimum_bounding_radius(used).max()),
    )
    grid = np.maximum(np.array(size) // side, 1).astype(int)
    pitch, each = (np.array(size) + spacing) / grid, int(grid.prod())
    sheets: list[list[PlacedItem]] = []
    for number, panel in enumerate(_nest_panels(shapes, counts, pitch - spacing, spacing)):
        sheets += [] if number % each else [[]]
        x, y = (pitch * divmod(number % each, grid[1])).tolist()
        sheets[-1] += [PlacedItem(item.shape, item.placement.shifted(x, y)) for item in panel]
    return sheets


def nest_strip(
    shapes: Sequence[Polygon], counts: Sequence[int], height: float, spacing: float
) -> list[PlacedItem]:
    """The same search on one endless sheet, as short as it can: how nesters are compared."""
    left = np.array(counts)
    nester = _Nester(shapes, left, np.array([FAR * 10, height]), spacing)
    poses, effort = nester.poses(np.arange(len(left))), int(_EFFORT * left.sum())
    skyline = search(
        poses, left, nester.columns(1), FAR / 20, effort, lambda skyline: -skyline.height
    )
    return nester.places(poses, skyline, 1)

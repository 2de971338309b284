"""A room as corners and holes that a person can correct, and as it would be typed again."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats, cross, rotated, turning
from ....core.basics.checks import check_range
from ....core.basics.errors import Mention, Phrase, QuasitileError
from ....core.model.topology import components
from ...geometry.polygons import ring_of
from .holes import SMALLEST_HOLE, hole_shape
from .sketch import FEWEST_CORNERS
from .typed import checked_room

_ASKEW = math.radians(7)  # A wall that is clicked this far out of square is meant to be square.

_PARALLEL_SINE = 0.05  # Walls within about 3° of each other run the same way.
_SAME_SHAPE = 0.05  # Outlines that are this many millimetres apart are the same.


class Hole(NamedTuple):
    middle: tuple[float, float]
    size: tuple[float, ...] = ()
    """A diameter, or a width and a height; or nothing, for any other shape."""
    ring: Sequence[Sequence[float]] = ()
    """That shape, about the middle."""

    @property
    def polygon(self) -> Polygon:
        return (
            hole_shape(self.middle, self.size)
            if self.size
            else Polygon(np.add(self.ring, self.middle))
        )

    @classmethod
    def of(cls, polygon: Polygon) -> "Hole":
        """Describe the polygon as a circle or a rectangle, if it is one."""
        box = np.reshape(polygon.bounds, (2, 2))
        x, y = box.mean(axis=0).round(3).tolist()
        width, height = np.ptp(box, axis=0).round(3).tolist()
        if min(width, height) >= SMALLEST_HOLE:
            # A drawn circle is flattened, and so a hair narrower than it was meant.
            for size in ((round(width, 1),), (width,), (width, height)):
                shape = hole_shape((x, y), size)
                if shape.exterior.hausdorff_distance(polygon.exterior) < _SAME_SHAPE:
                    return cls((x, y), size)
        return cls((x, y), ring=(ring_of(polygon) - (x, y)).round(5).tolist())


def _figure(length: float) -> str:
    """Write a length, but never with three decimals, which could be taken for thousands."""
    return f"{length:.0f}" if length == round(length) else f"{length:.5f}"


class Draft(NamedTuple):
    corners: Floats
    """The corners in order, as (corners, 2)."""
    holes: Sequence[Hole] = ()

    @classmethod
    def of(cls, room: Polygon) -> "Draft":
        """Make a draft whose corners keep their order, from the origin or else the lower left."""
        corners = shapely.get_coordinates(room.exterior)[:-1].round(5) + 0.0
        first = int(np.lexsort((corners.sum(axis=1), corners.any(axis=1)))[0])
        return cls(
            np.roll(corners, -first, axis=0), [Hole.of(Polygon(ring)) for ring in room.interiors]
        )

    @property
    def polygon(self) -> Polygon:
        if len(self.corners) < FEWEST_CORNERS or not Polygon(self.corners).is_valid:
            raise QuasitileError(
                Phrase("The {walls} cross each other"), "move a corner back", "undo"
            )
        room = checked_room(Polygon(self.corners))
        for number, hole in enumerate(self.holes, 1):
            rest = room - hole.polygon
            if not isinstance(rest, Polygon) or not 0 < rest.area < room.area:
                cause = Phrase("{hole} {} misses the room or cuts it in two", number)
                raise QuasitileError(cause, "move it", "remove it")
            room = rest
        return room

    def with_wall(self, index: int, length: float) -> "Draft":
        """Give the wall from this corner a new length. If it can, the next keeps its direction."""
        check_range(Mention("length"), length, 10, 1e6, "mm")
        corners = np.roll(self.corners, -index, axis=0)
        ways = np.roll(corners, -1, axis=0) - corners
        ways /= np.maximum(np.hypot(*ways.T), 1e-9)[:, None]
        # All up to the next wall that runs the same way or back, which takes up the difference.
        parallel = np.flatnonzero(np.abs(cross(ways[1:-1], ways[0])) < _PARALLEL_SINE)
        last = int(parallel[0]) + 1 if len(parallel) else 1
        corners[1 : last + 1] += ways[0] * (length - math.dist(corners[0], corners[1]))
        return self._replace(corners=np.roll(corners, index, axis=0).round(5))

    def as_typed(self) -> tuple[str | None, str | None, list[str]]:
        """Return the room as it would be typed: a size, a list of corners, and holes.

        The size is None unless it says all, and the list is None if it does. Holes that cannot be
        typed as a size are in the list.
        """
        holes = [
            "{}mm,{}mm,{}mm".format(*map(_figure, hole.middle), "mmx".join(map(_figure, hole.size)))
            for hole in self.holes
            if hole.size
        ]
        others = [hole.polygon for hole in self.holes if not hole.size]
        size = self.corners.max(axis=0)
        if not others and Polygon(self.corners).equals(shapely.box(0, 0, *size)):
            return "{}mmx{}mm".format(*map(_figure, size)), None, holes
        rings = (
            "".join(f"{_figure(x)}; {_figure(y)}\n" for x, y in ring)
            for ring in (self.corners, *map(ring_of, others))
        )
        return None, "x (mm); y (mm)\n" + "hole\n".join(rings), holes


def _square(corners: Floats, angles: Floats) -> None:
    """Move the corners so that each wall that nearly runs along an axis does so exactly."""
    for axis, off in enumerate((np.cos(angles), np.sin(angles))):
        walls = np.flatnonzero(np.abs(off) < math.sin(_ASKEW))
        lines = components(len(corners), walls, (walls + 1) % len(corners))
        corners[:, axis] = np.bincount(lines, corners[:, axis])[lines] / np.bincount(lines)[lines]


def traced(points: Floats, wall: int, length: float, squared: bool) -> Draft:
    """Make a room from the corners clicked in a picture, and the length of one wall.

    The ``points`` (corners, 2) have y up. The room is turned to lie square on the page. With
    ``squared``, so is each wall that nearly does.
    """
    check_range(Mention("length"), length, 100, 1e6, "mm")
    if (
        len(points) < FEWEST_CORNERS
        or not Polygon(points).is_valid
        or math.dist(points[wall], points[(wall + 1) % len(points)]) < 1
    ):
        raise QuasitileError(
            "These corners do not enclose a room", "click them in order, once each"
        )
    ways = (np.roll(points, -1, axis=0) - points) @ np.array([1, 1j])
    # Four times each direction is the same for all walls that are square to each other.
    turn = float(np.angle((np.abs(ways) * turning(4 * np.angle(ways))).sum())) / 4
    corners = rotated(points, -turn)
    angles = np.angle(ways) - turn
    if squared:
        _square(corners, angles)
    scale = length / max(math.dist(corners[wall], corners[(wall + 1) % len(corners)]), 1e-9)
    return Draft(((corners - corners.min(axis=0)) * scale).round(1))

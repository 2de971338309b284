"""Drains, pipes and columns that are placed by distances from walls and corners."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats, cross
from ....core.basics.checks import check_range
from ....core.basics.errors import QuasitileError
from ...geometry.polygons import ring_of
from .options import SIDES

# Lengths are in millimetres.
SMALLEST_HOLE, _LARGEST_HOLE = 1, 1e6
_AGREE = 10.0  # A third distance must agree this well with the others.
_STRAIGHT = 0.5  # A corner this close to a straight line does not end a wall.
_FACING = 0.9  # A wall within about 25° of facing a side lies on that side.
_MOST_OFFSETS = 4

# These govern the search for a hole's middle, and are empirical.
_MOST_WALLS, _MOST_CHOICES = 12, 200
_GRID = 6  # The search starts from a grid with this many points each way.
_OFF_CENTRE = np.array([0.4, 0.6])  # This keeps the starts off the room's lines of symmetry.
_STEPS = 40
_NEARLY_PARALLEL = 0.02  # A direction that the distances fix more weakly than this is left alone.


class Offset(NamedTuple):
    """How far a hole's middle is from a corner, or square from a wall."""

    distance: float
    marks: Sequence[Floats]
    """Each is (1, 2) for a corner or (2, 2) for a wall. Of several, the one that fits is meant."""


def hole_shape(middle: Sequence[float] | Floats, size: Sequence[float]) -> Polygon:
    """Return a hole with this middle. ``size`` is a diameter, or a width and a height."""
    for side in size:
        check_range("A hole's size", side, SMALLEST_HOLE, _LARGEST_HOLE, "mm")
    if len(size) == 1:
        return shapely.Point(middle).buffer(size[0] / 2, quad_segs=32)
    return shapely.box(
        *np.add(middle, np.multiply(size, -0.5)), *np.add(middle, np.divide(size, 2))
    )


def walls_on(room: Polygon, side: str) -> list[Floats]:
    """Return the walls (2, 2) that lie to that side of the floor before them, longest first."""
    ring = ring_of(room.simplify(_STRAIGHT))
    ahead = np.roll(ring, -1, axis=0) - ring
    lengths = np.hypot(*ahead.T)
    facing = cross(np.array(SIDES[side], dtype=float), ahead) > _FACING * lengths
    order = [k for k in np.argsort(-lengths, kind="stable").tolist() if facing[k]]
    return [np.array([ring[k], ring[k] + ahead[k]]) for k in order[:_MOST_WALLS]]


def _solutions(room: Polygon, distances: Floats, marks: Sequence[Floats]) -> Floats:
    """Find the points (points, 2) in the room where the distances hold, by Gauss-Newton."""
    low, high = np.reshape(room.bounds, (2, 2))
    cells = np.mgrid[0:_GRID, 0:_GRID].reshape(2, -1).T
    points = low + (high - low) * (cells + _OFF_CENTRE) / _GRID
    for _ in range(_STEPS):
        away = np.stack([points - mark[0] for mark in marks], axis=1)
        for k, mark in enumerate(marks):
            if len(mark) == 2:
                along = (mark[1] - mark[0]) / np.hypot(*(mark[1] - mark[0]))
                away[:, k] -= np.outer(away[:, k] @ along, along)
        lengths = np.maximum(np.linalg.norm(away, axis=2), 1e-9)
        errors = distances - lengths
        inverses = np.linalg.pinv(away / lengths[..., None], _NEARLY_PARALLEL)
        points = points + (inverses @ errors[..., None])[..., 0]
    good = (np.abs(errors).max(axis=1) < _AGREE) & shapely.dwithin(room, shapely.points(points), 1)
    return np.asarray(points[good])


def _faces(point: Floats, marks: Sequence[Floats], room: Polygon) -> bool:
    """Return whether a tape from the point, square to each wall, would meet that wall."""
    for mark in marks:
        if len(mark) == 2:
            tape = shapely.shortest_line(shapely.Point(point), shapely.LineString(mark))
            slant = (
                np.diff(tape.coords, axis=0)[0] @ (mark[1] - mark[0]) / np.hypot(*np.ptp(mark, 0))
            )
            if abs(slant) > 1 or not room.buffer(1).contains(tape):
                return False
    return True


def located(room: Polygon, offsets: Sequence[Offset], name: str) -> Floats:
    """Return the one point (2,) in the room with these offsets. ``name`` starts any error."""
    if not 2 <= len(offsets) <= _MOST_OFFSETS:
        raise QuasitileError(
            f"{name} needs its distances from two walls or two corners", "add them"
        )
    room = Polygon(room.exterior)
    distances = np.array([offset.distance for offset in offsets])
    choices = list(product(*(offset.marks for offset in offsets)))[:_MOST_CHOICES]
    found = [(point, marks) for marks in choices for point in _solutions(room, distances, marks)]
    points = [point for point, marks in found if _faces(point, marks, room)]
    points = points or [point for point, _ in found]
    if not points:
        raise QuasitileError(f"{name} has distances that fit no place in the room", "check them")
    if np.ptp(points, axis=0).max() > 2 * _AGREE:
        raise QuasitileError(
            f"{name} has distances that fit more than one place",
            "measure from two walls that meet",
            "from the two ends of one wall",
            "add a third distance",
        )
    return np.asarray(points[0])

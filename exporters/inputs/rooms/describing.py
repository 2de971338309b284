"""A room in words, so that its owner can check it against the real one."""

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats, cross
from ....core.basics.errors import counted
from ...appearance.measures import METRIC, Measures
from ...geometry.polygons import ring_of

_MOST = 24  # No more corners or holes than this are spelt out.
# Lengths are in millimetres, and the limits are empirical.
_CURVED = 10.0  # Walls that are this much longer than straight lines have curves.
_STRAIGHT = 0.3  # A point this close to a straight line is no corner.
_SHARPEST_STEP, _LONGEST_STEP = np.radians(20), 300  # A curve's chords turn less, and are shorter.
_ROUND = 0.02  # A round hole's area is within this share of a circle's.


def corners_of(room: Polygon) -> Floats:
    """Return the points (corners, 2) where the wall turns by more than a curve's steps do."""
    ring = ring_of(room.simplify(_STRAIGHT))
    ahead = np.roll(ring, -1, axis=0) - ring
    before = np.roll(ahead, 1, axis=0)
    turns = np.abs(np.arctan2(cross(before, ahead), (before * ahead).sum(axis=1)))
    lengths = np.minimum(np.hypot(*ahead.T), np.hypot(*before.T))
    corners = ring[(turns > _SHARPEST_STEP) | (lengths > _LONGEST_STEP)]
    return np.roll(corners, -corners.sum(axis=1).argmin(), axis=0) if len(corners) else corners


def hole_in_words(hole: Polygon, room: Polygon, measures: Measures) -> str:
    box = np.reshape(hole.bounds, (2, 2))
    width, height = np.ptp(box, axis=0)
    middle = box.mean(axis=0)
    is_round = abs(hole.area / (np.pi * max(width, height) ** 2 / 4) - 1) < _ROUND
    size = f"{measures.length(width)} round" if is_round else measures.length(width, height)
    rays = shapely.linestrings([[middle, middle - way * room.length] for way in np.eye(2)])
    left, below = shapely.distance(shapely.Point(middle), shapely.intersection(rays, room.exterior))
    said = f"{size} at {measures.point(*middle)}"
    if not np.isfinite(left + below):
        return said
    left, below = map(measures.figure, (left, below))
    return f"{said} ({left} from the left wall, {below} from the bottom one)"


def _has_curves(room: Polygon, corners: Floats) -> bool:
    """Return whether the walls are much longer than straight lines from corner to corner."""
    straight = np.hypot(*(np.roll(corners, -1, axis=0) - corners).T).sum()
    return not len(corners) or abs(straight - room.exterior.length) > _CURVED


def overall(room: Polygon, measures: Measures) -> str:
    """Return one sentence with the room's area and size, and how many corners and holes it has."""
    corners = corners_of(room)
    width, height = np.ptp(np.reshape(room.bounds, (2, 2)), axis=0)
    number = measures.area(room.area).number
    area = f"{number:.2f} square feet" if measures.in_inches else f"{number:.3f} square metres"
    walls = f"{len(corners)} corners"
    if _has_curves(room, corners):
        walls += ", curved walls"
    holes = counted(len(room.interiors), "hole")
    return f"Room: {area}, {measures.length(width, height)} overall, with {walls} and {holes}."


def corners_and_holes(room: Polygon, measures: Measures) -> list[str]:
    """Return a line that lists the corners, and one for each hole, in the room's coordinates."""
    corners = corners_of(room)
    lines = []
    if 0 < len(corners) <= _MOST:
        lines.append("Corners: " + "; ".join(measures.point(*corner) for corner in corners) + ".")
    for ring in list(room.interiors)[:_MOST]:
        lines.append(f"Hole: {hole_in_words(Polygon(ring), room, measures)}.")
    return lines


def described(room: Polygon, measures: Measures = METRIC) -> list[str]:
    """Return the whole description, a sentence to a line."""
    return [overall(room, measures), *corners_and_holes(room, measures)]

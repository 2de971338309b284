"""Where a water jet starts. Piercing chips stone and glass, so it is done in the waste."""

import numpy as np
import shapely
from shapely import Polygon

from ...core.basics.arrays import Floats, cross, rotated
from ..geometry.polygons import roomiest


def _start_in_hole(points: Floats, length: float) -> tuple[int, Floats]:
    """Return the corner at which to join a hole's path, and the point (2,) at which to pierce."""
    # Arcs bulge outward, so the middle of the corners is in the hole too.
    polygon = Polygon(points) if len(points) > 2 else Polygon()
    has_inside = polygon.is_valid and polygon.area
    middle = roomiest(polygon).middle if has_inside else points.mean(axis=0)
    first = int(np.hypot(*(points - middle).T).argmin())
    inward = middle - points[first]
    return first, points[first] + inward * min(length / np.hypot(*inward), 1)


def _start_outside(points: Floats, length: float) -> tuple[int, Floats]:
    """Return the corner at which to join an outline, and the point (2,) at which to pierce."""
    ahead = np.roll(points, -1, axis=0) - points
    ahead /= np.hypot(*ahead.T)[:, None]
    behind = np.roll(ahead, 1, axis=0)
    outward = rotated(ahead + behind, -np.pi / 2)
    starts = points + length * outward / np.maximum(np.hypot(*outward.T), 1e-9)[:, None]
    clearance = shapely.distance(shapely.MultiPoint(points).convex_hull, shapely.points(starts))
    # Of corners whose starts are equally clear of the piece, the squarest wins.
    first = int((clearance.round(3) + 1e-4 * cross(behind, ahead)).argmax())
    return first, starts[first]


def led_in(path: Floats, length: float, is_hole: bool) -> Floats:
    """Turn a closed path of rows (x, y, bulge) into an open one that starts in the waste.

    The lead-in is about ``length`` long. An outline must be counter-clockwise. Its lead-in meets a
    corner that juts out, where it leaves no mark on a side.
    """
    points = path[:, :2]
    if is_hole:
        first, pierce = _start_in_hole(points, length)
    else:
        first, pierce = _start_outside(points, length)
    return np.vstack([(*pierce, 0), np.roll(path, -first, axis=0), (*points[first], 0)])

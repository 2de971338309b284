"""Where a water jet starts. Piercing chips stone and glass, so it is done in the waste."""

import numpy as np
import shapely
from shapely import Polygon

from ...core.basics.arrays import Floats, cross, rotated
from ..geometry.polygons import roomiest


def led_in(path: Floats, length: float, is_hole: bool) -> Floats:
    """A closed path of rows (x, y, bulge), as an open one that starts about so far into the waste.

    An outline must be counter-clockwise. Its lead-in meets a corner that juts out, where it leaves
    no mark on a side.
    """
    points = path[:, :2]
    if is_hole:
        # Arcs bulge outward, so the middle of the corners is in the hole too.
        polygon = Polygon(points) if len(points) > 2 else Polygon()
        middle = (
            roomiest(polygon).middle if polygon.is_valid and polygon.area else points.mean(axis=0)
        )
        first = int(np.hypot(*(points - middle).T).argmin())
        way = middle - points[first]
        pierce = points[first] + way * min(length / np.hypot(*way), 1)
    else:
        ahead = np.roll(points, -1, axis=0) - points
        ahead /= np.hypot(*ahead.T)[:, None]
        before = np.roll(ahead, 1, axis=0)
        outward = rotated(ahead + before, -np.pi / 2)
        tips = points + length * outward / np.maximum(np.hypot(*outward.T), 1e-9)[:, None]
        clear = shapely.distance(shapely.MultiPoint(points).convex_hull, shapely.points(tips))
        first = int((clear.round(3) + 1e-4 * cross(before, ahead)).argmax())
        pierce = tips[first]
    return np.vstack([(*pierce, 0), np.roll(path, -first, axis=0), (*points[first], 0)])

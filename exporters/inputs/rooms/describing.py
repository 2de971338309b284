"""A room in words, so that its owner can check it against the real one."""

import numpy as np
import shapely
from shapely import Polygon

from ....core.arrays import Floats, cross
from ...geometry.polygons import ring_of

_MOST = 24  # corners or holes that are spelt out


def _point(point: Floats) -> str:
    return "{:.0f}, {:.0f}".format(*point.round() + 0.0)


def corners_of(room: Polygon) -> Floats:
    """(corners, 2): where the wall turns by more than the steps of a curve do."""
    ring = ring_of(room.simplify(0.3))
    ahead = np.roll(ring, -1, axis=0) - ring
    before = np.roll(ahead, 1, axis=0)
    turns = np.abs(np.arctan2(cross(before, ahead), (before * ahead).sum(axis=1)))
    lengths = np.minimum(np.hypot(*ahead.T), np.hypot(*before.T))
    corners = ring[(turns > np.radians(20)) | (lengths > 300)]
    return np.roll(corners, -corners.sum(axis=1).argmin(), axis=0) if len(corners) else corners


def _hole(hole: Polygon, room: Polygon) -> str:
    box = np.reshape(hole.bounds, (2, 2))
    (width, height), middle = np.ptp(box, axis=0), box.mean(axis=0)
    is_round = abs(hole.area / (np.pi * max(width, height) ** 2 / 4) - 1) < 0.02
    size = f"{width:.0f} mm round" if is_round else f"{width:.0f} x {height:.0f} mm"
    rays = shapely.linestrings([[middle, middle - way * room.length] for way in np.eye(2)])
    left, below = shapely.distance(shapely.Point(middle), shapely.intersection(rays, room.exterior))
    walls = f" ({left:.0f} from the left wall, {below:.0f} from the bottom one)"
    return f"{size} at {_point(middle)}" + walls * bool(np.isfinite(left + below))


def described(room: Polygon) -> list[str]:
    """Its area, corners and holes. Points are in its own coordinates."""
    corners, holes = corners_of(room), [Polygon(ring) for ring in room.interiors]
    width, height = np.ptp(np.reshape(room.bounds, (2, 2)), axis=0)
    curved = (
        not len(corners)
        or abs(
            Polygon(np.vstack([corners] * 3)[: max(len(corners), 3)]).length - room.exterior.length
        )
        > 10
    )
    plural = "s" * (len(holes) != 1)
    lines = [
        f"Room: {room.area / 1e6:.3f} square metres, {width:.0f} x {height:.0f} mm overall, with "
        f"{len(corners)} corners{', curved walls' * curved} and {len(holes)} hole{plural}."
    ]
    if 0 < len(corners) <= _MOST:
        lines.append("Corners: " + "; ".join(map(_point, corners)) + ".")
    return lines + [f"Hole: {_hole(hole, room)}." for hole in holes[:_MOST]]

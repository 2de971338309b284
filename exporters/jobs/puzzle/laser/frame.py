"""The frame that is glued on a laser-cut tray's base.

Its seams keep away from the base's, so that each layer holds the other together.
"""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats
from ....geometry.polygons import box_size, opened, polygons_in
from ..options import LEAST_WALL
from ..tray import MAX_PARTS, Tray

_STEP = 3.0  # mm between the places along the rim where a seam is tried
_LAPS = (20.0, 8.0)  # mm by which a frame's part overlaps a seam of the base: at best, and at least
_PHASES = 4  # how many positions round the rim are tried for the same number of seams
_BORDER = 1.5  # mm; lines this near the tray's outline are the base's edge, and not its seams


def _seams(tray: Tray, lap: float) -> tuple[np.ndarray, Floats]:
    """Return lines across the frame that keep clear of the base's seams.

    The second array says how far round the rim each line is, from 0 to 1.
    """
    shares = np.arange(0, 1, _STEP / tray.outline.length)
    points = shapely.line_interpolate_point(tray.outline.exterior, shares, normalized=True)
    lines = shapely.shortest_line(points, tray.pocket)
    if len(tray.parts) == 1:
        return lines, shares
    base = shapely.union_all(shapely.boundary(tray.parts)) & tray.outline.buffer(-_BORDER)
    distances = shapely.distance(lines, base)
    clear = distances >= min(lap, distances.max() / 2)
    return lines[clear], shares[clear]


def _splits(tray: Tray, least: int, width: float, lap: float) -> Iterator[list[Polygon]]:
    """Yield the frame in more and more parts of about one size, with seams of this width."""
    ring = tray.outline - tray.pocket
    lines, shares = _seams(tray, lap)
    for count in range(least, min(4 * least + 12, MAX_PARTS)):
        for phase in range(_PHASES):
            wanted = (np.arange(count) + phase / _PHASES) / count
            # The rim is a loop, so a distance along it is taken the shorter way round.
            distances = np.abs((shares - wanted[:, None] + 0.5) % 1 - 0.5)
            nearest = distances.argmin(axis=1)
            yield polygons_in(ring - shapely.union_all(lines[nearest]).buffer(width / 2))


def frame_parts(tray: Tray, room: Floats, width: float, open_ring: bool) -> list[Polygon] | None:
    """Return the fewest parts that fit the room (2,), in order round the tray, or else None.

    The seams between the parts are ``width`` wide.

    Holes are cut first, and the waste in them drops. So if pieces are to be cut from that waste,
    ``open_ring`` asks for a seam even in a frame that would fit whole. It then has no hole.
    """

    def fits(part: Polygon) -> bool:
        across = np.ptp(np.reshape(part.bounds, (2, 2)), axis=0)
        return any((np.sort(size) <= np.sort(room)).all() for size in (across, box_size(part)))

    def bearing(part: Polygon) -> float:
        """Return the part's angle about the tray's middle, clockwise from the top."""
        x, y = np.subtract(part.centroid.coords[0], tray.outline.centroid.coords[0])
        return float(np.arctan2(x, y) % (2 * np.pi))

    if fits(tray.outline) and not open_ring:
        return polygons_in(tray.outline - tray.pocket)
    # No part can hold more of the rim than would run round the room.
    least = max(int(tray.outline.length / (2 * room.sum())), 1)
    for lap in _LAPS:
        for parts in _splits(tray, least, width, lap):
            if all(map(fits, parts)):
                blunted = []
                for part in parts:
                    blunted += polygons_in(opened(part, LEAST_WALL))[:1]
                return sorted(blunted, key=bearing)
    return None

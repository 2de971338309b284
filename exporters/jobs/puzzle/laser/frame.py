"""The frame that is glued on a laser-cut tray's base.

Its seams keep away from the base's, so that each layer holds the other together.
"""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .....core.basics.arrays import Floats
from ....geometry.polygons import box_size, opened, polygons_in
from ..options import LEAST_WALL, PuzzleOptions
from ..tray import MAX_PARTS, Tray, finger_gap

_STEP = 3.0  # mm between the places along the rim where a seam is tried
_LAPS = (20.0, 8.0)  # mm by which a frame's part overlaps a seam of the base: at best, and at least
_SHIFTS = (0, 0.2, -0.2, 0.4, -0.4)  # in parts: how far the seams are moved round the rim to try
_GAP_PLACES = 24  # round the rim, of which one is chosen
_BORDER = 1.5  # mm; lines this near the tray's outline are the base's edge, and not its seams


def _seams_of_the_base(tray: Tray) -> BaseGeometry:
    return shapely.union_all(shapely.boundary(tray.parts)) & tray.outline.buffer(-_BORDER)


def frame_gap(tray: Tray, options: PuzzleOptions) -> BaseGeometry:
    """Return the frame's gap for a finger, as far as it can be from the base's seams.

    There is only one, because a second would cut the frame in two halves that could be glued on too
    close together.
    """
    rim = tray.outline.buffer(1).exterior
    places = shapely.line_interpolate_point(
        rim, np.arange(_GAP_PLACES) / _GAP_PLACES, normalized=True
    )
    # The frame is as high as the pieces, so the gap has its full width right up to them.
    gaps = [finger_gap(tray, place, options, inward=1) for place in places]
    if len(tray.parts) == 1:
        return min(gaps, key=lambda gap: round(gap.area))
    seams = _seams_of_the_base(tray)
    return max(gaps, key=lambda gap: round(gap.distance(seams)))


def _seams(tray: Tray, lap: float) -> tuple[np.ndarray, Floats]:
    """Return lines across the frame that keep clear of the base's seams.

    The second array says how far round the rim each line is, from 0 to 1.
    """
    shares = np.arange(0, 1, _STEP / tray.outline.length)
    points = shapely.line_interpolate_point(tray.outline.exterior, shares, normalized=True)
    lines = shapely.shortest_line(points, tray.pocket)
    if len(tray.parts) == 1:
        return lines, shares
    distances = shapely.distance(lines, _seams_of_the_base(tray))
    clear = distances >= min(lap, distances.max() / 2)
    return lines[clear], shares[clear]


def _splits(
    tray: Tray, gap: BaseGeometry, least: int, width: float, lap: float
) -> Iterator[list[Polygon]]:
    """Yield the frame in more and more parts of about one size, with seams of this width."""
    ring = tray.outline - tray.pocket - gap
    lines, shares = _seams(tray, lap)
    rim = tray.outline.exterior
    # The gap parts the frame too, so the seams are counted on from there.
    start = rim.project((gap & rim).centroid, normalized=True)
    for count in range(max(least, 2), min(4 * least + 12, MAX_PARTS)):
        for shift in _SHIFTS:
            wanted = start + (np.arange(1, count) + shift) / count
            # The rim is a loop, so a distance along it is taken the shorter way round.
            distances = np.abs((shares - wanted[:, None] + 0.5) % 1 - 0.5)
            nearest = distances.argmin(axis=1)
            yield polygons_in(ring - shapely.union_all(lines[nearest]).buffer(width / 2))


def frame_parts(tray: Tray, gap: BaseGeometry, room: Floats, width: float) -> list[Polygon] | None:
    """Return the fewest parts that fit the room (2,), in order round the tray, or else None.

    The seams between the parts are ``width`` wide. The finger's ``gap`` also leaves the frame with
    no hole, whose waste would drop out before the pieces were cut from it.
    """

    def fits(part: Polygon) -> bool:
        across = np.ptp(np.reshape(part.bounds, (2, 2)), axis=0)
        return any((np.sort(size) <= np.sort(room)).all() for size in (across, box_size(part)))

    def bearing(part: Polygon) -> float:
        """Return the part's angle about the tray's middle, clockwise from the top."""
        x, y = np.subtract(part.centroid.coords[0], tray.outline.centroid.coords[0])
        return float(np.arctan2(x, y) % (2 * np.pi))

    def blunted(parts: list[Polygon]) -> list[Polygon]:
        kept = [largest for part in parts for largest in polygons_in(opened(part, LEAST_WALL))[:1]]
        return sorted(kept, key=bearing)

    if fits(tray.outline):
        return blunted(polygons_in(tray.outline - tray.pocket - gap))
    # No part can hold more of the rim than would run round the room.
    least = max(int(tray.outline.length / (2 * room.sum())), 1)
    for lap in _LAPS:
        for parts in _splits(tray, gap, least, width, lap):
            if all(map(fits, parts)):
                return blunted(parts)
    return None

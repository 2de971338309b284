"""What to measure on the bare floor: the datum, guide lines through it, and checkpoints."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString

from .....core.basics.arrays import Floats
from ....geometry.polygons import ring_of
from ..layout import Layout

_MOST = 30  # about how many checkpoints a large room gets
_SPACING = 600.0  # in millimetres: the least that the grid of checkpoints aims for
_TABLE_ROWS = _MOST + 4  # as many as the plan's table has space for
_SHORTEST_WALL = 1 / 12  # of the perimeter; a room with no longer wall is taken to be round


@dataclass(frozen=True)
class Checkpoint:
    """A point where joints meet, and the distances in millimetres by which to find it."""

    name: str
    point: tuple[float, float]
    left: float
    """The distance to the wall straight to its left on the plan."""
    below: float
    """The distance to the wall straight below it on the plan."""
    corners: tuple[float, float]
    """The distances to the reference corners A and B."""
    pieces: tuple[str, ...]
    """The ids of the pieces that meet there."""


def reference_corners(layout: Layout) -> Floats:
    """Return (2, 2): A and B, the ends of the longest wall, or of the lowest if several tie."""
    ring = ring_of(layout.room.simplify(1))
    ends = np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)
    lengths = np.hypot(*(ends[:, 1] - ends[:, 0]).T).round(3)
    if lengths.max() < layout.room.exterior.length * _SHORTEST_WALL:
        # A round room has no corners, so take two points of its wall a quarter turn apart.
        return np.asarray(ring[[ring[:, 0].argmin(), ring[:, 1].argmin()]])
    heights = ends[..., 1].sum(axis=1)
    return np.asarray(ends[np.lexsort((heights, -lengths))[0]])


def to_wall(layout: Layout, point: tuple[float, float], direction: tuple[int, int]) -> float:
    """Return the distance to the outer wall in a direction such as (-1, 0), ignoring holes."""
    walls = layout.room.exterior
    ray = LineString(point + np.array([(0, 0), direction]) * walls.length)
    return float(shapely.Point(point).distance(ray & walls))


def guide_lines(layout: Layout) -> Floats:
    """Return two segments (2, 2, 2) from wall to wall through the datum: along x, then along y."""
    ways = [(-1, 0), (1, 0), (0, -1), (0, 1)]
    ends = [layout.datum + np.array(way) * to_wall(layout, layout.datum, way) for way in ways]
    return np.reshape(ends, (2, 2, 2))


def _points_to_check(layout: Layout) -> list[tuple[float, float]]:
    """Return the datum, then the junction nearest the middle of each square of a grid.

    The squares go in reading order. One is skipped if its junction is far from its middle or close
    to an earlier checkpoint.
    """
    points = [layout.datum]
    junctions = layout.junctions
    if not len(junctions):
        return points
    box = np.reshape(layout.room.bounds, (2, 2))
    size = np.ptp(box, axis=0)
    spacing = max(
        _SPACING, 2 * layout.options.edge, math.sqrt(size.prod() / _MOST), size.max() / _MOST
    )
    columns, rows = np.maximum(np.round(size / spacing), 1).astype(int)
    for row, column in np.ndindex(rows, columns):
        target = box[0] + size * ((column + 0.5) / columns, 1 - (row + 0.5) / rows)
        distances = np.hypot(*(junctions - target).T)
        nearest = tuple(junctions[distances.argmin()].tolist())
        to_earlier = min(math.dist(nearest, point) for point in points)
        if distances.min() < spacing / 2 and to_earlier > spacing / 3:
            points.append(nearest)
    return points[:_TABLE_ROWS]


def checkpoints(layout: Layout) -> list[Checkpoint]:
    """Return the datum and the other points to check, each with its distances and its pieces."""
    options = layout.options
    corner_a, corner_b = reference_corners(layout)
    tree = shapely.STRtree([piece.polygon for piece in layout.pieces])
    # An inset tip ends well short of its junction.
    reach = min(3 * options.grout + 5 * options.tip_radius + 0.5, options.edge / 4)
    found = []
    for number, point in enumerate(_points_to_check(layout)):
        meeting = np.sort(tree.query(shapely.Point(point), "dwithin", reach))
        checkpoint = Checkpoint(
            name=f"P{number}" if number else "Datum",
            point=point,
            left=to_wall(layout, point, (-1, 0)),
            below=to_wall(layout, point, (0, -1)),
            corners=(math.dist(point, corner_a), math.dist(point, corner_b)),
            pieces=tuple(layout.pieces[index].id for index in meeting),
        )
        found.append(checkpoint)
    return found

"""Where to put the pattern in the room, so that the walls cut the fewest slivers."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.arrays import Bools, Floats
from ....core.progress import track
from ...geometry.placement import Placement
from ...geometry.polygons import moved, ring_of
from .options import FloorOptions

SLIVER = 0.1
"""A fragment with less than this share of its tile's area is a sliver."""
REACH = 1.0
"""How far, in edges, the search may move the centre in x and in y."""

_TRIES, _REFINEMENTS = 140, 60
# Multiples of these fill a cube evenly: the powers of the root of x^4 = x + 1.
_STEPS = 1.2207440846 ** -np.arange(1.0, 4)


def too_small(fragments: np.ndarray, smallest: float) -> Bools:
    # Area over half the perimeter is at most the widest circle's diameter, so most need no test.
    doubtful = shapely.area(fragments) < smallest * shapely.length(fragments) / 2
    doubtful[doubtful] = shapely.is_empty(
        shapely.buffer(fragments[doubtful], -smallest / 2, quad_segs=2)
    )
    return np.asarray(doubtful)


class Tiles:
    """The tiles in the pattern's frame, ready to be cut by any floor."""

    def __init__(self, polygons: np.ndarray) -> None:
        self.polygons, self.areas = polygons, shapely.area(polygons)
        self.tree = shapely.STRtree(polygons)

    def fragments(self, floor: BaseGeometry) -> tuple[np.ndarray, np.ndarray]:
        """What is left of each tile that a wall crosses, and which tile each fragment is of."""
        crossed = np.sort(self.tree.query(floor.boundary, "intersects"))
        parts, owners = shapely.get_parts(
            shapely.intersection(self.polygons[crossed], floor), return_index=True
        )
        real = shapely.area(parts) > 1e-3
        return parts[real], crossed[owners[real]]

    def slivers(self, floor: BaseGeometry, smallest: float) -> tuple[int, int]:
        """How many slivers this floor cuts, and how many fragments in all."""
        parts, owners = self.fragments(floor)
        slight = shapely.area(parts) < SLIVER * self.areas[owners]
        return int(slight.sum() + too_small(parts[~slight], smallest).sum()), len(parts)


def middle_of(room: Polygon) -> tuple[float, float]:
    outer = Polygon(room.exterior)
    point = outer.centroid if outer.contains(outer.centroid) else outer.point_on_surface()
    return round(point.x, 1), round(point.y, 1)


def _tries(room: Polygon, options: FloorOptions) -> Iterator[Floats]:
    """Shifts and turns from the start. Half are square to the longest wall, which looks best."""
    ring = ring_of(room.simplify(5))
    walls = np.roll(ring, -1, axis=0) - ring
    square = math.degrees(math.atan2(*walls[np.hypot(*walls.T).round(3).argmax()][::-1])) % 90
    step = 360 / options.family.order
    for number in range(1, _TRIES + 1):
        x, y, turn = (0.5 + number * _STEPS) % 1
        angle = square + round(turn * 4) * step / 2 if number % 2 else turn * 2 * step
        yield np.array(
            [(2 * x - 1) * REACH * options.edge, (2 * y - 1) * REACH * options.edge, angle]
        )


def best_placement(
    tiles: Tiles, room: Polygon, floor: BaseGeometry, start: Placement, options: FloorOptions
) -> Placement:
    """Of the pattern in the room. Only what the options leave open is changed from the start."""
    free = np.array([options.centre is None] * 2 + [options.rotation is None])
    rough = floor.simplify(0.3)

    def placement(move: Floats) -> Placement:
        """To a tenth of a millimetre and of a degree, so that it can be typed in again."""
        x, y, degrees = np.add((*start.position, 0), move).round(1).tolist()
        return Placement(
            math.radians(degrees) if free[2] else start.angle, (x, y) if free[0] else start.position
        )

    def cost(move: Floats) -> tuple[int, int]:
        return tiles.slivers(moved(rough, placement(move).inverse), options.smallest)

    moves = [np.zeros(3), *_tries(room, options)]
    costs = [cost(move) for move in track("Avoiding slivers", moves)]
    best, least = moves[costs.index(min(costs))], min(costs)
    for number in range(_REFINEMENTS * bool(free[0])):
        step = (
            ((0.5 + number * _STEPS) % 1 - 0.5) * options.edge * 0.3 * (1 - number / _REFINEMENTS)
        )
        if (found := cost(move := best + step * (1, 1, 0))) < least:
            best, least = move, found
    return placement(best)

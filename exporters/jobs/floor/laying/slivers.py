"""Where to put the pattern in the room, so that the walls cut the fewest slivers."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .....core.basics.arrays import Bools, Floats, Ints
from .....core.basics.progress import track
from ....geometry.placement import Placement
from ....geometry.polygons import moved, ring_of
from ..options import FloorOptions

SLIVER = 0.1
"""A fragment with less than this share of its tile's area is a sliver."""
REACH = 1.0
"""How far, in edges, the search may move the centre in x and in y."""

_SMALL, _DOORWAY = 0.25, 800.0  # the share of a tile that is too little in a doorway so wide
_TRIES, _REFINEMENTS = 140, 60  # a budget, not derived
_FULL_SEARCH = 150  # fragments; with more, the tries are fewer
# Multiples of these, modulo 1, fill a cube evenly: the inverse powers of the root of x^4 = x + 1.
_STEPS = 1.2207440846 ** -np.arange(1.0, 4)


class Fragments(NamedTuple):
    """What lies on the floor of the tiles that meet a wall. One tile can leave several."""

    polygons: np.ndarray
    """(fragments,): shapely polygons."""
    owners: Ints
    """(fragments,): the index of the tile that each is part of."""


class FragmentCount(NamedTuple):
    """The cost of a placement. As a tuple, it compares by faults first."""

    faults: int
    """Slivers and fragile pieces, and three for each small piece in the doorway."""
    fragments: int
    """All of them."""
    slivers: int


def too_small(fragments: np.ndarray, smallest: float) -> Bools:
    """Return a mask of the polygons (fragments,) that hold no circle of diameter ``smallest``."""
    # Area over half the perimeter is at most the widest circle's diameter, so most need no test.
    doubtful = shapely.area(fragments) < smallest * shapely.length(fragments) / 2
    doubtful[doubtful] = shapely.is_empty(
        shapely.buffer(fragments[doubtful], -smallest / 2, quad_segs=2)
    )
    return np.asarray(doubtful)


def are_fragile(fragments: np.ndarray, smallest: float) -> Bools:
    """Return a mask of the polygons (fragments,) with a neck narrower than ``smallest``.

    Shrunk by half of that, such a piece falls apart, has a hole break out, or loses a long tail.
    """
    found = shapely.area(fragments) < 0.999 * shapely.area(shapely.convex_hull(fragments))
    cores = shapely.buffer(fragments[found], -smallest / 2, quad_segs=2)
    holes = shapely.get_num_interior_rings(fragments[found]) > shapely.get_num_interior_rings(cores)
    tails = shapely.hausdorff_distance(fragments[found], cores) > 5 * smallest
    found[found] = (shapely.get_num_geometries(cores) > 1) | holes | tails
    return np.asarray(found)


class Site(NamedTuple):
    """What the pattern is laid in."""

    floor: BaseGeometry
    door: Floats
    smallest: float


class PatternTiles:
    """The tiles in the pattern's frame, ready to be cut by any floor."""

    def __init__(self, polygons: np.ndarray) -> None:
        self.polygons, self.areas = polygons, shapely.area(polygons)
        self.tree = shapely.STRtree(polygons)

    def fragments(self, floor: BaseGeometry) -> Fragments:
        """Cut the tiles at the walls of a floor, which is given in the pattern's frame."""
        crossed = np.sort(self.tree.query(floor.boundary, "intersects"))
        parts, owners = shapely.get_parts(
            shapely.intersection(self.polygons[crossed], floor), return_index=True
        )
        real = shapely.area(parts) > 1e-3
        return Fragments(parts[real], crossed[owners[real]])

    def count(self, site: Site, placement: Placement, most: float = math.inf) -> FragmentCount:
        """Count the fragments of the pattern in this placement; past ``most`` faults, only roughly.

        One that is ``too_small`` is a sliver whatever its area.
        """
        parts, owners = self.fragments(moved(site.floor, placement.inverse))
        shares = shapely.area(parts) / self.areas[owners]
        slivers = shares < SLIVER
        door = shapely.Point(placement.inverse.apply(site.door))
        trodden = 3 * int(shapely.dwithin(parts[shares < _SMALL], door, _DOORWAY / 2).sum())
        faults = int(slivers.sum()) + trodden
        if faults <= most:
            slivers[~slivers] = too_small(parts[~slivers], site.smallest)
            faults = (
                int(slivers.sum() + are_fragile(parts[~slivers], site.smallest).sum()) + trodden
            )
        return FragmentCount(faults, len(parts), int(slivers.sum()))


def middle_of(room: Polygon) -> tuple[float, float]:
    """Return the centroid of the outer wall, or a point inside if that is outside, to 0.1 mm."""
    outer = Polygon(room.exterior)
    point = outer.centroid if outer.contains(outer.centroid) else outer.point_on_surface()
    return round(point.x, 1), round(point.y, 1)


def _tries(room: Polygon, options: FloorOptions, count: int) -> Iterator[Floats]:
    """Yield moves (x, y, degrees): a shift of the centre in millimetres, and a rotation.

    Every other one squares the pattern to the longest wall, to within a multiple of half the angle
    between its orientations.
    """
    ring = ring_of(room.simplify(5))
    walls = np.roll(ring, -1, axis=0) - ring
    square = math.degrees(math.atan2(*walls[np.hypot(*walls.T).round(3).argmax()][::-1])) % 90
    step = 360 / options.family.order
    for number in range(1, count + 1):
        x, y, turn = (0.5 + number * _STEPS) % 1
        angle = square + round(turn * 4) * step / 2 if number % 2 else turn * 2 * step
        yield np.array(
            [(2 * x - 1) * REACH * options.edge, (2 * y - 1) * REACH * options.edge, angle]
        )


def best_placement(
    tiles: PatternTiles, room: Polygon, site: Site, initial: Placement, options: FloorOptions
) -> Placement:
    """Search for the placement of the pattern in the room that has the lowest ``FragmentCount``.

    Only what the options leave open is changed from ``initial``. The search tries moves that are
    spread evenly, and then ever smaller shifts from the best so far.
    """
    free = np.array([options.centre is None] * 2 + [options.rotation is None])
    rough = site._replace(floor=site.floor.simplify(0.3))

    def placement(move: Floats) -> Placement:
        """Round to a tenth of a millimetre and of a degree, so that it can be typed in again."""
        x, y, degrees = np.add((*initial.position, 0), move).round(1).tolist()
        return Placement(
            math.radians(degrees) if free[2] else initial.angle,
            (x, y) if free[0] else initial.position,
        )

    best: Floats = np.zeros(3)
    least = tiles.count(rough, placement(best))
    effort = min(max(_FULL_SEARCH / max(least.fragments, 1), 0.2), 1)
    for move in track("Avoiding slivers", list(_tries(room, options, int(effort * _TRIES)))):
        if (found := tiles.count(rough, placement(move), least.faults)) < least:
            best, least = move, found
    for number in range(count := int(effort * _REFINEMENTS) * bool(free[0])):
        step = ((0.5 + number * _STEPS) % 1 - 0.5) * options.edge * 0.3 * (1 - number / count)
        move = best + step * (1, 1, 0)
        if (found := tiles.count(rough, placement(move), least.faults)) < least:
            best, least = move, found
    return placement(best)

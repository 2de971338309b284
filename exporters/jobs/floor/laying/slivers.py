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

_SMALL = 0.25  # A piece with less than this share of its tile is too small to tread on.
_DOORWAY = 800.0  # the width of a door, in millimetres
_DOORWAY_FAULTS = 3  # A small piece in the doorway is as bad as this many slivers.
_LEAST_AREA = 1e-3  # square millimetres; a smaller fragment is only rounding
_CONVEX = 0.999  # A piece that fills this share of its convex hull can have no neck.
_LONG_TAIL = 5  # times the narrowest width that is worth cutting
# These are a budget for the search, and are not derived.
_TRIES = 140
_REFINEMENTS = 60
_FULL_SEARCH = 150  # fragments; with more, the tries are fewer
_LEAST_EFFORT = 0.2  # the share of the tries that even the largest room gets
_FIRST_REFINEMENT = 0.3  # the range of its shifts, in edges
_ROUGH_WALLS = 0.3  # millimetres by which the walls are simplified for the search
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
    """The number of all fragments, sound or not."""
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
    found = shapely.area(fragments) < _CONVEX * shapely.area(shapely.convex_hull(fragments))
    cores = shapely.buffer(fragments[found], -smallest / 2, quad_segs=2)
    holes = shapely.get_num_interior_rings(fragments[found]) > shapely.get_num_interior_rings(cores)
    tails = shapely.hausdorff_distance(fragments[found], cores) > _LONG_TAIL * smallest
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
        self.polygons = polygons
        self.areas = shapely.area(polygons)
        self.tree = shapely.STRtree(polygons)

    def fragments(self, floor: BaseGeometry) -> Fragments:
        """Cut the tiles at the walls of a floor, which is given in the pattern's frame."""
        crossed = np.sort(self.tree.query(floor.boundary, "intersects"))
        parts, owners = shapely.get_parts(
            shapely.intersection(self.polygons[crossed], floor), return_index=True
        )
        real = shapely.area(parts) > _LEAST_AREA
        return Fragments(parts[real], crossed[owners[real]])

    def count(self, site: Site, placement: Placement, most: float = math.inf) -> FragmentCount:
        """Count the fragments of the pattern in this placement; past ``most`` faults, only roughly.

        One that is ``too_small`` is a sliver whatever its area.
        """
        parts, owners = self.fragments(moved(site.floor, placement.inverse))
        shares = shapely.area(parts) / self.areas[owners]
        slivers = shares < SLIVER
        door = shapely.Point(placement.inverse.apply(site.door))
        in_doorway = shapely.dwithin(parts[shares < _SMALL], door, _DOORWAY / 2)
        trodden = _DOORWAY_FAULTS * int(in_doorway.sum())
        faults = int(slivers.sum()) + trodden
        if faults <= most:
            slivers[~slivers] = too_small(parts[~slivers], site.smallest)
            fragile = are_fragile(parts[~slivers], site.smallest)
            faults = int(slivers.sum() + fragile.sum()) + trodden
        return FragmentCount(faults, len(parts), int(slivers.sum()))


def middle_of(room: Polygon) -> tuple[float, float]:
    """Return the centroid of the outer wall, or a point inside if that is outside, to 0.1 mm."""
    outer = Polygon(room.exterior)
    point = outer.centroid if outer.contains(outer.centroid) else outer.point_on_surface()
    return round(point.x, 1), round(point.y, 1)


def _evenly_spread(number: int) -> Floats:
    """Return the point (3,) with this number in a sequence that fills the unit cube evenly."""
    return (0.5 + number * _STEPS) % 1


def _tries(room: Polygon, options: FloorOptions, count: int) -> Iterator[Floats]:
    """Yield moves (x, y, degrees): a shift of the centre in millimetres, and a rotation.

    Every other one squares the pattern to the longest wall, to within a multiple of half the angle
    between its orientations.
    """
    ring = ring_of(room.simplify(5))
    walls = np.roll(ring, -1, axis=0) - ring
    along_x, along_y = walls[np.hypot(*walls.T).round(3).argmax()]
    square = math.degrees(math.atan2(along_y, along_x)) % 90
    step = 360 / options.family.order
    for number in range(1, count + 1):
        x, y, turn = _evenly_spread(number)
        angle = square + round(turn * 4) * step / 2 if number % 2 else turn * 2 * step
        shift = (2 * np.array([x, y]) - 1) * REACH * options.edge
        yield np.append(shift, angle)


def best_placement(
    tiles: PatternTiles, room: Polygon, site: Site, initial: Placement, options: FloorOptions
) -> Placement:
    """Search for the placement of the pattern in the room that has the lowest ``FragmentCount``.

    Only what the options leave open is changed from ``initial``. The search tries moves that are
    spread evenly, and then ever smaller shifts from the best so far.
    """
    may_shift = options.centre is None
    may_turn = options.rotation is None
    rough = site._replace(floor=site.floor.simplify(_ROUGH_WALLS))

    def placement(move: Floats) -> Placement:
        """Round to a tenth of a millimetre and of a degree, so that it can be typed in again."""
        x, y, degrees = np.add((*initial.position, 0), move).round(1).tolist()
        return Placement(
            math.radians(degrees) if may_turn else initial.angle,
            (x, y) if may_shift else initial.position,
        )

    best: Floats = np.zeros(3)
    least = tiles.count(rough, placement(best))
    effort = min(max(_FULL_SEARCH / max(least.fragments, 1), _LEAST_EFFORT), 1)
    for move in track("Avoiding slivers", list(_tries(room, options, int(effort * _TRIES)))):
        found = tiles.count(rough, placement(move), least.faults)
        if found < least:
            best, least = move, found
    refinements = int(effort * _REFINEMENTS) if may_shift else 0
    for number in range(refinements):
        shrinking = 1 - number / refinements
        step = (_evenly_spread(number) - 0.5) * options.edge * _FIRST_REFINEMENT * shrinking
        move = best + step * (1, 1, 0)
        found = tiles.count(rough, placement(move), least.faults)
        if found < least:
            best, least = move, found
    return placement(best)

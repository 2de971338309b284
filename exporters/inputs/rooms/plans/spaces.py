"""The spaces that walls and closed doorways divide a plan into."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Bools, rotated
from ....geometry.polygons import polygons_in, roomiest
from .chains import EXACT
from .doorways import WAYS_IN, Doorway, Gap, doorways_in
from .segments import Segments, pairs_near
from .sizes import (
    JUST_BEYOND,
    LARGEST_OBJECT,
    NARROWEST_ROOM,
    SMALLEST_FIXTURE,
    SQUARE_METRE,
    TOUCHING,
)
from .swings import Swing
from .wall_ends import missing_caps

_CIRCLE_AREA = 0.7  # A circle's area is a little more than this share of its diameter squared.

# What is roomy. All are empirical. A mean width is twice the area over the perimeter.
_INTRICATE = 1500  # A shape with more points takes too long to shrink.
_LEAST_MEAN_WIDTH, _LEAST_MEAN_WIDTH_IF_INTRICATE = 130, 450
_LEAST_SHARE_WIDE = 0.4

# What is a fixture against a wall.
_LARGEST_SHOWER = 3 * SQUARE_METRE
_FIXTURE_DEPTHS = (250, 1000)  # They range from a shelf to a shower tray.
_COUNTER_DEPTHS = (450, 840)  # They range from a vanity unit to a bath.
_THINNEST_FIXTURE = 150  # This is a mean width. Most pieces of wall are thinner.
_SHORTEST_FRONT = 200  # A fixture shares this length with its room. This is empirical.
_ALL_ROUND = 0.98  # This share of an outline is the whole of it, but for rounding.
_MOST_POINTS_OF_A_BOX = 16  # An outline with more is taken to have curves. This is empirical.
_LARGEST_BASIN = 0.6 * SQUARE_METRE
_LONGEST_CHAIN = 9  # A fixture's host may be a fixture. The limit ends a chain that is a loop.
_DOOR_MARGIN = 5  # A door's threshold reaches this far into the spaces that it joins.

# What is the inside of a wall that a space runs on into. All are empirical.
_NEARLY_CONVEX = 1e4  # A space that lacks less area of its convex hull has no cavity.
_WIDEST_CAVITY = 320
_LEAST_CAVITY_PERIMETER = 5000  # Anything shorter is a niche.


class Clues(NamedTuple):
    """What else in the drawing helps to read its walls."""

    panes: Segments
    swings: Sequence[Swing]
    names: shapely.STRtree
    """Where the names of rooms are written."""
    bathrooms: shapely.STRtree
    objects: shapely.STRtree
    """Small closed shapes, such as a bath's drain."""
    widest: float
    """The width of the widest doorway that is closed."""


class Spaces(NamedTuple):
    rooms: list[Polygon]
    walls: list[Polygon]
    fixtures: list[Polygon]
    """Spaces that were taken for a bath or a counter, and so are part of a room."""
    doorways: list[Doorway]


def holds_circle(shapes: Sequence[Polygon] | np.ndarray, diameter: float) -> Bools:
    """Mark (shapes,) those in which a circle of this diameter fits."""
    found = np.asarray(shapely.area(shapes) > _CIRCLE_AREA * diameter**2, dtype=bool)
    cores = shapely.buffer(np.asarray(shapes, dtype=object)[found], -diameter / 2, quad_segs=2)
    found[found] = ~shapely.is_empty(cores)
    return found


def is_roomy(shapes: Sequence[Polygon] | np.ndarray) -> Bools:
    """Mark (shapes,) those that are largely wide enough to stand in.

    A little width is not enough, since walls have that where they meet.
    """
    areas = shapely.area(shapes)
    # Shrinking a whole building's walls takes minutes, so those go by their mean width.
    intricate = shapely.get_num_coordinates(shapes) > _INTRICATE
    widths = 2 * areas / np.maximum(shapely.length(shapes), 1e-9)
    least_widths = np.where(intricate, _LEAST_MEAN_WIDTH_IF_INTRICATE, _LEAST_MEAN_WIDTH)
    found = np.asarray((areas > NARROWEST_ROOM**2) & (widths > least_widths), dtype=bool)
    tried = found & ~intricate
    cores = shapely.buffer(
        np.asarray(shapes, dtype=object)[tried], -NARROWEST_ROOM / 2, quad_segs=2
    )
    wide = shapely.buffer(cores, NARROWEST_ROOM / 2, join_style="mitre")
    found[tried] = shapely.area(wide) > _LEAST_SHARE_WIDE * areas[tried]
    return found


def _noded(lines: Sequence[shapely.Geometry] | np.ndarray) -> np.ndarray:
    return np.asarray(shapely.get_parts(shapely.union_all(lines, grid_size=EXACT)))


class _Cells:
    """The faces between the lines, some of which are then found to be part of a room."""

    def __init__(self, lines: np.ndarray) -> None:
        self.polygons = shapely.get_parts(shapely.polygonize(lines))
        self.tree = shapely.STRtree(self.polygons)
        self.areas = shapely.area(self.polygons)
        shapely.prepare(self.polygons)
        self.roomy = is_roomy(self.polygons)
        self.part_of: dict[int, int] = {}

    def _at(self, point: np.ndarray) -> list[int]:
        near = self.tree.query(shapely.Point(point))
        return list(near[shapely.contains_xy(self.polygons[near], *point)])

    def _is_shower(self, cell: int, beside: int, clues: Clues) -> bool:
        """Return whether the cell is a nameless space off the bathroom ``beside`` it."""
        named = len(clues.names.query(self.polygons[cell], "contains"))
        bathroom = len(clues.bathrooms.query(self.polygons[beside], "contains"))
        return bool(
            bathroom
            and not named
            and self.roomy[beside]
            and self.areas[cell] < min(_LARGEST_SHOWER, self.areas[beside])
        )

    def _joined_as_shower(self, left: int, right: int, clues: Clues) -> int | None:
        """If either cell is a shower off the other, make it part of that one, and return that."""
        for cell, beside in ((left, right), (right, left)):
            if self._is_shower(cell, beside, clues):
                self.part_of[cell] = beside
                return beside
        return None

    def divides(self, doorway: Doorway, clues: Clues) -> bool:
        """Return whether the doorway has different spaces on its two sides.

        If it has not, its threshold becomes floor like the rest.
        """
        middle = doorway.ends.mean(axis=0)
        across = rotated(doorway.ends[1] - doorway.ends[0], np.pi / 2) / doorway.width
        aside = across * (doorway.thickness / 2 + JUST_BEYOND)
        left, right = self._at(middle + aside), self._at(middle - aside)
        room = None
        if left and left == right and self.roomy[left[0]]:
            room = left[0]
        elif left and right and doorway.kind is Gap.PASSAGE:
            room = self._joined_as_shower(left[0], right[0], clues)
        if doorway.thickness:
            threshold = doorway.bridge.convex_hull.buffer(TOUCHING)
            for cell in self.tree.query(threshold, "contains").tolist():
                self.roomy[cell] = False
                if room is not None:
                    self.part_of[cell] = room
        return room is None

    def _host(self, cell: int, clues: Clues) -> int | None:
        """Return the room in which this cell is a fixture against the wall, if it is one."""
        polygon = self.polygons[cell]
        # By its widest circle, since a counter may run round a corner.
        depth = 2 * roomiest(Polygon(polygon.exterior)).radius
        if not _is_between(depth, _FIXTURE_DEPTHS) or len(clues.names.query(polygon, "contains")):
            return None
        near = self.tree.query(polygon, "touches")
        shared = shapely.length(shapely.intersection(polygon, self.polygons[near]))
        large = self.roomy[near] & (self.areas[near] > self.areas[cell])
        large &= shared > _SHORTEST_FRONT
        if not large.any():
            return None
        drawn_in = len(polygon.interiors) or len(clues.objects.query(polygon, "contains"))
        walled = large.sum() == 1 and shared.sum() > _ALL_ROUND * polygon.exterior.length
        is_curved = len(polygon.exterior.coords) > _MOST_POINTS_OF_A_BOX
        is_basin = is_curved and self.areas[cell] < _LARGEST_BASIN
        if not (drawn_in or (walled and (is_basin or _is_between(depth, _COUNTER_DEPTHS)))):
            return None
        # It fills a corner or a side of its own room, but would bulge out of the next.
        rooms = self.polygons[near[large]]
        hulls_with_it = shapely.area(shapely.convex_hull(shapely.union(rooms, polygon)))
        bulges = hulls_with_it - shapely.area(shapely.convex_hull(rooms))
        return int(near[large][bulges.argmin()])

    def fixtures(self, clues: Clues, doors: shapely.STRtree) -> list[Polygon]:
        found = []
        sized = np.flatnonzero((self.areas > SMALLEST_FIXTURE) & (self.areas < LARGEST_OBJECT))
        wide = self.areas[sized] > _THINNEST_FIXTURE / 2 * shapely.length(self.polygons[sized])
        for cell in sized[wide].tolist():
            entered = len(doors.query(self.polygons[cell], "intersects"))
            host = None if entered or cell in self.part_of else self._host(cell, clues)
            if host is not None:
                self.part_of[cell] = host
                found.append(Polygon(self.polygons[cell].exterior))
        return found

    def rooms(self) -> list[Polygon]:
        groups = {
            k: [self.polygons[k]]
            for k in np.flatnonzero(self.roomy).tolist()
            if k not in self.part_of
        }
        for cell, host in self.part_of.items():
            for _ in range(_LONGEST_CHAIN):
                host = self.part_of.get(host, host)
            groups.get(host, []).append(Polygon(self.polygons[cell].exterior))
        whole = (polygons_in(shapely.union_all(parts))[0] for parts in groups.values())
        return [room for space in whole for room in _without_cavities(space)]


def _is_between(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] < value < limits[1]


def _without_cavities(space: Polygon) -> list[Polygon]:
    """Return the rooms in a space, without the insides of walls.

    Where a wall's face has a gap, the space runs on inside the wall, even to other rooms.
    """
    if space.convex_hull.area - space.area < _NEARLY_CONVEX:
        return [space]
    core = space.buffer(-_WIDEST_CAVITY / 2, join_style="mitre")
    wide = core.buffer(_WIDEST_CAVITY / 2 + EXACT, join_style="mitre")
    cavities = [part for part in polygons_in(space - wide) if part.length > _LEAST_CAVITY_PERIMETER]
    if not cavities:
        return [space]
    parts = polygons_in(space - shapely.union_all(cavities).buffer(EXACT, join_style="mitre"))
    return [part for part, roomy in zip(parts, is_roomy(parts), strict=True) if roomy]


def spaces_between(lines: np.ndarray, clues: Clues) -> Spaces:
    """Return the spaces between these shapely lines, once their doorways are closed."""
    if not len(lines):
        return Spaces([], [], [], [])
    tree = Segments(lines).tree
    pairs_near(tree, tree.geometries)  # refuses a tangle before it is cut up
    noded = _noded(lines)
    walls = Segments(noded)
    caps = missing_caps(walls)
    if len(caps):
        noded = _noded([*noded, *caps])
        walls = Segments(noded)
    doorways = doorways_in(walls, clues.panes, clues.swings, clues.widest)
    bridges = [doorway.bridge for doorway in doorways if doorway.kind is not Gap.OPEN]
    cells = _Cells(_noded([*noded, *bridges]) if bridges else noded)
    doorways = [d for d in doorways if d.kind is Gap.OPEN or cells.divides(d, clues)]
    doors = [d for d in doorways if d.kind in WAYS_IN]
    thresholds = [d.middle.buffer(d.thickness / 2 + _DOOR_MARGIN) for d in doors]
    fixtures = cells.fixtures(clues, shapely.STRtree(thresholds))
    return Spaces(cells.rooms(), list(cells.polygons[~cells.roomy]), fixtures, doorways)

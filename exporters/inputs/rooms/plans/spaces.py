"""The spaces that walls and closed doorways divide a plan into."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Bools, rotated
from ....geometry.polygons import polygons_in, roomiest
from .chains import EXACT
from .doorways import WAYS_IN, Doorway, Gap, doorways_in, missing_caps
from .segments import Segments, pairs_near
from .swings import Swing

NARROWEST_ROOM = 550.0
"""A space that is narrower is the inside of a wall."""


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
    """Of a doorway."""


class Spaces(NamedTuple):
    rooms: list[Polygon]
    walls: list[Polygon]
    fixtures: list[Polygon]
    """Spaces that were taken for a bath or a counter, and so are part of a room."""
    doorways: list[Doorway]


def holds_circle(shapes: Sequence[Polygon] | np.ndarray, diameter: float) -> Bools:
    found = np.asarray(shapely.area(shapes) > 0.7 * diameter**2, dtype=bool)
    cores = shapely.buffer(np.asarray(shapes, dtype=object)[found], -diameter / 2, quad_segs=2)
    found[found] = ~shapely.is_empty(cores)
    return found


def is_roomy(shapes: Sequence[Polygon] | np.ndarray) -> Bools:
    """Whether much of each is wide enough to stand in. Where walls meet, a little of them is."""
    areas = shapely.area(shapes)
    # Shrinking a whole building's walls takes minutes, so those go by their mean width.
    intricate, widths = (
        shapely.get_num_coordinates(shapes) > 1500,
        2 * areas / np.maximum(shapely.length(shapes), 1e-9),
    )
    found = np.asarray(
        (areas > NARROWEST_ROOM**2) & (widths > np.where(intricate, 450, 130)), dtype=bool
    )
    tried = found & ~intricate
    cores = shapely.buffer(
        np.asarray(shapes, dtype=object)[tried], -NARROWEST_ROOM / 2, quad_segs=2
    )
    wide = shapely.buffer(cores, NARROWEST_ROOM / 2, join_style="mitre")
    found[tried] = shapely.area(wide) > 0.4 * areas[tried]
    return found


def _noded(lines: Sequence[shapely.Geometry] | np.ndarray) -> np.ndarray:
    return np.asarray(shapely.get_parts(shapely.union_all(lines, grid_size=EXACT)))


class _Cells:
    """The faces between the lines, some of which are then found to be part of a room."""

    def __init__(self, lines: np.ndarray) -> None:
        self.polygons = shapely.get_parts(shapely.polygonize(lines))
        self.tree, self.areas = shapely.STRtree(self.polygons), shapely.area(self.polygons)
        shapely.prepare(self.polygons)
        self.roomy = is_roomy(self.polygons)
        self.part_of: dict[int, int] = {}

    def _at(self, point: np.ndarray) -> list[int]:
        near = self.tree.query(shapely.Point(point))
        return list(near[shapely.contains_xy(self.polygons[near], *point)])

    def _is_shower(self, cell: int, beside: int, clues: Clues) -> bool:
        """Whether it is a nameless space off a bathroom."""
        named, bathroom = (
            len(names.query(self.polygons[k], "contains"))
            for names, k in ((clues.names, cell), (clues.bathrooms, beside))
        )
        return bool(
            bathroom
            and not named
            and self.roomy[beside]
            and self.areas[cell] < min(3e6, self.areas[beside])
        )

    def divides(self, doorway: Doorway, clues: Clues) -> bool:
        """Whether it has different spaces on its two sides. If not, it is floor like the rest."""
        middle, step = doorway.ends.mean(axis=0), doorway.ends[1] - doorway.ends[0]
        aside = rotated(step, np.pi / 2) / doorway.width * (doorway.thickness / 2 + 20)
        left, right = self._at(middle + aside), self._at(middle - aside)
        same = bool(left) and left == right and bool(self.roomy[left[0]])
        for one, other in (
            ((left, right), (right, left)) if doorway.kind is Gap.PASSAGE and left and right else ()
        ):
            if not same and self._is_shower(one[0], other[0], clues):
                same, left, self.part_of[one[0]] = True, other, other[0]
        if doorway.thickness:
            for cell in self.tree.query(doorway.bridge.convex_hull.buffer(1), "contains").tolist():
                self.roomy[cell] = False
                self.part_of |= {cell: left[0]} if same else {}
        return not same

    def _host(self, cell: int, clues: Clues) -> int | None:
        """The room in which this cell is a fixture against the wall, if it is one."""
        polygon = self.polygons[cell]
        # By its widest circle, since a counter may run round a corner.
        depth = 2 * roomiest(Polygon(polygon.exterior)).radius
        if not 250 < depth < 1000 or len(clues.names.query(polygon, "contains")):
            return None
        near = self.tree.query(polygon, "touches")
        shared = shapely.length(shapely.intersection(polygon, self.polygons[near]))
        large = self.roomy[near] & (self.areas[near] > self.areas[cell]) & (shared > 200)
        if not large.any():
            return None
        drawn_in = len(polygon.interiors) or len(clues.objects.query(polygon, "contains"))
        walled = large.sum() == 1 and shared.sum() > 0.98 * polygon.exterior.length
        rounded = len(polygon.exterior.coords) > 16 and self.areas[cell] < 0.6e6
        if not (drawn_in or (walled and (rounded or 450 < depth < 840))):
            return None
        # It fills a corner or a side of its own room, but would bulge out of the next.
        rooms = self.polygons[near[large]]
        hulls = [
            shapely.area(shapely.convex_hull(s)) for s in (shapely.union(rooms, polygon), rooms)
        ]
        return int(near[large][(hulls[0] - hulls[1]).argmin()])

    def fixtures(self, clues: Clues, doors: shapely.STRtree) -> list[Polygon]:
        found = []
        sized = np.flatnonzero((self.areas > 0.08e6) & (self.areas < 6e6))
        shapes = self.polygons[sized]
        # Not those that are under 150 mm wide on average, as most pieces of wall are.
        for cell in sized[self.areas[sized] > 75 * shapely.length(shapes)].tolist():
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
            for _ in range(9):
                host = self.part_of.get(host, host)
            groups.get(host, []).append(Polygon(self.polygons[cell].exterior))
        whole = (polygons_in(shapely.union_all(parts))[0] for parts in groups.values())
        return [room for space in whole for room in _without_cavities(space)]


def _without_cavities(space: Polygon) -> list[Polygon]:
    """Where a wall's face has a gap, the space runs on inside the wall, even to other rooms."""
    if space.convex_hull.area - space.area < 1e4:
        return [space]
    wide = space.buffer(-160, join_style="mitre").buffer(160.01, join_style="mitre")
    cavities = [part for part in polygons_in(space - wide) if part.length > 5000]
    parts = polygons_in(space - shapely.union_all(cavities).buffer(0.01, join_style="mitre"))
    return (
        [part for part, roomy in zip(parts, is_roomy(parts), strict=True) if roomy]
        if cavities
        else [space]
    )


def spaces_between(lines: np.ndarray, clues: Clues) -> Spaces:
    """``lines`` are shapely's."""
    if not len(lines):
        return Spaces([], [], [], [])
    tree = Segments(lines).tree
    pairs_near(tree, tree.geometries)  # refuses a tangle before it is cut up
    noded = _noded(lines)
    if len(caps := missing_caps(walls := Segments(noded))):
        walls = Segments(noded := _noded([*noded, *caps]))
    doorways = doorways_in(walls, clues.panes, clues.swings, clues.widest)
    bridges = [doorway.bridge for doorway in doorways if doorway.kind is not Gap.OPEN]
    cells = _Cells(_noded([*noded, *bridges]) if bridges else noded)
    doorways = [d for d in doorways if d.kind is Gap.OPEN or cells.divides(d, clues)]
    doors = [d for d in doorways if d.kind in WAYS_IN]
    thresholds = [shapely.Point(d.ends.mean(axis=0)).buffer(d.thickness / 2 + 5) for d in doors]
    fixtures = cells.fixtures(clues, shapely.STRtree(thresholds))
    return Spaces(cells.rooms(), list(cells.polygons[~cells.roomy]), fixtures, doorways)

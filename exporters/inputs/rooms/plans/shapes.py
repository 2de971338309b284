"""Closed lines, and which of them are walls rather than things in a room."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np
import shapely
from shapely import Polygon

from ....geometry.polygons import box_size, polygons_in
from ..sketch import Polyline
from ..vocabulary import LineRole
from .sizes import LARGEST_OBJECT, NARROWEST_ROOM, THICKEST_WALL, THINNEST_WALL
from .spaces import holds_circle, is_roomy

# What is a piece of wall. A thickness here is twice the area over the perimeter. All are empirical.
_MOST_POINTS_OF_A_PIER = 9  # That allows eight corners, and no curve.
_SLIMMEST_COLUMN = 200  # A named hole that is slimmer is a pipe.
_THINNEST_BODY, _THICKEST_BODY = 15, 330
_SLENDER = 11  # A wall's perimeter is this many thicknesses or more. A square's is 8.
_THICKEST_BAND = 500  # This limits a wall that runs all round a room.

# What is a room, though it is as small as an object. All but the first are empirical.
_LARGER = 1.001  # An area must be this many times another to be larger beyond rounding.
_LEAST_SHARE_HELD = 0.3  # A space holds a shape if it covers this much of it.
_AGAINST_WALL = 30
_LEAST_SHARE_OF_FLOOR = 0.05  # Shapes that leave less of a space are the rooms in it.
_WIDEST_TUB = 750  # The inside of a bath has a rim round it as a room has walls, but is narrower.


class Use(Enum):
    BODY = "a piece of wall"
    BOUND = "a face of walls"
    OBJECT = "a thing in a room"


@dataclass(eq=False)
class Shape:
    line: Polyline
    polygon: Polygon
    use: Use = Use.OBJECT


def is_as_wide_as_a_wall(line: Polyline) -> bool:
    """Return whether the line is drawn so wide that its width is a wall's thickness."""
    return THINNEST_WALL <= line.width <= THICKEST_WALL


def thickened(line: Polyline) -> list[Polyline]:
    """Return the closed lines round a wide line, or any other line as it is."""
    if line.role not in (LineRole.WALL, LineRole.UNKNOWN) or not is_as_wide_as_a_wall(line):
        return [line]
    path = shapely.LinearRing(line.points) if line.is_closed else shapely.LineString(line.points)
    body = path.buffer(line.width / 2, cap_style="flat", join_style="mitre")
    rings = [ring for part in polygons_in(body) for ring in shapely.get_rings(part)]
    style = line._replace(filled=True, pen=np.inf)
    return [style._replace(points=shapely.get_coordinates(ring)) for ring in rings]


def _is_body(shape: Shape) -> bool:
    """Return whether a shape that is too narrow for a room is a piece of wall."""
    line, polygon = shape.line, shape.polygon
    if line.role is LineRole.WALL:
        return True
    cornered = len(line.points) <= _MOST_POINTS_OF_A_PIER
    if line.role is LineRole.HOLE:  # A column may stand in a wall.
        return cornered and box_size(polygon)[1] >= _SLIMMEST_COLUMN
    thickness = 2 * polygon.area / polygon.length
    long = thickness < _THICKEST_BODY and polygon.length > _SLENDER * thickness
    return thickness > _THINNEST_BODY and (long or (line.filled and cornered))


def sort_by_size(shapes: Sequence[Shape]) -> None:
    """Set the use of those whose size and name decide it."""
    roomy = is_roomy([shape.polygon for shape in shapes])
    for shape, wide in zip(shapes, roomy.tolist(), strict=True):
        role = shape.line.role
        large = shape.polygon.area > LARGEST_OBJECT
        if not wide and _is_body(shape):
            shape.use = Use.BODY
        elif role is LineRole.WALL or (large and role is LineRole.UNKNOWN):
            shape.use = Use.BOUND


def _without_floor_round(holder: Polygon, inside: list[Shape]) -> list[Shape]:
    """Return those of the shapes in a space that have no floor round them, and so are rooms."""
    rest = holder - shapely.union_all([shape.polygon for shape in inside])
    if rest.area < _LEAST_SHARE_OF_FLOOR * holder.area:
        return inside
    floor = rest.buffer(-NARROWEST_ROOM / 2, quad_segs=2)
    found = []
    for shape in inside:
        against = shape.polygon.exterior.distance(holder.exterior) < _AGAINST_WALL
        walled = not (against or shapely.dwithin(floor, shape.polygon, NARROWEST_ROOM))
        if walled and holds_circle([shape.polygon], _WIDEST_TUB)[0]:
            found.append(shape)
    return found


def sort_by_place(shapes: Sequence[Shape], rooms: Sequence[Polygon]) -> bool:
    """Find the objects that are rooms or walls after all, and return whether there were any.

    An object has floor round it. A room has only wall, or nothing. ``rooms`` are those that the
    walls make without the objects.
    """
    objects = [shape for shape in shapes if shape.use is Use.OBJECT]
    polygons = np.array([shape.polygon for shape in objects], dtype=object)
    wide = np.flatnonzero(holds_circle(polygons, NARROWEST_ROOM)).tolist()
    holders = np.array([*rooms, *polygons[wide]], dtype=object)
    tree = shapely.STRtree(holders)
    areas = shapely.area(holders)
    bounding = []
    held = defaultdict(list)
    for index in wide:
        shape = objects[index]
        near = tree.query(shape.polygon, "intersects")
        near = near[(areas[near] > _LARGER * shape.polygon.area) | (near < len(rooms))]
        shared = shapely.area(shapely.intersection(holders[near], shape.polygon))
        near = near[shared > _LEAST_SHARE_HELD * shape.polygon.area]
        if len(near):
            held[int(near[areas[near].argmin()])].append(shape)
        else:
            bounding.append(shape)
    for index, inside in held.items():
        bounding += _without_floor_round(holders[index], inside)
    bounding = [shape for shape in bounding if shape.line.role is not LineRole.HOLE]
    for shape in bounding:
        shape.use = Use.BOUND
    return bool(bounding)


def is_wall_round_room(polygon: Polygon) -> bool:
    """Return whether it is the body of a wall round one large space, and so no floor."""
    hull = polygon.convex_hull
    # A long band's thickness is twice its area over its perimeter.
    thin = polygon.area < min(hull.area / 2, _THICKEST_BAND / 2 * polygon.length)
    return thin and polygons_in(hull - polygon)[0].area > hull.area / 2

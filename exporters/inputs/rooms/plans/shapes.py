"""Closed lines, and which of them are walls rather than things in a room."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from ....geometry.polygons import box_size, polygons_in
from ..sketch import Polyline
from ..vocabulary import LineRole
from .spaces import NARROWEST_ROOM, holds_circle, is_roomy

WALL_WIDTHS = (50.0, 700.0)
"""A line that is drawn this wide is a wall with its thickness."""
_LARGEST_OBJECT = 6e6  # in square millimetres: more than any bed


class Use(Enum):
    BODY = "a piece of wall"
    BOUND = "a face of walls"
    OBJECT = "a thing in a room"


@dataclass(eq=False)
class Shape:
    line: Polyline
    polygon: Polygon
    use: Use = Use.OBJECT


def thickened(line: Polyline) -> list[Polyline]:
    """A wide line as the closed lines round it; any other as it is."""
    if (
        line.role not in (LineRole.WALL, LineRole.UNKNOWN)
        or not WALL_WIDTHS[0] <= line.width <= WALL_WIDTHS[1]
    ):
        return [line]
    path = (shapely.LinearRing if line.is_closed else shapely.LineString)(line.points)
    body = path.buffer(line.width / 2, cap_style="flat", join_style="mitre")
    rings = [ring for part in polygons_in(body) for ring in shapely.get_rings(part)]
    style = line._replace(filled=True, pen=np.inf)
    return [style._replace(points=shapely.get_coordinates(ring)) for ring in rings]


def _is_body(shape: Shape) -> bool:
    """Of a shape that is too narrow for a room."""
    line, polygon = shape.line, shape.polygon
    thickness, cornered = 2 * polygon.area / polygon.length, len(line.points) <= 9
    if line.role is LineRole.HOLE:  # A column may stand in a wall.
        return cornered and box_size(polygon)[1] >= 200
    long = thickness < 330 and polygon.length > 11 * thickness
    return line.role is LineRole.WALL or (thickness > 15 and (long or (line.filled and cornered)))


def sort_by_size(shapes: Sequence[Shape]) -> None:
    """Set the use of those whose size and name decide it."""
    roomy = is_roomy([shape.polygon for shape in shapes])
    for shape, wide in zip(shapes, roomy.tolist(), strict=True):
        role, large = shape.line.role, shape.polygon.area > _LARGEST_OBJECT
        if not wide and _is_body(shape):
            shape.use = Use.BODY
        elif role is LineRole.WALL or (large and role is LineRole.UNKNOWN):
            shape.use = Use.BOUND


def sort_by_place(shapes: Sequence[Shape], rooms: Sequence[Polygon]) -> bool:
    """Find the objects that are rooms or walls after all, and return whether there were any.

    An object has floor round it. A room has only wall, or nothing. ``rooms`` are those that the
    walls make without the objects.
    """
    objects = [shape for shape in shapes if shape.use is Use.OBJECT]
    polygons = np.array([shape.polygon for shape in objects], dtype=object)
    wide = np.flatnonzero(holds_circle(polygons, NARROWEST_ROOM)).tolist()
    holders = np.array([*rooms, *polygons[wide]], dtype=object)
    tree, areas = shapely.STRtree(holders), shapely.area(holders)
    held = defaultdict[int | None, list[Shape]](list)
    for shape in (objects[k] for k in wide):
        near, area = tree.query(shape.polygon, "intersects"), shape.polygon.area
        near = near[(areas[near] > 1.001 * area) | (near < len(rooms))]
        near = near[shapely.area(shapely.intersection(holders[near], shape.polygon)) > 0.3 * area]
        held[int(near[areas[near].argmin()]) if len(near) else None].append(shape)
    bounding = held.pop(None, [])
    for index, inside in held.items():
        holder: Any = holders[index]
        rest = holder - shapely.union_all([shape.polygon for shape in inside])
        floor = rest.buffer(-NARROWEST_ROOM / 2, quad_segs=2)
        for shape in inside:
            against = shape.polygon.exterior.distance(holder.exterior) < 30
            walled = not (against or shapely.dwithin(floor, shape.polygon, NARROWEST_ROOM))
            # The inside of a bath has a rim round it too.
            if rest.area < 0.05 * holder.area or (walled and holds_circle([shape.polygon], 750)[0]):
                bounding.append(shape)
    bounding = [shape for shape in bounding if shape.line.role is not LineRole.HOLE]
    for shape in bounding:
        shape.use = Use.BOUND
    return bool(bounding)


def is_wall_round_room(polygon: Polygon) -> bool:
    """Whether it is the body of a wall round one large space, and so no floor."""
    hull = polygon.convex_hull
    # A long band's thickness is twice its area over its perimeter.
    thin = polygon.area < min(hull.area / 2, 250 * polygon.length)
    return thin and polygons_in(hull - polygon)[0].area > hull.area / 2

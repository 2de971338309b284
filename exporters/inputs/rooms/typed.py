"""A room and its holes from typed sizes, or from rings that are known to be closed."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from ....core.arrays import Floats
from ....core.checks import check_items, check_range
from ....core.errors import Mention, Phrase, QuasitileError
from ....core.tiling import checked_point
from ...geometry.polygons import polygons_in
from ..units import parse_length, parse_size, parse_unit
from .survey import nested
from .tracing import Ring


def rectangle(text: str, unit: str | None = None) -> Polygon:
    """Make a room in millimetres from a size such as ``2.4mx1.8m``, with a corner at the origin.

    ``unit`` applies only if the text names none.
    """
    bare = not re.search(r"[^\d\s.,xX×*+-]", text)
    width, height = (side * (parse_unit(unit) if unit and bare else 1) for side in parse_size(text))
    if bare and unit is None and 0 < max(width, height) < 600:
        raise QuasitileError(
            f"A room of {width:g} x {height:g} mm is unlikely",
            "give its unit, as in 2.4mx1.8m",
            Phrase("with {unit}"),
        )
    for side in (width, height):
        check_range("Each side of the room", side, 20, 1e6, "mm")
    return shapely.box(0, 0, width, height)


def with_holes(room: Polygon, holes: Sequence[str]) -> Polygon:
    """Cut holes out of the room. Each is ``X,Y,DIAMETER`` or ``X,Y,WxH``, given by its middle."""
    for text in holes:
        parts = text.split(";" if ";" in text else ",")
        if len(parts) != 3:
            raise QuasitileError(f"{text[:40]!r} is not a hole; write X,Y,DIAMETER or X,Y,WxH.")
        middle = np.array([parse_length(part) for part in parts[:2]])
        round_hole = not re.search("[xX×*]", parts[2])
        size = np.array([parse_length(parts[2])] * 2 if round_hole else parse_size(parts[2]))
        check_range("A hole's size", float(size.min()), 1, 1e6, "mm")
        hole = shapely.box(*(middle - size / 2), *(middle + size / 2))
        hole = shapely.Point(middle).buffer(size[0] / 2, quad_segs=32) if round_hole else hole
        rest = polygons_in(room - hole)
        if len(rest) != 1 or not (room & hole).area:
            raise QuasitileError(
                f"The hole {text} misses the room or cuts it in two; check its place."
            )
        room = rest[0]
    return room


def from_rings(rings: Sequence[Floats]) -> Polygon:
    """Make a room from rings (points, 2) in millimetres: the outer one, less those inside it."""
    polygons = [Polygon(ring) for ring in rings if len(ring) > 2]
    for polygon in polygons:
        if not polygon.is_valid:
            place = (
                shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").replace(" ", ", ")
            )
            raise QuasitileError(f"The outline crosses itself at ({place}) mm; mend it there.")
    outlines = nested([Ring(polygon, "") for polygon in polygons])
    if sum(not outline.depth for outline in outlines) != 1:
        raise QuasitileError(
            "The room must be one closed outline, with its holes; select just that."
        )
    return polygons_in(outlines[0].polygon.simplify(0.01))[0]


def checked_room(room: Any) -> Polygon:
    """Return a caller's room, a shapely polygon or a list of corners, as a valid flat polygon."""
    if isinstance(room, shapely.MultiPolygon) and len(room.geoms) == 1:
        room = room.geoms[0]
    if not isinstance(room, shapely.Geometry):
        corners = check_items(Mention("room"), room, "a shapely polygon, or a list of corners")
        points = [checked_point(Mention("room"), corner, 2) for corner in corners]
        room = Polygon(points if len(points) > 3 or len(set(points)) == 3 else None)
    if not isinstance(room, Polygon) or room.is_empty or not room.is_valid:
        raise QuasitileError("The room must be one polygon that does not cross itself; mend it.")
    check_range("The room's farthest coordinate", np.abs(room.bounds).max(), 0, 1e12, "mm")
    return shapely.force_2d(room)

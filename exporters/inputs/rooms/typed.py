"""A room and its holes from typed sizes, or from rings that are known to be closed."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats
from ....core.basics.checks import check_items, check_range
from ....core.basics.errors import Mention, Phrase, QuasitileError
from ....core.basics.notes import Note, doubt
from ....core.model.tiling import checked_point
from ...geometry.polygons import polygons_in
from ..units import IMPERIAL, MILLIMETRES, Length, parse_size, parse_unit, plain, sides_in, written
from .holes import Offset, hole_shape, located, walls_on
from .options import SIDES
from .room import Room

_SMALLEST_PIPE = 12.0
_SMALLEST_BARE_ROOM = 600.0
"""Smaller numbers without a unit are more likely centimetres or inches than millimetres."""


def _check_size(width: float, height: float, has_unit: bool) -> None:
    if not has_unit and 0 < max(width, height) < _SMALLEST_BARE_ROOM:
        raise QuasitileError(
            f"A room of {width:g} x {height:g} mm is unlikely",
            "give its unit, as in 2.4mx1.8m",
            Phrase("with {unit}"),
        )
    for side in (width, height):
        check_range("Each side of the room", side, 20, 1e6, "mm")


def rectangle(text: str, unit: str | None = None) -> Room:
    """Make a room from a size such as ``2.4mx1.8m``, with a corner at the origin.

    ``unit`` is for the numbers that have none.
    """
    given = None if unit is None else parse_unit(unit)
    width, height = parse_size(text, given)
    units = [length.unit for side in sides_in(text) if (length := written(side)).unit]
    _check_size(width, height, has_unit=bool(units) or unit is not None)
    own = given or next(iter(units), None)
    return Room(shapely.box(0, 0, width, height), unit=own, is_imperial=own in IMPERIAL)


def _corner(text: str) -> tuple[Length, Length]:
    parts = text.split(",")
    if len(parts) != 2 or not all(parts):
        raise QuasitileError(
            Phrase("In {corners}, {!r} is not a corner", text[:40]),
            "write each as X,Y, and put spaces between the corners",
        )
    x, y = (written(part) for part in parts)
    return x, y


def from_corners(rings: Sequence[str], unit: str | None = None) -> Room:
    """Make a room from lists of corners such as ``0,0 2400,0 2400,1800``.

    The first list is the walls, and each of the others is a hole. ``unit`` is for the numbers that
    have none.
    """
    given = None if unit is None else parse_unit(unit)
    # A job's summary lists corners as "0, 0; 2400, 0", so that form is read too.
    words = [re.sub(r"\s*,\s*", ",", ring).replace(";", " ").split() for ring in rings]
    corners = [[_corner(text) for text in ring] for ring in words]
    if any(len(ring) < 3 for ring in corners):
        raise QuasitileError(
            Phrase("{corners} needs at least three corners"),
            "give them all in one pair of quotes, with spaces between",
        )
    units = [
        length.unit for ring in corners for corner in ring for length in corner if length.value
    ]
    if given is None and None in units and any(units):
        raise QuasitileError(
            Phrase("In {corners}, some numbers have a unit and others have none"),
            "give every number its unit",
            Phrase("give {unit} for the bare ones"),
        )
    points = [
        np.array([[length.millimetres(given or 1.0) for length in corner] for corner in ring])
        for ring in corners
    ]
    for ring in points:
        _check_not_crossed(Polygon(ring))
    room = Polygon(points[0], points[1:])
    if not room.is_valid:
        raise QuasitileError(
            Phrase("Each list of {corners} after the first is a hole, and these do not fit"),
            "put each hole inside the walls, and clear of the others",
        )
    width, height = np.ptp(points[0], axis=0)
    own = given or next(filter(None, units), None)
    _check_size(width, height, has_unit=own is not None)
    return Room(checked_room(room), unit=own, is_imperial=own in IMPERIAL)


def _hole(
    room: Polygon, text: str, lengths: list[Length], sides: list[str], unit: float
) -> Polygon | None:
    """With bare numbers in this unit; None if that makes no hole in the room."""
    x, y, *size = (length.millimetres(unit) for length in lengths)
    try:
        offsets = [Offset(d, walls_on(room, side)) for d, side in zip((x, y), sides, strict=False)]
        hole = hole_shape(located(room, offsets, f"The hole {text}") if sides else (x, y), size)
    except QuasitileError:
        if unit == 1 and all(length.unit for length in lengths):
            raise
        return None
    return hole if (room & hole).area and len(polygons_in(room - hole)) == 1 else None


def _typed_hole(room: Room, text: str, prefers_unit: bool) -> Polygon:
    """A bare number is millimetres, unless another unit that is at hand was plainly meant."""
    parts = plain(text).split(";" if ";" in text else ",")
    marks = [
        re.fullmatch(rf"(.*?)(?: from (?:the )?({'|'.join(SIDES)})(?: wall)?)?", p.strip(), re.S)
        for p in parts
    ]
    sides = [mark[2] for mark in marks[:2] if mark and mark[2]]
    if len(parts) != 3 or len(sides) == 1 or len(sides_in(parts[2])) > 2:
        raise QuasitileError(f"{text[:40]!r} is not a hole; write X,Y,DIAMETER or X,Y,WxH.")
    size = re.sub(r"^\s*[ø⌀]", "", parts[2])
    lengths = [
        written(part) for part in (*(mark[1] for mark in marks[:2] if mark), *sides_in(size))
    ]
    beside = [length.unit for length in lengths if length.unit]
    units = [1.0]
    if len(beside) < len(lengths):
        units += [*beside, room.unit or 1.0, *IMPERIAL[:1] * (room.unit in IMPERIAL)]
    holes = {unit: _hole(room.polygon, text, lengths, sides, unit) for unit in units}
    sized = {
        unit: hole
        for unit, hole in holes.items()
        if hole
        and (
            len(holes) == 1
            or min(length.millimetres(unit) for length in lengths[2:]) >= _SMALLEST_PIPE
        )
    }
    clear = [unit for unit, hole in sized.items() if room.polygon.contains_properly(hole)]
    if prefers_unit and room.unit in sized and (room.unit in clear or 1 not in clear):
        return sized[room.unit]
    if 1 in sized and (not beside or set(clear) <= {1}):
        return sized[1]
    if len(clear) == 1 and clear[0] in beside:
        return sized[clear[0]]
    if sized or holes[1]:
        names = [name for name, unit in MILLIMETRES.items() if unit in sized or unit == 1][::-1]
        names = names if len(names) > 1 else ["another unit", *names]
        raise QuasitileError(
            f"The hole {text} may be in {' or in '.join(names)}; give each number its unit."
        )
    left, bottom, right, top = room.polygon.bounds
    raise QuasitileError(
        f"The hole {text} misses the room or cuts it in two. The room runs from {left:.0f}, "
        f"{bottom:.0f} to {right:.0f}, {top:.0f} mm",
        "check its place",
        'write it like "600 from left,500 from bottom,110"',
    )


def with_holes(room: Room, holes: Sequence[str], prefers_unit: bool = False) -> Room:
    """Cut holes out of the room. Each is ``X,Y,DIAMETER`` or ``X,Y,WxH``, given by its middle.

    ``prefers_unit`` says that the room's own numbers were typed bare, in its unit.
    """
    for text in holes:
        hole = _typed_hole(room, text, prefers_unit)
        room = replace(
            room,
            polygon=polygons_in(room.polygon - hole)[0],
            notes=[*room.notes, *_touching(room.polygon, hole, text)],
        )
    return room


def with_holes_moved(room: Room, holes: Sequence[str]) -> Room:
    """As ``with_holes``, but each takes the place of any hole that it overlaps."""
    outer = Polygon(room.polygon.exterior)
    typed = outer - with_holes(replace(room, polygon=outer), holes).polygon
    others = [ring for ring in room.polygon.interiors if not Polygon(ring).intersects(typed)]
    return with_holes(replace(room, polygon=Polygon(outer.exterior, others)), holes)


def door_as_meant(room: Room, point: tuple[float, float]) -> tuple[float, float]:
    """In the room's own unit, if that puts it on a wall, and millimetres put it in a corner."""
    x, y = (length * (room.unit or 1) for length in point)
    in_corner = math.dist(point, room.polygon.bounds[:2]) < 0.15 * room.polygon.exterior.length / 2
    return (
        (x, y) if in_corner and room.polygon.exterior.distance(shapely.Point(x, y)) < 150 else point
    )


def _touching(room: Polygon, hole: Polygon, text: str) -> list[Note]:
    if room.contains_properly(hole):
        return []
    what = "the wall, so it is a notch in it" if hole.intersects(room.exterior) else "another hole"
    return [doubt("room", f"The hole {text} reaches {what}.")]


def _check_not_crossed(polygon: Polygon) -> None:
    if not polygon.is_valid:
        place = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").replace(" ", ", ")
        raise QuasitileError(f"The outline crosses itself at ({place}) mm; mend it there.")


def from_rings(rings: Sequence[Floats]) -> tuple[Polygon, ...]:
    """Make rooms, the largest first, from rings (points, 2). A ring within a room is a hole."""
    polygons = [Polygon(ring) for ring in rings if len(ring) > 2]
    for polygon in polygons:
        _check_not_crossed(polygon)
    region: Any = Polygon()
    for polygon in polygons:
        region ^= polygon
    return tuple(polygons_in(region.simplify(0.01)))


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

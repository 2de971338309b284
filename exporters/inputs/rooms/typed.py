"""A room and its holes from typed sizes, or from rings that are known to be closed."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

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
from .sketch import FEWEST_CORNERS

_MILLIMETRE, _INCH = MILLIMETRES["mm"], MILLIMETRES["in"]
_ROOM_SIDES = (20, 1e6)  # A side of a room may be from 20 mm to 1 km long.
_FARTHEST = 1e12  # A larger coordinate leaves too few digits for fractions of a millimetre.
_STRAIGHT = 0.01  # A corner this many millimetres from a straight line is dropped.
_NEAR_CORNER = 0.15  # This is a share of the room's width plus its height. It is empirical.
_ON_WALL = 150  # A door this many millimetres from the outline is in the wall.
_OFFSET = re.compile(rf"(.*?)(?: from (?:the )?({'|'.join(SIDES)})(?: wall)?)?", re.S)
_SMALLEST_PIPE = 12.0
"""If a unit makes a hole narrower than this many millimetres, it was not the one meant."""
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
        check_range("Each side of the room", side, *_ROOM_SIDES, "mm")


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


def _corners(ring: str) -> list[tuple[Length, Length]]:
    # A job's summary lists corners as "0, 0; 2400, 0", so that form is read too.
    words = re.sub(r"\s*,\s*", ",", ring).replace(";", " ").split()
    return [_corner(text) for text in words]


def _unit_of(corners: list[tuple[Length, Length]]) -> float | None:
    """Return the first unit among the corners. Raise if only some of the numbers have one."""
    # Zero is the same in every unit.
    units = [length.unit for corner in corners for length in corner if length.value]
    if None in units and any(units):
        raise QuasitileError(
            Phrase("In {corners}, some numbers have a unit and others have none"),
            "give every number its unit",
            Phrase("give {unit} for the bare ones"),
        )
    return units[0] if units else None


def from_corners(rings: Sequence[str], unit: str | None = None) -> Room:
    """Make a room from lists of corners such as ``0,0 2400,0 2400,1800``.

    The first list is the walls, and each of the others is a hole. ``unit`` is for the numbers that
    have none.
    """
    given = None if unit is None else parse_unit(unit)
    corners = [_corners(ring) for ring in rings]
    if any(len(ring) < FEWEST_CORNERS for ring in corners):
        raise QuasitileError(
            Phrase("{corners} needs at least three corners"),
            "give them all in one pair of quotes, with spaces between",
        )
    own = given or _unit_of([corner for ring in corners for corner in ring])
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
    _check_size(width, height, has_unit=own is not None)
    return Room(checked_room(room), unit=own, is_imperial=own in IMPERIAL)


class _TypedHole(NamedTuple):
    """A hole as it was typed, before the unit of its bare numbers is known."""

    text: str
    place: list[Length]
    """Its x and y, or its distances from the two ``sides``."""
    sides: list[str]
    size: list[Length]

    @classmethod
    def of(cls, text: str) -> "_TypedHole":
        *places, size = plain(text).split(";" if ";" in text else ",")
        offsets = [match for part in places if (match := _OFFSET.fullmatch(part.strip()))]
        sides = [offset[2] for offset in offsets if offset[2]]
        sizes = sides_in(re.sub(r"^\s*[ø⌀]", "", size))
        if len(places) != 2 or len(sides) == 1 or len(sizes) > 2:
            raise QuasitileError(f"{text[:40]!r} is not a hole; write X,Y,DIAMETER or X,Y,WxH.")
        place = [written(offset[1]) for offset in offsets]
        return cls(text, place, sides, [written(side) for side in sizes])

    @property
    def own_units(self) -> list[float]:
        """The units that are written beside its numbers."""
        return [length.unit for length in self.place + self.size if length.unit]

    @property
    def has_bare_numbers(self) -> bool:
        return any(not length.unit for length in self.place + self.size)

    def is_wide_enough(self, unit: float) -> bool:
        return min(length.millimetres(unit) for length in self.size) >= _SMALLEST_PIPE

    def _middle(self, room: Polygon, unit: float) -> Sequence[float] | Floats:
        place = [length.millimetres(unit) for length in self.place]
        if not self.sides:
            return place
        offsets = [
            Offset(distance, walls_on(room, side))
            for distance, side in zip(place, self.sides, strict=True)
        ]
        return located(room, offsets, f"The hole {self.text}")

    def shape(self, room: Polygon, unit: float) -> Polygon | None:
        """Return the hole with its bare numbers in this unit; None if that makes no hole."""
        size = [length.millimetres(unit) for length in self.size]
        try:
            hole = hole_shape(self._middle(room, unit), size)
        except QuasitileError:
            if self.has_bare_numbers:
                return None
            raise
        return hole if (room & hole).area and len(polygons_in(room - hole)) == 1 else None


def _units_at_hand(typed: _TypedHole, room: Room) -> set[float]:
    """Return the units that the hole's bare numbers might be meant in."""
    if not typed.has_bare_numbers:
        return {_MILLIMETRE}
    units = {_MILLIMETRE, *typed.own_units, room.unit or _MILLIMETRE}
    if room.unit in IMPERIAL:
        units.add(_INCH)
    return units


def _meant_unit(
    typed: _TypedHole, room: Room, holes: dict[float, Polygon], prefers_unit: bool
) -> float | None:
    """Choose among the units that make a plausible hole, or return None if that is in doubt.

    A bare number is millimetres, unless another unit that is at hand was plainly meant.
    """
    clear = [unit for unit, hole in holes.items() if room.polygon.contains_properly(hole)]
    if prefers_unit and room.unit in holes and (room.unit in clear or _MILLIMETRE not in clear):
        return room.unit
    if _MILLIMETRE in holes and (not typed.own_units or set(clear) <= {_MILLIMETRE}):
        return _MILLIMETRE
    if len(clear) == 1 and clear[0] in typed.own_units:
        return clear[0]
    return None


def _unit_in_doubt(text: str, units: set[float]) -> QuasitileError:
    names = [name for name, unit in reversed(MILLIMETRES.items()) if unit in units]
    if len(names) == 1:
        names.insert(0, "another unit")
    return QuasitileError(
        f"The hole {text} may be in {' or in '.join(names)}; give each number its unit."
    )


def _typed_hole(room: Room, text: str, prefers_unit: bool) -> Polygon:
    """Return the hole that the text means in this room."""
    typed = _TypedHole.of(text)
    shapes = {unit: typed.shape(room.polygon, unit) for unit in _units_at_hand(typed, room)}
    plausible = {
        unit: shape
        for unit, shape in shapes.items()
        if shape and (len(shapes) == 1 or typed.is_wide_enough(unit))
    }
    unit = _meant_unit(typed, room, plausible, prefers_unit)
    if unit is not None:
        return plausible[unit]
    if plausible or shapes[_MILLIMETRE]:
        raise _unit_in_doubt(text, {_MILLIMETRE, *plausible})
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
    """Cut holes as ``with_holes`` does, but let each replace any hole that it overlaps."""
    outer = Polygon(room.polygon.exterior)
    typed = outer - with_holes(replace(room, polygon=outer), holes).polygon
    others = [ring for ring in room.polygon.interiors if not Polygon(ring).intersects(typed)]
    return with_holes(replace(room, polygon=Polygon(outer.exterior, others)), holes)


def door_as_meant(room: Room, point: tuple[float, float]) -> tuple[float, float]:
    """Return the door's place in millimetres.

    Its numbers are taken in the room's own unit if that puts it on a wall, while millimetres would
    put it in the corner.
    """
    x, y = (length * (room.unit or 1) for length in point)
    walls = room.polygon.exterior
    in_corner = math.dist(point, room.polygon.bounds[:2]) < _NEAR_CORNER * walls.length / 2
    if in_corner and walls.distance(shapely.Point(x, y)) < _ON_WALL:
        return x, y
    return point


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
    return tuple(polygons_in(region.simplify(_STRAIGHT)))


def checked_room(room: Any) -> Polygon:
    """Return a caller's room, a shapely polygon or a list of corners, as a valid flat polygon."""
    if isinstance(room, shapely.MultiPolygon) and len(room.geoms) == 1:
        room = room.geoms[0]
    if not isinstance(room, shapely.Geometry):
        corners = check_items(Mention("room"), room, "a shapely polygon, or a list of corners")
        points = [checked_point(Mention("room"), corner, 2) for corner in corners]
        room = Polygon(
            points if len(points) > FEWEST_CORNERS or len(set(points)) == FEWEST_CORNERS else None
        )
    if not isinstance(room, Polygon) or room.is_empty or not room.is_valid:
        raise QuasitileError("The room must be one polygon that does not cross itself; mend it.")
    check_range("The room's farthest coordinate", np.abs(room.bounds).max(), 0, _FARTHEST, "mm")
    return shapely.force_2d(room)

"""Tell a tape survey from a list of corners, and read it as a sketch."""

import re

import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats
from .....core.basics.errors import Phrase
from .....core.basics.notes import doubt
from ..decoding import decode
from ..sketch import Polyline, Sketch
from ..vocabulary import LineRole
from .corners import CornerList
from .headings import headings_in
from .rows import Lengths, Row, remarks_note, rows_in
from .tape import remarks_in, rings_of
from .walls import Notes, as_walk

_LOOKED_AT = 400  # rows; a survey has fewer


def _check_holes(rings: list[tuple[Row, Floats]], several: bool) -> list[LineRole]:
    """Return each ring's role. Only if there may be ``several`` rooms may one lie outside."""
    polygons = [Polygon(points).buffer(0) for _, points in rings]
    roles, room = [LineRole.WALL], max(polygons, key=lambda polygon: polygon.area)
    for (row, _), polygon in zip(rings[1:], polygons[1:], strict=True):
        within = polygon is not room and (polygon & room).area > 0.01 * polygon.area
        if not within and not several and polygons[0].area and not polygon.covers(polygons[0]):
            raise row.fault(
                "starts an outline that is not in the room",
                "check its place",
                "start the line with # if it is a remark",
                Phrase("choose among rooms with {outline}"),
            )
        roles.append(LineRole.HOLE if within else LineRole.WALL)
    return roles


def read(data: bytes, unit: float | None, several: bool) -> Sketch:
    """``unit`` is the user's, in millimetres. The sketch is in that unit, or in millimetres."""
    rows, notes = rows_in(decode(data)), Notes(Lengths(unit))
    headed = any(found.has("x", "y") for found in filter(None, map(headings_in, rows[:_LOOKED_AT])))
    # "A 0,0" starts a list of corners, and is no wall with a decimal comma.
    headed |= any(re.fullmatch(r"[a-z]\W+0, ?0\W*", row.text) for row in rows[:9])
    for row in [] if headed else as_walk(rows[:_LOOKED_AT]):
        notes.read(row)
    measured = len(notes.walls) + len(notes.between)
    if measured > sum(len(row.lengths) > 1 for row in notes.unread):
        notes.unread += rows[_LOOKED_AT:]
        lengths, remarks = notes.lengths, remarks_in(notes)
        rings, said = rings_of(notes)
    else:
        listed = CornerList(rows, lengths := Lengths(unit))
        rings, said, remarks = listed.rings(), [], listed.remarks
    sketch = Sketch(unit=1.0 if lengths.declared else None, stated=True)
    sketch.notes += [*said, *remarks_note(remarks)]
    for (row, points), role in zip(rings, _check_holes(rings, several), strict=True):
        if role is LineRole.HOLE and not Polygon(rings[0][1]).buffer(0).contains_properly(
            Polygon(points).buffer(0)
        ):
            sketch.notes.append(doubt("room", f"The hole from line {row.line} reaches the wall."))
        sketch.add(Polyline(points / (unit or 1), role=role), closed=True)
        if role is LineRole.WALL and not row.measures:
            middle = Polygon(points).buffer(0).point_on_surface()
            sketch.write(row.text, shapely.get_coordinates(middle).sum(axis=0) / (unit or 1), 1)
    sketch.written_unit = lengths.usual
    return sketch

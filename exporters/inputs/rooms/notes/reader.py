"""Tell a tape survey from a list of corners, and read it as a sketch."""

import re
from typing import NamedTuple

import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats
from .....core.basics.errors import Phrase
from .....core.basics.notes import Note, doubt
from ..decoding import decode
from ..sketch import Polyline, Sketch
from ..vocabulary import LineRole
from .corners import CornerList
from .headings import headings_in
from .lengths import Lengths
from .rows import Row, remarks_note, rows_in
from .tape import remarks_in, rings_of
from .walls import TapeNotes, as_walk

_LOOKED_AT = 400  # A survey has fewer rows than this.
_ROWS_BEFORE_FIRST_CORNER = 9  # This leaves room for a title and headings. It is empirical.
_LEAST_OVERLAP = 0.01  # A ring with this share of its area in the room is a hole.


class _Reading(NamedTuple):
    """What a text file was found to hold."""

    rings: list[tuple[Row, Floats]]
    """Each ring (points, 2) in millimetres, with the row that starts it. The room is first."""
    lengths: Lengths
    notes: list[Note]


def _check_holes(rings: list[tuple[Row, Floats]], several: bool) -> list[LineRole]:
    """Return each ring's role. Only if there may be ``several`` rooms may one lie outside."""
    polygons = [Polygon(points).buffer(0) for _, points in rings]
    roles = [LineRole.WALL]
    room = max(polygons, key=lambda polygon: polygon.area)
    for (row, _), polygon in zip(rings[1:], polygons[1:], strict=True):
        within = polygon is not room and (polygon & room).area > _LEAST_OVERLAP * polygon.area
        if not within and not several and polygons[0].area and not polygon.covers(polygons[0]):
            raise row.fault(
                "starts an outline that is not in the room",
                "check its place",
                "start the line with # if it is a remark",
                Phrase("choose among rooms with {outline}"),
            )
        roles.append(LineRole.HOLE if within else LineRole.WALL)
    return roles


def _lists_corners(rows: list[Row]) -> bool:
    """Return whether the rows show outright that they are a list of corners."""
    headings = (headings_in(row) for row in rows[:_LOOKED_AT])
    if any(found and found.has("x", "y") for found in headings):
        return True
    # "A 0,0" starts a list of corners, and is no wall with a decimal comma.
    first_rows = rows[:_ROWS_BEFORE_FIRST_CORNER]
    return any(re.fullmatch(r"[a-z]\W+0, ?0\W*", row.text) for row in first_rows)


def _as_survey(rows: list[Row], unit: float | None) -> _Reading | None:
    """Read the rows as tape notes, or return None if they look more like a list of corners."""
    if _lists_corners(rows):
        return None
    tape = TapeNotes(Lengths(unit))
    for row in as_walk(rows[:_LOOKED_AT]):
        tape.read(row)
    like_corners = sum(len(row.lengths) > 1 for row in tape.unread)
    if len(tape.walls) + len(tape.between) <= like_corners:
        return None
    tape.unread += rows[_LOOKED_AT:]
    remarks = remarks_in(tape)
    rings, notes = rings_of(tape)
    return _Reading(rings, tape.lengths, notes + remarks_note(remarks))


def _as_corners(rows: list[Row], unit: float | None) -> _Reading:
    corners = CornerList(rows, Lengths(unit))
    return _Reading(corners.rings(), corners.lengths, remarks_note(corners.remarks))


def read(data: bytes, unit: float | None, several: bool) -> Sketch:
    """Read tape notes or a list of corners.

    ``unit`` is the user's, in millimetres. The sketch is in that unit, or else in millimetres.
    """
    rows = rows_in(decode(data))
    rings, lengths, notes = _as_survey(rows, unit) or _as_corners(rows, unit)
    sketch = Sketch(unit=1.0 if lengths.declared else None, stated=True, notes=notes)
    roles = _check_holes(rings, several)
    room = Polygon(rings[0][1]).buffer(0)
    for (row, points), role in zip(rings, roles, strict=True):
        polygon = Polygon(points).buffer(0)
        if role is LineRole.HOLE and not room.contains_properly(polygon):
            sketch.notes.append(doubt("room", f"The hole from line {row.line} reaches the wall."))
        sketch.add(Polyline(points / (unit or 1), role=role), closed=True)
        if role is LineRole.WALL and not row.measures:
            # The sum is the one point, or the origin if the ring encloses nothing.
            middle = shapely.get_coordinates(polygon.point_on_surface()).sum(axis=0)
            sketch.write(row.text, middle / (unit or 1), height=1)
    sketch.written_unit = lengths.usual
    return sketch

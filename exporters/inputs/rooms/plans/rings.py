"""The closed outlines of a plan, and whether each is a room, a wall, a hole or a fixture."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np
import shapely
from shapely import Polygon

from ....geometry.polygons import polygons_in
from ..sketch import Polyline, Words
from ..vocabulary import FIXTURE, ROOM, LineRole, folded
from .doorways import Gap
from .segments import geometries, tree_of
from .shapes import Shape, Use
from .sizes import JUST_BEYOND, SMALLEST_FIXTURE, SQUARE_METRE, STANDING_ROOM, SURELY_A_ROOM
from .spaces import Spaces, holds_circle

HEAVIER_PEN = 1.35
"""A pen this many times as wide is a heavier one. Standard pens go up in steps of about 1.4."""

# Walls are probed at these shares of the way round a room. Doors and windows make some probes miss.
_PROBES = np.linspace(0.03, 0.97, 12)
_MOST_PROBES_MISSED = 4

# When a closed line counts as drawing a room. All are empirical.
_NEGLIGIBLE_AREA = 1e3
_LEAST_SHARE_FILLED = 0.8  # The room fills this much of the line.
_ON_THE_LINE = 2  # Its boundary follows the line if it is this close.
_MOST_SHARE_ASTRAY = 0.6  # This much of its boundary may follow things that jut in.
_MOST_UNEXPLAINED = 50  # This length of its boundary may follow nothing.

_MOST_ROOMS_IN_A_ROOM = 2  # A space with more rooms in it is the outside. This is empirical.
_FREE_STANDING = 40  # A room that is farther from the space round it has walls of its own.
_STRAIGHT = 0.02  # A corner this close to a straight line is left from cutting lines up.

_ROUND = 0.98  # A circle that is drawn with chords fills this much of the true circle.
_MOST_POINTS_OF_A_BOX = 12  # An outline with more points is taken to have curves.
_LARGEST_COLUMN = 0.25 * SQUARE_METRE  # That is half a metre square.
# A frame round a name has at most this many squares of the text's height for each letter, with a
# margin of a few letters. Both are empirical.
_FRAME_PER_LETTER, _FRAME_MARGIN = 7, 3


class OutlineKind(Enum):
    ROOM = "room"
    WALLS = "walls"
    HOLE = "hole"
    FIXTURE = "fixture"
    OUTSIDE = "outside"
    """A space with walled rooms standing free in it, such as that within a sheet's border."""


@dataclass(eq=False)
class Ring:
    """A closed outline, as a polygon without holes."""

    polygon: Polygon
    layer: str
    kind: OutlineKind
    drawn: bool = True
    """Whether one line draws it, and it is not just a space between lines."""
    stated: bool = False
    """Whether the file says outright that it is a hole."""
    thick_walled: bool = False
    guessed: bool = False
    """Whether only its looks say that it is a fixture."""


def has_thick_walls(room: Polygon, walls: shapely.STRtree) -> bool:
    """Return whether most of a line just outside the room runs in walls."""
    around = room.buffer(JUST_BEYOND, join_style="mitre").boundary
    points = shapely.line_interpolate_point(around, _PROBES, normalized=True)
    point, wall = walls.query(points)
    shapely.prepare(walls.geometries[wall])
    hits = int(shapely.contains(walls.geometries[wall], points[point]).sum())
    return hits >= len(_PROBES) - _MOST_PROBES_MISSED


def _as_drawn(
    outer: Polygon, shapes: Sequence[Shape], doorways: Sequence[shapely.Geometry]
) -> Shape | None:
    """Find the closed line that is this room, but for closed shapes and doorways that jut into it.

    Those then count as holes, which the user can overrule.
    """
    bodies = [s.polygon for s in shapes if s.use is Use.BODY and s.line.role is LineRole.UNKNOWN]
    for shape in shapes:
        area = shape.polygon.area
        is_like_in_size = outer.area - _NEGLIGIBLE_AREA <= area < outer.area / _LEAST_SHARE_FILLED
        if not is_like_in_size or (outer - shape.polygon).area >= _NEGLIGIBLE_AREA:
            continue
        astray = outer.exterior - shape.polygon.exterior.buffer(_ON_THE_LINE)
        if not astray.length:
            return shape
        jutting = shapely.union_all([*bodies, *doorways]).buffer(_ON_THE_LINE)
        is_explained = (astray - jutting).length < _MOST_UNEXPLAINED
        if is_explained and astray.length < _MOST_SHARE_ASTRAY * outer.length:
            return shape
    return None


def _is_outside(space: Polygon, rooms: shapely.STRtree) -> bool:
    """Return whether the space holds many rooms, or one that stands in walls of its own."""
    held = rooms.geometries[rooms.query(Polygon(space.exterior), "contains_properly")]
    held = held[shapely.area(held) > SURELY_A_ROOM]
    return len(held) > _MOST_ROOMS_IN_A_ROOM or any(shapely.distance(held, space) > _FREE_STANDING)


def room_rings(spaces: Spaces, shapes: list[Shape], lines: list[Polyline]) -> list[Ring]:
    """Return a ring for each room, for each hole in one, and for each built-in fixture."""
    drawn = [shape for shape in shapes if shape.use is not Use.OBJECT]
    drawn_tree = shapely.STRtree([shape.polygon for shape in drawn])
    line_tree = shapely.STRtree(geometries(lines))
    bridges = shapely.STRtree(
        [d.bridge.convex_hull for d in spaces.doorways if d.kind is not Gap.OPEN]
    )
    rooms = shapely.STRtree(spaces.rooms)
    walls = shapely.STRtree(spaces.walls)
    rings = []
    for room in spaces.rooms:
        outer = Polygon(room.exterior)
        near = [drawn[k] for k in np.sort(drawn_tree.query(outer)).tolist()]
        shape = _as_drawn(outer, near, list(bridges.geometries[bridges.query(outer)]))
        if shape:
            layer = shape.line.layer
            polygon = shape.polygon
        else:
            layer = lines[line_tree.nearest(room.representative_point())].layer
            polygon = polygons_in(outer.simplify(_STRAIGHT))[0]
        kind = OutlineKind.OUTSIDE if _is_outside(room, rooms) else OutlineKind.ROOM
        thick_walled = has_thick_walls(room, walls)
        rings.append(Ring(polygon, layer, kind, drawn=bool(shape), thick_walled=thick_walled))
        rings += [Ring(Polygon(ring), layer, OutlineKind.HOLE) for ring in room.interiors]
    return rings + [Ring(shape, "", OutlineKind.FIXTURE) for shape in spaces.fixtures]


def _looks_like_furniture(shape: Shape, pen: float) -> bool:
    """Return whether it is finer than the walls, and large or rounded as no drain or column is."""
    polygon, line = shape.polygon, shape.line
    is_circle = polygon.area > _ROUND * np.pi * shapely.minimum_bounding_radius(polygon) ** 2
    is_rounded = len(line.points) > _MOST_POINTS_OF_A_BOX and not is_circle
    least_area = SMALLEST_FIXTURE if is_rounded else _LARGEST_COLUMN
    return not line.filled and line.pen < pen / HEAVIER_PEN and polygon.area > least_area


def _frames_a_name(polygon: Polygon, word: Words) -> bool:
    largest_frame = _FRAME_PER_LETTER * (len(word.text) + _FRAME_MARGIN) * word.height**2
    return bool(
        ROOM.search(folded(word.text))
        and polygon.area < largest_frame
        and not holds_circle([polygon], STANDING_ROOM)[0]
    )


def _object_ring(shape: Shape, said: list[Words], pen: float) -> Ring:
    """Return the ring of a thing in a room. ``said`` is what is written in it."""
    if any(FIXTURE.search(folded(word.text)) for word in said):
        return Ring(shape.polygon, shape.line.layer, OutlineKind.FIXTURE)
    if _looks_like_furniture(shape, pen):
        return Ring(shape.polygon, shape.line.layer, OutlineKind.FIXTURE, guessed=True)
    return Ring(shape.polygon, shape.line.layer, OutlineKind.HOLE)


def shape_rings(shapes: list[Shape], words: Sequence[Words], pen: float) -> list[Ring]:
    """Return a ring for each closed line, unless it is a floor's hatch or a frame round a name.

    ``pen`` is that of the walls, or 0 if it tells nothing.
    """
    spots = tree_of([word.middle for word in words])
    hatched = shapely.STRtree(
        [s.polygon for s in shapes if s.line.role is LineRole.HATCH and s.use is Use.BOUND]
    )
    rings = []
    for shape in shapes:
        role, polygon = shape.line.role, shape.polygon
        if role is LineRole.HOLE:
            rings.append(Ring(polygon, shape.line.layer, OutlineKind.HOLE, stated=True))
        elif shape.use is not Use.OBJECT:
            rings.append(Ring(polygon, shape.line.layer, OutlineKind.WALLS))
        else:
            said = [words[k] for k in spots.query(polygon, "contains").tolist()]
            is_frame = any(_frames_a_name(polygon, word) for word in said)
            # A hatch on the floor only shows its finish, but an island in the hatch is a hole.
            is_finish = role is LineRole.HATCH and not len(hatched.query(polygon, "within"))
            if not is_frame and not is_finish:
                rings.append(_object_ring(shape, said, pen))
    return rings

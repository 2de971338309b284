"""Every outline in a drawing, and what it is.

Lines that are surely walls, by their layer or their weight, give the rooms. The other lines may add
rooms, or divide one where that looks like a wall's doing.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from itertools import compress

import numpy as np
import shapely
from shapely import Polygon

from ....geometry.polygons import polygons_in
from ..sketch import Polyline, Words
from ..vocabulary import BATHROOM, FIXTURE, ROOM, LineRole, folded
from .chains import Fault, broken_rings, chained, enclosed
from .doorways import WAYS_IN, Doorway, Gap
from .segments import Segments, geometries, tree_of
from .shapes import Shape, Use, is_wall_round_room, sort_by_place, sort_by_size, thickened
from .spaces import Clues, Spaces, holds_circle, spaces_between
from .swings import LEAF, swings_in
from .symbols import dashes, dimensions, letters, patterns, specks

_BUILT = (LineRole.WALL, LineRole.UNKNOWN, LineRole.HOLE, LineRole.HATCH)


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


@dataclass
class Tracing:
    rings: list[Ring] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    doorways: list[Doorway] = field(default_factory=list)
    hinges: list[np.ndarray] = field(default_factory=list)
    is_last_resort: bool = False
    """Whether it comes from lines that did not look like walls."""


def _shapes(lines: Sequence[Polyline], found: Tracing) -> list[Shape]:
    shapes = []
    for line in lines:
        inside = enclosed(line) if line.is_closed else None
        if isinstance(inside, Fault):
            found.faults += [inside] * (line.role in _BUILT)
        elif inside is not None:
            shapes.append(Shape(line, inside))
    return shapes


def _sure_walls(lines: Sequence[Polyline]) -> list[Polyline]:
    """Those named as walls; or else those drawn more heavily than some; or else all."""
    if any(line.role is LineRole.WALL for line in lines):
        return [line for line in lines if line.role in (LineRole.WALL, LineRole.HOLE)]
    lightest = min((line.pen for line in lines if not line.filled), default=np.inf)
    heavy = [line for line in lines if line.filled or line.pen > 1.35 * lightest]
    return heavy or list(lines)


def _has_thick_walls(room: Polygon, walls: shapely.STRtree) -> bool:
    """Whether most of a line just outside it runs in walls."""
    around = room.buffer(20, join_style="mitre").boundary
    points = shapely.line_interpolate_point(around, np.linspace(0.03, 0.97, 12), normalized=True)
    point, wall = walls.query(points)
    shapely.prepare(walls.geometries[wall])
    return int(shapely.contains(walls.geometries[wall], points[point]).sum()) > 7


def _is_divided(room: Polygon, parts: np.ndarray, sure: Spaces, fine: Spaces, clues: Clues) -> bool:
    """Whether the lighter lines that cut a room into these parts are walls."""
    if len(parts) < 2:
        return False
    if len(set(clues.names.query(parts, "contains")[0].tolist())) > 1:
        return True
    within = room.buffer(-100)
    if any(
        d.kind in WAYS_IN and within.contains(shapely.Point(d.ends.mean(axis=0)))
        for d in fine.doorways
    ):
        return True
    wide = parts[holds_circle(parts, 800)]
    if len(wide) < 2 or shapely.area(parts).sum() < 0.8 * room.area:
        return False
    apart = len(polygons_in(shapely.union_all(shapely.buffer(wide, 20)))) > 1
    return apart or not _has_thick_walls(room, shapely.STRtree(sure.walls))


def _refined(sure: Spaces, fine: Spaces, clues: Clues) -> Spaces:
    """The rooms between the sure walls, with what all the lines add to them."""
    parts = np.array(fine.rooms, dtype=object)
    tree, unplaced = (
        shapely.STRtree(shapely.point_on_surface(parts)),
        np.ones(len(parts), dtype=bool),
    )
    rooms, kept, fixtures = list[Polygon](), list[Polygon](), list(sure.fixtures)
    for room in sure.rooms:
        inside = tree.query(room, "contains")
        unplaced[inside] = False
        if _is_divided(room, parts[inside], sure, fine, clues):
            rooms += list(parts[inside])
        else:
            kept.append(room)
    rooms += list(parts[unplaced])
    added = shapely.STRtree(rooms)
    fixtures += [shape for shape in fine.fixtures if len(added.query(shape, "intersects"))]
    doorways = sure.doorways + [
        d for d in fine.doorways if len(added.query(d.bridge, "dwithin", 1))
    ]
    return Spaces(kept + rooms, fine.walls, fixtures, doorways)


def _as_drawn(
    room: Polygon, shapes: Sequence[Shape], others: Sequence[shapely.Geometry]
) -> Shape | None:
    """The closed line that is this room, but for closed shapes and doorways that jut into it.

    Those then count as holes, which the user can overrule.
    """
    outer = Polygon(room.exterior)
    for shape in shapes:
        if (
            outer.area - 1e3 <= shape.polygon.area < outer.area / 0.8
            and (outer - shape.polygon).area < 1e3
        ):
            off = outer.exterior - shape.polygon.exterior.buffer(2)
            plain = [
                s.polygon for s in shapes if s.use is Use.BODY and s.line.role is LineRole.UNKNOWN
            ]
            jutting = shapely.union_all([*plain, *others]).buffer(2) if off.length else off
            if off.length < 0.6 * outer.length and (off - jutting).length < 50:
                return shape
    return None


def _room_rings(spaces: Spaces, shapes: list[Shape], lines: list[Polyline]) -> list[Ring]:
    drawn = [shape for shape in shapes if shape.use is not Use.OBJECT]
    near_shapes, near_lines = (
        shapely.STRtree([s.polygon for s in drawn]),
        shapely.STRtree(geometries(lines)),
    )
    bridges = shapely.STRtree(
        [d.bridge.convex_hull for d in spaces.doorways if d.kind is not Gap.OPEN]
    )
    rooms, walls, rings = shapely.STRtree(spaces.rooms), shapely.STRtree(spaces.walls), []
    for room in spaces.rooms:
        outer = Polygon(room.exterior)
        near = [drawn[k] for k in np.sort(near_shapes.query(outer)).tolist()]
        shape = _as_drawn(room, near, list(bridges.geometries[bridges.query(outer)]))
        layer = (
            shape.line if shape else lines[near_lines.nearest(room.representative_point())]
        ).layer
        held = rooms.geometries[rooms.query(outer, "contains_properly")]
        held = held[shapely.area(held) > 1.5e6]
        kind = (
            OutlineKind.OUTSIDE
            if len(held) > 2 or any(shapely.distance(held, room) > 40)
            else OutlineKind.ROOM
        )
        polygon = shape.polygon if shape else polygons_in(outer.simplify(0.02))[0]
        rings.append(Ring(polygon, layer, kind, bool(shape), False, _has_thick_walls(room, walls)))
        rings += [Ring(Polygon(ring), layer, OutlineKind.HOLE) for ring in room.interiors]
    return rings + [Ring(shape, "", OutlineKind.FIXTURE) for shape in spaces.fixtures]


def _is_lightly_furnished(shape: Shape, pen: float) -> bool:
    """Whether it is finer than the walls, and large or rounded as no drain or column is."""
    polygon, line = shape.polygon, shape.line
    is_round = polygon.area > 0.98 * np.pi * shapely.minimum_bounding_radius(polygon) ** 2
    rounded = len(line.points) > 12 and not is_round
    return (
        not line.filled and line.pen < pen / 1.35 and polygon.area > (0.08e6 if rounded else 0.25e6)
    )


def _object_rings(shapes: list[Shape], words: Sequence[Words], pen: float) -> list[Ring]:
    """Words in a shape may show it to be furniture, or a mere frame round a room's name.

    ``pen`` is that of the walls, or 0 if it tells nothing.
    """
    spots = tree_of([word.middle for word in words])
    hatched = shapely.STRtree(
        [s.polygon for s in shapes if s.line.role is LineRole.HATCH and s.use is Use.BOUND]
    )
    rings = []
    for shape in shapes:
        role, polygon = shape.line.role, shape.polygon
        kind = (
            OutlineKind.HOLE
            if shape.use is Use.OBJECT or role is LineRole.HOLE
            else OutlineKind.WALLS
        )
        if shape.use is Use.OBJECT and role is not LineRole.HOLE:
            said = [words[k] for k in spots.query(polygon, "contains").tolist()]
            framed = any(
                ROOM.search(folded(word.text))
                and polygon.area < 7 * (len(word.text) + 3) * word.height**2
                and not holds_circle([polygon], 800)[0]
                for word in said
            )
            # A hatch on the floor only shows its finish, but an island in the hatch is a hole.
            if framed or (role is LineRole.HATCH and not len(hatched.query(polygon, "within"))):
                continue
            if any(FIXTURE.search(folded(word.text)) for word in said):
                kind = OutlineKind.FIXTURE
            elif _is_lightly_furnished(shape, pen):
                rings.append(Ring(polygon, shape.line.layer, OutlineKind.FIXTURE, guessed=True))
                continue
        rings.append(Ring(polygon, shape.line.layer, kind, stated=role is LineRole.HOLE))
    return rings


def _interpreted(lines: list[Polyline], words: Sequence[Words], widest: float) -> Tracing:
    found, segments = Tracing(), Segments(geometries(lines))
    swings = list(swings_in(segments, *LEAF))
    swung = np.zeros(len(segments.owners), dtype=bool)
    for swing in swings:
        swung[swing.segments] = True
    found.hinges = [swing.hinge for swing in swings]
    lines = segments.without(swung, lines)
    for symbols in (dashes, dimensions, specks, letters, patterns):
        lines = list(compress(lines, ~symbols(lines)))
    furniture = _shapes([line for line in lines if line.role is LineRole.FIXTURE], found)
    panes = [line for line in lines if line.role is LineRole.OPENING]
    built = [part for line in lines if line.role in _BUILT for part in thickened(line)]
    shapes = _shapes(built, found)
    sort_by_size(shapes)
    named = [word.middle for word in words if ROOM.search(folded(word.text))]
    clues = Clues(
        Segments(geometries([*panes, *built])),
        swings,
        tree_of(named),
        tree_of([word.middle for word in words if BATHROOM.search(folded(word.text))]),
        shapely.STRtree([shape.polygon for shape in shapes if shape.use is Use.OBJECT]),
        widest,
    )

    def bounding() -> list[Polyline]:
        objects = {id(shape.line) for shape in shapes if shape.use is Use.OBJECT}
        return [line for line in built if id(line) not in objects]

    def all_spaces() -> Spaces:
        walls = bounding()
        sure = _sure_walls(walls)
        spaces = spaces_between(geometries(sure), clues)
        if len(sure) < len(walls):
            spaces = _refined(spaces, spaces_between(geometries(walls), clues), clues)
        return spaces

    spaces = all_spaces()
    if sort_by_place(shapes, spaces.rooms):
        spaces = all_spaces()
    if panes:
        # Glass that meets no wall's end, as round a corner, may be all that closes a room.
        glazed = spaces_between(geometries(bounding() + panes), clues)
        taken = shapely.STRtree([room.buffer(-50) for room in spaces.rooms])
        new = [room for room in glazed.rooms if not len(taken.query(room, "intersects"))]
        spaces.rooms.extend(room for room in new if room.area > 1.5e6)
    found.doorways = spaces.doorways
    # In a drawing of one room, a light line is as likely to be the island that is to be cut out.
    pens = [np.inf if line.filled else line.pen for line in _sure_walls(bounding())]
    pen = float(np.percentile(pens, 50, method="lower")) if len(spaces.rooms) > 2 and pens else 0.0
    found.rings = _room_rings(spaces, shapes, bounding() or panes) + _object_rings(
        shapes, words, pen
    )
    found.rings += [
        Ring(shape.polygon, shape.line.layer, OutlineKind.FIXTURE) for shape in furniture
    ]
    found.faults += _broken([line for line in built if not line.is_closed], spaces)
    return found


def _broken(lines: list[Polyline], spaces: Spaces) -> list[Fault]:
    """The outlines that these open lines, where they bound no room, fail to close."""
    borders = shapely.STRtree([room.boundary for room in [*spaces.rooms, *spaces.fixtures]])
    middles = shapely.line_interpolate_point(geometries(lines), 0.5, normalized=True)
    used = set(borders.query(middles, "dwithin", 1)[0].tolist())
    layers = defaultdict(list)
    for line in (line for index, line in enumerate(lines) if index not in used):
        layers[line.layer].append(line)
    faults = [fault for group in layers.values() for fault in broken_rings(group)]
    if len(layers) > 1 and not faults and not spaces.rooms:
        faults = broken_rings([line for group in layers.values() for line in group])
    return [fault for fault in faults if not fault.wide_open or not spaces.rooms]


def trace_stated(lines: list[Polyline]) -> Tracing:
    """Of lines that are the room and its holes outright."""
    found = Tracing()
    for shape in _shapes(lines, found):
        kind = OutlineKind.WALLS if is_wall_round_room(shape.polygon) else OutlineKind.ROOM
        hole = shape.line.role is LineRole.HOLE
        found.rings.append(Ring(shape.polygon, "", OutlineKind.HOLE if hole else kind, stated=hole))
    return found


def trace(lines: list[Polyline], words: Sequence[Words], join: float, widest: float) -> Tracing:
    """Ends within ``join`` meet, and doorways up to the ``widest`` close."""
    lines = chained(lines, join)
    found = _interpreted(lines, words, widest)
    promising = (
        any(ring.kind is OutlineKind.ROOM for ring in found.rings)
        or any(fault.region.area > 1e6 for fault in found.faults)
        or any(line.role is LineRole.WALL for line in lines)
    )
    if promising or all(line.role is LineRole.UNKNOWN for line in lines):
        return found
    # Someone may well draw a room on a layer called "slab", or with dashes.
    again = _interpreted([line._replace(role=LineRole.UNKNOWN) for line in lines], words, widest)
    again.is_last_resort = True
    return (
        again
        if any(ring.kind is OutlineKind.ROOM for ring in again.rings) or not found.rings
        else found
    )

"""Every outline in a drawing, and what it is. This runs the steps of reading a plan in order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np
import shapely

from ..sketch import Polyline, Words
from ..vocabulary import BATHROOM, ROOM, LineRole, folded
from .chains import Fault, broken_rings, chained, enclosed
from .dividing import divided_by, glazed_rooms, sure_walls
from .doorways import Doorway
from .rings import OutlineKind, Ring, room_rings, shape_rings
from .segments import Segments, geometries, tree_of
from .shapes import Shape, Use, is_wall_round_room, sort_by_place, sort_by_size, thickened
from .sizes import DOOR_WIDTHS, SQUARE_METRE, TOUCHING
from .spaces import Clues, Spaces
from .swings import Swing, swings_in
from .symbols import dashes, dimensions, letters, patterns, specks

_BUILT = (LineRole.WALL, LineRole.UNKNOWN, LineRole.HOLE, LineRole.HATCH)
_SMALLEST_BROKEN_ROOM = SQUARE_METRE  # A smaller outline that does not close is only a detail.


@dataclass
class Tracing:
    rings: list[Ring] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    doorways: list[Doorway] = field(default_factory=list)
    hinges: list[np.ndarray] = field(default_factory=list)
    is_last_resort: bool = False
    """Whether it comes from lines that did not look like walls."""

    @property
    def has_rooms(self) -> bool:
        return any(ring.kind is OutlineKind.ROOM for ring in self.rings)


def _shapes(lines: Sequence[Polyline], found: Tracing) -> list[Shape]:
    """Return the closed lines as shapes, and add a fault for each wall that crosses itself."""
    shapes = []
    for line in lines:
        inside = enclosed(line) if line.is_closed else None
        if isinstance(inside, Fault):
            if line.role in _BUILT:
                found.faults.append(inside)
        elif inside is not None:
            shapes.append(Shape(line, inside))
    return shapes


def _without_symbols(lines: list[Polyline]) -> tuple[list[Polyline], list[Swing]]:
    """Return the lines that are neither door swings nor other symbols, and the swings."""
    segments = Segments(geometries(lines))
    swings = list(swings_in(segments, *DOOR_WIDTHS))
    swung = np.zeros(len(segments.owners), dtype=bool)
    for swing in swings:
        swung[swing.segments] = True
    lines = segments.without(swung, lines)
    for symbols in (dashes, dimensions, specks, letters, patterns):
        lines = list(compress(lines, ~symbols(lines)))
    return lines, swings


def _without_objects(lines: list[Polyline], shapes: list[Shape]) -> list[Polyline]:
    objects = {id(shape.line) for shape in shapes if shape.use is Use.OBJECT}
    return [line for line in lines if id(line) not in objects]


def _pen_of_walls(walls: list[Polyline], spaces: Spaces) -> float:
    """Return the median pen of the walls, or 0 if the pen tells nothing."""
    pens = [np.inf if line.filled else line.pen for line in sure_walls(walls)]
    # In a drawing of one room, a light line is as likely to be the island that is to be cut out.
    if len(spaces.rooms) <= 2 or not pens:
        return 0.0
    return float(np.quantile(pens, 0.5, method="lower"))


def _clues(
    lines: list[Polyline],
    shapes: list[Shape],
    swings: list[Swing],
    words: Sequence[Words],
    widest: float,
) -> Clues:
    return Clues(
        panes=Segments(geometries(lines)),
        swings=swings,
        names=tree_of([word.middle for word in words if ROOM.search(folded(word.text))]),
        bathrooms=tree_of([word.middle for word in words if BATHROOM.search(folded(word.text))]),
        objects=shapely.STRtree([shape.polygon for shape in shapes if shape.use is Use.OBJECT]),
        widest=widest,
    )


def _with_role(lines: list[Polyline], *roles: LineRole) -> list[Polyline]:
    return [line for line in lines if line.role in roles]


def _interpreted(lines: list[Polyline], words: Sequence[Words], widest: float) -> Tracing:
    lines, swings = _without_symbols(lines)
    found = Tracing(hinges=[swing.hinge for swing in swings])
    furniture = _shapes(_with_role(lines, LineRole.FIXTURE), found)
    panes = _with_role(lines, LineRole.OPENING)
    built = [part for line in _with_role(lines, *_BUILT) for part in thickened(line)]
    shapes = _shapes(built, found)
    sort_by_size(shapes)
    clues = _clues(panes + built, shapes, swings, words, widest)

    walls = _without_objects(built, shapes)
    spaces = divided_by(walls, clues)
    if sort_by_place(shapes, spaces.rooms):
        walls = _without_objects(built, shapes)
        spaces = divided_by(walls, clues)
    if panes:
        spaces.rooms.extend(glazed_rooms(walls + panes, spaces.rooms, clues))

    found.doorways = spaces.doorways
    found.rings = [
        *room_rings(spaces, shapes, walls or panes),
        *shape_rings(shapes, words, _pen_of_walls(walls, spaces)),
        *(Ring(shape.polygon, shape.line.layer, OutlineKind.FIXTURE) for shape in furniture),
    ]
    found.faults += _broken([line for line in built if not line.is_closed], spaces)
    return found


def _bounding_nothing(lines: list[Polyline], spaces: Spaces) -> list[Polyline]:
    borders = shapely.STRtree([room.boundary for room in [*spaces.rooms, *spaces.fixtures]])
    middles = shapely.line_interpolate_point(geometries(lines), 0.5, normalized=True)
    used = set(borders.query(middles, "dwithin", TOUCHING)[0].tolist())
    return [line for index, line in enumerate(lines) if index not in used]


def _broken(lines: list[Polyline], spaces: Spaces) -> list[Fault]:
    """Return the outlines that these open lines, where they bound no room, fail to close."""
    layers = defaultdict(list)
    for line in _bounding_nothing(lines, spaces):
        layers[line.layer].append(line)
    faults = [fault for group in layers.values() for fault in broken_rings(group)]
    if spaces.rooms:
        return [fault for fault in faults if not fault.wide_open]
    if len(layers) > 1 and not faults:
        return broken_rings([line for group in layers.values() for line in group])
    return faults


def trace_stated(lines: list[Polyline]) -> Tracing:
    """Trace lines that are the room and its holes outright, with nothing to interpret."""
    found = Tracing()
    for shape in _shapes(lines, found):
        if shape.line.role is LineRole.HOLE:
            found.rings.append(Ring(shape.polygon, "", OutlineKind.HOLE, stated=True))
        else:
            kind = OutlineKind.WALLS if is_wall_round_room(shape.polygon) else OutlineKind.ROOM
            found.rings.append(Ring(shape.polygon, "", kind))
    return found


def trace(lines: list[Polyline], words: Sequence[Words], join: float, widest: float) -> Tracing:
    """Trace a drawing. Ends within ``join`` meet, and doorways up to the ``widest`` are closed."""
    lines = chained(lines, join)
    found = _interpreted(lines, words, widest)
    promising = (
        found.has_rooms
        or any(fault.region.area > _SMALLEST_BROKEN_ROOM for fault in found.faults)
        or any(line.role is LineRole.WALL for line in lines)
    )
    if promising or all(line.role is LineRole.UNKNOWN for line in lines):
        return found
    # Someone may well draw a room on a layer called "slab", or with dashes.
    again = _interpreted([line._replace(role=LineRole.UNKNOWN) for line in lines], words, widest)
    again.is_last_resort = True
    return again if again.has_rooms or not found.rings else found

"""Which lines divide a plan into rooms.

Lines that are surely walls, by their layer or their weight, give the rooms. The other lines may add
rooms, or divide one where that looks like a wall's doing.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from ....geometry.polygons import polygons_in
from ..sketch import Polyline
from ..vocabulary import LineRole
from .doorways import WAYS_IN
from .rings import HEAVIER_PEN, has_thick_walls
from .segments import geometries
from .sizes import JUST_BEYOND, STANDING_ROOM, SURELY_A_ROOM, TOUCHING
from .spaces import Clues, Spaces, holds_circle, spaces_between

# All three are empirical.
_CLEAR_OF_WALLS = 100  # A door this far inside a room is not in one of the room's own walls.
_LEAST_SHARE_LEFT = 0.8  # Partitions leave this much of a room as floor, and furniture leaves less.
_HARMLESS_OVERLAP = 50  # A glazed room may reach this far into its neighbour.


def sure_walls(lines: Sequence[Polyline]) -> list[Polyline]:
    """Return the lines named as walls; or else those drawn more heavily than some; or else all."""
    if any(line.role is LineRole.WALL for line in lines):
        return [line for line in lines if line.role in (LineRole.WALL, LineRole.HOLE)]
    lightest = min((line.pen for line in lines if not line.filled), default=np.inf)
    heavy = [line for line in lines if line.filled or line.pen > HEAVIER_PEN * lightest]
    return heavy or list(lines)


def _is_divided(room: Polygon, parts: np.ndarray, sure: Spaces, fine: Spaces, clues: Clues) -> bool:
    """Return whether the lighter lines that cut a room into these parts are walls."""
    if len(parts) < 2:
        return False
    named_parts = set(clues.names.query(parts, "contains")[0].tolist())
    if len(named_parts) > 1:
        return True
    within = room.buffer(-_CLEAR_OF_WALLS)
    if any(d.kind in WAYS_IN and within.contains(d.middle) for d in fine.doorways):
        return True
    wide = parts[holds_circle(parts, STANDING_ROOM)]
    if len(wide) < 2 or shapely.area(parts).sum() < _LEAST_SHARE_LEFT * room.area:
        return False
    are_apart = len(polygons_in(shapely.union_all(shapely.buffer(wide, JUST_BEYOND)))) > 1
    return are_apart or not has_thick_walls(room, shapely.STRtree(sure.walls))


def _refined(sure: Spaces, fine: Spaces, clues: Clues) -> Spaces:
    """Return the rooms between the sure walls, with what all the lines add to them."""
    parts = np.array(fine.rooms, dtype=object)
    tree = shapely.STRtree(shapely.point_on_surface(parts))
    unplaced = np.ones(len(parts), dtype=bool)
    kept: list[Polygon] = []
    added: list[Polygon] = []
    for room in sure.rooms:
        inside = tree.query(room, "contains")
        unplaced[inside] = False
        if _is_divided(room, parts[inside], sure, fine, clues):
            added += list(parts[inside])
        else:
            kept.append(room)
    added += list(parts[unplaced])
    added_tree = shapely.STRtree(added)
    fixtures = [shape for shape in fine.fixtures if len(added_tree.query(shape, "intersects"))]
    doorways = [d for d in fine.doorways if len(added_tree.query(d.bridge, "dwithin", TOUCHING))]
    return Spaces(kept + added, fine.walls, sure.fixtures + fixtures, sure.doorways + doorways)


def divided_by(lines: list[Polyline], clues: Clues) -> Spaces:
    """Return the spaces between these lines, trusting the surest walls among them first."""
    sure = sure_walls(lines)
    spaces = spaces_between(geometries(sure), clues)
    if len(sure) < len(lines):
        return _refined(spaces, spaces_between(geometries(lines), clues), clues)
    return spaces


def glazed_rooms(lines: list[Polyline], known: list[Polygon], clues: Clues) -> list[Polygon]:
    """Return the rooms that these walls and panes close, other than the ``known`` ones.

    Glass that meets no wall's end, as round a corner, may be all that closes a room.
    """
    taken = shapely.STRtree([room.buffer(-_HARMLESS_OVERLAP) for room in known])
    return [
        room
        for room in spaces_between(geometries(lines), clues).rooms
        if room.area > SURELY_A_ROOM and not len(taken.query(room, "intersects"))
    ]

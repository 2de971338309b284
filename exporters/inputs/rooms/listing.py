"""A plan as a list and as a numbered picture."""

from typing import Any

import numpy as np
import shapely

from ....core.basics.arrays import Floats
from ....core.basics.errors import QuasitileError, Wording
from ...appearance.palette import ACCENT, INK, PAPER, PATCHWORK, blend
from ...drawings.drawing import Dots, Drawing, DrawingItem, Label, Paths, bounds_of
from ...geometry.polygons import ring_of, roomiest
from .plans.doorways import WAYS_IN
from .plans.outlines import Outline
from .plans.plan import Plan
from .plans.rings import OutlineKind
from .plans.segments import geometries
from .plans.sizes import SQUARE_METRE

_MOST_LABELLED = 150
_ORIGINAL = "#7d8791"

_ROOMS_OF_A_FULL_PLAN = 3
_MOST_FAULTS = 3
_SMALLEST_FAULT_IN_A_FULL_PLAN = 3 * SQUARE_METRE  # This is about a small bathroom.
_MARGIN = 0.2  # Lines are shown up to this share of the rooms' size beyond them.


def _record(plan: Plan, outline: Outline) -> dict[str, Any]:
    polygon = outline.polygon
    return {
        "number": outline.number,
        "kind": outline.ring.kind.value,
        "name": outline.name,
        "width": round(outline.size[0], 6),
        "height": round(outline.size[1], 6),
        "area": round(polygon.area, 6),
        "holes": len(polygon.interiors),
        "layer": outline.ring.layer,
        "inside": [round(c, 3) for c in plan.own(polygon.point_on_surface().coords[0])],
    }


def _is_full_plan(plan: Plan) -> bool:
    """Return whether it shows a whole flat or house, and not just a room or two."""
    return len(plan.rooms) >= _ROOMS_OF_A_FULL_PLAN


def _doubts(plan: Plan) -> list[QuasitileError | None]:
    faults = plan.traced.faults
    if not plan.outlines:
        nothing = QuasitileError("It has no closed outline, only open lines.")
        return [nothing, *map(plan.describe, faults[:_MOST_FAULTS])]
    if _is_full_plan(plan):
        # In a full plan, much that is not closed was never meant to be.
        faults = [f for f in faults if f.region.area > _SMALLEST_FAULT_IN_A_FULL_PLAN][:1]
    return [plan.doubt(plan.largest), *map(plan.describe, faults[:_MOST_FAULTS])]


def listing(plan: Plan, wording: Wording) -> dict[str, Any]:
    """Return the fields of a ``quasitile-outlines`` file. ``wording`` phrases its warnings."""
    return {
        "format": "quasitile-outlines",
        "version": 1,
        "unit": plan.unit,
        "unit_declared": plan.declared,
        "outlines": [_record(plan, outline) for outline in plan.outlines if not outline.is_inner],
        "inner": [_record(plan, outline) for outline in plan.outlines if outline.is_inner],
        "notes": [note.line(wording) for note in plan.sketch.notes],
        "warnings": [wording.error(doubt) for doubt in _doubts(plan) if doubt],
    }


def _labels(outline: Outline, unit: float) -> list[DrawingItem]:
    """Return the outline's number and name. ``unit`` is a hundredth of the picture's size."""
    is_room = outline.ring.kind is OutlineKind.ROOM
    spot = roomiest(outline.polygon)
    size = float(np.clip(spot.radius / 2, 1.3 * unit, 4 * unit)) if is_room else 1.1 * unit
    x, y = spot.middle
    colour = INK if is_room else ACCENT
    items: list[DrawingItem] = [
        Dots(spot.middle[None], 0.72 * size, PAPER),
        Label(str(outline.number), (x, y - 0.35 * size), size, "middle", colour),
    ]
    # The picture's font has Western letters only.
    if name := outline.name[:24].encode("latin-1", "ignore").decode("latin-1").strip():
        size = min(0.7 * size, max(3.4 * spot.radius / len(name), 0.8 * unit))
        items.append(Label(name, (x, y - 2 * size), size, "middle"))
    return items


def _points_shown(plan: Plan) -> Floats:
    """Return the points (points, 2) that the picture must hold."""
    shown = [outline.ring.polygon for outline in plan.rooms or plan.outlines]
    points = np.concatenate([line.points for line in plan.lines])
    if shown:
        # A stray line far away must not shrink the rooms to dots.
        box = np.reshape(shapely.total_bounds(shown), (2, 2))
        reach = np.ptp(box, axis=0).max() * _MARGIN
        points = points[((points > box[0] - reach) & (points < box[1] + reach)).all(axis=1)]
        points = np.vstack([points, box])
    return points


def _labelled(plan: Plan) -> list[Outline]:
    """Return the outlines that get a number: in a full plan, only rooms and what is in them."""
    others = [outline for outline in plan.outlines if outline.ring.kind is not OutlineKind.ROOM]
    if _is_full_plan(plan):
        inner = {other for room in plan.rooms for other in room.inner if other.ring.drawn}
        others = [outline for outline in others if outline in inner]
    return [*plan.rooms, *others][:_MOST_LABELLED]


def outlines_figure(plan: Plan) -> Drawing:
    """Draw the rooms, holes and doorways over the original lines, on a page about 200 mm across."""
    points = _points_shown(plan)
    unit = max(float(np.ptp(points, axis=0).max()) / 100, 1e-9)
    bounds = bounds_of(points, 3 * unit)
    fills: list[DrawingItem] = []
    borders: list[DrawingItem] = []
    for count, room in enumerate(sorted(plan.rooms, key=lambda room: -room.ring.polygon.area)):
        colour = PATCHWORK[count % len(PATCHWORK)]
        ring = [ring_of(room.ring.polygon)]
        holes = [ring_of(hole.ring.polygon) for hole in room.holes]
        fills += [Paths(ring, blend((PAPER, colour), 4)[1]), Paths(holes, PAPER)]
        borders += [Paths(ring, None, colour, 0.2 * unit), Paths(holes, None, ACCENT, 0.12 * unit)]
    # Detail that no picture would show only slows the drawing.
    rough = shapely.simplify(geometries(plan.lines), unit / 100, preserve_topology=False)
    parts = shapely.get_parts(shapely.clip_by_rect(rough, *bounds))
    near = [shapely.get_coordinates(part) for part in parts[shapely.length(parts) > 0]]
    doors = [doorway.ends for doorway in plan.traced.doorways if doorway.kind in WAYS_IN]
    items = [
        *fills,
        Paths(sorted(near, key=len), None, _ORIGINAL, 0.08 * unit, closed=False),
        *borders,
        Paths(doors, None, INK, 0.3 * unit, closed=False),
    ]
    for outline in reversed(_labelled(plan)):
        items += _labels(outline, unit)
    if not _is_full_plan(plan):
        for fault in plan.traced.faults[:_MOST_FAULTS]:
            items.append(Dots(fault.points, 0.6 * unit, ACCENT))
    return Drawing(items, bounds, "Outlines").placed(2 / unit)

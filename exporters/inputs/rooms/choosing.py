"""Which of a plan's outlines is the room, and which are its holes."""

import re

import shapely

from ....core.basics.errors import Phrase, QuasitileError, listed
from ...geometry.polygons import polygons_in
from .options import RoomOptions
from .plans.doorways import Gap
from .plans.outlines import Outline
from .plans.plan import Plan
from .plans.shapes import is_wall_round_room
from .plans.tracing import OutlineKind
from .vocabulary import folded

_LIST = "list its rooms with `quasitile outline`"


def _area(outline: Outline) -> float:
    return outline.ring.polygon.area


def _by_name(plan: Plan, name: str) -> Outline:
    """A whole name beats a word of one, and that beats part of a word or any other text."""
    wanted = re.escape(" ".join(folded(name).split()))
    named = [
        outline
        for outline in plan.outlines
        if outline.words and outline.ring.kind is not OutlineKind.OUTSIDE
    ]
    for pattern, count in (
        (f"^{wanted}$", 1),
        (rf"(?<!\w){wanted}(?!\w)", 1),
        (wanted, 1),
        (wanted, None),
    ):
        found = [
            o for o in named if any(re.search(pattern, folded(text)) for text in o.words[:count])
        ]
        if len(found) == 1:
            return found[0]
        if found:
            rooms = [f"{o.number} ({o.name[:30]}, {_area(o) / 1e6:.1f} m2)" for o in found[:8]]
            raise QuasitileError(
                f"{len(found)} rooms have {name!r} in them",
                Phrase("choose with {outline} {}", listed(rooms)),
            )
    names = ", ".join(dict.fromkeys(outline.name[:30] for outline in named[:20]))
    raise QuasitileError(
        f"No closed room has {name!r} written in it" + f" (there are {names})" * bool(names),
        _LIST,
        Phrase("give a point with {inside}"),
    )


def _by_point(plan: Plan, inside: tuple[float, float]) -> Outline:
    point = shapely.Point(plan.own(inside))
    around = sorted((o for o in plan.outlines if o.ring.polygon.intersects(point)), key=_area)
    rooms = [outline for outline in around if outline.is_enterable]
    if rooms and rooms[0].ring.kind is not OutlineKind.OUTSIDE:
        return rooms[0]
    if len(around) == 1 and not plan.rooms and not is_wall_round_room(around[0].ring.polygon):
        return around[0]
    mends: list[str | Phrase] = [_LIST]
    if wide := [doorway for doorway in plan.traced.doorways if doorway.kind is Gap.OPEN]:
        nearest = min(wide, key=lambda doorway: point.distance(doorway.bridge))
        opening = f"the {nearest.width:.0f} mm opening at {plan.place(nearest.ends.mean(axis=0))}"
        mends.append(
            Phrase("close {} with {doorway}", opening, doorway=round(nearest.width + 50, -1))
        )
    for fault in plan.traced.faults:
        if fault.region.contains(point) and not wide:
            raise plan.describe(fault)
    raise QuasitileError(
        Phrase("The point given by {inside} is in a wall, or in no closed room"),
        *mends,
        Phrase("choose by {outline}"),
    )


def _undivided(plan: Plan) -> Outline | None:
    """The one drawn outline, if only the doorways that we closed make several rooms of it."""
    rooms, first = plan.rooms, plan.outlines[0]
    if not first.ring.drawn or any(room.ring.drawn or room not in first.inner for room in rooms):
        return None
    doorways = [d.bridge.convex_hull for d in plan.traced.doorways if d.thickness]
    covered = shapely.union_all([*(room.ring.polygon for room in rooms), *doorways])
    whole = doorways and (first.ring.polygon - covered.buffer(1)).is_empty
    apart = len(polygons_in(shapely.union_all([room.ring.polygon for room in rooms]))) == len(rooms)
    return first if whole and apart else None


def _by_default(plan: Plan, options: RoomOptions) -> Outline:
    """The largest room, unless another is of comparable size or it is mostly holes."""
    if plan.rooms and (whole := _undivided(plan)):
        return whole
    first = plan.largest if plan.rooms else plan.outlines[0]
    others = plan.rooms or [outline for outline in plan.outlines if not outline.is_inner]
    rivals = [
        o
        for o in others
        if o is not first and o not in first.holes and _area(o) > 0.03 * _area(first)
    ]
    if options.holes is None:
        unsure = [hole for hole in first.holes if not hole.ring.stated]
        rivals += [hole for hole in unsure if _area(hole) > 0.2 * _area(first) or hole.name]
        rivals += unsure * (first.polygon.area < _area(first) / 2)
    if rivals or is_wall_round_room(first.ring.polygon):
        raise QuasitileError(
            Phrase(
                "Of its outlines ({}), it is not clear which is the room. List them with "
                "`quasitile outline`, then choose with {name}, {outline}, {layer} or {inside}.",
                len(plan.outlines),
            )
        )
    return first


def choose(plan: Plan, options: RoomOptions) -> Outline:
    faults = plan.traced.faults
    # Otherwise a drain or a bath would pass for the room whose wall is broken.
    largest = max(map(_area, plan.rooms or plan.outlines), default=0)
    small = largest < 2.5e6 or not plan.rooms or (faults and len(faults[0].points) == 1)
    if faults and faults[0].region.area > largest and small and not (largest and options.chooses):
        raise plan.describe(faults[0])
    if not plan.outlines:
        raise QuasitileError(
            "It has no closed outline, only open lines",
            "join the walls in the drawing",
            Phrase("bridge their gaps with {doorway} or {join}"),
        )
    if options.outline is not None:
        if options.outline > len(plan.outlines):
            raise QuasitileError(
                f"There is no outline {options.outline}; they go up to {len(plan.outlines)}."
            )
        return plan.outlines[options.outline - 1]
    if options.name is not None:
        return _by_name(plan, options.name)
    return _by_default(plan, options) if options.inside is None else _by_point(plan, options.inside)


def holes_of(room: Outline, choice: str | None) -> list[Outline]:
    if choice in (None, "none"):
        return [] if choice else room.holes
    if choice == "all":
        return room.holes + [other for other in room.inner if other.ring.guessed]
    inner, numbers = {other.number: other for other in room.inner}, map(int, str(choice).split(","))
    try:
        return [inner[number] for number in numbers]
    except KeyError as error:
        there = ", ".join(map(str, sorted(inner)[:30])) or "none"
        raise QuasitileError(
            f"Outline {error} is not in this room", Phrase("give {holes} among: {}", there)
        ) from None

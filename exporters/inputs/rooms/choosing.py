"""Which of a plan's outlines is the room, and which are its holes."""

import re

import shapely

from ....core.basics.errors import Phrase, QuasitileError, listed
from ...geometry.polygons import polygons_in
from .options import RoomOptions
from .plans.doorways import Gap
from .plans.outlines import Outline
from .plans.plan import Plan
from .plans.rings import OutlineKind
from .plans.shapes import is_wall_round_room
from .plans.sizes import SQUARE_METRE, TOUCHING
from .vocabulary import folded

_LIST = "list its rooms with `quasitile outline`"

_MOST_MATCHES_LISTED, _MOST_NAMES_LISTED, _MOST_HOLES_LISTED = 8, 20, 30
_DOORWAY_MARGIN = 50  # The doorway that we advise is this many millimetres wider than the opening.

# These are empirical.
_RIVAL_ROOM = 0.03  # Another room of this share of the largest may be the one that is meant.
_RIVAL_HOLE = 0.2  # So may a hole of this share.
_LARGEST_FIXTURE = 2.5 * SQUARE_METRE  # A smaller room may be a bath, in a room that is broken.


def _area(outline: Outline) -> float:
    return outline.ring.polygon.area


def _best_matches(rooms: list[Outline], wanted: str) -> list[Outline]:
    """Return the rooms that match the pattern best.

    A whole name beats a word of one, and that beats part of a word or any other text.
    """
    for pattern in (f"^{wanted}$", rf"(?<!\w){wanted}(?!\w)", wanted):
        if found := [room for room in rooms if re.search(pattern, folded(room.name))]:
            return found
    return [room for room in rooms if any(re.search(wanted, folded(text)) for text in room.words)]


def _by_name(plan: Plan, name: str) -> Outline:
    """Return the one room with this name."""
    wanted = re.escape(" ".join(folded(name).split()))
    named = [
        outline
        for outline in plan.outlines
        if outline.words and outline.ring.kind is not OutlineKind.OUTSIDE
    ]
    found = _best_matches(named, wanted)
    if len(found) == 1:
        return found[0]
    if found:
        rooms = [
            f"{room.number} ({room.name[:30]}, {_area(room) / SQUARE_METRE:.1f} m2)"
            for room in found[:_MOST_MATCHES_LISTED]
        ]
        raise QuasitileError(
            f"{len(found)} rooms have {name!r} in them",
            Phrase("choose with {outline} {}", listed(rooms)),
        )
    cause = f"No closed room has {name!r} written in it"
    if names := ", ".join(dict.fromkeys(room.name[:30] for room in named[:_MOST_NAMES_LISTED])):
        cause += f" (there are {names})"
    raise QuasitileError(cause, _LIST, Phrase("give a point with {inside}"))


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
            Phrase(
                "close {} with {doorway}",
                opening,
                doorway=round(nearest.width + _DOORWAY_MARGIN, -1),
            )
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
    """Return the one drawn outline, if only our closing of doorways makes several rooms of it."""
    rooms, first = plan.rooms, plan.outlines[0]
    if not first.ring.drawn or any(room.ring.drawn or room not in first.inner for room in rooms):
        return None
    doorways = [d.bridge.convex_hull for d in plan.traced.doorways if d.thickness]
    covered = shapely.union_all([*(room.ring.polygon for room in rooms), *doorways])
    whole = doorways and (first.ring.polygon - covered.buffer(TOUCHING)).is_empty
    apart = len(polygons_in(shapely.union_all([room.ring.polygon for room in rooms]))) == len(rooms)
    return first if whole and apart else None


def _has_rival(plan: Plan, first: Outline) -> bool:
    """Return whether another outline, outside this one, is large enough to be the room."""
    others = plan.rooms or [outline for outline in plan.outlines if not outline.is_inner]
    return any(
        other is not first
        and other not in first.holes
        and _area(other) > _RIVAL_ROOM * _area(first)
        for other in others
    )


def _may_hold_the_room(outline: Outline) -> bool:
    """Return whether something that we took for a hole in it may be the room itself."""
    unsure = [hole for hole in outline.holes if not hole.ring.stated]
    if unsure and outline.polygon.area < _area(outline) / 2:
        return True
    return any(hole.name or _area(hole) > _RIVAL_HOLE * _area(outline) for hole in unsure)


def _check_not_broken(plan: Plan, options: RoomOptions) -> None:
    """Raise if a drain or a bath would pass for the room, because the room's wall is broken."""
    largest = max(map(_area, plan.rooms or plan.outlines), default=0)
    if not plan.traced.faults or (largest and options.chooses):
        return
    fault = plan.traced.faults[0]
    crosses_itself = len(fault.points) == 1
    is_suspect = largest < _LARGEST_FIXTURE or not plan.rooms or crosses_itself
    if is_suspect and fault.region.area > largest:
        raise plan.describe(fault)


def _by_default(plan: Plan, options: RoomOptions) -> Outline:
    """Return the largest room. Raise if another is of comparable size, or it is mostly holes."""
    if plan.rooms and (whole := _undivided(plan)):
        return whole
    first = plan.largest if plan.rooms else plan.outlines[0]
    has_rival = _has_rival(plan, first) or (options.holes is None and _may_hold_the_room(first))
    if has_rival or is_wall_round_room(first.ring.polygon):
        raise QuasitileError(
            Phrase(
                "It is not clear which outline is the room (it has {}). List them with "
                "`quasitile outline`, then choose with {name}, {outline}, {layer} or {inside}.",
                len(plan.outlines),
            )
        )
    return first


def choose(plan: Plan, options: RoomOptions) -> Outline:
    """Return the outline that the options choose, or the only one that can be the room."""
    _check_not_broken(plan, options)
    if not plan.outlines:
        raise QuasitileError(
            "It has no closed outline, only open lines",
            "join the walls in the drawing",
            Phrase("bridge their gaps with {doorway} or {join}"),
        )
    if options.outline is not None:
        if options.outline > len(plan.outlines):
            raise QuasitileError(
                f"There is no outline {options.outline}. The last is number {len(plan.outlines)}."
            )
        return plan.outlines[options.outline - 1]
    if options.name is not None:
        return _by_name(plan, options.name)
    return _by_default(plan, options) if options.inside is None else _by_point(plan, options.inside)


def holes_of(room: Outline, choice: str | None) -> list[Outline]:
    """Return the outlines to cut out. ``choice`` is "none", "all" or a list of their numbers."""
    if choice is None:
        return room.holes
    if choice == "none":
        return []
    if choice == "all":
        return room.holes + [other for other in room.inner if other.ring.guessed]
    inner = {other.number: other for other in room.inner}
    numbers = map(int, str(choice).split(","))
    try:
        return [inner[number] for number in numbers]
    except KeyError as error:
        there = ", ".join(map(str, sorted(inner)[:_MOST_HOLES_LISTED])) or "none"
        raise QuasitileError(
            f"Outline {error} is not in this room", Phrase("give {holes} among: {}", there)
        ) from None

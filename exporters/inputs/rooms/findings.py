"""What the user should know of the room that was chosen in a plan: its doors, and any doubts."""

import math
from collections.abc import Iterator

import shapely

from ....core.basics.errors import Phrase
from ....core.basics.notes import Note, doubt, info
from .plans.doorways import WAYS_IN, Doorway, Gap
from .plans.outlines import Outline
from .plans.plan import Plan
from .plans.rings import OutlineKind
from .plans.scale import written_scale
from .plans.shapes import is_as_wide_as_a_wall
from .vocabulary import ROOM, folded

# Lengths are in millimetres.
_ROUNDING = 0.1
_SAME_DOORWAY = 300  # A doorway is found once in each face of a wall, at most this far apart.
_NARROWEST_DOOR = 500  # Nobody walks in through less.
_HINGE_REACH = 200  # A door's hinge is within about a wall's thickness of its doorway.
_NEGLIGIBLE_GAP = 5
_SCALE_TOLERANCE = 0.02  # Scales that differ by this share are taken as the same.
_MOST_LISTED = 12
_MOST_NAMES_LISTED = 4


def doorways_at(plan: Plan, outline: Outline) -> list[Doorway]:
    """Return the doorways in the room's walls, and openings within it too wide to be closed."""
    found: list[Doorway] = []
    border = outline.polygon.boundary
    for doorway in plan.traced.doorways:
        middle = doorway.middle
        if doorway.kind is Gap.OPEN:
            is_own = outline.ring.polygon.contains(middle)
        else:
            is_own = border.distance(middle) < doorway.thickness / 2 + _ROUNDING
        if is_own and all(middle.distance(other.middle) > _SAME_DOORWAY for other in found):
            found.append(doorway)
    return found


def doors_of(plan: Plan, outline: Outline) -> list[tuple[float, float]]:
    """Return a point on the wall for each door: those with a swing first, then the narrowest."""
    hinges = shapely.MultiPoint(plan.traced.hinges)
    walls = outline.polygon.exterior
    doors = [
        doorway
        for doorway in doorways_at(plan, outline)
        if doorway.kind in WAYS_IN and doorway.width > _NARROWEST_DOOR
    ]
    doors.sort(key=lambda d: (not shapely.dwithin(hinges, d.bridge, _HINGE_REACH), d.width))
    places = [door.middle for door in doors]
    if not doors:
        # A swing may also be drawn on a wall that has no gap.
        places = [h for h in shapely.get_parts(hinges) if walls.distance(h) < _HINGE_REACH]
    on_walls = [shapely.shortest_line(walls, place).coords[0] for place in places]
    return [(round(point[0], 1), round(point[1], 1)) for point in on_walls]


def in_words(outlines: list[Outline]) -> str:
    """List the outlines by number, with their sizes and layers."""
    texts = []
    for outline in sorted(outlines, key=lambda outline: outline.number)[:_MOST_LISTED]:
        width, height = outline.size
        layer = f" on {outline.ring.layer[-20:]!r}" if outline.ring.layer else ""
        texts.append(f"{outline.number} ({width:.0f} x {height:.0f} mm{layer})")
    if len(outlines) > _MOST_LISTED:
        texts.append(f"and {len(outlines) - _MOST_LISTED} more")
    return ", ".join(texts)


def _about_outlines(outline: Outline, holes: list[Outline]) -> Iterator[Note]:
    name = f", {outline.name[:40]!r}" if outline.name else ""
    yield info("room", f"The room is outline {outline.number}{name}.")
    if holes:
        text = Phrase(
            "Cut out as holes: outlines {}. To cut out others, list their numbers with {holes}.",
            in_words(holes),
        )
        yield info("room", text)
    cut = {id(other) for hole in holes for other in (hole, *hole.inner)}
    tiled_under = [
        inner
        for inner in outline.inner
        if id(inner) not in cut
        and (inner.ring.kind is OutlineKind.FIXTURE or inner in outline.holes)
    ]
    if tiled_under:
        yield info("room", f"Tiled under: outlines {in_words(tiled_under)}.")


def _about_doorways(plan: Plan, outline: Outline) -> Iterator[Note]:
    for doorway in doorways_at(plan, outline)[:_MOST_LISTED]:
        kind = "gap" if doorway.kind is Gap.SLIP else doorway.kind.value
        x, y = doorway.ends.mean(axis=0).round() + 0.0
        what = f"{doorway.width:.0f} mm {kind} at {x:.0f}, {y:.0f}"
        if doorway.kind is Gap.OPEN:
            text = Phrase(
                "The room runs on through the {}. To end it there, give a larger {doorway}.", what
            )
            yield info("room", text)
        elif doorway.kind is Gap.PASSAGE:
            text = Phrase(
                "The room ends at the {}. If it goes on beyond that, give a smaller {doorway}.",
                what,
            )
            yield doubt("room", text)
        elif doorway.kind is not Gap.WINDOW and doorway.width > _NEGLIGIBLE_GAP:
            yield info("room", f"The room ends at the {what}.")


def _has_wide_walls(plan: Plan, outline: Outline) -> bool:
    return any(
        shapely.dwithin(shapely.LineString(line.points), outline.ring.polygon, line.width)
        for line in plan.lines
        if is_as_wide_as_a_wall(line)
    )


def _about_drawing(plan: Plan, outline: Outline) -> Iterator[Note]:
    other_names = [text for text in outline.words[1:] if ROOM.search(folded(text))]
    if other_names:
        names = ", ".join(map(repr, other_names[:_MOST_NAMES_LISTED]))
        yield doubt("room", f"The room also has {names} written in it.")
    if _has_wide_walls(plan, outline):
        text = "Wide lines are taken as walls of that thickness, and the room ends at their faces."
        yield info("room", text)
    written = written_scale(plan.sketch)
    scale = plan.unit / (plan.sketch.unit or plan.unit)
    if plan.sketch.page and written and not math.isclose(written, scale, rel_tol=_SCALE_TOLERANCE):
        text = f"The room is read at 1:{scale:.4g}, but the drawing says 1:{written:g}."
        yield doubt("room", text)
    if plan.traced.is_last_resort:
        yield doubt("room", "The room's lines did not look like walls, but no others make a room.")
    faults = plan.traced.faults
    if faults and faults[0].region.contains(outline.ring.polygon):
        yield info("room", "A larger outline round the room does not close, and was passed over.")


def notes_on(plan: Plan, outline: Outline, holes: list[Outline]) -> list[Note]:
    """Return what the user should know of how the room was read."""
    if plan.sketch.stated:
        return list(plan.sketch.notes)
    return [
        *plan.sketch.notes,
        *_about_outlines(outline, holes),
        *_about_doorways(plan, outline),
        *_about_drawing(plan, outline),
    ]

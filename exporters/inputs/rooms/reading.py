"""From a file to the room in it, with what the user should know of how it was read."""

import gc
import math
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.errors import Phrase, QuasitileError, about_file
from ....core.basics.options import changed, or_default
from ...formats.paths import path_of
from ...geometry.polygons import polygons_in, ring_of
from ..units import IMPERIAL, parse_unit
from .choosing import choose, holes_of
from .holes import walls_on
from .options import RoomOptions
from .plans.chains import Fault
from .plans.doorways import WAYS_IN, Doorway, Gap
from .plans.outlines import Outline
from .plans.plan import Plan, plan_of
from .plans.scale import written_scale
from .plans.shapes import WALL_WIDTHS
from .plans.tracing import OutlineKind
from .room import Room
from .sketch import Sketch, picture_only, read_bytes
from .vocabulary import ROOM, folded

_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".heic")
_OTHERS = (".dwg", ".xlsx", ".xls", ".ods", ".docx", ".svgz", ".skp", ".ifc", ".rvt")


def sketch_in(path: Path, options: RoomOptions, several: bool) -> Sketch:
    """Choose the reader by the file's suffix, or failing that by its first bytes."""
    data, suffix = read_bytes(path), path.suffix.lower()
    head = data[:2000].replace(b"\0", b"")
    if suffix in _PICTURES or head.startswith((b"\x89PNG", b"\xff\xd8\xff")):
        raise picture_only("It is a scan or a photo")
    if suffix in _OTHERS or head.startswith(b"PK\x03\x04"):
        raise QuasitileError(f"{suffix} files cannot be read; export DXF, SVG, PDF or CSV instead.")
    if suffix == ".pdf" or head.startswith(b"%PDF"):
        from .drawings import pdf

        return pdf.read(data, options.page)
    if options.page not in (None, 1):
        raise QuasitileError("Only a PDF has pages", Phrase("leave out {page}"))
    if suffix == ".dxf" or (suffix != ".svg" and (b"\nSECTION" in head or b"Binary DXF" in head)):
        from .drawings import dxf

        return dxf.read(data)
    if suffix == ".svg" or b"<svg" in head:
        from .drawings import svg

        return svg.read(data)
    from .notes import reader

    unit = None if options.unit is None else parse_unit(options.unit)
    return reader.read(data, unit, several)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A large plan is millions of objects, which Python would keep searching for garbage."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def read_plan(path: Path, options: RoomOptions, several: bool) -> Plan:
    """``several`` allows a list of corners to hold more than one room."""
    with about_file(path), _without_collecting():
        return plan_of(sketch_in(path, options, several), options)


def _scaled_by_wall(plan: Plan, options: RoomOptions) -> tuple[Plan, RoomOptions]:
    """The plan read again at the scale that the known wall gives, and options for that room."""
    assert options.known_wall is not None
    side, length = options.known_wall
    # The second round is in case the true scale closes other doorways.
    for _ in range(2):
        room = choose(plan, options)
        ring = ring_of(room.ring.polygon.simplify(1e-4 * max(room.size)))
        size = 4000 / max(room.size)
        walls = [wall / size for wall in walls_on(Polygon(ring * size), side)] if side else []
        walls = walls if side else list(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1))
        if not walls:
            raise QuasitileError(
                f"The room has no straight wall at its {side}", Phrase("give another {wall}")
            )
        factor = length / max(math.dist(*wall) for wall in walls)
        if abs(factor - 1) < 1e-6:
            break
        x, y = plan.own(room.polygon.point_on_surface().coords[0])
        inside = None if options.inside is None else (x * factor, y * factor)
        options = changed(options, wall=None, scale=options.scale * factor, inside=inside)
        plan = plan_of(plan.sketch, options)
    return plan, options


def _doorways_at(plan: Plan, outline: Outline) -> list[Doorway]:
    """Those in its walls, and any opening that is too wide to close and so lies within it."""
    found: list[Doorway] = []
    polygon, border = outline.ring.polygon, outline.polygon.boundary
    for doorway in plan.traced.doorways:
        middle = shapely.Point(doorway.ends.mean(axis=0))
        if doorway.kind is Gap.OPEN:
            own = polygon.contains(middle)
        else:
            own = border.distance(middle) < doorway.thickness / 2 + 0.1
        if own and all(middle.distance(shapely.Point(d.ends.mean(axis=0))) > 300 for d in found):
            found.append(doorway)
    return found


def _check_sound(plan: Plan, outline: Outline, options: RoomOptions) -> None:
    """With nothing to say which room is meant, a fault in the drawing may be in that room."""
    for doorway in _doorways_at(plan, outline):
        if doorway.kind is Gap.SLIP and doorway.width > max(options.join or 0, 1):
            raise plan.describe(Fault(outline.polygon, outline.ring.layer, doorway.ends))
    for fault in plan.traced.faults if options.holes is None else ():
        # A broken outline inside the room was meant to be a hole, or to be the room.
        if outline.polygon.contains(fault.region) and fault.region.area > 400:
            error = plan.describe(fault)
            raise QuasitileError(
                error.cause, *error.mends, Phrase("leave it out with {layer} or {holes}")
            )


def _listed(outlines: list[Outline]) -> str:
    texts = []
    for outline in sorted(outlines, key=lambda outline: outline.number):
        (width, height), layer = outline.size, outline.ring.layer[-20:]
        texts.append(
            f"{outline.number} ({width:.0f} x {height:.0f} mm{f' on {layer!r}' * bool(layer)})"
        )
    return ", ".join(texts[:12]) + f", and {len(texts) - 12} more" * (len(texts) > 12)


def _notes(plan: Plan, outline: Outline, holes: list[Outline]) -> Iterator[Phrase]:
    yield from plan.sketch.notes
    if plan.sketch.stated:
        return
    yield Phrase(
        "The room is outline {}{}.", outline.number, f", {outline.name[:40]!r}" * bool(outline.name)
    )
    if holes:
        yield Phrase("Cut out as holes: outlines {}. {holes} chooses others.", _listed(holes))
    cut = {id(other) for hole in holes for other in (hole, *hole.inner)}
    if left := [
        o
        for o in outline.inner
        if id(o) not in cut and (o.ring.kind is OutlineKind.FIXTURE or o in outline.holes)
    ]:
        yield Phrase("Tiled under: outlines {}.", _listed(left))
    for doorway in _doorways_at(plan, outline)[:12]:
        what = f"{doorway.width:.0f} mm {'gap' if doorway.kind is Gap.SLIP else doorway.kind.value}"
        place = "{:.0f}, {:.0f}".format(*doorway.ends.mean(axis=0).round() + 0.0)
        if doorway.kind is Gap.OPEN:
            yield Phrase(
                "It runs on through the {} at {}; a larger {doorway} ends it there.", what, place
            )
        elif doorway.kind is Gap.PASSAGE:
            yield Phrase(
                "Check it: it ends at the {} at {}; a smaller {doorway} goes on.", what, place
            )
        elif doorway.kind is not Gap.WINDOW and doorway.width > 5:
            yield Phrase("It ends at the {} at {}.", what, place)
    if others := [text for text in outline.words[1:] if ROOM.search(folded(text))]:
        yield Phrase("Check it: it also has {} written in it.", ", ".join(map(repr, others[:4])))
    wide = [line for line in plan.lines if WALL_WIDTHS[0] <= line.width <= WALL_WIDTHS[1]]
    if any(
        shapely.dwithin(shapely.LineString(w.points), outline.ring.polygon, w.width) for w in wide
    ):
        yield Phrase("Wide lines are taken as walls of that thickness, and it ends at their faces.")
    written, scale = written_scale(plan.sketch), plan.unit / (plan.sketch.unit or plan.unit)
    if plan.sketch.page and written and not math.isclose(written, scale, rel_tol=0.02):
        yield Phrase(
            "Check it: it is read at 1:{:.4g}, but the drawing says 1:{:g}.", scale, written
        )
    if plan.traced.is_last_resort:
        yield Phrase("Check it: its lines did not look like walls, but no others make a room.")
    for fault in plan.traced.faults[:1]:
        if fault.region.contains(outline.ring.polygon):
            yield Phrase("A larger outline round it does not close, and was passed over.")


def _doors(plan: Plan, outline: Outline) -> list[tuple[float, float]]:
    """A doorway with a swing beside it comes first, and then the narrowest."""
    hinges = shapely.MultiPoint(plan.traced.hinges)
    doors = [d for d in _doorways_at(plan, outline) if d.kind in WAYS_IN and d.width > 500]
    doors.sort(key=lambda d: (not shapely.dwithin(hinges, d.bridge, 200), d.width))
    middles = [shapely.Point(door.ends.mean(axis=0)) for door in doors]
    # A swing may also be drawn on a wall that has no gap.
    middles += [
        h
        for h in shapely.get_parts(hinges)
        if not doors and outline.polygon.exterior.distance(h) < 200
    ]
    walls = [shapely.shortest_line(outline.polygon.exterior, middle) for middle in middles]
    return [(round(line.coords[0][0], 1), round(line.coords[0][1], 1)) for line in walls]


def room_in(path: Path, options: RoomOptions) -> Room:
    return room_of(read_plan(path, options, options.chooses), path, options)


def room_of(plan: Plan, path: Path, options: RoomOptions) -> Room:
    """``path`` is the file that the plan was read from, with the same options."""
    notes = []
    with about_file(path):
        if options.known_wall:
            plan, options = _scaled_by_wall(plan, options)
            notes.append(
                Phrase(
                    "By that wall, the drawing has {scale}.", scale=float(f"{options.scale:.6g}")
                )
            )
        elif plan.likely and plan.outlines and options.outline is None and options.name is None:
            # At a wrong scale, no point or default can be trusted to find the room.
            raise plan.unlikely(plan.largest)
        outline = choose(plan, options)
        if options.unit is None and not notes and (doubt := plan.doubt(outline)):
            raise doubt
        if not options.chooses:
            _check_sound(plan, outline, options)
        holes = holes_of(outline, options.holes)
        parts = outline.less(holes)
        if not parts or (
            outline.is_enterable and sum(p.area for p in parts[1:]) > 0.05 * parts[0].area
        ):
            raise QuasitileError(
                f"Its holes, outlines {_listed(holes)}, cut the room in parts or cover it",
                Phrase("choose fewer with {holes}"),
            )
    unit = parse_unit(options.unit) if options.unit else plan.sketch.written_unit
    polygon = polygons_in(parts[0].simplify(0.01))[0]
    # Cutting holes may reverse the corners, whose order is how tape notes letter them.
    polygon = shapely.orient_polygons(polygon, exterior_cw=not outline.ring.polygon.exterior.is_ccw)
    return Room(
        polygon,
        [*notes, *_notes(plan, outline, holes)],
        unit,
        _doors(plan, outline),
        (unit or plan.sketch.unit) in IMPERIAL,
    )


def read_room(path: str | PathLike[str], options: RoomOptions | None = None) -> Polygon:
    """Read the room in tape notes, a list of corners, a DXF, an SVG or a PDF, with its holes.

    It is in millimetres with y up. Raises ``QuasitileError`` rather than guess, if the unit or the
    choice of outline is in doubt.
    """
    return room_in(path_of("path", path), or_default("options", options, RoomOptions)).polygon

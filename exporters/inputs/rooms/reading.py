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

from ....core.basics.arrays import Floats
from ....core.basics.errors import Phrase, QuasitileError, about_file
from ....core.basics.notes import info
from ....core.basics.options import changed, or_default
from ...disk.paths import path_of
from ...geometry.polygons import polygons_in, ring_of
from ..units import IMPERIAL, parse_unit
from .choosing import choose, holes_of
from .findings import doors_of, doorways_at, in_words, notes_on
from .holes import walls_on
from .options import RoomOptions
from .plans.chains import Fault
from .plans.doorways import Gap
from .plans.outlines import Outline
from .plans.plan import Plan, plan_of
from .plans.scale import TYPICAL_ROOM
from .room import Room
from .sketch import Sketch, picture_only, read_bytes

_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".heic")
_OTHERS = (".dwg", ".xlsx", ".xls", ".ods", ".docx", ".svgz", ".skp", ".ifc", ".rvt")

_HEAD = 2000  # A file's kind shows within this many bytes.
_STRAIGHT = 0.01  # A corner this many millimetres from a straight line is dropped.
_STRAIGHT_SHARE = 1e-4  # This does the same, as a share of a room whose scale is not yet known.
_SAME_SCALE = 1e-6
_HARMLESS_SLIP = 1  # A gap of this many millimetres is closed unasked.
_SMALLEST_BROKEN_HOLE = 400  # That is 20 mm square. A smaller outline is a stray mark.
_MOST_CUT_OFF = 0.05  # Holes may cut off scraps of up to this share of the room. It is empirical.


def _is_dxf(suffix: str, head: bytes) -> bool:
    if suffix in (".dxf", ".svg"):
        return suffix == ".dxf"
    return b"\nSECTION" in head or b"Binary DXF" in head


def sketch_in(path: Path, options: RoomOptions, several: bool) -> Sketch:
    """Choose the reader by the file's suffix, or failing that by its first bytes."""
    data = read_bytes(path)
    suffix = path.suffix.lower()
    head = data[:_HEAD].replace(b"\0", b"")
    if suffix in _PICTURES or head.startswith((b"\x89PNG", b"\xff\xd8\xff")):
        raise picture_only("It is a scan or a photo")
    if suffix in _OTHERS or head.startswith(b"PK\x03\x04"):
        raise QuasitileError(f"{suffix} files cannot be read; export DXF, SVG, PDF or CSV instead.")
    if suffix == ".pdf" or head.startswith(b"%PDF"):
        from .drawings import pdf

        return pdf.read(data, options.page)
    if options.page not in (None, 1):
        raise QuasitileError("Only a PDF has pages", Phrase("leave out {page}"))
    if _is_dxf(suffix, head):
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
    """Pause garbage collection, which would keep searching a large plan's many objects."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def read_plan(path: Path, options: RoomOptions, several: bool) -> Plan:
    """Read a file's outlines. ``several`` lets a list of corners hold more than one room."""
    with about_file(path), _without_collecting():
        return plan_of(sketch_in(path, options, several), options)


def _walls(room: Outline, side: str) -> list[Floats]:
    """Return the room's walls (2, 2) on this side, or all of them if no side is named."""
    ring = ring_of(room.ring.polygon.simplify(_STRAIGHT_SHARE * max(room.size)))
    if not side:
        return list(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1))
    # The search for walls has tolerances in millimetres, so it needs a room of a usual size.
    factor = TYPICAL_ROOM / max(room.size)
    return [wall / factor for wall in walls_on(Polygon(ring * factor), side)]


def _less_holes(outline: Outline, holes: list[Outline]) -> Polygon:
    """Return the floor that the holes leave. Raise if they leave none, or several parts."""
    parts = outline.less(holes)
    cut_off = sum(part.area for part in parts[1:])
    if not parts or (outline.is_enterable and cut_off > _MOST_CUT_OFF * parts[0].area):
        raise QuasitileError(
            f"Its holes, outlines {in_words(holes)}, cut the room in parts or cover it",
            Phrase("choose fewer with {holes}"),
        )
    polygon = polygons_in(parts[0].simplify(_STRAIGHT))[0]
    # Cutting holes may reverse the corners, whose order is how tape notes letter them.
    return shapely.orient_polygons(polygon, exterior_cw=not outline.ring.polygon.exterior.is_ccw)


def _scaled_by_wall(plan: Plan, options: RoomOptions) -> tuple[Plan, RoomOptions]:
    """Read the plan again at the known wall's scale. Return it with options for that scale."""
    assert options.known_wall is not None
    side, length = options.known_wall
    # The second round is in case the true scale closes other doorways.
    for _ in range(2):
        room = choose(plan, options)
        walls = _walls(room, side)
        if not walls:
            raise QuasitileError(
                f"The room has no straight wall at its {side}", Phrase("give another {wall}")
            )
        factor = length / max(math.dist(*wall) for wall in walls)
        if abs(factor - 1) < _SAME_SCALE:
            break
        x, y = plan.own(room.polygon.point_on_surface().coords[0])
        inside = None if options.inside is None else (x * factor, y * factor)
        options = changed(options, wall=None, scale=options.scale * factor, inside=inside)
        plan = plan_of(plan.sketch, options)
    return plan, options


def _check_sound(plan: Plan, outline: Outline, options: RoomOptions) -> None:
    """Raise if the drawing has a fault in this room, which the user did not choose.

    With nothing to say which room is meant, the fault may hide the one that was.
    """
    for doorway in doorways_at(plan, outline):
        if doorway.kind is Gap.SLIP and doorway.width > max(options.join or 0, _HARMLESS_SLIP):
            raise plan.describe(Fault(outline.polygon, outline.ring.layer, doorway.ends))
    for fault in plan.traced.faults if options.holes is None else ():
        # A broken outline inside the room was meant to be a hole, or to be the room.
        if outline.polygon.contains(fault.region) and fault.region.area > _SMALLEST_BROKEN_HOLE:
            error = plan.describe(fault)
            raise QuasitileError(
                error.cause, *error.mends, Phrase("leave it out with {layer} or {holes}")
            )


def room_in(path: Path, options: RoomOptions) -> Room:
    return room_of(read_plan(path, options, options.chooses), path, options)


def room_of(plan: Plan, path: Path, options: RoomOptions) -> Room:
    """Choose the room in a plan that was read from ``path`` with the same options."""
    notes = []
    is_scaled_by_wall = options.known_wall is not None
    with about_file(path):
        if is_scaled_by_wall:
            plan, options = _scaled_by_wall(plan, options)
            scale = float(f"{options.scale:.6g}")
            phrase = Phrase("By that wall, the drawing has {scale}.", scale=scale)
            notes.append(info("room", phrase))
        elif plan.likely and plan.outlines and options.outline is None and options.name is None:
            # At a wrong scale, no point or default can be trusted to find the room.
            raise plan.unlikely(plan.largest)
        outline = choose(plan, options)
        if options.unit is None and not is_scaled_by_wall and (error := plan.doubt(outline)):
            raise error
        if not options.chooses:
            _check_sound(plan, outline, options)
        holes = holes_of(outline, options.holes)
        polygon = _less_holes(outline, holes)
    unit = parse_unit(options.unit) if options.unit else plan.sketch.written_unit
    return Room(
        polygon,
        notes=notes + notes_on(plan, outline, holes),
        unit=unit,
        doors=doors_of(plan, outline),
        is_imperial=(unit or plan.sketch.unit) in IMPERIAL,
    )


def read_room(path: str | PathLike[str], options: RoomOptions | None = None) -> Polygon:
    """Read the room in tape notes, a list of corners, a DXF, an SVG or a PDF, with its holes.

    It is in millimetres with y up. Raises ``QuasitileError`` rather than guess, if the unit or the
    choice of outline is in doubt.
    """
    return room_in(path_of("path", path), or_default("options", options, RoomOptions)).polygon

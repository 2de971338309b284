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
from ....core.basics.notes import info
from ....core.basics.options import changed, or_default
from ...formats.paths import path_of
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
from .room import Room
from .sketch import Sketch, picture_only, read_bytes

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


def _check_sound(plan: Plan, outline: Outline, options: RoomOptions) -> None:
    """With nothing to say which room is meant, a fault in the drawing may be in that room."""
    for doorway in doorways_at(plan, outline):
        if doorway.kind is Gap.SLIP and doorway.width > max(options.join or 0, 1):
            raise plan.describe(Fault(outline.polygon, outline.ring.layer, doorway.ends))
    for fault in plan.traced.faults if options.holes is None else ():
        # A broken outline inside the room was meant to be a hole, or to be the room.
        if outline.polygon.contains(fault.region) and fault.region.area > 400:
            error = plan.describe(fault)
            raise QuasitileError(
                error.cause, *error.mends, Phrase("leave it out with {layer} or {holes}")
            )


def room_in(path: Path, options: RoomOptions) -> Room:
    return room_of(read_plan(path, options, options.chooses), path, options)


def room_of(plan: Plan, path: Path, options: RoomOptions) -> Room:
    """``path`` is the file that the plan was read from, with the same options."""
    notes = []
    with about_file(path):
        if options.known_wall:
            plan, options = _scaled_by_wall(plan, options)
            scale = float(f"{options.scale:.6g}")
            notes.append(
                info("room", Phrase("By that wall, the drawing has {scale}.", scale=scale))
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
                f"Its holes, outlines {in_words(holes)}, cut the room in parts or cover it",
                Phrase("choose fewer with {holes}"),
            )
    unit = parse_unit(options.unit) if options.unit else plan.sketch.written_unit
    polygon = polygons_in(parts[0].simplify(0.01))[0]
    # Cutting holes may reverse the corners, whose order is how tape notes letter them.
    polygon = shapely.orient_polygons(polygon, exterior_cw=not outline.ring.polygon.exterior.is_ccw)
    return Room(
        polygon,
        [*notes, *notes_on(plan, outline, holes)],
        unit,
        doors_of(plan, outline),
        (unit or plan.sketch.unit) in IMPERIAL,
    )


def read_room(path: str | PathLike[str], options: RoomOptions | None = None) -> Polygon:
    """Read the room in tape notes, a list of corners, a DXF, an SVG or a PDF, with its holes.

    It is in millimetres with y up. Raises ``QuasitileError`` rather than guess, if the unit or the
    choice of outline is in doubt.
    """
    return room_in(path_of("path", path), or_default("options", options, RoomOptions)).polygon

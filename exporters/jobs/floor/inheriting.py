"""What a new floor takes over from an earlier one: options, coordinates, numbers and materials."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.basics.arrays import Bools
from ....core.basics.errors import Mention, Phrase, QuasitileError
from ....core.basics.notes import Note, info, warning
from ....core.basics.options import Role, asked, chosen, values_of, with_roles
from ...cutting.options import CutOptions
from ...geometry.sides.notches import OwnSides
from ...inputs.rooms.describing import hole_in_words
from .earlier import PATTERN, Earlier, EarlierPiece, successors_of
from .laying.clipping import Clipped
from .machines import MACHINE_SETTINGS
from .options import FloorOptions

_ALTERED = Phrase(
    "The pieces in {like} are not those that its settings give; use the file as Quasitile wrote it."
)
_MOST_MOVED = 200.0
"""Measuring again moves a room or a hole by fewer millimetres than this."""
_REAL_OVERLAP = 1e-3  # square millimetres; less is only rounding
_LEAST_GAP = 0.1  # millimetres; an expansion gap is advised only if this much would be left
_OF_ONE_TILING = {"edge", "pick", *with_roles(FloorOptions, Role.FAMILY, Role.PATCH)}
"""The options whose values mean nothing for another tiling."""


def _check_same_pattern(given: dict[str, Any], old: dict[str, Any]) -> None:
    for name in (*PATTERN, "edge_range"):
        if given.get(name) not in (None, old[name]):
            raise QuasitileError(
                Phrase(
                    "The rim must keep the field's {} setting, but you gave another value",
                    Mention(name),
                ),
                "leave it out",
            )


def _not_carried_over(given: dict[str, Any], old: dict[str, Any]) -> set[str]:
    """Return the names of the earlier options that no longer apply, after what was given."""
    dropped = {"stage"}
    if given.get("tiling", old["tiling"]) != old["tiling"]:
        dropped |= _OF_ONE_TILING
        if isinstance(old["notch"], OwnSides):
            dropped |= {"notch", "notched"}
    if given.get("machine", old["machine"]) != old["machine"]:
        dropped |= MACHINE_SETTINGS
    if given.get("colour", "random") != "random":
        dropped.add("shares")
    if "notch" in given:
        dropped.add("notched")
    return dropped


def options_like(
    earlier: Earlier, options: FloorOptions, cut: CutOptions
) -> tuple[FloorOptions, CutOptions]:
    """Return the earlier floor's options, with those that were given in their place.

    The stage is never carried over. Nor is what was settled for another tiling or machine.
    """
    old = values_of(earlier.options)
    given = asked(options)
    if options.stage == "rim":
        _check_same_pattern(given, old)
    dropped = _not_carried_over(given, old)
    kept = {name: value for name, value in old.items() if name not in dropped}
    old_cut = values_of(earlier.cut)
    kept_cut = {name: value for name, value in old_cut.items() if name not in dropped}
    return chosen(FloorOptions, kept | given), CutOptions(**kept_cut | asked(cut))


def _check_field(
    old: Sequence[EarlierPiece], same: Bools, room: Polygon, floor: BaseGeometry
) -> None:
    """Raise if a piece of the field, which is laid already, is not the same in the new room."""
    lost = [piece for piece, kept in zip(old, same, strict=True) if piece.in_field and not kept]
    if not lost:
        return

    def area_off_floor(piece: EarlierPiece) -> float:
        return float((piece.polygon - floor).area)

    crossed = [piece for piece in lost if area_off_floor(piece) > _REAL_OVERLAP]
    if not crossed:
        raise QuasitileError(_ALTERED)
    worst = max(crossed, key=area_off_floor)
    middle = worst.polygon.centroid
    gap = worst.polygon.distance(room.boundary)
    mends = [Phrase("check that the room is measured from the same corner and wall as before")]
    if gap > _LEAST_GAP and room.contains(worst.polygon):
        # Half a tenth less, so that the printed figure is rounded down.
        mends.append(Phrase("lower {expansion} to {:.1f} mm", gap - 0.05))
    raise QuasitileError(
        f"A wall or a hole has moved into the field and cuts {len(crossed)} of its pieces, of "
        f"which piece {worst.id}, near {middle.x:.0f}, {middle.y:.0f} mm, loses most",
        *mends,
    )


def _keeps_numbers(earlier: Earlier, clipped: Clipped, same: Bools) -> bool:
    """Return whether the new floor has the same pieces, and would lay them in the same way."""
    old = earlier.options
    new = clipped.options
    if len(earlier.pieces) != len(clipped.shapes) or not same.all():
        return False
    return new.door == old.door and (new.stage == "all") == (old.stage == "all")


def inherited(earlier: Earlier, clipped: Clipped) -> tuple[dict[int, str], dict[int, str]]:
    """Return the ids and the materials that stay as they were.

    The ids are keyed by the new piece's index, in laying order. The materials' names are keyed by
    the tile's index.
    """
    options = clipped.options
    successors, same = successors_of(earlier.pieces, clipped.shapes)
    pairs = list(zip(successors.tolist(), earlier.pieces, strict=True))
    # Rounding in the file may change a piece at the wall, but not half of all.
    if earlier.is_repeated_by(clipped.room, options) and same.mean() < 0.5:
        raise QuasitileError(_ALTERED)
    ids = {}
    if options.stage == "rim":
        _check_field(earlier.pieces, same, clipped.room, clipped.floor)
        ids = {index: piece.id for index, piece in pairs if piece.in_field}
    elif _keeps_numbers(earlier, clipped, same):
        ids = {index: piece.id for index, piece in pairs}
    materials = {}
    if options.scheme == earlier.options.scheme and options.pick == earlier.options.pick:
        for index, piece in pairs:
            if index >= 0 and piece.material:
                materials[int(clipped.tile_of[index])] = piece.material
    return ids, materials


def in_place_of(earlier: Earlier, room: Polygon) -> tuple[Polygon, list[Note]]:
    """Return the newly measured room in the earlier one's coordinates, and notes about it.

    A tape measures from the room's corner, wherever that lay in a drawing.
    """
    notes = []
    units = earlier.options.units
    x, y = np.subtract(earlier.room.bounds[:2], room.bounds[:2]).tolist()
    shifted = shapely.affinity.translate(room, x, y)
    is_far = math.hypot(x, y) > _MOST_MOVED
    if is_far and (shifted & earlier.room).area > (room & earlier.room).area:
        room = shifted
        moved = units.length(x, y, between=", ")
        notes.append(info("room", f"The room was moved by {moved} onto the earlier one."))
    holes = [Polygon(ring) for ring in room.interiors]
    for hole in map(Polygon, earlier.room.interiors):
        if room.contains(hole) and not shapely.dwithin(hole, holes, _MOST_MOVED).any():
            text = (
                f"The earlier room's hole, {hole_in_words(hole, earlier.room, units)}, is not in "
                "this one and is tiled over. If it is still there, give it again."
            )
            notes.append(warning("room", text))
    return room, notes

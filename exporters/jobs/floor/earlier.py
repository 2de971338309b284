"""What an earlier ``floor.json`` says, for repeating that floor or cutting its rim."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.basics.arrays import Bools, Ints
from ....core.basics.errors import Mention, Phrase, QuasitileError, about_file
from ....core.basics.notes import Note, info, warning
from ....core.basics.options import Role, asked, changed, chosen, values_of, with_roles
from ....core.families import PARAMETERS
from ...appearance.palette import parse_palette
from ...cutting.options import CutOptions
from ...formats.tiling_json import read_fields
from ...inputs.rooms.describing import hole_in_words
from ...inputs.rooms.typed import checked_room
from .laying.clipping import Clipped, clipped_to
from .laying.materials import materials_of
from .options import MACHINES, FloorOptions

_ALTERED = Phrase(
    "The pieces in {like} are not those that its settings give; use it as it was written."
)
_MOST_MOVED = 200.0  # by measuring again; anything farther is another thing
PATTERN = with_roles(FloorOptions, Role.FAMILY, Role.PATCH, Role.SHAPE, Role.PLACEMENT, Role.COLOUR)
"""The options that decide which tile lies where, so that a rim must share them with its field."""
LAYOUT = PATTERN | with_roles(FloorOptions, Role.WALLS)
"""With the room, these decide every piece's outline, number and material."""


class EarlierPiece(NamedTuple):
    id: str
    polygon: Polygon
    material: str | None
    colour: str | None
    in_field: bool


class Earlier(NamedTuple):
    room: Polygon
    options: FloorOptions
    """With the centre and the rotation that it came to have."""
    cut: CutOptions
    pieces: list[EarlierPiece]
    """In laying order."""

    def is_repeated_by(self, room: Polygon, options: FloorOptions) -> bool:
        return room.equals(self.room) and all(
            getattr(options, n) == getattr(self.options, n) for n in LAYOUT
        )


def _polygon(fields: Any) -> Polygon:
    return checked_room(Polygon(fields["outer"], fields["holes"]))


def _earlier(fields: Any) -> Earlier:
    # Release 0.1 had one shape of notch, and did not record it.
    values = {"notch": "classic", **fields["options"], "edge_range": None}
    if values.get("door"):
        values["door"] = fields["door"]["point"]
    options = chosen(FloorOptions, values | {name: fields[name] for name in ("centre", "rotation")})
    room, pieces = _polygon(fields["room"]), []
    colours = {
        each["name"]: parse_palette(each["colour"])[0] for each in fields.get("materials", ())
    }
    clear = room.buffer(-options.expansion - options.safety)
    for piece in fields["pieces"]:
        polygon = _polygon(piece)
        in_field = (
            piece["stage"] == "field"
            if "stage" in piece
            else piece["whole"] and clear.contains(polygon)
        )
        material = str(piece["material"]) if "material" in piece else None
        pieces.append(
            EarlierPiece(
                str(int(piece["id"])), polygon, material, colours.get(material), bool(in_field)
            )
        )
    if not 0 < len({piece.id for piece in pieces if piece.id.isdigit()}) == len(pieces):
        raise ValueError("the pieces' ids")
    if options.centre is None or options.rotation is None:
        raise ValueError("the pattern's place")
    return Earlier(room, options, chosen(CutOptions, values), pieces)


def read_earlier(path: Path) -> Earlier:
    fields = read_fields(path := path / "floor.json" if path.is_dir() else path)
    with about_file(path):
        match fields:
            case {"format": "quasitile-floor", "version": 1}:
                try:
                    return _earlier(fields)
                except QuasitileError:
                    raise
                except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
                    raise QuasitileError(
                        f"It is damaged ({error!s:.60}); use it as it was written."
                    ) from error
        raise QuasitileError("This is not the floor.json of a floor that this version can read.")


def options_like(
    earlier: Earlier, options: FloorOptions, cut: CutOptions
) -> tuple[FloorOptions, CutOptions]:
    """The earlier floor's, but for those that were given. The stage is never carried over."""
    old, old_cut, given = values_of(earlier.options), values_of(earlier.cut), asked(options)
    for name in (*PATTERN, "edge_range") if options.stage == "rim" else ():
        if given.get(name) not in (None, old[name]):
            raise QuasitileError(
                Phrase(
                    "The rim must go on with the field's {} setting, and you gave another",
                    Mention(name),
                ),
                "leave it out",
            )
    # What was settled for another tiling or machine does not carry over either.
    dropped = [
        "stage",
        *("edge", *PARAMETERS, "start", "seed", "pick")
        * (given.get("tiling", old["tiling"]) != old["tiling"]),
    ]
    dropped += ["shares"] * (given.get("colour", "random") != "random")
    dropped += ["notched"] * ("notch" in given)
    if given.get("machine", old["machine"]) != old["machine"]:
        old_cut = {name: value for name, value in old_cut.items() if name not in MACHINES["saw"]}
    kept = {name: value for name, value in old.items() if name not in dropped}
    return chosen(FloorOptions, kept | given), CutOptions(**old_cut | asked(cut))


def successors_of(old: Sequence[EarlierPiece], shapes: np.ndarray) -> tuple[Ints, Bools]:
    """(old,): the piece that lies where each earlier one did, or -1; and whether it is the same."""
    polygons = np.array([piece.polygon for piece in old], dtype=object)
    here, there = shapely.STRtree(shapes).query(shapely.point_on_surface(polygons), "within")
    found = np.full(len(old), -1)
    found[here] = there
    moves = np.abs(shapely.bounds(polygons) - shapely.bounds(shapes[found])).max(axis=1)
    alike = np.isclose(shapely.area(polygons), shapely.area(shapes[found]), rtol=1e-4, atol=0.1)
    return found, (found >= 0) & alike & (moves < 0.01)


def _check_field(
    old: Sequence[EarlierPiece], same: Bools, room: Polygon, floor: BaseGeometry
) -> None:
    lost = [
        piece for piece, kept in zip(old, same.tolist(), strict=True) if piece.in_field and not kept
    ]
    if not lost:
        return
    crossed = [piece for piece in lost if (piece.polygon - floor).area > 1e-3]
    if not crossed:
        raise QuasitileError(_ALTERED)
    worst = max(crossed, key=lambda piece: (piece.polygon - floor).area)
    (x, y), gap = worst.polygon.centroid.coords[0][:2], worst.polygon.distance(room.boundary)
    raise QuasitileError(
        f"A wall or a hole has moved into the field, at {len(crossed)} of its pieces; most at "
        "piece "
        f"{worst.id}, near {x:.0f}, {y:.0f} mm",
        "check that the room is measured from the same corner and wall as before",
        *[Phrase("lower {expansion} to {:.1f} mm", gap - 0.05)]
        * (gap > 0.1 and room.contains(worst.polygon)),
    )


def inherited(earlier: Earlier, clipped: Clipped) -> tuple[dict[int, str], dict[int, str]]:
    """The ids that stay, by piece and in laying order; and the materials that stay, by tile."""
    old, options = earlier.pieces, clipped.options
    successors, same = successors_of(old, clipped.shapes)
    pairs = list(zip(successors.tolist(), old, strict=True))
    # Rounding in the file may change a piece at the wall, but not half of all.
    if earlier.is_repeated_by(clipped.room, options) and same.mean() < 0.5:
        raise QuasitileError(_ALTERED)
    ids = {}
    if options.stage == "rim":
        _check_field(old, same, clipped.room, clipped.floor)
        ids = {k: piece.id for k, piece in pairs if piece.in_field}
    elif (
        len(old) == len(clipped.shapes)
        and same.all()
        and options.door == earlier.options.door
        and (options.stage == "all") == (earlier.options.stage == "all")
    ):
        ids = {k: piece.id for k, piece in pairs}
    if (options.scheme, options.pick) != (earlier.options.scheme, earlier.options.pick):
        return ids, {}
    return ids, {int(clipped.tile_of[k]): p.material for k, p in pairs if k >= 0 and p.material}


def as_one_stage(earlier: Earlier) -> FloorOptions:
    """Options that give the same floor by themselves, with picks for inherited colours."""
    options = changed(earlier.options, stage="all")
    clipped = clipped_to(earlier.room, options)
    known, of_tiles = materials_of(clipped.tiling, options, {})
    picks, centres = dict[int, str](), clipped.tiling.centres
    successors = successors_of(earlier.pieces, clipped.shapes)[0].tolist()
    for piece, k in zip(earlier.pieces, successors, strict=True):
        tile = int(clipped.tile_of[k])
        if k >= 0 and piece.colour and piece.colour != known[of_tiles[tile]].colour:
            picks[tile] = f"{centres[tile, 0]:.3f},{centres[tile, 1]:.3f},{piece.colour[1:]}"
    return changed(options, pick=(*options.pick, *picks.values()))


def in_place_of(earlier: Earlier, room: Polygon) -> tuple[Polygon, list[Note]]:
    """The room as measured again, in the earlier one's coordinates, and what to say about it.

    A tape measures from the room's corner, wherever that lay in a drawing.
    """
    notes, units = [], earlier.options.units
    x, y = np.subtract(earlier.room.bounds[:2], room.bounds[:2]).tolist()
    shifted = shapely.affinity.translate(room, x, y)
    if (
        math.hypot(x, y) > _MOST_MOVED
        and (shifted & earlier.room).area > (room & earlier.room).area
    ):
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

"""What an earlier ``floor.json`` says, for repeating that floor or cutting its rim."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Bools, Ints
from ....core.basics.errors import QuasitileError, about_file
from ....core.basics.options import Role, changed, chosen, with_roles
from ...appearance.palette import parse_palette
from ...cutting.options import CutOptions
from ...disk.json_files import read_fields
from ...inputs.rooms.typed import checked_room
from .laying.clipping import clipped_to
from .laying.materials import materials_of
from .options import FloorOptions

_SAME_PLACE = 0.01  # millimetres, which is far more than the rounding in the file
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
    """These include the centre and the rotation that the search found."""
    cut: CutOptions
    pieces: list[EarlierPiece]
    """They are in laying order."""

    def is_repeated_by(self, room: Polygon, options: FloorOptions) -> bool:
        """Return whether this room and these options should give the very same pieces."""
        if not room.equals(self.room):
            return False
        return all(getattr(options, name) == getattr(self.options, name) for name in LAYOUT)


def _polygon(fields: Any) -> Polygon:
    return checked_room(Polygon(fields["outer"], fields["holes"]))


def _pieces(fields: Any, room: Polygon, options: FloorOptions) -> list[EarlierPiece]:
    colours = {}
    for each in fields.get("materials", ()):
        colours[each["name"]] = parse_palette(each["colour"])[0]
    clear_of_walls = room.buffer(-options.expansion - options.safety)
    pieces = []
    for piece in fields["pieces"]:
        polygon = _polygon(piece)
        if "stage" in piece:
            in_field = piece["stage"] == "field"
        else:
            in_field = piece["whole"] and clear_of_walls.contains(polygon)
        material = str(piece["material"]) if "material" in piece else None
        pieces.append(
            EarlierPiece(
                id=str(int(piece["id"])),
                polygon=polygon,
                material=material,
                colour=colours.get(material),
                in_field=bool(in_field),
            )
        )
    numbers = {piece.id for piece in pieces if piece.id.isdigit()}
    if not pieces or len(numbers) != len(pieces):
        raise ValueError("the pieces' numbers are missing or repeated")
    return pieces


def _earlier(fields: Any) -> Earlier:
    # Release 0.1 had one shape of notch, and did not record it.
    values = {"notch": "classic", **fields["options"], "edge_range": None}
    if values.get("door"):
        values["door"] = fields["door"]["point"]
    placement = {"centre": fields["centre"], "rotation": fields["rotation"]}
    options = chosen(FloorOptions, values | placement)
    room = _polygon(fields["room"])
    pieces = _pieces(fields, room, options)
    if options.centre is None or options.rotation is None:
        raise ValueError("the pattern's centre or rotation is missing")
    return Earlier(room, options, chosen(CutOptions, values), pieces)


def read_earlier(path: Path) -> Earlier:
    """Read a ``floor.json``. The path may also be the folder that holds it."""
    if path.is_dir():
        path = path / "floor.json"
    fields = read_fields(path)
    with about_file(path):
        match fields:
            case {"format": "quasitile-floor", "version": 1}:
                try:
                    return _earlier(fields)
                except QuasitileError:
                    raise
                except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
                    raise QuasitileError(
                        f"It is damaged ({error!s:.60}); use the file as Quasitile wrote it."
                    ) from error
        raise QuasitileError("This is not the floor.json of a floor that this version can read.")


def as_one_stage(earlier: Earlier) -> FloorOptions:
    """Return options that give the same floor by themselves. Inherited colours become picks."""
    options = changed(earlier.options, stage="all")
    clipped = clipped_to(earlier.room, options)
    known, of_tiles = materials_of(clipped.tiling, options, {})
    centres = clipped.tiling.centres
    successors, _ = successors_of(earlier.pieces, clipped.shapes)
    picks = {}
    for piece, successor in zip(earlier.pieces, successors.tolist(), strict=True):
        tile = int(clipped.tile_of[successor])
        if successor >= 0 and piece.colour and piece.colour != known[of_tiles[tile]].colour:
            x, y = centres[tile]
            picks[tile] = f"{x:.3f},{y:.3f},{piece.colour.removeprefix('#')}"
    return changed(options, pick=(*options.pick, *picks.values()))


def successors_of(old: Sequence[EarlierPiece], shapes: np.ndarray) -> tuple[Ints, Bools]:
    """Find the shape that lies where each earlier piece did.

    Returns its index (old,), which is -1 if there is none, and whether it is the same shape (old,).
    """
    polygons = np.array([piece.polygon for piece in old], dtype=object)
    here, there = shapely.STRtree(shapes).query(shapely.point_on_surface(polygons), "within")
    found = np.full(len(old), -1)
    found[here] = there
    moves = np.abs(shapely.bounds(polygons) - shapely.bounds(shapes[found])).max(axis=1)
    alike = np.isclose(shapely.area(polygons), shapely.area(shapes[found]), rtol=1e-4, atol=0.1)
    return found, (found >= 0) & alike & (moves < _SAME_PLACE)

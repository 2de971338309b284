"""What an earlier ``floor.json`` says, for repeating that floor or cutting its rim."""

from pathlib import Path
from typing import Any, NamedTuple

from shapely import Polygon

from ....core.errors import Mention, Phrase, QuasitileError, about_file
from ....core.options import asked, chosen, values_of
from ...cutting.options import CutOptions
from ...formats.tiling_json import read_fields
from ...inputs.rooms.typed import checked_room
from .options import MACHINES, FloorOptions

_PATTERN = (
    *("tiling", "directions", "start", "seed", "edge", "edge_range", "grout", "centre", "rotation"),
    *("notched", "notch", "tip_radius", "colour", "palette", "shares", "colour_seed"),
)


class EarlierPiece(NamedTuple):
    id: str
    polygon: Polygon
    material: str | None
    in_field: bool


class Earlier(NamedTuple):
    room: Polygon
    options: FloorOptions
    """With the centre and the rotation that it came to have."""
    cut: CutOptions
    pieces: list[EarlierPiece]
    """In laying order."""

    def is_repeated_by(self, room: Polygon, options: FloorOptions) -> bool:
        names = (*_PATTERN, "expansion")
        return room.equals(self.room) and all(
            getattr(options, n) == getattr(self.options, n) for n in names
        )


def _polygon(fields: Any) -> Polygon:
    return checked_room(Polygon(fields["outer"], fields["holes"]))


def _earlier(fields: Any) -> Earlier:
    # Release 0.1 had one shape of notch, and did not record it.
    values = {"notch": "classic", **fields["options"], "edge_range": None}
    options = chosen(FloorOptions, values | {name: fields[name] for name in ("centre", "rotation")})
    room, pieces = _polygon(fields["room"]), []
    clear = room.buffer(-options.expansion - options.safety)
    for piece in fields["pieces"]:
        polygon = _polygon(piece)
        in_field = (
            piece["stage"] == "field"
            if "stage" in piece
            else piece["whole"] and clear.contains(polygon)
        )
        material = piece.get("material")
        pieces.append(
            EarlierPiece(str(int(piece["id"])), polygon, material and str(material), bool(in_field))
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
    for name in _PATTERN if options.stage == "rim" else ():
        if given.get(name) not in (None, old[name]):
            raise QuasitileError(
                Phrase("The rim must go on with the field's {}", Mention(name)), "leave it out"
            )
    # What was settled for another tiling or machine does not carry over either.
    dropped = [
        "stage",
        *("edge", "directions", "start", "seed")
        * (given.get("tiling", old["tiling"]) != old["tiling"]),
    ]
    dropped += ["notched"] * ("notch" in given)
    if given.get("machine", old["machine"]) != old["machine"]:
        old_cut = {name: value for name, value in old_cut.items() if name not in MACHINES["saw"]}
    kept = {name: value for name, value in old.items() if name not in dropped}
    return chosen(FloorOptions, kept | given), CutOptions(**old_cut | asked(cut))

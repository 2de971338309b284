"""``quasitile floor``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ..core.basics.errors import Mention, Phrase, QuasitileError
from ..core.basics.notes import Note
from ..core.basics.options import asked, chosen
from ..exporters import CutOptions, FloorOptions, RoomOptions
from ..exporters.inputs.rooms.options import TypedRoom
from ..exporters.inputs.shells import as_command
from ..exporters.jobs.unused import because, given_in, warn_of_unused
from .help import COMMON
from .notes import cautions, facts
from .options import Drawn, Flags, Force, output_option, with_options
from .terminal import file_table, numbered, progress_bar

if TYPE_CHECKING:
    from ..exporters.inputs.rooms.room import Room


def _room(file: Path | None, like: Path | None, typed: TypedRoom, reading: RoomOptions) -> "Room":
    from ..exporters.inputs.rooms.reading import room_in
    from ..exporters.inputs.rooms.room import Room
    from ..exporters.inputs.rooms.typed import from_corners, rectangle, with_holes, with_holes_moved
    from ..exporters.jobs.floor.earlier import read_earlier

    if file:
        room = room_in(file, reading)
    elif typed.room is not None:
        room = rectangle(typed.room, reading.unit)
    elif typed.corners:
        room = from_corners(typed.corners, reading.unit)
    else:
        assert like is not None
        return with_holes_moved(Room(read_earlier(like).room), typed.hole)
    return with_holes(room, typed.hole, prefers_unit=file is None and bool(reading.unit))


def _check_one_room(
    file: Path | None, like: Path | None, typed: TypedRoom, reading: RoomOptions
) -> None:
    """Raise unless the room is given in exactly one way, with only the options that suit it."""
    rooms = [source for source in (file, typed.room, typed.corners or None) if source is not None]
    if len(rooms) > 1 or not (rooms or like):
        raise QuasitileError(
            "Give the room in one way: either a drawing of it, or its size as --room 2.4mx1.8m, or "
            "its --corners."
        )
    if file is None and (unused := sorted(set(asked(reading)) & {"name", "holes", "wall", "page"})):
        raise QuasitileError(
            Phrase("{} is for a room in a file", Mention(unused[0])), "leave it out"
        )


def _unread(typed: TypedRoom, reading: RoomOptions) -> list[Note]:
    """Return a warning about options for reading a file, when the room comes from none."""
    given = given_in(reading)
    if typed.room is not None or typed.corners:
        given.pop("unit", None)  # It is also the unit of a room that is typed.
    return warn_of_unused(given, because("the room is not read from a drawing", *given))


def _usual_folder(options: FloorOptions, like: Path | None) -> Path:
    if like is None:
        return Path(f"{options.family.name}-floor")
    # What follows an earlier floor goes beside it, never in its place.
    return Path("rim-floor" if options.stage == "rim" else "repeat-floor")


def _for_room(options: FloorOptions, room: "Room", has_unit: bool) -> FloorOptions:
    """Add the door and the measures that the room shows, unless the user gave their own."""
    from ..exporters.inputs.rooms.typed import door_as_meant

    shown = {
        "door": room.doors[0] if room.doors else None,
        "measures": "inches" if room.is_imperial else None,
    }
    values = shown | asked(options)
    if options.door and has_unit:
        values["door"] = door_as_meant(room, options.door)
    return chosen(FloorOptions, values)


def _next_steps(folder: Path, record: dict[str, Any]) -> list[str]:
    options = record["options"]
    steps = ["Check the room against the first page of plan.pdf."]
    if record["door"]["assumed"]:
        steps[0] += " If the door is elsewhere, give --door X,Y."
    if "test_cut" in record:
        steps.append(
            "Cut the test, push its ten strips together and measure them. The kerf is a tenth of\n"
            f"     what they lack of 100 mm. If that is not {options['kerf']:g} mm, run again with "
            "it as --kerf."
        )
    if any("strips" in sheet for sheet in record["sheets"]):
        steps.append("Rip and cross-cut the planks as the page headed Sawing in plan.pdf says.")
    if options["stage"] == "field":
        flags = as_command(["--like", str(folder / "floor.json"), "--stage", "rim"])
        steps.append(
            "Lay the field and measure the room again, from the same corner. Then give that room\n"
            f"     with: {flags}"
        )
    return ["Next:", *numbered(steps)]


@with_options(TypedRoom, RoomOptions, FloorOptions, CutOptions)
def floor(
    file: Annotated[Path | None, Drawn] = None,
    *,
    like: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="Take the room, the pattern and the settings from an earlier floor's floor.json, "
            "to cut that floor again or to cut its rim. Any option that you add overrules the "
            "file's.",
            rich_help_panel=COMMON,
        ),
    ] = None,
    output: Annotated[
        Path | None, output_option("DIR", "The folder to write the files to.", "FAMILY-floor")
    ] = None,
    force: Force = False,
    **given: Any,
) -> None:
    """Write cut sheets, a laying plan and a bill of materials for a room.

    Describe the room by a FILE, by its size with --room, or by its --corners. A length can have a
    unit, as in 150mm, 2.4m or 6in. A number without one is in millimetres.
    """
    typed, reading = chosen(TypedRoom, given), chosen(RoomOptions, given)
    options, cut = chosen(FloorOptions, given), chosen(CutOptions, given)
    _check_one_room(file, like, typed, reading)
    from ..exporters.jobs.floor.job import files_in, write_floor

    folder = output or _usual_folder(options, like)
    with progress_bar():
        room = _room(file, like, typed, reading)
        options = _for_room(options, room, has_unit=bool(reading.unit))
        room_cautions = [note for note in room.notes if note.is_caution]
        if file is None:
            room_cautions += _unread(typed, reading)
        record = write_floor(
            folder, room.polygon, options, cut, like=like, force=force, notes=room_cautions
        )
    wording = Flags(floor)
    print(
        *facts(room.notes, wording),
        *facts(record.notes, wording),
        f"Wrote {folder}:",
        *file_table(files_in(record)),
        *_next_steps(folder, record),
        *cautions(record.notes, wording),
        sep="\n",
    )

"""``quasitile floor``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ..core.errors import Mention, Phrase, QuasitileError
from ..core.options import asked, chosen
from ..exporters import CutOptions, FloorOptions, RoomOptions
from ..exporters.inputs.rooms.options import TypedRoom
from .options import Drawn, Flags, Force, with_options
from .terminal import file_table, numbered, progress_bar

if TYPE_CHECKING:
    from ..exporters.inputs.rooms.room import Room


def _room(file: Path | None, like: Path | None, typed: TypedRoom, reading: RoomOptions) -> "Room":
    from ..exporters.inputs.rooms.reading import room_in
    from ..exporters.inputs.rooms.room import Room
    from ..exporters.inputs.rooms.typed import rectangle, with_holes, with_holes_moved
    from ..exporters.jobs.floor.earlier import read_earlier

    if file:
        room = room_in(file, reading)
    elif like and typed.room is None:
        return with_holes_moved(Room(read_earlier(like).room), typed.hole)
    else:
        room = rectangle(str(typed.room), reading.unit)
    return with_holes(room, typed.hole, prefers_unit=bool(typed.room and reading.unit))


def _next_steps(folder: Path, record: dict[str, Any]) -> list[str]:
    options, steps = record["options"], ["Check the room against the first page of plan.pdf."]
    if record["door"]["assumed"]:
        steps[0] += " If the door is elsewhere, give --door X,Y."
    if "test_cut" in record:
        steps.append(
            "Cut the test, push its ten strips together and measure them. The kerf is a tenth of\n"
            f"     what they lack of 100 mm. If that is not {options['kerf']:g} mm, run again with "
            "it as --kerf."
        )
    if options["stage"] == "field":
        steps.append(
            "Lay the field and measure the room again, from the same corner. Then give that room\n"
            f"     with --like {folder / 'floor.json'} --stage rim."
        )
    return ["Next:", *numbered(steps)]


@with_options(TypedRoom, RoomOptions, FloorOptions, CutOptions)
def floor(
    file: Annotated[Path | None, Drawn] = None,
    *,
    like: Annotated[
        Path | None,
        Option(metavar="FILE", help="An earlier floor.json, whose pattern and settings to keep."),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="DIR", show_default="NAME-floor")
    ] = None,
    force: Force = False,
    **given: Any,
) -> None:
    """Write cut sheets, a laying plan and a bill of materials for a room."""
    typed, reading = chosen(TypedRoom, given), chosen(RoomOptions, given)
    options, cut = chosen(FloorOptions, given), chosen(CutOptions, given)
    if (file and typed.room is not None) or not (file or like or typed.room is not None):
        raise QuasitileError("Give either a drawing of the room or its size, as --room 2.4mx1.8m.")
    if file is None and (unused := sorted(set(asked(reading)) & {"name", "holes", "wall", "page"})):
        raise QuasitileError(
            Phrase("{} is for a room in a file", Mention(unused[0])), "leave it out"
        )
    from ..exporters.inputs.rooms.typed import door_as_meant
    from ..exporters.jobs.floor.job import files_in, write_floor

    # What follows an earlier floor goes beside it, never in its place.
    name = options.family.name if like is None else "rim" if options.stage == "rim" else "repeat"
    folder = output or Path(f"{name}-floor")
    with progress_bar():
        room = _room(file, like, typed, reading)
        shown = {
            "door": next(iter(room.doors), None),
            "measures": "inches" if room.is_imperial else None,
        }
        meant = {"door": door_as_meant(room, options.door)} if options.door and reading.unit else {}
        options = chosen(FloorOptions, shown | asked(options) | meant)
        record = write_floor(folder, room.polygon, options, cut, like=like, force=force)
    lines = [*map(Flags(floor).phrase, room.notes), *record["summary"], f"Wrote {folder}:"]
    print(*lines, *file_table(files_in(record)), *_next_steps(folder, record), sep="\n")

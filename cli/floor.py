"""``quasitile floor``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..core.errors import Mention, Phrase, QuasitileError
from ..core.options import asked, chosen
from ..exporters import CutOptions, FloorOptions, RoomOptions
from ..exporters.inputs.rooms.options import TypedRoom
from .options import Drawn, Flags, Force, with_options
from .terminal import file_table, progress_bar


@with_options(TypedRoom, RoomOptions, FloorOptions, CutOptions)
def floor(
    file: Annotated[Path | None, Drawn] = None,
    *,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="DIR", show_default="NAME-floor")
    ] = None,
    force: Force = False,
    **given: Any,
) -> None:
    """Write cut sheets, a laying plan and a bill of materials for a room."""
    typed, reading = chosen(TypedRoom, given), chosen(RoomOptions, given)
    options, cut = chosen(FloorOptions, given), chosen(CutOptions, given)
    if (file is None) == (typed.room is None):
        raise QuasitileError("Give either a drawing of the room or its size, as --room 2.4mx1.8m.")
    if file is None and (unused := sorted(set(asked(reading)) & {"name", "holes", "wall", "page"})):
        raise QuasitileError(
            Phrase("{} is for a room in a file", Mention(unused[0])), "leave it out"
        )
    from ..exporters import write_floor
    from ..exporters.inputs.rooms.reading import room_in
    from ..exporters.inputs.rooms.typed import rectangle, with_holes

    folder = output or Path(f"{options.tiling}-floor")
    with progress_bar():
        room = room_in(file, reading) if file else rectangle(str(typed.room), reading.unit)
        room = with_holes(room, typed.hole, prefers_unit=not file and bool(reading.unit))
        record = write_floor(folder, room.polygon, options, cut, force=force)
    files = {
        "preview.png": "the floor as it will look (in 3D: floor.stl, floor.obj)",
        "materials.csv": "what to buy",
        "test-cut.svg": "a 100 mm check square and a kerf test (also as DXF)",
        "sheets/": "each sheet as SVG and DXF: mark the blue lines, then cut the red",
        "plan.pdf": "setting out, laying order, templates (more in cut-piece-templates.pdf)",
        "floor.json": "every piece, and its sheet",
    }
    print(
        *map(Flags(floor).phrase, room.notes),
        *record["summary"],
        f"Wrote {folder}:",
        *file_table(files),
        sep="\n",
    )
    print(
        "Next: check the room's size above. Cut the test, push its ten strips "
        "together and measure\n"
        "them: the kerf is a tenth of what they lack of 100 mm. If that is not "
        f"{cut.kerf:g}, run again\n"
        "with it as --kerf."
    )

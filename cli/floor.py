"""``quasitile floor``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..core.errors import QuasitileError, listed
from ..exporters import CutOptions, FloorOptions, RoomOptions
from ..exporters.inputs.units import parse_point
from ..exporters.jobs.floor.options import PAPERS
from .options import (
    ByKind,
    Directions,
    Drawn,
    Force,
    Join,
    Layer,
    Notched,
    Scale,
    Seed,
    Start,
    TilingName,
    Unit,
    chosen,
    length,
    parsed,
    size,
    size_text,
    value,
)
from .terminal import file_table, progress_bar

_SHEET = size_text(CutOptions.sheet)


def floor(
    file: Annotated[Path | None, Drawn] = None,
    room: Annotated[str | None, value("WxH", "A rectangular room, such as 2.4mx1.8m.")] = None,
    hole: Annotated[
        list[str] | None, value("X,Y,SIZE", "A drain or pipe: its middle, and a diameter or WxH.")
    ] = None,
    unit: Unit = None,
    scale: Scale = RoomOptions.scale,
    join: Join = None,
    layer: Layer = None,
    outline: Annotated[int | None, value("N", "The room's number in `quasitile outline`.")] = None,
    inside: Annotated[Any, parsed(parse_point, "X,Y", help="A point in the room.")] = None,
    tiling: TilingName = FloorOptions.tiling,
    start: Start = None,
    seed: Seed = None,
    directions: Directions = None,
    edge: Annotated[
        float | None, length("Joint included.", show_default="150; less for large tiles")
    ] = None,
    grout: Annotated[float, length("The whole joint.")] = FloorOptions.grout,
    expansion: Annotated[float, length("The gap at the walls.")] = FloorOptions.expansion,
    thickness: Annotated[float, length("Of the tiles.")] = FloorOptions.thickness,
    centre: Annotated[
        Any, parsed(parse_point, "X,Y", help="Of the pattern; else searched.")
    ] = None,
    rotation: Annotated[float | None, value("DEGREES", "Of the pattern; else searched.")] = None,
    smallest: Annotated[float, length("Grout fills narrower fragments.")] = FloorOptions.smallest,
    notched: Notched = False,
    marks: Annotated[str, value("NAME", "To engrave: arcs, arrows or none.")] = FloorOptions.marks,
    tip_radius: Annotated[float, length("Round the tiles' corners.")] = FloorOptions.tip_radius,
    spares: Annotated[float, value("PERCENT", "Extra whole tiles.")] = FloorOptions.spares,
    sheet: Annotated[Any, size("The stock's exact size.")] = _SHEET,
    kerf: Annotated[float, length("The whole width of the cut.")] = CutOptions.kerf,
    margin: Annotated[float, length("Left free round a sheet.")] = CutOptions.margin,
    spacing: Annotated[float, length("Between two cuts.")] = CutOptions.spacing,
    by_kind: ByKind = False,
    shared_lines: Annotated[
        bool, Option("--shared-lines", help="One cut between neighbouring whole tiles.")
    ] = False,
    paper: Annotated[str, value("NAME", f"{listed(PAPERS)}.")] = FloorOptions.paper,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="DIR", show_default="NAME-floor")
    ] = None,
    force: Force = False,
) -> None:
    """Write cut sheets, a laying plan and a bill of materials for a room."""
    given = locals()
    options, cut, reading = (
        chosen(kind, given) for kind in (FloorOptions, CutOptions, RoomOptions)
    )
    if (file is None) == (room is None):
        raise QuasitileError("Give either a drawing of the room or its size, as --room 2.4mx1.8m.")
    from ..exporters import read_room, write_floor
    from ..exporters.inputs.rooms.typed import rectangle, with_holes

    folder = output or Path(f"{tiling}-floor")
    with progress_bar():
        shape = read_room(file, reading) if file else rectangle(str(room), unit)
        record = write_floor(folder, with_holes(shape, hole or ()), options, cut, force=force)
    files = {
        "preview.png": "the floor as it will look (in 3D: floor.stl, floor.obj)",
        "materials.csv": "what to buy",
        "test-cut.svg": "a 100 mm check square and a kerf test (also as DXF)",
        "sheets/": "each sheet as SVG and DXF: MARK first, then HOLES, then CUT",
        "plan.pdf": "setting out, laying order, templates (more in cut-piece-templates.pdf)",
        "floor.json": "every piece, and its sheet",
    }
    print(*record["summary"], f"Wrote {folder}:", *file_table(files), sep="\n")
    print(
        "Next: check the room's size above. Cut the test, push its ten strips "
        "together and measure\n"
        "them: the kerf is a tenth of what they lack of 100 mm. If that is not "
        f"{kerf:g}, run again\n"
        "with it as --kerf."
    )

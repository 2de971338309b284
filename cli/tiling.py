"""``quasitile tiling``."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..core.errors import QuasitileError, listed
from ..core.families import NAMES
from ..core.request import METHODS, Request
from ..exporters.appearance.palette import PALETTES
from ..exporters.appearance.style import COLOURINGS, EDGE, Style
from ..exporters.formats import tiling_json
from ..exporters.inputs.units import parse_list, parse_pair
from ..exporters.jobs.tilings import LIMITS, VIEWS, write_tiling, write_view
from .options import Directions, Force, Notched, Pixels, Seed, Start, chosen, length, parsed, value
from .terminal import counted, mix, progress_bar


def tiling(
    name: Annotated[str, Argument(help=f"{', '.join(NAMES)}, or a saved .json tiling.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help=f"{listed(LIMITS)}.")],
    method: Annotated[str | None, value("NAME", f"{listed(METHODS)}.", "the fastest")] = None,
    radius: Annotated[
        float | None, value("R", "Cover this disc, in edges.", "a few hundred tiles")
    ] = None,
    size: Annotated[Any, parsed(parse_pair, "WxH", help="Cover this rectangle, in edges.")] = None,
    centre: Annotated[Any, parsed(parse_pair, "X,Y", help="Of that disc or rectangle.")] = None,
    steps: Annotated[
        int | None, value("N", "Inflate N times; by projection, go N edges from the centre.")
    ] = None,
    start: Start = None,
    lines: Annotated[int | None, value("N", "A finite grid, with N lines a direction.")] = None,
    trim: Annotated[bool, Option("--trim", help="Drop the finite grid's periodic rim.")] = False,
    directions: Directions = None,
    shifts: Annotated[Any, parsed(parse_list, "A,B,...", help="The grid's shifts.")] = None,
    gamma: Annotated[str | None, value("G", "The sum of the shifts.")] = None,
    seed: Seed = None,
    view: Annotated[str, value("NAME", f"What a picture shows: {listed(VIEWS)}.")] = "tiling",
    colour: Annotated[
        str | None, Option("--colour", "--color", metavar="BY", help=f"{listed(COLOURINGS)}.")
    ] = None,
    parent_level: Annotated[int | None, value("N", "Supertiles are N steps back.", 1)] = None,
    palette: Annotated[
        str | None, value("COLOURS", f"{', '.join(PALETTES)}, or hex colours: 2f6f95,e8a33d.")
    ] = None,
    marks: Annotated[str, value("NAME", "arcs, arrows or none.")] = Style.marks,
    notched: Notched = False,
    edge: Annotated[float | None, length("One edge.", show_default=f"{EDGE:g}; 1 in JSON")] = None,
    thickness: Annotated[float, length("Of a mesh.")] = Style.thickness,
    gap: Annotated[
        float | None, length("Between tiles.", show_default="none; in a mesh, 2% of the edge")
    ] = None,
    pixels: Pixels = Style.pixels,
    force: Force = False,
) -> None:
    """Make a tiling, and write it as data, a picture or a mesh."""
    given = locals()
    style = chosen(Style, given)
    with progress_bar():
        if name.lower().endswith(".json"):
            asked = [f.name for f in fields(Request)[1:] if given[f.name] is not f.default]
            if extra := [*asked, *["view"] * (view != "tiling")]:
                raise QuasitileError(f"A saved tiling is used as it is; leave out --{extra[0]}.")
            made, saved_edge = tiling_json.read(Path(name))
            if edge is None and saved_edge > 1.5:
                style = replace(style, edge=saved_edge)
            write_tiling(output, made, style, force=force)
            how = f"from {name}"
        else:
            made, request = write_view(output, chosen(Request, given), style, view, force)
            how = f"by {request.engine}"
    what = f"{counted(len(made), 'tile')} ({mix(made.counts)}), {len(made.vertices):,} vertices"
    print(f"{made.family.title} {how}: {what}.\nWrote {output}")

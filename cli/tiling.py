"""``quasitile tiling``."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from ..core.basics.errors import Phrase, QuasitileError, counted, listed
from ..core.basics.options import chosen
from ..core.families import NAMES, definitions
from ..core.generating.request import Request
from ..core.model.tiling import Tiling
from ..exporters.appearance.style import Style
from ..exporters.disk.json_files import read_fields
from ..exporters.inputs.drawn_patches import DRAWINGS
from ..exporters.inputs.patches import patch_in
from ..exporters.jobs.tilings import LIMITS, ViewOptions, collision_of, fit_of, write_view
from ..exporters.jobs.unused import warn_of_unused
from ..exporters.jobs.unused_in_tilings import unused_in
from .notes import cautions
from .options import Flags, Force, family_named, output_option, with_options
from .terminal import mix, progress_bar

# A saved patch with an edge of about 1 is measured in edges. A longer edge is a size to keep.
_LEAST_REAL_EDGE = 1.5


def _source(name: str, given: dict[str, Any]) -> dict[str, Any]:
    """Return the options that the argument stands for, and the edge of a saved patch."""
    if name.lower().endswith(DRAWINGS):
        raise QuasitileError(
            "This command reads a saved patch only from JSON",
            "first convert the drawing with quasitile play DRAWING -o FILE.json",
        )
    if not name.lower().endswith(".json"):
        return {"name": name}
    fields = read_fields(Path(name))
    if definitions.is_definition(fields):
        return {"name": family_named(name)}
    if given["start"] is not None:
        raise QuasitileError(
            "A saved patch is its own start, so no other can be chosen", Phrase("leave out {start}")
        )
    patch, edge, _ = patch_in(Path(name), fields)
    return {"name": patch.family, "start": patch, "saved_edge": edge}


@with_options(Request, ViewOptions, Style)
def tiling(
    name: Annotated[
        str,
        Argument(
            help=f"The family of tiles: {listed(NAMES)}. You can also give a .json file that "
            "holds a saved patch or a substitution of your own."
        ),
    ],
    *,
    output: Annotated[
        Path,
        output_option(
            "FILE", f"The file to write. Its ending chooses the format: {listed(LIMITS)}."
        ),
    ],
    force: Force = False,
    **given: Any,
) -> None:
    """Make a tiling, and write it as data, a picture or a mesh.

    The region is measured in edges, where one edge is the side of a tile. Sizes in the file are
    lengths, which can have a unit, as in 20mm or 1in.
    """
    style = chosen(Style, given)
    view = chosen(ViewOptions, given).view
    typed = {name: value for name, value in given.items() if value is not None}
    with progress_bar():
        given |= _source(name, given)
        if style.edge is None and given.get("saved_edge", 0) > _LEAST_REAL_EDGE:
            style = replace(style, edge=given["saved_edge"])
        made, request = write_view(output, chosen(Request, given), style, view, force)
    wording = Flags(tiling)
    print(_headline(made, request, view, name))
    fit = fit_of(output, request, style)
    if fit and view == "tiling":
        print(fit.line(wording))
    if made.periods is not None:
        # Adding zero turns a negative zero into a plain one.
        first, second = (made.periods.round(6) + 0.0).tolist()
        print(
            "Its periods are ({:.9g}, {:.9g}) and ({:.9g}, {:.9g}) edges.".format(*first, *second)
        )
    notes = warn_of_unused(typed, unused_in(output.suffix.lower(), request, style, view))
    if collision := collision_of(made, request, style):
        notes.append(collision)
    print(f"Wrote {output}", *cautions(notes, wording), sep="\n")


def _headline(made: Tiling, request: Request, view: str, name: str) -> str:
    """Return the line that says what was made, and how."""
    if view == "rule":
        return f"{made.family.title}: the rule."
    how = f"by {request.chosen_method}" if request.patch is None else f"from {name}"
    what = f"{counted(len(made), 'tile')} ({mix(made.counts)}), {len(made.vertices):,} vertices"
    return f"{made.family.title} {how}: {what}."

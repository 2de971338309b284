"""``quasitile tiling``."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..core.errors import Mention, Phrase, QuasitileError, listed
from ..core.families import NAMES
from ..core.options import chosen, declared
from ..core.request import Request
from ..exporters.appearance.style import Style
from ..exporters.formats import tiling_json
from ..exporters.jobs.tilings import LIMITS, ViewOptions, write_tiling, write_view
from .options import Force, with_options
from .terminal import counted, mix, progress_bar


@with_options(Request, ViewOptions, Style)
def tiling(
    name: Annotated[str, Argument(help=f"{', '.join(NAMES)}, or a saved .json tiling.")],
    *,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help=f"{listed(LIMITS)}.")],
    force: Force = False,
    **given: Any,
) -> None:
    """Make a tiling, and write it as data, a picture or a mesh."""
    style, view = chosen(Style, given), chosen(ViewOptions, given).view
    with progress_bar():
        if name.lower().endswith(".json"):
            asked = [option for option in declared(Request) if given.get(option) is not None]
            if extra := [*asked, *["view"] * (view != "tiling")]:
                raise QuasitileError(
                    "A saved tiling is used as it is", Phrase("leave out {}", Mention(extra[0]))
                )
            made, saved_edge = tiling_json.read(Path(name))
            if style.edge is None and saved_edge > 1.5:
                style = replace(style, edge=saved_edge)
            write_tiling(output, made, style, force=force)
            how = f"from {name}"
        else:
            made, request = write_view(
                output, chosen(Request, given | {"name": name}), style, view, force
            )
            how = f"by {request.chosen_method}"
    what = f"{counted(len(made), 'tile')} ({mix(made.counts)}), {len(made.vertices):,} vertices"
    print(f"{made.family.title} {how}: {what}.\nWrote {output}")

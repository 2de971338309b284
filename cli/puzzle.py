"""``quasitile puzzle``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from .. import exporters
from ..core.basics.options import chosen, declared
from ..core.generating.choosing import choice_of
from ..exporters import CutOptions, PuzzleOptions
from ..exporters.disk.json_files import read_fields
from ..exporters.inputs.patches import patch_in
from ..exporters.jobs.puzzle.unused import overruled_by
from .help import COMMON
from .notes import cautions, facts
from .options import Flags, Force, output_option, with_options
from .puzzle_report import file_lines, next_steps
from .terminal import progress_bar


@with_options(PuzzleOptions, CutOptions)
def puzzle(
    patch: Annotated[
        Path | None,
        Argument(help="A saved patch or game. If you give one, the set has exactly its tiles."),
    ] = None,
    *,
    like: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="Make pieces that match an earlier set, by taking the family, the sizes, the "
            "notch and the marks from its puzzle.json.",
            rich_help_panel=COMMON,
        ),
    ] = None,
    output: Annotated[
        Path | None, output_option("DIR", "The folder to write the files to.", "FAMILY-puzzle")
    ] = None,
    force: Force = False,
    **given: Any,
) -> None:
    """Write a puzzle to print or cut, with a tray and the solution.

    The pieces fit together only as the matching rules allow. A length can have a unit, as in 30mm
    or 1.25in. If you give --sheet or another option about the cut, a set to print also gets sheets
    for a laser.
    """
    saved = patch_in(patch, read_fields(patch)).tiling if patch else None
    overruled = []
    if saved is not None:
        overruled = overruled_by(saved, given)
        given |= choice_of(saved.family) | {"pieces": None}
    options = chosen(PuzzleOptions, given)
    cutting = any(given[name] is not None for name in declared(CutOptions))
    cut = chosen(CutOptions, given) if cutting else None
    folder = output or _usual_folder(patch, like, options)
    with progress_bar():
        record = exporters.write_puzzle(
            folder, options, cut, patch=saved, like=like, force=force, notes=overruled
        )
    options = chosen(PuzzleOptions, record["options"])
    wording = Flags(puzzle)
    print(
        *facts(record.notes, wording),
        *file_lines(folder, options, record),
        *next_steps(options, record),
        *cautions(record.notes, wording),
        sep="\n",
    )


def _usual_folder(patch: Path | None, like: Path | None, options: PuzzleOptions) -> Path:
    if patch:
        return Path(f"{patch.stem}-puzzle")
    if like:
        # More pieces go beside the earlier set, never in its place.
        return Path("more-puzzle")
    return Path(f"{options.family.name}-puzzle")

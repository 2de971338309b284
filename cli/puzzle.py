"""``quasitile puzzle``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from .. import exporters
from ..core.basics.checks import check_choice
from ..core.basics.errors import Phrase, QuasitileError
from ..core.basics.options import chosen, declared
from ..core.families import NAMES
from ..core.families.definitions import is_definition
from ..core.generating.choosing import choice_of
from ..core.model.family import Family
from ..exporters import CutOptions, PuzzleOptions
from ..exporters.disk.json_files import read_fields
from ..exporters.inputs.patches import patch_in
from ..exporters.jobs.puzzle.unused import overruled_by
from ..exporters.jobs.substitutions import MAX_BYTES, read_drawing_faults
from .help import COMMON
from .notes import cautions, facts
from .options import Flags, Force, output_option, with_options
from .puzzle_report import file_lines, next_steps
from .terminal import progress_bar


@with_options(PuzzleOptions, CutOptions)
def puzzle(
    patch: Annotated[
        Path | None,
        Argument(
            help="A family's name, such as spectre, or a saved patch or game. A set that is made "
            "from a patch has exactly its tiles."
        ),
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
    """Write a puzzle to print or cut, with a tray, a booklet of challenges and the solution.

    The pieces fit together only as the matching rules allow. A length can have a unit, as in 30mm
    or 1.25in. If you give --sheet or another option about the cut, a set to print also gets sheets
    for a laser.
    """
    if patch and (family := _family_in(patch)):
        if given["tiling"] not in (None, family):
            raise QuasitileError(
                Phrase("You named two families, {} and {tiling}", patch, tiling=given["tiling"]),
                "leave out one of them",
            )
        given["tiling"] = family
        patch = None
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


def _family_in(argument: Path) -> str | Family | None:
    """Return the family that the argument names or defines, or None if it is meant as a patch."""
    if argument.is_file():
        is_own = argument.stat().st_size <= MAX_BYTES and is_definition(read_fields(argument))
        return read_drawing_faults(argument) if is_own else None
    # A word with no ending is taken for a name, so that a slip in it gets the list of names.
    is_word = argument.name == str(argument) and not argument.suffix
    if is_word and (argument.name in NAMES or not argument.exists()):
        return check_choice("tiling", argument.name, NAMES)
    return None


def _usual_folder(patch: Path | None, like: Path | None, options: PuzzleOptions) -> Path:
    if patch:
        return Path(f"{patch.stem}-puzzle")
    if like:
        # More pieces go beside the earlier set, never in its place.
        return Path("more-puzzle")
    return Path(f"{options.family.name}-puzzle")

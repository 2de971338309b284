"""What a set says of itself: the notes that sum it up, and the command that makes it again."""

from collections.abc import Sequence
from pathlib import Path

from ....core.errors import Mention, Phrase, counted, joined
from ....core.families import PARAMETERS
from ....core.notes import Note, info, warning
from ...cutting.options import CutOptions
from ...formats.output.job_folder import Record
from ...geometry.notches import NOTCHES, sides_in_words
from ...inputs.flags import can_be_typed, words_of
from ...inputs.shells import as_command
from .options import PuzzleOptions

_DECIDE_THE_FIT = ("pieces", "edge", "thickness", "clearance")


def summary_of(options: PuzzleOptions, record: Record, unlike: Sequence[str]) -> list[Note]:
    """``unlike`` names the options that keep these pieces from fitting the set they follow."""
    mix = ", ".join(f"{piece['count']:,} {piece['kind']}" for piece in record["pieces"])
    notes = [
        info(
            "fit",
            f"{options.family.title}: {counted(options.pieces, 'piece')} ({mix}), "
            f"{sides_in_words(options.family, options.sides)}, {options.edge:g} mm edge, "
            f"{options.clearance:g} mm clearance; {max(record['size']):.0f} mm across.",
        )
    ]
    if unlike:
        others = joined([Phrase("{}", Mention(name)) for name in unlike], "and")
        text = Phrase("These pieces do not fit the earlier set, which has another {}.", others)
        notes.append(warning("fit", text))
    if options.caveat:
        notes.append(warning("rules", options.caveat))
    return notes


def puzzle_command(
    options: PuzzleOptions, cut: CutOptions | None, record: Path, patch: Path | None
) -> str | None:
    """Return the command, or None for a family that only a Python program can describe.

    ``record`` and ``patch`` are where the user will find the set's JSON and its saved patch.
    """
    if not can_be_typed(options.family):
        return None
    words = ["quasitile", "puzzle"]
    always, without = list(_DECIDE_THE_FIT), []
    if options.sides in NOTCHES and options.family.has_arrows:
        always.append("notch")
    else:
        without.append("notch")
    if patch is not None:
        words.append(str(patch))
        without += ["tiling", *PARAMETERS, "pieces"]
    elif isinstance(options.tiling, str):
        always.append("tiling")
    else:  # The record holds the user's own substitution.
        words += ["--like", str(record)]
        without.append("tiling")
    if options.printer:
        without.append("bed")
    if not options.family.has_notches:
        without.append("notched")
    words += words_of(options, always=always, without=without)
    if cut is not None:
        words += words_of(cut, always=["sheet", "kerf"])
    return as_command(words)

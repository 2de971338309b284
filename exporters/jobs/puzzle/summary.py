"""What a set says of itself: the notes that sum it up, and the command that makes it again."""

import io
import json
from collections.abc import Sequence

from ....core.basics.errors import Mention, Phrase, counted, joined
from ....core.basics.notes import Note, info, warning
from ....core.basics.options import Role, always_stated, with_roles
from ....core.families.definitions import definition_of
from ....core.model.family import Family
from ....core.model.tiling import Tiling
from ...cutting.options import CutOptions
from ...formats import tiling_json
from ...formats.output.job_folder import JobFolder, Record
from ...geometry.sides.notches import OwnSides, is_a_choice, sides_in_words
from ...geometry.sides.own import definition_of_sides
from ...inputs.flags import can_be_typed, flag, words_of
from ...inputs.shells import as_command
from .options import PuzzleOptions
from .unused import unused_in


def _kits_in_words(options: PuzzleOptions, record: Record) -> str:
    words = f"There are {options.sets} kits, with {options.sets * options.pieces:,} pieces in all."
    for field, noun in (("plates", "plate"), ("sheets", "sheet"), ("pages", "page")):
        if containers := record.get(field):
            most = max(len(each["kits"]) for each in containers)
            if most > 1:
                words += f" A {noun} holds the pieces of up to {most} kits."
            else:
                words += f" No two kits share a {noun}."
    return words


def _colours_in_words(record: Record) -> str:
    counts = ", ".join(f"{len(each['pieces']):,} of {each['name']}" for each in record["colours"])
    alike = record["neighbours_alike"]
    if not alike:
        return f"The colours are {counts}. No two neighbours are alike."
    verb = "is" if alike == 1 else "are"
    return f"The colours are {counts}. {counted(alike, 'pair')} of neighbours {verb} alike."


def summary_of(options: PuzzleOptions, record: Record, unlike: Sequence[str]) -> list[Note]:
    """Return the notes that sum a set up.

    ``unlike`` names the options that keep these pieces from fitting the set that they follow.
    """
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
    if options.sets > 1:
        notes.append(info("kits", _kits_in_words(options, record)))
    if "colours" in record:
        notes.append(info("colours", _colours_in_words(record)))
    return notes


def _stored_patch(job: JobFolder, patch: Tiling) -> str:
    stream = io.BytesIO()
    tiling_json.write(stream, patch)
    return str(job.stage.folder / job.add_input("patch", stream.getvalue()))


def _stored_family(job: JobFolder, family: Family) -> str:
    definition = json.dumps(definition_of(family), indent=1)
    return str(job.stage.folder / job.add_input("substitution", definition.encode()))


def _stored_sides(job: JobFolder, sides: OwnSides) -> str:
    definition = json.dumps(definition_of_sides(sides))
    return str(job.stage.folder / job.add_input("sides", definition.encode()))


def puzzle_command(
    job: JobFolder, options: PuzzleOptions, cut: CutOptions | None, patch: Tiling | None
) -> str | None:
    """Return the command, or None for a family that only a Python program can describe.

    A saved patch, or the user's own substitution or curves, is stored with the job for it to read.
    """
    if not can_be_typed(options.family):
        return None
    words = ["quasitile", "puzzle"]
    unused = unused_in(options, patch)
    always = [name for name in always_stated(PuzzleOptions) if name not in unused]
    without = []
    sides = options.sides
    if isinstance(sides, OwnSides):
        words += [flag("notch"), _stored_sides(job, sides)]
        without.append("notch")
    elif sides not in (None, "jigsaw") and is_a_choice(options.family, options.notch):
        always.append("notch")
    else:
        without.append("notch")
    if patch is not None:
        words.append(_stored_patch(job, patch))
        without += [*with_roles(PuzzleOptions, Role.FAMILY), "pieces"]
    elif isinstance(options.tiling, str):
        always.append("tiling")
    else:
        words += [flag("tiling"), _stored_family(job, options.family)]
        without.append("tiling")
    if options.printer:
        without.append("bed")
    if not options.family.has_notches:
        without.append("notched")
    if options.machine == "paper" and options.notched:
        always.append("notched")
    words += words_of(options, always=always, without=without)
    if cut is not None:
        words += words_of(
            cut, always=["sheet"] if options.machine == "paper" else ["sheet", "kerf"]
        )
    return as_command(words)

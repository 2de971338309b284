"""What an earlier ``puzzle.json`` says of its pieces, for making more that fit them."""

from pathlib import Path
from typing import Any

from ....core.basics.errors import Mention, Phrase, QuasitileError, about_file
from ....core.basics.notes import Note, warning
from ....core.basics.options import Role, asked, chosen, with_roles
from ....core.families import PARAMETERS
from ....core.generating.choosing import choice_of
from ...cutting.options import CutOptions
from ...disk.json_files import read_fields
from ...formats.output.job_folder import JobFolder
from ...geometry.sides.notches import OwnSides
from ..replacing import as_it_was, replaced, replaced_unread
from .options import PuzzleOptions

_SHAPING = with_roles(PuzzleOptions, Role.FAMILY, Role.SHAPE, Role.MARKS)


def recorded_options(path: Path) -> dict[str, Any]:
    """Return the options in a set's record. The path may also be the set's folder."""
    if path.is_dir():
        path /= "puzzle.json"
    fields = read_fields(path)
    with about_file(path):
        match fields:
            case {"format": "quasitile-puzzle", "version": 1, "options": dict(options)}:
                # Release 0.1 had one shape of notch, and did not record it.
                return {"notch": "classic", **options}
        raise QuasitileError("This is not the puzzle.json of a set that this version can read.")


def _shaping(path: Path) -> dict[str, Any]:
    """Return those of a set's options that shape its pieces."""
    recorded = recorded_options(path)
    with about_file(path):
        return asked(chosen(PuzzleOptions, {name: recorded.get(name) for name in _SHAPING}))


def if_it_was_cut(path: Path, options: PuzzleOptions, cut: CutOptions | None) -> list[Note]:
    """Return a warning if that set had laser sheets, and this one would lack them or their kerf."""
    recorded = recorded_options(path)
    if "kerf" not in recorded or (cut is not None and "kerf" in asked(cut)):
        return []
    with about_file(path):
        old = chosen(CutOptions, recorded)
    if cut is None and "machine" not in asked(options):
        text = Phrase(
            "The earlier set had sheets for a laser, and this one is only for a printer. To cut "
            "these pieces as before, add {machine} {sheet} {kerf}.",
            machine="laser",
            sheet=old.sheet,
            kerf=old.kerf,
        )
        return [warning("cutting", text)]
    if (
        options.machine != "paper"
        and (cut is not None or options.machine == "laser")
        and old.kerf != CutOptions.kerf
    ):
        text = Phrase(
            "The earlier set was cut with {kerf}, and these sheets have the default kerf instead.",
            kerf=old.kerf,
        )
        return [warning("cutting", text)]
    return []


def options_like(path: Path, options: PuzzleOptions) -> tuple[PuzzleOptions, list[str]]:
    """Return options for pieces like that set's. Any of ``options`` that were given still hold.

    Also return the names of the given options that keep the new pieces from fitting the old.
    """
    old = _shaping(path)
    given = asked(options)
    overruled = _overruled(old, options)
    inherited = {name: value for name, value in old.items() if name not in overruled}
    before = PuzzleOptions(**old)
    after = PuzzleOptions(**(inherited | given))
    unlike = [
        name
        for name in (*with_roles(PuzzleOptions, Role.FAMILY), "edge")
        if getattr(before, name) != getattr(after, name)
    ]
    if before.sides != after.sides:
        unlike.append("notch")
    return after, unlike


def _overruled(old: dict[str, Any], options: PuzzleOptions) -> set[str]:
    """Return the names of the earlier set's options that would clash with those now given."""
    given = asked(options)
    names: set[str] = set()
    if "notch" in given or "interlock" in given:
        names |= {"notch", "interlock"}
    if options.machine != "printer":
        names.add("magnet")
    if options.machine != "printer" or old.get("magnet") is None:
        names.add("magnet_pockets")
    if "tiling" in given and given["tiling"] != old.get("tiling"):
        names |= set(PARAMETERS)
        if isinstance(old.get("notch"), OwnSides):
            names.add("notch")
    return names


def _as_made(options: PuzzleOptions) -> dict[str, Any]:
    """Return the options that shape a piece, without those that have no effect on it."""
    values = {name: getattr(options, name) for name in _SHAPING}
    values |= {"marks": options.top_marks, **choice_of(options.family)}
    if options.sides not in (None, "jigsaw"):
        values["notch"] = options.sides
    else:
        del values["notch"]
    if options.magnet is None:
        del values["magnet_pockets"]
    if options.top_marks == "none":
        del values["relief"], values["mark_height"]
    return values


def keep_if_different(job: JobFolder, options: PuzzleOptions) -> list[Note]:
    """If the folder holds a set with other pieces, keep its record and return a warning."""
    if job.earlier is None:
        return []
    try:
        count = recorded_options(job.earlier).get("pieces")
        earlier = chosen(PuzzleOptions, _shaping(job.earlier) | {"pieces": count})
    except QuasitileError:
        return [replaced_unread("set", job.keep_earlier())]
    old = _as_made(earlier)
    new = _as_made(options)
    names = [name for name in old if name in new and old[name] != new[name]]
    if "tiling" in names:
        names = ["tiling"]  # All else follows from that.
    if "notch" in names and earlier.sides == "classic" and "notch" not in asked(options):
        job.record["replaced_notch"] = earlier.sides
    differences = [as_it_was(name, old[name]) for name in names]
    if not differences and job.dropped_inputs:
        differences = [Phrase("a saved patch, a substitution or curves that this set does not use")]
    if not differences:
        return []
    return [replaced("set", differences, job.keep_earlier(), Mention("pieces", earlier.pieces))]

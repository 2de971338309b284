"""What an earlier ``puzzle.json`` says of its pieces, for making more that fit them."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from ....core.errors import QuasitileError, about_file
from ....core.families import PARAMETERS
from ....core.options import asked, chosen
from ...formats.tiling_json import read_fields
from .options import PuzzleOptions

_SHAPING = (
    *("tiling", *PARAMETERS, "edge", "thickness", "clearance", "chamfer", "magnet"),
    *("marks", "relief", "mark_height", "notched", "notch", "interlock"),
)


def _shaping(path: Path) -> dict[str, Any]:
    fields = read_fields(path)
    with about_file(path):
        match fields:
            case {"format": "quasitile-puzzle", "version": 1, "options": dict(options)}:
                # Release 0.1 had one shape of notch, and did not record it.
                found = {"notch": "classic"} | {k: options[k] for k in _SHAPING if k in options}
                return asked(chosen(PuzzleOptions, found))
        raise QuasitileError("This is not the puzzle.json of a set that this version can read.")


def options_like(path: Path, options: PuzzleOptions) -> tuple[PuzzleOptions, list[str]]:
    """Options for pieces like that set's, but for whatever ``options`` were given.

    Also returns the names of those given that keep the new pieces from fitting the old.
    """
    old, given = _shaping(path / "puzzle.json" if path.is_dir() else path), asked(options)
    unwanted = {"notch", "interlock"} if {"notch", "interlock"} & set(given) else set()
    unwanted |= {"magnet"} if options.machine == "laser" else set()
    unwanted |= (
        set(PARAMETERS) if given.get("tiling", old.get("tiling")) != old.get("tiling") else set()
    )
    before = PuzzleOptions(**old)
    after = PuzzleOptions(**{name: old[name] for name in old if name not in unwanted} | given)
    unlike = [
        name
        for name in ("tiling", *PARAMETERS, "edge")
        if getattr(before, name) != getattr(after, name)
    ]
    return after, unlike + ["notch"] * (before.sides != after.sides)


def other_notch(folder: Path, options: PuzzleOptions) -> str | None:
    """The notch of a set that is in the folder, if by default these pieces would not fit it."""
    with suppress(QuasitileError):
        earlier = PuzzleOptions(**_shaping(folder / "puzzle.json"))
        unasked = "notch" not in asked(options) and earlier.tiling == options.tiling
        if unasked and (earlier.sides, options.sides) == ("classic", "deep"):
            return earlier.sides
    return None

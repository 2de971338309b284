"""A game is a tiling file with one more field, so anything that reads a patch reads it."""

import io
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ....core.basics.errors import Phrase, about_file
from ....core.basics.notes import Note, info
from ....core.families.penrose import PENROSE
from ....core.game import Game, Patch, judge
from ....core.game.marking import marked
from ...formats import tiling_json
from ...formats.output.signature import can_be_remade, is_unchanged
from ...formats.output.staging import single_file
from ...inputs.patches import patch_fields


class LoadedGame(NamedTuple):
    game: Game
    resumed: bool
    """Whether the file was saved as a game, and not as a plain tiling."""
    notes: list[Note]
    """What the user should know of how it was read."""


def to_bytes(game: Game) -> bytes:
    stream = io.BytesIO()
    record = {"moves": game.moves, "laid": game.patch.moves.tolist()}
    tiling_json.write(stream, game.patch.tiling, extra={"game": record})
    return stream.getvalue()


def game_from_fields(fields: Any) -> Game:
    """Make a game from a tiling file's parsed JSON.

    A patch without a sound record of its moves starts a new game.
    """
    return _game(Patch.of(tiling_json.from_fields(fields).tiling), fields)


def _game(patch: Patch, fields: tiling_json.Fields) -> Game:
    match fields.get("game"):
        case {"moves": int(moves), "laid": list(laid)} if len(laid) == len(patch) and all(
            isinstance(move, int) and 0 <= move <= moves < 2**31 for move in laid
        ):
            return Game(replace(patch, moves=np.array(laid)), moves)
    return Game(patch)


def load(
    path: Path,
    unmarked: bool = False,
    read: Callable[[Path], tuple[tiling_json.Fields, list[Note]]] = patch_fields,
) -> LoadedGame:
    """Load a saved game, or any patch that Quasitile or another program wrote."""
    fields, notes = read(path)
    with about_file(path):
        tiling, _, is_marked = tiling_json.from_fields(fields)
        patch = Patch.of(tiling)
    if unmarked and is_marked and patch.family is PENROSE:
        patch = Patch.of(marked(tiling))
        is_marked = False
    game = _game(patch, fields)
    if not is_marked:
        notes.append(
            info("patch", "The rhombs are taken as unmarked, and have the arrows that fit best.")
        )
    elif (
        "signature" not in fields
        and patch.family is PENROSE
        and not game.verdict.correct
        and judge(marked(tiling)).correct
    ):
        advice = Phrase(
            "Each tile's first corner is taken for where its double arrows meet. If it is not "
            "meant so, give {unmarked}: the bare shapes are correct."
        )
        notes.append(info("patch", advice))
    return LoadedGame(game, "game" in fields, notes)


def save(path: Path, game: Game, force: bool = False, *, new: bool = False) -> None:
    """Write the game. Without ``force``, replace only a file that is as Quasitile wrote it.

    A ``new`` game does not replace even a saved game, since that would wipe its moves unasked.
    """
    ours = can_be_remade if new else is_unchanged
    with single_file(path, force, ours) as stage, stage.open(path.name) as stream:
        stream.write(to_bytes(game))


def unused_name(stem: Path) -> Path:
    """Return ``stem.json``, or ``stem-2.json`` and so on, so that it and its PNG are both new."""
    number = 1
    path = stem.with_name(f"{stem.name}.json")
    while path.exists() or path.with_suffix(".png").exists():
        number += 1
        path = stem.with_name(f"{stem.name}-{number}.json")
    return path

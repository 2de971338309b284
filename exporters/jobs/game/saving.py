"""A game is a tiling file with one more field, so anything that reads a patch reads it."""

import io
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ....core.errors import about_file
from ....core.game import Game, Patch
from ...formats import tiling_json
from ...formats.output.signature import can_be_remade, is_unchanged
from ...formats.output.staging import single_file


class LoadedGame(NamedTuple):
    game: Game
    resumed: bool
    """Whether the file was saved as a game, and not as a plain tiling."""


def to_bytes(game: Game) -> bytes:
    stream, record = io.BytesIO(), {"moves": game.moves, "laid": game.patch.moves.tolist()}
    tiling_json.write(stream, game.patch.tiling, extra={"game": record})
    return stream.getvalue()


def game_from_fields(fields: Any) -> Game:
    """Make a game from a tiling file's parsed JSON.

    A patch without a sound record of its moves starts a new game.
    """
    patch = Patch.of(tiling_json.from_fields(fields)[0])
    match fields.get("game"):
        case {"moves": int(moves), "laid": list(laid)} if len(laid) == len(patch) and all(
            isinstance(move, int) and 0 <= move <= moves < 2**31 for move in laid
        ):
            return Game(replace(patch, moves=np.array(laid)), moves)
    return Game(patch)


def load(path: Path) -> LoadedGame:
    fields = tiling_json.read_fields(path)
    with about_file(path):
        return LoadedGame(game_from_fields(fields), "game" in fields)


def save(path: Path, game: Game, force: bool = False, *, new: bool = False) -> None:
    """Write the game. Without ``force``, replace only a file that is as Quasitile wrote it.

    A ``new`` game does not replace even a saved game, since that would wipe its moves unasked.
    """
    ours = can_be_remade if new else is_unchanged
    with single_file(path, force, ours) as stage, stage.open(path.name) as stream:
        stream.write(to_bytes(game))


def unused_name(stem: Path) -> Path:
    """Return ``stem.json``, or ``stem-2.json`` and so on, so that it and its PNG are both new."""
    number, path = 1, stem.with_name(f"{stem.name}.json")
    while path.exists() or path.with_suffix(".png").exists():
        path = stem.with_name(f"{stem.name}-{(number := number + 1)}.json")
    return path

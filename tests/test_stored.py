"""Files as version 1 wrote them. Never regenerate these: users have the same."""

import json
import shutil
import zlib
from fractions import Fraction
from pathlib import Path

import pytest
from support.tilings import tile_set

from quasitile.core import generate
from quasitile.exporters import read_tiling

STORED = Path(__file__).parent / "stored"


def test_tilings_open_whole():
    inflated = read_tiling(STORED / "inflated.json")
    assert tile_set(inflated) == tile_set(generate("penrose", steps=1))
    assert sorted(set(inflated.parents.tolist())) == [0, 1, 2, 3, 4]
    grid = read_tiling(STORED / "multigrid.json")
    assert grid.shifts[0] == Fraction(-91409, 250000) and grid.coords.shape == (18, 7)
    assert tile_set(grid) == tile_set(generate("multigrid", shifts=grid.shifts, radius=1))
    space = read_tiling(STORED / "space.json")
    assert space.counts == {"prolate": 4, "oblate": 4} and abs(space.internal).max() < 2.24


def test_a_game_keeps_its_moves(run):
    assert "tiles 0 and 2 as they lie. Move 2 did it." in run("check", STORED / "game.json")


def shape(value):
    """The field names and the types in a JSON value."""
    if isinstance(value, dict):
        return {
            (key, *rest) for key, item in value.items() if key != "files" for rest in shape(item)
        }
    if isinstance(value, list):
        return {("[]", *rest) for item in value for rest in shape(item)}
    return {(float if type(value) is int else type(value),)}


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("puzzle.json", "puzzle --pieces 2 --tiling kite-dart -o ."),
        ("floor.json", "floor --room 300mmx200mm -o ."),
        ("chain.json", "chain --method strip --letters 5 -o chain.json"),
    ],
)
def test_a_new_run_replaces_an_old_one_and_keeps_every_field(run, tmp_path, name, arguments):
    old = json.loads((STORED / name).read_text())
    shutil.copy(STORED / name, tmp_path)
    if "files" in old:
        (tmp_path / "stale").write_bytes(b"old")
        listed = old | {"files": old["files"] | {"stale": f"{zlib.crc32(b'old'):08x}"}}
        (tmp_path / name).write_text(json.dumps(listed))
    run(*arguments.split())
    assert shape(old) <= shape(json.loads((tmp_path / name).read_text()))
    assert not (tmp_path / "stale").exists()

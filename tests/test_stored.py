"""Files as releases wrote them. Never regenerate these: users have the same."""

import io
import json
import shutil
import zlib
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from support.tilings import tile_set

from quasitile.core import generate
from quasitile.exporters import read_substitution, read_tiling

STORED = Path(__file__).parent / "stored"
EXTENDED = STORED / "extended"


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


@pytest.mark.parametrize(
    ("file", "name", "options"),
    [
        ("mixed-corners.json", "penrose-p1", {"radius": 2}),
        ("turtles.json", "hat", {"ratio": "1/√3", "steps": 1}),
        ("approximant.json", "ammann-beenker", {"approximant": 1}),
        ("sphinxes.json", None, {"steps": 1}),
    ],
)
def test_tilings_with_later_fields_open_whole(file, name, options):
    saved = read_tiling(EXTENDED / file)
    made = generate(name or read_substitution(EXTENDED / "substitution.json"), **options)
    assert saved.family is made.family and tile_set(saved) == tile_set(made)
    assert np.array_equal(saved.roles, made.roles) and np.array_equal(saved.parents, made.parents)
    assert saved.periods is made.periods or np.allclose(saved.periods, made.periods)


def test_a_game_of_kites_goes_on(run, tmp_path, monkeypatch):
    shutil.copy(EXTENDED / "kites.json", tmp_path)
    monkeypatch.setattr("sys.stdin", io.StringIO("force\n"))
    run("play", "kites.json")
    saved = json.loads((tmp_path / "kites.json").read_text())
    assert saved["kinds"][:3] == ["kite", "kite", "dart"] and saved["game"]["laid"][:3] == [0, 1, 2]


def test_more_of_a_stored_interlocking_set(run, tmp_path):
    run("puzzle", "--like", EXTENDED / "puzzle.json", "--pieces", 3, "-o", ".")
    old, new = (json.loads((at / "puzzle.json").read_text()) for at in (EXTENDED, tmp_path))
    assert (new["notch"], new["pieces"]) == ("jigsaw", old["pieces"]) and shape(old) <= shape(new)


def test_the_rim_round_a_stored_field(run, tmp_path):
    room = ["--room", "505mmx398mm", "--hole", "101,99,40"]
    run("floor", "--like", EXTENDED / "floor.json", "--stage", "rim", *room, "-o", ".")
    old, new = (json.loads((at / "floor.json").read_text()) for at in (EXTENDED, tmp_path))
    fields = [[p for p in each["pieces"] if p["stage"] == "field"] for each in (old, new)]
    assert fields[0] and fields[0] == fields[1] and new["materials"] == old["materials"]


@pytest.mark.parametrize(
    ("file", "name", "options"),
    [
        ("hats.json", "hat", {"ratio": 2, "steps": 1}),
        ("approximant.json", "penrose", {"approximant": 2}),
        ("sphinxes.json", None, {"steps": 1}),
        ("space.json", "icosahedral", {"radius": 1}),
    ],
)
def test_tilings_from_0_2_open_whole(file, name, options):
    saved = read_tiling(STORED / "0.2" / file)
    made = generate(name or read_substitution(EXTENDED / "substitution.json"), **options)
    assert saved.family is made.family and np.array_equal(saved.kinds, made.kinds)
    assert np.allclose(saved.polygons, made.polygons)


def test_a_game_from_0_2_goes_on(run, tmp_path, monkeypatch):
    shutil.copy(STORED / "0.2/game.json", tmp_path)
    before = json.loads((tmp_path / "game.json").read_text())
    monkeypatch.setattr("sys.stdin", io.StringIO("A F 1\n"))
    run("play", "game.json")
    after = json.loads((tmp_path / "game.json").read_text())
    assert after["game"]["laid"][:-1] == before["game"]["laid"]


def test_more_of_a_set_from_0_2(run, tmp_path):
    run("puzzle", "--like", STORED / "0.2/puzzle.json", "--pieces", 3, "-o", ".")
    old, new = (json.loads((at / "puzzle.json").read_text()) for at in (STORED / "0.2", tmp_path))
    assert new["pieces"] == old["pieces"]
    assert old["options"].items() <= new["options"].items() and shape(old) <= shape(new)


@pytest.mark.parametrize("name", ["picture.svg", "picture.png", "chain.json"])
def test_a_single_file_from_0_2_is_still_known_as_ours(run, tmp_path, name):
    shutil.copy(STORED / "0.2" / name, tmp_path)
    run("chain", "-o", name)
    assert (tmp_path / name).read_bytes() != (STORED / "0.2" / name).read_bytes()

"""``check`` on what other programs write, and on kites and darts."""

import io
import json
from pathlib import Path

import numpy as np
import pytest

from quasitile.core import generate
from quasitile.core.game import Game


def as_others_write(tiling, seed=0):
    """In pixels with y down, to two decimals, each from any corner and either way round."""
    rng = np.random.default_rng(seed)
    rings = (tiling.moved(0.3, (20, -20)).polygons * (25, -25)).round(2)
    return [
        np.roll(ring, rng.integers(4), axis=0)[:: rng.choice([1, -1])].tolist() for ring in rings
    ]


FORMS = {
    "list.json": json.dumps,
    "closed.json": lambda rings: json.dumps({"tiles": [{"points": [*r, r[0]]} for r in rings]}),
    "mesh.json": lambda rings: json.dumps(
        {
            "vertices": [p for r in rings for p in r],
            "faces": np.arange(4 * len(rings)).reshape(-1, 4).tolist(),
        }
    ),
    "picture.svg": lambda rings: (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 1000">'
        '<rect width="1000" height="1000" fill="#eee"/>'
        + "".join(
            f'<polygon points="{" ".join(f"{x},{y}" for x, y in r)}" fill="red" stroke="black"/>'
            for r in rings
        )
        + "</svg>"
    ),
}


def doomed():
    game = Game()
    for kind, edge in (("thin", 4), ("fat", 3), ("thin", 7), ("thin", 8)):
        game.add(kind, edge)
    return game.patch.tiling


@pytest.mark.parametrize("name", FORMS)
def test_each_form_is_judged_by_its_shapes(run, tmp_path, name):
    for tiling, fault in (
        (generate("penrose", radius=6, seed=2), None),
        (generate("kite-dart", radius=5, seed=2), None),
        (generate("penrose", radius=6, flips=40), "mismatch"),
        (generate("multigrid", directions=5, gamma=0.5, radius=6, seed=1), "mismatch"),
        (doomed(), "doomed"),
    ):
        (tmp_path / name).write_text(FORMS[name](as_others_write(tiling)))
        verdict = json.loads(run("check", name, "--json"))
        assert verdict["fault"] == fault
        assert ("unmarked" in str(verdict)) == (tiling.family.name != "kite-dart")


def test_marks_that_may_not_be_meant_are_pointed_out(run, tmp_path):
    tiling = generate("penrose", radius=3)
    tiles = tiling.tiles.tolist()
    tiles[3] = tiles[3][2:] + tiles[3][:2]
    fields = {"format": "quasitile-tiling", "version": 1, "tiling": "penrose", "tiles": tiles}
    fields |= {
        "vertices": tiling.vertices.tolist(),
        "kinds": [("fat", "thin")[k] for k in tiling.kinds],
    }
    (tmp_path / "a.json").write_text(json.dumps(fields))
    assert "give --unmarked" in (printed := run("check", "a.json")) and "illegal" in printed
    assert "legal and correct" in run("check", "a.json", "--unmarked")


def test_what_is_no_patch_is_refused(refused, tmp_path):
    rings = as_others_write(generate("penrose", radius=3))
    shrunk = [(np.mean(r, axis=0) * 0.1 + np.array(r) * 0.9).tolist() for r in rings]
    for content, cause in (
        ([ring[:3] for ring in rings], "join half tiles"),
        (
            [*rings, [[0, 0], [25, 0], [25, 25], [0, 25]]],
            f"Tile {len(rings)} is not a fat, thin, kite or dart",
        ),
        (shrunk, "with no gap"),
        ({"shapes": rings}, "not a tiling"),
        ([1, 2], "not a list of corners"),
    ):
        (tmp_path / "a.json").write_text(json.dumps(content))
        assert cause in refused("check", "a.json")


def test_a_game_of_kites_is_saved_checked_inflated_and_made(run, monkeypatch, tmp_path):
    monkeypatch.setattr("sys.stdin", io.StringIO("A D 1\nadd kite 3\nA F 1\nhint\nforce\n"))
    printed = run("play", "--tiling", "kite-dart")
    assert (
        "choose kite or dart" in printed
        and "kite 3 " in printed
        and "ite" in printed.split("> hint")[1]
    )
    assert "legal and correct" in run("check", "kite-dart-game.json", "-o", "a.svg")
    run("tiling", "kite-dart-game.json", "--steps", 2, "-o", "grown.json")
    assert "legal and correct" in run("check", "grown.json")
    assert "kites and darts" in run("puzzle", "kite-dart-game.json", "--no-tray")


def test_check_and_play_open_a_set(run, refused, monkeypatch, tmp_path):
    run("puzzle", "kite-dart", "--pieces", 7, "--machine", "paper", "-o", "set")
    for name in ("set/puzzle.json", "set/patch.json", "set"):
        assert "legal and correct" in run("check", name)
    before = {path: path.read_bytes() for path in (tmp_path / "set").iterdir()}
    monkeypatch.setattr("sys.stdin", io.StringIO("remove 1\n"))
    printed = run("play", "set/puzzle.json")
    assert "7 tiles" in printed and "6 tiles" in printed and "puzzle-game.json" in printed
    assert all(path.read_bytes() == content for path, content in before.items())
    (tmp_path / "set/patch.json").unlink()
    assert "has lost its patch.json" in refused("check", "set/puzzle.json")


@pytest.mark.parametrize("stored", ["puzzle.json", "0.2/puzzle.json"])
def test_a_set_from_a_release_is_opened_by_its_options(run, refused, stored, tmp_path):
    path = Path(__file__).parents[1] / "stored" / stored
    assert "legal and correct" in run("check", path)
    record = json.loads(path.read_text())
    (tmp_path / "other.json").write_text(json.dumps(record | {"size": [1, 2]}))
    assert "no patch.json" in refused("check", "other.json")


def test_a_users_own_patch_json_is_never_replaced(run, tmp_path):
    run("tiling", "penrose", "--steps", 0, "-o", "patch.json")
    before = (tmp_path / "patch.json").read_bytes()
    for more in ([], ["--force"]):
        run("puzzle", "patch.json", "--machine", "paper", "-o", ".", *more)
        assert (tmp_path / "patch.json").read_bytes() == before
    assert "set-patch.json" in run("check", "puzzle.json")

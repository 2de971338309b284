"""What we write we can read, and what the user has made we do not lose."""

import errno
import io
import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from quasitile.core import QuasitileError, generate
from quasitile.exporters import read_tiling, write_tiling

STORED = Path(__file__).parents[1] / "stored"
SUFFIXES = ["json", "svg", "png", "pdf", "dxf", "stl", "obj", "ply", "glb", "3mf"]


@pytest.mark.parametrize(("steps", "vertices"), [(0, 1), (1, 9)])
def test_a_patch_with_no_whole_tile_reads_back(run, refused, tmp_path, steps, vertices):
    run("tiling", "ammann-beenker", "--method", "projection", "--steps", steps, "-o", "s.json")
    back = read_tiling(tmp_path / "s.json")
    assert (len(back), len(back.vertices), len(back.edges)) == (0, vertices, vertices - 1)
    assert "0 tiles" in run("tiling", "s.json", "-o", "s.svg")
    assert "no whole tile" in refused("puzzle", "s.json")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_empty_selection_is_refused(tmp_path, suffix):
    with pytest.raises(QuasitileError, match="empty"):
        write_tiling(tmp_path / f"a.{suffix}", generate("penrose").select([]))


@pytest.mark.parametrize("exact", [True, False])  # Release 0.1 left the coordinates out.
def test_a_game_in_two_parts_away_from_the_origin_reads_back(run, tmp_path, monkeypatch, exact):
    whole = generate("penrose", radius=9, seed=2)
    parts = whole.select(np.abs(whole.polygons.mean(axis=1)[:, 0]) > 7).moved(0.4, (3, 1))
    write_tiling(tmp_path / "parts.json", parts)
    monkeypatch.setattr("sys.stdin", io.StringIO(""))
    run("play", "parts.json", "-o", "game.json")
    fields = json.loads((tmp_path / "game.json").read_text())
    if not exact:
        del fields["coords"], fields["basis"]
    (tmp_path / "game.json").write_text(json.dumps(fields))
    assert "legal and correct" in run("check", "game.json")
    assert read_tiling(tmp_path / "game.json").polygons == pytest.approx(parts.polygons, abs=1e-6)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_edited_file_is_kept_though_it_still_has_our_name(run, refused, tmp_path, suffix):
    path, command = (
        tmp_path / f"a.{suffix}",
        ("tiling", "penrose", "--radius", 2, "-o", f"a.{suffix}"),
    )
    run(*command)
    data = bytearray(path.read_bytes())
    data[2 * len(data) // 3] ^= 1
    path.write_bytes(data)
    assert b"Made by Quasitile" in data and "--force" in refused(*command)
    run(*command, "--force")
    run(*command)
    if suffix == "png":
        Image.open(path).verify()


def test_files_from_the_release_are_replaced_unless_saved_by_another_program(
    run, refused, tmp_path
):
    for name in ("picture.svg", "picture.png", "inflated.json"):
        shutil.copy(STORED / name, tmp_path)
        run("tiling", "chair", "-o", name)
    saved = (STORED / "picture.svg").read_text().replace("<svg xmlns", "<svg\n   xmlns")
    (tmp_path / "picture.svg").write_text(saved)
    assert "--force" in refused("tiling", "chair", "-o", "picture.svg")


def test_a_saved_game_is_replaced_only_by_saving_it(run, refused, tmp_path, monkeypatch):
    shutil.copy(STORED / "game.json", tmp_path / "old.json")
    monkeypatch.setattr("sys.stdin", io.StringIO("A F 1\n"))
    run("play", "-o", "new.json")
    for name in ("old.json", "new.json"):
        for command in (["tiling", "chair"], ["chain"], ["play"]):
            assert "saved game" in refused(*command, "-o", name)
        (tmp_path / name).write_text(
            json.dumps(json.loads((tmp_path / name).read_text()), indent=1)
        )
        assert f"The game is in {name}" in run("play", name)


KILLED = """
import os, pathlib, sys
from quasitile.cli import main
rename, moves = pathlib.Path.rename, iter(range(100))
def dying(source, target):
    if next(moves) == {move}:
        os.kill(os.getpid(), {signal})
    return rename(source, target)
pathlib.Path.rename = dying
main("tiling hat --steps 1 -o a.obj".split())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it needs Unix signals")
@pytest.mark.parametrize("move", range(4))
@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM"])
def test_a_killed_run_leaves_nothing_behind_for_long(run, tmp_path, move, name):
    run("tiling", "chair", "--steps", 1, "-o", "a.obj")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    script = KILLED.format(move=move, signal=int(getattr(signal, name)))
    assert subprocess.run([sys.executable, "-c", script]).returncode
    assert len([*tmp_path.glob(".quasitile-*")]) == (name == "SIGKILL")
    run("chain", "-o", "b.json")
    (tmp_path / "b.json").unlink()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("code", "mend"),
    [(errno.ENOSPC, "free some space"), (errno.EACCES, "get permission"), (errno.EBUSY, "close")],
)
def test_each_failure_to_write_has_its_own_mend(refused, monkeypatch, code, mend):
    def fail(*arguments):
        raise OSError(code, "Refused")

    monkeypatch.setattr("quasitile.exporters.formats.pictures.svg.write", fail)
    message = refused("tiling", "chair", "-o", "a.svg")
    assert mend in message and ("open" in message) == (mend == "close")

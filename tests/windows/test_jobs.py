"""The same command gives the same pieces on Windows as on Linux."""

import contextlib
import json
import shlex
from pathlib import Path

import pytest
from support import pieces

# In this floor two pieces are equally far from the door, so rounding decides which is laid first.
TIED = ("floor", "--room", "1.2mx0.9m", "--hole", "600,500,110", "--edge", 100)


def made_in(folder, job, run):
    Path(folder).mkdir()
    with contextlib.chdir(folder):
        printed = pieces.make(job, run)
        return printed, pieces.pieces_in(pieces.output_of(job))


def record_in(path):
    return json.loads(Path(path).read_bytes())


@pytest.mark.parametrize("job", ["puzzle-readme", "puzzle-laser", "floor-spectres", "floor-saw"])
def test_pieces_places_and_numbers(job, run, on_windows):
    _, expected = made_in("linux", job, run)
    _, found = made_in("windows", job, on_windows)
    pieces.assert_same(found, expected)
    name = job.partition("-")[0]
    linux, windows = (record_in(f"{system}/job/{name}.json") for system in ("linux", "windows"))
    assert windows["options"] == linux["options"]
    assert windows["files"].keys() == linux["files"].keys()
    if name == "floor":
        bill = "job/materials.csv"
        assert Path("windows", bill).read_bytes() == Path("linux", bill).read_bytes()


def test_notched_tiles_agree_as_closely_as_their_curves_are_drawn(run, on_windows, monkeypatch):
    # Thinning a symmetrical curve is a tie between two points, and the systems keep different ones.
    monkeypatch.setattr(pieces, "TOLERANCE", 0.02)
    _, expected = made_in("linux", "floor-notched", run)
    pieces.assert_same(made_in("windows", "floor-notched", on_windows)[1], expected)


def test_a_floor_from_linux_keeps_its_numbers_on_windows_with_like(run, on_windows):
    run(*TIED, "-o", "linux")
    on_windows("floor", "--like", "linux\\floor.json", "-o", "windows")
    pieces.assert_same(pieces.pieces_in(Path("windows")), pieces.pieces_in(Path("linux")))


@pytest.mark.parametrize(
    ("words", "suffix"),
    [
        ("spectre --notched --radius 25", "svg"),
        ("hat --radius 9", "dxf"),
        ("penrose --size 40x24 --centre 90000,70000 --flips 1000 --seed 1", "json"),
    ],
)
def test_a_tiling_has_the_same_bytes(words, suffix, run, on_windows):
    linux, windows = Path("linux", f"a.{suffix}"), Path("windows", f"a.{suffix}")
    printed = run("tiling", *shlex.split(words), "-o", linux)
    printed_there = on_windows("tiling", *shlex.split(words), "-o", windows)
    assert printed_there == printed.replace("linux/", "windows\\")
    assert windows.read_bytes() == linux.read_bytes()

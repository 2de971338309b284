"""A job says what decides the fit, how to make it again, and when it replaces other pieces."""

import json
import re
import shlex
import shutil
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import pytest
import shapely
from support.pieces import STORED, assert_same, pieces_in

from quasitile.core import generate
from quasitile.core.basics.version import VERSION
from quasitile.exporters import FloorOptions, PuzzleOptions, write_floor, write_puzzle

SMALL = ("--room", "400mmx300mm")


def record_in(folder, job="floor"):
    return json.loads(Path(folder, f"{job}.json").read_text())


def replaced_in(printed):
    return [line for line in printed.splitlines() if line.startswith("Warning: This run replaced")]


def test_the_release_has_one_number(run):
    assert run("--version") == f"quasitile {VERSION}\n" and version("quasitile") == VERSION
    run("tiling", "hat", "--steps", 0, "-o", "a.json")
    run("chain", "-o", "b.json")
    assert all(
        json.loads(Path(f).read_text())["quasitile"] == VERSION for f in ("a.json", "b.json")
    )


@pytest.mark.parametrize(
    ("command", "said"),
    [
        (
            "floor --room 400mmx300mm --notched --grout 3 --centre 120,80 --rotation 9 -o a",
            ["deep notches", "joint of 3 mm", "centre 120, 80 mm, rotation 9 degrees"],
        ),
        ("floor --room 400mmx300mm --tiling spectre --notched -o a", ["curved sides"]),
        ("floor --room 16inx12in --grout 0.125in -o a", ["plain sides", 'joint of 1/8"']),
        ("puzzle --pieces 1 --clearance 0.3 -o a", ["deep notches", "0.3 mm clearance"]),
        ("puzzle --pieces 1 --machine laser --plain -o a", ["plain sides"]),
        ("puzzle --pieces 1 --machine laser --interlock -o a", ["jigsaw notches"]),
        ("tiling penrose --radius 1 --notch classic -o a.svg", ["classic notches", "gap of 0 mm"]),
        ("tiling penrose --radius 1 --edge 50 -o a.stl", ["50 mm edge", "gap of 1 mm"]),
    ],
)
def test_a_job_prints_what_decides_the_fit(run, command, said):
    printed = run(*command.split())
    assert [words for words in said if words not in printed] == []


def test_a_floor_that_replaces_one_from_0_1_names_the_way_back(run):
    old = (STORED / "0.1/floor-notched.json").read_bytes()
    Path("my floor").mkdir()
    Path("my floor/floor.json").write_bytes(old)
    (warning,) = replaced_in(run("floor", *SMALL, "--notched", "-o", "my floor"))
    assert "--notch classic" in warning and "--centre" in warning
    assert Path("my floor/floor.earlier-1.json").read_bytes() == old
    (note,) = [note for note in record_in("my floor")["notes"] if note["topic"] == "replaced"]
    assert note["level"] == "warning" and warning == f"Warning: {note['text']}"

    # Following the advice gives the old pieces, and keeps the record in between as well.
    between = Path("my floor/floor.json").read_bytes()
    advice = shlex.split(re.search(r"use (--like .*)\.$", warning)[1])
    assert replaced_in(run("floor", *advice, "-o", "my floor"))
    for before, after in zip(
        json.loads(old)["pieces"], record_in("my floor")["pieces"], strict=True
    ):
        # Another version of shapely may keep other points of a notch's curve.
        shapes = (shapely.Polygon(piece["outer"]) for piece in (before, after))
        assert before["id"] == after["id"] and shapely.hausdorff_distance(*shapes) < 0.02
    assert Path("my floor/floor.earlier-1.json").read_bytes() == old
    assert Path("my floor/floor.earlier-2.json").read_bytes() == between


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ("--kerf 0.4 --paper a3 --spares 20", None),
        ("--grout 3", "--grout 2"),
        ("--hole 200,150,40", "another room"),
        ("--colour kind", "no --colour"),
        ("--allowance 4", "--allowance 0"),
        ("--door 0,290", "no --door"),
    ],
)
def test_only_other_pieces_make_a_floor_keep_the_record(run, change, named):
    words = ["floor", *SMALL, "--centre", "210,140", "--rotation", 5, "-o", "a"]
    assert not replaced_in(run(*words))
    warnings = replaced_in(run(*words, *change.split()))
    assert len(warnings) == len(list(Path("a").glob("*earlier*"))) == (named is not None)
    assert all(named in warning for warning in warnings)


def test_a_set_that_replaces_one_from_0_1_names_the_notch(run):
    Path("a").mkdir()
    shutil.copy(STORED / "puzzle.json", "a")
    words = ["puzzle", "--tiling", "kite-dart", "--pieces", 1, "--no-tray", "-o", "a"]
    (warning,) = replaced_in(run(*words))
    assert "it had --notch classic." in warning and "--like a/puzzle.earlier-1.json" in warning
    assert Path("a/puzzle.earlier-1.json").read_bytes() == (STORED / "puzzle.json").read_bytes()
    assert not replaced_in(run(*words, "--pieces", 2, "--printer", "prusa-mini"))
    assert "it had --clearance 0.2." in replaced_in(run(*words, "--clearance", 0.3))[0]
    assert len(list(Path("a").glob("*earlier*"))) == 2


def test_a_record_that_cannot_be_compared_is_kept_too(run):
    run("floor", *SMALL, "-o", "a")
    Path("a/floor.json").write_text(damaged := json.dumps(record_in("a") | {"pieces": 7}))
    assert "could not be read" in replaced_in(run("floor", *SMALL, "-o", "a"))[0]
    assert Path("a/floor.earlier-1.json").read_text() == damaged


def test_a_refused_run_keeps_no_copy(run, refused):
    run("floor", *SMALL, "-o", "a")
    Path("a/materials.csv").write_text("my own prices")
    assert "materials.csv" in refused("floor", *SMALL, "--grout", 3, "-o", "a")


def test_the_step_to_the_rim_is_quoted(run):
    printed = run("floor", "--room", "700x600", "--edge", 90, "--stage", "field", "-o", "my floor")
    words = shlex.split(re.search("with: (--like .*)", printed)[1])
    assert words == ["--like", "my floor/floor.json", "--stage", "rim"]
    assert "The rim has" in run("floor", *words)


def test_a_kept_record_still_has_its_own_command(run):
    run("tiling", "penrose", "--steps", 0, "-o", "patch.json")
    laser = ["--machine", "laser", "--no-tray"]
    run("puzzle", "patch.json", *laser, "-o", "a")
    first = pieces_in(Path("a"))
    Path("patch.json").unlink()
    assert "a saved patch" in replaced_in(run("puzzle", "--pieces", 3, *laser, "-o", "a"))[0]
    run("puzzle", "--pieces", 4, *laser, "-o", "a")
    words = shlex.split(record_in("a", "puzzle.earlier-1")["command"])[1:]
    run(*words, "-o", "a")
    assert_same(pieces_in(Path("a")), first)


def test_floors_in_stages_keep_their_numbers_or_say_so(run):
    def advice_in(printed):
        return shlex.split(re.search(r"use (--.*)\.$", printed, re.MULTILINE)[1])

    run("floor", "--room", "700x600", "--edge", 90, "--stage", "field", "-o", "a")
    run("floor", "--like", "a", "--stage", "rim", "--room", "695x603", "-o", "a")
    rim = pieces_in(Path("a"))
    assert advice_in(run("floor", "--like", "a", "-o", "b")) == ["--stage", "rim"]
    printed = run("floor", "--like", "a", "--stage", "rim", "--room", "704x597", "-o", "a")
    by_command = shlex.split(record_in("a", "floor.earlier-2")["command"])[2:]
    for words in (advice_in(printed), by_command):
        assert "Warning: The" not in run("floor", *words, "-o", "c")
        assert_same(pieces_in(Path("c")), rim)


def test_like_says_when_the_pieces_will_not_match(run):
    printed = run("floor", "--like", STORED / "0.1/floor-notched.json", "--notch", "deep")
    assert "do not fit the earlier floor, which had --notch classic." in printed
    run("puzzle", "--pieces", 1, "--machine", "laser", "--kerf", 0.15, "-o", "cut")
    more = ["puzzle", "--like", "cut", "--pieces", 1, "--no-tray"]
    assert "add --machine laser --sheet 600x400 --kerf 0.15." in run(*more)
    assert "was cut with --kerf 0.15," in run(*more, "--machine", "laser")
    assert "Warning" not in run(*more, "--machine", "laser", "--kerf", 0.1)


def test_the_centre_that_an_inch_floor_prints_repeats_it(run):
    centre = re.search(r"\(exactly (\S+)\)", run("floor", "--room", "16inx12in", "-o", "a"))[1]
    run("floor", "--room", "16inx12in", "--centre", centre, "-o", "b")
    assert record_in("a")["centre"] == record_in("b")["centre"]


U_SHAPE = shapely.box(0, 0, 900, 600) - shapely.box(300, -1, 600, 250)


@pytest.mark.parametrize(
    ("room", "words"),
    [
        (U_SHAPE.reverse() - shapely.Point(450, 420).buffer(40, quad_segs=32), "--hole 450mm"),
        (shapely.box(-50, 20, 500, 400) - shapely.Polygon([(90, 90), (200, 95), (99, 170)]), "0,"),
        (shapely.Point(0, 0).buffer(300, quad_segs=80), "--like"),
    ],
)
def test_a_room_from_python_is_repeated_by_its_command(run, room, words):
    command = write_floor("a", room, FloorOptions(colour="contrast"))["command"]
    assert words in command and ("--like" in command) == (words == "--like")
    run(*shlex.split(command)[1:], "-o", "b")
    assert_same(pieces_in(Path("b")), pieces_in(Path("a")))


def test_a_family_that_only_python_describes_has_no_command(tmp_path):
    family = replace(generate("chair", steps=0).family, name="A name that no file may give!")
    options = PuzzleOptions(tiling=family, pieces=1, machine="laser")
    assert write_puzzle(tmp_path, options)["command"] is None


@pytest.mark.parametrize(
    "corners",
    [
        ["0,0 1000,0 1000,400 500,400 500,800 0,800"],
        ["0, 0; 1000, 0; 1000, 400; 500, 400; 500, 800; 0, 800"],
        ["0,0 0,0.8m 50cm,0.8m 50cm,40cm 1m,40cm 1m,0"],
        ["0,0 100,0 100,40 50,40 50,80 0,80", "--unit", "cm"],
    ],
)
def test_a_room_by_its_corners(run, corners):
    assert "0.600 square metres, 1000 x 800 mm" in run(
        "floor", "--corners", *corners, "--edge", 250
    )


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["0,0 900,0"], "three corners"),
        (["0,0 900,0 900,"], "is not a corner"),
        (["0,0 900,0,900 0,900"], "is not a corner"),
        (["0,0 900,900 900,0 0,900"], "crosses itself at (450, 450)"),
        (["0,0 2m,0 2m,180"], "some numbers have a unit"),
        (["0,0 240,0 240,180"], "unlikely"),
        (["0,0 900,0 900,900", "--corners", "0,500 100,500 100,600"], "inside the walls"),
        (["0,0 900,0 900,900", "--room", "2mx2m"], "in one way"),
    ],
)
def test_corners_that_make_no_room(refused, words, said):
    assert said in refused("floor", "--corners", *words)

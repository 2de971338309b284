import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


def test_no_options_writes_a_set_and_says_what_to_do(run, tmp_path):
    printed = run("puzzle")
    assert "90 pieces (55 fat, 35 thin)" in printed and "Print coupon.3mf" in printed
    assert (tmp_path / "penrose-puzzle/coupon.3mf").exists()


def test_a_second_run_leaves_no_stale_plate_and_spares_other_files(run, tmp_path):
    run("puzzle", "-o", "set")
    (tmp_path / "set/plates/fat-9.stl").write_text("mine")
    run(
        "puzzle",
        "--tiling",
        "kite-dart",
        "--pieces",
        3,
        "--edge",
        "1in",
        "--bed",
        "22x22cm",
        "-o",
        "set",
    )
    record = json.loads((tmp_path / "set/puzzle.json").read_text())
    found = {p.relative_to(tmp_path / "set").as_posix() for p in tmp_path.rglob("*.*")}
    # The earlier set had other pieces, so its record is kept.
    assert found == {"puzzle.json", "puzzle.earlier-1.json", "plates/fat-9.stl", *record["files"]}
    assert (record["options"]["edge"], record["options"]["bed"]) == (25.4, [220, 220])


def test_plain_pieces_come_with_a_warning(run):
    assert "periodically" in run("puzzle", "--plain", "--pieces", 2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    {
        "--pieces -3": "from 1 to 5,000",
        "--pieces 1000000000": "from 1 to 5,000",
        "--pieces many": "--pieces",
        "--edge 300": "does not fit a 200 x 200 mm bed",
        "--edge 5": "smallest edge that works",
        "--edge 3furlongs": "Unknown unit",
        "--edge nan": "not a length",
        "--clearance -0.1": "clearance",
        "--clearance 4": "smallest edge that works",
        "--thickness 1 --relief engraved": "--thickness 1.6",
        "--bed 200": "220x220",
        "--bed 60x60 --pieces 3000 --edge 20": "--no-tray",
        "--tiling pentagon": "penrose",
        "--interlock --edge 12": "smallest edge that works",
        "--interlock --tiling hat": "no jigsaw",
        "--interlock --plain": "does not go with --plain",
        "--tiling kite-dart --edge 14": "--notch classic",
        "--printer makerbox": "prusa-mk4",
        "--machine laser --bed 300x200": "--sheet",
        "--machine laser --tiling icosahedral": "cannot be cut",
        "--like nothing.json": "no file",
        "--marks dots": "arcs",
        "--start moon": "sun",
        "--colur red": "--colur",
    }.items(),
)
def test_bad_input(refused, arguments, cause):
    assert cause in refused("puzzle", "-o", "deep/set", *arguments.split())


def test_a_folder_that_cannot_be_written(refused, tmp_path):
    (tmp_path / "file").write_text("mine")
    assert "not a folder" in refused("puzzle", "-o", "file")
    assert "Cannot write" in refused("puzzle", "-o", "file/set")


def test_help_loads_no_heavy_library():
    script = (
        "import sys; from quasitile.cli import main; main(['puzzle', '--help']);"
        "sys.exit(len({'shapely', 'trimesh', 'PIL', 'ezdxf', 'reportlab'} & set(sys.modules)))"
    )
    assert b"--clearance" in subprocess.check_output([sys.executable, "-c", script])


@pytest.mark.parametrize(
    ("arguments", "caveat", "notched"),
    [
        ("ammann-beenker", "vertex marks", True),
        ("chair", "no matching rules", False),
        ("multigrid --directions 9 --seed 2", "no matching rules", False),
    ],
)
def test_other_families_say_that_they_force_nothing(run, tmp_path, arguments, caveat, notched):
    assert caveat in run("puzzle", "--pieces", 12, "-o", "set", "--tiling", *arguments.split())
    record = json.loads((tmp_path / "set/puzzle.json").read_text())
    assert record["options"]["marks"] == ("arrows" if notched else "none") and record["coupon"]


def test_more_pieces_like_those_of_a_released_set(run, tmp_path):
    stored = Path(__file__).parents[1] / "stored/puzzle.json"
    assert "classic notches" in run("puzzle", "--like", stored, "--pieces", 3, "--no-tray")
    old, new = (json.loads(p.read_text()) for p in (stored, tmp_path / "more-puzzle/puzzle.json"))
    assert new["notch"] == new["options"]["notch"] == "classic" and new["options"]["pieces"] == 3
    assert all(new["options"][k] == old["options"][k] for k in ("tiling", "edge", "clearance"))
    assert "jigsaw" in run("puzzle", "--interlock", "--pieces", 2, "--edge", 40, "-o", "a")
    assert "jigsaw notches, 40 mm" in run("puzzle", "--like", "a/puzzle.json", "--pieces", 2)


def test_a_set_that_replaces_a_released_one_says_that_they_do_not_fit(run, tmp_path):
    shutil.copy(Path(__file__).parents[1] / "stored/puzzle.json", tmp_path)
    command = ["puzzle", "--tiling", "kite-dart", "--pieces", 2, "-o", "."]
    assert "--notch classic" in run(*command) and "--notch classic" not in run(*command)


def test_an_interlocked_set_has_a_tray_only_if_asked(run):
    assert "tray" not in run("puzzle", "--interlock", "--pieces", 3)
    assert "tray.3mf" in run("puzzle", "--interlock", "--pieces", 3, "--tray")


def test_like_yields_to_what_is_typed_and_says_when_pieces_will_not_fit(run):
    run("puzzle", "--interlock", "--magnet", "6x2", "--pieces", 2, "-o", "a")
    printed = run("puzzle", "--like", "a", "--notch", "deep", "--pieces", 2, "--no-tray")
    assert "deep notches" in printed and "has another --notch" in printed
    printed = run("puzzle", "--like", "a", "--machine", "laser", "--pieces", 2)
    assert "jigsaw notches" in printed and "do not fit" not in printed


@pytest.mark.parametrize("stock", ["--machine laser --sheet 50x60", "--bed 46x70 --edge 20"])
def test_a_stock_too_small_for_the_tray_is_refused_with_one_that_works(run, refused, stock):
    flags = ["puzzle", "--pieces", 8, *stock.split()]
    run(*flags, *re.search(r"use (--\w+) (\S+) or larger", refused(*flags)).groups())


def test_a_kerf_that_closes_the_sockets_is_refused(refused):
    assert "sockets" in refused("puzzle", "--machine", "laser", "--interlock", "--kerf", 3)


def test_other_directions_do_not_fit_an_earlier_set(run, tmp_path):
    run("puzzle", "--tiling", "multigrid", "--pieces", 2, "--no-tray", "-o", "a")
    run("puzzle", "--like", "a/puzzle.json", "--directions", 5, "--pieces", 2, "-o", "b")
    assert json.loads((tmp_path / "b/puzzle.json").read_text())["unlike"] == ["directions"]

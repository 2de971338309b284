import json
from pathlib import Path

import pytest
import shapely
import trimesh
from support.sheets import cut_parts, misfit
from support.solids import section

from quasitile.cli import main
from quasitile.core import QuasitileError
from quasitile.exporters.inputs.rooms.typed import rectangle, with_holes


def test_a_typed_room_with_a_drain(run, tmp_path):
    printed = run("floor", "--room", "0,9 m x 70cm", "--hole", "30cm,30cm,100")
    record = json.loads((tmp_path / "penrose-floor/floor.json").read_text())
    room = shapely.Polygon(record["room"]["outer"], record["room"]["holes"])
    assert room.area == pytest.approx(900 * 700 - 7854, abs=5)
    assert (
        "Slivers: {before} before the search, {after} after".format(**record["slivers"]) in printed
    )


def test_outline_lists_and_draws(run, tmp_path):
    (tmp_path / "plan.svg").write_text(
        '<svg width="9m" viewBox="0 0 9000 9000"><g id="a&lt;b"><rect width="2000" height="1000"/>'
        '<rect x="3000" width="3000" height="2000"/>'
        '<rect x="4000" y="500" width="100" height="100"/></g></svg>'
    )
    found = json.loads(run("outline", "plan.svg", "--json"))["outlines"]
    assert [[o[key] for key in ("width", "height", "area", "holes", "layer")] for o in found] == [
        [3000, 2000, 5_990_000, 1, "a<b"],
        [2000, 1000, 2_000_000, 0, "a<b"],
    ]
    assert "a<b" in run("outline", "plan.svg") and (tmp_path / "plan-outlines.png").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    {
        "": "--room",
        "--room 2.4x1.8": "--unit",
        "--room 2mx2m --edge 600": "larger --sheet",
        "--room 2mx2m --grout 100": "widest that works",
        "--room 900mx900m": "smallest edge within it",
        "--room 2mx2m --edge 10 --grout 0.1": "limit is 20,000",
        "--room 2mx2m --margin 300": "margin",
        "--room 2mx2m --hole 5m,5m,100": "misses the room",
        "--room 2mx2m --notched --shared-lines": "four-sided",
        "--room 2mx2m --tiling chair --notched": "no rules",
        "--room 2mx2m --centre 1e9,0": "--rotation",
        "--room 2mx2m --unit cubits": "Unknown unit",
        "missing.dxf": "no such file",
    }.items(),
)
def test_bad_input(refused, arguments, cause):
    assert cause in refused("floor", *arguments.split())


@pytest.mark.parametrize("sheet", ["600x400", "150x130"])
def test_a_puzzles_laser_sheets_hold_its_pieces_and_its_tray(run, tmp_path, sheet):
    run("puzzle", "--pieces", 15, "--sheet", sheet, "--kerf", 0.3, "-o", ".")
    record = json.loads((tmp_path / "puzzle.json").read_text())
    parts = {
        id: part.buffer(-0.15, join_style="mitre")
        for sheet in record["sheets"]
        for id, part in zip(sheet["pieces"], cut_parts(tmp_path / sheet["dxf"]), strict=True)
    }
    area = 0
    for piece in record["pieces"]:
        printed = section(trimesh.load_mesh(tmp_path / piece["file"]), 2)
        assert sum(misfit(part, printed) < 0.05 for part in parts.values()) == piece["count"]
        area += piece["count"] * printed.buffer(0.1).area
    base, frame = (
        sum(p.area for id, p in parts.items() if name in id) for name in ("base", "frame")
    )
    assert base - frame == pytest.approx(area, rel=0.02)


@pytest.mark.parametrize("command", ["floor --room 600x400", "puzzle --pieces 3", "tiling chair"])
@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_an_interrupted_or_failed_export_leaves_earlier_files_whole(
    run, tmp_path, monkeypatch, command, fault
):
    arguments = [*command.split(), "-o", "out.png"]
    run(*arguments)
    before = {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    def fail(stream, *_):
        stream.write(b"half a file")
        raise fault

    monkeypatch.setattr("quasitile.exporters.formats.pictures.png.write", fail)
    assert main([*arguments, "--edge", "60"]) == (2 if isinstance(fault, OSError) else 130)
    assert {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")} == before


def room_of(arguments):
    """As the command reads it, without making the floor."""
    size, unit, *holes = arguments.split("|")
    return with_holes(rectangle(size, unit or None), holes, bool(unit))


@pytest.mark.parametrize(
    "arguments",
    [
        "240x180|cm|60,50,11",
        "240x180|cm|600,500,110",
        "2.4mx1.8m||600,500,110",
        "2.4mx1.8m||60,50,11cm",
        "2.4mx1.8m||600,500,11cm",
        "240cm x 180||60cm,50cm,11",
        "2.4x1.8|m|0.6,0.5,Ø11cm",
        "2.4x1.8|m|0,6; 0,5; 0,11",
        "2.4mx1.8m||1800 from right,1.3m from the top wall,110",
    ],
)
def test_a_typed_hole_is_where_it_was_plainly_meant(arguments):
    room = room_of(arguments)
    assert (
        room.polygon.interiors[0].bounds == pytest.approx((545, 445, 655, 555)) and not room.notes
    )


@pytest.mark.parametrize("arguments", ["240cmx180cm||60,50,11", "2.4mx1.8m||60cm,50cm,20"])
def test_a_typed_hole_whose_unit_is_in_doubt(arguments):
    with pytest.raises(QuasitileError, match="may be in cm or in mm"):
        room_of(arguments)


def test_every_run_states_the_room_and_where_its_holes_are(run, tmp_path):
    (tmp_path / "a.svg").write_text(
        '<svg width="2m" viewBox="0 0 2e3 2e3"><path d="M300 300h900v700H300z"/></svg>'
    )
    flags = [
        "--rotation",
        0,
        "--centre",
        "700,600",
        "--hole",
        "600,500,110",
        "--hole",
        "1150,800,200x100",
    ]
    printed = run("floor", "a.svg", *flags)
    assert "Room: 0.606 square metres, 900 x 700 mm overall, with 8 corners and 1 hole." in printed
    assert "Corners: 300, 300; 1200, 300; 1200, 750; 1050, 750;" in printed
    assert (
        "Hole: 110 mm round at 600, 500 (300 from the left wall, 200 from the bottom one)."
        in printed
    )
    assert "Check it: The hole 1150,800,200x100 reaches the wall" in printed


def test_a_piece_that_only_touches_a_pages_border(run):
    run(
        "floor",
        "--room",
        "2.4mx1.8m",
        "--centre",
        "1200,900",
        "--rotation",
        0,
        "--hole",
        "1135,500,200x200",
    )


def test_every_repeat_of_a_flag_counts(run, tmp_path):
    picks = ["--pick", "0.8,0,c9764f", "--pick", "-0.65,0.48,223344"]
    run("floor", "--room", "900x900", "--centre", "450,450", "--rotation", 0, *picks, "-o", "f")
    record = json.loads((tmp_path / "f/floor.json").read_text())
    assert record["options"]["pick"] == picks[1::2] and len(record["materials"]) == 3


def test_a_palettes_name_in_any_case(run):
    small = ["floor", "--room", "900x900", "--centre", "450,450", "--rotation", 0]
    assert run(*small, "--palette", "Stone") == run(*small, "--palette", "stone")


def test_a_path_of_many_straight_parts_and_then_a_curve(run, tmp_path):
    ticks = " ".join(f"M {3000 + 9 * k} 0 L {3000 + 9 * k} 50" for k in range(60))
    (tmp_path / "a.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="4000mm" height="2000mm" '
        'viewBox="0 0 4000 2000"><g fill="none" stroke="black"><rect width="2400" height="1800"/>'
        f'<path d="{ticks} C 3600 60 3610 70 3620 50"/></g></svg>'
    )
    assert json.loads(run("outline", "a.svg", "--json"))["outlines"][0]["width"] == 2400


def test_a_doubt_about_the_room_is_printed_once_at_the_end_and_recorded(run):
    Path("room.txt").write_text("right 1300\nup 700\nleft 1300\nclose\n")
    printed = run("floor", "room.txt", "-o", "out")
    text = "The last wall was not measured, and comes to 700 mm."
    assert printed.count(text) == printed.count("Tape survey of 4 walls") == 1
    assert printed.index(f"\nCheck it: {text}") > printed.index("Next:")
    notes = json.loads(Path("out/floor.json").read_text("utf-8"))["notes"]
    assert notes.count({"level": "doubt", "topic": "room", "text": text}) == 1

"""Colours, kits for a class, paper pieces and the box."""

import json
import shlex
from collections import Counter
from itertools import product

import numpy as np
import pytest
import shapely
import trimesh
from PIL import Image, ImageDraw, ImageFont
from support.invariants import assert_apart, assert_puzzle
from support.paper import pages_of
from support.sheets import cut_parts
from support.solids import assert_slicer_finds_manifold, needs_slicer, section

from quasitile.core import compact_patch, generate
from quasitile.exporters import CutOptions, PuzzleOptions, read_tiling, write_puzzle
from quasitile.exporters.jobs.puzzle.colours import piece_colours


def written(folder, cut=None, **settings):
    return write_puzzle(folder, PuzzleOptions(**{"tray": False, "booklet": False} | settings), cut)


@pytest.mark.parametrize(
    ("tiling", "count"),
    [("hat", 4), ("spectre", 4), ("penrose", 3), ("icosahedral", 4), ("chair", 8)],
)
def test_neighbours_differ_and_each_plate_has_one_colour(tmp_path, tiling, count):
    record = written(tmp_path, tiling=tiling, pieces=30, colours=count)
    patch = read_tiling(tmp_path / "patch.json")
    colour_of = {
        number - 1: each["name"] for each in record["colours"] for number in each["pieces"]
    }
    assert len(set(colour_of.values())) == count and sorted(colour_of) == list(range(30))
    assert all(colour_of[a] != colour_of[b] for a, b in patch.neighbours)
    on_plates = Counter()
    for plate in record["plates"]:
        bodies = trimesh.load_mesh(tmp_path / plate["stl"]).body_count
        assert bodies == sum(plate["kinds"].values())
        on_plates.update({(plate["kind"][-1].upper(), k): n for k, n in plate["kinds"].items()})
    assert on_plates == Counter(
        (colour_of[n], patch.family.kinds[k]) for n, k in enumerate(patch.kinds)
    )
    assert_puzzle(tmp_path)


@pytest.mark.parametrize(("tiling", "count"), [("spectre", 2), ("hat", 3), ("penrose", 2)])
def test_with_too_few_colours_as_few_neighbours_as_possible_are_alike(tiling, count):
    patch = compact_patch(generate(tiling, radius=12), 11)
    first, second = patch.neighbours.T
    every = np.array(list(product(range(count), repeat=11)), dtype=np.int8)
    found = piece_colours(patch, count)
    assert found.alike == (found.groups[first] == found.groups[second]).sum()
    assert found.alike == (every[:, first] == every[:, second]).sum(axis=1).min()


def kinds_by_area(shapes):
    return Counter("fat" if shape.area > 700 else "thin" for shape in shapes)


def assert_whole_kits(containers, shapes_of, record, sets):
    kit = Counter({piece["kind"]: piece["count"] for piece in record["pieces"]})
    assert [number for each in containers for number in each["kits"]] == list(range(1, sets + 1))
    assert len(containers) < sets
    for index, each in enumerate(containers):
        shapes = shapes_of(index, each)
        assert_apart(shapes)
        assert kinds_by_area(shapes) == {kind: n * len(each["kits"]) for kind, n in kit.items()}


def test_a_plate_holds_whole_kits(tmp_path):
    record = written(tmp_path, pieces=9, sets=7)

    def shapes_of(_, plate):
        return shapely.get_parts(section(trimesh.load_mesh(tmp_path / plate["stl"]), 2))

    assert_whole_kits(record["plates"], shapes_of, record, 7)


def test_a_sheet_holds_whole_kits(tmp_path):
    record = written(tmp_path, CutOptions(sheet="a4"), machine="laser", pieces=13, sets=7)
    assert_whole_kits(
        record["sheets"], lambda _, each: cut_parts(tmp_path / each["dxf"]), record, 7
    )


def test_a_page_holds_whole_kits_of_paper_pieces_at_full_size(tmp_path):
    record = written(tmp_path, machine="paper", pieces=13, sets=5)
    pages = pages_of(tmp_path / "pieces.pdf")

    def shapes_of(index, _):
        return [shape for shape, _ in pages[index].fills if shape.area > 300]

    assert_whole_kits(record["pages"], shapes_of, record, 5)
    fat = max(shapes_of(0, None), key=lambda shape: shape.area)
    assert fat.buffer(0.1).area == pytest.approx(900 * np.sin(0.4 * np.pi), abs=1.5)
    assert len(pages[0].fills) == 3 * record["pages"][0]["count"]  # Each has its two arcs.
    assert not record["plates"] and "Warning" not in json.dumps(record["notes"])


def test_a_kit_that_needs_several_plates_shares_none(tmp_path):
    record = written(tmp_path, pieces=40, sets=2, tray=True, box=True)
    kits = [plate["kits"] for plate in record["plates"]]
    assert kits == [[1], [1], [2], [2]]
    once = sum(plate["grams"] for plate in record["plates"] + record["coupon"])
    twice = sum(plate["grams"] for plate in record["tray"] + record["box"])
    assert record["estimate"]["grams"] == pytest.approx(once + 2 * twice, abs=0.6)


@pytest.mark.parametrize(
    "flags",
    [
        "hat --pieces 5 --sets 2 --colours 3 --marks arcs --filaments change --layer-height 0.1",
        "--pieces 3 --machine paper --notch wave --sheet A5 --title Ada",
        "--pieces 3 --machine paper --notched",
        "spectre --pieces 2 --notch wave --box --magnet 4x1 --magnet-pockets sealed",
        "--pieces 3 --machine laser --sets 2 --tray --line-width 0.1",
        "--pieces 3 --interlock --notch knob",
    ],
)
def test_the_command_in_the_record_gives_the_same_files(run, tmp_path, flags):
    run("puzzle", *flags.split(), "--no-booklet", "-o", "a")
    record = json.loads((tmp_path / "a/puzzle.json").read_text())
    run(*shlex.split(record["command"])[1:], "-o", "b")
    assert json.loads((tmp_path / "b/puzzle.json").read_text())["files"] == record["files"]


def test_a_family_can_be_the_argument(run, refused, tmp_path):
    assert "Spectres" in run("puzzle", "spectre", "--pieces", 2, "--machine", "paper")
    assert (tmp_path / "spectre-puzzle/pieces.pdf").exists()
    assert "choose penrose" in refused("puzzle", "spektre")
    assert "two families" in refused("puzzle", "spectre", "--tiling", "hat")


@pytest.fixture(scope="module")
def boxed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("box")
    written(folder, pieces=90, box=True, title="Für Jo 42", printer="prusa-mini")
    return folder, *(trimesh.load_mesh(folder / f"box/{name}.stl") for name in ("box", "lid"))


def centred(shape):
    return shapely.affinity.translate(shape, *-np.array(shape.envelope.centroid.coords[0]))


def test_the_box_holds_the_pieces_and_its_lid_fits(boxed):
    folder, box, lid = boxed
    for mesh in (box, lid):
        assert mesh.is_volume and mesh.body_count == 1
        assert mesh.bounds.min() >= 0 and mesh.bounds.max() <= 175
    wall, rim = centred(section(box, box.bounds[1, 2] - 1)), centred(section(lid, 5))
    assert 0.2 <= wall.distance(rim) < 0.3 and shapely.Polygon(rim.interiors[0]).contains(wall)
    # Even stacked one on another, with a square of the floor for each stack, there is room.
    inside = shapely.Polygon(wall.interiors[0])
    depth = box.bounds[1, 2] - 1.2
    fat = section(trimesh.load_mesh(folder / "pieces/fat.stl"), 2).convex_hull
    assert inside.area * depth > 1.5 * 90 * fat.area * 4.6 * 0.85
    assert inside.contains(centred(fat))


def test_the_title_reads_the_right_way_from_outside_the_lid(boxed):
    from importlib.resources import files

    _, _, lid = boxed
    sunk = shapely.Polygon(section(lid, 1).exterior).buffer(-1) - section(lid, 0.3)
    # Pillow sets the same words by another route. The lid's face is seen from below.
    font = ImageFont.truetype(str(files("reportlab") / "fonts/VeraBd.ttf"), 100)
    picture = Image.new("1", (900, 400))
    ImageDraw.Draw(picture).multiline_text(
        (50, 50), "Für\nJo 42", 1, font, align="center", spacing=27
    )
    ink = np.asarray(picture.crop(picture.getbbox()))
    left, bottom, right, top = sunk.bounds
    x, y = np.meshgrid(
        np.linspace(right, left, ink.shape[1]), np.linspace(top, bottom, ink.shape[0])
    )
    seen = shapely.contains_xy(sunk, x, y)
    assert (seen & ink).sum() > 0.8 * (seen | ink).sum() > (seen[:, ::-1] & ink).sum()


@needs_slicer
def test_the_slicer_finds_the_box_manifold(boxed):
    for name in ("box", "lid"):
        assert_slicer_finds_manifold(boxed[0] / f"box/{name}.3mf")


def test_a_box_that_cannot_be_one_part_is_refused(refused):
    assert "in one part" in refused(
        "puzzle", "--pieces", 300, "--bed", "90x90", "--box", "--no-tray"
    )
    assert "shorter --title" in refused("puzzle", "--pieces", 2, "--box", "--title", "W" * 60)
    assert "for a printer" in refused("puzzle", "--box", "--machine", "laser")

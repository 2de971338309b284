"""What happens to a set in a slicer, and on the bed."""

import json
import os
import runpy
import shutil
import subprocess
from pathlib import Path

import lib3mf
import numpy as np
import pytest
import shapely
import trimesh
from support.solids import needs_slicer, section

from quasitile.core import QuasitileError, generate
from quasitile.exporters import PuzzleOptions, Style, write_puzzle, write_tiling
from quasitile.exporters.geometry.lettering import lettering

ROOT = Path(__file__).parents[4]
SLICING = runpy.run_path(str(ROOT / "scripts/fit_estimate.py"))
needs_cura = pytest.mark.skipif(
    not shutil.which("cura") and not os.environ.get("CI"), reason="install cura"
)


@pytest.fixture(scope="module")
def default(tmp_path_factory):
    folder = tmp_path_factory.mktemp("default")
    return folder, write_puzzle(folder)


@needs_cura
def test_cura_puts_every_part_where_the_stl_has_it(default):
    folder, record = default
    plates = [record["plates"][0], record["plates"][-1], *record["coupon"], record["tray"][0]]
    command = ["/usr/bin/python3", ROOT / "tests/support/cura_reader.py"]
    printed = subprocess.check_output([*command, *(folder / plate["3mf"] for plate in plates)])
    for plate, boxes in zip(plates, json.loads(printed.splitlines()[-1]), strict=True):
        parts = shapely.get_parts(section(trimesh.load_mesh(folder / plate["stl"]), 0.5))
        apart = np.abs(shapely.bounds(parts)[:, None] - np.array(boxes)).max(axis=2)
        assert len(boxes) == len(parts) and apart.min(axis=1).max() < 0.05


def test_marks_have_a_colour_of_their_own_in_a_colour_group(default):
    model = lib3mf.get_wrapper().CreateModel()
    model.QueryReader("3mf").ReadFromFile(str(default[0] / default[1]["plates"][0]["3mf"]))
    assert model.GetBaseMaterialGroups().Count() == 0
    meshes, heights = model.GetMeshObjects(), {}
    meshes.MoveNext()
    mesh = meshes.GetCurrentMeshObject()
    vertices = np.array([vertex.Coordinates[:] for vertex in mesh.GetVertices()])
    for triangle, paint in zip(
        mesh.GetTriangleIndices(), mesh.GetAllTriangleProperties(), strict=True
    ):
        colour = model.GetColorGroupByID(paint.ResourceID).GetColor(paint.PropertyIDs[0])
        key = (colour.Red, colour.Green, colour.Blue, colour.Alpha)
        heights.setdefault(key, set()).add(round(vertices[triangle.Indices[:], 2].max(), 2))
    assert heights[0xFD, 0xF8, 0xEC, 255] == {4.6} and max(heights[0x2F, 0x6F, 0x95, 255]) == 4


@pytest.mark.parametrize(("name", "radius"), [("penrose", 2), ("penrose", 9), ("icosahedral", 1)])
def test_a_tiling_as_3mf_lies_on_the_bed(tmp_path, name, radius):
    write_tiling(tmp_path / "a.3mf", generate(name, radius=radius), Style())
    low, high = trimesh.load_mesh(tmp_path / "a.3mf").bounds
    assert low[2] == pytest.approx(0, abs=1e-3) and low[:2].min() > 4.99
    assert radius == 9 or (low + high)[:2] / 2 == pytest.approx((90, 90), abs=0.01)


@needs_slicer
@pytest.mark.parametrize(
    ("name", "vendor", "section"),
    [
        ("prusa-mk3s", "PrusaResearch", "Original Prusa i3 MK3S & MK3S+"),
        ("prusa-mini", "PrusaResearch", "Original Prusa MINI & MINI+"),
        ("ender-3", "Creality", "Creality Ender-3 (0.4 mm nozzle)"),
    ],
)
def test_plates_keep_within_the_slicers_own_bed_for_that_printer(name, vendor, section):
    shape = SLICING["preset"](SLICING["vendor_file"](vendor), f"printer:{section}")["bed_shape"]
    bed = shapely.Polygon([corner.split("x") for corner in shape.split(",")])
    usable = shapely.box(*PuzzleOptions(printer=name).usable_bed.ravel())
    assert bed.contains(usable) and usable.area > 0.85 * bed.area


def test_the_beds_margin(tmp_path):
    record = write_puzzle(tmp_path, PuzzleOptions(pieces=30, bed=(190, 190), bed_margin=30))
    for plate in record["plates"] + record["coupon"] + record["tray"]:
        bounds = trimesh.load_mesh(tmp_path / plate["stl"]).bounds[:, :2]
        assert bounds.min() > 29.99 and bounds.max() < 160.01
    with pytest.raises(QuasitileError, match="only one of"):
        PuzzleOptions(printer="prusa-mini", bed=(300, 300))


@needs_slicer
def test_the_estimate_is_within_a_fifth_of_the_slicers_and_the_tray_is_light(default, tmp_path):
    evening = write_puzzle(tmp_path, PuzzleOptions(pieces=12, interlock=True, thickness=3))
    plates = [(default[0], plate) for plate in default[1]["tray"]]
    plates += [(tmp_path, plate) for plate in evening["plates"] + evening["coupon"]]
    found = np.array([SLICING["sliced"](folder / plate["3mf"]) for folder, plate in plates])
    said = [(plate["grams"], plate["minutes"]) for _, plate in plates]
    assert np.abs(said / found - 1).max() < 0.2
    trays = len(default[1]["tray"])
    assert found[:trays, 0].sum() <= 229 / 2 and found[trays:, 1].sum() < 4 * 60


def test_each_part_of_the_tray_bears_its_number_and_the_rim_has_finger_gaps(default, tmp_path):
    folder, record = default
    for number, plate in enumerate(record["tray"], 1):
        mesh = trimesh.load_mesh(folder / plate["stl"])
        sunk = section(mesh, 0.3) - section(mesh, 0.6)
        middle = np.reshape(sunk.bounds, (2, 2)).mean(axis=0)

        def misfit(digit, sunk=sunk, middle=middle):
            text = shapely.MultiLineString(lettering(f"{digit}.", 12)).buffer(0.72)
            move = middle - np.reshape(text.bounds, (2, 2)).mean(axis=0)
            return (shapely.affinity.translate(text, *move) ^ sunk).area

        assert min(range(1, 10), key=misfit) == number and misfit(number) < 3
    # A finger, 16 mm wide, gets from outside the tray to the pieces.
    whole = write_puzzle(tmp_path, PuzzleOptions(pieces=20))
    tray = trimesh.load_mesh(tmp_path / whole["tray"][0]["stl"])
    floor, rim = section(tray, 0.5), section(tray, 2)
    outside = max(shapely.get_parts(floor.buffer(30) - rim.buffer(8)), key=lambda p: p.bounds[2])
    pocket = (floor - rim).buffer(-10).buffer(10)
    assert len(shapely.get_parts(rim)) == 2 and outside.distance(pocket) < 8

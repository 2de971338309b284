"""Changes of filament, painted marks and pauses for magnets, as PrusaSlicer's G-code has them."""

import re
import zipfile
from collections import defaultdict

import lib3mf
import numpy as np
import pytest
import shapely
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from support.solids import needs_slicer, section, slicer

from quasitile.core import QuasitileError
from quasitile.exporters import PuzzleOptions, write_puzzle
from quasitile.exporters.jobs.puzzle.printer.beds import PRINTERS
from quasitile.exporters.jobs.puzzle.printer.layers import Layers


def written(folder, **settings):
    options = PuzzleOptions(**{"pieces": 1, "tray": False, "booklet": False} | settings)
    return write_puzzle(folder, options), options


def sliced(path, options, *more):
    """Return the G-code's layers as (height, text). A stop comes at the start of its layer."""
    heights = (
        "--layer-height",
        options.layer_height,
        "--first-layer-height",
        options.first_layer_height,
    )
    gcode = path.with_suffix(".gcode")
    slicer(
        "-g",
        "--dont-arrange",
        "--skirts",
        0,
        "--seam-position",
        "rear",
        *heights,
        *more,
        "-o",
        gcode,
        path,
    )
    layers = gcode.read_text().split("; prusaslicer_config")[0].split(";LAYER_CHANGE\n")[1:]
    return [(float(re.match(r";Z:(\S+)", layer)[1]), layer) for layer in layers]


def extent(text):
    """Return the area of the box round what this G-code extrudes."""
    moves = np.array(re.findall(r"G1 X(\S+) Y(\S+) E", text), float)
    return shapely.multipoints(moves).convex_hull.area


def printed_length(text):
    moves = np.array(re.findall(r"G1 X(\S+) Y(\S+)( E)?", text))
    steps = np.hypot(*np.diff(moves[:, :2].astype(float), axis=0).T)
    return steps[moves[1:, 2] != ""].sum()


@needs_slicer
@pytest.mark.parametrize(
    "settings",
    [
        {"thickness": 3, "layer_height": 0.15},
        {"thickness": 4},
        {"thickness": 3, "layer_height": 0.28, "first_layer_height": 0.3},
        {"thickness": 2.5, "layer_height": 0.12},
    ],
    ids=str,
)
def test_the_filament_changes_at_the_first_layer_that_is_only_marks(tmp_path, settings):
    record, options = written(tmp_path, filaments="change", **settings)
    (plate,) = record["plates"]
    layers = sliced(tmp_path / plate["3mf"], options)
    (index,) = (index for index, (_, text) in enumerate(layers) if "\nM600" in text)
    assert (index + 1, layers[index][0]) == (plate["change"]["layer"], plate["change"]["height"])
    before, _, after = layers[index][1].partition("\nM600")
    assert not re.search(r"G1 X\S+ Y\S+ E", before)
    assert printed_length(after) < 0.25 * printed_length(layers[index - 1][1])
    if settings.get("layer_height") == 0.15:
        assert plate["change"] == {"layer": 21, "height": 3.2}


@given(st.floats(0.1, 0.4), st.floats(0.05, 0.4), st.floats(0.5, 9))
def test_the_layer_above_a_level(first, height, level):
    tops = first + height * np.arange(400)
    middles = (tops + np.append(0, tops[:-1])) / 2
    number = Layers(first, height).first_above(level)
    assert middles[number - 1] > level and middles[number - 2] <= level + 1e-5
    assert -1e-3 < Layers(first, height).top_from(level) - level < height + 1e-3


@needs_slicer
def test_with_several_filaments_the_marks_are_the_second(tmp_path):
    record, options = written(tmp_path, filaments="several", thickness=2)
    path = tmp_path / record["plates"][0]["3mf"]
    layers = sliced(
        path, options, "--nozzle-diameter", "0.4,0.4", "--single-extruder-multi-material"
    )
    lengths, tool = defaultdict(float), "0"
    for height, text in layers:
        first, *rest = re.split(r"\nT(\d)", text)
        for tool, part in [(tool, first), *zip(rest[::2], rest[1::2], strict=True)]:  # noqa: B020
            if re.search(r"G1 X\S+ Y\S+ E", part):
                lengths[tool, height > 2.05] += printed_length(part)
    assert lengths["1", True] > 100 and lengths["0", True] == 0
    assert lengths["1", False] < 0.1 * lengths["0", False]
    # OrcaSlicer and Bambu Studio read another attribute, and Bambu a colour group in its place.
    model = zipfile.ZipFile(path).read("3D/3dmodel.model").decode()
    assert model.count('paint_color="8"') == model.count('mmu_segmentation="8"') > 0
    assert "colorgroup" not in model and "pid=" not in model
    assert trimesh.load_mesh(path).is_volume


def test_a_3mf_with_stops_passes_the_strict_reader(tmp_path):
    record, _ = written(tmp_path, filaments="change", magnet=(4, 2), magnet_pockets="sealed")
    for plate in record["plates"] + record["coupon"]:
        reader = lib3mf.get_wrapper().CreateModel().QueryReader("3mf")
        reader.SetStrictModeActive(True)
        reader.ReadFromFile(str(tmp_path / plate["3mf"]))
        assert reader.GetWarningCount() == 0 and plate["pauses"] and plate["change"]


def recentred(folder, plate, bed):
    """Return the parts as a slicer places them, with the middle of their box on the bed's."""
    mesh = trimesh.load_mesh(folder / plate["stl"])
    return shapely.affinity.translate(
        section(mesh, 0.5), *(np.divide(bed, 2) - mesh.bounds.mean(axis=0)[:2])
    )


@pytest.mark.parametrize("more", [{}, {"colours": 2}, {"sets": 5, "pieces": 14}], ids=str)
def test_the_prime_tower_and_the_excluded_corner_stay_free_after_recentring(tmp_path, more):
    record, _ = written(tmp_path, **{"pieces": 70, "printer": "p1s", "filaments": "several"} | more)
    for plate in record["plates"] + record["coupon"]:
        parts = recentred(tmp_path, plate, (256, 256))
        x, y = plate["prime_tower"]
        tower = shapely.box(x, y, x + 42, y + 42)
        assert shapely.box(18, 0, 256, 256).contains(tower) and tower.distance(parts) > 0.9
        assert shapely.box(0, 0, 18, 28).distance(parts) > 4.9
    assert more or record["plates"][0]["count"] >= 25


def test_a_tray_for_a_bambu_keeps_off_the_corner_too(tmp_path):
    record, _ = written(tmp_path, pieces=52, printer="x1c", tray=True)
    for plate in record["plates"] + record["tray"]:
        assert shapely.box(0, 0, 18, 28).distance(recentred(tmp_path, plate, (256, 256))) > 4.9


def test_printers_go_by_the_names_that_people_use():
    names = {"p1s": "bambu-p1s", "MK4S": "prusa-mk4s", "Bambu Lab A1 mini": "bambu-a1-mini"}
    names |= {
        "Original Prusa i3 MK3S+": "prusa-mk3s",
        "Ender 3": "ender-3",
        "CORE One": "prusa-core-one",
    }
    for typed, name in (names | {name: name for name in PRINTERS}).items():
        assert PuzzleOptions(printer=typed).printer == name
    with pytest.raises(QuasitileError, match="choose"):
        PuzzleOptions(printer="prusa")


def test_magnets_are_counted_and_warned_of(run, tmp_path):
    printed = run(
        "puzzle", "icosahedral", "--pieces", 40, "--edge", 35, "--magnet", "3x3", "-o", "a"
    )
    assert re.search(
        r"^Warning: .* 240 magnets .* can kill.*--magnet-pockets sealed", printed, re.MULTILINE
    )
    tests = section(trimesh.load_mesh(tmp_path / "a/coupon.stl"), 1.5)
    widths = [2 * (shapely.Polygon(part.interiors[0]).area / np.pi) ** 0.5 for part in tests.geoms]
    assert sorted(widths) == pytest.approx([3.1, 3.15, 3.2, 3.25, 3.3], abs=0.01)
    assert "6 magnets" in run("puzzle", "--pieces", 2, "--sets", 3, "--magnet", "6x2", "-o", "b")


def cavities(mesh):
    body, *hollows = sorted(
        mesh.split(only_watertight=False, repair=False), key=lambda each: -each.volume
    )
    assert all(hollow.volume < 0 for hollow in hollows)
    return body, hollows


@needs_slicer
@pytest.mark.parametrize(
    "settings",
    [
        {"magnet": (6, 2), "layer_height": 0.15},
        {"tiling": "icosahedral", "magnet": (3, 3), "edge": 25, "layer_height": 0.3},
    ],
    ids=str,
)
def test_the_print_pauses_when_each_sealed_pocket_is_deep_enough_and_still_open(tmp_path, settings):
    record, options = written(tmp_path, magnet_pockets="sealed", **settings)
    (plate,) = record["plates"]
    mesh = trimesh.load_mesh(tmp_path / plate["stl"])
    body, hollows = cavities(mesh)
    assert mesh.is_volume and len(hollows) == record["magnets"]
    layers = sliced(tmp_path / plate["3mf"], options, "--pause-print-gcode", "M601")
    paused = [index for index, (_, text) in enumerate(layers) if "\nM601" in text]
    assert [index + 1 for index in paused] == [pause["layer"] for pause in plate["pauses"]]
    # At a pause, the layer before it is the last that has been printed.
    printed_to = [layers[index - 1][0] for index in paused]
    for hollow in hollows:
        assert (
            hollow.extents[:2].min() > options.magnet[0] and hollow.extents[2] > options.magnet[1]
        )
        assert np.abs(np.subtract(printed_to, hollow.bounds[1, 2])).min() < 2e-3
        assert trimesh.proximity.closest_point_naive(body, hollow.vertices[::4])[1].min() > 0.59

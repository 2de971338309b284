"""A whole set, read back from its files."""

import json
import re
from collections import Counter
from itertools import combinations

import lib3mf
import numpy as np
import pytest
import shapely
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from support.solids import (
    assert_printable,
    assert_slicer_finds_manifold,
    assert_walls,
    laid,
    needs_slicer,
    section,
    slicer,
)
from support.tilings import TAU

from quasitile.core.families import PLANE_NAMES
from quasitile.exporters import PuzzleOptions, write_puzzle
from quasitile.exporters.jobs.puzzle.patch import block_patch, flat_patch
from quasitile.exporters.jobs.puzzle.pieces import make_pieces
from quasitile.exporters.jobs.puzzle.printer.sets import flat_set
from quasitile.exporters.jobs.puzzle.printer.tray import tray_meshes

SETS = {
    "default": PuzzleOptions(),
    "kites": PuzzleOptions(tiling="kite-dart", pieces=25, printer="bambu-p1s", relief="engraved"),
}


@pytest.fixture(scope="module", params=SETS)
def written(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    write_puzzle(folder, SETS[request.param])
    return folder, json.loads((folder / "puzzle.json").read_text()), SETS[request.param]


def build_puzzle(options):
    return flat_set(flat_patch(options), make_pieces(options), options)


def as_trimesh(mesh):
    return trimesh.Trimesh(mesh.vertices.astype(np.float32), mesh.faces)


def test_the_record_describes_the_files(written):
    folder, record, options = written
    assert (record["format"], record["version"]) == ("quasitile-puzzle", 1)
    on_disk = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    assert on_disk == {"puzzle.json", *record["files"]}
    assert sum(piece["count"] for piece in record["pieces"]) == options.pieces
    for piece in record["pieces"]:
        mesh, tile = trimesh.load_mesh(folder / piece["file"]), shapely.Polygon(piece["corners"])
        assert_printable(mesh)
        # Sockets take up to a sixth of a dart.
        assert tile.exterior.is_ccw and section(mesh, 2).intersection(tile).area > 0.83 * tile.area
        twin = trimesh.load_mesh((folder / piece["file"]).with_suffix(".obj"))
        assert twin.is_volume and twin.volume == pytest.approx(mesh.volume, rel=1e-5)


def test_parts_lie_on_the_bed_and_apart(written):
    folder, record, options = written
    counts = Counter()
    for plate in record["plates"] + record["coupon"] + record["tray"]:
        mesh = trimesh.load_mesh(folder / plate["stl"])
        assert_printable(mesh, plate["count"])
        assert (mesh.bounds[0, :2] > 4.99).all() and (mesh.bounds[1, :2] + 4.99 < options.bed).all()
        parts = shapely.get_parts(section(mesh, 0.3 if plate["kind"] == "tray" else 1))
        assert options.printer is None or shapely.box(0, 0, 18, 28).distance(parts).min() > 4.99
        assert len(parts) == plate["count"]
        assert all(a.distance(b) > 2 for a, b in combinations(parts, 2))
        counts[plate["kind"]] += len(parts)
    assert all(counts[piece["kind"]] == piece["count"] for piece in record["pieces"])


def test_3mf_passes_the_consortiums_strict_reader_and_matches_the_stl(written):
    folder, record, _ = written
    for plate in record["plates"] + record["coupon"] + record["tray"]:
        model = lib3mf.get_wrapper().CreateModel()
        reader = model.QueryReader("3mf")
        reader.SetStrictModeActive(True)
        reader.ReadFromFile(str(folder / plate["3mf"]))
        assert reader.GetWarningCount() == 0 and model.GetUnit() == lib3mf.ModelUnit.MilliMeter
        items = model.GetBuildItems()
        assert items.Count() == plate["count"]
        while items.MoveNext():
            assert items.GetCurrent().GetObjectResource().GetName().startswith(plate["kind"])
        ours, theirs = (trimesh.load_mesh(folder / plate[kind]) for kind in ("3mf", "stl"))
        assert ours.bounds == pytest.approx(theirs.bounds, abs=1e-3)


@needs_slicer
def test_the_slicer_finds_every_file_manifold(written):
    folder, record, _ = written
    for name in record["files"]:
        if name.endswith((".stl", ".obj", ".3mf")):
            assert_slicer_finds_manifold(folder / name)


@needs_slicer
def test_the_slicer_slices_the_plates_where_they_lie(written, tmp_path):
    folder, record, options = written
    names = [plate["3mf"] for plate in record["plates"] + record["coupon"] + record["tray"][:1]]
    # Full plates of one kind are the same file, which has to be sliced only once.
    names = {record["files"][name]: name for name in names}.values()
    for name in [*names, record["plates"][0]["stl"]]:
        slicer(
            "--export-gcode",
            "--dont-arrange",
            *("--skirts", 0, "--top-solid-layers", 1, "--bottom-solid-layers", 1),
            # To align the seams would take most of the slicer's time.
            *("--fill-density", "0%", "--seam-position", "rear"),
            "-o",
            tmp_path / "a.gcode",
            folder / name,
        )
        moves = re.findall(r"G1 X(\S+) Y(\S+) E", (tmp_path / "a.gcode").read_text())
        moves, bounds = np.array(moves, float), trimesh.load_mesh(folder / name).bounds[:, :2]
        assert np.array([moves.min(axis=0), moves.max(axis=0)]) == pytest.approx(bounds, abs=1)
        assert (moves > 0).all() and (moves < options.bed).all()


def test_the_assembled_patch_has_its_materials_and_gaps(written):
    folder, _, options = written
    scene = trimesh.load_scene(folder / "assembled.obj")
    colours = {tuple(mesh.visual.material.diffuse) for mesh in scene.geometry.values()}
    assert len(colours) == 3
    parts = shapely.get_parts(section(scene.to_mesh(), 2))
    assert len(parts) == options.pieces
    assert len(shapely.get_parts(shapely.union_all(shapely.buffer(parts, 0.095)))) == len(parts)
    assert shapely.union_all(shapely.buffer(parts, 0.11)).geom_type == "Polygon"


def test_the_solution_shows_the_counts(written):
    folder, record, _ = written
    text = (folder / "solution.svg").read_text()
    assert all(f">{piece['count']} x {piece['kind']}<" in text for piece in record["pieces"])
    colours = sorted(Image.open(folder / "solution.png").getcolors(1 << 24), reverse=True)
    assert {(0x2F, 0x6F, 0x95), (0xE8, 0xA3, 0x3D)} <= {colour for _, colour in colours[:5]}


@pytest.mark.parametrize("interlock", [False, True])
def test_each_coupon_pair_fits_at_its_label(interlock):
    bars = [
        copy.mesh
        for copy in build_puzzle(PuzzleOptions(pieces=1, interlock=interlock)).extras["coupon"][0]
    ]
    assert [bar.name.split()[1] for bar in bars[::2]] == ["0.10", "0.15", "0.20", "0.25", "0.30"]
    for first, second in zip(bars[::2], bars[1::2], strict=True):
        a, b = (section(as_trimesh(bar), 2) for bar in (first, second))
        gap = a.distance(b := laid(b, [(0, 0), (1, 0)], [(0, 0), (-1, 0)]))
        assert a.intersects(shapely.affinity.translate(b, 0, 1)) == interlock
        assert gap == pytest.approx(float(first.name.split()[1]), abs=0.01)
        assert len(section(as_trimesh(first), 4.3).geoms) == len("0.10")


@settings(max_examples=12)
@given(
    tiling=st.sampled_from(PLANE_NAMES),
    pieces=st.integers(1, 70),
    edge=st.floats(22, 40),
    clearance=st.floats(0.05, 0.5),
    bed=st.tuples(st.integers(140, 350), st.integers(140, 350)),
)
def test_the_tray_holds_the_patch_at_the_clearance(**settings):
    puzzle, clearance = build_puzzle(PuzzleOptions(**settings)), settings["clearance"]
    meshes = [as_trimesh(mesh) for mesh in tray_meshes(puzzle.tray, PuzzleOptions(**settings))]
    for mesh in meshes:
        assert_printable(mesh)
        assert (mesh.extents[:2] <= settings["bed"]).all()
    floors = [section(mesh, 0.3) for mesh in meshes]
    rim = shapely.union_all([section(mesh, 3) for mesh in meshes if mesh.bounds[1, 2] > 3])
    patch = shapely.union_all([section(as_trimesh(c.realised()), 2) for c in puzzle.assembled])
    assert rim.distance(patch) == pytest.approx(clearance, abs=0.015)
    assert patch.difference(shapely.union_all(floors).buffer(clearance + 0.5)).area < 1
    assert all(not part.buffer(-0.5).is_empty for part in shapely.get_parts(rim))
    for index, floor in enumerate(floors):
        assert_walls(floor, 1.2)
        if others := floors[:index] + floors[index + 1 :]:
            rest = shapely.union_all(others)
            assert floor.distance(rest) == pytest.approx(clearance, abs=0.025)
            # Knobs hold it whichever way it is pulled.
            for pull in np.exp(2j * np.pi * np.arange(8) / 8) * 3:
                assert shapely.affinity.translate(floor, pull.real, pull.imag).intersects(rest)


@pytest.mark.parametrize("tiling", ["penrose", "kite-dart", "icosahedral"])
@pytest.mark.parametrize("count", [13, 15, 20, 50, 65, 200])
def test_the_mix_is_near_the_golden_ratio(tiling, count):
    patch_for = block_patch if tiling == "icosahedral" else flat_patch
    common, _ = patch_for(PuzzleOptions(tiling=tiling, pieces=count)).counts.values()
    assert abs(common - count / TAU) <= max(1, 0.02 * count)

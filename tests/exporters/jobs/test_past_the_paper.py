"""Hats, spectres and rhombohedra, as exported."""

import json
import re
from itertools import product

import numpy as np
import pytest
import shapely
import trimesh
from support.sheets import cut_parts, misfit
from support.solids import assert_slicer_finds_manifold, laid, needs_slicer, section

from quasitile.core import QuasitileError, generate
from quasitile.exporters import (
    FloorOptions,
    PuzzleOptions,
    Style,
    read_tiling,
    write_floor,
    write_puzzle,
    write_tiling,
)


@pytest.mark.parametrize(("edge", "clearance"), [(10, 0.2), (8, 0.1), (25, 0.5)])
def test_a_curved_spectre_never_fits_face_down_and_a_straight_one_does(tmp_path, edge, clearance):
    fits = {}
    for plain in (False, True):
        options = PuzzleOptions(
            tiling="spectre", pieces=9, edge=edge, clearance=clearance, notched=not plain
        )
        (piece,) = write_puzzle(tmp_path, options)["pieces"]
        shape, corners = (
            section(trimesh.load_mesh(tmp_path / piece["file"]), 2),
            np.array(piece["corners"]),
        )
        sides = [corners[[k, (k + 1) % 14]] for k in range(14)]
        fits[plain] = sum(
            not shape.intersects(laid(shape, a, b, mirrored=True)) for a, b in product(sides, sides)
        )
        assembled = shapely.get_parts(section(trimesh.load_mesh(tmp_path / "assembled.obj"), 2))
        gaps = shapely.distance(assembled[:, None], assembled)
        assert len(assembled) == 9 and np.sort(gaps, axis=0)[1] == pytest.approx(
            clearance, abs=0.01
        )
    assert fits[False] == 0 and fits[True] > 20


def test_reflected_hats_are_cut_as_such(tmp_path):
    record = write_floor(
        tmp_path, shapely.box(0, 0, 1100, 900), FloorOptions(tiling="hat", spares=0)
    )
    whole = {piece["id"]: piece for piece in record["pieces"] if piece["whole"]}
    samples = {piece["kind"]: shapely.Polygon(piece["outer"]) for piece in whole.values()}
    assert set(samples) == {"hat", "reflected"}
    for sheet in record["sheets"]:
        for id, part in zip(sheet["pieces"], cut_parts(tmp_path / sheet["dxf"]), strict=True):
            if id in whole:
                part = part.buffer(-0.1, join_style="mitre")
                assert [k for k, shape in samples.items() if misfit(part, shape) < 0.05] == [
                    whole[id]["kind"]
                ]


@pytest.mark.parametrize("name", ["spectre", "penrose"])
def test_a_tiling_with_curved_sides_keeps_its_gap(tmp_path, name):
    tiling = generate(name, radius=3)
    write_tiling(tmp_path / "t.stl", tiling, Style(notched=True, gap=1))
    mesh = trimesh.load_mesh(tmp_path / "t.stl")
    parts = shapely.get_parts(section(mesh, 1))
    assert mesh.is_volume and len(parts) == len(tiling) and len(parts[0].exterior.coords) > 60
    assert np.sort(shapely.distance(parts[:, None], parts), axis=0)[1] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("magnet", [None, (4, 1), (3, 3)])
def test_blocks(tmp_path, magnet):
    options = PuzzleOptions(tiling="icosahedral", pieces=60, edge=35, clearance=0.1, magnet=magnet)
    record = write_puzzle(tmp_path, options)
    assert "no matching rules" in options.caveat
    assert (
        sum(piece["count"] for piece in record["pieces"])
        == 60
        == sum(p["count"] for p in record["plates"])
    )
    for piece, height in zip(record["pieces"], (29.7728, 18.4006), strict=True):
        block = trimesh.load_mesh(tmp_path / piece["file"])
        assert block.is_volume and block.euler_number == 2
        assert block.bounds[:, 2] == pytest.approx([0, height - 0.1], abs=1e-3)
        pockets = (block.convex_hull.volume - block.volume) / 6
        if magnet:
            diameter, tall = magnet
            mouth, chamber = (
                2 * shapely.minimum_bounding_radius(section(block, z).interiors[0])
                for z in (0.1, 0.9)
            )
            assert mouth < diameter - 0.2 and chamber == pytest.approx(diameter + 0.1, abs=0.03)
            assert pockets == pytest.approx(np.pi * diameter**2 / 4 * tall, rel=0.6 / tall)
            assert pockets > np.pi * diameter**2 / 4 * tall
        else:
            assert pockets == pytest.approx(0, abs=0.1)
        assert block.area_faces[block.triangles[..., 2].max(axis=1) == 0].sum() > 750
    assembled = trimesh.load_mesh(tmp_path / "assembled.obj")
    assert assembled.is_volume and assembled.body_count == 60


@needs_slicer
@pytest.mark.parametrize(
    "settings",
    [{"tiling": "hat"}, {"tiling": "spectre"}, {"tiling": "icosahedral", "magnet": (3, 1)}],
)
def test_the_slicer_accepts_them(tmp_path, settings):
    for name in write_puzzle(tmp_path, PuzzleOptions(pieces=12, **settings))["files"]:
        if name.endswith((".stl", ".3mf")):
            assert_slicer_finds_manifold(tmp_path / name)


def test_magnets_that_do_not_fit_name_the_edge_that_works(tmp_path):
    settings = {"tiling": "icosahedral", "pieces": 2, "magnet": (8, 3)}
    with pytest.raises(QuasitileError) as refusal:
        write_puzzle(tmp_path, PuzzleOptions(**settings))
    edge = int(re.search(r"works is (\d+)", str(refusal.value))[1])
    assert write_puzzle(tmp_path, PuzzleOptions(edge=edge, **settings))["pieces"]


def test_a_tiling_of_space_in_files(tmp_path):
    tiling = generate("icosahedral", radius=2.5, seed=1)
    for suffix in ("json", "svg", "stl"):
        write_tiling(tmp_path / f"t.{suffix}", tiling, Style(edge=10))
    back, mesh = read_tiling(tmp_path / "t.json"), trimesh.load_mesh(tmp_path / "t.stl")
    assert (
        np.array_equal(back.coords[back.tiles], tiling.coords[tiling.tiles])
        and back.shifts == tiling.shifts
    )
    assert np.array(json.loads((tmp_path / "t.json").read_text())["vertices"]).shape[1] == 3
    assert mesh.is_volume and mesh.body_count == len(tiling)

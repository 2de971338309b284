"""Floors, read back from their files."""

import csv
import json
import math
import os
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
import shapely
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import box
from support.floors import ROOM, polygon
from support.sheets import are_within, cut_parts, dxf_layers, misfit, svg_paths

from quasitile.core.families import PLANE_NAMES
from quasitile.exporters import CutOptions, FloorOptions, write_floor
from quasitile.exporters.jobs.floor.layout import lay_out

JOBS = {
    "default": (FloorOptions(), CutOptions()),
    "notched": (
        FloorOptions(
            tiling="kite-dart", edge=220, notched=True, marks="arcs", tip_radius=2, grout=3
        ),
        CutOptions(sheet=(900, 600), kerf=0.8, by_kind=True),
    ),
    "shared": (
        FloorOptions(tiling="ammann-beenker", centre=(1000, 250), rotation=10, paper="letter"),
        CutOptions(shared_lines=True, spacing=4, margin=10),
    ),
    "shared kites": (
        FloorOptions(tiling="kite-dart", edge=180, spares=0),
        CutOptions(shared_lines=True),
    ),
    "chairs": (FloorOptions(tiling="chair", edge=80, grout=0), CutOptions(kerf=0, spacing=0)),
}


@pytest.fixture(scope="module", params=JOBS)
def written(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("floor")
    write_floor(folder, ROOM, *JOBS[request.param])
    return folder, json.loads((folder / "floor.json").read_text()), *JOBS[request.param]


def test_every_piece_is_cut_once_and_comes_out_as_on_the_plan(written):
    folder, record, _, cut = written
    planned = {piece["id"]: polygon(piece) for piece in record["pieces"]}
    for spare in record["spares"]:
        planned[spare["id"]] = next(
            polygon(p) for p in record["pieces"] if p["whole"] and p["kind"] == spare["kind"]
        )
    assert Counter(id for sheet in record["sheets"] for id in sheet["pieces"]) == Counter(
        list(planned)
    )
    for sheet in record["sheets"]:
        parts = cut_parts(folder / sheet["dxf"])
        if sheet["shared_lines"]:  # Waste that tiles enclose is not a part.
            parts = [p for p in parts if abs(p.area / planned[sheet["pieces"][0]].area - 1) < 0.05]
        for id, part in zip(sheet["pieces"], parts, strict=True):
            assert misfit(part.buffer(-cut.kerf / 2, join_style="mitre"), planned[id]) < 0.05, id
        low, high = np.reshape(shapely.total_bounds(parts), (2, 2))
        assert (low > cut.margin - 1e-3).all() and (
            high < np.array(cut.sheet) - cut.margin + 1e-3
        ).all()
        gaps = shapely.distance(np.array(parts)[:, None], parts) + 99 * np.eye(len(parts))
        assert sheet["shared_lines"] or gaps.min() > max(cut.spacing, 0.1) - 1e-3
        kinds = {
            p["kind"] for p in record["pieces"] + record["spares"] if p["id"] in sheet["pieces"]
        }
        assert not cut.by_kind or kinds == {sheet["material"]}
    assert any(sheet["shared_lines"] for sheet in record["sheets"]) == cut.shared_lines


def test_svg_and_dxf_agree_and_marks_lie_on_parts(written):
    folder, record, _, cut = written
    for sheet in record["sheets"][::3]:
        layers = dxf_layers(folder / sheet["dxf"])
        size, paths = svg_paths(folder / sheet["svg"])
        assert size == pytest.approx(cut.sheet, abs=0.01)
        for path, (points, _) in zip(
            paths, (p for layer in layers.values() for p in layer), strict=True
        ):
            assert are_within(path, points, 0.01)
        marks = np.array(
            [shapely.LineString(points) for points, _ in layers.get("MARK", ())], dtype=object
        )
        inside = shapely.contains(
            shapely.buffer(cut_parts(folder / sheet["dxf"]), 0.01)[:, None], marks
        )
        assert inside.any(axis=0).all()


def test_the_bill_adds_up(written):
    folder, record, options, cut = written
    bill = Counter()
    for row in csv.DictReader((folder / "materials.csv").read_text().splitlines()):
        bill[row["item"]] += float(row["quantity"])
    area = sum(polygon(piece).area for piece in record["pieces"])
    lines = [
        p
        for s in record["sheets"]
        for name, ps in dxf_layers(folder / s["dxf"]).items()
        if name != "MARK"
        for p, _ in ps
    ]
    assert bill["whole tiles"] == sum(piece["whole"] for piece in record["pieces"])
    assert bill["whole tiles"] + bill["cut pieces"] == len(record["pieces"])
    assert bill["spare tiles"] >= options.spares / 100 * len(record["pieces"])
    assert bill["sheets"] == len(record["sheets"])
    assert bill["cut length"] == pytest.approx(
        sum(shapely.LineString(p).length for p in lines) / 1000, abs=0.01
    )
    assert 1 <= bill["yield"] / 100 * bill["sheets"] * math.prod(cut.sheet) / area + 0.002 < 1.2
    assert bill["grout volume"] == pytest.approx((ROOM.buffer(-5).area - area) * 6e-6, abs=0.002)
    assert bill["grout"] == pytest.approx(1.6 * bill["grout volume"], abs=0.01)
    assert bill["adhesive"] == pytest.approx(4e-6 * ROOM.area, abs=0.01)
    for name in ("floor.stl", "floor.obj"):
        mesh = trimesh.load_mesh(folder / name)
        assert mesh.is_volume and mesh.body_count == len(record["pieces"])
        assert mesh.volume == pytest.approx(6 * area, rel=1e-3)


def test_the_test_cut(written):
    layers = dxf_layers(written[0] / "test-cut.dxf")
    assert [np.ptp(points, axis=0).tolist() for points, _ in layers["CUT"]] == [
        [100, 100],
        [100, 20],
    ]
    assert np.diff([points[0, 0] for points, _ in layers["HOLES"]]).tolist() == [10] * 8


@settings(max_examples=20)
@given(
    st.sampled_from(PLANE_NAMES),
    st.floats(90, 250),
    st.floats(0.5, 6),
    st.floats(0, 12),
    st.tuples(st.floats(-2000, 3000), st.floats(-2000, 3000)),
    st.floats(-180, 180),
)
def test_the_floor_is_covered_with_even_joints(tiling, edge, grout, expansion, centre, rotation):
    edge *= FloorOptions(tiling=tiling).edge / 150
    options = FloorOptions(
        tiling=tiling, edge=edge, grout=grout, expansion=expansion, centre=centre, rotation=rotation
    )
    layout = lay_out(ROOM, options)
    pieces = np.array([piece.polygon for piece in layout.pieces])
    assert shapely.is_valid(pieces).all() and shapely.contains(ROOM.buffer(1e-6), pieces).all()
    assert shapely.distance(pieces, ROOM.boundary).min() == pytest.approx(expansion, abs=0.01)
    gaps = shapely.distance(pieces[:, None], [p.polygon for p in layout.pieces if p.whole][:40])
    assert np.sort(gaps, axis=0)[1] == pytest.approx(grout, abs=1e-6)
    covered = shapely.union_all([*pieces, *layout.grouted])
    assert (ROOM.buffer(-expansion - 1) - covered).buffer(-2.5 * grout).is_empty
    assert not any(shapely.is_empty(shapely.buffer(pieces, -3.9)))
    assert all(fragment.buffer(-4.1).is_empty for fragment in layout.grouted)
    for piece in layout.pieces:
        assert piece.whole == (piece.polygon.area > layout.outlines[piece.kind].area - 1e-4)


def test_a_tile_that_a_wall_cuts_in_two_is_two_pieces():
    options = FloorOptions(edge=400, centre=(0, 0), rotation=0)
    open_room = box(-900, -900, 900, 900)
    parted = lay_out(open_room - box(290, -1000, 310, 500), options)
    halves = [
        p
        for p in parted.pieces
        if p.placement.position == pytest.approx((400 * 1.618034, 0), abs=0.01)
        and p.polygon.bounds[0] < 400
        and abs(p.polygon.centroid.y) < 1
    ]
    assert sorted(p.polygon.centroid.x > 300 for p in halves) == [False, True]


def test_the_search_lowers_the_slivers_and_respects_what_is_fixed():
    def slivers(layout):
        small = [p for p in layout.pieces if p.polygon.area < 0.1 * layout.outlines[p.kind].area]
        return len(small) + len(layout.grouted)

    room = box(0, 0, 2400, 1800)
    searched = lay_out(room, FloorOptions())
    assert searched.slivers == (
        slivers(lay_out(room, FloorOptions(centre=(1200, 900), rotation=0))),
        slivers(searched),
    )
    assert searched.slivers[1] < searched.slivers[0] / 3
    assert lay_out(room, FloorOptions(rotation=7)).rotation == 7
    assert lay_out(room, FloorOptions(centre=(5, 6))).placement.position == (5, 6)


def test_the_same_options_give_the_same_files(tmp_path):
    for seed in "12":
        command = [
            sys.executable,
            "-m",
            "quasitile.cli",
            "floor",
            "--room",
            "90x70cm",
            "-o",
            tmp_path / seed,
        ]
        subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": seed})
    files = [{p.name: p.read_bytes() for p in (tmp_path / seed).rglob("*.*")} for seed in "12"]
    assert files[0] == files[1]


@pytest.mark.parametrize("shape", [{"tip_radius": 0.3}, {"notched": True}])
def test_curved_tiles_do_not_overlap_even_without_grout(shape):
    layout = lay_out(
        box(0, 0, 700, 700), FloorOptions(tiling="spectre", grout=0, rotation=0, **shape)
    )
    pieces = np.array([piece.polygon for piece in layout.pieces])
    assert shapely.intersects(pieces[:, None], pieces).sum() == len(pieces)

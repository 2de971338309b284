"""Tiles with mixed corners, another ratio or a user's rule go through every job."""

import json

import numpy as np
import pytest
import shapely
import trimesh
from support.floors import on_sheets, polygon
from support.solids import assert_printable
from support.tilings import example, tile_set

from quasitile.core import generate
from quasitile.exporters import (
    FloorOptions,
    PuzzleOptions,
    Style,
    read_tiling,
    write_floor,
    write_puzzle,
    write_tiling,
)


@pytest.fixture(params=["penrose-p1", "socolar", "turtle", "sphinx"])
def choice(request):
    if request.param == "turtle":
        return {"tiling": "hat", "ratio": "1/√3"}
    return {"tiling": example("sphinx") if request.param == "sphinx" else request.param}


def test_a_floor_covers_its_room_and_is_repeated_from_its_file(choice, tmp_path):
    room = shapely.box(0, 0, 800, 600)
    options = FloorOptions(
        **choice, grout=0, expansion=0, colour="contrast", centre=(400, 300), rotation=10
    )
    record = write_floor(tmp_path / "a", room, options)
    pieces = [polygon(piece) for piece in record["pieces"]]
    assert sum(p.area for p in pieces) == pytest.approx(shapely.union_all(pieces).area, rel=1e-6)
    assert sum(p.area for p in pieces) > 0.99 * room.area
    assert {piece["id"] for piece in record["pieces"]} <= set(on_sheets(record))
    again = write_floor(tmp_path / "b", room, like=tmp_path / "a/floor.json")
    assert again["pieces"] == record["pieces"] and json.dumps(again)


def test_a_puzzles_pieces_are_solid_and_more_can_be_made(choice, tmp_path):
    record = write_puzzle(tmp_path / "a", PuzzleOptions(**choice, pieces=16))
    assert sum(piece["count"] for piece in record["pieces"]) == 16
    for piece in record["pieces"]:
        assert_printable(mesh := trimesh.load(tmp_path / "a" / piece["file"]))
        assert 0.8 < mesh.volume / 4 / shapely.Polygon(piece["corners"]).area < 1
    more = write_puzzle(tmp_path / "b", PuzzleOptions(pieces=16, tray=False), like=tmp_path / "a")
    assert more["pieces"] == record["pieces"]


def test_a_slab_is_watertight_and_a_saved_patch_comes_back(choice, tmp_path):
    tiling = generate(choice["tiling"], ratio=choice.get("ratio"), radius=8)
    write_tiling(tmp_path / "a.stl", tiling, Style(edge=10, gap=0, thickness=2))
    mesh = trimesh.load(tmp_path / "a.stl")
    assert mesh.is_volume and mesh.area_faces.min() > 1e-3
    assert mesh.volume == pytest.approx(
        200 * shapely.area(shapely.polygons(tiling.polygons)).sum(), 1e-5
    )
    write_tiling(tmp_path / "a.json", tiling)
    back = read_tiling(tmp_path / "a.json")
    assert back.family is tiling.family and tile_set(back) == tile_set(tiling)
    assert np.array_equal(back.bonds, tiling.bonds)

import json
import sys

import bpy
import numpy as np
import pytest
import shapely
from support.blender import census, points, tile_count

from quasitile.cli import main

ops = bpy.ops.quasitile


@pytest.mark.parametrize("scale", [1, 0.001])
def test_a_selected_face_gives_the_command_lines_files(tmp_path, scale):
    bpy.context.scene.unit_settings.scale_length = scale
    bpy.ops.mesh.primitive_cube_add(size=1, location=(3 / scale, 0, 0))
    room = bpy.context.object
    room.scale = np.array([1.2, 0.8, 2]) / scale
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    bpy.ops.object.mode_set(mode="OBJECT")
    next(face for face in room.data.polygons if face.normal.z < -0.9).select = True
    bpy.ops.object.mode_set(mode="EDIT")
    ops.add_floor()
    floor = bpy.context.object
    assert np.array(floor.location) * scale == pytest.approx([2.4, -0.4, -1], abs=1e-5)
    assert np.ptp(points(floor), axis=0) * scale == pytest.approx([1.19, 0.79, 0.006], abs=1e-5)

    ops.export_floor(directory=str(tmp_path / "a"))
    assert main(["floor", "--room", "1200x800", "-o", str(tmp_path / "b")]) == 0
    ours, theirs = (json.loads((tmp_path / name / "floor.json").read_text()) for name in "ab")
    assert ours["files"].keys() == theirs["files"].keys() and tile_count(floor) == len(
        theirs["pieces"]
    )
    for a, b in zip(ours["pieces"], theirs["pieces"], strict=True):
        assert (
            shapely.hausdorff_distance(shapely.Polygon(a["outer"]), shapely.Polygon(b["outer"]))
            < 0.01
        )


def test_a_curve_with_a_hole_stays_editable():
    bpy.ops.curve.primitive_bezier_circle_add(radius=0.8)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curve.primitive_bezier_circle_add(radius=0.1)
    bpy.ops.object.mode_set(mode="OBJECT")
    ops.add_floor()
    floor = bpy.context.object
    radii = np.hypot(*(points(floor) + floor.location)[:, :2].T)
    assert (radii.min(), radii.max()) == pytest.approx((0.105, 0.795), abs=0.002)
    before = tile_count(floor)
    floor.quasitile.family, floor.quasitile.edge = "ammann-beenker", 0.1
    assert tile_count(floor) > 1.5 * before and not floor.quasitile.problem


@pytest.mark.parametrize(
    ("add", "cause"),
    [
        (bpy.ops.mesh.primitive_cube_add, "no closed outline"),
        (lambda: bpy.ops.mesh.primitive_plane_add(size=900), "limit"),
    ],
)
def test_a_selection_that_is_no_room_adds_nothing(add, cause):
    add()
    before = census()
    with pytest.raises(RuntimeError, match=cause):
        ops.add_floor()
    assert census() == before


def test_a_broken_library_is_reported_with_the_command(monkeypatch):
    bpy.ops.mesh.primitive_plane_add(size=0.5)
    monkeypatch.setitem(sys.modules, "quasitile.exporters.jobs.floor.solid", None)
    with pytest.raises(RuntimeError, match="run: quasitile floor --room 500x500"):
        ops.add_floor()
    assert len(bpy.data.objects) == 1


def test_colours_stages_and_machines_reach_the_files(tmp_path):
    bpy.ops.mesh.primitive_plane_add(size=1.1)
    ops.add_floor()
    floor = bpy.context.object
    floor.quasitile.floor.colour, floor.quasitile.floor.door = "contrast", (1.1, 0.5)
    assert len({face.material_index for face in floor.data.polygons}) == 4
    ops.export_floor(directory=str(tmp_path / "a"), stage="field", machine="waterjet", price=10)
    ops.export_floor(
        directory=str(tmp_path / "b"), stage="rim", like=str(tmp_path / "a/floor.json")
    )
    field, rim = (json.loads((tmp_path / name / "floor.json").read_text()) for name in "ab")
    assert (rim["options"]["kerf"], rim["door"]["point"], len(rim["materials"])) == (
        1,
        [1100, 500],
        4,
    )
    cut = [id for each in (field, rim) for sheet in each["sheets"] for id in sheet["pieces"]]
    assert sorted(int(id) for id in cut if id.isdigit()) == [*range(1, tile_count(floor) + 1)]

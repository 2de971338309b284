import json
import sys

import bmesh
import bpy
import numpy as np
import pytest
import shapely
from support.blender import census, floors_of_tiles_alone, points, shown, tile_count, tops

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
    floors_of_tiles_alone()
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
    floors_of_tiles_alone()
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
        (bpy.ops.mesh.primitive_monkey_add, "curved"),
        (bpy.ops.curve.primitive_bezier_curve_add, "no closed outline"),
        (lambda: bpy.ops.mesh.primitive_plane_add(size=0.005), "no floor"),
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
    monkeypatch.setitem(sys.modules, "quasitile.exporters.jobs.floor.scene", None)
    with pytest.raises(RuntimeError, match="run: quasitile floor --room 500x500"):
        ops.add_floor()
    assert len(bpy.data.objects) == 1


def test_colours_stages_and_machines_reach_the_files(tmp_path):
    bpy.ops.mesh.primitive_plane_add(size=1.1)
    floors_of_tiles_alone()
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


def area_of(floor):
    """Of its grout, which runs from wall to wall."""
    triangles = shown(*floor.children)
    return np.linalg.norm(np.cross(*np.diff(triangles, axis=1).swapaxes(0, 1)), axis=1).sum() / 2


@pytest.mark.parametrize("turn", [(1.5708, 0, 0.7), (0.04, 0, 0), (0.3, 0.4, 2)])
@pytest.mark.parametrize("is_slab", [False, True])
def test_a_wall_or_a_slope_is_tiled_in_its_own_plane(turn, is_slab):
    (bpy.ops.mesh.primitive_cube_add if is_slab else bpy.ops.mesh.primitive_plane_add)(
        size=1, rotation=turn, location=(2, 3, 1)
    )
    source = bpy.context.object
    source.scale = (0.9, 0.6, 0.1)
    floors_of_tiles_alone()
    floor = bpy.context.object
    floor.quasitile.edge = 0.1
    local = (shown(floor).reshape(-1, 3) - source.location) @ np.array(
        source.rotation_euler.to_matrix()
    )
    assert (local[:, 2].min(), local[:, 2].max()) == pytest.approx(
        np.add((0, 0.006), 0.05 * is_slab), abs=1e-5
    )
    assert np.abs(local[:, :2]).max(axis=0) == pytest.approx((0.445, 0.295), abs=1e-4)


def test_several_objects_and_their_modifiers(tmp_path):
    bpy.ops.mesh.primitive_plane_add(size=0.5)
    array = bpy.context.object.modifiers.new("Array", "ARRAY")
    array.count, array.relative_offset_displace = 2, (1.5, 0, 0)
    bpy.ops.mesh.primitive_plane_add(size=0.5, location=(0, 0.5, 0))
    bpy.ops.mesh.primitive_plane_add(size=0.5, location=(0, 0.75, 0.25), rotation=(np.pi / 2, 0, 0))
    bpy.ops.object.select_all(action="SELECT")
    floors_of_tiles_alone()
    assert {obj.name: round(area_of(obj), 4) for obj in bpy.context.selected_objects} == {
        "Floor": 0.75,
        "Wall": 0.25,
    }
    floor = bpy.context.view_layer.objects.active = bpy.data.objects["Floor"]
    ops.export_floor(directory=str(tmp_path))
    records = [json.loads((tmp_path / f"part-{n}/floor.json").read_text()) for n in (1, 2)]
    assert sum(len(record["pieces"]) for record in records) == tile_count(floor)
    assert records[0]["centre"] == records[1]["centre"]


def test_the_selected_faces_of_a_room_each_get_their_tiles():
    bpy.ops.mesh.primitive_cube_add(size=0.6)
    bpy.context.object.data.flip_normals()
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    for face in bmesh.from_edit_mesh(bpy.context.object.data).faces:
        face.select = face.normal.z > 0.9 or abs(face.normal.x) > 0.9
    ops.add_floor()
    assert len(bpy.context.selected_objects) == 3
    assert np.abs(shown(*bpy.context.selected_objects)).max() == pytest.approx(0.3, abs=1e-5)


@pytest.mark.parametrize("depth", [0, 0.2])
def test_text(depth):
    bpy.ops.object.text_add()
    text = bpy.context.object
    text.data.body, text.data.size = "Bi", 2
    expected, text.data.extrude = shapely.area(tops(shown(text))[0]).sum(), depth
    floors_of_tiles_alone()
    (floor,) = bpy.context.selected_objects
    assert area_of(floor) == pytest.approx(
        expected, rel=1e-3
    ) and floor.location.z == pytest.approx(depth)


def test_a_hall_too_large_to_cut_can_be_shown(tmp_path):
    bpy.ops.mesh.primitive_plane_add(size=21)
    ops.add_floor()
    assert bpy.context.object.quasitile.tile_count > 24_000
    with pytest.raises(RuntimeError, match="limit is 20,000"):
        ops.export_floor(directory=str(tmp_path))


def test_a_floor_keeps_its_pieces_when_the_unit_scale_changes():
    bpy.ops.mesh.primitive_plane_add(size=0.6)
    ops.add_floor()
    floor = bpy.context.object
    before = floor.quasitile.tile_count, floor.dimensions[:2]
    bpy.context.scene.unit_settings.scale_length = 0.5
    floor.quasitile.thickness *= 1.02
    bpy.context.view_layer.update()
    assert not floor.quasitile.problem and floor.quasitile.tile_count == before[0]
    assert floor.dimensions[:2] == pytest.approx(before[1], abs=1e-4)

import bpy
import numpy as np
import pytest
import trimesh
from support.blender import census, children, points, tile_count, values

from quasitile.core import generate
from quasitile.core.families import NAMES, PLANE_NAMES, get_family

ops = bpy.ops.quasitile


def as_trimesh(obj):
    obj.data.calc_loop_triangles()
    faces = [triangle.vertices[:] for triangle in obj.data.loop_triangles]
    return trimesh.Trimesh(points(obj), faces, process=False)


@pytest.mark.parametrize("name", PLANE_NAMES)
def test_every_family_and_method_gives_the_cores_tiles(name):
    ops.add_tiling(family=name)
    obj = bpy.context.object
    settings = obj.quasitile
    settings.extent, settings.radius = "RADIUS", 5
    for method in get_family(name).methods:
        settings.method = method
        expected = generate(name, method=method, radius=5)
        settings.thickness = settings.gap = 0
        assert np.allclose(points(obj)[:, :2], expected.vertices * 0.03, atol=1e-6)
        assert (values(obj, "kind") == expected.kinds).all()
        assert (values(obj, "orientation") == expected.orientations).all()
        assert (values(obj, "parent") == (expected.parents if method == "inflation" else -1)).all()
        settings.thickness, settings.gap = 0.005, 0.001
        solid = as_trimesh(obj)
        assert not obj.data.validate() and not settings.problem
        assert solid.is_volume and solid.body_count == len(expected) == settings.tile_count


@pytest.mark.parametrize("name", ["penrose", "kite-dart", "ammann-beenker"])
@pytest.mark.parametrize("gap", [0.0, 0.0003, 0.002])
def test_notched_tiles_are_closed_and_marks_have_their_own_slot(name, gap):
    ops.add_tiling(family=name)
    obj = bpy.context.object
    obj.quasitile.steps, obj.quasitile.gap = 1, gap
    plain = len(obj.data.vertices)
    obj.quasitile.notched = True
    assert as_trimesh(obj).is_volume and len(obj.data.vertices) > 4 * plain
    obj.quasitile.marks = "arrows"
    assert not obj.data.validate()
    marks = [face for face in obj.data.polygons if face.material_index == 2]
    assert len(marks) >= 4 * tile_count(obj) and all(face.normal.z > 0.99 for face in marks)


def test_the_object_keeps_what_the_user_gave_it(tiling):
    tiling.location, tiling.rotation_euler.z = (1, 2, 3), 0.5
    tiling.modifiers.new("Mine", "SOLIDIFY")
    mine, edited = bpy.data.materials.new("Mine"), tiling.data.materials[1]
    tiling.data.materials[0] = mine
    edited.node_tree.nodes["Principled BSDF"].inputs["Coat Weight"].default_value = 1
    child = bpy.data.objects.new("Mine", None)
    child.parent = tiling
    ops.inflate()
    ops.show_projection()
    tiling.quasitile.palette, tiling.quasitile.colour = "sea", "orientation"
    copy = children(tiling)["window"].copy()
    ops.animate()
    tiling.quasitile.family, tiling.quasitile.colour = "chair", "none"
    assert tuple(tiling.location) == (1, 2, 3) and tiling.modifiers.keys() == ["Mine"]
    assert tiling.data.materials[:] == [mine, edited]
    assert {child, copy} <= set(tiling.children) and len(copy.data.vertices)


def test_tilings_are_independent_and_editable_after_reopening(tiling, tmp_path):
    twin = tiling.copy()
    twin.data = tiling.data.copy()  # Otherwise it is a linked copy, as Alt-D makes.
    bpy.context.collection.objects.link(twin)
    twin.quasitile.steps = 2
    assert (tile_count(tiling), tile_count(twin)) == (290, 45)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    ops.deflate()
    assert [tile_count(obj) for obj in bpy.data.objects] == [len(generate("penrose", steps=3)), 45]


def test_a_tiling_that_is_duplicated_with_its_parts_keeps_one_set(tiling):
    ops.show_projection()
    bpy.ops.object.select_all(action="SELECT")
    bpy.ops.object.duplicate()
    twin = bpy.data.objects["Tiling.001"]
    twin.quasitile.radius = 6
    assert len(twin.children) == len(tiling.children) == 5


def test_a_hundred_rebuilds_leave_nothing_behind(tiling):
    settings, before = tiling.quasitile, census()
    for _ in range(13):
        settings.colour, settings.palette = "orientation", "stone"
        ops.animate()
        ops.show_projection()
        settings.colour, settings.palette, settings.view = "kind", "default", "SINGLE"
        settings.method, settings.extent, settings.steps = "inflation", "STEPS", 2
    assert census() == before


def test_too_many_tiles_are_refused_and_the_mesh_stays(tiling):
    tiling.quasitile.steps = 30
    assert "largest that works is Step 11" in tiling.quasitile.problem
    assert tile_count(tiling) == 290
    with pytest.raises(RuntimeError, match="largest that works"):
        ops.inflate()
    assert tiling.quasitile.steps == 30
    tiling.quasitile.steps = 3
    assert not tiling.quasitile.problem


def test_a_mesh_that_is_being_edited_is_left_alone(tiling):
    bpy.ops.object.mode_set(mode="EDIT")
    tiling.quasitile.steps = 1
    assert "Object Mode" in tiling.quasitile.problem and not ops.inflate.poll()


def test_separate_objects_share_meshes_and_lie_where_the_tiles_did(tiling):
    tiling.location.x = 5
    expected = points(tiling) + np.array([5, 0, 0])
    ops.separate()
    tiles = bpy.data.collections["Tiling tiles"].objects
    assert len(tiles) == 290 and len({tile.data for tile in tiles}) == 2
    placed = np.array([tile.matrix_world @ v.co for tile in tiles for v in tile.data.vertices])
    assert np.allclose(np.sort(placed, axis=0), np.sort(expected, axis=0), atol=1e-5)


def test_changing_the_family_keeps_about_as_many_tiles(tiling):
    for name in (*NAMES, "hat", "penrose"):
        tiling.quasitile.family = name
        assert 150 < tile_count(tiling) < 750 and not tiling.quasitile.problem, name
    assert len(tiling.data.materials) == 2


@pytest.mark.parametrize("notched", [False, True])
def test_every_tile_has_its_two_arcs(tiling, notched):
    tiling.quasitile.notched, tiling.quasitile.marks = notched, "arcs"
    assert (values(tiling, "material_index") == 2).sum() == 2 * tile_count(tiling)

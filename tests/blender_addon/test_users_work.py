"""Whatever the user has done to an object of ours, a change of setting does not undo it."""

import importlib.util
import sys
from pathlib import Path
from types import ModuleType

import bmesh
import bpy
import numpy as np
import pytest
import shapely
from support.blender import assert_same_shape, census, children, points, reopened, shown, tile_count

ops = bpy.ops.quasitile
STORED = str(Path(__file__).parents[1] / "stored/settings.blend")


def select(*objects):
    bpy.ops.object.select_all(action="DESELECT")
    for obj in objects:
        obj.select_set(True)
    bpy.context.view_layer.objects.active = objects[0]


def stand_on_a_wall(obj):
    obj.scale, obj.rotation_euler, obj.location = (7, 7, 7), (1.5708, 0, 0.4), (1, 2, 1.5)
    select(obj)


@pytest.mark.parametrize(
    "way",
    [{}, {"thickness": 0, "gap": 0}, {"output": "INSTANCES"}, {"view": "ANIMATED", "steps": 2}],
)
def test_an_applied_transform_stays(tiling, way):
    for name, value in way.items():
        setattr(tiling.quasitile, name, value)
    ops.add_tiling()
    twin = bpy.context.object
    for name, value in way.items():
        setattr(twin.quasitile, name, value)
    for obj in (twin, tiling):
        stand_on_a_wall(obj)
    bpy.ops.object.transform_apply()
    assert_same_shape(shown(tiling), shown(twin), 1e-4)
    for name, value in (("marks", "arcs"), ("thickness", 0.01), ("steps", 3)):
        for obj in (twin, tiling):
            setattr(obj.quasitile, name, value)
        assert not tiling.quasitile.problem
        assert_same_shape(shown(tiling), shown(twin), 1e-4)
    for obj in (twin, tiling):
        select(obj)
        ops.show_projection()
    assert_same_shape(shown(*tiling.children), shown(*twin.children), 1e-4)


@pytest.mark.parametrize("scale", [(-1, 1, 1), (1, 1, 3), (2, 1, 1)])
@pytest.mark.parametrize("output", ["MESH", "INSTANCES"])
def test_an_uneven_or_mirrored_scale_stays(tiling, output, scale):
    tiling.quasitile.output, tiling.scale = output, scale
    before = shown(tiling)
    bpy.ops.object.transform_apply()
    assert_same_shape(shown(tiling), before)
    tiling.quasitile.steps = 3
    assert tiling.quasitile.tile_count == 115
    tiling.quasitile.steps = 4
    assert_same_shape(shown(tiling), before)


def test_set_origin_does_not_move_a_floor():
    bpy.ops.mesh.primitive_plane_add(size=0.8, location=(3, 1, 0))
    ops.add_floor()
    floor = bpy.context.object
    before = shown(floor, *floor.children)
    bpy.ops.object.origin_set(type="ORIGIN_GEOMETRY")
    floor.quasitile.thickness = 0.0061
    assert not floor.quasitile.problem
    assert_same_shape(shown(floor, *floor.children), before, 2e-4)


def with_bmesh(change):
    def edit(obj):
        mesh = bmesh.new()
        mesh.from_mesh(obj.data)
        change(mesh)
        mesh.to_mesh(obj.data)

    return edit


def join_a_cube(obj):
    bpy.ops.mesh.primitive_cube_add(size=0.01)
    select(obj, bpy.context.object)
    bpy.ops.object.join()


def nudge(obj):
    obj.data.vertices[77].co.z += 0.0005


def move_a_uv(obj):
    obj.data.uv_layers[0].data[5].uv.x += 0.1


def repaint_a_face(obj):
    obj.data.polygons[0].material_index = 1


EDITS = {
    "deleted tiles": with_bmesh(lambda mesh: bmesh.ops.delete(mesh, geom=mesh.verts[:12])),
    "a moved vertex": nudge,
    "moved UVs": move_a_uv,
    "new UVs": lambda obj: obj.data.uv_layers.new(name="Mine"),
    "paint": lambda obj: obj.data.color_attributes.new("Mine", "BYTE_COLOR", "CORNER"),
    "a face's material": repaint_a_face,
    "a joined mesh": join_a_cube,
    "smooth shading": lambda obj: bpy.ops.object.shade_smooth(),
    "weights": lambda obj: obj.vertex_groups.new().add([1], 1, "REPLACE"),
    "a shape key": lambda obj: obj.shape_key_add(),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_mesh_is_left_until_the_user_says(tiling, edit):
    EDITS[edit](tiling)
    settings, before, layers = tiling.quasitile, points(tiling), tiling.data.attributes.keys()
    settings.palette, settings.finish = "sea", "glazed"
    assert not settings.problem and tiling.data.materials[0].name == "Quasitile #14506b glazed"
    settings.marks = "arcs"
    assert "Rebuild Anyway" in settings.problem and settings.is_edited
    with pytest.raises(RuntimeError, match="Make Plain Mesh"):
        ops.inflate()
    assert np.array_equal(points(tiling), before) and tiling.data.attributes.keys() == layers
    ops.rebuild_anyway()
    assert len(tiling.data.materials) == 3 and tile_count(tiling) == 290
    settings.steps = 3
    assert not settings.problem and not settings.is_edited


def test_looking_round_in_edit_mode_is_no_edit(tiling, tmp_path):
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.object.mode_set(mode="OBJECT")
    reopened(tmp_path / "a.blend")
    ops.deflate()
    assert tile_count(bpy.context.object) == 115


@pytest.mark.parametrize("output", ["MESH", "INSTANCES"])
def test_a_plain_mesh_keeps_what_was_shown(tiling, output):
    tiling.quasitile.output = output
    ops.show_projection()
    before = shown(tiling, *tiling.children)
    ops.make_plain_mesh()
    tiling.quasitile.radius = 3
    assert not ops.inflate.poll() and not tiling.modifiers and len(tiling.data.polygons) > 2000
    assert {face.material_index for face in tiling.data.polygons} == {0, 1}
    assert_same_shape(shown(tiling, *tiling.children), before)


def test_the_users_keyframes_stay(tiling):
    ops.show_projection()
    for obj in (tiling, window := children(tiling)["window"]):
        obj.keyframe_insert("scale", frame=9)
    tiling.quasitile.window_offset = (0.1, 0)
    assert not tiling.quasitile.problem
    tiling.quasitile.show_window = False
    assert (
        "keyframes" in tiling.quasitile.problem and window.animation_data and tiling.animation_data
    )
    ops.rebuild_anyway()
    ops.animate()
    tiling.data.shape_keys.key_blocks[1].keyframe_insert("value", frame=90)
    tiling.quasitile.marks = "arcs"
    assert "keyframes" in tiling.quasitile.problem and tiling.animation_data


def test_released_objects_stay_live_and_their_edits_are_noticed(tmp_path):
    bpy.ops.wm.open_mainfile(filepath=STORED)
    kites, floor = bpy.data.objects["Kites"], bpy.data.objects["Floor"]
    stand_on_a_wall(kites)
    bpy.ops.object.transform_apply()
    before = shown(kites)
    kites.quasitile.gap, kites.quasitile.palette = 1.01 * kites.quasitile.gap, "grey"
    assert_same_shape(shown(kites), before, 1e-3)
    assert kites.data.uv_layers and kites.data.materials[0].name == "Quasitile #cccccc"
    nudge(floor)
    floor.quasitile.gap = 0.003
    assert floor.quasitile.is_edited and floor.quasitile.bevel == 0

    bpy.ops.wm.read_factory_settings(use_empty=True)
    for name in ("Slice", "Kites"):
        bpy.ops.wm.append(directory=f"{STORED}/Object", filename=name)
    bpy.data.objects["Kites"].data.shade_smooth()
    for name, is_edited in (("Slice", False), ("Kites", True)):
        bpy.data.objects[name].quasitile.thickness = 0.007
        assert bool(bpy.data.objects[name].quasitile.problem) == is_edited


@pytest.fixture
def library(tiling, tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "library.blend"))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    return {"directory": f"{tmp_path}/library.blend/Object", "filename": "Tiling"}


@pytest.mark.parametrize("overridden", [False, True])
def test_a_linked_object_is_not_changed(library, tmp_path, overridden):
    bpy.ops.wm.link(**library)
    obj = bpy.data.objects["Tiling"]
    select(obj := obj.override_create(remap_local_usages=True) if overridden else obj)
    with pytest.raises(RuntimeError, match="not supported" if overridden else "is linked"):
        ops.inflate()
    obj.quasitile.steps = 2
    assert tile_count(obj) == 290 and ops.setup_render.poll()
    reopened(tmp_path / "a.blend")
    assert {obj.quasitile.steps for obj in bpy.data.objects} == {4}


def test_the_palette_works_after_appending(library):
    ops.add_tiling()
    bpy.ops.wm.append(**library)
    appended = bpy.data.objects["Tiling.001"]
    appended.quasitile.palette = "grey"
    assert [m.name for m in appended.data.materials] == ["Quasitile #cccccc", "Quasitile #999999"]


@pytest.mark.parametrize("way", [{"view": "ANIMATED"}, {"output": "INSTANCES"}])
def test_a_duplicate_is_whole_and_its_own(tiling, way):
    setattr(tiling.quasitile, *next(iter(way.items())))
    bpy.context.scene.frame_set(40)
    before = shown(tiling)
    bpy.ops.object.duplicate()
    twin = bpy.context.object
    assert_same_shape(shown(twin), before)
    twin.quasitile.edge = 0.06
    assert np.ptp(shown(twin)) > 1.9 * np.ptp(before)
    assert_same_shape(shown(tiling), before)


def test_a_part_that_became_a_curve_is_the_users(tiling):
    ops.show_projection()
    window = children(tiling)["window"]
    with_bmesh(lambda mesh: bmesh.ops.delete(mesh, geom=mesh.faces[:], context="FACES_ONLY"))(
        window
    )
    select(window)
    bpy.ops.object.convert(target="CURVE")
    select(tiling)
    ops.inflate()
    assert [child.type for child in tiling.children] == ["CURVE"]


def test_set_up_render_again_only_reframes(tiling):
    scene = bpy.context.scene
    ops.setup_render(engine="CYCLES")
    sun, camera = bpy.data.objects["Quasitile key"], scene.camera
    camera.data.lens, camera.rotation_euler.x, sun.data.energy, sun.rotation_euler.x = (
        50,
        1,
        9,
        0.25,
    )
    scene.cycles.samples, scene.view_settings.view_transform = 500, "AgX"
    scene.world = world = bpy.data.worlds.new("Mine")
    bpy.data.objects.remove(bpy.data.objects["Quasitile fill"])
    for _ in range(2):
        ops.inflate()
        ops.setup_render()
    assert (camera.data.lens, camera.rotation_euler.x, sun.data.energy, sun.rotation_euler.x) == (
        50,
        1,
        9,
        0.25,
    )
    assert (scene.cycles.samples, scene.view_settings.view_transform, scene.world) == (
        500,
        "AgX",
        world,
    )
    seen = (shown(tiling).reshape(-1, 3) - camera.location) @ np.array(
        camera.rotation_euler.to_matrix()
    )
    assert (np.abs(seen[:, :2] / seen[:, 2:]) * 50 / (18, 18 * 9 / 16)).max() == pytest.approx(
        0.92, abs=0.01
    )
    camera.keyframe_insert("location", frame=3)
    place = camera.location.copy()
    ops.deflate()
    ops.setup_render()
    assert camera.location == place and camera.animation_data


def test_a_copied_scene_has_one_studio(tiling):
    ops.setup_render()
    bpy.ops.scene.new(type="FULL_COPY")
    before = census()
    ops.setup_render()
    assert len(bpy.data.scenes) == 2 and census() == before


def test_a_second_copy_is_refused_and_the_first_goes_on(addon, tiling, monkeypatch):
    root = ModuleType("other")
    root.__path__ = [str(Path(addon.__file__).parents[1])]
    monkeypatch.setitem(sys.modules, "other", root)
    second = importlib.import_module("other.blender_addon")
    with pytest.raises(RuntimeError, match="Another copy"):
        second.register()
    second.unregister()
    tiling.quasitile.steps = 3
    assert tile_count(tiling) == 115 and ops.inflate() == {"FINISHED"}


def test_a_floor_keeps_a_typed_edge_and_its_gap_can_follow_it():
    bpy.ops.mesh.primitive_plane_add(size=0.6)
    ops.add_floor()
    settings = bpy.context.object.quasitile
    settings.family = "hat"
    assert settings.edge == pytest.approx(0.04)
    settings.follow_edge, settings.edge, settings.family = True, 0.05, "kite-dart"
    assert (settings.edge, settings.gap, settings.bevel) == pytest.approx((0.05, 0.0025, 0.00075))


def test_another_addons_old_shapely_is_named(tiling, tmp_path, monkeypatch):
    other = ModuleType("cam")
    other.__file__ = str(tmp_path / "cam/__init__.py")
    monkeypatch.setitem(sys.modules, "cam", other)
    monkeypatch.setattr(shapely, "__version__", "2.0.6")
    monkeypatch.setattr(shapely, "__file__", str(tmp_path / "cam/libs/shapely/__init__.py"))
    addons = bpy.context.preferences.addons
    addons.new().module = "cam"
    try:
        with pytest.raises(
            RuntimeError, match=r"shapely 2\.0\.6 from the add-on cam .* run: quasitile"
        ):
            ops.export_tiling(filepath=str(tmp_path / "a.stl"))
    finally:
        addons.remove(addons["cam"])
    ops.export_tiling(filepath=str(tmp_path / "a.svg"))

"""Blender's own ways of working, such as deleting, copying and exporting, on our objects."""

import json

import bmesh
import bpy
import numpy as np
import pytest
import shapely
import trimesh
from support.blender import (
    array,
    assert_same_shape,
    coloured,
    draw_panels,
    render,
    reports,
    shown,
    tops,
)

from quasitile.blender_addon import floor_roles
from quasitile.blender_addon.gltf import advice_for
from quasitile.exporters import read_tiling

ops = bpy.ops.quasitile


def keep_only(obj, numbers):
    edit = bmesh.new()
    edit.from_mesh(obj.data)
    items = edit.faces if edit.faces else edit.verts
    doomed = [item for item, n in zip(items, array(obj, "tile"), strict=True) if n not in numbers]
    bmesh.ops.delete(edit, geom=doomed, context="FACES" if edit.faces else "VERTS")
    edit.to_mesh(obj.data)


@pytest.mark.parametrize("way", [{}, {"output": "INSTANCES"}, {"grouted": True}])
def test_deleted_tiles_stay_out_of_files_and_of_separate_objects(tiling, tmp_path, way):
    for name, value in {"steps": 2, **way}.items():
        setattr(tiling.quasitile, name, value)
    keep_only(tiling, {-1, 3, 8, 9, 20, 44})
    centres = array(tiling, "centre")[array(tiling, "tile") >= 0]
    said = reports(ops.export_tiling, filepath=str(tmp_path / "a.json"))
    assert "Wrote 5 tiles" in said and "40 tiles that you deleted" in said
    assert_same_shape(read_tiling(tmp_path / "a.json").centres @ np.eye(2, 3) * 0.03, centres)
    ops.separate()
    made = [obj for obj in bpy.data.collections["Tiling tiles"].objects if obj.name != "grout"]
    assert len(made) == 5 and ("grout" in bpy.data.objects) == ("grouted" in way)
    assert_same_shape(np.array([obj.location for obj in made]), centres)


def test_edits_that_cannot_be_honoured_are_named(tiling, tmp_path):
    tiling.quasitile.steps = 2
    assert "Warning" not in reports(ops.export_tiling, filepath=str(tmp_path / "a.svg"))
    keep_only(tiling, {3, 8})
    tiling.quasitile.steps = 3
    said = reports(ops.export_tiling, filepath=str(tmp_path / "a.svg"))
    assert "Wrote 115 tiles" in said and "edits to the mesh have no effect" in said
    floor = new_floor(0.5)
    floor.modifiers.new("Drain", "BOOLEAN")
    assert "modifiers have no effect" in reports(ops.export_floor, directory=str(tmp_path / "f"))


def test_separate_objects_are_the_users_own_where_the_instances_were(tiling):
    tiling.quasitile.steps, tiling.quasitile.output = 2, "INSTANCES"
    bpy.ops.mesh.primitive_cone_add(vertices=5, location=(9, 9, 9))
    cone = bpy.context.object
    cone.scale = (0.01, 0.02, 0.01)
    tiling.quasitile.tile_objects["thin"].object = cone
    bpy.context.view_layer.objects.active = tiling
    before = shown(tiling)
    ops.separate()
    assert_same_shape(shown(*bpy.data.collections["Tiling tiles"].objects), before)


def new_floor(size):
    bpy.ops.mesh.primitive_plane_add(size=size)
    ops.add_floor()
    return bpy.context.object


def footprint(obj):
    """All that the object covers, seen from above, with the hairline cracks closed."""
    shapes = shapely.polygons(shown(obj)[..., :2])
    grown = shapely.buffer(shapes[shapely.area(shapes) > 0], 3e-5, quad_segs=1)
    return shapely.union_all(grown).buffer(-3e-5)


def test_the_grout_is_copied_and_deleted_with_the_floor():
    floor = new_floor(0.8)
    assert not floor.children and footprint(floor).area == pytest.approx(0.64, rel=1e-4)
    as_mesh, floor.quasitile.output = shown(floor), "INSTANCES"
    assert_same_shape(shown(floor), as_mesh)
    floor.quasitile.output, floor.quasitile.random_tilt = "MESH", 0.02
    floor.quasitile.finish = "wood"
    grout = [floor.data.polygons[index] for index in np.flatnonzero(array(floor, "tile") < 0)]
    assert {floor.data.materials[face.material_index].name for face in grout} == {
        "Quasitile #b3ac9f"
    }
    assert {round(abs(face.normal.z), 5) for face in grout} == {1}
    floor.quasitile.random_tilt = 0
    bpy.ops.object.duplicate()
    assert footprint(bpy.context.object).area == pytest.approx(0.64, rel=1e-4)


@pytest.mark.parametrize("way", ["floor", "notched floor", "tiling", "notched tiling"])
def test_a_boolean_cuts_a_drain_through_tiles_and_grout_and_nothing_else(way):
    if "floor" in way:
        obj = new_floor(0.5)
    else:
        ops.add_tiling()
        obj = bpy.context.object
        obj.quasitile.steps, obj.quasitile.grouted = 2, True
    obj.quasitile.notched = "notched" in way
    obj.quasitile.bevel = 0
    before = shapely.area(tops(shown(obj))[0]).sum()
    assert before == pytest.approx(footprint(obj).area, rel=2e-3)
    bpy.ops.mesh.primitive_cube_add(size=0.07, location=(0.003, 0.011, 0))
    obj.modifiers.new("Drain", "BOOLEAN").object = bpy.context.object
    assert before - shapely.area(tops(shown(obj))[0]).sum() == pytest.approx(0.07**2, rel=0.01)


def test_object_mode_tiles_whole_objects_and_only_selected_ones():
    bpy.ops.mesh.primitive_grid_add(size=0.6, x_subdivisions=2, y_subdivisions=2)
    grid = bpy.context.object
    for face in grid.data.polygons:
        face.select = face.index == 0
    bpy.ops.mesh.primitive_plane_add(size=0.5, location=(3, 0, 1))
    bpy.context.object.select_set(False)
    assert not ops.add_floor.poll() and not ops.tile_surface.poll()
    grid.select_set(True)
    ops.add_floor()
    (floor,) = bpy.context.selected_objects
    assert footprint(floor).area == pytest.approx(0.36, rel=1e-4)


def test_a_floor_in_the_startup_scene_shows_its_pattern_and_is_cut_from_one_material(tmp_path):
    bpy.ops.wm.read_factory_settings()
    floor = new_floor(2)
    said = reports(ops.setup_render, engine="CYCLES")
    assert "128 samples" in said and "Standard" in said and "world World" in said
    blue, orange = coloured(render(tmp_path / "a.png"))
    assert blue.mean() > 0.15 and orange.mean() > 0.03
    floor.quasitile.edge = 0.4
    floor.quasitile.family = "spectre"
    assert len(set(array(floor, "material_index"))) > 3
    ops.export_floor(directory=str(tmp_path / "f"), sheet=(2440, 2440))
    assert len(json.loads((tmp_path / "f/floor.json").read_text())["materials"]) == 1


@pytest.mark.parametrize("is_inside_out", [False, True])
def test_set_up_render_leaves_the_users_room_and_settings_alone(is_inside_out):
    scene = bpy.context.scene
    scene.cycles.samples, scene.view_settings.view_transform = 900, "Filmic"
    bpy.ops.mesh.primitive_cube_add(size=3, location=(0, 0, 1.499))
    room = bpy.context.object
    if is_inside_out:
        room.data.flip_normals()
    ops.add_tiling()
    assert "Warning: Tiling is inside Cube" in reports(ops.setup_render)
    assert not room.hide_render and room.visible_get()
    assert (scene.cycles.samples, scene.view_settings.view_transform) == (900, "Filmic")


@pytest.mark.parametrize("is_film", [False, True])
def test_the_tick_that_the_panel_names_makes_gltf_right(tiling, addon, tmp_path, is_film):
    assert advice_for(tiling) is None
    if is_film:
        settings = tiling.quasitile
        settings.method, settings.radius, settings.frames = "projection", 4, 5
        assert "Apply Modifiers" in reports(ops.animate_phasons)
    else:
        tiling.quasitile.steps, tiling.quasitile.output = 2, "INSTANCES"
    advice = advice_for(tiling)
    label = bpy.ops.export_scene.gltf.get_rna_type().properties[advice.option].name
    assert label.removesuffix(" (Experimental)") in advice.words
    assert ("export_scene.gltf",) in draw_panels(addon)
    expected = shown(tiling)
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "a.glb"), **{advice.option: True})
    found = trimesh.load(tmp_path / "a.glb").to_mesh().triangles[..., [0, 2, 1]] * (1, -1, 1)
    assert len(found) == len(expected)
    assert_same_shape(found, expected)


@pytest.mark.parametrize("output", ["MESH", "INSTANCES"])
def test_linked_copies_stay_linked_and_change_together(tiling, output):
    bpy.ops.object.duplicate(linked=True)
    twin = bpy.context.object
    twin.location.x = 1
    tiling.quasitile.output, tiling.quasitile.steps, twin.quasitile.edge = output, 2, 0.05
    tiling.quasitile.outlines = 1
    assert twin.data == tiling.data and twin.quasitile.steps == 2 and tiling.quasitile.edge > 0.04
    assert_same_shape(shown(twin, *twin.children) - (1, 0, 0), shown(tiling, *tiling.children))
    before = shown(twin)
    ops.make_plain_mesh()
    tiling.quasitile.steps = 1
    assert tiling.quasitile.tile_count == 20
    assert_same_shape(shown(twin), before)


def test_the_floors_menus_and_swatches_write_its_options(addon):
    floor = new_floor(0.6)
    options, widgets = floor.quasitile.floor, floor.quasitile_widgets
    options.colour, widgets.palette = "random", "stone"
    widgets.share_0, widgets.colour_count, widgets.colour_1 = 3, 2, (1, 0, 0)
    assert (options.palette, options.shares, widgets.palette) == ("#e9e2d3,#ff0000", "3,1", "own")
    assert floor.data.materials[1].name == "Quasitile #ff0000" and not floor.quasitile.problem
    widgets.start, options.pick = "star", "0.1,0.1,c4553b"
    drawn = draw_panels(addon)
    assert options.start == "star" and {"colour_1", "share_1"} <= set(drawn)
    assert set(floor_roles.OWN) - set(drawn) == {"shares"} and "colour_2" not in drawn
    assert drawn.index("finish") < drawn.index(("quasitile.setup_render",)) < drawn.index("family")
    options.colour, floor.quasitile.family, widgets.palette = "kind", "hat", "usual"
    assert not floor.quasitile.problem and not options.start and not options.palette

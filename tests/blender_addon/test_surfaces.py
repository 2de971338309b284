"""UVs, attributes, finishes and instances."""

import json

import bpy
import numpy as np
import pytest
import shapely
from support.blender import (
    array,
    assert_same_shape,
    census,
    children,
    floors_of_tiles_alone,
    points,
    render,
    reopened,
    shown,
    tops,
)

ops = bpy.ops.quasitile


@pytest.fixture(params=["penrose", "flat", "hat", "floor"])
def tiled(request):
    if request.param == "floor":
        bpy.ops.mesh.primitive_circle_add(radius=0.5, fill_type="NGON")
        floors_of_tiles_alone()
    else:
        ops.add_tiling(family="hat" if request.param == "hat" else "penrose")
    if request.param == "flat":
        bpy.context.object.quasitile.thickness = bpy.context.object.quasitile.gap = 0
    return bpy.context.object


def test_uvs_have_true_scale_and_turn_with_their_tiles(tiled):
    uvs, places = array(tiled, "UVMap") @ (1, 1j), points(tiled)[array(tiled, ".corner_vert")]
    orientation, turns, offsets = array(tiled, "orientation"), [], set()
    for face in tiled.data.polygons:
        own = [*face.loop_indices]
        sides, mapped = np.diff(places[own], axis=0), np.diff(uvs[own])
        assert np.abs(mapped) == pytest.approx(np.linalg.norm(sides, axis=1), abs=2e-5)
        if face.normal.z > 0.999 and np.abs(mapped).max() > 0.01:
            longest = np.abs(mapped).argmax()
            step = 2 * np.pi / (6 if tiled.quasitile.family == "hat" else 10)
            turns.append(
                sides[longest, :2]
                @ (1, 1j)
                / mapped[longest]
                / np.exp(1j * step * orientation[face.index])
            )
            offsets.add(round(uvs[own[0]].real, 4))
    assert np.abs(turns - turns[0]).max() < 1e-3 and len(offsets) > 0.9 * tiled.quasitile.tile_count


def test_each_tile_has_one_random_number_and_its_centre(tiled):
    tile, random, centre = (array(tiled, name) for name in ("tile", "random", "centre"))
    assert len(set(zip(tile, random, strict=True))) == len(set(tile)) == tiled.quasitile.tile_count
    assert 0 <= random.min() < 0.1 and 0.9 < random.max() < 1
    areas, middles = np.zeros(tile.max() + 1), np.zeros((tile.max() + 1, 2))
    for face in (face for face in tiled.data.polygons if face.normal.z > 0.1):
        shape = shapely.Polygon([tiled.data.vertices[k].co[:2] for k in face.vertices])
        areas[tile[face.index]] += shape.area
        middles[tile[face.index]] += shape.area * np.array(shape.centroid.coords[0])
    assert np.abs(middles[tile] / areas[tile, None] - centre[:, :2]).max() < 5e-4


@pytest.mark.parametrize(
    ("family", "method"),
    [
        ("penrose", "grid"),
        ("penrose", "inflation"),
        ("spectre", "inflation"),
        ("icosahedral", "grid"),
    ],
)
def test_a_tile_keeps_its_random_number_as_the_patch_grows(family, method):
    ops.add_tiling(family=family)
    obj, seen = bpy.context.object, []
    obj.quasitile.extent, obj.quasitile.method = "RADIUS", method
    for radius in (3, 5) if family == "icosahedral" else (6, 30):
        obj.quasitile.radius = radius
        seen.append(
            {
                (*np.round(c / 0.003 + 0.3), r)
                for c, r in zip(array(obj, "centre"), array(obj, "random"), strict=True)
            }
        )
    assert seen[0] < seen[1]


def test_grout_bevel_and_unevenness_on_a_floor():
    bpy.ops.mesh.primitive_plane_add(size=0.8)
    floors_of_tiles_alone()
    floor = bpy.context.object
    shapes, heights = tops(shown(children(floor)["grout"]))
    assert shapely.area(shapes).sum() == pytest.approx(0.64) and 0.004 < heights[0] < 0.0054
    bevelled = shapely.area(tops(shown(floor))[0]).sum()
    floor.quasitile.bevel = 0
    flat = shapely.union_all(tops(shown(floor))[0])
    assert bevelled == pytest.approx(flat.buffer(-0.0006).area, rel=2e-3)
    floor.quasitile.random_height, floor.quasitile.random_tilt = 0.001, 0.01
    up = [face for face in floor.data.polygons if face.normal.z > 0.9]
    assert 0.005 < max(np.hypot(*face.normal[:2]) for face in up) < 0.0101
    assert 0.0007 < np.ptp([face.center.z for face in up]) < 0.0025


def test_instances_show_what_the_mesh_does(tiled, addon, tmp_path):
    settings, before = tiled.quasitile, census()
    settings.random_height, settings.random_tilt = 0.002, 0.05
    as_mesh, settings.output = shown(tiled), "INSTANCES"
    assert (len(tiled.data.vertices), len(tiled.data.polygons)) == (settings.tile_count, 0)
    assert_same_shape(shown(tiled), as_mesh)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    settings.output = "MESH"
    assert census() == before
    addon.unregister()
    try:
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
        assert_same_shape(shown(bpy.context.object), as_mesh)
    finally:
        addon.register()


def materials_shown():
    return [
        {mesh.materials[face.material_index].name for face in mesh.polygons}
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.is_instance and (mesh := each.object.data)
    ]


def test_instances_take_the_materials_in_the_objects_slots_at_once(tiling):
    tiling.quasitile.steps, tiling.quasitile.marks, tiling.quasitile.output = 1, "arcs", "INSTANCES"
    mine, (_, thin, mark) = bpy.data.materials.new("Mine"), tiling.data.materials.keys()
    tiling.data.materials[0] = mine
    assert [materials_shown().count({name, mark}) for name in ("Mine", thin)] == [15, 5]
    tiling.data.materials[1] = mine
    assert materials_shown() == [{"Mine", mark}] * 20


def test_the_users_own_object_stands_on_each_tile_of_a_kind(tiling, tmp_path):
    tiling.quasitile.output = "INSTANCES"
    bpy.ops.mesh.primitive_cone_add(vertices=5, location=(9, 9, 9))
    cone = bpy.context.object
    cone.scale = (0.01, 0.01, 0.01)
    tiling.quasitile.tile_objects["thin"].object = cone
    tiling.quasitile.steps = 3
    reopened(tmp_path / "a.blend")
    tiling = bpy.data.objects["Tiling"]
    matrices = [
        each.matrix_world.copy()
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.is_instance and each.object.original.name == "Cone"
    ]
    assert_same_shape(
        np.array([m.translation for m in matrices]),
        array(tiling, "centre")[array(tiling, "kind") == 1],
    )
    assert matrices[0].to_scale()[0] == pytest.approx(0.01)


def test_separate_objects_pivot_at_their_centres(tiling):
    ops.separate()
    for tile in bpy.data.collections["Tiling tiles"].objects:
        assert (
            points(tile).mean(axis=0)[:2] == pytest.approx((0, 0), abs=1e-6) and tile.data.uv_layers
        )


def test_each_finish_has_a_texture_of_its_own_and_no_image(tiling, tmp_path):
    settings, pictures = tiling.quasitile, {}
    settings.start, settings.steps, settings.edge = "fat", 0, 0.3
    bpy.context.scene.render.resolution_x = bpy.context.scene.render.resolution_y = 64
    ops.setup_render(engine="CYCLES")
    for finish in ("plain", "glazed", "marble", "wood", "brass"):
        settings.finish = finish
        pictures[finish] = render(tmp_path / "a.png", (64, 64), 64)[27:37, 22:42]
        assert (
            finish == "plain"
            or pictures[finish].std(axis=(0, 1)).max()
            > 1.5 * pictures["plain"].std(axis=(0, 1)).max()
        )
    assert len({tuple(p.mean(axis=(0, 1)).round(2)) for p in pictures.values()}) == 5
    assert len(bpy.data.materials) == 3 and not [
        image for image in bpy.data.images if image.filepath
    ]


def test_a_finish_keeps_its_colour_through_gltf(tiling, tmp_path):
    tiling.quasitile.steps, tiling.quasitile.finish = 0, "marble"
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "a.gltf"), export_format="GLTF_SEPARATE")
    material = json.loads((tmp_path / "a.gltf").read_text())["materials"][0]
    colour = tiling.data.materials[0].diffuse_color
    assert material["pbrMetallicRoughness"]["baseColorFactor"] == pytest.approx(colour[:])

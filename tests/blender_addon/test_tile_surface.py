import bmesh
import bpy
import numpy as np
import pytest
from mathutils.bvhtree import BVHTree
from support.blender import array, assert_same_shape, census, points, reopened, reports, shown

ops = bpy.ops.quasitile


def mesh(vertices, faces):
    data = bpy.data.meshes.new("Mine")
    data.from_pydata(vertices, [], faces)
    obj = bpy.data.objects.new("Mine", data)
    bpy.context.collection.objects.link(obj)
    obj.select_set(True)
    bpy.context.view_layer.objects.active = obj
    return obj


def strip(path, way):
    """A wall of quads along a path, with no UVs."""
    vertices = [np.add(point, step) for point in path for step in ((0, 0, 0), way)]
    return mesh(vertices, [(k, k + 2, k + 3, k + 1) for k in range(0, len(vertices) - 2, 2)])


def column():
    bpy.ops.mesh.primitive_cylinder_add(vertices=16, end_fill_type="NOTHING", calc_uvs=False)
    obj = bpy.context.object
    obj.scale, obj.location = (0.3, 0.3, 0.6), (2, 1, 0)
    return obj


def column_with_uvs():
    bpy.ops.mesh.primitive_cylinder_add(vertices=16, radius=0.3, depth=1.2)
    return bpy.context.object


def vault():
    return strip([(-np.cos(a), 0, np.sin(a)) for a in np.linspace(0, np.pi, 9)], (0, 0.8, 0))


def corner():
    return strip([(0, 0, 0), (1, 0, 0), (1, 1, 0), (2, 1, 0)], (0, 0, 1))


def mirrored_corner():
    obj = corner()
    obj.scale.x = -1
    return obj


def tiled(source, **values):
    assert ops.tile_surface() == {"FINISHED"}
    obj = bpy.context.object
    for name, value in values.items():
        setattr(obj.quasitile, name, value)
    assert not obj.quasitile.problem and obj.parent == source
    return obj


def areas(triangles):
    return np.linalg.norm(np.cross(*np.diff(triangles, axis=1).swapaxes(0, 1)), axis=1) / 2


def heights(obj, source):
    """How far the middle of each of the tiles' triangles is in front of the source's faces."""
    corners = shown(source)
    if source.matrix_world.determinant() < 0:
        corners = corners[:, ::-1]
    tree = BVHTree.FromPolygons(
        corners.reshape(-1, 3).tolist(), np.arange(corners.size // 3).reshape(-1, 3).tolist()
    )
    found = []
    for middle in shown(obj).mean(axis=1)[::7]:
        place, normal, _, _ = tree.find_nearest(middle)
        found.append((middle - place) @ normal)
    return np.array(found)


@pytest.mark.parametrize("make", [column, column_with_uvs, vault, corner, mirrored_corner])
def test_one_pattern_covers_the_surface_at_true_scale(make):
    source = make()
    had_uvs = bool(source.data.uv_layers)
    obj = tiled(source, grouted=False, edge=0.1, gap=0, bevel=0, thickness=0)
    assert source.data.uv_layers.keys() == (["UVMap"] if had_uvs else ["Quasitile"])
    assert "true scale" in obj.quasitile.summary
    assert areas(shown(obj)).sum() == pytest.approx(areas(shown(source)).sum(), rel=5e-3)
    sizes = np.bincount(array(obj, "tile"), [face.area for face in obj.data.polygons])
    sizes = sizes[sizes > 0] / 0.1**2
    is_whole = np.abs(sizes[:, None] - np.sin(np.radians([36, 72]))).min(axis=1) < 0.006
    # If each face had a pattern of its own, no tile would be whole on the column.
    assert is_whole.mean() > 0.6 or (had_uvs and is_whole.mean() > 0.4)
    obj.quasitile.thickness, obj.quasitile.gap = 0.01, 0.003
    for is_behind, sign in ((False, 1), (True, -1)):
        obj.quasitile.surface.is_behind = is_behind
        found = sign * heights(obj, source)
        assert np.percentile(found, 2) > 0 and found.max() == pytest.approx(0.01, abs=2e-4)
    assert_same_shape(shown(obj), (points(obj) + obj.matrix_world.translation), 1e-4)


def test_the_tiles_follow_edits_without_the_addon_and_can_be_fitted_again(addon, tmp_path):
    source = corner()
    obj = tiled(source)
    count, before = obj.quasitile.tile_count, shown(obj)
    addon.unregister()
    try:
        reopened(tmp_path / "a.blend")
        source, obj = bpy.data.objects["Mine"], bpy.data.objects["Mine tiles"]
        edit = bmesh.new()
        edit.from_mesh(source.data)
        bmesh.ops.subdivide_edges(edit, edges=edit.edges, cuts=1, use_grid_fill=True)
        bmesh.ops.scale(edit, vec=(1, 1, 2), verts=edit.verts)
        edit.to_mesh(source.data)
        source.location.x = 5
        assert_same_shape(shown(obj)[..., 2:] * (0, 0, 1), before[..., 2:] * (0, 0, 2), 1e-4)
        assert len(shown(obj)) == len(before) and shown(obj)[..., 0].min() > 4.99
        assert 0 <= np.percentile(heights(obj, source), 2) < heights(obj, source).max() < 0.0061
    finally:
        addon.register()
    ops.fit_surface()
    assert 1.7 * count < obj.quasitile.tile_count < 2.1 * count and len(source.data.uv_layers) == 1


def test_only_the_faces_selected_in_edit_mode_are_tiled_and_a_deleted_face_loses_its_tiles():
    source = corner()
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    for face in bmesh.from_edit_mesh(source.data).faces:
        face.select = face.index < 2
    obj = tiled(source)
    ops.fit_surface()
    assert shown(obj)[..., 0].max() == pytest.approx(1 + obj.quasitile.thickness, abs=1e-4)
    edit = bmesh.new()
    edit.from_mesh(source.data)
    bmesh.ops.delete(edit, geom=edit.faces[1:2], context="FACES")
    edit.to_mesh(source.data)
    source.data.update()
    assert shown(obj)[..., 1].max() < 1e-3 < len(shown(obj))


def test_a_ball_says_how_far_it_stretches_and_the_users_uvs_stay():
    bpy.ops.mesh.primitive_uv_sphere_add(segments=16, ring_count=8, radius=0.4)
    source = bpy.context.object
    uvs = array(source, "UVMap")
    assert "stretched by up to" in reports(ops.tile_surface)
    assert (
        np.array_equal(array(source, "UVMap"), uvs) and source.data.uv_layers.active.name == "UVMap"
    )
    assert source.data.uv_layers["UVMap"].active_render and len(bpy.data.meshes) == 2
    assert heights(bpy.context.object, source).max() < 0.005


def test_a_plain_mesh_keeps_the_tiles_where_they_are_and_a_deleted_surface_is_named():
    source = vault()
    obj = tiled(source)
    source.data.vertices[0].co.z -= 0.3
    before = shown(obj)
    ops.make_plain_mesh()
    assert not obj.modifiers
    assert_same_shape(shown(obj), before)
    source = corner()
    other = tiled(source)
    count = len(shown(other))
    bpy.data.objects.remove(source)
    other.quasitile.edge = 0.2
    assert "is deleted" in other.quasitile.problem and len(shown(other)) == count


def test_a_copy_follows_its_own_surface_and_a_renamed_uv_map_loses_no_tile():
    source = corner()
    obj = tiled(source)
    before = shown(obj)
    source.select_set(True)
    bpy.ops.object.duplicate()
    bpy.data.objects["Mine.001"].location.x = 4
    assert_same_shape(shown(bpy.data.objects["Mine tiles.001"]) - (4, 0, 0), before, 1e-4)
    source.data.uv_layers[0].name = "Other"
    source.data.update()
    assert_same_shape(shown(obj), before, 1e-4)


@pytest.mark.parametrize("add", ["cube", "cone"])
def test_a_cube_and_a_cone_have_true_scale_again_after_they_are_scaled(add):
    getattr(bpy.ops.mesh, f"primitive_{add}_add")()
    source = bpy.context.object
    obj = tiled(source, edge=0.4)
    count = obj.quasitile.tile_count
    assert "true scale" in obj.quasitile.summary
    source.scale.x = 2
    bpy.context.view_layer.update()
    ops.fit_surface()
    assert "true scale" in obj.quasitile.summary and obj.quasitile.tile_count > 1.4 * count
    # The mitres at a sharp rim stand further off, so they are left out.
    assert np.percentile(heights(obj, source), 97) == pytest.approx(0.006, abs=1e-5)


def with_a_mirror():
    vault().modifiers.new("Mirror", "MIRROR").use_axis = (False, True, False)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (with_a_mirror, "apply its modifiers"),
        (lambda: mesh([(0, 0, 0), (1, 0, 0)], []), "no faces"),
        (lambda: mesh([(0, 0, 0), (1, 0, 0), (2, 0, 0)], [(0, 1, 2)]), "no face with an area"),
        (lambda: strip([(0, 0, 0), (900, 0, 0)], (0, 0, 900)), "the limit on a surface"),
    ],
)
def test_a_refusal_leaves_the_scene_as_it_was(make, cause):
    make()
    source, before = bpy.context.object, census()
    with pytest.raises(RuntimeError, match=cause):
        ops.tile_surface()
    assert census() == before and not source.data.uv_layers and bpy.context.object == source

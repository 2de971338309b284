import bpy
import numpy as np
import pytest
import shapely
import trimesh
from support.blender import assert_same_shape, children, coloured, render, shown, tops

from quasitile.core import generate

ops = bpy.ops.quasitile


def at(frame, *objects):
    bpy.context.scene.frame_set(frame)
    return shown(*objects)


def pieces(triangles):
    return shapely.get_num_geometries(shapely.union_all(shapely.buffer(tops(triangles)[0], 1e-5)))


@pytest.mark.parametrize(("family", "steps"), [("penrose", 3), ("chair", 2), ("spectre", 2)])
def test_tiles_part_split_and_close_up_and_none_share_a_surface(family, steps):
    ops.add_tiling(family=family)
    obj = bpy.context.object
    obj.quasitile.steps = steps
    still = shown(obj)
    ops.animate()
    for step in range(steps + 1):
        assert pieces(at(1 + 24 * step, obj)) == len(generate(family, steps=step))
    assert_same_shape(
        shapely.get_coordinates(tops(at(97, obj))[0]) @ np.eye(2, 3),
        shapely.get_coordinates(tops(still)[0]) @ np.eye(2, 3),
    )

    def covered(frame):
        region = shapely.union_all(tops(at(frame, obj))[0])
        return region.area / region.convex_hull.area

    if family != "spectre":  # Spectres do not part: more clusters come and stand apart.
        assert covered(34) < 0.8 * covered(25)
    assert pieces(at(34, obj)) == pieces(at(25, obj))
    for frame in range(1, 50):
        shapes, heights = tops(at(frame, obj))
        a, b = shapely.STRtree(shapes).query(shapes)
        level = (a < b) & (np.abs(heights[a] - heights[b]) < 1e-7)
        assert shapely.area(shapely.intersection(shapes[a[level]], shapes[b[level]])).max() < 1e-9


def test_the_view_draws_back_and_no_frame_is_black_without_the_addon(tiling, addon, tmp_path):
    scene, tiling.quasitile.steps = bpy.context.scene, 3
    scene.render.resolution_x, scene.render.resolution_y = 96, 64
    ops.setup_render(engine="CYCLES")
    ops.animate()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    addon.unregister()
    try:
        assert not bpy.app.handlers.frame_change_pre[:] + bpy.app.handlers.frame_change_post[:]
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
        scene, distances = bpy.context.scene, []
        for frame in (1, 13, 19, 34, 43, 60, 67, 97):
            scene.frame_set(frame)
            pixels = render(tmp_path / "a.png")
            blue, orange = coloured(pixels)
            assert (pixels.max(axis=2) < 0.08).mean() < 0.005 and blue.mean() > 0.03
            assert orange.any() == (frame > 1) and not blue[[0, -1]].any()
            distances.append(scene.camera.location.length)
        assert distances == sorted(distances) and distances[-1] > 2.5 * distances[0]
    finally:
        addon.register()


def test_through_gltf_generations_do_not_pile_up_and_the_backdrop_stays_out(tiling, tmp_path):
    tiling.quasitile.steps = 2
    still = shapely.area(tops(shown(tiling))[0]).sum()
    ops.animate()
    ops.setup_render()
    expected = [shapely.area(tops(at(frame, tiling))[0]).sum() for frame in (1, 25, 60)]
    bpy.ops.object.select_all(action="SELECT")
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "a.glb"), use_selection=True)
    triangles = trimesh.load_mesh(tmp_path / "a.glb").triangles[..., [2, 0, 1]]
    assert shapely.area(tops(triangles)[0]).sum() == pytest.approx(still, rel=1e-3)
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "a.glb"))
    found = [shapely.area(tops(at(frame, *bpy.data.objects))[0]).sum() for frame in (1, 25, 60)]
    assert found == pytest.approx(expected, rel=1e-3)


def played(obj, frames, addon):
    """The object and its parts on these frames, with the add-on off."""
    addon.unregister()
    try:
        return [at(frame, obj, *obj.children) for frame in frames]
    finally:
        addon.register()


@pytest.mark.parametrize("family", ["penrose", "ammann-beenker"])
def test_each_frame_of_a_drifting_window_is_the_tiling_at_that_offset(family, addon):
    ops.add_tiling(family=family)
    obj = bpy.context.object
    assert not ops.animate_phasons.poll()
    ops.show_projection()
    obj.quasitile.radius, obj.quasitile.frames = 5, 21
    ops.animate_phasons()
    assert (
        bpy.context.scene.frame_end == 21
        and len(obj.data.polygons) < 3 * 10 * obj.quasitile.tile_count
    )
    frames = played(obj, (0, 11, 30), addon)
    obj.quasitile.motion = "NONE"
    assert not obj.modifiers and not children(obj)["window"].modifiers
    for share, triangles in zip((0, 0.5, 1), frames, strict=True):
        obj.quasitile.window_offset = (0.3 * share, 0.13 * share)
        still = shown(obj, *obj.children)
        assert len(triangles) == len(still)
        assert_same_shape(triangles, still, 2e-5)


def test_the_chains_cut_drifts(addon):
    ops.add_chain()
    obj = bpy.context.object
    obj.quasitile.frames = 11
    ops.animate_phasons()
    (triangles,) = played(obj, [4], addon)
    obj.quasitile.motion, obj.quasitile.chain.offset = "NONE", 0.3
    assert_same_shape(triangles, shown(obj, *obj.children), 2e-5)


def test_cells_explode_and_a_plane_sweeps_in(addon):
    ops.add_tiling(family="icosahedral")
    obj = bpy.context.object
    obj.quasitile.radius, obj.quasitile.frames = 2, 12
    whole = shown(obj)
    ops.animate_phasons()
    first, middle, last = played(obj, (1, 6, 12), addon)
    assert_same_shape(first, whole)
    assert 1.6 * np.ptp(whole) < np.ptp(last) > np.ptp(middle) > np.ptp(first)
    obj.quasitile.space.cut = True
    ops.animate_phasons()
    heights = [at(frame, obj)[..., 2].max() for frame in (1, 6, 12)]
    assert heights[0] > heights[1] > heights[2] == pytest.approx(0, abs=1e-5)


def test_a_film_that_is_too_large_is_refused(tiling):
    ops.show_projection()
    tiling.quasitile.radius = 60
    with pytest.raises(RuntimeError, match="lower Frames"):
        ops.animate_phasons()


def test_the_timeline_follows_a_film_until_the_user_sets_it(tiling):
    scene = bpy.context.scene
    ops.animate()
    tiling.quasitile.steps = 2
    assert scene.frame_end == 73
    scene.frame_end, tiling.quasitile.steps = 500, 3
    assert scene.frame_end == 500

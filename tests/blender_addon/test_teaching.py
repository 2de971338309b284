"""What the films, the windows and the cubic slice show must be true."""

from collections import Counter

import bpy
import numpy as np
import pytest
import shapely
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector
from support.blender import array, children, points, reopened, shown, tops

from quasitile.blender_addon.datablocks.lettering import lettering
from quasitile.core import generate
from quasitile.exporters.scenes import windows

ops = bpy.ops.quasitile
EDGE = 0.03


def added(family, **values):
    ops.add_tiling(family=family)
    obj = bpy.context.object
    for name, value in values.items():
        setattr(obj.quasitile, name, value)
    assert not obj.quasitile.problem
    return obj


def faces_on(frame, obj):
    """The visible faces of a film of flat tiles, with their kinds."""
    bpy.context.scene.frame_set(frame)
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    shapes = np.array(
        [
            shapely.Polygon([mesh.vertices[k].co[:2] for k in face.vertices])
            for face in mesh.polygons
        ]
    )
    is_visible = shapely.area(shapes) > 1e-6
    return shapes[is_visible], array(obj, "kind")[is_visible]


def clusters(shapes):
    """A mask of the shapes for each group that hangs together."""
    groups = shapely.get_parts(shapely.union_all(shapely.buffer(shapes, 1e-5)))
    return [shapely.intersects(group, shapes) for group in groups]


# For each kind of parent, its children of each kind, in whole tiles.
RULES = {
    "penrose": {(2, 1), (1, 1)},
    "kite-dart": {(2, 1), (1, 1)},
    "ammann-beenker": {(3, 2), (4, 3)},
}


@pytest.mark.parametrize("family", RULES)
def test_every_tile_of_a_kind_splits_in_the_same_way_and_halves_join(family):
    obj = added(family, steps=3 if family != "ammann-beenker" else 2, thickness=0, gap=0)
    steps = obj.quasitile.steps
    ops.animate()
    whole = np.array([shapely.Polygon(o).area for o in generate(family).family.outlines]) * EDGE**2
    for step in range(steps):
        shapes, kinds = faces_on(24 * step + 16, obj)
        found = Counter()
        for group in clusters(shapes):
            areas = np.bincount(kinds[group], shapely.area(shapes[group]), 2) / whole / 0.74**2
            found[tuple(areas.round(2))] += 1
        halves = {(a / 2, b / 2) for a, b in RULES[family]}
        assert set(found) <= RULES[family] | halves
        assert found.total() == len(generate(family, steps=step))
        assert step > 0 or len(found) == 1
    for frame, tiling in ((24 * steps + 1, None), (24 * steps + 25, generate(family, steps=steps))):
        shapes, _ = faces_on(frame, obj)
        union = shapely.union_all(shapely.buffer(shapes, 1e-6))
        assert union.area == pytest.approx(shapely.area(shapes).sum(), rel=1e-3)
        if tiling is not None:
            tiles = shapely.union_all(
                shapely.buffer(shapely.polygons(tiling.polygons * EDGE), 1e-6)
            )
            assert (tiles ^ union).area < 1e-4 * union.area


@pytest.mark.parametrize(("family", "sizes"), [("hat", {8: 6, 7: 1}), ("spectre", {9: 7, 8: 1})])
def test_clusters_assemble_and_no_tile_ever_goes(family, sizes):
    obj = added(family, steps=2, thickness=0, gap=0)
    ops.animate()
    counts = [len(faces_on(frame, obj)[0]) for frame in range(1, 50, 2)]
    assert counts == sorted(counts) and counts[0] == 1
    assert Counter(int(group.sum()) for group in clusters(faces_on(40, obj)[0])) == sizes
    assert len(clusters(faces_on(49, obj)[0])) == 1


def test_a_child_that_two_parents_share_is_there_once_in_the_end():
    obj = added("penrose-p1", steps=2, thickness=0, gap=0)
    ops.animate()
    assert len(faces_on(73, obj)[0]) == len(generate("penrose-p1", steps=2))


@pytest.mark.parametrize("family", ["penrose", "ammann-beenker", "chair", "hat"])
def test_the_outlines_enclose_the_tiles_of_earlier_generations(family):
    obj = added(family, steps=2, outlines=2)
    part = children(obj)["outlines"]
    rods = points(part).reshape(-1, 2, 8, 3).mean(axis=2)[..., :2] / EDGE
    level = array(part, "material_index").reshape(len(rods), -1)[:, 0]
    rule = generate(family, steps=0).family.substitution
    for index in (0, 1):
        earlier = generate(family, steps=1 - index)
        lines = shapely.union_all(shapely.linestrings(rods[level == index]), grid_size=1e-3)
        if family == "hat":
            regions = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
            assert len(regions) == (7, 1)[index]
            continue
        sides = shapely.union_all(
            shapely.boundary(shapely.polygons(earlier.polygons * rule.scale ** (index + 1)))
        )
        assert sides.buffer(0.01).contains(lines)
        assert index == 0 or lines.buffer(0.01).contains(sides)


@pytest.mark.parametrize(("family", "size"), [("penrose", (1920, 1080)), ("hat", (520, 700))])
def test_no_layer_of_a_stack_hides_another_from_the_studios_camera(family, size):
    obj, scene = added(family), bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y = size
    ops.stack()
    ops.setup_render()
    generation = np.repeat(array(obj, "generation"), [len(f.vertices) for f in obj.data.polygons])
    corners, hulls = array(obj, ".corner_vert"), []
    for step in range(generation.max() + 1):
        own = points(obj)[np.unique(corners[generation == step])[::3]]
        seen = [world_to_camera_view(scene, scene.camera, Vector(point))[:2] for point in own]
        hulls.append(shapely.MultiPoint(seen).convex_hull)
    assert shapely.union_all(hulls).area == pytest.approx(shapely.area(hulls).sum())


def spots(part, count=None):
    faces = part.data.polygons[:count]
    colours = [part.data.materials[face.material_index].name for face in faces]
    return np.array([face.center[:2] for face in faces]), colours


@pytest.fixture(params=["penrose", "ammann-beenker"])
def sliced(request):
    obj = added(request.param)
    ops.show_projection()
    obj.quasitile.radius = 6
    return obj, generate(request.param, method="projection", radius=6)


@pytest.mark.parametrize("by", ["window", "type"])
def test_a_vertex_its_dot_and_the_pane_under_that_have_one_colour(sliced, by):
    obj, tiling = sliced
    obj.quasitile.dots = by
    parts = children(obj)
    vertices, vertex_colours = spots(parts["vertices"], len(tiling.vertices))
    dots, dot_colours = spots(parts["points"])
    assert vertices == pytest.approx(tiling.vertices * EDGE, abs=1e-6)
    assert vertex_colours == dot_colours
    panes = [f for f in parts["window"].data.polygons if f.normal.z > 0.9999 and f.area > 1e-9]
    shapes = [shapely.Polygon(points(parts["window"])[face.vertices[:],]) for face in panes]
    dot, pane = shapely.STRtree(shapes).query(shapely.points(dots), "within")
    pairs = {(dot_colours[d], panes[p].material_index) for d, p in zip(dot, pane, strict=True)}
    assert len(pairs) == len(set(dot_colours)) == len({slot for _, slot in pairs})
    rejected = shapely.points(spots(parts["rejected points"])[0])
    assert len(rejected) > 40 and not shapely.STRtree(shapes).query(rejected, "within").size


def test_picking_a_vertex_or_its_dot_gives_its_lattice_point_and_joins_the_two(sliced, tmp_path):
    obj, tiling = sliced
    vertex, dot = tiling.vertices[17] * EDGE, spots(children(obj)["points"])[0][17]
    obj.location = (1, 2, 0)
    bpy.context.view_layer.update()
    for place in (vertex, dot):
        ops.forget_vertex()
        assert "link" not in children(obj)
        ops.pick_vertex(place=(*np.add(place, (1.0005, 2)), 0))
        assert (
            f"{tuple(tiling.coords[17].tolist())} falls in its window" in obj.quasitile.about_picked
        )
        arch = points(children(obj)["link"])[: 24 * 16].reshape(-1, 8, 3).mean(axis=1)
        assert arch[[0, -1], :2] == pytest.approx(np.array([vertex, dot]), abs=1e-6)
    reopened(tmp_path / "a.blend")
    obj = bpy.context.object
    obj.quasitile.window_offset = (3.5, 0)
    assert "misses its window" in obj.quasitile.about_picked
    obj.quasitile.family = "kite-dart" if obj.quasitile.family != "penrose" else "ammann-beenker"
    assert not obj.quasitile.problem and "link" not in children(obj)


def test_each_window_is_labelled_with_the_sum_of_its_points_coordinates(monkeypatch):
    written = {}
    caption = windows.caption

    def recording(font, text, size, place):
        written[text] = np.array(place[:2]) * EDGE
        return caption(font, text, size, place)

    monkeypatch.setattr(windows, "caption", recording)
    obj = added("penrose", method="projection", seed=4, radius=6, dots="type", show_window=True)
    sums = generate("penrose", method="projection", seed=4, radius=6).coords.sum(axis=1)
    dots = spots(children(obj)["points"])[0]
    for total in np.unique(sums):
        own, label = dots[sums == total], written[f"coordinates add up to {total}"]
        below = dots[(np.abs(dots[:, 0] - label[0]) < 0.03) & (dots[:, 1] < label[1])]
        assert below[below[:, 1].argmax()].tolist() in own.tolist()
    assert written["38.2%"][0] < written["23.6%"][0] < written["1.5%"][0]
    assert len(lettering("38.2%").sizes) > 50 and not bpy.data.curves


@pytest.mark.parametrize(("tilt", "turn", "offset"), [(0.9, 1, 0), (0.3, -2, 0.7), (1.3, 0.2, -1)])
def test_the_cubic_slices_shadow_is_a_tiling_and_follows_the_plane(tilt, turn, offset):
    ops.add_cubes()
    obj = bpy.context.object
    cubes = obj.quasitile.cubes
    cubes.size, cubes.tilt, cubes.turn, cubes.offset = 14, tilt, turn, offset
    normal = np.array([np.sin(tilt) * np.sin(turn), -np.sin(tilt) * np.cos(turn), np.cos(tilt)])
    squares = points(obj).reshape(-1, 4, 3) / EDGE
    assert squares == pytest.approx(squares.round(), abs=1e-4)
    assert np.abs((squares - 7) @ normal - offset).max() < np.abs(normal).sum() / 2 + 1e-4
    assert all(face.normal @ Vector(normal) > 0 for face in obj.data.polygons)
    rhombs = points(children(obj)["shadow"]).reshape(-1, 4, 3) / EDGE
    assert (
        np.ptp(rhombs @ normal) < 1e-3 and np.abs(np.cross(rhombs - squares, normal)).max() < 1e-3
    )
    flat = shapely.polygons(rhombs @ np.linalg.svd(normal[None])[2][1:].T)
    union = shapely.union_all(shapely.buffer(flat, 1e-4))
    assert union.area == pytest.approx(shapely.area(flat).sum(), rel=1e-3) and not union.interiors
    shares = np.bincount(array(obj, "kind")) / len(squares)
    assert shares == pytest.approx(np.abs(normal) / np.abs(normal).sum(), abs=0.04)


def test_the_cubic_slice_takes_a_level_plane_and_a_film_and_refuses_a_miss():
    ops.add_cubes()
    obj = bpy.context.object
    obj.quasitile.frames = 4
    ops.animate_phasons()
    first = shown(obj)
    bpy.context.scene.frame_set(4)
    assert shown(obj).mean(axis=(0, 1))[2] > first.mean(axis=(0, 1))[2] + 0.3 * EDGE
    obj.quasitile.motion, obj.quasitile.cubes.tilt = "NONE", 0
    assert shapely.area(tops(shown(obj))[0]).sum() == pytest.approx(25 * EDGE**2)
    obj.quasitile.cubes.offset = 9
    assert "misses the lattice" in obj.quasitile.problem and "Offset" in obj.quasitile.problem

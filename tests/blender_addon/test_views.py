import bpy
import numpy as np
import pytest
import shapely
from support.blender import census, children, coloured, points, render, tile_count, values

from quasitile.core import generate

ops = bpy.ops.quasitile


def test_stepping(tiling):
    for operator, steps in ((ops.inflate, 5), *((ops.deflate, n) for n in range(4, -1, -1))):
        operator()
        assert tile_count(tiling) == len(generate("penrose", steps=steps))
    assert not ops.deflate.poll()


def test_stepping_on_from_a_projection(tiling):
    for operator, sign in ((ops.inflate, 1), (ops.deflate, -1)):
        ops.show_projection()
        before = tile_count(tiling)
        operator()
        assert np.sign(tile_count(tiling) - before) == sign and not tiling.children


def test_in_the_stack_every_tile_is_over_its_parent(tiling):
    settings = tiling.quasitile
    settings.thickness = settings.gap = 0
    ops.stack()
    rings = points(tiling)[[face.vertices[:] for face in tiling.data.polygons]]
    generation, parent = values(tiling, "generation"), values(tiling, "parent")
    for step in range(1, 5):
        below, above = rings[generation == step - 1], rings[generation == step]
        assert above[..., 2].min() > below[..., 2].max()
        parents = shapely.polygons(below[parent[generation == step], :, :2])
        assert shapely.distance(parents, shapely.points(above[..., :2].mean(axis=1))).max() < 1e-6


@pytest.mark.parametrize(
    ("name", "panes"), [("penrose", 4), ("kite-dart", 4), ("ammann-beenker", 1)]
)
def test_moving_the_window_flips_and_highlights_tiles(name, panes):
    ops.add_tiling(family=name)
    obj = bpy.context.object
    ops.show_projection()
    obj.quasitile.thickness = obj.quasitile.gap = 0

    def centres():
        return [tuple(np.round(face.center, 4) + 0.0) for face in obj.data.polygons]

    before = set(centres())
    obj.quasitile.window_offset = (0.11, 0.05)
    flipped, inner = values(obj, "flipped") == 1, np.hypot(*np.array(centres()).T[:2]) < 0.15
    assert 0 < flipped.mean() < 0.3
    assert [centre not in before for centre in centres()] @ inner.astype(int) == flipped[
        inner
    ].sum()
    assert (values(obj, "material_index")[flipped] == 2).all()

    window = children(obj)["window"]
    glass = [shapely.Polygon(points(window)[f.vertices[:],]) for f in window.data.polygons[:panes]]
    assert shapely.union_all(glass).area == pytest.approx(shapely.area(glass).sum())
    assert shapely.total_bounds(glass)[0] > points(obj)[:, 0].max()
    for part in ("points", "new points"):
        dots = shapely.points([face.center[:2] for face in children(obj)[part].data.polygons])
        assert shapely.distance(shapely.union_all(glass), dots).max() < 1e-6


def test_the_lifted_surface_is_made_of_golden_rhombs_and_the_grid_is_beside(tiling):
    ops.show_projection()
    tiling.quasitile.show_surface = tiling.quasitile.show_grid = True
    roof = children(tiling)["lifted surface"]
    rings = points(roof)[[face.vertices[:] for face in roof.data.polygons]]
    diagonals = np.sort(np.linalg.norm(rings[:, :2] - rings[:, 2:], axis=2), axis=1)
    assert diagonals[:, 1] / diagonals[:, 0] == pytest.approx(1.618034, rel=1e-4)
    grid = children(tiling)["grid"]
    assert len(grid.data.materials) == 5 and points(grid)[:, 1].min() > points(tiling)[:, 1].max()


@pytest.mark.parametrize(
    ("scheme", "part"), {"strip": "strip", "atomic": "surfaces", "klotz": "cells"}.items()
)
def test_the_chains_slice_follows_its_settings(scheme, part):
    ops.add_chain()
    obj = bpy.context.object
    obj.quasitile.chain.scheme = scheme
    assert {part, "lattice", "accepted", "rejected", "projections"} <= set(children(obj))
    assert "jumped" not in children(obj)
    obj.quasitile.chain.offset = 0.3
    assert "jumped" in children(obj)
    obj.quasitile.chain.golden, obj.quasitile.chain.slope = False, 1.5
    width, height, _ = np.ptp(points(obj), axis=0)
    assert height / width == pytest.approx(1.5, rel=0.02)


@pytest.mark.parametrize(
    ("engine", "view", "scale"),
    [("CYCLES", "SINGLE", 1), ("CYCLES", "STACK", 0.001), ("EEVEE", "SINGLE", 1)],
)
def test_one_button_gives_a_lit_and_framed_picture(tmp_path, engine, view, scale):
    scene = bpy.context.scene
    scene.unit_settings.scale_length, scene.cursor.location = scale, (4, 5, 6)
    scene.world = world = bpy.data.worlds.new("Mine")
    scene.render.resolution_x, scene.render.resolution_y = 96, 64
    ops.add_tiling()
    bpy.context.object.quasitile.view = view
    ops.setup_render(engine=engine)
    once = census()
    ops.setup_render(engine=engine)
    assert census() == once and world.users and engine in scene.render.engine
    pixels = render(tmp_path / "a.png")
    blue, orange = coloured(pixels)
    rows = np.flatnonzero((blue | orange).any(axis=1))
    assert 0 < rows[0] < 10 and 54 < rows[-1] < 63 and orange.any()
    assert 0.5 < pixels.mean() < 0.9


def test_add_set_up_and_render_in_the_startup_scene(tmp_path):
    pictures = []
    for is_empty in (True, False):
        bpy.ops.wm.read_factory_settings(use_empty=is_empty)
        ops.add_tiling()
        assert not any(obj.name == "Cube" for obj in bpy.context.visible_objects)
        ops.setup_render(engine="CYCLES")
        pictures.append(render(tmp_path / "a.png"))
    assert {"Cube", "Light", "Camera"} <= set(bpy.data.objects.keys())
    assert np.abs(pictures[0] - pictures[1]).mean() < 0.01 and coloured(pictures[1])[0].mean() > 0.1


@pytest.mark.parametrize("name", ["hat", "spectre"])
def test_monotiles_step_and_stack_over_their_parents(name):
    ops.add_tiling(family=name)
    obj = bpy.context.object
    ops.deflate()
    assert tile_count(obj) == len(generate(name, steps=2))
    ops.inflate()
    obj.quasitile.thickness = obj.quasitile.gap = 0
    ops.stack()
    assert all(face.normal.z > 0.99 for face in obj.data.polygons)
    middles = np.array([face.center[:2] for face in obj.data.polygons])
    generation, parent = values(obj, "generation"), values(obj, "parent")
    for step in (1, 2, 3):
        parents = middles[generation == step - 1][parent[generation == step]]
        size = 0.03 * 3.7 * 2.7 ** (4 - step)  # of a parent
        assert np.hypot(*(middles[generation == step] - parents).T).mean() < 0.55 * size


def test_the_quasicrystal_is_cut_exploded_and_shown_with_its_window():
    ops.add_tiling(family="icosahedral")
    obj = bpy.context.object
    settings, view = obj.quasitile, obj.quasitile.space
    settings.gap = 0

    def volume():
        obj.data.calc_loop_triangles()
        return (
            np.linalg.det(points(obj)[[t.vertices[:] for t in obj.data.loop_triangles]]).sum() / 6
        )

    whole, width = volume(), np.ptp(points(obj))
    assert tile_count(obj) == len(generate("icosahedral")) and whole > 4.18 * 0.12**3
    view.cut, view.direction, view.offset = True, (0.6, 0, 0.8), 1.2
    assert (points(obj) @ (0.6, 0, 0.8)).max() == pytest.approx(0.036, abs=1e-5)
    assert not obj.data.validate() and "cutting plane" in children(obj)
    below = volume()
    view.direction, view.offset = (-0.6, 0, -0.8), -1.2
    assert below + volume() == pytest.approx(whole, rel=1e-4)
    view.cut, view.explode = False, 1
    assert volume() == pytest.approx(whole, rel=1e-4) and np.ptp(points(obj)) > 1.7 * width
    view.sticks = True
    ops.show_projection()
    assert len(obj.data.materials) == 7 and set(children(obj)) == {"window", "points"}

"""Cutters, measured on their STL files."""

import numpy as np
import pytest
import shapely
import trimesh
from support.sheets import misfit
from support.solids import assert_slicer_finds_manifold, needs_slicer, section
from support.tilings import EXAMPLES

from quasitile.core.families import PLANE_NAMES, get_family


def cut_by(path):
    """Return the tile that a cutter leaves once it is turned over, and the blade that cuts it."""
    mesh = trimesh.load_mesh(path)
    assert mesh.is_volume and mesh.body_count == 1 and mesh.bounds.min() == 0
    blade = section(mesh, mesh.bounds[1, 2] - 0.1)
    (inside,) = map(shapely.Polygon, blade.interiors)
    # The inside is upright, so the tile can drop out.
    assert (shapely.Polygon(section(mesh, 0.5).interiors[0]) ^ inside).area < 0.1
    return shapely.affinity.scale(inside, xfact=-1), blade


def at_the_origin(shape):
    return shapely.affinity.translate(shape, *-np.array(shape.centroid.coords[0]))


@pytest.mark.parametrize("name", PLANE_NAMES)
def test_a_tile_has_its_true_shape_and_size_once_it_has_shrunk(run, tmp_path, name):
    run("cutter", name, "--edge", 40, "--shrinkage", "12%", "-o", "out")
    for tile in get_family(name).prototiles:
        wet, blade = cut_by(tmp_path / f"out/{tile.name}.stl")
        fired = at_the_origin(shapely.affinity.scale(wet, 0.88, 0.88))
        assert fired.hausdorff_distance(at_the_origin(shapely.Polygon(tile.outline * 40))) < 0.01
        assert blade.exterior.distance(blade.interiors[0]) == pytest.approx(0.8, abs=0.02)


def test_grout_notches_and_ones_own_family(run, refused, tmp_path):
    run("cutter", "penrose", "--edge", 100, "--grout", 4, "-o", "a")
    side = 100 - 4 / np.sin(0.4 * np.pi)
    assert cut_by(tmp_path / "a/fat.stl")[0].length == pytest.approx(4 * side, abs=0.01)
    run("cutter", "--notch", EXAMPLES / "zigzag.json", "-o", "b")
    assert len(cut_by(tmp_path / "b/thin.stl")[0].simplify(0.01).exterior.coords) == 21
    run("cutter", EXAMPLES / "sphinx.json")
    sphinxes = [cut_by(path)[0] for path in sorted(tmp_path.glob("sphinx-cutters/*.stl"))]
    assert len(sphinxes) == 2 and misfit(*sphinxes) > 1
    assert "thinner than" in refused("cutter", "--notch", "knob", "--grout", 6)
    assert "wrong joins fit" in run("cutter", "--notch", "wave", "--grout", 2, "-o", "c")
    assert "not flat" in refused("cutter", "icosahedral")
    assert "--grout" in refused("cutter", "penrose", "--grout", 40)


@needs_slicer
def test_the_slicer_finds_a_cutter_manifold(run, tmp_path):
    run("cutter", "spectre", "--notch", "wave", "-o", "a")
    assert_slicer_finds_manifold(tmp_path / "a/spectre.3mf")

import numpy as np
import pytest
import shapely
import trimesh

from quasitile.core import generate
from quasitile.core.basics.arrays import area
from quasitile.exporters import Style
from quasitile.exporters.meshes.extrusion import extrude, prism
from quasitile.exporters.meshes.solids import Relief, solid, without_slivers

PLATE = shapely.box(0, 0, 20, 10)
COLOURS = ("#000000", "#ffffff")


def volume(mesh):
    checked = trimesh.Trimesh(mesh.vertices, mesh.faces, process=False)
    assert checked.is_volume
    return checked.volume


def test_a_prism_keeps_its_hole():
    assert volume(prism("", PLATE - shapely.box(2, 2, 6, 5), 3)) == pytest.approx((200 - 12) * 3)


@pytest.mark.parametrize("height", [2, 5], ids=["recessed", "raised"])
def test_a_relief_that_runs_past_the_outline_is_cut_off_there(height):
    mesh = solid("", PLATE, 3, 0, [Relief(shapely.box(5, -4, 9, 6), height)], COLOURS)
    assert volume(mesh) == pytest.approx(200 * 3 + 24 * (height - 3))
    painted = mesh.vertices[mesh.faces[mesh.paint == 1]]
    assert area(painted[..., :2]).sum() == pytest.approx(24)


def test_a_chamfer_slopes_at_45_degrees():
    foot = 200 - 60 / 2 + 4 / 3  # the integral of (20 - 2t)(10 - 2t) from 0 to 1
    assert volume(solid("", PLATE, 3, 1, [], COLOURS)) == pytest.approx(200 * 2 + foot)


def test_a_recess_swallows_a_thin_wall_and_leaves_a_thick_one():
    recess = without_slivers(shapely.box(5, 0.3, 15, 7), PLATE, 1)
    assert recess.contains(shapely.Point(10, 0.1))
    assert not recess.contains(shapely.Point(10, 7.1))


@pytest.mark.parametrize("name", ["penrose", "chair"])  # chairs do not meet edge to edge
def test_with_no_gap_a_patch_is_one_closed_slab(name):
    tiling = generate(name, steps=2)
    (slab,) = extrude(tiling, Style(edge=10, gap=0, thickness=2))
    assert volume(slab) == pytest.approx(np.sum(area(tiling.polygons * 10)) * 2)

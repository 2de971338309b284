import numpy as np
import pytest
import trimesh

from quasitile.core import generate
from quasitile.core.basics.arrays import area
from quasitile.exporters.scenes.polygon_mesh import concatenated
from quasitile.exporters.scenes.shapes import balls, rods
from quasitile.exporters.scenes.space import CuttingPlane, solid_cells
from quasitile.exporters.scenes.tiles import SceneStyle, tiling_mesh

RED, BLUE = "#ff0000", "#0000ff"
BALLS = balls(np.array([(0.0, 0, 0), (3, 0, 0)]), 1, RED)
ROD = rods(np.array([[(0.0, 5, 0), (1, 7, 2)]]), 0.1, BLUE)


def faces_of(mesh):
    return np.split(mesh.corners, np.cumsum(mesh.sizes)[:-1])


def closed_volume(mesh):
    """Negative if the faces point inwards. They must be convex."""
    fans = [(f[0], f[k], f[k + 1]) for f in faces_of(mesh) for k in range(1, len(f) - 1)]
    checked = trimesh.Trimesh(mesh.vertices, fans, process=False)
    assert checked.is_watertight and checked.is_winding_consistent
    return checked.volume


def test_concatenated_meshes_keep_their_colours():
    mesh = concatenated([BALLS, ROD])
    colours = [mesh.colours[paint] for paint in mesh.paint]
    assert colours == [RED] * len(BALLS.sizes) + [BLUE] * len(ROD.sizes)


def test_copied_and_concatenated_meshes_keep_their_edges():
    mesh = concatenated([BALLS, ROD])
    following = np.concatenate([np.roll(face, -1) for face in faces_of(mesh)])
    sides = np.sort(np.column_stack([mesh.corners, following]))
    assert np.array_equal(mesh.edges.ends[mesh.edges.leaving], sides)
    assert len(mesh.edges.ends) == len(sides) / 2


def test_a_mesh_turned_inside_out_has_the_opposite_volume():
    assert closed_volume(ROD) > 0
    assert closed_volume(ROD.inside_out()) == pytest.approx(-closed_volume(ROD))


def test_thick_tiles_are_closed_and_a_bevel_takes_a_little_off():
    tiling = generate("penrose", radius=2)
    plain = closed_volume(tiling_mesh(tiling, SceneStyle(thickness=0.2)))
    bevelled = closed_volume(tiling_mesh(tiling, SceneStyle(thickness=0.2, bevel=0.02)))
    assert plain == pytest.approx(0.2 * area(tiling.polygons).sum(), rel=1e-5)
    assert plain - bevelled == pytest.approx(len(tiling) * 4 * 0.02**2 / 2, rel=0.05)


@pytest.mark.parametrize(("normal", "offset"), [((0, 0, 1), 0), ((1, 2, -3), 0.4)])
def test_sliced_cells_stay_closed_and_their_two_sides_make_the_whole(normal, offset):
    tiling, style = generate("icosahedral", radius=1.5), SceneStyle()
    planes = CuttingPlane(normal, offset), CuttingPlane(tuple(-np.array(normal)), -offset)
    halves = [solid_cells(tiling, style, 0, plane) for plane in planes]
    assert (halves[0].vertices @ normal).max() / np.linalg.norm(normal) == pytest.approx(
        offset, abs=1e-4
    )
    whole = closed_volume(solid_cells(tiling, style, 0, None))
    assert sum(map(closed_volume, halves)) == pytest.approx(whole, rel=1e-4)

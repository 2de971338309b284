from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy.spatial import ConvexHull
from support.tilings import TAU

from quasitile.core import generate
from quasitile.core.methods.lattice.space import window_faces
from quasitile.core.model.cells import FACES

SHIFTS = [{}, {"gamma": 0}, {"seed": 1}, {"shifts": [Fraction(k, 3) for k in (0, 1, 4, -2, 0, 30)]}]


@pytest.mark.parametrize("shifts", SHIFTS)
def test_cells_meet_face_to_face_and_fill_the_ball(shifts):
    tiling = generate("icosahedral", radius=4, **shifts)
    assert tiling.coords.shape[1] == 6 and np.allclose(
        tiling.coords @ tiling.basis, tiling.vertices
    )
    faces = Counter(frozenset(face) for face in tiling.tiles[:, FACES].reshape(-1, 4).tolist())
    assert set(faces.values()) == {1, 2}
    for face in (face for face, count in faces.items() if count == 1):
        assert np.linalg.norm(tiling.vertices[list(face)].mean(axis=0)) > 3.999
    # One solid ball, with no cavity or tunnel.
    assert len(tiling.vertices) - len(tiling.edges) + len(faces) - len(tiling) == 1

    cells = tiling.polygons
    edges = cells[:, [1, 2, 4]] - cells[:, :1]
    assert np.linalg.det(edges) == pytest.approx(
        np.array([0.760845, 0.470228])[tiling.kinds], abs=1e-6
    )
    points = np.random.default_rng(0).normal(size=(1500, 3))
    points *= (
        4
        * np.linspace(0.01, 1, len(points))[:, None] ** 0.2
        / np.linalg.norm(points, axis=1)[:, None]
    )
    shares = np.einsum("pcx,cxe->pce", points[:, None] - cells[:, 0], np.linalg.inv(edges))
    assert (((shares > 0) & (shares < 1)).all(axis=2).sum(axis=1) == 1).all()


@pytest.mark.parametrize("shifts", SHIFTS)
def test_vertices_fill_the_triacontahedron(shifts):
    tiling = generate("icosahedral", radius=12, **shifts)
    faces = window_faces(tiling.family)
    hull = ConvexHull(faces.reshape(-1, 3).round(9))
    assert (len(faces), len(hull.vertices)) == (30, 32)
    assert (tiling.internal @ hull.equations[:, :3].T + hull.equations[:, 3]).max() < 1e-8
    assert ConvexHull(tiling.internal).volume > 0.9 * hull.volume


def test_the_ratio_tends_to_tau():
    errors = [
        abs(np.divide(*generate("icosahedral", radius=r, seed=2).counts.values()) - TAU)
        for r in (3, 30)
    ]
    assert errors[1] < min(errors[0], 0.005)

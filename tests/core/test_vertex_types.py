from itertools import product

import numpy as np
import pytest
import shapely

from quasitile.core import generate
from quasitile.core.analysis.vertex_types import domains, types_of, vertex_types
from quasitile.core.methods.lattice.projection import levels, windows
from quasitile.core.methods.lattice.rejected import rejected_points

TAU, SILVER = (1 + 5**0.5) / 2, 1 + 2**0.5
# The published shares, with the number of edges: de Bruijn's D, J, Q, K, S3, S, S4 and S5.
KNOWN = {
    "penrose": [
        (3, TAU**-2),
        (5, TAU**-3),
        (3, TAU**-4),
        (4, TAU**-5),
        (7, TAU**-6),
        (5, TAU**-5 / 5**0.5),
        (6, TAU**-7),
        (5, TAU**-7 / 5**0.5),
    ],
    "ammann-beenker": [
        (3, SILVER**-1),
        (4, 2 * SILVER**-2),
        (5, 2 * SILVER**-3),
        (6, 2 * SILVER**-4),
        (8, SILVER**-4),
        (7, SILVER**-5),
    ],
}


@pytest.mark.parametrize("name", KNOWN)
def test_each_type_is_as_common_as_published_and_lies_in_its_own_domain(name):
    tiling = generate(name, method="projection", radius=75, seed=3)
    found = [(kind.star.bit_count(), share) for kind, share in vertex_types(tiling.family).items()]
    assert np.array(found) == pytest.approx(np.array(KNOWN[name]))
    types = types_of(tiling)
    assert np.bincount(types) / len(types) == pytest.approx(np.array(found)[:, 1], abs=0.004)
    images, seen = shapely.points(tiling.internal), 0
    for polygon, level, kind in domains(tiling.family):
        inside = shapely.contains(shapely.Polygon(polygon), images) & (levels(tiling) == level)
        assert (types[inside] == kind).all()
        seen += inside.sum()
    assert seen == len(types)


def test_flips_make_vertices_of_no_type():
    assert (types_of(generate("penrose", method="projection", radius=8, flips=60)) < 0).any()


@pytest.mark.parametrize("name", KNOWN)
def test_the_rejected_points_are_all_that_a_full_search_finds(name):
    tiling = generate(name, method="projection", radius=4, seed=1)
    found = rejected_points(tiling, reach=1.9, most=1000)
    every = np.array(list(product(range(-5, 6), repeat=tiling.coords.shape[1])))
    lattice = type(tiling)(**{**vars(tiling), "coords": every})
    middle = tiling.vertices.mean(axis=0)
    radius = np.hypot(*(found @ tiling.basis - middle).T).max()
    wanted = (np.hypot(*(every @ tiling.basis - middle).T) <= radius + 1e-9) & (
        np.hypot(*lattice.internal.T) < 1.9
    )
    wanted &= np.isin(levels(lattice), range(len(windows(tiling.family))))
    expected = set(map(tuple, every[wanted])) - set(map(tuple, tiling.coords))
    assert set(map(tuple, found)) == expected and radius > 3.5 and len(found) > 40

"""Bonds and neighbours, against shapely and Euler's formula."""

import networkx as nx
import numpy as np
import pytest
import shapely
from support.tilings import example

from quasitile.core import generate
from quasitile.core.families import PLANE_NAMES, get_family


@pytest.fixture(params=[*PLANE_NAMES, "turtle", "sphinx", "table"])
def tiling(request):
    if request.param in PLANE_NAMES:
        return generate(request.param, radius=6 * get_family(request.param).mean_area ** 0.5)
    if request.param == "turtle":
        return generate("hat", ratio="1/√3", radius=15).moved(0.4, (3, 1))
    return generate(example(request.param), radius=9)


def test_bonds_are_each_piece_of_boundary_once_and_pass_through_no_vertex(tiling):
    bonds, points = tiling.bonds, shapely.points(tiling.vertices)
    assert len(tiling.vertices) - len(bonds) + len(tiling) == 1
    lines = shapely.linestrings(tiling.vertices[bonds])
    assert (np.bincount(shapely.STRtree(points).query(lines, "dwithin", 1e-6)[0]) == 2).all()
    sides = shapely.linestrings(tiling.vertices[tiling.edges])
    middles = shapely.centroid(lines)
    assert len(set(shapely.STRtree(sides).query(middles, "dwithin", 1e-6)[0])) == len(bonds)


def test_neighbours_share_a_length_of_boundary(tiling):
    grown = shapely.buffer(shapely.polygons(tiling.polygons), 1e-5, join_style="bevel")
    a, b = shapely.STRtree(grown).query(grown, "intersects")
    shared = (a < b) & (shapely.area(shapely.intersection(grown[a], grown[b])) > 1e-6)
    assert tiling.neighbours.tolist() == sorted(np.column_stack([a, b])[shared].tolist())


@pytest.mark.parametrize(("name", "radius", "degree"), [("chair", 200, 2.80), ("hat", 400, 2.35)])
def test_mean_degree(name, radius, degree):
    tiling = generate(name, radius=radius)
    degrees = np.bincount(tiling.bonds.ravel())[np.hypot(*tiling.vertices.T) < radius - 9]
    assert degrees.mean() == pytest.approx(degree, abs=0.01) and degrees.max() == 4
    assert len(tiling.bonds) != len(tiling.edges)


def test_cells_are_neighbours_across_faces():
    cells = generate("icosahedral", radius=2.5)
    corners = [set(row) for row in cells.tiles.tolist()]
    pairs = [
        [a, b]
        for a, b in np.ndindex(len(cells), len(cells))
        if a < b and len(corners[a] & corners[b]) == 4
    ]
    assert cells.neighbours.tolist() == pairs and nx.is_connected(nx.Graph(cells.bonds.tolist()))

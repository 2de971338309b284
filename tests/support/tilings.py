from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import shapely
from scipy.spatial import KDTree

from quasitile.exporters import read_substitution

EXAMPLES = Path(__file__).parents[2] / "examples"
TAU = (1 + 5**0.5) / 2

# (heads, along) for each side, counter-clockwise from corner 0.
ARROWS = {
    "fat": [(2, False), (1, False), (1, True), (2, True)],
    "thin": [(2, False), (1, True), (1, False), (2, True)],
    "kite": [(2, True), (1, False), (1, True), (2, False)],
    "rhomb": [(1, True), (1, False), (1, True), (1, False)],
    "square": [(1, True), (1, True), (1, False), (1, False)],
    "dart": [(2, False), (1, True), (1, False), (2, True)],
}


def kind_names(tiling):
    return [tiling.family.kinds[kind] for kind in tiling.kinds]


def assert_disc(tiling):
    """One piece, with no overlap, hole or pinch, of true copies of the prototiles. Returns it."""
    assert np.allclose(
        tiling.coords @ tiling.basis + tiling.origin, tiling.vertices, atol=1e-6, rtol=0
    )
    assert len(np.unique(tiling.vertices.round(5) + 0.0, axis=0)) == len(tiling.vertices)
    assert len(np.unique(tiling.tiles)) == len(tiling.vertices)
    corners = tiling.polygons @ (1, 1j)
    outlines = tiling.family.outlines @ (1, 1j)
    expected = outlines[tiling.kinds] * np.exp(1j * tiling.angles)[:, None]
    assert np.allclose(corners - corners[:, :1], expected, atol=1e-6, rtol=0)
    polygons = shapely.polygons(tiling.polygons)
    assert shapely.is_ccw(shapely.get_exterior_ring(polygons)).all()
    total = shapely.area(polygons).sum()
    if not tiling.family.edge_to_edge:
        # A corner within a neighbour's side is a rounding error off it, so bend the side.
        tree, points = KDTree(tiling.vertices), tiling.vertices
        near = tree.query_ball_point(tiling.polygons[:, 0], tiling.family.diameter + 0.1)
        polygons = shapely.snap(polygons, [shapely.MultiPoint(points[k]) for k in near], 1e-6)
    union = shapely.union_all(polygons)
    assert union.geom_type == "Polygon" and not union.interiors
    assert abs(union.area - total) < 1e-5
    return union


def assert_arrows_match(tiling):
    arrows = defaultdict(set)
    for tile, kind in zip(tiling.tiles.tolist(), kind_names(tiling), strict=True):
        for start, end, (heads, along) in zip(tile, tile[1:] + tile[:1], ARROWS[kind], strict=True):
            arrows[frozenset((start, end))].add((heads, end if along else start))
    assert all(len(found) == 1 for found in arrows.values())


def vertex_stars(tiling):
    """How often each ring of (kind, corner) surrounds a vertex, up to rotation."""
    corners = tiling.polygons @ (1, 1j)
    ahead, behind = np.roll(corners, -1, axis=1) - corners, np.roll(corners, 1, axis=1) - corners
    spans, bearings = np.angle(behind / ahead) % (2 * np.pi), np.angle(ahead * np.exp(0.001j))
    around = defaultdict(list)
    for (tile, corner), vertex in np.ndenumerate(tiling.tiles):
        around[vertex].append((bearings[tile, corner], spans[tile, corner], tile, corner))
    names, stars = kind_names(tiling), Counter()
    for ring in around.values():
        if np.isclose(sum(entry[1] for entry in ring), 2 * np.pi):
            ring = [(names[tile], corner) for _, _, tile, corner in sorted(ring)]
            stars[min(tuple(ring[k:] + ring[:k]) for k in range(len(ring)))] += 1
    return stars


def example(name):
    return read_substitution(EXAMPLES / f"{name}.json")


def tile_set(tiling, shift=(0, 0)):
    corners = (tiling.polygons - shift).round(4) + 0.0
    return set(zip(kind_names(tiling), map(bytes, corners), strict=True))

import numpy as np
import pytest
import shapely

from quasitile.core import generate
from quasitile.core.families import PLANE_NAMES, get_family
from quasitile.core.model.topology import tiles_across
from quasitile.exporters.appearance.colouring import Scheme, colouring


@pytest.mark.parametrize("name", [n for n in PLANE_NAMES if get_family(n).substitution])
def test_neighbouring_supertiles_differ_in_colour(name):
    tiling = generate(name, radius=20, parent_level=2)
    groups, across = colouring(tiling, Scheme("supertile")).groups, tiles_across(tiling)
    tile, side = np.nonzero(across >= 0)
    other = across[tile, side]
    assert (
        (groups[tile] == groups[other]) == (tiling.parents[tile] == tiling.parents[other])
    ).all()


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", PLANE_NAMES)
def test_by_contrast_no_two_neighbours_are_alike(name, seed):
    tiling = generate(name, radius=16 * get_family(name).mean_area ** 0.5)
    groups = colouring(tiling, Scheme("contrast", colour_seed=seed)).groups
    shapes = shapely.buffer(shapely.polygons(tiling.polygons), 1e-4, join_style="bevel")
    a, b = shapely.STRtree(shapes).query(shapes, "intersects")
    alike = (a < b) & (groups[a] == groups[b])
    assert (
        shapely.area(shapely.intersection(shapes[a[alike]], shapes[b[alike]])).max(initial=0) < 1e-5
    )
    assert len(counts := np.bincount(groups)) == 4 and counts.min() > 0.2 * len(tiling)


def test_random_colours_come_in_their_shares_and_by_their_seed():
    tiling = generate("penrose", radius=12)
    a, b, c = (
        colouring(tiling, Scheme("random", None, "6,3,1", seed)).groups for seed in (1, 1, 2)
    )
    assert np.bincount(a) == pytest.approx(np.array([0.6, 0.3, 0.1]) * len(tiling), abs=1)
    assert (a == b).all() and (a != c).mean() > 0.4

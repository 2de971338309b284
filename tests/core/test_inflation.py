import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support.tilings import TAU, assert_arrows_match, assert_disc, tile_set, vertex_stars

from quasitile.core import generate

STARTS = [("penrose", start) for start in ("sun", "star", "fat", "thin")] + [
    ("kite-dart", start) for start in ("sun", "star", "kite", "dart")
]


@pytest.mark.parametrize(("name", "first"), STARTS)
def test_every_step_is_a_legal_patch_that_covers_the_enlarged_seed(name, first):
    start = generate(name, steps=0, start=first)
    assert len(start) == (1 if first in start.family.kinds else 5)
    for steps in range(6):
        tiling = generate(name, steps=steps, start=first)
        assert_arrows_match(tiling)
        enlarged = shapely.polygons(start.polygons * start.family.substitution.scale**steps)
        assert assert_disc(tiling).buffer(1e-9).contains(enlarged).all()


@pytest.mark.parametrize(("name", "first"), STARTS)
def test_each_tile_lies_at_least_half_in_its_parent(name, first):
    before, after = (generate(name, steps=steps, start=first) for steps in (3, 4))
    parents = shapely.polygons(before.polygons * before.family.substitution.scale)[after.parents]
    tiles = shapely.polygons(after.polygons)
    shared = shapely.area(shapely.intersection(tiles, shapely.buffer(parents, 1e-7)))
    assert (shared > 0.499 * shapely.area(tiles)).all()


@pytest.mark.parametrize(("name", "stars"), [("penrose", 8), ("kite-dart", 7)])
def test_vertex_stars_and_ratio(name, stars):
    assert len(vertex_stars(generate(name, method="inflation", radius=15))) == stars
    common, rare = generate(name, method="inflation", radius=150).counts.values()
    assert common / rare == pytest.approx(TAU, rel=0.005)


@given(st.sampled_from(STARTS), st.floats(0.01, 15))
def test_a_radius_is_covered_and_a_larger_one_only_adds(start, radius):
    name, first = start
    tiling = generate(name, radius=radius, start=first)
    assert assert_disc(tiling).exterior.distance(shapely.Point(0, 0)) > radius - 1e-5
    assert tile_set(tiling) <= tile_set(generate(name, radius=2 * radius + 5, start=first))


def test_a_tiling_cannot_be_changed():
    tiling = generate("penrose", steps=2)
    assert np.issubdtype(tiling.coords.dtype, np.integer)
    with pytest.raises(ValueError, match="read-only"):
        tiling.vertices[0] = 1

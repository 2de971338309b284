import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support.tilings import TAU, assert_disc, tile_set

from quasitile.core import generate
from quasitile.core.methods.substitution import clusters
from quasitile.core.model.topology import twins

COUNTS = {"hat": [1, 8, 55, 377, 2584], "spectre": [1, 9, 71, 559, 4401]}


def test_the_tiles_are_the_published_ones():
    hat, reflected = (tile.outline for tile in generate("hat", steps=0).family.prototiles)
    (spectre,) = (tile.outline for tile in generate("spectre", steps=0).family.prototiles)

    def sides(ring):
        return sorted((np.hypot(*(np.roll(ring, 1, axis=0) - ring).T) ** 2).round(9))

    assert sides(hat) == [1] * 6 + [3] * 6 + [4] and sides(spectre) == [1] * 14
    assert shapely.Polygon(hat).area == pytest.approx(8 * 3**0.5)  # eight kites
    assert shapely.Polygon(spectre).area == pytest.approx(3 + 3 * 3**0.5)
    assert (
        shapely.Polygon(hat * (1, -1)).symmetric_difference(shapely.Polygon(reflected)).area < 1e-9
    )


@pytest.mark.parametrize("name", COUNTS)
def test_supertiles_are_congruent_tiles_without_gap_or_overlap(name):
    for steps, count in enumerate(COUNTS[name]):
        tiling = generate(name, steps=steps)
        assert_disc(tiling)
        assert (
            len(tiling) == count == clusters.ClusterInflation(tiling.family, name).tile_count(steps)
        )


@given(st.sampled_from(list(COUNTS)), st.floats(0.1, 60), st.floats(0, 20_000), st.floats(0, 7))
def test_discs_are_filled_anywhere_and_a_larger_one_only_adds(name, radius, distance, angle):
    centre = (distance * np.cos(angle), distance * np.sin(angle))
    tiling = generate(name, radius=radius, centre=centre)
    assert assert_disc(tiling).contains(shapely.Point(centre).buffer(radius - 1e-4))
    assert tile_set(tiling) <= tile_set(generate(name, radius=radius + 90, centre=centre))


@pytest.mark.parametrize("name", COUNTS)
@pytest.mark.parametrize("level", [5, 6, 7, 8])
def test_the_disc_that_a_supertile_is_trusted_with_is_covered(name, level):
    family = generate(name, steps=0).family
    radius = (
        family.substitution.inradius * family.substitution.scale**level - 2 * family.diameter - 0.01
    )
    tiling = generate(name, radius=radius)
    assert len(tiling) * family.mean_area > np.pi * radius**2
    sectors = np.angle(tiling.vertices @ (1, 1j)) // 0.5
    assert all(np.hypot(*tiling.vertices[sectors == s].T).max() > radius for s in range(-6, 6))


def test_limit_ratios():
    hats, reflected = generate("hat", radius=600).counts.values()
    assert hats / reflected == pytest.approx(TAU**4, rel=0.003)
    odd = (generate("spectre", radius=600).orientations % 2).sum()
    total = len(generate("spectre", radius=600))
    assert (total - odd) / odd == pytest.approx(4 + 15**0.5, rel=0.003)


def test_spectres_curves_agree_along_every_side():
    tiling = generate("spectre", steps=3)
    twin = twins(tiling.tiles)
    assert ((np.arange(len(twin)) + twin)[twin >= 0] % 2 == 1).all()

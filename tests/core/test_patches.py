"""Inflating any patch, and flipping one."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree
from support.tilings import assert_arrows_match, assert_disc, example, tile_set

from quasitile.core import QuasitileError, generate, inflate
from quasitile.core.game import Game, judge

PLACES = st.tuples(st.floats(-50, 50), st.floats(-50, 50))


def centred(tiling):
    return tile_set(tiling, tiling.vertices.mean(axis=0) + 0.00012345)


@pytest.mark.parametrize("name", ["chair", "penrose-p1", "hat", "spectre", "sphinx"])
def test_more_steps_on_a_patch_are_more_steps_on_its_start(name):
    family = example(name) if name == "sphinx" else name
    early, late = generate(family, steps=1), generate(family, steps=3)
    assert centred(again := inflate(early, 2)) == centred(late)
    assert np.array_equal(again.roles, late.roles)


@given(
    st.sampled_from(["penrose", "kite-dart", "ammann-beenker"]),
    st.integers(0, 99),
    st.floats(0, 7),
    PLACES,
)
def test_a_patch_from_the_grid_inflates_where_it_lies(name, seed, angle, centre):
    patch = generate(name, radius=2, seed=seed, centre=centre).moved(angle, (1, 2))
    grown, scale = inflate(patch), patch.family.substitution.scale
    children = shapely.polygons(grown.polygons)
    # Tiles that are completed across the border may ring a gap outside it, so this is no disc.
    union = shapely.union_all(children)
    assert union.area == pytest.approx(shapely.area(children).sum(), abs=1e-6)
    assert_arrows_match(grown)
    enlarged = shapely.polygons(patch.polygons * scale)
    assert shapely.covers(union.buffer(1e-6), enlarged).all()
    assert (
        shapely.area(children & shapely.buffer(enlarged, 1e-7)[grown.parents])
        > 0.49 * shapely.area(children)
    ).all()
    assert name == "ammann-beenker" or judge(grown).correct


@given(st.sampled_from(["hat", "spectre"]), PLACES, st.floats(0, 7), st.booleans())
def test_any_patch_of_monotiles_inflates(name, centre, angle, forget):
    patch = generate(name, radius=7, centre=centre).moved(angle, (0, 0))
    grown = inflate(replace(patch, roles=None) if forget else patch)
    assert_disc(grown)
    assert 5.5 < len(grown) / len(patch) <= 9 and grown.parents.max() < len(patch)


def test_spectres_that_were_saved_an_odd_turn_round():
    patch = generate("spectre", steps=2)
    turned = replace(patch.moved(-np.pi / 6, (0, 0)), basis=patch.basis)
    turned = replace(
        turned,
        coords=patch.coords @ patch.family.symmetry(-1),
        orientations=(patch.orientations - 1) % 12,
    )
    assert_disc(grown := inflate(turned))
    assert len(grown) == len(generate("spectre", steps=3))


def test_a_far_patch_and_a_game():
    far = generate("penrose", radius=3, centre=(1e6, 0))
    assert judge(grown := inflate(far, 6)).correct
    assert grown.centres.mean(axis=0)[0] == pytest.approx(
        1e6 * far.family.substitution.scale**6, abs=20
    )
    assert centred(inflate(Game(), 3)) == centred(generate("penrose", start="fat", steps=3))


def test_what_cannot_be_inflated():
    game = Game()
    game.add("thin", 1)
    game.add("thin", 6)
    game.add("fat", 5, insist=True)
    for patch, steps, cause in (
        (game, 1, "Only a legal patch"),
        (generate("penrose", radius=3, flips=9), 1, "do not match"),
        (generate("multigrid", radius=1), 1, "have no inflation"),
        (generate("hat", radius=20).select([0, -1]), 1, "one joined patch"),
        (generate("penrose", radius=3), 40, "the largest that works is `steps=13`"),
    ):
        with pytest.raises(QuasitileError, match=cause):
            inflate(patch, steps)


def test_a_doomed_patch_gives_no_overlap():
    game = Game()
    game.add("thin", 1)
    game.add("thin", 6)
    with pytest.raises(QuasitileError, match="No perfect tiling has this patch"):
        for steps in range(1, 9):
            polygons = shapely.polygons(inflate(game, steps).polygons)
            assert shapely.union_all(polygons).area == pytest.approx(shapely.area(polygons).sum())


@given(
    st.sampled_from(["penrose", "ammann-beenker", "multigrid"]),
    st.integers(1, 900),
    st.integers(0, 99),
)
def test_flips_keep_the_border_and_the_tiles(name, flips, seed):
    perfect, random = (generate(name, radius=5, seed=seed, flips=n) for n in (None, flips))
    assert assert_disc(random).symmetric_difference(assert_disc(perfect)).area < 1e-6
    assert np.array_equal(random.kinds, perfect.kinds)
    assert tile_set(random) == tile_set(generate(name, radius=5, seed=seed, flips=flips))
    # Each flip moves one vertex by three steps, so changes the parity of all their coordinates.
    assert (random.coords - perfect.coords).sum() % 2 == flips % 2
    assert (KDTree(perfect.vertices).query(random.vertices)[0] > 0.01).sum() <= flips


def test_flips_spread_out_of_the_window_by_their_seed():
    one, other = (generate("penrose", steps=5, flips=9000, seed=seed) for seed in (1, 2))
    perfect = generate("penrose", steps=5)
    assert len(one) == len(perfect) and tile_set(one) != tile_set(other)
    assert one.internal.std() > 1.05 * perfect.internal.std() and not judge(one).legal
    for arguments, cause in (
        ({"name": "kite-dart"}, "needs a plane of rhombs"),
        ({"name": "penrose", "steps": 0}, "No three rhombs"),
        ({"name": "penrose", "radius": 2, "flips": 10**6}, "1,000 flips a tile"),
    ):
        with pytest.raises(QuasitileError, match=cause):
            generate(**{"flips": 1} | arguments)

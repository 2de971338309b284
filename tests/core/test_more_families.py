"""Pentagons, Socolar's tiles, and the hat's whole family with its metatiles."""

import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree
from support.tilings import TAU, assert_disc, tile_set

from quasitile.core import QuasitileError, generate
from quasitile.core.families import get_family
from quasitile.core.methods.substitution import clusters


@given(
    st.sampled_from(["sun", "star"]), st.floats(0.1, 9), st.floats(-900, 900), st.floats(-900, 900)
)
def test_pentagons_cover_any_disc_and_a_larger_one_agrees(start, radius, x, y):
    small, large = (
        generate("penrose-p1", radius=r, centre=(x, y), start=start) for r in (radius, 25)
    )
    assert assert_disc(small).area > np.pi * radius**2 and tile_set(small) <= tile_set(large)


def test_pentagons_touch_as_many_pentagons_as_they_are_named_for():
    tiling = generate("penrose-p1", radius=30)
    assert np.allclose(np.linalg.norm(np.diff(tiling.vertices[tiling.edges], axis=1), axis=2), 1)
    pairs = tiling.neighbours[(tiling.kinds[tiling.neighbours] < 3).all(axis=1)]
    counts, inner = (
        np.bincount(pairs.ravel(), minlength=len(tiling)),
        np.hypot(*tiling.centres.T) < 26,
    )
    assert [set(counts[inner & (tiling.kinds == kind)]) for kind in range(3)] == [{5}, {3}, {2}]
    # A model set: its vertices' images fill a small window.
    images = tiling.coords @ np.exp(2j * np.pi * 3 / 10 * np.arange(4))
    assert np.abs(images).max() < 4


@given(
    st.sampled_from([{}, {"shifts": 0}, {"shifts": "1/2,1/2,0,1/3,1/3,1/3"}])
    | st.fixed_dictionaries({"seed": st.integers(0, 999)})
)
def test_socolars_tiles_cover_a_disc_even_where_the_grid_is_singular(shifts):
    assert assert_disc(generate("socolar", radius=6, **shifts)).area > np.pi * 36


def test_socolars_shifts_must_keep_each_grid_triangular():
    with pytest.raises(QuasitileError, match="shifts 4 to 6 whose sum is a whole number"):
        generate("socolar", shifts=[0, 0, 0, 0.1, 0, 0])


@pytest.mark.parametrize("name", ["penrose-p1", "socolar"])
def test_kinds_are_as_common_as_declared(name):
    tiling = generate(name, radius=200)
    shares = np.array([tile.frequency for tile in tiling.family.prototiles])
    assert np.bincount(tiling.kinds) / len(tiling) == pytest.approx(shares / shares.sum(), abs=2e-3)


@given(st.floats(0.1, 10))
def test_every_ratio_tiles_as_the_hat_does(ratio):
    tiling, hats = generate("hat", ratio=ratio, steps=2), generate("hat", steps=2)
    assert_disc(tiling)
    assert np.array_equal(tiling.neighbours, hats.neighbours)
    outline = tiling.family.outlines[0]
    sides = np.hypot(*(np.roll(outline, 1, axis=0) - outline).T)
    assert np.sort(sides) == pytest.approx(np.sort([1] * 6 + [ratio] * 6 + [2]), rel=1e-5)
    reach = 4 * tiling.family.mean_area**0.5
    assert (
        assert_disc(generate("hat", ratio=ratio, radius=reach, centre=(70, 9))).area
        > np.pi * reach**2
    )


def test_the_turtle_and_the_hat_by_their_ratios():
    turtles = generate("hat", ratio="1/sqrt(3)", steps=3)
    assert turtles.counts == {"hat": 329, "reflected": 48} and turtles.family.title == "Turtles"
    assert turtles.family.mean_area == pytest.approx(10 / 3**0.5)  # ten kites, to the hat's eight
    assert pickle.loads(pickle.dumps(turtles)).family is get_family("hat", ratio=3**-0.5)
    assert get_family("hat", ratio="√3") is get_family("hat", ratio=1.7320508) is get_family("hat")
    assert "periodically" in get_family("hat", ratio=1).caveat
    for name, ratio, cause in (
        ("penrose", 2, "use hat"),
        ("hat", 0, "0.1 to 10"),
        ("hat", "1/0", "0.1 to 10"),
    ):
        with pytest.raises(QuasitileError, match=cause):
            generate(name, ratio=ratio)


def test_metatiles_are_those_of_the_paper():
    tiling = generate("hat", radius=330)
    names = np.array([role.metatile for role in tiling.family.substitution.roles])[tiling.roles]
    # Metatiles come as H : T : P : F = 1 : 1/τ⁴ : 3/τ³ : 3/τ², and have 4, 1, 2 and 2 hats.
    shares = np.array([4, TAU**-4, 6 * TAU**-3, 6 * TAU**-2])
    assert [(names == name).mean() for name in "HTPF"] == pytest.approx(
        shares / shares.sum(), abs=3e-3
    )
    graph, inner = nx.Graph(tiling.neighbours.tolist()), np.hypot(*tiling.centres.T) < 100
    for tile in np.flatnonzero(inner & (tiling.kinds == 1)):
        alike = [other for other in graph[tile] if names[other] == "H"]
        assert (
            names[tile] == "H" and len(alike) == 3 and np.ptp(tiling.orientations[alike] % 2) == 0
        )
    # The Fs make three-bladed fans: each hat of one has a copy a third of a turn round some point.
    blades = np.flatnonzero(tiling.roles == 3)
    tree = KDTree(tiling.centres[blades])
    near = blades[tree.query(tiling.centres[blades[inner[blades]]], 3)[1]]
    turns = np.sort((tiling.orientations[near] - tiling.orientations[near[:, :1]]) % 6, axis=1)
    assert len(near) > 50 and (turns == (0, 2, 4)).all()


@pytest.mark.parametrize(
    "arguments", [{"name": "hat", "ratio": 0.7}, {"name": "hat"}, {"name": "spectre"}]
)
@pytest.mark.parametrize(
    "extent", [{"steps": 5}, {"radius": 260, "centre": (19000, 5), "parent_level": 3}]
)
def test_stamps_merge_the_same_vertices(monkeypatch, arguments, extent):
    monkeypatch.setattr(clusters, "_FEWEST_STAMPED", 10**9)
    plain = generate(**arguments, **extent)
    monkeypatch.setattr(clusters, "_FEWEST_STAMPED", 0)
    stamped = generate(**arguments, **extent)
    assert np.array_equal(stamped.coords[stamped.tiles], plain.coords[plain.tiles])
    assert np.allclose(stamped.polygons, plain.polygons, rtol=0, atol=1e-9)
    assert len(stamped.vertices) == len(plain.vertices) and not np.array_equal(
        stamped.tiles, plain.tiles
    )

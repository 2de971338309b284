"""Approximants, and diffraction."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree
from support.tilings import TAU, assert_disc

from quasitile.core import QuasitileError, diffraction, generate
from quasitile.core.methods.lattice.multigrid import star
from quasitile.core.methods.lattice.projection import internal_star, windows

SILVER = 1 + 2**0.5


def test_the_cells_have_the_published_sizes():
    for number, count in enumerate((7, 41, 239, 1393, 8119), 1):
        cell = generate("ammann-beenker", approximant=number)
        assert len(cell) == count and np.allclose(cell.periods, SILVER**number * np.eye(2))
    # Twice every other Lucas number.
    assert [len(generate("penrose", approximant=n)) for n in range(1, 6)] == [14, 36, 94, 246, 644]
    counts = generate("penrose", approximant=9).counts
    assert counts["fat"] / counts["thin"] == pytest.approx(TAU, abs=1e-4)


@given(
    st.sampled_from(["penrose", "ammann-beenker"]),
    st.integers(1, 3),
    st.sampled_from([{}, {"gamma": 0}, {"seed": 1}, {"seed": 2}, {"seed": 3, "flips": 2}]),
)
def test_copies_of_a_cell_tile_the_plane(name, number, more):
    cell = generate(name, approximant=number + ("flips" in more), **more)
    assert_disc(cell)
    moves = np.argwhere(np.ones((3, 3))) @ cell.periods
    tiles = shapely.polygons((cell.polygons + moves[:, None, None]).reshape(-1, 4, 2))
    union = shapely.union_all(shapely.buffer(tiles, 1e-9, join_style="mitre"))
    assert union.geom_type == "Polygon" and not union.interiors
    assert union.area == pytest.approx(9 * np.linalg.det(cell.periods))
    assert union.area == pytest.approx(shapely.area(tiles).sum())


def test_only_two_families_have_approximants_and_a_large_one_is_refused():
    with pytest.raises(QuasitileError, match="use penrose or ammann-beenker"):
        generate("kite-dart", approximant=2)
    with pytest.raises(QuasitileError, match="the largest that works is `approximant=9`"):
        generate("ammann-beenker", approximant=30)
    assert generate("penrose", approximant=2).select([0]).periods is None


def test_every_peak_is_where_the_windows_transform_puts_it():
    tiling = generate("ammann-beenker", radius=165, seed=3)
    peaks, family = diffraction(tiling), tiling.family
    indices = np.argwhere(np.ones((15,) * 4)) - 7
    places, inner = (np.pi * indices @ e for e in (star(family), internal_star(family)))
    # The transform of a polygon is a sum over its sides. The nudge keeps clear of 0 / 0.
    (window,), k = windows(family), inner + np.array([1e-6, 2e-6])
    sides = np.roll(window, -1, axis=0) - window
    terms = np.exp(1j * k @ (window + sides / 2).T) * np.sinc(k @ sides.T / (2 * np.pi))
    amplitudes = (terms * (k[:, ::-1] * (-1, 1) @ sides.T)).sum(axis=1) / (k**2).sum(axis=1)
    expected = np.abs(amplitudes / shapely.Polygon(window).area) ** 2
    distances, nearest = KDTree(places).query(peaks.places)
    assert distances.max() < 1e-9 and np.abs(expected[nearest] - peaks.intensities).max() < 1e-3
    wanted = np.flatnonzero((expected > 1.1e-3) & (np.hypot(*places.T) < peaks.reach))
    assert len(wanted) > 500 and set(wanted) <= set(nearest)
    for k, intensity in ((np.pi * SILVER, 0.501), (np.pi * SILVER**2, 0.893)):
        distance, peak = KDTree(peaks.places).query((k, 0))
        assert distance < 1e-9 and peaks.intensities[peak] == pytest.approx(intensity, abs=6e-4)


def test_an_approximants_peaks_lie_on_its_reciprocal_lattice():
    cell = generate("ammann-beenker", approximant=2)
    peaks = diffraction(cell)
    indices = peaks.places @ cell.periods.T / (2 * np.pi)
    assert len(indices) > 200 and np.abs(indices - indices.round()).max() < 1e-3
    points = np.unique(((cell.vertices + 0.1) % SILVER**2).round(6), axis=0)
    assert len(points) == 41
    direct = np.abs(np.exp(2j * np.pi / SILVER**2 * indices.round() @ points.T).mean(axis=1)) ** 2
    assert np.abs(direct - peaks.intensities).max() < 1e-3


@pytest.mark.parametrize("name", ["penrose", "kite-dart", "penrose-p1", "socolar"])
def test_a_far_larger_patch_still_scatters_in_phase_at_the_places_given(name):
    peaks = diffraction(generate(name, radius=60).moved(0.3, (5, 1)))
    points = generate(name, radius=330).moved(0.3, (0, 0)).vertices
    picked = np.flatnonzero(peaks.intensities > 0.01)[::29][:12]
    direct = np.abs(np.exp(1j * peaks.places[picked] @ points.T).mean(axis=1)) ** 2
    assert len(picked) > 5 and direct == pytest.approx(peaks.intensities[picked], abs=3e-3)


@pytest.mark.parametrize(
    ("name", "fold"), [("penrose", 10), ("penrose-p1", 10), ("socolar", 12), ("multigrid", 14)]
)
def test_patterns_have_their_families_symmetry(name, fold):
    peaks = diffraction(generate(name, radius=70))
    strong = (peaks.places @ (1, 1j))[peaks.intensities > 0.03] * np.exp(2j * np.pi / fold)
    distances, _ = KDTree(peaks.places).query(np.column_stack([strong.real, strong.imag]))
    assert len(strong) > 2 * fold and distances.max() < (5e-3 if name == "multigrid" else 1e-9)


def test_a_tiny_patch_shows_no_peaks():
    with pytest.raises(QuasitileError, match="too small"):
        diffraction(generate("penrose", steps=1))

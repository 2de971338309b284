"""The grid and the projection, against each other, against inflation and against the paper."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
import shapely
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.optimize import linprog
from support.tilings import TAU, assert_arrows_match, assert_disc, tile_set, vertex_stars

from quasitile.core import convert, generate
from quasitile.core.methods.lattice.projection import levels, windows

CANONICAL = ["penrose", "kite-dart", "ammann-beenker"]
# Mostly singular: small denominators put lattice points on the window's border.
fractions = st.fractions(-1, 1, max_denominator=4) | st.fractions(-3, 3, max_denominator=1000)
centres = st.sampled_from([(0, 0), (3.3, -7), (1e6, -1e6), (-9_999_999.5, 123_456.7)])


@st.composite
def grids(draw):
    name = draw(st.sampled_from(CANONICAL))
    shifts = draw(st.lists(fractions, min_size=4, max_size=4))
    if name != "ammann-beenker":
        shifts.append(draw(st.integers(-2, 2)) - sum(shifts))
    return name, shifts


@given(grids(), centres)
@example(("penrose", [0] * 5), (0, 0))
@example(("penrose", [0] * 5), (0, 1e6))
@example(("ammann-beenker", [0] * 4), (0, 0))
@example(("ammann-beenker", [0] * 4), (1e6, 0))
def test_the_same_shifts_give_the_same_true_tiling(grid, centre):
    name, shifts = grid
    by_grid, by_projection = (
        generate(name, method=method, shifts=shifts, radius=9, centre=centre)
        for method in ("grid", "projection")
    )
    assert tile_set(by_grid) == tile_set(by_projection)
    assert_arrows_match(by_grid)
    assert assert_disc(by_grid).contains(shapely.Point(centre).buffer(8.9999))


@pytest.mark.parametrize("name", CANONICAL)
def test_all_three_methods_agree_by_default(name):
    first, *others = (
        tile_set(generate(name, method=method, radius=25))
        for method in ("inflation", "grid", "projection")
    )
    assert others == [first, first]


@pytest.mark.parametrize("directions", [*range(3, 16), 18, 24, 29, 30, 32])
@pytest.mark.parametrize("shifts", ["singular", "seeded"])
def test_every_multigrid_is_a_tiling(directions, shifts):
    settings = {"gamma": 0} if shifts == "singular" else {"seed": 1, "centre": (1e6, 77)}
    tiling = generate("multigrid", directions=directions, radius=12, **settings)
    assert assert_disc(tiling).contains(shapely.Point(settings.get("centre", (0, 0))).buffer(11.99))
    assert len(tiling.family.kinds) == directions // 2


@given(
    st.sampled_from(
        [(name, method) for name in CANONICAL for method in ("inflation", "grid", "projection")]
        + [("chair", "inflation"), ("multigrid", "grid")]
    ),
    st.tuples(st.floats(0.001, 40), st.floats(0.001, 8)).flatmap(st.permutations),
    st.tuples(st.floats(-20_000, 20_000), st.floats(-20_000, 20_000)),
)
def test_rectangles_are_filled_with_little_to_spare(way, size, centre):
    tiling = generate(way[0], method=way[1], size=size, centre=centre)
    box = shapely.box(*(centre - np.array(size) / 2), *(centre + np.array(size) / 2))
    assert assert_disc(tiling).buffer(1e-5).contains(box)
    assert shapely.distance(shapely.polygons(tiling.polygons), box).max() < 1


@pytest.mark.parametrize("method", ["inflation", "grid", "projection"])
def test_a_long_thin_rectangle(method):
    tiling = generate("penrose", method=method, size=(20_000, 0.5), centre=(0, 9))
    assert len(tiling.vertices) - len(tiling.edges) + len(tiling) == 1
    assert np.ptp(tiling.vertices[:, 0]) > 20_000 and len(tiling) < 70_000


def test_far_vertices_are_meshes_of_the_grid():
    """By 50-digit arithmetic: Σ(K - γ)e* is inside the octagon, a hair from its border or not."""
    shifts = [Fraction(1, 7), Fraction(2, 7), Fraction(-3, 11), Fraction(5, 13)]
    tiling = generate("ammann-beenker", shifts=shifts, radius=15, centre=(1e7, -1e7))
    with localcontext(prec=50):
        root = Decimal(2).sqrt() / 2
        for point in tiling.coords.tolist():
            a, b, c, d = (
                k - Decimal(s.numerator) / s.denominator - Decimal("0.5")
                for k, s in zip(point, shifts, strict=True)
            )
            x, y = a + (d - b) * root, (b + d) * root - c
            assert max(abs(x), abs(y), (abs(x) + abs(y)) * root) < root + Decimal("0.5")


def test_shifts_closer_than_floats_can_tell():
    def tiles(step):
        shifts = [1 + step * k for k in (3, -1, 7, -11, 2)]
        return tile_set(generate("penrose", shifts=shifts, radius=12))

    hair = Fraction(1, 10**17)
    assert tiles(hair) == tiles(Fraction(1, 10**6)) != tiles(-hair) == tiles(Fraction(-1, 10**6))


@pytest.mark.parametrize("name", ["penrose", "ammann-beenker"])
def test_projected_vertices_fill_their_windows(name):
    tiling = generate(name, method="projection", seed=5, radius=40)
    for level, window in enumerate(map(shapely.Polygon, windows(tiling.family))):
        points = shapely.MultiPoint(tiling.internal[levels(tiling) == level])
        assert window.contains(points) and points.convex_hull.area > 0.9 * window.area


def fits_window(images, polygons):
    """Whether one translation puts each set of points into its convex polygon."""
    normals, bounds = [], []
    for points, polygon in zip(images, polygons, strict=True):
        for start, end in zip(polygon, np.roll(polygon, -1, axis=0), strict=True):
            normals.append((end[1] - start[1], start[0] - end[0]))
            bounds.append(start @ normals[-1] - (points @ normals[-1]).max() - 1e-9)
    return linprog([0, 0], normals, bounds, bounds=(None, None)).success


@pytest.mark.parametrize("start", ["sun", "star", "fat", "thin"])
def test_inflated_rhombs_lie_in_the_pentagons(start):
    tiling = generate("penrose", start=start, steps=8)
    # ζ is minus a fifth root of unity, so this sum is the level, up to a constant.
    sums, polygons = tiling.coords @ [1, -1, 1, -1] % 5, windows(tiling.family)
    (missing,) = {0, 1, 2, 3, 4} - set(sums.tolist())
    images = [tiling.internal[sums == (missing + level) % 5] for level in (1, 2, 3, 4)]
    assert fits_window(images, polygons)
    assert not fits_window(images, [0.95 * polygon for polygon in polygons])


@pytest.mark.parametrize("start", ["star", "rhomb", "square"])
def test_inflated_octagonal_patches_lie_in_the_octagon(start):
    tiling = generate("ammann-beenker", start=start, steps=4)
    assert_disc(tiling)
    assert_arrows_match(tiling)
    (octagon,) = windows(tiling.family)
    assert fits_window([tiling.internal], [octagon])
    assert not fits_window([tiling.internal], [0.95 * octagon])


@pytest.mark.parametrize("name", CANONICAL)
def test_grid_and_inflation_have_the_same_vertex_stars(name):
    inflated = vertex_stars(generate(name, method="inflation", radius=25))
    if name == "ammann-beenker":
        assert {len(star) for star in inflated} == {3, 4, 5, 6, 7, 8}
    for settings in ({"gamma": 0}, {"seed": 2}):
        assert set(vertex_stars(generate(name, radius=25, **settings))) == set(inflated)


@pytest.mark.parametrize(("name", "ratio"), list(zip(CANONICAL, [TAU, TAU, 2**0.5], strict=True)))
def test_tile_ratios(name, ratio):
    common, rare = generate(name, seed=9, radius=200).counts.values()
    assert common / rare == pytest.approx(ratio, rel=0.003)


def test_the_papers_step_limited_patches():
    patches = [generate("ammann-beenker", method="projection", steps=n) for n in range(1, 11)]
    assert [len(p.vertices) for p in patches] == [9, 17, 25, 41, 73, 105, 129, 177, 225, 257]
    assert [len(p.edges) for p in patches] == [8, 24, 40, 64, 112, 176, 232, 304, 400, 480]
    assert len(patches[7]) == 128


@pytest.mark.parametrize(("directions", "lines"), [(5, 7), (7, 4), (4, 6), (12, 3), (3, 1)])
@pytest.mark.parametrize("settings", [{"gamma": 0}, {"seed": 3}])
def test_the_finite_grid_and_its_trimmed_patch(directions, lines, settings):
    settings = {"name": "multigrid", "directions": directions, **settings}
    finite = generate(lines=lines, **settings)
    assert_disc(finite)
    assert len(finite) == lines**2 * math.comb(directions, 2)
    infinite = generate(radius=directions * lines, **settings)
    trimmed = generate(lines=lines, trim=True, **settings)
    assert tile_set(trimmed) == tile_set(finite) & tile_set(infinite)


def test_a_trimmed_pentagrid_has_its_arrows():
    for name in ("penrose", "kite-dart"):
        tiling = generate(name, lines=7, trim=True)
        assert tiling.family.name == name and len(tiling) > 300
        assert_arrows_match(tiling)


@pytest.mark.parametrize(("gamma", "present"), [(0, False), ("1/2", True)])
def test_stars_of_ten_thin_rhombs(gamma, present):
    tiling = generate("multigrid", directions=5, gamma=gamma, seed=1, radius=30)
    assert (np.bincount(tiling.tiles.ravel()).max() == 10) == present


def test_converting_rhombs_agrees_with_inflating_kites():
    kites = convert(generate("penrose", start="star", radius=10), "kite-dart")
    assert_arrows_match(kites)
    assert assert_disc(kites).contains(shapely.Point(0, 0).buffer(10))
    assert tile_set(kites) < tile_set(generate("kite-dart", start="star", radius=14))


def test_the_papers_chair():
    expected = {2: [2, 4, 6, 4], 3: [12, 16, 20, 16], 5: [240, 256, 272, 256]}
    for steps, counts in expected.items():
        tiling = generate("chair", steps=steps)
        assert np.bincount(tiling.orientations).tolist() == counts
        assert assert_disc(tiling).area == pytest.approx(3 * 4**steps)

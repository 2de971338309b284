import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from quasitile.core.basics.arrays import polar
from quasitile.core.families import get_family
from quasitile.exporters.cutting.nester.dropping import TooLarge, nest_strip
from quasitile.exporters.cutting.nester.gaps import Grid, fill_gaps
from quasitile.exporters.cutting.nester.nesting import nest
from quasitile.exporters.geometry.polygons import moved

pytestmark = pytest.mark.full_effort


def placed(shapes, places):
    return np.array([moved(shapes[place.item], place.placement) for place in places])


def assert_apart(parts, spacing):
    assert shapely.union_all(parts, grid_size=1e-7).area == pytest.approx(shapely.area(parts).sum())
    assert (
        shapely.distance(parts[:, None], parts) + 99 * np.eye(len(parts))
    ).min() > spacing - 1e-6


@given(st.integers(0, 999), st.floats(0, 5), st.tuples(st.floats(160, 500), st.floats(160, 500)))
def test_any_shapes_land_on_the_sheets_and_apart(seed, spacing, size):
    random = np.random.default_rng(seed)
    shapes = [
        shapely.Polygon(polar(np.arange(n) * 2 * np.pi / n) * random.uniform(3, 70, (n, 1)) + 500)
        for n in random.integers(3, 30, 5)
    ]
    counts = random.integers(1, 5, 5).tolist()
    sheets = nest(shapes, counts, size, spacing)
    assert np.bincount([place.item for sheet in sheets for place in sheet]).tolist() == counts
    for parts in (placed(shapes, sheet) for sheet in sheets):
        assert shapely.box(0, 0, *size).buffer(1e-6).contains(parts).all()
        assert_apart(parts, spacing)


@pytest.mark.parametrize(("spacing", "least"), [(0, 0.90), (2, 0.80)])
def test_rhombs_pack_in_ribbons(spacing, least):
    shapes = [shapely.Polygon(tile.outline * 50) for tile in get_family("penrose").prototiles]
    parts = placed(shapes, nest_strip(shapes, [124, 76], 400, spacing))
    assert_apart(parts, spacing)
    left, bottom, right, top = shapely.total_bounds(parts)
    assert len(parts) == 200 and min(left, bottom, 400 - top) > -1e-6
    assert shapely.area(parts).sum() / (400 * right) > least


def test_a_long_shape_fits_only_on_the_diagonal():
    assert len(nest([shapely.box(0, 0, 130, 4)], [1], (100, 100), 0)) == 1
    with pytest.raises(TooLarge):
        nest([shapely.box(0, 0, 140, 4)], [1], (100, 100), 0)


def test_a_large_sheet_of_small_shapes_is_filled_panel_by_panel():
    shapes = [shapely.Polygon(tile.outline * 10) for tile in get_family("penrose").prototiles]
    first, last = nest(shapes, [500, 300], (310, 210), 0.5)
    parts = placed(shapes, first)
    assert_apart(parts, 0.5)
    assert shapely.box(0, 0, 310, 210).buffer(1e-6).contains(parts).all()
    assert len(first) + len(last) == 800 and shapely.area(parts).sum() > 0.75 * 310 * 210


@given(st.integers(0, 999), st.floats(0.1, 4))
def test_gaps_of_any_shape_are_filled_without_touching(seed, spacing):
    random = np.random.default_rng(seed)
    items = [
        shapely.Polygon(polar(np.arange(n) * 2 * np.pi / n) * random.uniform(8, 16, (n, 1)))
        for n in (4, 7)
    ]
    container, middle = shapely.box(0, 0, 120, 95), shapely.Point(60, 50)
    taken = middle.buffer(43) - middle.buffer(38) - shapely.box(59, 50, 61, 99)
    grid = Grid(items, (120, 95), spacing)
    parts = placed(items, fill_gaps(grid, [grid.clear_of([taken])], [3, 50])[0])
    assert_apart(np.append(parts, taken), spacing)
    assert container.contains(parts).all() and middle.buffer(38).contains(parts).sum() >= 3

import numpy as np
import pytest
import shapely

from quasitile.core import generate
from quasitile.exporters import Style
from quasitile.exporters.drawings.drawing import Drawing, Panel, Paths, bounds_of, panel_grid
from quasitile.exporters.drawings.tilings import arrow_items, tiling_figure


def test_panels_of_any_size_get_equal_room_on_the_page():
    square = np.array([[(0.0, 0), (1, 0), (1, 1), (0, 1)]])
    squares = [square * side + shift for side, shift in ((1, 0), (500, -900), (0.01, 7))]
    panels = [Panel(Drawing([Paths(points)], bounds_of(points)), "") for points in squares]
    page = panel_grid(panels, 2, 100, "")
    drawn = [shapely.Polygon(item.points[0]) for item in page.items if isinstance(item, Paths)]
    assert shapely.area(drawn) == pytest.approx([100**2] * 3)
    assert shapely.union_all(drawn).area == pytest.approx(3 * 100**2)
    assert shapely.box(*page.bounds).contains(drawn).all()


def test_a_figure_has_every_tile_at_true_size():
    tiling = generate("penrose", radius=3)
    figure = tiling_figure(tiling, Style(edge=7))
    drawn = shapely.polygons(np.concatenate([item.points for item in figure.items]))
    patch = shapely.union_all(shapely.polygons(tiling.polygons * 7))
    assert len(drawn) == len(tiling)
    assert (shapely.union_all(drawn, grid_size=1e-6) ^ patch).area < 1e-3


def test_each_edge_gets_its_arrow_once():
    tiling = generate("ammann-beenker", radius=3)  # every arrow has one head
    (arrows,) = arrow_items(tiling, 1)
    middles = tiling.vertices[tiling.edges].mean(axis=1)
    nearest = np.linalg.norm(arrows.points[:, 1, None] - middles, axis=2).argmin(axis=1)
    assert sorted(nearest) == list(range(len(middles)))

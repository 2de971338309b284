import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support.sheets import along_arcs

from quasitile.exporters import PuzzleOptions
from quasitile.exporters.cutting.sheet_files import STRAY
from quasitile.exporters.geometry.arc_fitting import with_arcs
from quasitile.exporters.jobs.puzzle.pieces import make_pieces


def fitted(points, closed):
    path = with_arcs(points, closed, STRAY)
    line = (shapely.LinearRing if closed else shapely.LineString)(points)
    ours = shapely.LineString(along_arcs(path, closed))
    assert shapely.hausdorff_distance(ours.segmentize(0.5), line.segmentize(0.5)) < 0.02
    return path


@given(st.integers(0, 10**6), st.floats(0.2, 12), st.booleans())
def test_any_line_is_followed_within_a_fiftieth_of_a_millimetre(seed, radius, closed):
    walk = shapely.LineString(np.random.default_rng(seed).normal(size=(7, 2)).cumsum(axis=0) * 9)
    points = shapely.get_coordinates(walk.buffer(radius, quad_segs=seed % 40 + 1).exterior)[:-1]
    assert len(fitted(points, closed)) <= len(points)


@pytest.mark.parametrize("settings", [{}, {"interlock": True}, {"tiling": "spectre"}], ids=str)
def test_a_piece_takes_a_fraction_of_its_points(settings):
    for piece in make_pieces(PuzzleOptions(**settings)):
        points = shapely.get_coordinates(piece.outline)[:-1]
        assert len(fitted(points, True)) < len(points) / 3


def test_a_circle_is_three_arcs_and_a_polygon_keeps_its_corners():
    circle = shapely.get_coordinates(shapely.Point(0, 0).buffer(50, quad_segs=32))[:-1]
    assert len(fitted(circle, True)) == 3
    assert not fitted(circle[::8], True)[:, 2].any()

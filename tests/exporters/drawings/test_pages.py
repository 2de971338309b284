import numpy as np
import pytest
import shapely

from quasitile.exporters.drawings.pages import Page, centring, crops

A4 = (210.0, 297.0)
ELL = shapely.box(-50, 20, 950, 820) - shapely.box(200, 250, 1000, 900)


@pytest.mark.parametrize("size", [(180, 240), (333, 100), (2000, 2000)])
def test_crops_cover_the_shape_and_none_is_empty_or_too_large(size):
    boxes = crops(ELL, np.array(size), 10)
    assert shapely.union_all(boxes).contains(ELL)
    assert shapely.intersects(boxes, ELL).all()
    bounds = shapely.bounds(boxes)
    assert (bounds[:, 2:] - bounds[:, :2] <= size).all()


def test_crops_overlap_and_come_in_reading_order():
    first, right, below, _ = crops(shapely.box(0, 0, 150, 150), np.array([100, 100]), 10)
    assert first.bounds[2] - right.bounds[0] == pytest.approx(10)
    assert below.bounds[3] - first.bounds[1] == pytest.approx(10)


def test_a_reduced_crop_lands_inside_the_frame():
    frame = Page.frame(A4)
    for crop in crops(ELL, np.ptp(frame, axis=0) * 2, 10):
        low, high = np.reshape(crop.bounds, (2, 2)) / 2 + centring(crop, A4, 2)
        assert low - frame[0] == pytest.approx(frame[1] - high)
        assert (low >= frame[0]).all()

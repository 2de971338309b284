import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quasitile.core.exact.cyclotomic import Point, basis, powers
from quasitile.core.exact.keys import group, group_rows


@pytest.mark.parametrize("order", [4, 6, 8, 10, 12, 14, 18, 30, 58, 60, 120])
def test_powers_lie_on_the_unit_circle(order):
    expected = np.exp(2j * np.pi * np.arange(order) / order)
    assert np.allclose(powers(order) @ basis(order) @ (1, 1j), expected)


@given(*2 * [st.tuples(*4 * [st.integers(-50, 50)])])
def test_points_multiply_as_complex_numbers(a, b):
    a, b = Point(10, a), Point(10, b)
    assert np.isclose((a * b).xy @ (1, 1j), (a.xy @ (1, 1j)) * (b.xy @ (1, 1j)))


@pytest.mark.parametrize(("count", "span"), [(1, 5), (1000, 40), (200_000, 10**5), (70_000, 2**62)])
def test_grouping_agrees_with_sorting(count, span):
    keys = np.random.default_rng(1).integers(-span, span, count)
    chosen, numbers = group(keys)
    assert (keys[chosen][numbers] == keys).all()
    assert len(chosen) == len(np.unique(keys))


def test_rows_too_wide_to_pack_stay_apart():
    rows = np.array([[0, 0, 0], [2**31, 2**31, 2**31], [0, 0, 4], [0, 0, 0]])
    chosen, numbers = group_rows(rows)
    assert len(chosen) == 3 and (rows[chosen][numbers] == rows).all()


def test_narrow_keys_as_windows_makes_them():
    assert group(np.array([5, 7, 5], dtype=np.int32))[1].tolist() in ([0, 1, 0], [1, 0, 1])

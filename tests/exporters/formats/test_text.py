import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from quasitile.exporters.formats.text import rows


@given(st.lists(st.tuples(*2 * [st.integers(-(10**13), 10**13)]), min_size=1), st.integers(0, 6))
def test_rows_agree_with_pythons_formatting(pairs, decimals):
    values = np.array(pairs) / 10**decimals
    expected = "".join(f"<{x:.{decimals}f}, {y:.{decimals}f}>\n" for x, y in values)
    assert b"".join(rows("<{}, {}>\n", values, decimals)).decode() == expected

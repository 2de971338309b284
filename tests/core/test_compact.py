import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from support.tilings import assert_disc, tile_set

from quasitile.core import QuasitileError, compact_patch, generate
from quasitile.core.analysis.compact import radius_for
from quasitile.core.families import PLANE_NAMES, get_family


@pytest.mark.parametrize("name", PLANE_NAMES)
@given(count=st.integers(1, 400))
@example(count=2)
def test_exactly_so_many_tiles_in_a_round_patch(name, count):
    family = get_family(name)
    whole = generate(name, radius=radius_for(family, count))
    patch = compact_patch(whole, count)
    area = assert_disc(patch).area
    assert len(patch) == count and tile_set(patch) <= tile_set(whole)
    assert np.hypot(*patch.vertices.T).max() < np.sqrt(area / np.pi) + family.diameter


def test_more_tiles_than_there_are():
    with pytest.raises(QuasitileError, match="from 1 to 5,"):
        compact_patch(generate("penrose", steps=0), 6)

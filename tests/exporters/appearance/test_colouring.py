import numpy as np
import pytest

from quasitile.core import generate
from quasitile.core.families import PLANE_NAMES, get_family
from quasitile.core.topology import loops, neighbours
from quasitile.exporters.appearance.colouring import colouring


@pytest.mark.parametrize("name", [n for n in PLANE_NAMES if get_family(n).substitution])
def test_neighbouring_supertiles_differ_in_colour(name):
    tiling = generate(name, radius=20, parent_level=2)
    groups, across = colouring(tiling, "supertile").groups, neighbours(loops(tiling)[0])
    tile, side = np.nonzero(across >= 0)
    other = across[tile, side]
    assert (
        (groups[tile] == groups[other]) == (tiling.parents[tile] == tiling.parents[other])
    ).all()

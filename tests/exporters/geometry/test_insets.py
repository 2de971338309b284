import numpy as np
import pytest
import shapely

from quasitile.core import QuasitileError
from quasitile.core.families import PLANE_NAMES, get_family
from quasitile.exporters.geometry.insets import inset_outlines, tile_rings, widest_gap


@pytest.mark.parametrize("name", PLANE_NAMES)
def test_the_widest_gap_still_leaves_tiles(name):
    family = get_family(name)
    gap = widest_gap(family) * 100 - 0.001
    for tile, ring in zip(family.prototiles, inset_outlines(family, 100, gap), strict=True):
        shape, whole = shapely.Polygon(ring), shapely.Polygon(tile.outline * 100)
        assert shape.is_valid and shape.exterior.is_ccw
        assert shape.distance(whole.exterior) == pytest.approx(gap / 2)
    with pytest.raises(QuasitileError, match="widest that works"):
        inset_outlines(family, 100, gap + 0.01)


@pytest.mark.parametrize("name", ["penrose", "kite-dart", "ammann-beenker", "spectre"])
def test_notched_outlines_stay_simple_at_every_gap(name):
    family = get_family(name)
    for gap in np.linspace(0.1, 12, 25):
        outlines = zip(*(tile_rings(family, 100, g, notched=True) for g in (0, gap)), strict=True)
        for whole, inset in (map(shapely.Polygon, pair) for pair in outlines):
            assert inset.is_valid and inset.distance(whole.exterior) > 0.45 * gap
            assert inset.area > 0.97 * whole.buffer(-gap / 2).area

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
@pytest.mark.parametrize("notch", ["deep", "classic"])
def test_notched_outlines_stay_simple_at_every_gap(name, notch):
    family = get_family(name)
    for gap in np.linspace(0.1, 12, 25):
        outlines = zip(*(tile_rings(family, 100, g, notch) for g in (0, gap)), strict=True)
        for whole, inset in (map(shapely.Polygon, pair) for pair in outlines):
            assert inset.is_valid and inset.distance(whole.exterior) > 0.45 * gap
            assert inset.area > 0.97 * shapely.area(shapely.get_parts(whole.buffer(-gap / 2))).max()


@pytest.mark.parametrize("name", ["penrose", "kite-dart", "ammann-beenker"])
def test_a_notch_never_doubles_back(name):
    for ring in tile_rings(get_family(name), 100, 0, "deep"):
        steps = (np.roll(ring, -1, axis=0) - ring) @ (1, 1j)
        turns = np.abs(np.angle(steps / np.roll(steps, 1), deg=True))
        assert (turns > 30).sum() == 4  # the tile's corners

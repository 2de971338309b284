"""Classes that were renamed after release 0.2 keep their old names."""

import pickle

from quasitile.core.model.family import MetatileRole, TileMetrics
from quasitile.core.model.topology import TileArrays


def test_renamed_classes_can_be_imported_by_their_released_names():
    from quasitile.core.family import Measures, Role
    from quasitile.core.topology import Tiles

    assert Role is MetatileRole
    assert Measures is TileMetrics
    assert Tiles is TileArrays


def test_a_pickle_that_names_a_released_class_still_loads():
    assert pickle.loads(b"cquasitile.core.family\nRole\n.") is MetatileRole

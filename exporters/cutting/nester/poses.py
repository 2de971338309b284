"""An item in a container, and the angles at which to try one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ....core.basics.arrays import Floats, Ints
from ...geometry.placement import Placement
from ...geometry.polygons import ring_of


class PlacedItem(NamedTuple):
    item: int
    """Its index among the items given."""
    placement: Placement
    """This takes the item's own coordinates to the container's."""


def counts_in(placed: Sequence[PlacedItem], items: int) -> Ints:
    """Return how often each of so many items is placed, as an array (items,)."""
    return np.bincount([each.item for each in placed], minlength=items)


def times_repeated(used: Ints, left: Ints) -> int:
    """Return how many containers with the counts ``used`` can be filled from those ``left``."""
    return int((left[used > 0] // used[used > 0]).min())


def angles_to_try(ring: Floats, common: bool) -> Floats:
    """Return the angles to try, in radians from 0 to 2π.

    They lay each of the convex hull's longest sides along either axis. A ``common`` item, one that
    is wanted more than once, gets more sides, and also every 18° from its longest.
    """
    hull = ring_of(shapely.LineString(ring).convex_hull)
    sides = np.roll(hull, -1, axis=0) - hull
    by_length = np.argsort(-np.hypot(*sides.T).round(6), kind="stable")
    longest = sides[by_length[: 6 if common else 4]]
    flat = -np.arctan2(longest[:, 1], longest[:, 0])
    angles = (flat[:, None] + np.arange(4) * np.pi / 2).ravel()
    if common:
        angles = np.append(angles, flat[0] + np.arange(20) * np.pi / 10)
    angles %= 2 * np.pi
    _, distinct = np.unique(angles.round(6), return_index=True)
    return np.asarray(angles[distinct])

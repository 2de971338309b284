"""The fullest container that can be cut out of a tiling by the items themselves.

Shapes such as hats lock together only in their tiling, which no search by dropping would find.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats, Ints, rotated
from ...geometry.placement import Placement
from ...geometry.polygons import ring_of, roomiest
from .poses import PlacedItem

_ANGLES = 40
_BORDERS = 250  # tiles tried against the container's left border, and as many against its bottom


class Tiled(NamedTuple):
    """Items that tile a disc about the origin, with a joint between them."""

    items: Ints
    """(tiles,): each one's index among the items."""
    angles: Floats
    positions: Floats
    """(tiles, 2): with the angles, as in a ``Placement``."""
    period: float
    """In radians: turned by this, it is much the same."""


def _spread(tiled: Tiled, items: Sequence[Polygon], spacing: float) -> Floats | None:
    """The positions (tiles, 2), moved apart or together until the joint is the spacing."""
    kinds = np.unique(tiled.items).tolist()
    near = np.argsort(np.hypot(*tiled.positions.T), kind="stable")[:150]
    shapes = np.empty(len(near), dtype=object)

    def place(positions: Floats) -> None:
        for kind in kinds:
            own = near[mask := tiled.items[near] == kind]
            rings = (
                rotated(ring_of(items[kind])[None], tiled.angles[own, None]) + positions[own, None]
            )
            shapes[mask] = shapely.polygons(rings)

    def holds(scale: float, middles: Floats) -> bool:
        place(tiled.positions + (scale - 1) * middles)
        return bool(shapely.STRtree(shapes).query(shapes, "dwithin", spacing).shape[1] == len(near))

    # Every joint opens only if each item moves by a point from which all its sides are seen.
    found = []
    for middle_of in (lambda item: item.centroid.coords[0], lambda item: roomiest(item).middle):
        own = np.zeros((len(items), 2))
        own[kinds] = [middle_of(items[kind]) for kind in kinds]
        middles, low, high = tiled.positions + rotated(own[tiled.items], tiled.angles), 0.9, 1.2
        if holds(1, middles) or holds(high, middles):
            high = 1 if holds(1, middles) else high
            for _ in range(9):
                scale = (low + high) / 2
                low, high = (low, scale) if holds(scale, middles) else (scale, high)
            found.append((high, tiled.positions + (high - 1) * middles))
    return min(found, key=lambda pair: pair[0])[1] if found else None


def best_cut_out(
    tiled: Tiled, items: Sequence[Polygon], size: Sequence[float], spacing: float
) -> list[PlacedItem]:
    """Slide and turn a container over the tiling. Returns its items from left to right."""
    if (positions := _spread(tiled, items, spacing)) is None:
        return []
    best, most = list[PlacedItem](), 0.0
    kinds = np.unique(tiled.items).tolist()
    hulls = {kind: ring_of(items[kind].convex_hull) for kind in kinds}
    areas = np.array([items[kind].area for kind in tiled.items.tolist()], dtype=np.float32)
    for turn in (np.arange(_ANGLES) * tiled.period / _ANGLES).tolist():
        origins, angles = rotated(positions, turn), tiled.angles + turn
        low, high = origins.copy(), origins.copy()
        for kind in kinds:
            corners = rotated(hulls[kind][None], angles[own := tiled.items == kind][:, None])
            low[own] += corners.min(axis=1)
            high[own] += corners.max(axis=1)
        # A container can slide until one tile touches its left border and one its bottom.
        borders = low[np.argsort(np.hypot(*(low + np.divide(size, 2)).T), kind="stable")[:_BORDERS]]
        fits = [
            (low[:, k] >= borders[:, k, None]) & (high[:, k] <= borders[:, k, None] + size[k])
            for k in (0, 1)
        ]
        # Entry (i, j) is the area that fits with left border i and bottom j.
        totals = (fits[0] * areas).astype(float) @ fits[1].T.astype(float)
        i, j = np.unravel_index(totals.round(1).argmax(), totals.shape)
        if totals[i, j] > most + 1:
            chosen, most = np.flatnonzero(fits[0][i] & fits[1][j]), totals[i, j]
            moves = (origins - (borders[i, 0], borders[j, 1])).tolist()
            best = [
                PlacedItem(
                    int(tiled.items[k]), Placement(float(angles[k]) % math.tau, tuple(moves[k]))
                )
                for k in chosen[np.argsort(high[chosen, 0], kind="stable")].tolist()
            ]
    return best

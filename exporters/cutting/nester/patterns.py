"""The fullest container that can be cut out of a tiling by the items themselves.

Shapes such as hats lock together only in their tiling, which no search by dropping would find.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats, Ints, blocks, rotated
from ...geometry.placement import Placement
from ...geometry.polygons import ring_of, roomiest
from .poses import PlacedItem

_ANGLES = 40  # at which the container is tried
_BORDERS = 250  # tiles tried against the container's left border, and as many against its bottom
_SAMPLE = 150  # tiles round the origin whose joints are measured
_PAIRS_AT_ONCE = 32
# The scale that spreads the tiles is found in this range, by halving it so many times.
_LEAST_SCALE = 0.9
_MOST_SCALE = 1.2
_HALVINGS = 9


class Tiled(NamedTuple):
    """Items that tile a disc about the origin, with a joint between them."""

    items: Ints
    """(tiles,): each one's index among the items."""
    angles: Floats
    positions: Floats
    """(tiles, 2): with the angles, as in a ``Placement``."""
    period: float
    """A turn, in radians, after which the tiling is much the same."""


def _keep_apart(tiled: Tiled, items: Sequence[Polygon], spacing: float) -> bool:
    """Return whether no two of the tiles come within ``spacing`` of each other."""
    shapes = np.empty(len(tiled.items), dtype=object)
    for kind in np.unique(tiled.items).tolist():
        own = tiled.items == kind
        turned = rotated(ring_of(items[kind])[None], tiled.angles[own, None])
        shapes[own] = shapely.polygons(turned + tiled.positions[own, None])
    # Boxes find the pairs that may be close. Measuring is slow, so it stops at the first that is.
    boxes = shapely.box(*(shapely.bounds(shapes) + np.array([-1, -1, 1, 1]) * spacing).T)
    first, second = shapely.STRtree(shapes).query(boxes)
    first, second = first[first < second], second[first < second]
    shapely.prepare(shapes)
    return not any(
        shapely.dwithin(shapes[first[block]], shapes[second[block]], spacing).any()
        for block in blocks(len(first), _PAIRS_AT_ONCE)
    )


def _least_scale(
    tiled: Tiled, middles: Floats, items: Sequence[Polygon], spacing: float
) -> float | None:
    """Return the least scale of the ``middles`` (tiles, 2) that keeps the tiles apart, if any."""
    near = np.argsort(np.hypot(*tiled.positions.T), kind="stable")[:_SAMPLE]

    def is_enough(scale: float) -> bool:
        positions = tiled.positions[near] + (scale - 1) * middles[near]
        sample = Tiled(tiled.items[near], tiled.angles[near], positions, tiled.period)
        return _keep_apart(sample, items, spacing)

    if is_enough(1):
        high = 1.0
    elif is_enough(_MOST_SCALE):
        high = _MOST_SCALE
    else:
        return None
    low = _LEAST_SCALE
    for _ in range(_HALVINGS):
        scale = (low + high) / 2
        if is_enough(scale):
            high = scale
        else:
            low = scale
    return high


def _spread(tiled: Tiled, items: Sequence[Polygon], spacing: float) -> Floats | None:
    """Return the positions (tiles, 2), moved apart or together until the joint is the spacing."""
    # Every joint opens only if each item moves by a point from which all its sides are seen.
    # Two such points are tried.
    centroids = np.zeros((len(items), 2))
    roomiest_points = np.zeros((len(items), 2))
    for kind in np.unique(tiled.items).tolist():
        centroids[kind] = items[kind].centroid.coords[0]
        roomiest_points[kind] = roomiest(items[kind]).middle
    best = None
    least = math.inf
    for points in (centroids, roomiest_points):
        middles = tiled.positions + rotated(points[tiled.items], tiled.angles)
        scale = _least_scale(tiled, middles, items, spacing)
        if scale is not None and scale < least:
            best = tiled.positions + (scale - 1) * middles
            least = scale
    return best


def best_cut_out(
    tiled: Tiled, items: Sequence[Polygon], size: Sequence[float], spacing: float
) -> list[PlacedItem]:
    """Slide and turn a container over the tiling, and return its items from left to right."""
    positions = _spread(tiled, items, spacing)
    if positions is None:
        return []
    best: list[PlacedItem] = []
    most = 0.0
    hulls = {kind: ring_of(items[kind].convex_hull) for kind in np.unique(tiled.items).tolist()}
    areas = np.array([items[kind].area for kind in tiled.items.tolist()], dtype=np.float32)
    for turn in (np.arange(_ANGLES) * tiled.period / _ANGLES).tolist():
        origins = rotated(positions, turn)
        angles = tiled.angles + turn
        # These become the corners of each tile's bounding box.
        low = origins.copy()
        high = origins.copy()
        for kind, hull in hulls.items():
            own = tiled.items == kind
            corners = rotated(hull[None], angles[own, None])
            low[own] += corners.min(axis=1)
            high[own] += corners.max(axis=1)
        # A container can slide until one tile touches its left border and one its bottom.
        from_corner = np.hypot(*(low + np.divide(size, 2)).T)
        borders = low[np.argsort(from_corner, kind="stable")[:_BORDERS]]
        fits = [
            (low[:, axis] >= borders[:, axis, None])
            & (high[:, axis] <= borders[:, axis, None] + size[axis])
            for axis in (0, 1)
        ]
        # Entry (i, j) is the area that fits with left border i and bottom j.
        totals = (fits[0] * areas).astype(float) @ fits[1].T.astype(float)
        i, j = np.unravel_index(totals.round(1).argmax(), totals.shape)
        if totals[i, j] > most + 1:
            most = totals[i, j]
            chosen = np.flatnonzero(fits[0][i] & fits[1][j])
            moves = (origins - (borders[i, 0], borders[j, 1])).tolist()
            best = []
            for tile in chosen[np.argsort(high[chosen, 0], kind="stable")].tolist():
                placement = Placement(float(angles[tile]) % math.tau, tuple(moves[tile]))
                best.append(PlacedItem(int(tiled.items[tile]), placement))
    return best

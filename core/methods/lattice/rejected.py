"""The lattice points that a projection passes over, for showing why they are no vertices."""

from dataclasses import replace

import numpy as np

from ...basics.arrays import Bools, Ints
from ...exact.keys import absent, group_rows
from ...model.tiling import Tiling
from ...model.topology import border_sides
from .projection import levels, windows

_DETOUR = 1.0  # The way to a point may stray this far beyond the limits, in both spaces.


def rejected_points(tiling: Tiling, reach: float, most: int) -> Ints:
    """Return (points, rank): the lattice points under the patch that are not its vertices.

    They lie within ``reach`` of their window's middle. In the plane they lie in the largest disc
    that the patch covers, or in a smaller one that has ``most`` vertices.
    """
    middle = tiling.vertices.mean(axis=0)
    distances = np.hypot(*(tiling.vertices - middle).T)
    radius = min(distances[border_sides(tiling.tiles)].min(), np.sort(distances)[:most][-1])
    level_count = len(windows(tiling.family))

    def are_near(coords: Ints, margin: float) -> Bools:
        points = replace(tiling, coords=coords)
        level = levels(points)
        is_near = np.hypot(*(coords @ tiling.basis - middle).T) < radius + margin
        is_near &= np.hypot(*points.internal.T) < reach + margin
        return np.asarray(is_near & (level >= 0) & (level < level_count))

    rank = tiling.coords.shape[1]
    steps = np.concatenate([np.eye(rank, dtype=int), -np.eye(rank, dtype=int)])
    found = frontier = tiling.coords[distances < radius + _DETOUR]
    while len(frontier):
        neighbours = (frontier[:, None] + steps).reshape(-1, rank)
        neighbours = neighbours[are_near(neighbours, _DETOUR)]
        if not len(neighbours):
            break
        neighbours = neighbours[group_rows(neighbours).chosen]
        frontier = neighbours[absent(neighbours, found)]
        found = np.concatenate([found, frontier])
    return np.asarray(found[are_near(found, 0) & absent(found, tiling.coords)])

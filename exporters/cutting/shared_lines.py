"""Four-sided tiles laid side by side, so that one cut serves two. Lengths are in millimetres.

Any quadrilateral tiles the plane: turn it half round about the middle of each side. The tiles that
are not turned then lie on the lattice that its two diagonals span, and so do the turned ones.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from ...core.basics.arrays import Floats, polar, rotated, sides_of
from ...core.exact.keys import group_rows
from ..geometry.placement import Placement
from .nester.poses import PlacedItem

_BORDERS = 14
"""How many tiles are tried against each border of the sheet. The number is tuned, not derived."""
_SAME_CORNER = 1e-4  # millimetres


class _Packing(NamedTuple):
    """The tiles on one sheet, from left to right, each as in a ``Placement``."""

    angles: Floats
    """(tiles,): in radians."""
    positions: Floats
    """(tiles, 2)."""


def _packing(quad: Floats, angle: float, size: Floats) -> _Packing:
    """Tile the plane with the quad (4, 2) at this angle, and cut out the fullest sheet found."""
    quad = rotated(quad, angle)
    diagonals = quad[2:] - quad[:2]
    # Lattice points over the sheet and three tiles beyond it, so that the sheet can slide.
    beyond = np.ptp(quad, axis=0) * 3
    box = np.array(list(product(*zip(-beyond, size + beyond, strict=True))))
    reach = box @ np.linalg.inv(diagonals)
    ranges = [
        np.arange(np.floor(low), high + 1)
        for low, high in zip(reach.min(0), reach.max(0), strict=True)
    ]
    lattice = np.stack(np.meshgrid(*ranges), axis=-1).reshape(-1, 2) @ diagonals
    # A half turn about the middle of side 0 takes p to quad[0] + quad[1] - p.
    positions = np.concatenate([lattice, lattice + quad[0] + quad[1]])
    turned = np.arange(len(positions)) >= len(lattice)
    low = positions + np.where(turned[:, None], -quad.max(axis=0), quad.min(axis=0))
    high = low + np.ptp(quad, axis=0)
    # A sheet can slide until one tile touches its left border and one its bottom, and lose none.
    # The pattern repeats, so only tiles near the origin are tried.
    near = low[np.argsort(np.hypot(*low.T), kind="stable")[:_BORDERS]]
    fits = [
        (low[:, axis] >= near[:, axis, None] - 1e-7)
        & (high[:, axis] <= near[:, axis, None] + size[axis])
        for axis in (0, 1)
    ]
    # Entry (i, j) of the product counts the tiles that fit with left border i and bottom j.
    totals = fits[0].astype(np.float32) @ fits[1].T
    i, j = np.unravel_index(totals.argmax(), totals.shape)
    chosen = np.flatnonzero(fits[0][i] & fits[1][j])
    lefts, bottoms = low[chosen].round(3).T
    chosen = chosen[np.lexsort((bottoms, lefts))]
    return _Packing(angle + np.pi * turned[chosen], positions[chosen] - (near[i, 0], near[j, 1]))


def side_by_side(
    quad: Floats, item: int, count: int, size: tuple[float, float]
) -> list[list[PlacedItem]]:
    """Lay ``count`` tiles of the quad (4, 2) on sheets from (0, 0) to ``size``.

    Returns the placed items of each sheet, all with the index ``item``, or no sheets if not even
    one tile fits. Each side and each diagonal is tried along either border.
    """
    lines = np.concatenate([np.roll(quad, -1, axis=0) - quad, quad[2:] - quad[:2]])
    flat = -np.arctan2(lines[:, 1], lines[:, 0])
    packings = [
        _packing(quad, angle, np.array(size)) for angle in np.append(flat, flat + np.pi / 2)
    ]
    angles, positions = max(packings, key=lambda packing: len(packing.angles))
    placed = [
        PlacedItem(item, Placement(angle, (x, y)))
        for angle, (x, y) in zip(angles.tolist(), positions.tolist(), strict=True)
    ]
    if not placed:
        return []
    return [placed[: count - start] for start in range(0, count, len(placed))]


def cut_lines(quads: Sequence[Floats]) -> list[Floats]:
    """Return straight cuts (2, 2) that follow every side of the quads (4, 2) exactly once.

    Sides that continue one another become one cut.
    """
    points = np.concatenate(quads)
    # The same corner of two tiles differs only by rounding, and distinct corners by a whole side.
    tree = shapely.STRtree(np.asarray(shapely.points(points)))
    here, there = tree.query(tree.geometries, "dwithin", _SAME_CORNER)
    first = np.arange(len(points))
    np.minimum.at(first, here, there)
    sides = np.sort(sides_of(first.reshape(-1, 4)), axis=1)
    segments = points[sides[group_rows(sides)[0]]]
    steps = segments[:, 1] - segments[:, 0]
    headings = np.arctan2(steps[:, 1], steps[:, 0])
    lines: list[Floats] = []
    while len(segments):
        parallel = np.abs(polar(headings) @ polar(headings[0] + np.pi / 2)) < 1e-6
        merged = shapely.line_merge(shapely.MultiLineString(list(segments[parallel])))
        lines += [shapely.get_coordinates(line)[[0, -1]] for line in shapely.get_parts(merged)]
        segments = segments[~parallel]
        headings = headings[~parallel]
    return lines

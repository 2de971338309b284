"""Shapes as their lower and upper outlines, each a straight line across every narrow strip.

The lines always enclose the shape, and straight sides can still lie flush. A strip is two columns
of the arrays: the line's height at its left and at its right. So shapes move in steps of two
columns, and two that are apart in every column are apart everywhere.
"""

import numpy as np

from ....core.arrays import Floats, Ints, rotated, runs

FAR = 1e6
"""Stands for no material: the lower outline is this high there, and the upper this low."""


def _upper(x: Floats, y: Floats, columns: int) -> Floats:
    """(rings, columns), for rings of points (rings, points) with x counted in columns."""
    tops = np.full((len(x), columns), -FAR)
    x1, y1 = np.roll(x, -1, axis=1), np.roll(y, -1, axis=1)
    rings, sides = np.nonzero(np.abs(x1 - x) > 1e-9)
    a, b = x[rings, sides], x1[rings, sides]
    first = np.ceil(np.minimum(a, b) - 1e-9).astype(int)
    counts = np.floor(np.maximum(a, b) + 1e-9).astype(int) - first + 1
    side, column = np.repeat(np.arange(len(a)), counts), runs(first, counts)
    low, high = y[rings, sides][side], y1[rings, sides][side]
    np.maximum.at(
        tops, (rings[side], column), low + (high - low) * (column - a[side]) / (b - a)[side]
    )

    # A corner between two columns may stand above the line between them, so raise that line.
    rows = np.broadcast_to(np.arange(len(x))[:, None], x.shape)
    left, right = np.floor(x + 1e-9).astype(int), np.ceil(x - 1e-9).astype(int)
    outside = tops == -FAR
    for column in (left, right):
        np.maximum.at(tops, (rows, column), np.where(outside[rows, column], y, -FAR))
    line = tops[rows, left] + (x - left) * (tops[rows, right] - tops[rows, left])
    over = y > line + 1e-9
    for column in (left, right):
        np.maximum.at(tops, (rows[over], column[over]), y[over])
    return tops


def profiles(ring: Floats, angles: Floats) -> tuple[Floats, Floats, Ints, Floats]:
    """For each angle: the lower and upper outlines, the columns spanned, and the origin's place.

    Lengths are in columns. The turned shape touches the left border and height 0.
    """
    points = rotated(ring[None], angles[:, None])
    origins = -points.min(axis=1)
    x, y = np.moveaxis(points + origins[:, None], -1, 0)
    spans = 2 * np.ceil(x.max(axis=1) / 2 - 1e-9).astype(int)
    columns = np.arange(spans.max())
    lower, upper = (
        sign * np.where(columns < spans[:, None], tops[:, (columns + 1) // 2], -FAR)
        for sign in (-1, 1)
        for tops in [_upper(x / 2, sign * y, len(columns) // 2 + 1)]
    )
    return lower, upper, spans, origins

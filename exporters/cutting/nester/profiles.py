"""An item as a lower and an upper profile, each a straight line across every narrow strip.

The profiles always enclose the item, and straight sides can still lie flush. A strip is two columns
of the arrays: the line's height at its left and at its right. So items move in steps of two
columns, and two that are apart in every column are apart everywhere.

The width of a column is the unit of length, both across and up.
"""

from typing import NamedTuple

import numpy as np

from ....core.basics.arrays import Floats, Ints, rotated, runs

FAR = 1e6
"""Stands for no material: the lower profile is this high there, and the upper this low."""


class Profiles(NamedTuple):
    """An item at several angles, each moved so that its bounding box starts at (0, 0)."""

    lower: Floats
    """(angles, columns): the height of its underside, or ``FAR`` beyond its span."""
    upper: Floats
    """(angles, columns): the height of its top, or ``-FAR`` beyond its span."""
    spans: Ints
    """(angles,): its width, rounded up to an even number of columns."""
    origins: Floats
    """(angles, 2): where the origin of the item's own coordinates has gone."""


def _upper_envelope(x: Floats, y: Floats, borders: int) -> Floats:
    """Return heights (rings, borders) at x = 0, 1, ... whose connecting lines clear each ring.

    ``x`` and ``y`` are (rings, points), with x counted in strips and never negative. Borders beyond
    the strips that a ring enters get ``-FAR``.
    """
    tops = np.full((len(x), borders), -FAR)
    # The highest point at which a side crosses each border.
    next_x = np.roll(x, -1, axis=1)
    next_y = np.roll(y, -1, axis=1)
    rings, sides = np.nonzero(np.abs(next_x - x) > 1e-9)
    start_x = x[rings, sides]
    end_x = next_x[rings, sides]
    first = np.ceil(np.minimum(start_x, end_x) - 1e-9).astype(int)
    counts = np.floor(np.maximum(start_x, end_x) + 1e-9).astype(int) - first + 1
    side = np.repeat(np.arange(len(start_x)), counts)
    border = runs(first, counts)
    start_y = y[rings, sides][side]
    end_y = next_y[rings, sides][side]
    crossings = start_y + (end_y - start_y) * (border - start_x[side]) / (end_x - start_x)[side]
    np.maximum.at(tops, (rings[side], border), crossings)

    # A corner between two borders may stand above the line between them, so raise that line.
    rows = np.broadcast_to(np.arange(len(x))[:, None], x.shape)
    left = np.floor(x + 1e-9).astype(int)
    right = np.ceil(x - 1e-9).astype(int)
    outside = tops == -FAR
    for border in (left, right):
        np.maximum.at(tops, (rows, border), np.where(outside[rows, border], y, -FAR))
    line = tops[rows, left] + (x - left) * (tops[rows, right] - tops[rows, left])
    over = y > line + 1e-9
    for border in (left, right):
        np.maximum.at(tops, (rows[over], border[over]), y[over])
    return tops


def profiles(ring: Floats, angles: Floats) -> Profiles:
    """Profile a ring (points, 2), in columns, turned counter-clockwise by each angle (radians)."""
    points = rotated(ring[None], angles[:, None])
    origins = -points.min(axis=1)
    x, y = np.moveaxis(points + origins[:, None], -1, 0)
    spans = 2 * np.ceil(x.max(axis=1) / 2 - 1e-9).astype(int)
    columns = np.arange(spans.max())

    def top_of(heights: Floats) -> Floats:
        tops = _upper_envelope(x / 2, heights, len(columns) // 2 + 1)
        # Column c reads border (c + 1) // 2.
        return np.where(columns < spans[:, None], tops[:, (columns + 1) // 2], -FAR)

    # The lower profile is the upper one of the mirror image.
    lower = -top_of(-y)
    upper = top_of(y)
    return Profiles(lower, upper, spans, origins)

"""Runs of short segments as circular arcs, for controllers that stall on many points.

A path here is rows (x, y, bulge), as in DXF. The bulge is the tangent of a quarter of the angle
that the arc to the next row sweeps: positive counter-clockwise, and 0 for a straight line.
"""

import numpy as np

from ...core.basics.arrays import Floats

_LOOKAHEAD = 96  # One arc may span this many points.
_FIRST_LOOK = _LOOKAHEAD // 4
_FEWEST_FITTED = 7  # A line with fewer points is a plain polygon, and is left as it is.
_LARGEST_BULGE = 0.8  # A half turn has a bulge of 1, and an arc must stay under that.


def _longest(points: Floats, tolerance: float) -> tuple[int, float]:
    """Return how many of the first segments one line or arc can stand for, and its bulge."""
    z = (points - points[0]) @ np.array([1, 1j])
    # Each candidate ends at one of the points. Look at the line in its frame: the chord runs along
    # x from -half to half. Row k is for the one that spans k + 1 segments.
    ends = z[1:, None]
    half = np.maximum(np.abs(ends) / 2, 1e-9)
    samples = np.column_stack([z[:-1], (z[:-1] + z[1:]) / 2]).ravel()
    local = (samples - ends / 2) * ends.conj() / (2 * half)
    covered = np.arange(len(samples)) < 2 * np.arange(1, len(z))[:, None]
    x, y = local.real * covered, local.imag * covered
    between = (np.abs(x) <= half + tolerance).all(axis=1)
    between &= half[:, 0] > tolerance  # A run that returns to its start has no chord.
    straight = between & (np.abs(y).max(axis=1) <= tolerance / 4)
    # The circles through both ends are k (x² + y² - half²) = 2 y. Fit k by least squares.
    power = (x * x + y * y - half * half) * covered
    squares = np.maximum((power * power).sum(axis=1, keepdims=True), 1e-30)
    k = 2 * (power * y).sum(axis=1, keepdims=True) / squares
    errors = np.abs(k * power - 2 * y) / (2 * np.hypot(1, k * half))
    bulges = (k * half / (1 + np.hypot(1, k * half)))[:, 0]
    curved = between & (errors.max(axis=1) <= tolerance) & (np.abs(bulges) < _LARGEST_BULGE)
    # An arc stands only for two or more segments.
    curved[0] = False
    straight[0] = True
    last = int(np.flatnonzero(straight | curved)[-1])
    return last + 1, 0.0 if straight[last] else float(bulges[last])


def with_arcs(points: Floats, closed: bool, tolerance: float) -> Floats:
    """Return the line (points, 2) as a path that strays no further from it than the tolerance."""
    if len(points) < _FEWEST_FITTED:
        return np.column_stack([points, np.zeros(len(points))])
    line = np.vstack([points, points[:1]]) if closed else points
    rows = []
    at = 0
    while at < len(line) - 1:
        # Most runs are short, so look far ahead only if one uses all that it was shown.
        count, bulge = _longest(line[at : at + _FIRST_LOOK + 1], tolerance)
        if count == _FIRST_LOOK:
            count, bulge = _longest(line[at : at + _LOOKAHEAD + 1], tolerance)
        rows.append((*line[at], bulge))
        at += count
    return np.array(rows if closed else [*rows, (*line[-1], 0)])

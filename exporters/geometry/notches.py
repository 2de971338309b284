"""Sides shaped so that only the matching rules fit.

Each arrow has one curve, drawn from tail to head, which both tiles at that edge follow. It has a
lobe to the left and one of equal area to the right, so every side has a tab and a socket and gains
no area. Two different curves then cannot keep out of each other's way: wherever one yields, it
must push somewhere else. Lying off centre makes a curve differ from its own reversal, and
turning a piece over swaps its lobes.

A double arrow is a square key, and any other a smooth wave. Lengths are in edges.
"""

import numpy as np

from ...core.arrays import Floats, cross, polar, rotated
from ...core.family import Arrow, Prototile

# Corners as (along, left, fillet radius), in units of the distance between the two crests and from
# the point midway. One lobe is wide and low and the other narrow and high, so that a reversed
# side does not fit even when slid along.
_WAVE = np.array([(-1.22, 0, 0.7), (-0.47, 0.335, 0.62), (0.53, -0.435, 0.36), (0.95, 0, 0.42)])
_KEY = np.array(
    [
        (-1.16, 0, 0.16),
        (-1.04, 0.39, 0.18),
        (-0.09, 0.39, 0.18),
        (0.09, -0.53, 0.18),
        (0.77, -0.53, 0.18),
        (0.87, 0, 0.16),
    ]
)
_CURVES = (_WAVE, _WAVE, _KEY)  # by the number of heads


def _filleted(corners: Floats, radii: Floats, tolerance: float) -> Floats:
    """The line through the corners, with each inner corner replaced by an arc."""
    points = [corners[:1]]
    for before, corner, after, radius in zip(
        corners, corners[1:], corners[2:], radii, strict=False
    ):
        inward, outward = corner - before, after - corner
        turn = np.arctan2(cross(inward, outward), inward @ outward)
        heading = np.arctan2(inward[1], inward[0])
        start = corner - polar(heading) * radius * abs(np.tan(turn / 2))
        steps = int(abs(turn) / np.sqrt(8 * tolerance / radius)) + 2
        spokes = radius * polar(heading - np.sign(turn) * np.pi / 2 + np.linspace(0, turn, steps))
        points.append(start - spokes[0] + spokes)
    return np.vstack([*points, corners[-1:]])


def profile(arrow: Arrow, length: float, tolerance: float) -> Floats:
    """(points, 2): the curve from the tail at the origin to the head at (length, 0)."""
    left, right = (length * place for place in arrow.notch)
    corners = _CURVES[arrow.heads] * (right - left) + np.array([(left + right) / 2, 0, 0])
    line = np.vstack([(0, 0), corners[:, :2], (length, 0)])
    return _filleted(line, corners[:, 2], tolerance)


def notched_side(tile: Prototile, side: int, tolerance: float) -> Floats:
    """A side's curve in the tile's frame, running counter-clockwise."""
    tail, head = tile.arrow_ends(side)
    length, angle = np.hypot(*(head - tail)), np.arctan2(*(head - tail)[::-1])
    curve = tail + rotated(profile(tile.sides[side].arrow, length, tolerance), angle)
    return curve if tile.sides[side].along else curve[::-1]


def notched_outline(tile: Prototile, tolerance: float) -> Floats:
    """The whole tile, from corner 0. Neighbours share their curves exactly."""
    return np.vstack([notched_side(tile, side, tolerance)[:-1] for side in range(len(tile.sides))])

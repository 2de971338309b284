"""Whether pieces of these outlines obey the rules: wrong joins fail, and interlocked ones hold."""

import math
from itertools import combinations_with_replacement, product

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view
from shapely import Polygon

from ....core.basics.arrays import Floats, rotated
from ....core.model.family import Prototile
from ...geometry.notches import overhang
from ...geometry.polygons import offset, polygons_in, ring_of
from .options import PuzzleOptions

LEAST_INTERFERENCE = 0.3
"""A wrong pair, laid corner to corner, overlaps by this many mm, or it could be pressed home."""
STAND_OFF = 0.05
"""A wrong join must stay open by this share of the edge, even when it is slid and tilted."""
SLIDE = 0.1
"""A wrong join is tried slid along the side by up to this share of the edge."""
TILT = math.radians(3)
"""A wrong join is tried tilted by up to this angle."""
LEAST_GRIP = 0.4
"""A knob's head must be this many millimetres wider than the mouth of its socket."""

_STEPS = 200  # how many steps of a silhouette make one edge
_FAR_BEHIND = -9  # in edges: a silhouette's reach where there is no piece, which touches nothing


def _on_side(tile: Prototile, side: int, outline: Polygon, edge: float) -> tuple[Floats, float]:
    """Return the outline with that side running from the origin along x, and its length."""
    start, end = np.roll(tile.outline, -side, axis=0)[:2] * edge
    x, y = end - start
    return rotated(ring_of(outline) - start, -math.atan2(y, x)), math.hypot(x, y)


def _wrong_joins_collide(outlines: list[Polygon], options: PuzzleOptions) -> bool:
    """Return whether every wrong pair overlaps, corner to corner, face up or face down."""
    cores = [polygons_in(offset(outline, -LEAST_INTERFERENCE / 2))[0] for outline in outlines]
    sides = [
        (side, *_on_side(tile, index, core, options.edge))
        for tile, core in zip(options.family.prototiles, cores, strict=True)
        for index, side in enumerate(tile.sides)
    ]
    for (side, points, length), (other, others, span) in combinations_with_replacement(sides, 2):
        fixed = Polygon(points)
        shapely.prepare(fixed)
        # Sides of unequal length can meet at either end.
        for face_up, shift in product((True, False), {0.0, round(length - span, 6)}):
            if face_up and side.matches(other):
                continue
            laid = (span + shift, 0) - others if face_up else others * (1, -1) + (shift, 0)
            if not fixed.intersects(Polygon(laid)):
                return False
    return True


def _silhouette(points: Floats, length: float, edge: float) -> Floats:
    """Return how far a piece reaches past its side, at each step along two edges.

    The steps are centred on the middle of the side.
    """
    dense = shapely.get_coordinates(shapely.LinearRing(points).segmentize(edge / _STEPS / 2))
    steps = np.rint((dense[:, 0] - length / 2) / edge * _STEPS).astype(int) + _STEPS
    reach = np.full(2 * _STEPS + 1, _FAR_BEHIND * edge, dtype=float)
    near = np.abs(steps - _STEPS) <= _STEPS
    np.maximum.at(reach, steps[near], -dense[near, 1])
    return reach


def stand_off(outlines: list[Polygon], options: PuzzleOptions) -> float:
    """Return the least gap, at the middle of the sides, to which a wrong join closes face up."""
    edge = options.edge
    sides = []
    for tile, outline in zip(options.family.prototiles, outlines, strict=True):
        for index, side in enumerate(tile.sides):
            points, length = _on_side(tile, index, outline, edge)
            sides.append((side, length, _silhouette(points, length, edge)))
    ramps = np.linspace(-TILT, TILT, 5)[:, None, None] * np.linspace(-edge, edge, 2 * _STEPS + 1)
    # Slide one step more, since a tilt also moves the tip of a tab a little along the side.
    farthest = int(SLIDE * _STEPS) + 1
    slides = np.arange(-farthest, farthest + 1)
    least = math.inf
    for (side, length, fixed), (other, span, laid) in product(sides, repeat=2):
        if side.matches(other):
            continue
        # Sides of unequal length can meet at either end.
        to_ends = np.unique([length - span, span - length]) / 2
        ends = np.rint(to_ends / edge * _STEPS).astype(int)
        padded = np.pad(fixed, _STEPS, constant_values=_FAR_BEHIND * edge)
        slid = sliding_window_view(padded, len(fixed))
        gaps = slid[_STEPS + np.add.outer(ends, slides).ravel()] + laid[::-1] + ramps
        least = min(least, float(gaps.max(axis=2).min()))
    return least


def obey_the_rules(outlines: list[Polygon], options: PuzzleOptions) -> bool:
    """Return whether any knobs hold, and no wrong join can be made."""
    if options.interlock:
        grip = overhang(options.family) * options.edge - 2 * options.clearance
        if grip < LEAST_GRIP:
            return False
    if not _wrong_joins_collide(outlines, options):
        return False
    # The classic notch can be slid nearly shut at any size, so it is not held to the stand-off.
    return options.sides == "classic" or stand_off(outlines, options) >= STAND_OFF * options.edge

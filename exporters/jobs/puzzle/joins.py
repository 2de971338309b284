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
"""In mm: how deep a wrong pairing must overlap corner to corner, so as not to be pressed home."""
STAND_OFF, SLIDE, TILT = 0.05, 0.1, math.radians(3)
"""A wrong join stays this many edges open, though slid by so many and tilted so far."""
LEAST_GRIP = 0.4
"""In mm: by how much a knob's head is wider than the mouth of its socket."""

_STEPS = 200  # to an edge


def _on_side(tile: Prototile, side: int, outline: Polygon, edge: float) -> tuple[Floats, float]:
    """The outline with that side running from the origin along x, and the side's length."""
    start, end = np.roll(tile.outline, -side, axis=0)[:2] * edge
    x, y = end - start
    return rotated(ring_of(outline) - start, -math.atan2(y, x)), math.hypot(x, y)


def _wrong_joins_collide(outlines: list[Polygon], options: PuzzleOptions) -> bool:
    """Corner to corner, face up or face down."""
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
            laid = (span + shift, 0) - others if face_up else others * (1, -1) + (shift, 0)
            if not (face_up and side.matches(other)) and not fixed.intersects(Polygon(laid)):
                return False
    return True


def _silhouette(points: Floats, length: float, edge: float) -> Floats:
    """How far a piece on its side reaches past it, at each step of two edges about its middle."""
    dense = shapely.get_coordinates(shapely.LinearRing(points).segmentize(edge / _STEPS / 2))
    steps = np.rint((dense[:, 0] - length / 2) / edge * _STEPS).astype(int) + _STEPS
    reach, near = np.full(2 * _STEPS + 1, -9 * edge, dtype=float), np.abs(steps - _STEPS) <= _STEPS
    np.maximum.at(reach, steps[near], -dense[near, 1])
    return reach


def stand_off(outlines: list[Polygon], options: PuzzleOptions) -> float:
    """The least gap, at the middle of the sides, to which a wrong join can be pushed face up."""
    edge, least = options.edge, math.inf
    sides = [
        (side, length, _silhouette(points, length, edge))
        for tile, outline in zip(options.family.prototiles, outlines, strict=True)
        for index, side in enumerate(tile.sides)
        for points, length in [_on_side(tile, index, outline, edge)]
    ]
    ramps = np.linspace(-TILT, TILT, 5)[:, None, None] * np.linspace(-edge, edge, 2 * _STEPS + 1)
    # One step more, since a tilt also moves the tip of a tab a little along the side.
    slides = np.arange(-int(SLIDE * _STEPS) - 1, int(SLIDE * _STEPS) + 2)
    for (side, length, fixed), (other, span, laid) in product(sides, repeat=2):
        if not side.matches(other):
            # Sides of unequal length can meet at either end.
            ends = np.rint(np.unique([length - span, span - length]) / 2 / edge * _STEPS).astype(
                int
            )
            slid = sliding_window_view(np.pad(fixed, _STEPS, constant_values=-9 * edge), len(fixed))
            gaps = slid[_STEPS + np.add.outer(ends, slides).ravel()] + laid[::-1] + ramps
            least = min(least, float(gaps.max(axis=2).min()))
    return least


def obey_the_rules(outlines: list[Polygon], options: PuzzleOptions) -> bool:
    if (
        options.interlock
        and overhang(options.family) * options.edge - 2 * options.clearance < LEAST_GRIP
    ):
        return False
    return _wrong_joins_collide(outlines, options) and (
        options.sides == "classic" or stand_off(outlines, options) >= STAND_OFF * options.edge
    )

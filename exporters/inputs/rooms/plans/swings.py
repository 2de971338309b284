"""Door swings: an arc of up to a quarter turn, with a leaf from its centre to one end."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from .....core.basics.arrays import Floats, Ints, cross, rotated
from .segments import Segments

# What counts as an arc. The limits are empirical.
_MOST_LOG_RATIO = 0.6  # Neighbouring chords differ in length by less than a factor of 1.8.
_LEAST_TURN, _MOST_TURN = 1e-4, np.radians(24)  # Two chords meet at this angle, in radians.
_FEWEST_TURNS = 3
_LEAST_SWEEP, _MOST_SWEEP = 24, 100  # In degrees. Doors are drawn from 30° to 90° open.

# These are shares of the arc's radius.
_SHORTEST_CHORD = 0.4  # This spans the least sweep.
_ROUNDNESS = 0.03  # The arc's points may stray this much from a circle. This is empirical.
_REACH = 1.1  # A leaf is looked for this far from the hinge.
_LEAF_THICKNESS = 0.08  # That is 64 mm in a door of 800 mm.
_FROM_LEAF_MIDDLE = 0.58  # This is half of the leaf and its thickness.
_SHORTEST_LEAF = 0.85  # A leaf may be drawn short of its frame. This is empirical.


class Swing(NamedTuple):
    hinge: Floats
    radius: float
    tips: Floats
    """(2, 2): the ends of its arc. The door is shut at one of them."""
    segments: Ints
    """The indices of the segments of its arc and its leaf."""


def _arcs(segments: Segments) -> list[range]:
    """Return the runs of like segments that turn gently one way, as far as a door opens."""
    before, after = segments.headings[:-1], segments.headings[1:]
    turns = np.arctan2(cross(before, after), (before * after).sum(axis=1))
    alike = np.abs(np.log(segments.lengths[1:] / segments.lengths[:-1])) < _MOST_LOG_RATIO
    gentle = (np.abs(turns) > _LEAST_TURN) & (np.abs(turns) < _MOST_TURN)
    hands = np.sign(turns) * (gentle & alike & (np.diff(segments.owners) == 0))
    bounds = np.flatnonzero(np.diff(hands, prepend=0, append=0))
    starts, ends = bounds[:-1], bounds[1:]
    totals = np.append(0, np.abs(turns).cumsum())
    sweeps = np.degrees(totals[ends] - totals[starts])
    good = (hands[starts] != 0) & (ends - starts >= _FEWEST_TURNS)
    good &= (sweeps > _LEAST_SWEEP) & (sweeps < _MOST_SWEEP)
    return [
        range(a, b + 1) for a, b in zip(starts[good].tolist(), ends[good].tolist(), strict=True)
    ]


def _centre(points: Floats) -> Floats:
    """Return the centre (2,) of the circle through the first, the middle and the last point."""
    a, b = points[[len(points) // 2, -1]] - points[0]
    offset = rotated(b * (a @ a) - a * (b @ b), -np.pi / 2) / (2 * cross(a, b))
    return np.asarray(points[0] + offset)


def _leaf(segments: Segments, hinge: Floats, radius: float, tips: Floats) -> list[int]:
    """Return the segments that draw a leaf from the hinge to either tip, if there is one."""
    reach = _REACH * radius
    thickness = _LEAF_THICKNESS * radius
    near = segments.tree.query(shapely.box(*(hinge - reach), *(hinge + reach)))
    from_hinge = segments.ends[near] - hinge
    long_sides, rest = [], []
    for tip in tips:
        way = (tip - hinge) / radius
        along = from_hinge @ way
        is_beside = np.abs(cross(way, from_hinge)) < thickness
        is_abreast = np.abs(along / radius - 0.5) < _FROM_LEAF_MIDDLE
        on_leaf = (is_beside & is_abreast).all(axis=1)
        is_long = np.ptp(along, axis=1) > _SHORTEST_LEAF * radius
        long_sides += near[on_leaf & is_long].tolist()
        rest += near[on_leaf & ~is_long].tolist()
    if not long_sides:
        return []
    # A leaf may be a thin rectangle. Its short sides go too, but not a wall's jamb.
    own = set(segments.owners[long_sides].tolist())
    short_sides = [k for k in rest if segments.owners[k] in own and segments.lengths[k] < thickness]
    return [*long_sides, *short_sides]


def swings_in(segments: Segments, least: float = 0.0, most: float = np.inf) -> Iterator[Swing]:
    """Yield the swings with a radius in this range. Nothing else here depends on the scale."""
    for arc in _arcs(segments):
        points = np.vstack([segments.ends[arc, 0], segments.ends[arc[-1], 1]])
        if not _SHORTEST_CHORD * least < np.hypot(*(points[-1] - points[0])) < 2 * most:
            continue
        hinge = _centre(points)
        radii = np.hypot(*(points - hinge).T)
        radius = float(radii.mean())
        if not least <= radius <= most or np.ptp(radii) > _ROUNDNESS * radius:
            continue
        tips = points[[0, -1]]
        if leaf := _leaf(segments, hinge, radius, tips):
            yield Swing(hinge, radius, tips, np.array([*arc, *leaf]))

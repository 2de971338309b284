"""Door swings: an arc of up to a quarter turn, with a leaf from its centre to one end."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from .....core.basics.arrays import Floats, Ints, cross, rotated
from .segments import Segments

LEAF = (500.0, 1300.0)
"""The narrowest and the widest that a door is."""


class Swing(NamedTuple):
    hinge: Floats
    radius: float
    tips: Floats
    """(2, 2): the ends of its arc. The door is shut at one of them."""
    segments: Ints
    """Those of its arc and its leaf."""


def _arcs(segments: Segments) -> list[range]:
    """The runs of like segments that turn gently one way, through 25° to 100° in all."""
    before, after = segments.headings[:-1], segments.headings[1:]
    turns = np.arctan2(cross(before, after), (before * after).sum(axis=1))
    alike = np.abs(np.log(segments.lengths[1:] / segments.lengths[:-1])) < 0.6
    gentle = (np.abs(turns) > 1e-4) & (np.abs(turns) < np.radians(24))
    hands = np.sign(turns) * (gentle & alike & (np.diff(segments.owners) == 0))
    bounds = np.flatnonzero(np.diff(hands, prepend=0, append=0))
    starts, ends = bounds[:-1], bounds[1:]
    totals = np.append(0, np.abs(turns).cumsum())
    sweeps = np.degrees(totals[ends] - totals[starts])
    good = (hands[starts] != 0) & (ends - starts >= 3) & (sweeps > 24) & (sweeps < 100)
    return [
        range(a, b + 1) for a, b in zip(starts[good].tolist(), ends[good].tolist(), strict=True)
    ]


def swings_in(segments: Segments, least: float = 0.0, most: float = np.inf) -> Iterator[Swing]:
    """Those with a radius in this range. Nothing else here depends on the drawing's scale."""
    for arc in _arcs(segments):
        points = np.vstack([segments.ends[arc, 0], segments.ends[arc[-1], 1]])
        if not 0.4 * least < np.hypot(*(points[-1] - points[0])) < 2 * most:
            continue
        a, b = points[[len(points) // 2, -1]] - points[0]
        hinge = points[0] + rotated(b * (a @ a) - a * (b @ b), -np.pi / 2) / (2 * cross(a, b))
        radii = np.hypot(*(points - hinge).T)
        if not least <= (radius := float(radii.mean())) <= most or np.ptp(radii) > 0.03 * radius:
            continue
        near = segments.tree.query(shapely.box(*hinge - 1.1 * radius, *hinge + 1.1 * radius))
        leaves, rest = [], []
        for tip in points[[0, -1]]:
            way = (tip - hinge) / radius
            along, aside = (
                (segments.ends[near] - hinge) @ way,
                cross(way, segments.ends[near] - hinge),
            )
            beside = (np.abs(aside) < 0.08 * radius) & (np.abs(along / radius - 0.5) < 0.58)
            on, long = beside.all(axis=1), np.ptp(along, axis=1) > 0.85 * radius
            leaves += near[on & long].tolist()
            rest += near[on & ~long].tolist()
        if leaves:
            # A leaf may be a thin rectangle. Its short sides go too, but not a wall's jamb.
            own = set(segments.owners[leaves].tolist())
            small = [
                k for k in rest if segments.owners[k] in own and segments.lengths[k] < 0.08 * radius
            ]
            yield Swing(hinge, radius, points[[0, -1]], np.array([*arc, *leaves, *small]))

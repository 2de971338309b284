"""Loose lines joined end to end, and the outlines that fail to close.

Points within ``EXACT`` are the same point but for rounding, and loose ends within ``join`` are
taken to meet. Line k has the ends 2k, its start, and 2k + 1.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from .....core.basics.arrays import Floats
from .....core.model.topology import components
from ....geometry.polygons import polygons_in
from ..sketch import Polyline

EXACT = 0.01
_MOST_OPEN = 500
"""Open lines searched for gaps. The search takes the distance between every two ends."""
_SLIP = 2.0
"""Ends this close were meant to meet. A wider gap that is joined gets a straight wall."""


class _Bridge(NamedTuple):
    """A gap between two loose ends. Bridges sort by width."""

    width: float
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class Fault:
    """A wall that would be an outline, but for a gap or a crossing."""

    region: BaseGeometry
    """About what it would enclose."""
    layer: str
    points: Floats
    """(2, 2) for the ends of its widest gap, or (1, 2) for the point where it crosses itself."""
    wide_open: bool = False
    """Whether so much is missing that it may be no wall, but a door's swing or the like."""


def _end_nodes(lines: list[Polyline], join: float) -> np.ndarray:
    """Return (lines, 2): a node number for each line's start and end, shared by ends that meet."""
    ends = np.array([points[[0, -1]] for points, *_ in lines]).reshape(-1, 2)
    # Round to a grid, then link close grid points, since rounding may part two that are close.
    rounded = (ends / EXACT).round() + 0.0
    _, distinct, inverse = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    spots, numbers = np.asarray(shapely.points(ends[distinct])), inverse.ravel()
    here, there = shapely.STRtree(spots).query(spots, "dwithin", 2 * EXACT)
    nodes = components(len(spots), here, there)[numbers]
    # Only ends that met nothing may reach further, each to its nearest, so fine detail survives.
    loose = np.flatnonzero(np.bincount(nodes)[nodes] == 1)
    spots = np.asarray(shapely.points(ends[loose]))
    if len(loose) > 1:
        (here, there), gaps = shapely.STRtree(spots).query_nearest(
            spots, join, return_distance=True, exclusive=True, all_matches=False
        )
        taken: set[int] = set()
        for a, b in zip(
            loose[here][gaps.argsort()].tolist(), loose[there][gaps.argsort()].tolist(), strict=True
        ):
            # A single straight segment must not close on itself.
            if not {a, b} & taken and (a // 2 != b // 2 or len(lines[a // 2].points) > 2):
                taken |= {a, b}
                nodes[a] = nodes[b]
    return nodes.reshape(-1, 2)


def _strung(run: list[Floats], closed: bool) -> Floats:
    """String lines, which already run the same way, into one (points, 2) with no point doubled.

    Ends that nearly meet may overshoot, so they meet halfway.
    """
    parts = [points.copy() for points in run]
    for before, after in zip(parts, parts[1:] + parts[:1] * closed, strict=False):
        if np.hypot(*(before[-1] - after[0])) <= _SLIP:
            before[-1] = after[0] = (before[-1] + after[0]) / 2
    points = np.concatenate([*parts, parts[0][: int(closed)]])
    return np.asarray(points[np.append(True, np.any(np.diff(points, axis=0), axis=1))])


def _chains(lines: list[Polyline], join: float) -> list[Polyline]:
    """Join lines end to end wherever exactly two meet."""
    nodes = _end_nodes(lines, join).tolist()
    # For each node, the lines that end there: the line's index, and 0 for its start or 1.
    seen, at = set(), defaultdict(list)
    for index, line in enumerate(lines):
        # A line that is drawn twice counts once.
        middle = (line.points.sum(axis=0) / len(line.points) / join).round().tolist()
        key = (*sorted(nodes[index]), *middle)
        if key not in seen:
            seen.add(key)
            for end in (0, 1):
                at[nodes[index][end]].append((index, end))
    found, used = list[Polyline](), set()
    # Start from free ends and branches, so that no open chain is entered in its middle.
    for node in sorted(at, key=lambda node: len(at[node]) == 2):
        for index, end in at[node]:
            run = []
            while index not in used:
                used.add(index)
                run.append(lines[index].points[:: -1 if end else 1])
                last = nodes[index][1 - end]
                if len(at[last]) == 2:
                    index, end = next(other for other in at[last] if other != (index, 1 - end))
            if run:
                whole = len(run) == 1 and last != node
                points = run[0] if whole else _strung(run, last == node)
                found += [lines[0]._replace(points=points)] * (len(points) > 1)
    return found


def chained(lines: list[Polyline], join: float) -> list[Polyline]:
    """Join the lines that are drawn alike. A closed result repeats its first point exactly."""
    found, alike = [], defaultdict[Any, list[Polyline]](list)
    for line in lines:
        (x, y), (u, v) = line.points[0].tolist(), line.points[-1].tolist()
        if abs(x - u) + abs(y - v) > EXACT:
            alike[line[1:]].append(line)
        elif len(line.points) > 3 and np.ptp(line.points, axis=0).max() > EXACT:
            found.append(line._replace(points=np.vstack([line.points[:-1], line.points[:1]])))
    return found + [chain for group in alike.values() for chain in _chains(group, join)]


def enclosed(line: Polyline) -> Polygon | Fault | None:
    """What a closed line encloses; a fault if it crosses itself, and None if it is flat."""
    polygon = Polygon(line.points)
    if polygon.is_valid:
        return polygon
    # A spur, or a loop no larger than an overshoot, is a slip of the pen and no crossing.
    parts = polygons_in(shapely.make_valid(polygon, method="structure", keep_collapsed=False))
    loops = [*parts[1:], *(Polygon(ring) for part in parts[:1] for ring in part.interiors)]
    if any(loop.area > 4 * _SLIP**2 for loop in loops):
        where = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()
        return Fault(polygon.convex_hull, line.layer, np.array([where], dtype=float))
    return Polygon(parts[0].exterior) if parts else None


def broken_rings(lines: list[Polyline]) -> list[Fault]:
    """Bridge the nearest loose ends in turn. Each ring that this closes is a fault."""
    found: list[Fault] = []
    lines = sorted(lines, key=lambda line: -LineString(line.points).length)[:_MOST_OPEN]
    ends = np.array([points[[0, -1]] for points, *_ in lines]).reshape(-1, 2)
    gaps = np.abs((ends @ (1, 1j))[:, None] - ends @ (1, 1j))
    np.fill_diagonal(gaps, np.inf)
    straight = 2 * np.flatnonzero([len(points) == 2 for points, *_ in lines])
    gaps[straight, straight + 1] = gaps[straight + 1, straight] = np.inf
    nearest = np.argsort(gaps, axis=1, kind="stable")[:, :4]
    pairs = sorted(_Bridge(gaps[a, b], a, b) for a in range(len(ends)) for b in nearest[a].tolist())
    partner: dict[int, int] = {}
    for gap, a, b in pairs:
        if gap < np.inf and a not in partner and b not in partner:
            partner[a], partner[b] = b, a
    while partner:
        run, bridges, end = [], [], min(partner)
        first = end
        while end in partner:
            other = partner.pop(end)
            del partner[other]
            bridges.append(_Bridge(gaps[end, other], end, other))
            run.append(lines[other // 2].points[:: -1 if other % 2 else 1])
            end = other ^ 1  # the same line's far end
        points, (widest, a, b) = np.concatenate(run), max(bridges)
        if end == first and len(points) > 2 and widest > EXACT:
            ring = Polygon(points)
            missing = sum(bridge.width for bridge in bridges) / ring.length
            if missing < 0.36 and ring.area > 0:
                found.append(
                    Fault(ring.convex_hull, lines[a // 2].layer, ends[[a, b]], missing > 0.2)
                )
    return found

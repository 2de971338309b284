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

_LARGEST_SLIP_LOOP = (2 * _SLIP) ** 2
"""A loop with less area than this comes from two ends that overshoot."""
_NEAREST_TRIED = 4
"""Each loose end may be bridged to one of this many nearest others. This is empirical."""
_WIDE_OPEN, _MOST_MISSING = 0.2, 0.36
"""With these shares of its length missing, a ring is doubtful, or is none. Both are empirical."""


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
    ends = np.array([line.points[[0, -1]] for line in lines]).reshape(-1, 2)
    # Round to a grid, then link close grid points, since rounding may part two that are close.
    rounded = (ends / EXACT).round() + 0.0
    _, distinct, inverse = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    spots = np.asarray(shapely.points(ends[distinct]))
    here, there = shapely.STRtree(spots).query(spots, "dwithin", 2 * EXACT)
    nodes = components(len(spots), here, there)[inverse.ravel()]
    # Only ends that met nothing may reach further, each to its nearest, so fine detail survives.
    loose = np.flatnonzero(np.bincount(nodes)[nodes] == 1)
    spots = np.asarray(shapely.points(ends[loose]))
    if len(loose) > 1:
        (here, there), gaps = shapely.STRtree(spots).query_nearest(
            spots, join, return_distance=True, exclusive=True, all_matches=False
        )
        taken: set[int] = set()
        order = gaps.argsort()
        for a, b in zip(loose[here][order].tolist(), loose[there][order].tolist(), strict=True):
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
    following = parts[1:] + parts[:1] if closed else parts[1:]
    for before, after in zip(parts, following, strict=False):
        if np.hypot(*(before[-1] - after[0])) <= _SLIP:
            before[-1] = after[0] = (before[-1] + after[0]) / 2
    if closed:
        parts.append(parts[0][:1])
    points = np.concatenate(parts)
    return np.asarray(points[np.append(True, np.any(np.diff(points, axis=0), axis=1))])


def _lines_at_nodes(
    lines: list[Polyline], nodes: list[list[int]], join: float
) -> dict[int, list[tuple[int, int]]]:
    """List the lines that end at each node: the line's index, and 0 for its start or 1."""
    seen = set()
    at = defaultdict(list)
    for index, line in enumerate(lines):
        # A line that is drawn twice counts once.
        middle = (line.points.sum(axis=0) / len(line.points) / join).round().tolist()
        key = (*sorted(nodes[index]), *middle)
        if key not in seen:
            seen.add(key)
            for end in (0, 1):
                at[nodes[index][end]].append((index, end))
    return at


def _leaving(line: Polyline, end: int) -> Floats:
    """Return the line's points from this end: 0 for its start or 1."""
    return line.points[::-1] if end else line.points


def _chains(lines: list[Polyline], join: float) -> list[Polyline]:
    """Join lines end to end wherever exactly two meet."""
    nodes = _end_nodes(lines, join).tolist()
    at = _lines_at_nodes(lines, nodes, join)
    found = []
    used = set()
    # Start from free ends and branches, so that no open chain is entered in its middle.
    for node in sorted(at, key=lambda node: len(at[node]) == 2):
        for index, end in at[node]:
            run = []
            while index not in used:
                used.add(index)
                run.append(_leaving(lines[index], end))
                last = nodes[index][1 - end]
                if len(at[last]) == 2:
                    index, end = next(other for other in at[last] if other != (index, 1 - end))
            if not run:
                continue
            closed = last == node
            points = _strung(run, closed) if closed or len(run) > 1 else run[0]
            if len(points) > 1:
                found.append(lines[0]._replace(points=points))
    return found


def chained(lines: list[Polyline], join: float) -> list[Polyline]:
    """Join the lines that are drawn alike. A closed result repeats its first point exactly."""
    found = []
    alike: dict[Any, list[Polyline]] = defaultdict(list)
    for line in lines:
        (x, y), (u, v) = line.points[0].tolist(), line.points[-1].tolist()
        if abs(x - u) + abs(y - v) > EXACT:
            alike[line[1:]].append(line)  # The key is everything but its points.
        elif len(line.points) > 3 and np.ptp(line.points, axis=0).max() > EXACT:
            found.append(line._replace(points=np.vstack([line.points[:-1], line.points[:1]])))
    return found + [chain for group in alike.values() for chain in _chains(group, join)]


def enclosed(line: Polyline) -> Polygon | Fault | None:
    """Return what a closed line encloses; a fault if it crosses itself; None if it is flat."""
    polygon = Polygon(line.points)
    if polygon.is_valid:
        return polygon
    # A spur, or a loop no larger than an overshoot, is a slip of the pen and no crossing.
    parts = polygons_in(shapely.make_valid(polygon, method="structure", keep_collapsed=False))
    loops = [*parts[1:], *(Polygon(ring) for part in parts[:1] for ring in part.interiors)]
    if any(loop.area > _LARGEST_SLIP_LOOP for loop in loops):
        where = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()
        return Fault(polygon.convex_hull, line.layer, np.array([where], dtype=float))
    return Polygon(parts[0].exterior) if parts else None


def _partners(gaps: Floats) -> dict[int, int]:
    """Pair the loose ends, the closest first. ``gaps`` (ends, ends) are their distances."""
    nearest = np.argsort(gaps, axis=1, kind="stable")[:, :_NEAREST_TRIED]
    bridges = [_Bridge(gaps[a, b], a, b) for a in range(len(gaps)) for b in nearest[a].tolist()]
    partner: dict[int, int] = {}
    for gap, a, b in sorted(bridges):
        if gap < np.inf and a not in partner and b not in partner:
            partner[a] = b
            partner[b] = a
    return partner


def broken_rings(lines: list[Polyline]) -> list[Fault]:
    """Bridge the nearest loose ends in turn. Each ring that this closes is a fault."""
    lines = sorted(lines, key=lambda line: -LineString(line.points).length)[:_MOST_OPEN]
    ends = np.array([line.points[[0, -1]] for line in lines]).reshape(-1, 2)
    as_complex = ends @ (1, 1j)
    gaps = np.abs(as_complex[:, None] - as_complex)
    np.fill_diagonal(gaps, np.inf)
    # A single straight segment must not close on itself.
    straight = 2 * np.flatnonzero([len(line.points) == 2 for line in lines])
    gaps[straight, straight + 1] = gaps[straight + 1, straight] = np.inf
    partner = _partners(gaps)
    found = []
    while partner:
        run, bridges = [], []
        first = end = min(partner)
        while end in partner:
            other = partner.pop(end)
            del partner[other]
            bridges.append(_Bridge(gaps[end, other], end, other))
            run.append(_leaving(lines[other // 2], other % 2))
            end = other ^ 1  # This is the same line's far end.
        points = np.concatenate(run)
        widest = max(bridges)
        if end != first or len(points) <= 2 or widest.width <= EXACT:
            continue
        ring = Polygon(points)
        missing = sum(bridge.width for bridge in bridges) / ring.length
        if missing < _MOST_MISSING and ring.area > 0:
            layer = lines[widest.start // 2].layer
            gap = ends[[widest.start, widest.end]]
            found.append(Fault(ring.convex_hull, layer, gap, wide_open=missing > _WIDE_OPEN))
    return found

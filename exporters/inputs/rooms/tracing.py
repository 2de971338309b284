"""From loose lines to closed rings, and to the walls that fail to close. In millimetres.

Two tolerances recur. Points within ``exact`` are the same point but for rounding, and loose ends
within ``join`` are taken to meet. Line k has the ends 2k, its start, and 2k + 1.

The shares and sizes that tell a wall from other lines are heuristics, not derived.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon

from ....core.arrays import Floats
from ....core.topology import components
from ...geometry.polygons import polygons_in
from .sketch import Polyline, too_much

_MOST_CROSSINGS = 300_000
_MOST_OPEN = 2000
"""Open lines searched for gaps. The search takes the distance between every two ends."""
_SLIP = 2.0
"""Ends this close were meant to meet. A wider gap that is joined gets a straight wall."""
_DOORWAY = 1300.0
"""An opening in a thick wall is a doorway only if it is narrower than this."""


class _Bridge(NamedTuple):
    """A gap between two loose ends. Bridges sort by width."""

    width: float
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class Ring:
    """A closed outline, as a polygon without holes."""

    polygon: Polygon
    layer: str
    """If its lines are on several layers, their names joined by ``+``."""
    cell: bool = False
    """Whether it is one of several spaces that crossing lines enclose together."""


@dataclass(frozen=True, eq=False)
class Fault:
    """A wall that would be an outline, but for a gap or a crossing."""

    area: float
    """About what it would enclose."""
    layer: str
    points: Floats
    """(2, 2) for the ends of its widest gap, or (1, 2) for the point where it crosses itself."""
    wide_open: bool = False
    """Whether so much is missing that it may be no wall, but a door's swing or the like."""


@dataclass
class Tracing:
    rings: list[Ring] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)


def _end_nodes(lines: list[Polyline], exact: float, join: float) -> np.ndarray:
    """Return (lines, 2): a node number for each line's start and end, shared by ends that meet."""
    ends = np.array([points[[0, -1]] for points, _ in lines]).reshape(-1, 2)
    # Round to a grid, then link close grid points, since rounding may part two that are close.
    rounded = (ends / exact).round() + 0.0
    _, distinct, inverse = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    spots, numbers = np.asarray(shapely.points(ends[distinct])), inverse.ravel()
    here, there = shapely.STRtree(spots).query(spots, "dwithin", 2 * exact)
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


def _chains(
    lines: list[Polyline], exact: float, join: float
) -> tuple[list[Polyline], list[Polyline]]:
    """Join lines end to end wherever exactly two meet. Return the closed and the open chains."""
    if not lines:
        return [], []
    nodes = _end_nodes(lines, exact, join)
    # For each node, the lines that end there: the line's index, and 0 for its start or 1.
    seen, at = set(), defaultdict(list)
    for index, (points, _) in enumerate(lines):
        # A line that is drawn twice counts once.
        key = (*sorted(nodes[index].tolist()), *(points.mean(axis=0) / join).round().tolist())
        if key not in seen:
            seen.add(key)
            for end in (0, 1):
                at[nodes[index, end]].append((index, end))
    closed, left, used = list[Polyline](), list[Polyline](), set()
    # Start from free ends and branches, so that no open chain is entered in its middle.
    for node in sorted(at, key=lambda node: len(at[node]) == 2):
        for index, end in at[node]:
            run, layers = [], dict[str, None]()
            while index not in used:
                used.add(index)
                run.append(lines[index].points[:: -1 if end else 1])
                layers[lines[index].layer] = None
                last = nodes[index, 1 - end]
                if len(at[last]) == 2:
                    index, end = next(other for other in at[last] if other != (index, 1 - end))
            if run:
                points = _strung(run, bool(last == node))
                (closed if last == node else left).append(Polyline(points, "+".join(layers)))
    return closed, left


def _add_ring(found: Tracing, points: Floats, layer: str, join: float) -> None:
    """Record a closed line (points, 2) as a ring, or as a fault if it crosses itself."""
    if len(points) < 4:
        return
    polygon = Polygon(points)
    if not polygon.is_valid:
        # A spur, or a loop no larger than an overshoot, is a slip of the pen and no crossing.
        parts = polygons_in(shapely.make_valid(polygon, method="structure", keep_collapsed=False))
        loops = [*parts[1:], *(Polygon(ring) for part in parts[:1] for ring in part.interiors)]
        if not parts:
            return
        if any(loop.area > 4 * join**2 for loop in loops):
            where = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()
            found.faults.append(
                Fault(polygon.convex_hull.area, layer, np.array([where], dtype=float))
            )
            return
        polygon = Polygon(parts[0].exterior)
    if polygon.area > 0:
        found.rings.append(Ring(polygon, layer))


def _networks(found: Tracing, lines: list[Polyline], exact: float, join: float) -> list[Polyline]:
    """Record the rings that crossing and branching lines enclose. Return the other lines."""
    if len(lines) < 2:
        return lines
    # A little longer, so that a line that stops just short of another still meets it.
    longer = []
    for points, _ in lines:
        out = points[[0, -1]] - points[[1, -2]]
        tips = points[[0, -1]] + out / np.maximum(np.hypot(*out.T), exact)[:, None] * join
        longer.append(LineString([tips[0], *points[1:-1], tips[1]]))
    tree, crossings = shapely.STRtree(longer), 0
    # Count overlapping boxes a batch at a time, to refuse a tangle before it is cut up.
    for start in range(0, len(longer), 100):
        crossings += tree.query(longer[start : start + 100]).shape[1]
        if crossings > _MOST_CROSSINGS:
            raise too_much(f"{_MOST_CROSSINGS:,} crossings of loose lines")
    noded = shapely.union_all(longer, grid_size=10 ** np.floor(np.log10(exact)))
    cells = polygons_in(shapely.polygonize(list(shapely.get_parts(noded))))
    cells = [cell for cell in cells if cell.area > join**2]
    wholes = [Polygon(whole.exterior) for whole in polygons_in(shapely.union_all(cells))]
    layer = "+".join(dict.fromkeys(layer for _, layer in lines))
    for whole in wholes:
        inside = [cell for cell in cells if whole.contains(cell.point_on_surface())]
        found.rings.append(Ring(whole, layer))
        found.rings += [
            Ring(Polygon(cell.exterior), layer, cell=True) for cell in inside if len(inside) > 1
        ]
    # A line that only touches or crosses a border shares next to no length with it.
    borders = shapely.union_all([cell.boundary for cell in cells]).buffer(10 * exact)
    return [
        line
        for line, drawn in zip(lines, longer, strict=True)
        if (drawn & borders).length < 3 * join
    ]


def _open_walls(found: Tracing, lines: list[Polyline], exact: float) -> None:
    """Bridge the nearest loose ends in turn, and record each ring that this closes as a fault."""
    lines = sorted(lines, key=lambda line: -LineString(line.points).length)[:_MOST_OPEN]
    ends = np.array([points[[0, -1]] for points, _ in lines]).reshape(-1, 2)
    gaps = np.abs((ends @ (1, 1j))[:, None] - ends @ (1, 1j))
    np.fill_diagonal(gaps, np.inf)
    straight = 2 * np.flatnonzero([len(points) == 2 for points, _ in lines])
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
        if end == first and len(points) > 2 and widest > exact:
            ring = Polygon(points)
            missing = sum(bridge.width for bridge in bridges) / ring.length
            if missing < 0.36 and ring.area > 0:
                layer = lines[a // 2].layer
                found.faults.append(Fault(ring.area, layer, ends[[a, b]], missing > 0.2))


def _is_thin(polygon: Polygon) -> bool:
    """Whether it fills under half of its convex hull, and is under 500 mm thick on average.

    A long band's thickness is twice its area over its perimeter.
    """
    return polygon.area < min(polygon.convex_hull.area / 2, 250 * polygon.length)


def encloses_room(polygon: Polygon) -> bool:
    """Whether it is the body of a wall round one large space, and so no floor."""
    hull = polygon.convex_hull
    return _is_thin(polygon) and polygons_in(hull - polygon)[0].area > hull.area / 2


def _rooms_in_walls(found: Tracing) -> None:
    """Record a ring for each room between walls that are drawn with their thickness.

    A doorway leaves such a room open, so it is found as a pocket in the walls' convex hull.
    """
    walls = defaultdict(list)
    for ring in found.rings:
        if not ring.cell and _is_thin(ring.polygon):
            walls[ring.layer].append(ring.polygon)
    for layer, bodies in walls.items():
        solid = shapely.union_all(bodies)
        hull = solid.convex_hull
        for room in polygons_in(hull - solid):
            mouths = shapely.get_parts(shapely.line_merge(room.exterior - solid.buffer(1e-3)))
            if room.area > solid.area / 2 and shapely.length(mouths).max(initial=0) < min(
                _DOORWAY, room.length / 5
            ):
                found.rings.append(Ring(Polygon(room.exterior), layer))


def trace(lines: list[Polyline], join: float | None) -> Tracing:
    """Find the rings that the lines enclose, and the walls that nearly enclose one.

    Ends within ``join`` of each other meet: by default 1 mm, or less in a small drawing.
    """
    size = float(np.ptp(np.concatenate([points for points, _ in lines]), axis=0).max())
    exact = max(min(size * 1e-6, 0.01), 1e-9)
    join = max(min(1.0, size / 200) if join is None else join, exact)
    found, by_layer = Tracing(), defaultdict(list)
    for points, layer in lines:
        if np.ptp(points, axis=0).max() <= exact:
            continue
        if len(points) > 3 and np.hypot(*(points[0] - points[-1])) <= exact:
            _add_ring(found, points[:-1][[*range(len(points) - 1), 0]], layer, join)
        else:
            by_layer[layer].append(Polyline(points, layer))

    def enclose(group: list[Polyline], join: float) -> list[Polyline]:
        """Record the rings that these lines make, and return the lines that are left over."""
        closed, left = _chains(group, exact, join)
        for points, layer in closed:
            _add_ring(found, points, layer, min(join, _SLIP))
        return _networks(found, left, exact, min(join, _SLIP))

    # Layer by layer first, so that dimension lines do not cut up the walls.
    left = [line for group in by_layer.values() for line in enclose(group, join)]
    if len({layer for _, layer in left}) > 1:
        left = enclose(left, min(join, _SLIP))
    _rooms_in_walls(found)
    layers = dict.fromkeys(layer for _, layer in left)
    for layer in layers:
        _open_walls(found, [line for line in left if line.layer == layer], exact)
    largest = max((ring.polygon.area for ring in found.rings), default=0)
    # With no ring of even 0.3 square metres, the broken wall may run over several layers.
    if len(layers) > 1 and largest < 3e5 and not found.faults:
        _open_walls(found, left, exact)
    found.faults = [fault for fault in found.faults if not fault.wide_open or fault.area > largest]
    return found

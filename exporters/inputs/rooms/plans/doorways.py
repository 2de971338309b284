"""The gaps in walls, found by carrying each wall's end straight on until it meets something.

A single line ends where nothing joins it. A thick wall ends in a cap: a short line, with both of
the wall's faces running back from it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .....core.basics.arrays import Floats, cross, rotated
from .....core.model.topology import components
from .segments import Segments, pairs_near, tree_of
from .swings import Swing

NARROWEST_DOOR = 400.0
_FARTHEST = 5000.0  # the widest window
_THICKEST, _THICKEST_INNER = 700.0, 350.0  # of a wall, and of one that ends before another's face
_ASKEW = 15.0  # how far out of line the two sides of a gap may be
_BESIDE_WALL = 1100.0  # the widest doorway that has a jamb on one side only


class Gap(Enum):
    SLIP = "slip"
    """Too narrow for a door, so a fault of the drawing."""
    DOOR = "doorway"
    PASSAGE = "passage"
    """Between a wall's end and another's face, with no door drawn."""
    WINDOW = "window"
    """Or any other gap in a thick wall that is no way in."""
    OPEN = "opening"
    """Too wide for a doorway, so left open."""


WAYS_IN = (Gap.DOOR, Gap.PASSAGE)


class Doorway(NamedTuple):
    kind: Gap
    ends: Floats
    """(2, 2): on the wall's middle line."""
    thickness: float
    bridge: BaseGeometry
    """The lines that close it."""

    @property
    def width(self) -> float:
        return float(np.hypot(*(self.ends[1] - self.ends[0])))


class _End(NamedTuple):
    nodes: tuple[int, ...]
    """One for a single line, and two for a cap."""
    heading: complex
    run: float
    """How far both its faces run straight before it, up to a limit."""
    glazed: bool = False
    """Whether a line already goes on from a corner."""
    flush: bool = False
    """Whether the cap is part of a longer line, as where the wall runs into another."""


class _Graph:
    """Segments that meet only at their ends. Points and headings are complex numbers here."""

    def __init__(self, segments: Segments) -> None:
        points, numbers = np.unique(segments.ends @ np.array([1, 1j]), return_inverse=True)
        self.points: list[complex] = points.tolist()
        self.links = numbers.reshape(-1, 2)
        self.ways: dict[int, list[tuple[complex, int]]] = defaultdict(list)
        headings = (segments.headings @ np.array([1, 1j])).tolist()
        for (a, b), heading in zip(self.links.tolist(), headings, strict=True):
            self.ways[a].append((heading, b))
            self.ways[b].append((-heading, a))

    def onward(self, node: int, heading: complex) -> int | None:
        return next((to for way, to in self.ways[node] if abs(way - heading) < 0.1), None)

    def along(self, start: int, heading: complex, most: float) -> Iterator[tuple[int, float]]:
        """The nodes straight on from one, and their distances, up to the first past the most."""
        node, distance = self.onward(start, heading), 0.0
        while node is not None and distance < most:
            distance = abs(self.points[node] - self.points[start])
            yield node, distance
            node = self.onward(node, heading)

    def run(self, node: int, heading: complex) -> float:
        return max((distance for _, distance in self.along(node, heading, 1200)), default=0)

    def _cap(self, node: int, back: complex) -> _End | None:
        """The cap that starts here and runs to the left, seen from behind."""
        for other, thickness in self.along(node, back * -1j, _THICKEST):
            if 30 < thickness <= _THICKEST and self.onward(other, back) is not None:
                going_on = sum(self.onward(k, -back) is not None for k in (node, other))
                runs = self.run(node, back), self.run(other, back)
                if going_on == 2 or (going_on and thickness > 450):
                    return None
                flush = {self.onward(node, back * 1j), self.onward(other, back * -1j)} != {None}
                return _End((node, other), -back, min(runs), bool(going_on), flush)
        return None

    def ends(self) -> Iterator[_End]:
        for node, ways in self.ways.items():
            if len(ways) == 1:
                yield _End((node,), -ways[0][0], self.run(node, ways[0][0]))
            elif len(ways) > 2 or abs(ways[0][0] + ways[1][0]) > 1:
                yield from filter(None, (self._cap(node, back) for back, _ in ways))


def missing_caps(walls: Segments) -> np.ndarray:
    """Lines across the ends of double-line walls that were left open, as shapely's."""
    _, first, counts = np.unique(walls.ends.reshape(-1, 2) @ (1, 1j), True, False, True)
    loose = first[counts == 1]
    ends = walls.ends.reshape(-1, 2)[loose]
    headings = walls.headings[loose // 2] * np.where(loose % 2, 1, -1)[:, None]
    spots = np.asarray(shapely.points(ends))
    a, b = pairs_near(shapely.STRtree(spots), spots, 500)
    apart = ends[b] - ends[a]
    abreast = ((headings[a] * headings[b]).sum(axis=1) > 0.99) & (cross(headings[a], apart) > 30)
    abreast &= np.abs((apart * headings[a]).sum(axis=1)) < 2 * _ASKEW
    return np.asarray(shapely.linestrings(np.stack([ends[a], ends[b]], axis=1)[abreast]))


def _hits(segments: Segments, origins: Floats, headings: Floats) -> tuple[Floats, np.ndarray]:
    """For each ray, how far it goes, or infinity; and the segment that stops it."""
    rays = shapely.linestrings(np.stack([origins, origins + headings * _FARTHEST], axis=1))
    ray, hit = pairs_near(segments.tree, np.asarray(rays), _ASKEW)
    apart = segments.ends[hit] - origins[ray, None]
    along, aside = (apart * headings[ray, None]).sum(axis=2), cross(headings[ray, None], apart)
    # Where it crosses the ray's line, or else its nearer end that is within reach of that line.
    crosses = aside[:, 0] * aside[:, 1] < 0
    share = aside[:, 0] / np.where(crosses, aside[:, 0] - aside[:, 1], 1)
    grazed = np.where(np.abs(aside) <= _ASKEW, along, np.inf).min(axis=1)
    reach = np.where(crosses, along[:, 0] + share * (along[:, 1] - along[:, 0]), grazed)
    reach[reach < 0.02] = np.inf
    order = np.argsort(-reach, kind="stable")
    distances, stops = np.full(len(origins), np.inf), np.zeros(len(origins), dtype=int)
    distances[ray[order]], stops[ray[order]] = reach[order], hit[order]
    return distances, stops


def _slips(segments: Segments, origins: Floats, headings: Floats) -> list[Doorway]:
    """From single lines' ends to anything just beside or before them."""
    points = np.asarray(shapely.points(origins))
    end, near = pairs_near(segments.tree, points, 25)
    links = shapely.get_coordinates(
        shapely.shortest_line(points[end], segments.tree.geometries[near])
    )
    links = links.reshape(-1, 2, 2)
    steps = links[:, 1] - links[:, 0]
    lengths = np.hypot(*steps.T)
    order = np.argsort(-lengths, kind="stable")
    ahead = (lengths > 0) & ((steps * headings[end]).sum(axis=1) > -0.8 * lengths)
    nearest = {int(end[k]): k for k in order[ahead[order]].tolist()}
    return [
        Doorway(
            Gap.SLIP,
            links[k],
            0,
            shapely.LineString(links[k] + np.outer((0, 0.05 / lengths[k]), steps[k])),
        )
        for k in nearest.values()
    ]


def _bridge(starts: Floats, tips: Floats, heading: Floats) -> BaseGeometry:
    """Lines from the starts to the tips and across those, a little long so that they meet."""
    tips, aside = tips + 0.05 * heading, rotated(heading, np.pi / 2) * (_ASKEW + 1)
    across = [tips[0] - aside, *tips, tips[-1] + aside]
    return shapely.MultiLineString([*np.stack([starts, tips], axis=1), np.array(across)])


def _is_glazed(doorway: Doorway, panes: Segments) -> bool:
    """Whether lines run along half of it, as those of a window or a sliding door do."""
    start, way = doorway.ends[0], (doorway.ends[1] - doorway.ends[0]) / doorway.width
    near = panes.tree.query(shapely.LineString(doorway.ends), "dwithin", doorway.thickness / 2 + 80)
    near = near[np.abs(cross(way, panes.headings[near])) < 0.05]
    spans = np.sort((panes.ends[near] - start) @ way, axis=1)
    stations = np.linspace(0.05, 0.95, 10)[:, None] * doorway.width
    return bool(((spans[:, 0] < stations) & (stations < spans[:, 1])).any(axis=1).mean() > 0.45)


class _Crossing(NamedTuple):
    """From a wall's end to whatever stops it."""

    doorway: Doorway
    end: _End
    facing: bool
    """Whether that is another wall's end."""
    is_wall: bool
    """Whether the end is surely a wall's, so that it may close on another's face."""


def _crossings(walls: Segments) -> Iterator[_Crossing]:
    graph = _Graph(walls)
    if not (ends := list(graph.ends())):
        return
    nodes = np.array([node for end in ends for node in end.nodes])
    counts = np.array([len(end.nodes) for end in ends])
    origins = np.array(graph.points)[nodes].view(float).reshape(-1, 2)
    headings = np.repeat([complex(end.heading) for end in ends], counts).view(float).reshape(-1, 2)
    reach, stops = _hits(walls, origins, headings)
    tips = origins + headings * np.minimum(reach, _FARTHEST)[:, None]
    # Two ends face each other if a ray of one lands on a corner of the other.
    ray, other = pairs_near(tree_of(origins), np.asarray(shapely.points(tips)), 40)
    opposed = ((headings[ray] * headings[other]).sum(axis=1) < -0.95) & np.isfinite(reach[ray])
    faces = np.isin(np.arange(len(nodes)), ray[opposed])
    joined = np.vstack([graph.links, np.column_stack([nodes[ray], nodes[other]])[opposed]])
    parts = components(len(graph.points), *joined.T)
    single = np.repeat(counts == 1, counts)
    for slip in _slips(walls, origins[single], headings[single]):
        yield _Crossing(slip, _End((), 0, 0), True, True)
    for end, last in zip(ends, counts.cumsum().tolist(), strict=True):
        own = list(range(last - len(end.nodes), last))
        free = [k for k in own if not end.glazed or graph.onward(nodes[k], end.heading) is None]
        first = min(free, key=lambda k: reach[k])
        width, starts, heading = float(reach[first]), origins[own], headings[first]
        facing = any(faces[k] and reach[k] < width + 60 for k in free)
        if not np.isfinite(width) or (end.glazed and not facing):
            continue
        thickness = float(np.hypot(*(starts[-1] - starts[0])))
        widths = np.where(np.abs(reach[own] - width) < 60 + thickness / 2, reach[own], width)
        middle = starts.mean(axis=0) + np.outer((0, width), heading)
        bridge = _bridge(starts, starts + widths[:, None] * heading, heading)
        is_wall = (
            not end.flush
            and parts[nodes[first]] == parts[graph.links[stops[first], 0]]
            and thickness <= _THICKEST_INNER
            and end.run >= (max(1.5 * thickness, 150) if thickness else min(width, 300))
        )
        yield _Crossing(Doorway(Gap.DOOR, middle, thickness, bridge), end, facing, bool(is_wall))


def _shuts(swing: Swing, doorway: Doorway) -> bool:
    """Whether the swing's leaf, or it and a twin, would close the doorway."""
    share, slack = swing.radius / doorway.width, doorway.thickness / 2 + 150
    line, posts = shapely.LineString(doorway.ends), shapely.MultiPoint(doorway.ends)
    return bool(
        (0.75 < share < 1.15 or 0.42 < share < 0.53)
        and posts.distance(shapely.Point(swing.hinge)) < slack + 50
        and line.distance(shapely.MultiPoint(swing.tips)) < slack
    )


def _kind(crossing: _Crossing, swung: bool, panes: Segments, widest: float) -> Gap | None:
    """None if it is no gap in a wall."""
    (doorway, end, facing, is_wall), width = crossing, crossing.doorway.width
    if width < 25:
        return Gap.SLIP
    if swung and width <= 2 * widest:
        return Gap.DOOR
    # Two ducts on one wall look like a window's two sides, but are short.
    if not (facing or is_wall) or (end.glazed and end.run < 2.5 * doorway.thickness):
        return None
    if width < NARROWEST_DOOR:
        return Gap.WINDOW if doorway.thickness else Gap.SLIP
    if _is_glazed(doorway, panes):
        return Gap.WINDOW
    if width <= (widest if facing else min(widest, _BESIDE_WALL)):
        return Gap.DOOR if facing else Gap.PASSAGE
    return Gap.OPEN if facing or width < 2000 else None


def doorways_in(
    walls: Segments, panes: Segments, swings: Sequence[Swing], widest: float
) -> list[Doorway]:
    """``walls`` meet only at their ends. ``panes`` are any lines that may be a window's."""
    hinges, spent = tree_of([swing.hinge for swing in swings]), set[int]()
    found: dict[tuple[object, ...], Doorway] = {}
    # A swing belongs to a gap between two ends, if there is one, and then to no other.
    for crossing in sorted(_crossings(walls), key=lambda crossing: not crossing.facing):
        doorway, own = crossing.doorway, []
        if doorway.width > NARROWEST_DOOR and (
            crossing.facing or doorway.thickness <= _THICKEST_INNER
        ):
            near = hinges.query(
                shapely.LineString(doorway.ends), "dwithin", doorway.thickness + 200
            ).tolist()
            own = [
                k
                for k in near
                if (crossing.facing or k not in spent) and _shuts(swings[k], doorway)
            ]
            spent.update(own * crossing.facing)
        if kind := _kind(crossing, bool(own), panes, widest):
            # Two ends that face each other both find the gap.
            place = (doorway.ends.mean(axis=0) / 5).round().tolist()
            key = kind, *place, round(doorway.thickness / 5), doorway.width < 25 and len(found)
            found.setdefault(key, doorway._replace(kind=kind))
    return list(found.values())

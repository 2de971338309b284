"""The gaps in walls, found by carrying each wall's end straight on until it meets something."""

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
from .wall_ends import ASKEW, WallEnd, WallGraph

# These come from ordinary buildings.
_WIDEST_SLIP = 25  # Nothing that is built leaves so narrow a gap, so it is a slip of the pen.
_NARROWEST_DOORWAY = 400.0
_BESIDE_WALL = 1100.0  # This is the widest doorway that has a jamb on one side only.
_WIDEST_OPENING_BESIDE_WALL = 2000  # A wall that stops farther from the next is only a stub.
_FARTHEST = 5000.0  # This is the widest window.
_THICKEST_INNER = 350.0  # Only an inner wall ends before another's face, and none is thicker.

# These allow for rounding.
_OWN_END = 0.02  # A ray that stops sooner has only met the line that it starts from.
_OVERRUN = 0.05  # A bridge is this much too long, so that it surely meets the wall.
_SAME_PLACE = 5  # Gaps whose middles and thicknesses round alike on this grid are one.

# The rest are empirical.
_BACKWARD = -0.8  # A slip at this cosine to its line, about 143°, points back along the line.
_OPPOSED = -0.95  # Ends whose headings have this cosine, about 162°, face each other.
_ON_CORNER = 40  # A ray that lands this close to a corner has hit it.
_UNEVEN_JAMB = 60  # The two faces of a wall may stop this far apart.
_SHORTEST_STUB, _SHORTEST_SINGLE_STUB = 150, 300  # Less of a thick or a single line is no wall.
_STUB_PROPORTION = 1.5  # A wall is this many times as long as it is thick, unlike a column.
_GLAZED_PROPORTION = 2.5  # A wall beside a window is this many times as long, unlike a duct.
_PANE_REACH = 80  # A pane or a sliding door may be this far outside the wall's face.
_PANE_SINE = 0.05  # It is parallel to the wall within about 3°.
_PANE_STATIONS = np.linspace(0.05, 0.95, 10)  # It is looked for at these shares of the gap.
_LEAF_SHARES = (0.75, 1.15)  # A single door's leaf is this share of its doorway.
_TWIN_SHARES = (0.42, 0.53)  # Each leaf of a double door is this share.
_TIP_REACH, _HINGE_REACH = 150, 200  # A shut leaf's two ends are this close to the wall's face.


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

    @property
    def middle(self) -> shapely.Point:
        return shapely.Point(self.ends.mean(axis=0))


def _hits(segments: Segments, origins: Floats, headings: Floats) -> tuple[Floats, np.ndarray]:
    """Return how far each ray goes, or infinity, and the segment that stops it."""
    rays = shapely.linestrings(np.stack([origins, origins + headings * _FARTHEST], axis=1))
    ray, hit = pairs_near(segments.tree, np.asarray(rays), ASKEW)
    apart = segments.ends[hit] - origins[ray, None]
    along = (apart * headings[ray, None]).sum(axis=2)
    aside = cross(headings[ray, None], apart)
    # Where it crosses the ray's line, or else its nearer end that is within reach of that line.
    crosses = aside[:, 0] * aside[:, 1] < 0
    share = aside[:, 0] / np.where(crosses, aside[:, 0] - aside[:, 1], 1)
    grazed = np.where(np.abs(aside) <= ASKEW, along, np.inf).min(axis=1)
    reach = np.where(crosses, along[:, 0] + share * (along[:, 1] - along[:, 0]), grazed)
    reach[reach < _OWN_END] = np.inf
    order = np.argsort(-reach, kind="stable")
    distances = np.full(len(origins), np.inf)
    stops = np.zeros(len(origins), dtype=int)
    distances[ray[order]] = reach[order]
    stops[ray[order]] = hit[order]
    return distances, stops


def _slips(segments: Segments, origins: Floats, headings: Floats) -> list[Doorway]:
    """Return the gaps from the ends of single lines to anything just beside or before them."""
    points = np.asarray(shapely.points(origins))
    end, near = pairs_near(segments.tree, points, _WIDEST_SLIP)
    links = shapely.get_coordinates(
        shapely.shortest_line(points[end], segments.tree.geometries[near])
    )
    links = links.reshape(-1, 2, 2)
    steps = links[:, 1] - links[:, 0]
    lengths = np.hypot(*steps.T)
    order = np.argsort(-lengths, kind="stable")
    ahead = (lengths > 0) & ((steps * headings[end]).sum(axis=1) > _BACKWARD * lengths)
    nearest = {int(end[k]): k for k in order[ahead[order]].tolist()}
    slips = []
    for k in nearest.values():
        bridge = shapely.LineString(links[k] + np.outer((0, _OVERRUN / lengths[k]), steps[k]))
        slips.append(Doorway(Gap.SLIP, ends=links[k], thickness=0, bridge=bridge))
    return slips


def _bridge(starts: Floats, tips: Floats, heading: Floats) -> BaseGeometry:
    """Return lines from the starts to the tips and across those, long enough to meet."""
    tips = tips + _OVERRUN * heading
    aside = rotated(heading, np.pi / 2) * (ASKEW + 1)
    across = [tips[0] - aside, *tips, tips[-1] + aside]
    return shapely.MultiLineString([*np.stack([starts, tips], axis=1), np.array(across)])


def _is_glazed(doorway: Doorway, panes: Segments) -> bool:
    """Return whether lines run along half of it, as those of a window or a sliding door do."""
    start, end = doorway.ends
    way = (end - start) / doorway.width
    reach = doorway.thickness / 2 + _PANE_REACH
    near = panes.tree.query(shapely.LineString(doorway.ends), "dwithin", reach)
    near = near[np.abs(cross(way, panes.headings[near])) < _PANE_SINE]
    spans = np.sort((panes.ends[near] - start) @ way, axis=1)
    stations = _PANE_STATIONS[:, None] * doorway.width
    covered = ((spans[:, 0] < stations) & (stations < spans[:, 1])).any(axis=1)
    return bool(covered.sum() >= len(stations) / 2)


class _Crossing(NamedTuple):
    """The gap from a wall's end to whatever stops it."""

    doorway: Doorway
    end: WallEnd
    facing: bool
    """Whether that is another wall's end."""
    is_wall: bool
    """Whether the end is surely a wall's, so that it may close on another's face."""


class _Rays:
    """One ray straight on from each corner of each wall's end, in the order of the ends."""

    def __init__(self, walls: Segments, graph: WallGraph, ends: list[WallEnd]) -> None:
        counts = np.array([len(end.nodes) for end in ends])
        headings = np.repeat([complex(end.heading) for end in ends], counts)
        self.graph = graph
        self.nodes = np.array([node for end in ends for node in end.nodes])
        self.origins = np.array(graph.points)[self.nodes].view(float).reshape(-1, 2)
        self.headings = headings.view(float).reshape(-1, 2)
        self.is_single = np.repeat(counts == 1, counts)
        self.reach, stops = _hits(walls, self.origins, self.headings)

        # Two ends face each other if a ray of one lands on a corner of the other.
        tips = self.origins + self.headings * np.minimum(self.reach, _FARTHEST)[:, None]
        ray, other = pairs_near(tree_of(self.origins), np.asarray(shapely.points(tips)), _ON_CORNER)
        opposed = (self.headings[ray] * self.headings[other]).sum(axis=1) < _OPPOSED
        opposed &= np.isfinite(self.reach[ray])
        self.faces_an_end = np.isin(np.arange(len(self.nodes)), ray[opposed])

        across_gaps = np.column_stack([self.nodes[ray], self.nodes[other]])[opposed]
        parts = components(len(graph.points), *np.vstack([graph.links, across_gaps]).T)
        self.hits_own_walls = parts[self.nodes] == parts[graph.links[stops, 0]]

    def crossing(self, end: WallEnd, own: list[int]) -> _Crossing | None:
        """Return the gap before this end, whose rays are ``own``, if anything stops them."""
        reach = self.reach
        free = own
        if end.glazed:
            free = [k for k in own if self.graph.onward(self.nodes[k], end.heading) is None]
        first = min(free, key=lambda k: reach[k])
        width = float(reach[first])
        facing = any(self.faces_an_end[k] and reach[k] < width + _UNEVEN_JAMB for k in free)
        if not np.isfinite(width) or (end.glazed and not facing):
            return None
        starts = self.origins[own]
        heading = self.headings[first]
        thickness = float(np.hypot(*(starts[-1] - starts[0])))
        stops_alike = np.abs(reach[own] - width) < _UNEVEN_JAMB + thickness / 2
        widths = np.where(stops_alike, reach[own], width)
        doorway = Doorway(
            Gap.DOOR,
            ends=starts.mean(axis=0) + np.outer((0, width), heading),
            thickness=thickness,
            bridge=_bridge(starts, starts + widths[:, None] * heading, heading),
        )
        is_wall = bool(self.hits_own_walls[first]) and _is_inner_wall(end, thickness, width)
        return _Crossing(doorway, end, facing, is_wall)


def _is_inner_wall(end: WallEnd, thickness: float, gap: float) -> bool:
    """Return whether the end belongs to something as long and thin as an inner wall."""
    if thickness:
        least_run = max(_STUB_PROPORTION * thickness, _SHORTEST_STUB)
    else:
        least_run = min(gap, _SHORTEST_SINGLE_STUB)
    return not end.flush and thickness <= _THICKEST_INNER and end.run >= least_run


def _crossings(walls: Segments) -> Iterator[_Crossing]:
    graph = WallGraph(walls)
    ends = list(graph.ends())
    if not ends:
        return
    rays = _Rays(walls, graph, ends)
    for slip in _slips(walls, rays.origins[rays.is_single], rays.headings[rays.is_single]):
        yield _Crossing(slip, WallEnd(nodes=(), heading=0, run=0), facing=True, is_wall=True)
    first = 0
    for end in ends:
        own = list(range(first, first + len(end.nodes)))
        first += len(own)
        if crossing := rays.crossing(end, own):
            yield crossing


def _shuts(swing: Swing, doorway: Doorway) -> bool:
    """Return whether the swing's leaf, or it and a twin, would close the doorway."""
    share = swing.radius / doorway.width
    if not any(least < share < most for least, most in (_LEAF_SHARES, _TWIN_SHARES)):
        return False
    to_face = doorway.thickness / 2
    to_hinge = shapely.MultiPoint(doorway.ends).distance(shapely.Point(swing.hinge))
    to_tip = shapely.LineString(doorway.ends).distance(shapely.MultiPoint(swing.tips))
    return bool(to_hinge < to_face + _HINGE_REACH and to_tip < to_face + _TIP_REACH)


def _kind(crossing: _Crossing, swung: bool, panes: Segments, widest: float) -> Gap | None:
    """Return what kind of gap the crossing is, or None if it is no gap in a wall."""
    doorway, end, facing, is_wall = crossing
    width = doorway.width
    if width < _WIDEST_SLIP:
        return Gap.SLIP
    if swung and width <= 2 * widest:
        return Gap.DOOR
    # Two ducts on one wall look like a window's two sides, but are short.
    is_duct = end.glazed and end.run < _GLAZED_PROPORTION * doorway.thickness
    if is_duct or not (facing or is_wall):
        return None
    if width < _NARROWEST_DOORWAY:
        return Gap.WINDOW if doorway.thickness else Gap.SLIP
    if _is_glazed(doorway, panes):
        return Gap.WINDOW
    if facing:
        return Gap.DOOR if width <= widest else Gap.OPEN
    if width <= min(widest, _BESIDE_WALL):
        return Gap.PASSAGE
    return Gap.OPEN if width < _WIDEST_OPENING_BESIDE_WALL else None


def _swings_at(crossing: _Crossing, swings: Sequence[Swing], hinges: shapely.STRtree) -> set[int]:
    """Return the indices of the swings that would close this gap."""
    doorway = crossing.doorway
    may_have_door = crossing.facing or doorway.thickness <= _THICKEST_INNER
    if doorway.width <= _NARROWEST_DOORWAY or not may_have_door:
        return set()
    reach = doorway.thickness + _HINGE_REACH
    near = hinges.query(shapely.LineString(doorway.ends), "dwithin", reach).tolist()
    return {k for k in near if _shuts(swings[k], doorway)}


def doorways_in(
    walls: Segments, panes: Segments, swings: Sequence[Swing], widest: float
) -> list[Doorway]:
    """Return the gaps in the walls, which must meet only at their ends.

    ``panes`` are any lines that may be a window's. A gap wider than ``widest`` is left open.
    """
    hinges = tree_of([swing.hinge for swing in swings])
    spent: set[int] = set()
    found: dict[tuple[object, ...], Doorway] = {}
    # A swing belongs to a gap between two ends, if there is one, and then to no other.
    for crossing in sorted(_crossings(walls), key=lambda crossing: not crossing.facing):
        doorway = crossing.doorway
        own = _swings_at(crossing, swings, hinges)
        if crossing.facing:
            spent |= own
        else:
            own -= spent
        if kind := _kind(crossing, bool(own), panes, widest):
            # Two ends that face each other both find the gap. Slips are too small to tell apart
            # by their places, so each gets a number of its own.
            place = (doorway.ends.mean(axis=0) / _SAME_PLACE).round().tolist()
            number = len(found) if doorway.width < _WIDEST_SLIP else 0
            key = kind, *place, round(doorway.thickness / _SAME_PLACE), number
            found.setdefault(key, doorway._replace(kind=kind))
    return list(found.values())

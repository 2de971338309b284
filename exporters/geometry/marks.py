"""The arcs and arrows of a prototile, as lines in its own frame. Lengths are in edges."""

from dataclasses import dataclass, replace

import numpy as np

from ...core.basics.arrays import Bools, Floats, Ints, area, heading, polar, rotated
from ...core.basics.errors import Phrase, QuasitileError
from ...core.model.family import Arc, Family, Link, Prototile
from ...core.model.tiling import Tiling
from .insets import depths_in
from .sides.curves import Classic
from .sides.notches import SideShape, check_shape, curve_of, notched_outline, profile

MARKS = ("arcs", "arrows", "none")
LEAST_MARK = 0.8
"""The width of the narrowest raised mark, or ridge between grooves, in millimetres."""
_OVERRUN = 0.06  # An arc runs this far past a notched side, so that clipping ends it cleanly.
_CLASSIC_INSET = 0.065  # Arrows lie this much further in, to keep clear of a classic notch.
_FOLLOWING = 0.7  # A flattened arc's middle moves by this share of the way that its ends do.
_DOUBLE_LINE = 0.018  # Each line of a double arc lies this far from the arc's middle.


@dataclass(frozen=True, eq=False)
class Stroke:
    """An arc as an open line."""

    points: Floats
    """(points, 2). An arc runs counter-clockwise about its corner."""
    heads: int
    """The heads of the arrow on the side where the arc starts.

    This tells the sets of arcs apart.
    """


def check_marks(family: Family, marks: str, notch: SideShape | None = None) -> None:
    """Raise unless the family has these marks, and this shape of side if one is wanted."""
    if notch is not None:
        check_shape(family, notch)
        if not family.has_notches:
            # The deep shape is the one that comes without being named.
            mend = Phrase("leave out {notched}") if notch == "deep" else Phrase("leave out {notch}")
            raise QuasitileError(f"{family.title} have no rules to notch", mend)
    offered = marks_of(family)
    if marks not in offered:
        raise QuasitileError(
            f"{family.title} have no {marks}", Phrase("use {marks}", marks=offered[0])
        )


def marks_of(family: Family) -> list[str]:
    """Return the marks that a family has, best first."""
    has = (family.has_arcs, family.has_arrows, True)
    return [marks for marks, offered in zip(MARKS, has, strict=True) if offered]


def _outside_at(tile: Prototile, index: int, place: float, notch: SideShape) -> float:
    """Return how far outside the tile a side's curve is, at this distance from its arrow's tail."""
    side = tile.sides[index]
    curve = profile(side.arrow, _length_of(tile, index), notch, tolerance=1e-4)
    after = int(np.argmax(curve[:, 0] >= place))
    left = float(np.interp(place, *curve[after - 1 : after + 1].T))
    return -left if side.along else left


def _length_of(tile: Prototile, index: int) -> float:
    tail, head = tile.arrow_ends(index)
    return float(np.linalg.norm(head - tail))


def _crossing(
    tile: Prototile, arc: Arc, index: int, notch: SideShape | None
) -> tuple[float, float]:
    """Return how far from its corner, and how far outside the tile, an arc meets this side."""
    if notch is None:
        return arc.radius, 0.0
    side = tile.sides[index]
    length = _length_of(tile, index)
    from_tail = side.along == (index == arc.corner)
    place = curve_of(side.arrow, notch).crossing
    if place is None:
        place = arc.radius if from_tail else length - arc.radius
    distance = place if from_tail else length - place
    return distance, _outside_at(tile, index, place, notch)


def _bezier(ends: Floats, handles: Floats, points: int) -> Floats:
    """Sample the cubic curve between the ends (2, 2) that leaves them along the handles (2, 2)."""
    t = np.linspace(0, 1, points)[:, None]
    controls = (ends[0], ends[0] + handles[0], ends[1] + handles[1], ends[1])
    weights = ((1 - t) ** 3, 3 * (1 - t) ** 2 * t, 3 * (1 - t) * t**2, t**3)
    return np.asarray(sum(w * point for w, point in zip(weights, controls, strict=True)))


def _flattened(circle: Floats, middle: float) -> Floats:
    """Return a curve that starts and ends as an arc about the origin does, but has this middle."""
    ends = circle[[0, -1]]
    spokes = ends / np.linalg.norm(ends, axis=1, keepdims=True)
    ways = rotated(spokes, np.array([np.pi / 2, -np.pi / 2]))
    axis = ways.sum(axis=0) / np.linalg.norm(ways.sum(axis=0))
    # The middle of a cubic curve lies 3/8 of its two handles beyond the middle of its chord.
    reach = (middle - ends.mean(axis=0) @ axis) / (3 / 8 * ways.sum(axis=0) @ axis)
    return _bezier(ends, reach * ways, len(circle))


def _arc(tile: Prototile, arc: Arc, notch: SideShape | None, points: int) -> Stroke:
    before, centre, after = np.roll(tile.outline, 1 - arc.corner, axis=0)[:3]
    first = heading(after - centre)
    last = heading(before - centre)
    angles, radii, tips = [], [], []
    ends = ((arc.corner, first, -1), (arc.corner - 1, first + (last - first) % (2 * np.pi), 1))
    for index, angle, outward in ends:
        radius, swing = _crossing(tile, arc, index, notch)
        # The curved part ends on the ideal side, or at the bottom of a socket.
        angles.append(angle + outward * np.arctan2(min(swing, 0), radius))
        radii.append(np.hypot(radius, min(swing, 0)))
        tips.append(rotated(np.array([radius, outward * (swing + _OVERRUN)]), angle))
    spokes = polar(np.linspace(angles[0], angles[1], points))
    line: Floats = np.linspace(radii[0], radii[1], points)[:, None] * spokes
    if arc.middle is not None:
        line = _flattened(line, arc.middle)
    if notch is not None:
        line = np.vstack([tips[0], line, tips[1]])
    return Stroke(centre + line, tile.sides[arc.corner].arrow.heads)


def _link_end(tile: Prototile, place: float, notch: SideShape | None) -> tuple[Floats, Floats]:
    """Return the point (2,) at which a link meets its side, and the unit vector (2,) inward."""
    index, share = int(place), place % 1
    start, end = np.roll(tile.outline, -index, axis=0)[:2]
    length = float(np.linalg.norm(end - start))
    inward = rotated((end - start) / length, np.pi / 2)
    point = start + share * (end - start)
    if notch is not None:
        from_tail = share if tile.sides[index].along else 1 - share
        point = point - inward * _outside_at(tile, index, from_tail * length, notch)
    return point, inward


def _link(tile: Prototile, link: Link, notch: SideShape | None, points: int) -> Stroke:
    found = [_link_end(tile, place, notch) for place in (link.start, link.end)]
    ends, inward = np.array(found).transpose(1, 0, 2)
    line = _bezier(ends, inward * link.reach * np.linalg.norm(ends[1] - ends[0]), points)
    if notch is not None:
        tips = ends - inward * _OVERRUN
        line = np.vstack([tips[0], line, tips[1]])
    return Stroke(line, heads=1)


def arcs(
    tile: Prototile, notch: SideShape | None = None, points: int = 17, *, apart: bool = False
) -> list[Stroke]:
    """Sample each of the tile's arcs and links at so many points.

    Neighbours' arcs curve differently, so on a notched tile each runs straight through the lobe
    that it meets, and on past the side. The caller must cut it off at the outline.

    A picture shows the arcs as parts of circles, as the books do. On a piece that is made, two that
    touched would become one lump, so ``apart`` flattens those.
    """
    strokes = []
    for arc in tile.arcs:
        # Where a notch moves the first arc's ends, its middle follows, and the others make way.
        first = tile.arcs[0]
        moved = _crossing(tile, first, first.corner, notch)[0] - first.radius
        give = _FOLLOWING * (moved if arc is first else -moved)
        middle = arc.middle + give if apart and arc.middle is not None else None
        strokes.append(_arc(tile, replace(arc, middle=middle), notch, points))
    return strokes + [_link(tile, link, notch, points) for link in tile.links]


def line_scale(tile: Prototile) -> float:
    """Return how much wider than usual a tile's curves are drawn, if it is many edges across."""
    return max(float(np.sqrt(area(tile.outline))), 1.0)


def arrowheads(tile: Prototile, index: int, size: float, inset: float = 0.0) -> Floats:
    """Return (heads, 3, 2): the chevrons of the arrow at the middle of side ``index``.

    Each is ``size`` wide, with its tip as its middle point, and lies ``inset`` inside the tile.
    """
    side = tile.sides[index]
    tail, head = tile.arrow_ends(index)
    shifts = np.arange(side.arrow.heads) - (side.arrow.heads - 1) / 2
    chevron = np.array([(-0.5, 0.5), (0.4, 0), (-0.5, -0.5)])
    points = size * (chevron + shifts[:, None, None] * (0.9, 0))
    points[..., 1] += inset if side.along else -inset
    return rotated(points, heading(head - tail)) + (tail + head) / 2


def inner_arrowheads(tile: Prototile, notch: SideShape | None, size: float, inset: float) -> Floats:
    """Return (heads, 3, 2): the chevrons of all sides, ``inset`` inside the tile.

    Where a socket or another arrow is in the way, each moves as little as it can along its side
    or further in. A classic notch is shallow, so there they all just lie further in.
    """
    sides = range(len(tile.sides))
    if notch is None or isinstance(curve_of(tile.sides[0].arrow, notch), Classic):
        if notch:
            inset += _CLASSIC_INSET
        return np.concatenate([arrowheads(tile, k, size, inset) for k in sides])
    outline = notched_outline(tile, notch, 2e-3)
    placed = np.zeros((0, 3, 2))
    along, inward = (grid.ravel() for grid in np.mgrid[-0.3:0.3:21j, -0.1:0.15:11j])
    for index in sides:
        heads = arrowheads(tile, index, 0.85 * size, inset)
        tail, head = tile.arrow_ends(index)
        moves = np.column_stack([along, inward * (1 if tile.sides[index].along else -1)])
        choices = heads + rotated(moves, heading(head - tail))[:, None, None]
        points = choices.reshape(len(choices), -1, 2)
        room = depths_in(points.reshape(-1, 2), outline).reshape(len(choices), -1).min(axis=1)
        apart = np.linalg.norm(points[:, :, None] - placed.reshape(-1, 2), axis=3)
        lacking = np.maximum(inset - size / 2 - room, 0)
        lacking += np.maximum(0.8 * size - apart.min(axis=(1, 2), initial=1), 0)
        # Lacking room costs far more than moving, and moving in costs more than moving along.
        best = (20 * lacking + np.hypot(along, 2 * inward)).round(9).argmin()
        placed = np.concatenate([placed, choices[best]])
    return placed


def mark_lines(tile: Prototile, marks: str, notch: SideShape | None, edge: float) -> list[Floats]:
    """Return open lines (points, 2) to engrave, in millimetres. They still need clipping."""
    if marks == "arrows":
        return list(inner_arrowheads(tile, notch, size=0.09, inset=0.09) * edge)
    if marks != "arcs":
        return []
    lines: list[Floats] = []
    for stroke in arcs(tile, notch, points=49, apart=True):
        along = np.gradient(stroke.points, axis=0)
        aside = rotated(along / np.hypot(*along.T)[:, None], np.pi / 2)
        # A double arrow's arc is a double line, so that the two sets differ.
        shifts = (-_DOUBLE_LINE, _DOUBLE_LINE) if stroke.heads == 2 else (0,)
        lines += [(stroke.points + shift * aside) * edge for shift in shifts]
    return lines


def on_tiles(points: Floats, tiling: Tiling, chosen: Bools | Ints, edge: float = 1.0) -> Floats:
    """Copy points (..., 2) from a prototile's frame onto the chosen tiles, as (tiles, ..., 2).

    ``chosen`` is a mask or indices. ``edge`` scales only the tiles' positions, so the points must
    already be in the unit of the result.
    """
    spread = (slice(None),) + (None,) * (points.ndim - 1)
    anchors = tiling.vertices[tiling.tiles[chosen, 0]] * edge
    copies: Floats = rotated(points[None], tiling.angles[chosen][spread]) + anchors[spread]
    return copies

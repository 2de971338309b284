"""The tray from above: a rim that stands one clearance from the finished patch.

A tray larger than the bed or the sheet is cut into rows and each row into parts, which join by
round knobs.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import TypeVar

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.basics.arrays import Floats, rotated
from ....core.basics.errors import Mention, Phrase, QuasitileError
from ....core.model.tiling import Tiling
from ....core.model.topology import components, tiles_across
from ...geometry.marks import on_tiles
from ...geometry.polygons import TOLERANCE, merged, offset, opened, polygons_in, ring_of
from ...geometry.sides.checking import ideal_outline
from .options import LEAST_WALL, PuzzleOptions
from .outlines import tip_width

T = TypeVar("T")

RIM = 5.0
"""The rim's width where it is narrowest."""
MAX_PARTS = 400

# These lengths are in millimetres.
_KNOB_RADIUS = 5.0
_KNOB_NECK = 6.0
_KNOB_REACH = 12.0  # how far a knob reaches past its seam
_KNOB_WALL = 3.0  # the least material round a socket
_KNOB_SPACING = 60  # a seam has about one knob in this length
_MOST_CLEARANCE = _KNOB_RADIUS - _KNOB_NECK / 2 - 0.5  # with more, a knob would slip out
_FINGER = 9.0  # the radius of a gap in the rim
_HAIR = 1e-6  # more than the rounding of floats, and less than any real length
_LARGEST_STOCK = 20_000  # the search for a bed or sheet that works stops here

_ROUNDISH = 1.3  # a tray is round if that takes less than this many times the area of its hull


@dataclass(frozen=True, eq=False)
class Tray:
    """A tray as seen from above, in the patch's coordinates."""

    outline: Polygon
    pocket: Polygon
    parts: list[Polygon]
    """The parts are listed row by row from the top, and each row from the left."""


def _pocket(patch: Tiling, options: PuzzleOptions) -> Polygon:
    # Only tiles on the border shape the pocket.
    border = patch.select(np.flatnonzero(tiles_across(patch).min(axis=1) < 0))
    rings: list[Floats] = []
    for kind, tile in enumerate(patch.family.prototiles):
        outline = ideal_outline(tile, options.sides, options.edge)
        rings += list(on_tiles(outline, border, border.kinds == kind, options.edge))
    pocket = Polygon(polygons_in(merged(rings))[0].exterior).simplify(1e-4)
    # Growing too far and shrinking back blunts the rim's spikes to the least wall.
    grown = offset(pocket, (options.clearance + LEAST_WALL) / 2)
    return Polygon(polygons_in(offset(grown, -LEAST_WALL / 2))[0].exterior)


def _outline(pocket: Polygon) -> Polygon:
    """Return a circle round a roundish pocket, or else the pocket's convex hull, with a rim."""
    hull = pocket.convex_hull
    radius = float(shapely.minimum_bounding_radius(pocket))
    if math.pi * radius**2 < _ROUNDISH * hull.area:
        centre = shapely.minimum_bounding_circle(pocket).centroid
        return centre.buffer(radius + RIM, quad_segs=64)
    return hull.buffer(RIM, quad_segs=12)


def _cuts(low: float, high: float, room: float) -> list[tuple[float, float]]:
    """Divide a span into equal parts that each fit the room, even with a knob."""
    count = 1 if high - low <= room else math.ceil((high - low) / (room - _KNOB_REACH))
    places = np.linspace(low, high, count + 1).round(3)
    places[[0, -1]] += (-1, 1)
    return list(pairwise(places.tolist()))


def _cells(outline: Polygon, room: Floats) -> list[Polygon]:
    """Cut the outline into rows, and each row into cells that fit the room (2,)."""
    left, bottom, right, top = outline.bounds
    cells = []
    for low, high in _cuts(bottom, top, room[1])[::-1]:
        row = outline & shapely.box(left - 1, low, right + 1, high)
        for start, end in _cuts(row.bounds[0], row.bounds[2], room[0]):
            cells.append(polygons_in(row & shapely.box(start, low, end, high))[0])
    return cells


def _knob() -> Polygon:
    """Return a knob that stands on the origin and points along x."""
    head = shapely.Point(_KNOB_REACH - _KNOB_RADIUS, 0).buffer(_KNOB_RADIUS, quad_segs=7)
    return polygons_in(head | shapely.box(-1, -_KNOB_NECK / 2, _KNOB_RADIUS, _KNOB_NECK / 2))[0]


def _joined(cells: list[Polygon]) -> list[BaseGeometry] | None:
    """Return the cells with knobs across their seams, or None if those do not join them all."""
    parts: list[BaseGeometry] = list(cells)
    knob = ring_of(_knob())
    links = [
        (0, 0)
    ]  # Linking a cell to itself changes nothing, and keeps the list from being empty.
    for first, second in combinations(range(len(cells)), 2):
        # Two cells' seam is where their boxes meet.
        box, other_box = np.array(cells[first].bounds), np.array(cells[second].bounds)
        start = np.maximum(box[:2], other_box[:2])
        end = np.minimum(box[2:], other_box[2:])
        length = math.dist(start, end)
        if (end - start).min() < -_HAIR or length < _KNOB_NECK:
            continue
        # Knobs point right or down, so a part grows on one side only in each direction.
        angle = 0.0 if end[0] - start[0] < _HAIR else -math.pi / 2
        count = max(round(length / _KNOB_SPACING), 1)
        for place in (np.arange(count) + 0.5) / count:
            shape = Polygon(rotated(knob, angle) + start + place * (end - start))
            around = shape.buffer(_KNOB_WALL)
            sides = (parts[first] | parts[second]).buffer(0.01)
            if sides.contains(around) and (around & parts[first]).within(cells[first].buffer(0.01)):
                parts[first] = parts[first] | shape
                parts[second] = parts[second] - shape
                links.append((first, second))
    is_in_one_piece = not components(len(cells), *np.array(links).T).any()
    return parts if is_in_one_piece else None


def tray_parts(outline: Polygon, options: PuzzleOptions, room: Floats) -> list[Polygon] | None:
    """Return parts that each fit the room (2,) and that all join, or None if there are none."""
    if outline.area >= MAX_PARTS * np.prod(room - _KNOB_REACH) or room.min() <= 3 * _KNOB_REACH:
        return None
    cells = _cells(outline, room)
    if len(cells) == 1:
        return [outline]
    if len(cells) > MAX_PARTS or options.clearance > _MOST_CLEARANCE:
        return None
    parts = _joined(cells)
    if parts is None:
        return None
    inset = [opened(offset(part, -options.clearance / 2), tip_width(options)) for part in parts]
    return [polygons_in(part.simplify(3 * TOLERANCE))[0] for part in inset]


def whole_tray(patch: Tiling, options: PuzzleOptions) -> Tray:
    pocket = _pocket(patch, options)
    outline = _outline(pocket)
    return Tray(outline, pocket, parts=[outline])


def finger_gap(
    tray: Tray, outside: shapely.Point, options: PuzzleOptions, inward: float = 0.0
) -> BaseGeometry:
    """Return a gap through the rim toward this point, where a finger can get at a piece.

    It runs on past the pocket's edge by ``inward`` times its own half width.
    """
    # A gap must be too narrow for a piece to slide out through.
    radius = min(_FINGER, 0.33 * options.edge * options.family.mean_area**0.5)
    start, end = shapely.get_coordinates(shapely.shortest_line(outside, tray.pocket))
    end = end + (end - start) / math.dist(start, end) * inward * radius
    return shapely.LineString([start, end]).buffer(radius, quad_segs=12)


def finger_gaps(tray: Tray, options: PuzzleOptions) -> BaseGeometry:
    """Return the two gaps of a printed tray, which are on its left and its right."""
    left, _, right, _ = tray.outline.bounds
    y = tray.pocket.centroid.y
    return shapely.union_all(
        [finger_gap(tray, shapely.Point(x, y), options) for x in (left - 1, right + 1)]
    )


def fitted_to(stock: Mention, room: Floats, tray: Tray, split: Callable[[Floats], T | None]) -> T:
    """Return what ``split`` makes of the tray in the room (2,) that the stock leaves.

    If that is nothing, the error gives the least size of stock that works, in steps of 10 mm or 5%.
    """
    found = split(room)
    if found is not None:
        return found
    size = np.array(stock.value, dtype=float)
    larger = size
    side = float(size.min())
    while side < _LARGEST_STOCK:
        side = 10 * math.ceil(side * 0.105)  # 5% more, rounded up to 10 mm
        larger = np.maximum(size, side)
        # A laser's room is only 98% of its sheet.
        if split(room + 0.98 * (larger - size)) is not None:
            break
    width, height = np.ptp(np.reshape(tray.outline.bounds, (2, 2)), axis=0)
    raise QuasitileError(
        f"The {width:.0f} x {height:.0f} mm tray cannot be split into parts that fit and join",
        Phrase("use {} or larger", Mention(stock.name, tuple(larger.tolist()))),
        Phrase("ask for fewer {pieces}"),
        Phrase("use {tray}", tray=False),
    )

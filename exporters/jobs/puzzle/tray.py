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
from ...geometry.polygons import TOLERANCE, offset, opened, polygons_in, ring_of
from .options import LEAST_WALL, PuzzleOptions
from .outlines import ideal_outline, tip_width

T = TypeVar("T")

RIM = 5.0
"""The rim's width where it is narrowest."""
MAX_PARTS = 400

_KNOB_RADIUS = 5.0
_KNOB_NECK = 6.0
_KNOB_REACH = 12.0
_KNOB_WALL = 3.0


@dataclass(frozen=True, eq=False)
class Tray:
    """In the patch's frame."""

    outline: Polygon
    pocket: Polygon
    parts: list[Polygon]
    """In reading order."""


def _pocket(patch: Tiling, options: PuzzleOptions) -> Polygon:
    # Only tiles on the border shape the pocket.
    border = patch.select(np.flatnonzero(tiles_across(patch).min(axis=1) < 0))
    tiles = [
        Polygon(ring)
        for kind, tile in enumerate(patch.family.prototiles)
        for ring in on_tiles(
            ideal_outline(tile, options), border, border.kinds == kind, options.edge
        )
    ]
    # A hair's growth closes the seams, where neighbours' floats differ in the last digit.
    merged = shapely.union_all(shapely.buffer(tiles, 1e-6, join_style="mitre"))
    pocket = Polygon(polygons_in(merged)[0].exterior).simplify(1e-4)
    # Growing too far and shrinking back blunts the rim's spikes to the least wall.
    grown = offset(pocket, (options.clearance + LEAST_WALL) / 2)
    return Polygon(polygons_in(offset(grown, -LEAST_WALL / 2))[0].exterior)


def _outline(pocket: Polygon) -> Polygon:
    """A circle round a roundish patch, and its convex hull otherwise."""
    hull, radius = pocket.convex_hull, float(shapely.minimum_bounding_radius(pocket))
    if math.pi * radius**2 < 1.3 * hull.area:
        centre = shapely.minimum_bounding_circle(pocket).centroid
        return centre.buffer(radius + RIM, quad_segs=64)
    return hull.buffer(RIM, quad_segs=12)


def _cuts(low: float, high: float, room: float) -> list[tuple[float, float]]:
    count = 1 if high - low <= room else math.ceil((high - low) / (room - _KNOB_REACH))
    places = np.linspace(low, high, count + 1).round(3)
    places[[0, -1]] += (-1, 1)
    return list(pairwise(places.tolist()))


def _cells(outline: Polygon, room: Floats) -> list[Polygon]:
    left, bottom, right, top = outline.bounds
    cells = []
    for low, high in _cuts(bottom, top, room[1])[::-1]:
        row = outline & shapely.box(left - 1, low, right + 1, high)
        for start, end in _cuts(row.bounds[0], row.bounds[2], room[0]):
            cells.append(polygons_in(row & shapely.box(start, low, end, high))[0])
    return cells


def _knob() -> Polygon:
    """On the origin, pointing along x."""
    head = shapely.Point(_KNOB_REACH - _KNOB_RADIUS, 0).buffer(_KNOB_RADIUS, quad_segs=7)
    return polygons_in(head | shapely.box(-1, -_KNOB_NECK / 2, _KNOB_RADIUS, _KNOB_NECK / 2))[0]


def _joined(cells: list[Polygon]) -> list[BaseGeometry] | None:
    """The cells with knobs across their seams, or None if those do not join them all."""
    parts: list[BaseGeometry] = list(cells)
    knob, links = ring_of(_knob()), [(0, 0)]
    for first, second in combinations(range(len(cells)), 2):
        a, b = np.array(cells[first].bounds), np.array(cells[second].bounds)
        start, end = np.maximum(a[:2], b[:2]), np.minimum(a[2:], b[2:])
        if (end - start).min() < -1e-6 or (length := math.dist(start, end)) < _KNOB_NECK:
            continue
        # Knobs point right or down, so a part grows on one side only in each direction.
        angle = 0.0 if end[0] - start[0] < 1e-6 else -math.pi / 2
        count = max(round(length / 60), 1)
        for place in (np.arange(count) + 0.5) / count:
            shape = Polygon(rotated(knob, angle) + start + place * (end - start))
            around = shape.buffer(_KNOB_WALL)
            sides = (parts[first] | parts[second]).buffer(0.01)
            if sides.contains(around) and (around & parts[first]).within(cells[first].buffer(0.01)):
                parts[first], parts[second] = parts[first] | shape, parts[second] - shape
                links.append((first, second))
    return None if components(len(cells), *np.array(links).T).any() else parts


def tray_parts(outline: Polygon, options: PuzzleOptions, room: Floats) -> list[Polygon] | None:
    """Parts that each fit the room (2,) and all join; None if there are none such."""
    parts = None
    if outline.area < MAX_PARTS * np.prod(room - _KNOB_REACH) and room.min() > 3 * _KNOB_REACH:
        cells = _cells(outline, room)
        if len(cells) == 1:
            return [outline]
        parts = _joined(cells) if len(cells) <= MAX_PARTS else None
    if parts is None or options.clearance > _KNOB_RADIUS - _KNOB_NECK / 2 - 0.5:
        return None
    inset = [opened(offset(part, -options.clearance / 2), tip_width(options)) for part in parts]
    return [polygons_in(part.simplify(3 * TOLERANCE))[0] for part in inset]


def whole_tray(patch: Tiling, options: PuzzleOptions) -> Tray:
    pocket = _pocket(patch, options)
    return Tray(outline := _outline(pocket), pocket, [outline])


def fitted_to(stock: Mention, room: Floats, tray: Tray, split: Callable[[Floats], T | None]) -> T:
    """What ``split`` makes of the tray in the room (2,) that the stock leaves.

    If that is nothing, the error gives the least size of stock that works, in steps of 10 mm or 5%.
    """
    if (found := split(room)) is not None:
        return found
    size = np.array(stock.value, dtype=float)
    larger, side = size, float(size.min())
    while side < 20_000:
        larger = np.maximum(size, side := 10 * math.ceil(side * 0.105))
        if split(room + 0.98 * (larger - size)) is not None:
            break
    width, height = np.ptp(np.reshape(tray.outline.bounds, (2, 2)), axis=0)
    raise QuasitileError(
        f"The {width:.0f} x {height:.0f} mm tray cannot be split into parts that fit and join",
        Phrase("use {} or larger", Mention(stock.name, tuple(larger.tolist()))),
        Phrase("fewer {pieces}"),
        Phrase("{tray}", tray=False),
    )

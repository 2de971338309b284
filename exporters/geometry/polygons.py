"""Small plane operations on shapely geometry, in millimetres."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...core.basics.arrays import Floats
from .placement import Placement

Shapes = TypeVar("Shapes")

TOLERANCE = 0.003
"""How far a polygon may stray from the curve that it stands for."""
_HAIR = 1e-6


def polygons_in(geometry: BaseGeometry) -> list[Polygon]:
    """Return a geometry's polygons, largest first, without its points, lines and empty parts."""
    # Twice, since a collection may hold a multipolygon.
    flat = shapely.get_parts(shapely.get_parts(geometry))
    parts = [part for part in flat if isinstance(part, Polygon) and part.area]
    return sorted(parts, key=lambda part: -part.area)


def ring_of(geometry: BaseGeometry) -> Floats:
    """Return the largest polygon's outer ring as (points, 2), counter-clockwise and not closed."""
    polygon = polygons_in(geometry)[0]
    points = shapely.get_coordinates(polygon.exterior)
    return points[:-1] if polygon.exterior.is_ccw else points[:0:-1]


def offset(geometry: BaseGeometry, distance: float) -> BaseGeometry:
    """Grow a geometry, or shrink it by a negative distance, with round corners."""
    # A chord over an angle a strays r * a² / 8 from its arc. Keep that within the tolerance.
    segments = math.ceil(math.pi / 2 * math.sqrt(abs(distance) / (8 * TOLERANCE)))
    return geometry.buffer(distance, quad_segs=max(segments, 2))


def opened(geometry: BaseGeometry, width: float) -> BaseGeometry:
    """Keep what a disc of this diameter can cover from inside: tips round off, thin walls go."""
    return offset(offset(geometry, -width / 2), width / 2)


def hull_of(points: Floats) -> Polygon:
    """Return the convex hull of points (points, 2) that do not all lie on one line."""
    hull = shapely.LineString(points).convex_hull
    assert isinstance(hull, Polygon)
    return hull


def merged(rings: Iterable[Floats]) -> BaseGeometry:
    """Return what tiles cover together, given the ring (points, 2) of each."""
    tiles = np.array([Polygon(ring) for ring in rings], dtype=object)
    # A hair's growth closes the seams, where neighbours' floats differ in the last digit.
    return shapely.union_all(shapely.buffer(tiles, _HAIR, join_style="mitre"))


def moved(shapes: Shapes, placement: Placement) -> Shapes:
    """Apply a placement to a geometry, or to an array of them."""
    transform: Any = shapely.transform
    return transform(shapes, placement.apply)  # type: ignore[no-any-return]


def box_size(geometry: BaseGeometry) -> tuple[float, float]:
    """Return the long and the short side of the smallest rectangle round it, at any angle."""
    box = shapely.get_coordinates(shapely.oriented_envelope(geometry))
    short, long = sorted(math.dist(box[1], corner) for corner in (box[0], box[2]))
    return long, short


def clipped_lines(lines: Sequence[Floats], region: BaseGeometry) -> list[Floats]:
    """Return the parts (points, 2) of the open lines (points, 2) that lie in the region."""
    if not len(lines):
        return []
    inside = shapely.intersection([shapely.LineString(line) for line in lines], region)
    parts = shapely.get_parts(shapely.get_parts(inside))
    return [shapely.get_coordinates(part) for part in parts[shapely.length(parts) > 0]]


@dataclass(frozen=True)
class Spot:
    """A circle inside a piece, in which to write."""

    middle: Floats
    radius: float


def roomiest(geometry: BaseGeometry) -> Spot:
    """Return the largest circle in the largest polygon, to within a fiftieth of its size."""
    polygon = polygons_in(geometry)[0]
    circle = shapely.maximum_inscribed_circle(polygon, math.sqrt(polygon.area) / 50)
    return Spot(shapely.get_coordinates(circle)[0], circle.length)

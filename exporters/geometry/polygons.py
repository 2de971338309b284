"""Small plane operations on shapely geometry, in millimetres."""

import math
from collections.abc import Sequence
from typing import Any, TypeVar

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...core.arrays import Floats
from .placement import Placement

Shapes = TypeVar("Shapes")

TOLERANCE = 0.003
"""How far a polygon may stray from the curve that it stands for."""


def polygons_in(geometry: BaseGeometry) -> list[Polygon]:
    """Its polygons, largest first."""
    parts = [
        part for part in shapely.get_parts(geometry) if isinstance(part, Polygon) and part.area
    ]
    return sorted(parts, key=lambda part: -part.area)


def ring_of(geometry: BaseGeometry) -> Floats:
    """The largest outer ring, counter-clockwise, without a repeat of its first point."""
    polygon = polygons_in(geometry)[0]
    points = shapely.get_coordinates(polygon.exterior)
    return points[:-1] if polygon.exterior.is_ccw else points[:0:-1]


def offset(geometry: BaseGeometry, distance: float) -> BaseGeometry:
    """Grown, or shrunk for a negative distance, with round corners."""
    segments = math.ceil(math.pi / 2 * math.sqrt(abs(distance) / (8 * TOLERANCE)))
    return geometry.buffer(distance, quad_segs=max(segments, 2))


def opened(geometry: BaseGeometry, width: float) -> BaseGeometry:
    """What a disc of this width can reach from inside: tips are rounded, thinner walls go."""
    return offset(offset(geometry, -width / 2), width / 2)


def moved(shapes: Shapes, placement: Placement) -> Shapes:
    """A geometry, or an array of them."""
    transform: Any = shapely.transform
    return transform(shapes, placement.apply)  # type: ignore[no-any-return]


def box_size(geometry: BaseGeometry) -> tuple[float, float]:
    """The long and the short side of the smallest box round it."""
    box = shapely.get_coordinates(shapely.oriented_envelope(geometry))
    short, long = sorted(math.dist(box[1], corner) for corner in (box[0], box[2]))
    return long, short


def clipped_lines(lines: Sequence[Floats], region: BaseGeometry) -> list[Floats]:
    """The parts of the lines that lie in the region."""
    inside = [shapely.LineString(line) & region for line in lines]
    return [shapely.get_coordinates(part) for part in shapely.get_parts(inside) if part.length]

"""Small plane operations on shapely geometry, in millimetres."""

import math

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..core.arrays import Floats, rotated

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


def moved(polygon: Polygon, angle: float, position: Floats | tuple[float, float]) -> Polygon:
    """Turned about the origin, then moved."""
    return shapely.transform(polygon, lambda points: rotated(points, angle) + np.asarray(position))

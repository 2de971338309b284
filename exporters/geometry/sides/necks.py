"""The narrowest place on which a large part of a piece hangs."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats, cross
from ..polygons import ring_of

_POINTS = 400  # so many points round the outline are tried as the ends of a cut
_TRIED_AT_ONCE = 500


class Neck(NamedTuple):
    width: float
    ends: Floats
    """(2, 2): the ends of the shortest cut through it."""


def narrowest_neck(outline: Polygon, least_area: float) -> Neck:
    """Return the shortest straight cut that parts more than ``least_area`` from the piece."""
    places = np.linspace(0, 1, _POINTS, endpoint=False)
    border = shapely.LinearRing(ring_of(outline))
    points = shapely.get_coordinates(
        shapely.line_interpolate_point(border, places, normalized=True)
    )
    # By the shoelace formula, a running sum gives the area that each cut takes off.
    swept = np.append(0, np.cumsum(cross(points[:-1], points[1:])))
    first, second = np.triu_indices(_POINTS, 1)
    areas = (swept[second] - swept[first] + cross(points[second], points[first])) / 2
    is_large = np.minimum(areas, outline.area - areas) > least_area
    cuts = np.stack([points[first[is_large]], points[second[is_large]]], axis=1)
    widths = np.linalg.norm(cuts[:, 0] - cuts[:, 1], axis=1)
    order = np.argsort(widths, kind="stable")
    inside = outline.buffer(1e-6)
    shapely.prepare(inside)
    for start in range(0, len(order), _TRIED_AT_ONCE):
        tried = order[start : start + _TRIED_AT_ONCE]
        is_through = shapely.contains(inside, shapely.linestrings(cuts[tried]))
        if is_through.any():
            best = tried[is_through.argmax()]
            return Neck(float(widths[best]), cuts[best])
    return Neck(math.inf, points[:2])

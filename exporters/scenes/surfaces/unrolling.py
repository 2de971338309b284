"""Laying a surface out flat at true scale, as if it were cut from paper."""

import heapq
from itertools import count

import numpy as np

from ....core.basics.arrays import Floats, Ints
from ....core.model.topology import twins
from ...geometry.facets import normals_of, plane_axes, unit

_FRONT = np.array([0, -1, 0])
_SAME_FOLD = np.radians(1)  # Folds that differ by less than this count as equally sharp.
_MARGIN = 0.05  # Separate parts lie this share of their height apart.


def _first_triangle(corners: Floats, normal: Floats) -> Floats:
    """Return its corners (3,) as complex numbers, with the real axis level and the other uphill."""
    across, uphill, _ = plane_axes(normal)
    return np.asarray(corners @ across + 1j * (corners @ uphill))


def _apexes(corners: Floats) -> Floats:
    """Return (triangles, 3): where the third corner lies if each side runs from 0 to 1."""
    sides = np.roll(corners, -1, axis=1) - corners
    to_apex = np.roll(corners, -2, axis=1) - corners
    along = (sides * to_apex).sum(axis=2)
    beside = np.linalg.norm(np.cross(sides, to_apex), axis=2)
    return np.asarray((along + 1j * beside) / (sides**2).sum(axis=2))


def unrolled(points: Floats, triangles: Ints) -> Floats:
    """Return the corners (triangles, 3, 2) in the plane, with every length as it is in space.

    Triangles are hinged flat one by one, from the front, and always over the gentlest fold that is
    left. So the cuts fall on sharp edges and at the back. Where the surface is curved both ways,
    the result is torn or overlaps itself.
    """
    corners = points[triangles]
    normals = unit(normals_of(corners))
    twin = twins(triangles)
    cosines = (np.repeat(normals, 3, axis=0) * normals[twin // 3]).sum(axis=1)
    folds = np.rint(np.arccos(cosines.clip(-1, 1)) / _SAME_FOLD).tolist()
    apexes = _apexes(corners).ravel().tolist()
    twin_of = twin.tolist()

    # A corner has the number of the side that starts there.
    places = [0j] * len(twin)
    parts = np.full(len(triangles), -1)
    hinges: list[tuple[float, int, int]] = []
    arrivals = count()

    def lay(triangle: int, part: int) -> None:
        parts[triangle] = part
        for side in range(3 * triangle, 3 * triangle + 3):
            if twin_of[side] >= 0:
                heapq.heappush(hinges, (folds[side], next(arrivals), side))

    def following(corner: int, steps: int) -> int:
        return corner - corner % 3 + (corner + steps) % 3

    for first in np.argsort(-(normals @ _FRONT), kind="stable").tolist():
        if parts[first] >= 0:
            continue
        places[3 * first : 3 * first + 3] = _first_triangle(corners[first], normals[first])
        lay(first, first)
        while hinges:
            side = heapq.heappop(hinges)[2]
            other = twin_of[side]
            if parts[other // 3] < 0:
                start, end = places[following(side, 1)], places[side]
                places[other] = start
                places[following(other, 1)] = end
                places[following(other, 2)] = start + (end - start) * apexes[other]
                lay(other // 3, first)
    flat = np.array(places).reshape(-1, 3)
    return _in_a_row(np.stack([flat.real, flat.imag], axis=-1), parts)


def _in_a_row(flat: Floats, parts: Ints) -> Floats:
    """Move the separate parts so that they lie side by side, from the origin on."""
    numbers = np.unique(parts, return_inverse=True)[1]
    low = np.full((numbers.max() + 1, 2), np.inf)
    high = -low
    np.minimum.at(low, numbers, flat.min(axis=1))
    np.maximum.at(high, numbers, flat.max(axis=1))
    widths, heights = (high - low).T
    widths = widths + _MARGIN * heights
    starts = np.column_stack([np.cumsum(widths) - widths, np.zeros(len(widths))])
    return np.asarray(flat + (starts - low)[numbers, None])

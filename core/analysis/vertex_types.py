"""The types of vertex in a tiling from a lattice, and the part of the window that each takes.

A vertex has an edge to each of its neighbours in the lattice that is accepted too. So its place
in the window decides which edges it has, and a type is as common as its part of the window is
large. A vertex's *star* has one bit for each direction in which an edge leaves it.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Bools, Floats, Ints, area, cross
from ..methods.lattice.multigrid import lattice_of
from ..methods.lattice.projection import internal_star, levels, windows
from ..model.family import Family
from ..model.regions import clipped_ring
from ..model.tiling import Tiling
from ..model.topology import border_sides

_TINY = 1e-9  # A length or an area that is smaller than this comes from rounding.


class VertexType(NamedTuple):
    star: int
    """Of all the turned copies of its star, this is the lowest number."""
    depth: int
    """How many levels its windows lie from the first or the last. This tells apart two types
    that have the same edges with different arrows."""


class Domain(NamedTuple):
    """A convex part of a window in which all vertices have the same star."""

    polygon: Floats
    level: int
    type: int
    """An index into ``vertex_types``."""


def holds(polygon: Floats, points: Floats) -> Bools:
    """Return (points,): whether each lies inside a convex, counter-clockwise polygon."""
    sides = np.roll(polygon, -1, axis=0) - polygon
    return np.asarray((cross(sides, points[:, None] - polygon) > 0).all(axis=1))


def _stars_at(family: Family, level: int, points: Floats) -> Ints:
    """Return (points,): the star of a vertex whose image lies at each point of this window."""
    lattice = lattice_of(family)
    polygons = windows(family)
    stars = np.zeros(len(points), int)
    for sign, half_turns in ((1, 0), (-1, 1)):
        other = level + sign if lattice.integer_sum else level
        if not 0 <= other < len(polygons):
            continue
        for direction, step in zip(lattice.star, internal_star(family), strict=True):
            bit = (direction + half_turns * family.order // 2) % family.order
            stars += holds(polygons[other], points + sign * step) * 2**bit
    return stars


def _type_of(family: Family, level: int, star: int) -> VertexType:
    bits = f"{star:0{family.order}b}"
    lowest = min(int(bits[turn:] + bits[:turn], 2) for turn in range(family.order))
    return VertexType(lowest, min(level, len(windows(family)) - 1 - level))


def _split(polygon: Floats, start: Floats, end: Floats) -> list[Floats]:
    """Cut a convex polygon along a line, and return its one or two parts."""
    depths = cross(end - start, polygon - start)
    depths[np.abs(depths) < _TINY] = 0
    if depths.min() >= 0 or depths.max() <= 0:
        return [polygon]
    return [clipped_ring(polygon, depths), clipped_ring(polygon, -depths)]


def _cells(family: Family, level: int) -> list[Floats]:
    """Cut a window along every line at which one of a vertex's neighbours leaves its own."""
    polygons = windows(family)
    cells = [polygons[level]]
    for sign in (1, -1):
        other = level + sign if lattice_of(family).integer_sum else level
        if not 0 <= other < len(polygons):
            continue
        for step in internal_star(family):
            moved = polygons[other] - sign * step
            for start, end in zip(moved, np.roll(moved, -1, axis=0), strict=True):
                cells = [part for cell in cells for part in _split(cell, start, end)]
    return cells


@cache
def _typed_cells(family: Family) -> list[tuple[Floats, int, VertexType]]:
    found = []
    for level in range(len(windows(family))):
        cells = _cells(family, level)
        stars = _stars_at(family, level, np.array([cell.mean(axis=0) for cell in cells]))
        for cell, star in zip(cells, stars.tolist(), strict=True):
            found.append((cell, level, _type_of(family, level, star)))
    return found


@cache
def vertex_types(family: Family) -> dict[VertexType, float]:
    """Return each type with its share of all vertices, the commonest first."""
    areas: dict[VertexType, float] = {}
    for cell, _, kind in _typed_cells(family):
        areas[kind] = areas.get(kind, 0) + float(area(cell))
    total = sum(areas.values())
    return {kind: areas[kind] / total for kind in sorted(areas, key=lambda kind: -areas[kind])}


def domains(family: Family) -> list[Domain]:
    types = list(vertex_types(family))
    return [Domain(cell, level, types.index(kind)) for cell, level, kind in _typed_cells(family)]


def _stars_of(tiling: Tiling) -> Ints:
    """Return (vertices,): each vertex's star, from the edges that the patch has."""
    one_way = tiling.edges
    edges = np.concatenate([one_way, one_way[:, ::-1]])
    x, y = (tiling.vertices[edges[:, 1]] - tiling.vertices[edges[:, 0]]).T
    order = tiling.family.order
    bits = np.rint((np.arctan2(y, x) - tiling.tilt) * order / (2 * np.pi)).astype(int) % order
    return np.bincount(edges[:, 0], 2**bits, len(tiling.vertices)).astype(int)


def types_of(tiling: Tiling) -> Ints:
    """Return (vertices,): indices into ``vertex_types``, or -1 for a star that flips have made.

    A vertex on the border lacks some of its edges, so its place in the window gives its star.
    """
    family = tiling.family
    stars = _stars_of(tiling)
    level_of = levels(tiling)
    border = np.unique(border_sides(tiling.tiles))
    for level in range(len(windows(family))):
        own = border[level_of[border] == level]
        stars[own] = _stars_at(family, level, tiling.internal[own])
    known = {kind: index for index, kind in enumerate(vertex_types(family))}
    pairs, pair_of = np.unique(np.column_stack([level_of, stars]), axis=0, return_inverse=True)
    types = [known.get(_type_of(family, level, star), -1) for level, star in pairs.tolist()]
    return np.asarray(np.array(types)[pair_of.ravel()])

"""The half tiles on which some rules act: where they lie, and a tile's mesh cut in two."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....core.basics.arrays import Floats, Ints, cross, rotated
from ....core.methods.substitution.hierarchy import Hierarchy
from ....core.methods.substitution.parts import paired, part_corners
from ....core.model.family import Family, Prototile
from ....core.model.regions import clipped_ring
from ..polygon_mesh import PolygonMesh

_ON_LINE = 1e-7  # A vertex that is within this many edges of a cut lies on it.


def mirror_line(family: Family, tile: Prototile) -> Floats:
    """Return the way (2,) from corner 0 along the line that halves a tile, or 0 if none does."""
    part = family.parts[tile.name]
    if len(part) == len(tile.corners):
        return np.zeros(2)
    return np.asarray(np.array(part[-1].coords) @ family.basis)


def mirror_lines(family: Family) -> Floats:
    """Return (kinds, 2): the ``mirror_line`` of each kind."""
    return np.array([mirror_line(family, tile) for tile in family.prototiles])


class PlacedParts(NamedTuple):
    """The parts that the rule has made after some steps. Each array has a value for each part."""

    tiles: Ints
    """The tile that holds it."""
    sides: Ints
    """1 for the half on the left of the mirror line, and 0 for the other or for a whole tile."""
    parents: Ints
    """The tile of the step before that it was cut from."""


def placed_parts(hierarchy: Hierarchy, steps: int) -> PlacedParts:
    """Return the parts of ``hierarchy.inflate(steps)``. A tile on the border may lack a half."""
    family = hierarchy.family
    parts = replace(hierarchy, parent_level=1).descend(hierarchy.top(steps), steps)
    loose, tiles = paired(family, parts)
    kinds, turns = np.divmod(loose.shape_ids[tiles], family.order)
    lines = rotated(mirror_lines(family)[kinds], turns * 2 * np.pi / family.order)
    middles = np.array([corners.mean(axis=0) for corners in part_corners(family)])
    from_corner = (parts.anchors + middles[parts.states] - loose.anchors[tiles]) @ family.basis
    sides = (cross(lines, from_corner) > 0).astype(int)
    parents = np.zeros_like(tiles) if parts.parents is None else parts.parents
    return PlacedParts(tiles, sides, parents)


def _cap(points: Floats, way: Floats) -> Floats:
    """Return the face (corners, 5) through the points of a cut, facing to the right of ``way``."""
    points = np.unique(points.round(9), axis=0)
    flat = np.column_stack([points[:, :2] @ way, points[:, 2]])
    offsets = flat - flat.mean(axis=0)
    return np.column_stack([points, flat])[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]


def left_half(tile: PolygonMesh, way: Floats) -> PolygonMesh:
    """Return what lies to the left of a line through the origin, closed where it was cut.

    The cut has no gap and no bevel, so two halves together look like the whole tile.
    """
    assert tile.uvs is not None
    way = way / np.linalg.norm(way)
    rows = np.column_stack([tile.vertices[tile.corners], tile.uvs])
    depths = cross(way, rows[:, :2])
    depths[np.abs(depths) < _ON_LINE] = 0
    rings = []
    paint = []
    for start, size, colour in zip(tile.starts, tile.sizes, tile.paint.tolist(), strict=True):
        own = slice(start, start + size)
        if depths[own].max() > 0:
            rings.append(clipped_ring(rows[own], depths[own]))
            paint.append(colour)
    body = np.concatenate([ring for ring, colour in zip(rings, paint, strict=True) if not colour])
    on_cut = body[np.abs(cross(way, body[:, :2])) < _ON_LINE, :3]
    if np.ptp(on_cut[:, 2]) > 0:
        rings.append(_cap(on_cut, way))
        paint.append(0)

    corners = np.concatenate(rings)
    vertices, numbers = np.unique(corners[:, :3].round(9), axis=0, return_inverse=True)
    faces = np.split(numbers.ravel(), np.cumsum([len(ring) for ring in rings])[:-1])
    half = PolygonMesh.of(vertices, [face.tolist() for face in faces], paint)
    return replace(half, uvs=corners[:, 3:].astype(np.float32))

"""The flat regions in a 3D selection: floors, walls and slopes. Lengths are in millimetres."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ....core.basics.arrays import Floats, Ints, sides_of
from ....core.basics.errors import QuasitileError
from ....core.exact.keys import edge_keys, group, group_rows
from ....core.model.topology import components
from ...geometry.facets import normals_of, plane_axes, unit
from ...geometry.polygons import polygons_in
from .typed import from_rings

MAX_PLANES = 24
_PARALLEL = np.cos(np.radians(0.5))
_FLAT = 2.0  # Points this close to a plane lie in it.
_ROUGH = 5 * _FLAT  # A surface whose heights differ by less is one plane, though it is rough.
_FRONT_DEPTH = _FLAT / 20  # The front of a text or a curve is this close to its highest point.
_WELD = 0.02  # Corners this close together are one.
_GRID_OFFSET = 0.381966  # This golden share keeps round numbers off the welding grid's borders.
_CRACK = 0.05  # Single floats leave cracks of up to twice this between objects.

# These are empirical. The first two are heights of a plane's unit normal.
_FLOOR_LIKE, _WALL_LIKE = 0.5, 0.3
_DIRECTION_STEPS = 200  # Unit normals that round alike in this many steps face the same way.
_THICKEST_SLAB = 0.6  # A slab's depth is at most this share of its width.
_MOST_WARP = 0.05  # A surface may be this share of its size out of flat.
_ONE_WAY = 0.99  # Normals whose sum keeps this share of their length all face one way.
_NO_OUTLINE = "The selection has no closed outline that is flat"


class Surface(NamedTuple):
    """What is selected of one object."""

    triangles: Floats
    """(triangles, 3, 3), counter-clockwise from the front."""
    lines: Floats
    """(lines, 2, 3): its edges, which count only if it has no faces."""
    axis: Floats | None = None
    """(3,): for text or a curve, the way that it faces."""


class FlatRegion(NamedTuple):
    frame: Floats
    """(4, 3): its x, y and normal, and its origin, which is the corner of the rings' box."""
    rings: Sequence[Floats]
    """Each (points, 2): the outlines, and their holes."""


def _welded(shapes: Floats) -> Ints:
    """Number the corners (shapes, corners, 3), with one number for those that lie together."""
    points = np.floor(shapes.reshape(-1, 3) / _WELD + _GRID_OFFSET).astype(np.int64)
    return group_rows(points).numbers.reshape(shapes.shape[:2])


def _toward(normal: Floats, point: Floats, eye: Floats) -> Floats:
    """Return the normal or its opposite: the one that points up, or on a wall, toward the eye."""
    facing = normal[2] if abs(normal[2]) > _WALL_LIKE else normal @ (eye - point)
    return normal if facing >= 0 else -normal


def _front_of_slab(triangles: Floats, eye: Floats) -> Floats:
    """Return the triangles on the front of a closed solid. Raise if the solid is no slab."""
    corner = triangles[0, 0]
    # The sign of the volume tells whether the triangles face outward.
    normals = normals_of(triangles) * np.sign(np.linalg.det(triangles - corner).sum())
    ways = group_rows(np.rint(unit(normals) * _DIRECTION_STEPS).astype(int)).numbers
    largest = np.bincount(ways, np.linalg.norm(normals, axis=1)).argmax()
    normal = _toward(unit(normals[ways == largest].sum(axis=0)), corner, eye)
    *spans, depth = np.ptp(triangles.reshape(-1, 3) @ plane_axes(normal).T, axis=0)
    if depth > _THICKEST_SLAB * min(spans):
        raise QuasitileError(
            f"{_NO_OUTLINE}: it is a solid that is not a flat slab",
            "select the faces to tile, in Edit Mode",
        )
    front = triangles[unit(normals) @ normal > _PARALLEL]
    return np.asarray(front if normals_of(front).sum(axis=0) @ normal > 0 else front[:, ::-1])


def _fronts(surface: Surface, eye: Floats) -> Floats:
    """Return the surface's triangles, but of a solid slab only those on the front."""
    triangles = surface.triangles
    if surface.axis is not None:
        shares = unit(normals_of(triangles)) @ surface.axis
        heights: Floats = triangles[:, 0] @ surface.axis
        front = triangles[(np.abs(shares) > _PARALLEL) & (heights > heights.max() - _FRONT_DEPTH)]
        backward = normals_of(front) @ surface.axis < 0
        return np.concatenate([front[~backward], front[backward, ::-1]])
    corners = _welded(triangles)
    sides = sides_of(corners)
    parts = components(int(corners.max()) + 1, *sides.T)[corners[:, 0]]
    edges = group(edge_keys(sides)).numbers
    # A part is open if one of its edges has an odd number of triangles.
    at_border = np.flatnonzero(np.bincount(edges)[edges] % 2) // 3
    is_open = np.isin(parts, parts[at_border])
    slabs = [_front_of_slab(triangles[parts == part], eye) for part in np.unique(parts[~is_open])]
    return np.concatenate([triangles[is_open], *slabs])


def _filled(lines: Floats, eye: Floats) -> Floats:
    """Return triangles (triangles, 3, 3) that fill closed loops of lines in one plane."""
    points = lines.reshape(-1, 3)
    middle = lines.mean(axis=(0, 1))
    axes = plane_axes(_toward(np.linalg.eigh(np.cov(points.T))[1][:, 0], middle, eye))
    local = (lines - middle) @ axes.T
    is_flat = np.ptp(local[..., 2]) <= _MOST_WARP * np.ptp(local[..., :2])
    if not is_flat or (np.bincount(_welded(lines).ravel()) != 2).any():
        raise QuasitileError(_NO_OUTLINE, "select faces", "a closed curve")
    loops = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(local[..., :2].round(3))))
    rooms = shapely.MultiPolygon(from_rings([shapely.get_coordinates(loop) for loop in loops]))
    flat = shapely.get_coordinates(
        shapely.orient_polygons(shapely.constrained_delaunay_triangles(rooms))
    )
    return np.asarray(flat.reshape(-1, 4, 2)[:, :3] @ axes[:2] + middle)


def _coplanar(triangles: Floats) -> list[Floats]:
    """Group the triangles by plane, the largest first. A slightly rough plane counts as one."""
    normals = normals_of(triangles)
    groups: list[Floats] = []
    heights = triangles @ unit(normals.sum(axis=0))
    is_one = bool(
        np.linalg.norm(normals.sum(axis=0)) > _ONE_WAY * np.linalg.norm(normals, axis=1).sum()
    )
    left = np.argsort(-np.linalg.norm(normals, axis=1), kind="stable")
    while len(left) and len(groups) <= MAX_PLANES and not (is_one and np.ptp(heights) < _ROUGH):
        normal = unit(normals[left[0]])
        near = np.abs((triangles[left] - triangles[left[0], 0]) @ normal).max(axis=1) < _FLAT
        # A wall has two sides, but a floor only its top.
        near &= (normals[left] @ normal > 0) | (abs(normal[2]) > _FLOOR_LIKE)
        groups.append(triangles[left[near]])
        left = left[~near]
    if groups and len(groups) <= MAX_PLANES:
        return groups
    if is_one and np.ptp(heights) < _MOST_WARP * np.ptp(triangles, axis=(0, 1)).max():
        return [triangles]
    raise QuasitileError(
        f"The selection is curved, or lies in more than {MAX_PLANES} planes", "select flat faces"
    )


def _plane(triangles: Floats) -> FlatRegion | None:
    normals = normals_of(triangles)
    normal = unit((normals * np.sign(normals @ normals[0])[:, None]).sum(axis=0))
    axes = plane_axes(-normal if normal[2] < -_FLOOR_LIKE else normal)
    local = triangles @ axes.T
    origin = np.append(local[..., :2].min(axis=(0, 1)), local[..., 2].max())
    # It is grown and shrunk again, to close the cracks that single floats leave between objects.
    whole = shapely.union_all(shapely.polygons((local - origin)[..., :2]), grid_size=1e-3)
    grown = whole.buffer(_CRACK, join_style="mitre")
    rooms = polygons_in(grown.buffer(-_CRACK, join_style="mitre").simplify(_WELD))
    rings = [
        shapely.get_coordinates(ring)[:-1].round(2) + 0.0
        for room in rooms
        for ring in shapely.get_rings(room)
    ]
    return FlatRegion(np.vstack([axes, origin @ axes]), rings) if rings else None


def planes_of(surfaces: Sequence[Surface], eye: Floats) -> list[FlatRegion]:
    """Return the flat regions of the surfaces.

    ``eye`` (3,) is where the user looks from, which chooses the side of an upright slab.
    """
    found = [_fronts(surface, eye) for surface in surfaces if len(surface.triangles)]
    lines = [each.lines for each in surfaces if len(each.lines) and not len(each.triangles)]
    triangles = np.concatenate([np.zeros((0, 3, 3)), *found, *(_filled(own, eye) for own in lines)])
    triangles = triangles[np.linalg.norm(normals_of(triangles), axis=1) > 1e-6]
    groups = _coplanar(triangles) if len(triangles) else []
    planes = [plane for plane in map(_plane, groups) if plane]
    if not planes:
        raise QuasitileError(_NO_OUTLINE, "select faces", "a closed curve")
    return planes

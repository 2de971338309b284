"""The flat regions in a 3D selection: floors, walls and slopes. Lengths are in millimetres."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ....core.basics.arrays import Floats, Ints, sides_of
from ....core.basics.errors import QuasitileError
from ....core.exact.keys import edge_keys, group, group_rows
from ....core.model.topology import components
from ...geometry.polygons import polygons_in
from .typed import from_rings

MAX_PLANES = 24
_PARALLEL = np.cos(np.radians(0.5))
_FLAT, _WELD = 2.0, 0.02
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


def _normals(triangles: Floats) -> Floats:
    """(triangles, 3), each as long as its triangle is large."""
    return np.asarray(
        np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2
    )


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30))


def _axes(normal: Floats) -> Floats:
    """(3, 3): level along x and uphill along y, unless the plane is nearly level itself."""
    across = np.cross((0, 1, 0) if abs(normal[2]) > 0.99 else (0, 0, 1), normal)
    return np.array([_unit(across), np.cross(normal, _unit(across)), normal])


def _welded(shapes: Floats) -> Ints:
    """The same number for the corners (shapes, corners, 3) that lie together."""
    points = np.floor(shapes.reshape(-1, 3) / _WELD + 0.381966).astype(np.int64)
    return group_rows(points).numbers.reshape(shapes.shape[:2])


def _toward(normal: Floats, point: Floats, eye: Floats) -> Floats:
    """Of its two ways, up; or for an upright plane, the one that is seen."""
    return (
        normal if (normal[2] if abs(normal[2]) > 0.3 else normal @ (eye - point)) >= 0 else -normal
    )


def _fronts(surface: Surface, eye: Floats) -> Floats:
    """Its triangles, but of a solid slab only those on the front."""
    triangles = surface.triangles
    if surface.axis is not None:
        shares = _unit(_normals(triangles)) @ surface.axis
        heights: Floats = triangles[:, 0] @ surface.axis
        front = triangles[(np.abs(shares) > _PARALLEL) & (heights > heights.max() - _FLAT / 20)]
        backward = _normals(front) @ surface.axis < 0
        return np.concatenate([front[~backward], front[backward, ::-1]])
    sides = sides_of(corners := _welded(triangles))
    parts, numbers = (
        components(int(corners.max()) + 1, *sides.T)[corners[:, 0]],
        group(edge_keys(sides)).numbers,
    )
    is_open = np.isin(parts, parts[np.flatnonzero(np.bincount(numbers)[numbers] % 2) // 3])
    found = [triangles[is_open]]
    for part in np.unique(parts[~is_open]):
        own = triangles[parts == part]
        normals = _normals(own) * np.sign(np.linalg.det(own - own[0, 0]).sum())
        ways = group_rows(np.rint(_unit(normals) * 200).astype(int)).numbers
        largest = np.bincount(ways, np.linalg.norm(normals, axis=1)).argmax()
        normal = _toward(_unit(normals[ways == largest].sum(axis=0)), own[0, 0], eye)
        *spans, depth = np.ptp(own.reshape(-1, 3) @ _axes(normal).T, axis=0)
        if depth > 0.6 * min(spans):
            raise QuasitileError(
                f"{_NO_OUTLINE}: it is a solid, and no slab",
                "select the faces to tile, in Edit Mode",
            )
        front = own[_unit(normals) @ normal > _PARALLEL]
        found.append(front if _normals(front).sum(axis=0) @ normal > 0 else front[:, ::-1])
    return np.concatenate(found)


def _filled(lines: Floats, eye: Floats) -> Floats:
    """Triangles (triangles, 3, 3) that fill closed loops of lines in one plane."""
    points, middle = lines.reshape(-1, 3), lines.mean(axis=(0, 1))
    axes = _axes(_toward(np.linalg.eigh(np.cov(points.T))[1][:, 0], middle, eye))
    local = (lines - middle) @ axes.T
    is_flat = np.ptp(local[..., 2]) <= 0.05 * np.ptp(local[..., :2])
    if not is_flat or (np.bincount(_welded(lines).ravel()) != 2).any():
        raise QuasitileError(_NO_OUTLINE, "select faces", "a closed curve")
    loops = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(local[..., :2].round(3))))
    rooms = shapely.MultiPolygon(from_rings([shapely.get_coordinates(loop) for loop in loops]))
    flat = shapely.get_coordinates(
        shapely.orient_polygons(shapely.constrained_delaunay_triangles(rooms))
    )
    return np.asarray(flat.reshape(-1, 4, 2)[:, :3] @ axes[:2] + middle)


def _coplanar(triangles: Floats) -> list[Floats]:
    """The triangles of each plane, the largest first. One that is only a little rough is one."""
    normals, groups = _normals(triangles), list[Floats]()
    heights = triangles @ _unit(normals.sum(axis=0))
    is_one = bool(
        np.linalg.norm(normals.sum(axis=0)) > 0.99 * np.linalg.norm(normals, axis=1).sum()
    )
    left = np.argsort(-np.linalg.norm(normals, axis=1), kind="stable")
    while len(left) and len(groups) <= MAX_PLANES and not (is_one and np.ptp(heights) < 5 * _FLAT):
        normal = _unit(normals[left[0]])
        near = np.abs((triangles[left] - triangles[left[0], 0]) @ normal).max(axis=1) < _FLAT
        # A wall has two sides, but a floor only its top.
        near &= (normals[left] @ normal > 0) | (abs(normal[2]) > 0.5)
        groups.append(triangles[left[near]])
        left = left[~near]
    if groups and len(groups) <= MAX_PLANES:
        return groups
    if is_one and np.ptp(heights) < 0.05 * np.ptp(triangles, axis=(0, 1)).max():
        return [triangles]
    raise QuasitileError(
        f"The selection is curved, or lies in more than {MAX_PLANES} planes", "select flat faces"
    )


def _plane(triangles: Floats) -> FlatRegion | None:
    normals = _normals(triangles)
    normal = _unit((normals * np.sign(normals @ normals[0])[:, None]).sum(axis=0))
    axes = _axes(-normal if normal[2] < -0.5 else normal)
    local = triangles @ axes.T
    origin = np.append(local[..., :2].min(axis=(0, 1)), local[..., 2].max())
    # Grown and shrunk again, to close the cracks that single floats leave between objects.
    grown = shapely.union_all(shapely.polygons((local - origin)[..., :2]), grid_size=1e-3).buffer(
        0.05, join_style="mitre"
    )
    rooms = polygons_in(grown.buffer(-0.05, join_style="mitre").simplify(0.02))
    rings = [
        shapely.get_coordinates(ring)[:-1].round(2) + 0.0
        for room in rooms
        for ring in shapely.get_rings(room)
    ]
    return FlatRegion(np.vstack([axes, origin @ axes]), rings) if rings else None


def planes_of(surfaces: Sequence[Surface], eye: Floats) -> list[FlatRegion]:
    """``eye`` (3,) is where the user looks from, which chooses the side of an upright slab."""
    found = [_fronts(surface, eye) for surface in surfaces if len(surface.triangles)]
    lines = [each.lines for each in surfaces if len(each.lines) and not len(each.triangles)]
    triangles = np.concatenate([np.zeros((0, 3, 3)), *found, *(_filled(own, eye) for own in lines)])
    triangles = triangles[np.linalg.norm(_normals(triangles), axis=1) > 1e-6]
    if not len(triangles) or not (planes := [*filter(None, map(_plane, _coplanar(triangles)))]):
        raise QuasitileError(_NO_OUTLINE, "select faces", "a closed curve")
    return planes

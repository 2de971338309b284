"""Telling whether a mesh is still as we made it, and what transform has been applied to it since.

A mesh of ours carries checksums of its attributes, and a hidden copy of its vertices as they were
made. Apply Transform and Set Origin move the vertices, but not that copy.
"""

import json
import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Mesh, Object

from ...core.arrays import Floats
from ...exporters.scenes.polygon_mesh import mapped
from . import attributes, keyframes

REST = ".quasitile_rest"
UNMOVED = np.eye(4, 3)
_STAMP = "quasitile_stamp"
_RELEASED = ("kind", "orientation", "parent", "tile", "whole", "flipped", "conflict", "generation")
_NAMES = {"sharp_face": "shading", "material_index": "materials", "UVMap": "UVs"}


class Stamp(NamedTuple):
    made: int
    """The checksum of what it was made from, before any transform."""
    sums: dict[str, int]
    """Of the attributes, by name."""
    counts: list[int]
    matrix: list[list[float]]
    """(4, 3): the transform that was applied when it was stamped."""
    film: list[int]
    """Checksums of the shape keys' names and keyframes, and of their vertices."""


def checksum(values: Any) -> int:
    """Blender drops some attributes that are all 0, so those count as missing."""
    if values is None or not (values[:99].any() or values.any()):
        return 0
    # Summed in 1021 columns first, which is many times faster than a CRC of it all.
    data = values.reshape(-1).view(np.uint8)
    rows, rest = np.split(data, [len(data) // 8168 * 8168])
    return zlib.crc32(rest.data, zlib.crc32(rows.view(np.uint64).reshape(-1, 1021).sum(axis=0)))


def stamp_of(mesh: Mesh) -> Stamp | None:
    return Stamp(*json.loads(mesh[_STAMP])) if mesh.get(_STAMP) else None


def _counts(mesh: Mesh) -> list[int]:
    return [len(mesh.vertices), len(mesh.edges), len(mesh.polygons)]


def _film(mesh: Mesh) -> list[int]:
    blocks, total = mesh.shape_keys.key_blocks[:] if mesh.shape_keys else [], 0
    values = np.empty(3 * len(mesh.vertices) * bool(blocks), np.float32)
    for block in blocks:
        block.points.foreach_get("co", values)
        total = zlib.crc32(values.data, total)
    names = zlib.crc32(repr([block.name for block in blocks]).encode())
    return [names, keyframes.checksum(mesh.shape_keys), total]


def put(mesh: Mesh, made: int, sums: Mapping[str, int], matrix: Floats) -> None:
    mesh[_STAMP] = json.dumps(Stamp(made, dict(sums), _counts(mesh), matrix.tolist(), _film(mesh)))


def remove(mesh: Mesh) -> None:
    mesh.pop(_STAMP, None)
    if REST in mesh.attributes:
        mesh.attributes.remove(mesh.attributes[REST])


def _fit(rest: Floats, points: Floats) -> Floats | None:
    """The matrix (4, 3) that takes the one set of points to the other, if there is one."""
    a, b = (each[:: len(each) // 5000 + 1].astype(float) for each in (rest, points))
    middles = a.mean(axis=0), b.mean(axis=0)
    linear, _, rank, _ = np.linalg.lstsq(a - middles[0], b - middles[1], rcond=1e-6)
    if rank == 2:
        # Flat points say nothing of what is across them, so scale that as they were, on average.
        axes = np.linalg.svd(a - middles[0], full_matrices=False)[2][:2]
        normal = np.cross(*(axes @ linear))
        linear += np.outer(np.cross(*axes), normal / max(np.linalg.norm(normal) ** 0.5, 1e-30))
    matrix = np.vstack(
        [linear := np.eye(3) if rank < 2 else linear, middles[1] - middles[0] @ linear]
    )
    # Single floats round each time that a transform is applied, and it may have been far away.
    slack = 4e-6 * np.abs(points).max() + 2e-5 * np.ptp(b, axis=0).max()
    fits = np.abs(mapped(rest, matrix) - points).max() <= slack and np.linalg.det(linear) != 0
    return matrix if fits else None


def applied(mesh: Mesh) -> Floats | None:
    """(4, 3): the transform applied since it was made; None if it was bent instead."""
    if (stamp := stamp_of(mesh)) is None or not len(mesh.vertices):
        return np.array(stamp.matrix) if stamp else UNMOVED
    points = attributes.read(mesh, "position")
    if checksum(points) == stamp.sums.get("position"):
        return np.array(stamp.matrix)
    rest = attributes.read(mesh, REST)
    return None if rest is None or points is None else _fit(rest, points)


def frame_of(mesh: Mesh) -> Floats:
    """As ``applied``. For an edited mesh it is what most of its vertices say, or the last known."""
    if (matrix := applied(mesh)) is not None:
        return matrix
    rest, points, stamp = (
        attributes.read(mesh, REST),
        attributes.read(mesh, "position"),
        stamp_of(mesh),
    )
    assert stamp is not None and points is not None
    # Joined vertices have no place of rest.
    own = np.flatnonzero(np.any(rest, axis=1)) if rest is not None else np.zeros(0, int)
    for picks in np.random.default_rng(0).integers(0, len(own), (40, 12)) if len(own) else ():
        if rest is not None and (matrix := _fit(rest[own[picks]], points[own[picks]])) is not None:
            return matrix
    return np.array(stamp.matrix)


def _additions(obj: Any, known: Mapping[str, int] | tuple[str, ...]) -> str | None:
    mesh = obj.data
    names = [a.name for a in mesh.attributes if not a.name.startswith(".") or "seam" in a.name]
    for name in set(names) - {*known, "position", "material_index", "sharp_face"}:
        values = attributes.read(mesh, name)
        if values is None or values.dtype != bool or values.any():
            return f"attribute {name}"
    if len(obj.vertex_groups):
        return "vertex groups"
    return "normals" if mesh.has_custom_normals else None


def _released_edits(obj: Any, tiles: int | None) -> str | None:
    """Release 0.1 left no stamp, so look for what it would not have made."""
    mesh, numbers = obj.data, attributes.read(obj.data, "tile")
    sharp, curves = attributes.read(mesh, "sharp_face"), keyframes.curves_of(obj) * (tiles is None)
    if mesh.shape_keys:
        return "shape keys"
    if len(mesh.polygons) and (sharp is None or not sharp.all()):
        return "shading"
    if tiles and numbers is not None and len(np.unique(numbers)) != tiles:
        return "geometry"
    if any(
        len(c.keyframe_points) > 4 or not c.data_path.startswith(("hide", "loc")) for c in curves
    ):
        return "keyframes"
    return _additions(obj, _RELEASED)


def _unflipped(mesh: Any, name: str) -> Any:
    """An attribute of corners, as it was before Blender 5 flipped the faces of a mirrored mesh."""
    values = attributes.read(mesh, name)
    if values is None or len(values) != len(mesh.loops):
        return values
    starts = np.zeros(len(mesh.polygons), np.int32)
    mesh.polygons.foreach_get("loop_start", starts)
    sizes = np.diff(starts, append=len(values))
    first = np.repeat(starts, sizes)
    # Each face keeps its first corner, and reverses the rest.
    return values[first + (first - np.arange(len(values))) % np.repeat(sizes, sizes)]


def edits_to(obj: Object, tiles: int | None = None) -> str | None:
    """A word for what the user has changed in its mesh, if anything.

    ``tiles`` is how many it should have, or 0 if that is not known; None for a part.
    """
    mesh: Any = obj.data
    if (stamp := stamp_of(mesh)) is None:
        return _released_edits(obj, tiles)
    if _counts(mesh) != stamp.counts or (matrix := applied(mesh)) is None:
        return "geometry"
    is_mirrored = np.linalg.det(matrix[:3] @ np.array(stamp.matrix)[:3]) < 0
    for name, known in stamp.sums.items():
        if name in ("position", REST) or checksum(attributes.read(mesh, name)) == known:
            continue
        if not (is_mirrored and checksum(_unflipped(mesh, name)) == known):
            return _NAMES.get(name, "geometry" if name.startswith(".") else f"attribute {name}")
    # An applied transform moves the shape keys too.
    compared = 3 if np.array_equal(matrix, stamp.matrix) else 2
    if _film(mesh)[:compared] != stamp.film[:compared]:
        return "shape keys or their keyframes"
    return _additions(obj, stamp.sums)


def adopt(mesh: Mesh, made_as: Floats | None = None) -> None:
    """Stamp a mesh of release 0.1 as it is. ``made_as`` are the vertices that its settings give."""
    points, matrix = attributes.read(mesh, "position"), None
    if points is None or not len(points):
        return
    if made_as is not None and made_as.shape == points.shape:
        matrix = _fit(made_as, points)
    rest = points if matrix is None or made_as is None else made_as
    attributes.write(mesh, REST, attributes.layer("POINT", rest))
    names = ("position", ".corner_vert", "material_index", "sharp_face", *_RELEASED)
    sums = {name: checksum(attributes.read(mesh, name)) for name in names}
    put(mesh, 0, sums, UNMOVED if matrix is None else matrix)

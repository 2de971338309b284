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

from ...core.basics.arrays import Floats
from ...exporters.scenes.polygon_mesh import mapped
from . import attributes, fitting, keyframes

REST = ".quasitile_rest"
UNMOVED = np.eye(4, 3)
_STAMP = "quasitile_stamp"
_FOUND = "quasitile_found"
"""A mesh of release 0.1 keeps here the edit that it had when it was stamped, or "" for none."""
RELEASED_ATTRIBUTES = (
    "kind",
    "orientation",
    "parent",
    "tile",
    "whole",
    "flipped",
    "conflict",
    "generation",
)
UNPROVEN = "unproven"
"""The edit of a mesh that matches its settings too little to tell what was done to it."""
_NAMES = {"sharp_face": "shading", "material_index": "materials", "UVMap": "UVs"}
_COLUMNS = 1021  # Checksums are stored in files, so this prime may never change.
_GLANCE = 99  # A look at so many values shows at once that most arrays are not all 0.
_TRIALS = 40  # So many samples of an edited mesh are tried, to find one without an edit.
_SAMPLE = 12  # A sample has this many vertices. Four fix a transform, and the others test it.


class MeshStamp(NamedTuple):
    made: int
    """The checksum of what it was made from, before any transform."""
    sums: dict[str, int]
    """The checksum of each attribute, by name."""
    counts: list[int]
    matrix: list[list[float]]
    """The transform (4, 3) that had been applied when it was stamped."""
    film: list[int]
    """Checksums of the shape keys' names and keyframes, and of their vertices."""


def checksum(values: Any) -> int:
    """Return an array's checksum.

    Blender drops some attributes that are all 0, so those have the same checksum as a missing one.
    """
    if values is None or not (values[:_GLANCE].any() or values.any()):
        return 0
    # To sum the data in columns first is many times faster than a CRC of it all.
    data = values.reshape(-1).view(np.uint8)
    row_bytes = 8 * _COLUMNS
    rows, rest = np.split(data, [len(data) // row_bytes * row_bytes])
    sums = rows.view(np.uint64).reshape(-1, _COLUMNS).sum(axis=0)
    return zlib.crc32(rest.data, zlib.crc32(sums))


def stamp_of(mesh: Mesh) -> MeshStamp | None:
    return MeshStamp(*json.loads(mesh[_STAMP])) if mesh.get(_STAMP) else None


def is_released(mesh: Mesh) -> bool:
    """Return whether the mesh is from release 0.1 and was stamped by ``adopt``."""
    return mesh.get(_FOUND) is not None


def is_unproven(mesh: Mesh) -> bool:
    """Return whether the mesh has no stamp, or only the one that 0.2 put on a mesh of 0.1."""
    stamp = stamp_of(mesh)
    return stamp is None or (stamp.made == 0 and not is_released(mesh))


def _counts(mesh: Mesh) -> list[int]:
    return [len(mesh.vertices), len(mesh.edges), len(mesh.polygons)]


def _film(mesh: Mesh) -> list[int]:
    blocks = mesh.shape_keys.key_blocks[:] if mesh.shape_keys else []
    total = 0
    for block in blocks:
        values = np.empty(3 * len(mesh.vertices), np.float32)
        block.points.foreach_get("co", values)
        total = zlib.crc32(values.data, total)
    names = zlib.crc32(repr([block.name for block in blocks]).encode())
    return [names, keyframes.checksum(mesh.shape_keys), total]


def put(mesh: Mesh, made: int, sums: Mapping[str, int], matrix: Floats) -> None:
    mesh[_STAMP] = json.dumps(
        MeshStamp(made, dict(sums), _counts(mesh), matrix.tolist(), _film(mesh))
    )
    mesh.pop(_FOUND, None)


def remove(mesh: Mesh) -> None:
    mesh.pop(_STAMP, None)
    mesh.pop(_FOUND, None)
    if REST in mesh.attributes:
        mesh.attributes.remove(mesh.attributes[REST])


def applied(mesh: Mesh) -> Floats | None:
    """Return the transform (4, 3) applied since the mesh was made, or None if it was bent."""
    stamp = stamp_of(mesh)
    if stamp is None:
        return UNMOVED
    if not len(mesh.vertices):
        return np.array(stamp.matrix)
    points = attributes.read(mesh, "position")
    if checksum(points) == stamp.sums.get("position"):
        return np.array(stamp.matrix)
    rest = attributes.read(mesh, REST)
    return None if rest is None or points is None else fitting.exact_fit(rest, points)


def _fit_of_a_sample(rest: Floats, points: Floats) -> Floats | None:
    """Return the transform that some unedited vertices follow, or None if none are found."""
    own = np.flatnonzero(np.any(rest, axis=1))  # Joined vertices have no place of rest.
    if not len(own):
        return None
    for picks in np.random.default_rng(0).integers(0, len(own), (_TRIALS, _SAMPLE)):
        matrix = fitting.exact_fit(rest[own[picks]], points[own[picks]])
        if matrix is not None:
            return matrix
    return None


def frame_of(mesh: Mesh) -> Floats:
    """Return the transform (4, 3) that was applied to the mesh, even if it was edited too.

    For an edited mesh it is the one that most vertices follow, or else the last one known.
    """
    if (matrix := applied(mesh)) is not None:
        return matrix
    rest = attributes.read(mesh, REST)
    points = attributes.read(mesh, "position")
    stamp = stamp_of(mesh)
    assert stamp is not None and points is not None
    matrix = None if rest is None else _fit_of_a_sample(rest, points)
    return np.array(stamp.matrix) if matrix is None else matrix


def _additions(obj: Any, known: Mapping[str, int]) -> str | None:
    """Name something that the user has added to the mesh, or return None."""
    mesh = obj.data
    names = [a.name for a in mesh.attributes if not a.name.startswith(".") or "seam" in a.name]
    for name in set(names) - {*known, "position", "material_index", "sharp_face"}:
        values = attributes.read(mesh, name)
        if values is None or values.dtype != bool or values.any():
            return f"attribute {name}"
    if len(obj.vertex_groups):
        return "vertex groups"
    return "normals" if mesh.has_custom_normals else None


def unflipped(mesh: Any, name: str) -> Any:
    """Return an attribute of corners as it was before Blender 5 flipped a mirrored mesh's faces."""
    values = attributes.read(mesh, name)
    if values is None or len(values) != len(mesh.loops):
        return values
    starts = np.zeros(len(mesh.polygons), np.int32)
    mesh.polygons.foreach_get("loop_start", starts)
    sizes = np.diff(starts, append=len(values))
    first = np.repeat(starts, sizes)
    # Each face keeps its first corner, and reverses the rest.
    return values[first + (first - np.arange(len(values))) % np.repeat(sizes, sizes)]


def _changed_attribute(mesh: Mesh, stamp: MeshStamp, matrix: Floats) -> str | None:
    """Name one of our attributes that the user has changed, or return None."""
    is_mirrored = np.linalg.det(matrix[:3] @ np.array(stamp.matrix)[:3]) < 0
    for name, known in stamp.sums.items():
        if name in ("position", REST) or checksum(attributes.read(mesh, name)) == known:
            continue
        if not (is_mirrored and checksum(unflipped(mesh, name)) == known):
            return _NAMES.get(name, "geometry" if name.startswith(".") else f"attribute {name}")
    return None


def edits_to(obj: Object) -> str | None:
    """Return a word for what the user has changed in the object's mesh, or None if nothing."""
    mesh: Any = obj.data
    stamp = stamp_of(mesh)
    if stamp is None or is_unproven(mesh):
        return UNPROVEN if len(mesh.vertices) else None
    if mesh.get(_FOUND):
        return str(mesh[_FOUND])
    if _counts(mesh) != stamp.counts or (matrix := applied(mesh)) is None:
        return "geometry"
    if edit := _changed_attribute(mesh, stamp, matrix):
        return edit
    # An applied transform moves the shape keys too, and then their last checksum says nothing.
    compared = 3 if np.array_equal(matrix, stamp.matrix) else 2
    if _film(mesh)[:compared] != stamp.film[:compared]:
        return "shape keys or their keyframes"
    return _additions(obj, stamp.sums)


def adopt(mesh: Mesh, made: int, matrix: Floats, edit: str | None) -> None:
    """Stamp a mesh of release 0.1 as it is, with the transform and the edit that were found in it.

    ``made`` is the checksum of what its settings give today.
    """
    points = attributes.read(mesh, "position")
    if points is not None:
        rest = mapped(points.astype(float), fitting.inverse(matrix))
        attributes.write(mesh, REST, attributes.layer("POINT", rest))
    names = ("position", ".corner_vert", "material_index", "sharp_face", *RELEASED_ATTRIBUTES)
    put(mesh, made, {name: checksum(attributes.read(mesh, name)) for name in names}, matrix)
    mesh[_FOUND] = edit or ""

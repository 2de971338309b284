"""Comparing a mesh that release 0.1 saved with the one that it made from the same settings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Mesh
from numpy.typing import NDArray

from ..core.basics.arrays import Floats, Ints
from ..exporters.scenes.polygon_mesh import PolygonMesh
from .datablocks import attributes, fitting, stamps
from .datablocks.fitting import Pairs

_MOST_GENERATIONS = 64  # No stack has this many, so a tile and its generation make one key.


class Finding(NamedTuple):
    matrix: Floats | None
    """The transform (4, 3) that was applied to the mesh, or None if it cannot be told."""
    edit: str | None
    """A word for what the user has changed, or None if the mesh is proven untouched."""


def read_mesh(mesh: Mesh) -> PolygonMesh:
    """Read a mesh with those of its attributes that release 0.1 wrote."""

    def values(name: str, missing: NDArray[Any]) -> NDArray[Any]:
        found = attributes.read(mesh, name)
        return missing if found is None else found

    sizes = np.zeros(len(mesh.polygons), np.int32)
    mesh.polygons.foreach_get("loop_total", sizes)
    by_face = {}
    for name in stamps.RELEASED_ATTRIBUTES:
        found = attributes.read(mesh, name)
        if found is not None and found.shape == sizes.shape:
            by_face[name] = found
    return PolygonMesh(
        vertices=values("position", np.zeros((0, 3), np.float32)),
        corners=values(".corner_vert", np.zeros(0, np.int32)),
        sizes=sizes,
        paint=values("material_index", np.zeros_like(sizes)),
        attributes=by_face,
    )


def tile_vertices(mesh: PolygonMesh) -> tuple[Ints, Ints]:
    """Return a key for each tile and the index of each of its vertices, sorted by both."""
    keys = mesh.attributes["tile"].astype(np.int64)
    if "generation" in mesh.attributes:
        keys = keys * _MOST_GENERATIONS + mesh.attributes["generation"]
    both = np.unique(np.repeat(keys, mesh.sizes) * len(mesh.vertices) + mesh.corners)
    return both // len(mesh.vertices), both % len(mesh.vertices)


def _pairings(made: PolygonMesh, now: PolygonMesh) -> Iterator[Pairs]:
    """Yield guesses at which vertices belong together. An edit keeps the order of the others."""
    count = min(len(made.vertices), len(now.vertices))
    if not count:
        return
    if "tile" in made.attributes and "tile" in now.attributes and len(now.sizes):
        keys_made, vertices_made = tile_vertices(made)
        keys_now, vertices_now = tile_vertices(now)
        keys, counts = np.unique(keys_made, return_counts=True)
        counts_now = np.searchsorted(keys_now, keys, "right") - np.searchsorted(keys_now, keys)
        intact = keys[counts == counts_now]
        yield Pairs(
            made.vertices[vertices_made[np.isin(keys_made, intact)]],
            now.vertices[vertices_now[np.isin(keys_now, intact)]],
        )
    yield Pairs(made.vertices[:count], now.vertices[:count])
    yield Pairs(made.vertices[-count:], now.vertices[-count:])


def changed_look(
    mesh: Mesh, now: PolygonMesh, paint: Ints, by_face: Mapping[str, NDArray[Any]]
) -> str | None:
    """Name what the user has changed in a mesh that still has its shape, if anything."""
    if mesh.shape_keys:
        return "shape keys"
    sharp = attributes.read(mesh, "sharp_face")
    if sharp is None or not sharp.all():
        return "shading"
    if not np.array_equal(now.paint, paint):
        return "materials"
    for name, values in now.attributes.items():
        if name not in by_face or not np.array_equal(values, by_face[name]):
            return f"attribute {name}"
    return None


def _numbered_like(made: PolygonMesh, corners: Ints | None) -> PolygonMesh | None:
    """Renumber the vertices so that the faces have these corners, if that is all that differs.

    A tile's vertices were sorted by place, and rounding breaks ties differently on each system.
    """
    if corners is None or corners.shape != made.corners.shape:
        return None
    if np.array_equal(corners, made.corners):
        return made
    order = np.arange(max(len(made.vertices), int(corners.max()) + 1))
    order[corners] = made.corners
    is_one_to_one = np.array_equal(np.sort(order), np.arange(len(made.vertices)))
    if not is_one_to_one or not np.array_equal(order[corners], made.corners):
        return None
    return replace(made, vertices=made.vertices[order], corners=corners)


def _whole_fit(mesh: Mesh, made: PolygonMesh, now: PolygonMesh, likely: Floats) -> Floats | None:
    """Return the matrix under which the mesh has exactly the vertices and faces that were made."""
    sides = attributes.read(mesh, ".corner_edge")
    if sides is None or not np.bincount(sides, minlength=len(mesh.edges)).all():
        return None
    if now.vertices.shape != made.vertices.shape or not np.array_equal(now.sizes, made.sizes):
        return None
    for is_flipped in (False, True):
        # Blender 5 turns the faces over when a mirror is applied.
        corners = stamps.unflipped(mesh, ".corner_vert") if is_flipped else now.corners
        same = _numbered_like(made, corners)
        if same is None:
            continue
        pairs = Pairs(same.vertices, now.vertices)
        if fitting.agreeing(pairs, likely, fitting.slack_for(now.vertices)).all():
            matrix = likely
        elif (fitted := fitting.exact_fit(*pairs)) is not None:
            matrix = fitted
            # Flat points fit a mirror as well as a turn, and only the faces tell which it was.
            if is_flipped and not made.vertices[:, 2].any():
                matrix[2] *= -1
        else:
            continue
        if not is_flipped or np.linalg.det(matrix[:3]) < 0:
            return matrix
    return None


def compare(mesh: Mesh, made: PolygonMesh) -> Finding:
    """Compare a mesh with the one that was ``made``, which is in Blender's units."""
    now = read_mesh(mesh)
    likely = stamps.frame_of(mesh)
    matrix = _whole_fit(mesh, made, now, likely) if len(now.sizes) else None
    if matrix is None:
        return Finding(fitting.common_fit(_pairings(made, now), likely), "geometry")
    return Finding(matrix, changed_look(mesh, now, made.paint, made.attributes))

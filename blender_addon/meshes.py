"""Surfaces into Blender's meshes, an array at a time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bpy.types import Material, Mesh

from ..exporters.scenes.polygon_mesh import PolygonMesh
from . import materials


def _set(mesh: Mesh, name: str, field: str, values: Any, dtype: type = np.int32) -> None:
    # Only the attributes, with exactly their own type, take Blender's fast path.
    attribute: Any = mesh.attributes[name]
    attribute.data.foreach_set(field, np.ascontiguousarray(values, dtype).ravel())


def _set_geometry(mesh: Mesh, geometry: PolygonMesh) -> None:
    mesh.vertices.add(len(geometry.vertices))
    mesh.loops.add(len(geometry.corners))
    mesh.polygons.add(len(geometry.sizes))
    _set(mesh, "position", "vector", geometry.vertices, np.float32)
    _set(mesh, ".corner_vert", "value", geometry.corners)
    starts: Any = np.cumsum(geometry.sizes, dtype=np.int32) - geometry.sizes
    mesh.polygons.foreach_set("loop_start", starts)
    if geometry.edges is not None:
        mesh.edges.add(len(geometry.edges.ends))
        _set(mesh, ".edge_verts", "value", geometry.edges.ends)
        _set(mesh, ".corner_edge", "value", geometry.edges.leaving)
    mesh.update(calc_edges=geometry.edges is None)
    mesh.shade_flat()


def fill(mesh: Mesh, geometry: PolygonMesh, chosen: Sequence[Material | None] = ()) -> None:
    """Replace the geometry and keep the mesh, so that whatever refers to it still does."""
    mesh.clear_geometry()
    materials.assign(mesh, geometry.colours, chosen)
    if len(geometry.sizes):
        _set_geometry(mesh, geometry)
        for name, values in {**geometry.attributes, "material_index": geometry.paint}.items():
            if name not in mesh.attributes:
                mesh.attributes.new(name, "INT", "FACE")
            _set(mesh, name, "value", values)
    mesh.update()

"""Surfaces into Blender's meshes, an array at a time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bpy.types import Material, Mesh

from ..exporters.scenes.polygon_mesh import Surface
from . import materials


def _set(mesh: Mesh, name: str, field: str, values: Any, dtype: type = np.int32) -> None:
    # Only the attributes, with exactly their own type, take Blender's fast path.
    attribute: Any = mesh.attributes[name]
    attribute.data.foreach_set(field, np.ascontiguousarray(values, dtype).ravel())


def _set_geometry(mesh: Mesh, surface: Surface) -> None:
    mesh.vertices.add(len(surface.vertices))
    mesh.loops.add(len(surface.corners))
    mesh.polygons.add(len(surface.sizes))
    _set(mesh, "position", "vector", surface.vertices, np.float32)
    _set(mesh, ".corner_vert", "value", surface.corners)
    starts: Any = np.cumsum(surface.sizes, dtype=np.int32) - surface.sizes
    mesh.polygons.foreach_set("loop_start", starts)
    if surface.edges is not None:
        mesh.edges.add(len(surface.edges[0]))
        _set(mesh, ".edge_verts", "value", surface.edges[0])
        _set(mesh, ".corner_edge", "value", surface.edges[1])
    mesh.update(calc_edges=surface.edges is None)
    mesh.shade_flat()


def fill(mesh: Mesh, surface: Surface, chosen: Sequence[Material | None] = ()) -> None:
    """Replace the geometry and keep the mesh, so that whatever refers to it still does."""
    mesh.clear_geometry()
    materials.assign(mesh, surface.colours, chosen)
    if len(surface.sizes):
        _set_geometry(mesh, surface)
        for name, values in {**surface.attributes, "material_index": surface.paint}.items():
            if name not in mesh.attributes:
                mesh.attributes.new(name, "INT", "FACE")
            _set(mesh, name, "value", values)
    mesh.update()

"""Text as a mesh, in Blender's own font."""

from functools import lru_cache
from typing import Any

import bpy
import numpy as np

from ...exporters.scenes.polygon_mesh import PolygonMesh

_STEPS = 3  # Each curve of a letter is drawn with this many straight lines.


@lru_cache(maxsize=64)
def lettering(text: str) -> PolygonMesh:
    """Return one line of text, as ``captions.Font`` describes it."""
    curve: Any = bpy.data.curves.new("Quasitile text", "FONT")
    curve.body = text
    curve.resolution_u = _STEPS
    holder = bpy.data.objects.new("Quasitile text", curve)
    try:
        mesh: Any = holder.to_mesh()
        vertices = np.array([vertex.co for vertex in mesh.vertices])
        return PolygonMesh.of(vertices, [list(face.vertices) for face in mesh.polygons])
    finally:
        holder.to_mesh_clear()
        bpy.data.objects.remove(holder)
        bpy.data.curves.remove(curve)

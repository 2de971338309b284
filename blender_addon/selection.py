"""The surfaces that the selection shows, with its modifiers, in the world's millimetres."""

from typing import TYPE_CHECKING, Any

import numpy as np
from bpy.types import Context, Object

from ..core.basics.arrays import Floats
from ..core.basics.errors import QuasitileError
from .datablocks import parts
from .settings import settings_of
from .units import millimetres

if TYPE_CHECKING:  # It needs shapely, which only fabrication may load.
    from ..exporters.inputs.rooms.planes import FlatRegion, Surface

_MOST_TRIANGLES = 200_000
_TILEABLE = ("MESH", "CURVE", "FONT", "SURFACE")
_FAR_IN_FRONT = (1e5, -1e6, 0)  # It is a little to the right, so that no wall is seen edge on.


def sources(context: Context) -> list[Object]:
    """Return the user's objects that are selected or being edited, with the active one first."""
    is_editing = context.mode != "OBJECT"
    selected = (context.objects_in_mode if is_editing else context.selected_objects) or []
    chosen = sorted(selected, key=lambda obj: obj != context.active_object)
    return [
        obj
        for obj in chosen
        if obj.type in _TILEABLE and settings_of(obj).kind == "NONE" and not parts.role_of(obj)
    ]


def array_of(items: Any, name: str, dtype: type, width: int = 1) -> Any:
    values: Any = np.empty((len(items), width), dtype)
    items.foreach_get(name, values.ravel())
    return values


def _eye(context: Any) -> Floats:
    """Return where the user looks from: the viewport, or else the camera, or else the front."""
    if context.region_data:
        return np.array(context.region_data.view_matrix.inverted().translation)
    camera = context.scene.camera
    return np.array(camera.matrix_world.translation if camera else _FAR_IN_FRONT)


def _surface(mesh: Any, matrix: Floats, source: Object, by_face: bool) -> tuple["Surface", bool]:
    """Return a mesh's faces, and whether they are only those that are selected ``by_face``.

    ``matrix`` (4, 3) takes the mesh to the world, in millimetres.
    """
    from ..exporters.inputs.rooms.planes import Surface

    points = array_of(mesh.vertices, "co", np.float32, 3) @ matrix[:3] + matrix[3]
    triangles = points[array_of(mesh.loop_triangles, "vertices", np.int32, 3)]
    lines = points[array_of(mesh.edges, "vertices", np.int32, 2)]
    faces = array_of(mesh.loop_triangles, "polygon_index", np.int32)[:, 0]
    selected = array_of(mesh.polygons, "select", bool)[faces, 0]
    has_selection = by_face and source.type == "MESH" and bool(selected.any())
    if has_selection:
        triangles = triangles[selected]
    if np.linalg.det(matrix[:3]) <= 0:  # A mirror turns the faces over.
        triangles = triangles[:, ::-1]
    axis = None
    if source.type == "FONT" or getattr(source.data, "dimensions", "") == "2D":
        normal = np.cross(matrix[0], matrix[1])
        axis = normal / np.linalg.norm(normal)
    return Surface(triangles, lines, axis), has_selection


def selected_planes(context: Context, objects: list[Object], by_face: bool) -> list["FlatRegion"]:
    """Return the flat regions of these objects, with their modifiers and instances.

    ``by_face`` takes only the selected faces, if there are any.
    """
    from ..exporters.inputs.rooms.planes import planes_of

    surfaces = []
    with_selection = []
    triangle_count = 0
    instance: Any
    for instance in context.evaluated_depsgraph_get().object_instances:
        source = (instance.parent if instance.is_instance else instance.object).original
        if source not in objects or instance.object.type not in _TILEABLE:
            continue
        matrix = np.array(instance.matrix_world).T[:, :3] * millimetres()
        mesh = instance.object.to_mesh()
        try:
            if mesh is None:
                continue
            triangle_count += len(mesh.loop_triangles)
            if triangle_count > _MOST_TRIANGLES:
                raise QuasitileError(
                    f"The selection has over {_MOST_TRIANGLES:,} triangles",
                    "select fewer or simpler objects",
                )
            surface, has_selection = _surface(mesh, matrix, source, by_face)
        finally:
            instance.object.to_mesh_clear()
        surfaces.append(surface)
        if has_selection:
            with_selection.append(surface)
    if with_selection:
        surfaces = with_selection
    return planes_of(surfaces, _eye(context) * millimetres())

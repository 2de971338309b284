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
    from ..exporters.inputs.rooms.planes import FlatRegion

_MOST_TRIANGLES = 200_000


def sources(context: Context) -> list[Object]:
    """The user's own objects that can be tiled, the active one first."""
    chosen = dict.fromkeys(filter(None, [context.active_object, *(context.selected_objects or ())]))
    return [
        obj
        for obj in chosen
        if obj.type in ("MESH", "CURVE", "FONT", "SURFACE")
        and settings_of(obj).kind == "NONE"
        and not parts.role_of(obj)
    ]


def _array(items: Any, name: str, dtype: type, width: int = 1) -> Any:
    values: Any = np.empty((len(items), width), dtype)
    items.foreach_get(name, values.ravel())
    return values


def _eye(context: Any) -> Floats:
    """Where the user looks from: the viewport, or else the camera, or else the front."""
    if context.region_data:
        return np.array(context.region_data.view_matrix.inverted().translation)
    camera = context.scene.camera
    return np.array(camera.matrix_world.translation if camera else (1e5, -1e6, 0))


def selected_planes(context: Context, objects: list[Object], by_face: bool) -> list["FlatRegion"]:
    """``by_face`` leaves out the objects that have no selected face, if another has one."""
    from ..exporters.inputs.rooms.planes import Surface, planes_of

    surfaces, picked, count = [], [], 0
    instance: Any
    for instance in context.evaluated_depsgraph_get().object_instances:
        source = (instance.parent if instance.is_instance else instance.object).original
        if source not in objects or instance.object.type not in (
            "MESH",
            "CURVE",
            "FONT",
            "SURFACE",
        ):
            continue
        mesh, matrix = (
            instance.object.to_mesh(),
            np.array(instance.matrix_world).T[:, :3] * millimetres(),
        )
        try:
            if mesh is None:
                continue
            if (count := count + len(mesh.loop_triangles)) > _MOST_TRIANGLES:
                raise QuasitileError(
                    f"The selection has over {_MOST_TRIANGLES:,} triangles", "select less"
                )
            points = _array(mesh.vertices, "co", np.float32, 3) @ matrix[:3] + matrix[3]
            triangles = points[_array(mesh.loop_triangles, "vertices", np.int32, 3)]
            owners = _array(mesh.loop_triangles, "polygon_index", np.int32)[:, 0]
            chosen = _array(mesh.polygons, "select", bool)[owners, 0] & (source.type == "MESH")
            lines = points[_array(mesh.edges, "vertices", np.int32, 2)]
        finally:
            instance.object.to_mesh_clear()
        triangles = triangles[chosen if chosen.any() else ~chosen][
            :, :: 1 if np.linalg.det(matrix[:3]) > 0 else -1
        ]
        is_drawn = source.type == "FONT" or getattr(source.data, "dimensions", "") == "2D"
        axis = np.cross(*matrix[:2]) / np.linalg.norm(np.cross(*matrix[:2])) if is_drawn else None
        surfaces.append(Surface(triangles, lines, axis))
        picked += surfaces[-1:] * bool(chosen.any())
    return planes_of(picked if by_face and picked else surfaces, _eye(context) * millimetres())

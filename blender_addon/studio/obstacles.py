"""Finding the objects in a scene that would hide a tiling or spoil its picture."""

from typing import Any

import numpy as np
from bpy.types import Context, Object
from mathutils import Vector

from ..datablocks import parts
from ..settings import settings_of

_STARTUP_PLACES = {"Cube": (0, 0, 0), "Light": (4.076, 1.005, 5.904)}
_STARTUP_WATTS = 1000
_WELL_INSIDE = 0.99  # The startup cube's faces lie at 1 from its middle.


def is_from_startup(obj: Any) -> bool:
    """Return whether this is the cube or the lamp of Blender's own startup file, untouched."""
    place = _STARTUP_PLACES.get(obj.name)
    if place is None or not np.allclose(obj.location, place, atol=1e-3):
        return False
    if obj.type == "MESH":
        return len(obj.data.vertices) == 8 and np.allclose(obj.dimensions, 2) and not obj.modifiers
    return bool(
        obj.type == "LIGHT" and obj.data.type == "POINT" and obj.data.energy == _STARTUP_WATTS
    )


def _contains(solid: Object, place: Vector) -> bool:
    point = solid.matrix_world.inverted_safe() @ place
    box = np.array(solid.bound_box)
    if ((np.array(point) < box.min(axis=0)) | (np.array(point) > box.max(axis=0))).any():
        return False
    # A room's faces may look in or out, so ask only whether it has a ceiling and walls.
    ways = ((0, 0, 1), (1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0))
    return all(solid.ray_cast(point, way)[0] for way in ways)


def _is_in_cube(obj: Object) -> bool:
    """Return whether some of the object's bounding box lies within the startup file's cube."""
    corners = np.array([obj.matrix_world @ Vector(corner) for corner in obj.bound_box])
    low, high = corners.min(axis=0), corners.max(axis=0)
    return bool((low < _WELL_INSIDE).all() and (high > -_WELL_INSIDE).all())


def _users_meshes(context: Context) -> list[Object]:
    assert context.view_layer is not None
    context.view_layer.update()
    return [
        other
        for other in context.visible_objects or ()
        if other.type == "MESH" and settings_of(other).kind == "NONE" and not parts.role_of(other)
    ]


def startup_cube_round(context: Context, obj: Object) -> Object | None:
    """Return the startup file's cube if it hides some of this object, and does not carry it."""
    for other in _users_meshes(context):
        if is_from_startup(other) and other != obj.parent and _is_in_cube(obj):
            return other
    return None


def enclosing(context: Context, obj: Object) -> list[Object]:
    """Return the solids that the user has made, and that have this object's middle inside."""
    others = _users_meshes(context)
    middle = obj.matrix_world @ Vector(np.mean(obj.bound_box, axis=0))
    return [
        other
        for other in others
        if not is_from_startup(other) and other != obj.parent and _contains(other, middle)
    ]

"""Finding the objects in a scene that would hide a tiling or spoil its picture."""

from typing import Any

import numpy as np
from bpy.types import Context, Object
from mathutils import Vector

from ..datablocks import parts
from ..settings import settings_of

_STARTUP_PLACES = {"Cube": (0, 0, 0), "Light": (4.076, 1.005, 5.904)}
_STARTUP_WATTS = 1000
_WELL_INSIDE = 0.45  # This is a share of a box's size, from its middle. Its faces are at 0.5.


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
    if not (np.abs(np.array(point) - box.mean(axis=0)) < _WELL_INSIDE * np.ptp(box, axis=0)).all():
        return False
    # A ray that goes up from inside a solid meets the back of a face.
    is_hit, _, normal, _ = solid.ray_cast(point, (0, 0, 1))
    return bool(is_hit and normal.z > 0)


def enclosing(context: Context, obj: Object) -> list[Object]:
    """Return the user's solids that have this object's origin well inside them."""
    assert context.view_layer is not None
    context.view_layer.update()
    found = []
    for other in context.visible_objects or ():
        is_users = settings_of(other).kind == "NONE" and not parts.role_of(other)
        if other.type == "MESH" and is_users and _contains(other, obj.matrix_world.translation):
            found.append(other)
    return found

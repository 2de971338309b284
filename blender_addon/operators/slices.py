"""Showing a tiling as a slice of a lattice, and picking one of its points."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from bpy.props import FloatVectorProperty
from bpy.types import Context, Object
from mathutils import Vector

from ..datablocks.parts import to_world
from ..properties import plain, with_properties
from ..requests import has_window, windows_of
from ..settings import settings_of
from .base import Action, change
from .clicking import Clicking
from .create import Adding, new_object


class QUASITILE_OT_add_cubes(Adding):
    """Add a plane that cuts the cubic lattice, with the tiling by rhombs that it gives"""

    bl_idname = "quasitile.add_cubes"
    bl_label = "Add Cubic Slice"

    def run(self, context: Context) -> None:
        change(new_object(context, "Cubic slice", "CUBES"))


def _pick(obj: Object, origin: Vector, direction: Vector) -> None:
    """Mark the vertex or the dot that a ray in the world passes nearest to."""
    settings = settings_of(obj)
    inverse = to_world(obj).inverted_safe()
    start = np.array(inverse @ origin) / settings.edge
    way = np.array(inverse.to_3x3() @ direction)
    coords = windows_of(settings).nearest(start, way)
    change(obj, picked=" ".join(map(str, coords)))


class Picking(Action):
    needs = ("TILING",)

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if reason := super().obstacle(context):
            return reason
        settings = settings_of(cls.target(context))
        if not (has_window(settings) and settings.show_window):
            return "This needs a window; press Show Projection on a tiling that has one"
        if settings.motion != "NONE":
            return "Remove the animation to pick a point; it stays marked when you animate again"
        return None


@with_properties()
class QUASITILE_OT_pick_vertex(Picking):
    """Mark the vertex or the dot that is nearest to a place, and join it to its partner"""

    bl_idname = "quasitile.pick_vertex"
    bl_label = "Pick Vertex"

    place: Annotated[
        Sequence[float],
        plain(FloatVectorProperty, "Place", "Give a point in the world", subtype="TRANSLATION"),
    ]

    def run(self, context: Context) -> None:
        obj = self.target(context)
        _pick(obj, Vector(self.place), to_world(obj).to_3x3().col[2])


class QUASITILE_OT_click_vertices(Clicking, Picking):
    """Click a vertex or a dot to join it to its partner and see its coordinates. Esc ends"""

    bl_idname = "quasitile.click_vertices"
    bl_label = "Click to Pick a Point"
    hint = "Click a vertex or a dot    Esc: done"
    in_scripts = "quasitile.pick_vertex"

    def click(self, obj: Object, origin: Vector, direction: Vector, event: Any) -> bool:
        _pick(obj, origin, direction)
        return True


class QUASITILE_OT_forget_vertex(Action):
    """Remove the mark from the picked point"""

    bl_idname = "quasitile.forget_vertex"
    bl_label = "Clear"
    needs = ("TILING",)

    def run(self, context: Context) -> None:
        change(self.target(context), picked="")


CLASSES = (
    QUASITILE_OT_add_cubes,
    QUASITILE_OT_pick_vertex,
    QUASITILE_OT_click_vertices,
    QUASITILE_OT_forget_vertex,
)

"""Adding objects."""

from typing import Annotated, Any

import bpy
from bpy.types import Context, Object

from ...exporters import Style
from .. import studio
from ..changes import fit_to_family
from ..properties import choice, with_properties
from ..rebuild import paused
from ..requests import steps_for
from ..settings import VERSION, family_of, settings_of
from ..tile_settings import FAMILIES
from ..units import millimetres
from .base import Framing, change

FIRST_TILES = 150
"""A new tiling is inflated until it has more tiles than this, which shows its pattern."""
_FOR_NEW_OBJECTS = {
    "notch": str(Style.notch),
    "grout_apart": False,
    "dots": "window",
    "show_rejected": True,
    "show_labels": True,
    "spacing": 1.4,  # From the studio's camera, no layer of a stack then hides another.
}
"""Saved files rely on the settings' defaults, so better values are given to each new object."""


def select(context: Context, objects: list[Object]) -> None:
    """Select only these objects, and make the first one active."""
    assert context.view_layer is not None
    for other in context.selected_objects or ():
        other.select_set(False)
    for obj in objects:
        obj.select_set(True)
    context.view_layer.objects.active = objects[0]


def new_object(context: Context, name: str, kind: str) -> Object:
    """Add an object at the 3D cursor, with lengths that mean the same at any unit scale."""
    assert context.collection is not None and context.scene is not None
    obj = bpy.data.objects.new(name, bpy.data.meshes.new(name))
    context.collection.objects.link(obj)
    obj.location = context.scene.cursor.location
    settings = settings_of(obj)
    with paused():
        settings.kind = kind
        settings.version = VERSION
        for setting, value in _FOR_NEW_OBJECTS.items():
            setattr(settings, setting, value)
        properties: Any = settings.bl_rna.properties
        for prop in properties:
            if prop.unit == "LENGTH":
                setattr(settings, prop.identifier, prop.default * 1000 / millimetres())
        settings.shown_edge = settings.edge
    select(context, [obj])
    return obj


class Adding(Framing):
    """An operator that adds an object, and makes sure that nothing hides it."""

    needs = None
    from_front = True

    def execute(self, context: Context) -> Any:
        result = super().execute(context)
        if "FINISHED" not in result:
            return result
        obj = self.target(context)
        if cube := studio.startup_cube_round(context, obj):
            cube.hide_set(True)
            cube.hide_render = True
            self.report({"INFO"}, f"The new object was inside {cube.name}, which is now hidden")
        if obj.parent is None and (others := studio.enclosing(context, obj)):
            self.report({"INFO"}, f"The new object is inside {others[0].name}")
        return result


@with_properties()
class QUASITILE_OT_add_tiling(Adding):
    """Add an aperiodic tiling, which stays editable in the Quasitile tab of the sidebar"""

    bl_idname = "quasitile.add_tiling"
    bl_label = "Add Tiling"

    family: Annotated[str, choice("Family", "Choose the family of tiles", FAMILIES, is_live=False)]

    def run(self, context: Context) -> None:
        obj = new_object(context, "Tiling", "TILING")
        settings = settings_of(obj)
        with paused():
            settings.family = self.family
        fit_to_family(settings)
        family = family_of(settings)
        steps = steps_for(settings, FIRST_TILES) if family.substitution else settings.steps
        change(obj, steps=steps, radius=family.measures.usual_radius)


class QUASITILE_OT_add_chain(Adding):
    """Add the Fibonacci chain, with the square lattice that it is projected from"""

    bl_idname = "quasitile.add_chain"
    bl_label = "Add Fibonacci Chain"

    def run(self, context: Context) -> None:
        change(new_object(context, "Chain", "CHAIN"))


CLASSES = (QUASITILE_OT_add_tiling, QUASITILE_OT_add_chain)

"""Adding objects."""

from dataclasses import replace
from typing import Annotated, Any

import bpy
import numpy as np
from bpy.types import Context, Object
from mathutils import Matrix

from ...exporters import Style
from ...exporters.appearance.palette import MARK
from ...exporters.scenes.tiles import templates, tile_colours
from .. import meshes, parts
from ..changes import fit_to_family
from ..content import slice_of, steps_for, style_of
from ..properties import choice, with_properties
from ..rebuild import paused
from ..settings import FAMILIES, VERSION, family_of, kind_of, settings_of
from ..units import millimetres
from .base import Action, Framing, change, enclosing

MAX_OBJECTS = 20_000
_LENGTHS = ("edge", "thickness", "gap", "bevel")


def select_only(context: Context, obj: Object) -> None:
    assert context.view_layer is not None
    for other in context.selected_objects or ():
        other.select_set(False)
    obj.select_set(True)
    context.view_layer.objects.active = obj


def new_object(context: Context, name: str, kind: str) -> Object:
    """At the 3D cursor, with lengths that mean the same whatever the scene's unit scale."""
    assert context.collection is not None and context.scene is not None
    obj = bpy.data.objects.new(name, bpy.data.meshes.new(name))
    context.collection.objects.link(obj)
    obj.location = context.scene.cursor.location
    settings = settings_of(obj)
    with paused():
        settings.kind, settings.version, settings.notch = kind, VERSION, Style.notch
        for length in _LENGTHS:
            setattr(settings, length, getattr(settings, length) * 1000 / millimetres())
    select_only(context, obj)
    return obj


class Adding(Framing):
    needs, from_front = None, True

    def invoke(self, context: Context, event: Any) -> Any:
        result = super().invoke(context, event)
        if "FINISHED" in result:
            for other in enclosing(context, self.target(context)):
                self.report({"WARNING"}, f"It is inside {other.name}; hide or move that to see it")
        return result


@with_properties()
class QUASITILE_OT_add_tiling(Adding):
    """Add an aperiodic tiling, which stays editable in the Quasitile tab of the sidebar"""

    bl_idname = "quasitile.add_tiling"
    bl_label = "Add Tiling"

    family: Annotated[str, choice("Family", "Which tiling", FAMILIES, is_live=False)]

    def run(self, context: Context) -> None:
        obj = new_object(context, "Tiling", "TILING")
        settings = settings_of(obj)
        with paused():
            settings.family = self.family
        fit_to_family(settings)
        family = family_of(settings)
        steps = steps_for(settings, 150) if family.substitution else settings.steps
        change(
            obj,
            steps=steps,
            radius=family.measures.usual_radius,
        )


class QUASITILE_OT_add_chain(Adding):
    """Add the Fibonacci chain, with the square lattice that it is projected from"""

    bl_idname = "quasitile.add_chain"
    bl_label = "Add Fibonacci Chain"

    def run(self, context: Context) -> None:
        change(new_object(context, "Chain", "CHAIN"))


class QUASITILE_OT_separate(Action):
    """Copy the tiles into a new collection as objects with linked meshes, and hide the tiling"""

    bl_idname = "quasitile.separate"
    bl_label = "Make Separate Objects"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if reason := super().obstacle(context):
            return reason
        return (
            "Only for flat tilings"
            if kind_of(settings_of(cls.target(context))) == "SPACE"
            else None
        )

    def run(self, context: Context) -> None:
        assert context.collection is not None and context.view_layer is not None
        source = self.target(context)
        settings = settings_of(source)
        cut, style = slice_of(settings), style_of(settings)
        cut.request.check_size(MAX_OBJECTS, " for separate objects")
        tiling, shapes = cut.tiling, templates(cut.request.family, style)
        painted, slots = tile_colours(tiling, style), [*parts.mesh_of(source).materials]
        slots += [None] * (len(painted.colours) + 1)

        collection = bpy.data.collections.new(f"{source.name} tiles")
        context.collection.children.link(collection)
        context.view_layer.update()
        shared = {}
        anchors = tiling.vertices[tiling.tiles[:, 0]] * settings.edge
        keys = zip(tiling.kinds.tolist(), painted.groups.tolist(), strict=True)
        for number, ((kind, group), angle) in enumerate(zip(keys, tiling.angles, strict=True)):
            name = tiling.family.kinds[kind]
            if (kind, group) not in shared:
                shared[kind, group] = bpy.data.meshes.new(name)
                colours = (painted.colours[group], MARK)[: 1 + int(np.max(shapes[kind].paint))]
                shape = replace(shapes[kind], colours=colours).placed(settings.edge)
                meshes.fill(shared[kind, group], shape, [slots[group], slots[len(painted.colours)]])
            tile = bpy.data.objects.new(f"{name} {number}", shared[kind, group])
            place = Matrix.Translation((*anchors[number], 0)) @ Matrix.Rotation(angle, 4, "Z")
            tile.matrix_world = source.matrix_world @ place
            collection.objects.link(tile)
        source.hide_set(True)
        source.hide_render = True
        self.report({"INFO"}, f"{len(tiling):,} tiles are in the collection {collection.name}")


CLASSES = (QUASITILE_OT_add_tiling, QUASITILE_OT_add_chain, QUASITILE_OT_separate)

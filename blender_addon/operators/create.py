"""Adding objects."""

from typing import Annotated, Any

import bpy
from bpy.types import Context, Object

from ...exporters import Style
from ...exporters.scenes.tiles import laid_tiles
from .. import studio
from ..changes import fit_to_family
from ..content import slice_of, steps_for, style_of
from ..datablocks import materials, meshes, parts, stamps
from ..properties import choice, with_properties
from ..rebuild import paused
from ..settings import VERSION, family_of, kind_of, settings_of
from ..tile_settings import FAMILIES
from ..units import millimetres
from .base import Action, Framing, change

MAX_OBJECTS = 20_000
FIRST_TILES = 150
"""A new tiling is inflated until it has more tiles than this, which shows its pattern."""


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
        settings.notch = str(Style.notch)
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
        for other in studio.enclosing(context, self.target(context)):
            if studio.is_from_startup(other):
                other.hide_set(True)
                other.hide_render = True
                self.report(
                    {"INFO"}, f"The new object was inside {other.name}, which is now hidden"
                )
            else:
                self.report(
                    {"WARNING"},
                    f"The new object is inside {other.name}; hide or move that to see it",
                )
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


class QUASITILE_OT_separate(Action):
    """Copy the tiles into a new collection as objects with linked meshes, and hide the tiling"""

    bl_idname = "quasitile.separate"
    bl_label = "Make Separate Objects"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if reason := super().obstacle(context):
            return reason
        if kind_of(settings_of(cls.target(context))) == "SPACE":
            return "Only a flat tiling can be separated"
        return None

    def run(self, context: Context) -> None:
        assert context.collection is not None and context.view_layer is not None
        source = self.target(context)
        settings = settings_of(source)
        cut = slice_of(settings)
        style = style_of(settings)
        cut.request.check_size(MAX_OBJECTS, " for separate objects")
        tiles = laid_tiles(cut.tiling, style)
        kinds = cut.request.family.kinds
        shapes, shape_of = tiles.painted_shapes()
        slots = parts.mesh_of(source).materials[:]
        collection = bpy.data.collections.new(f"{source.name} tiles")
        context.collection.children.link(collection)
        context.view_layer.update()
        shared: dict[int, Any] = {}
        to_world = parts.to_world(source)
        matrices = tiles.matrices()
        matrices[:, 3] *= settings.edge
        for number, shape in enumerate(shape_of.tolist()):
            name = kinds[tiles.shape_of[number]]
            is_new = shape not in shared
            if is_new:
                shared[shape] = bpy.data.meshes.new(name)
            tile = bpy.data.objects.new(f"{name} {number}", shared[shape])
            if is_new:
                meshes.fill(tile, meshes.Filling.scaled(shapes[shape], settings.edge))
                materials.assign(shared[shape], tiles.colours, settings.finish, slots)
                stamps.remove(shared[shape])
            tile.matrix_world = to_world @ parts.as_matrix(matrices[number])
            # A shader's Attribute node finds these too.
            for key in ("random", "orientation"):
                tile[key] = tiles.attributes[key][number].tolist()
            tile["centre"] = matrices[number, 3].tolist()
            collection.objects.link(tile)
        source.hide_set(True)
        source.hide_render = True
        self.report({"INFO"}, f"{len(tiles):,} tiles are in the collection {collection.name}")


CLASSES = (QUASITILE_OT_add_tiling, QUASITILE_OT_add_chain, QUASITILE_OT_separate)

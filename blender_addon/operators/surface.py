"""Laying tiles on any mesh."""

from typing import Any

import bpy
from bpy.types import Context, Object
from mathutils import Matrix

from ...core.basics.arrays import Bools
from ...exporters import FloorOptions
from .. import surfaces
from ..datablocks import materials, modifiers, parts
from ..rebuild import paused, rebuild
from ..selection import array_of, sources
from ..settings import settings_of
from ..units import millimetres
from .base import Action
from .create import Adding, new_object, select

_FEWEST_TILES = 150  # On a small surface the usual edge is shortened, to give this many tiles.


def _meshes(context: Context) -> list[Object]:
    return [obj for obj in sources(context) if obj.type == "MESH"]


def _selected_faces(source: Object) -> Bools | None:
    """Return a mask of the faces that are selected, or None if that is all or none of them."""
    mesh: Any = source.data
    selected: Bools = array_of(mesh.polygons, "select", bool)[:, 0]
    return selected if selected.any() and not selected.all() else None


def _attach(obj: Object, source: Object) -> None:
    """Make the tiles move with their surface, but measure them without the scale that it has."""
    obj.parent = source
    obj.matrix_parent_inverse = source.matrix_world.inverted_safe()
    obj.matrix_basis = Matrix.Translation(source.matrix_world.translation)
    assert bpy.context.view_layer is not None
    bpy.context.view_layer.update()


def _about_modifiers(source: Object, summary: str) -> str:
    if not source.modifiers or "stretched" not in summary:
        return ""
    return ". If its modifiers cause that, apply them and press Fit Again"


def _new_tiles(context: Context, source: Object, faces: Bools | None) -> Object:
    """Add the object, with a floor's usual sizes."""
    obj = new_object(context, f"{source.name} tiles", "SURFACE")
    _attach(obj, source)
    usual = FloorOptions()
    assert usual.edge is not None
    settings = settings_of(obj)
    edge = min(usual.edge / millimetres(), (surfaces.area_of(source, faces) / _FEWEST_TILES) ** 0.5)
    with paused():
        settings.surface.source = source
        settings.surface.is_partial = faces is not None
        settings.edge = settings.shown_edge = edge
        shrinking = edge * millimetres() / usual.edge
        settings.gap = shrinking * usual.grout / millimetres()
        settings.thickness = shrinking * usual.thickness / millimetres()
        settings.bevel *= shrinking
        settings.grouted = True
    return obj


class QUASITILE_OT_tile_surface(Adding):
    """Lay one pattern over the selected mesh, however it is curved. The tiles follow your edits"""

    bl_idname = "quasitile.tile_surface"
    bl_label = "Tile Surface"
    from_front = False

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None if _meshes(context) else "Select a mesh, or some of its faces in Edit Mode"

    def _tile(self, context: Context, source: Object, by_face: bool, made: list[Object]) -> None:
        mesh: Any = source.data
        faces = _selected_faces(source) if by_face else None
        known = mesh.uv_layers.keys()
        try:
            with surfaces.with_libraries():
                uv_map = surfaces.choose_uv_map(source, faces)
            made.append(_new_tiles(context, source, faces))
            settings = settings_of(made[-1])
            settings.surface.uv_map = uv_map
            rebuild(made[-1])
        except Exception:
            for name in set(mesh.uv_layers.keys()) - set(known):
                mesh.uv_layers.remove(mesh.uv_layers[name])
            raise
        which = "its" if uv_map in known else "the new"
        result = f"{source.name} has {settings.summary}, on {which} UV map {uv_map}"
        self.report({"INFO"}, result + _about_modifiers(source, settings.summary))

    def run(self, context: Context) -> None:
        objects = _meshes(context)
        by_face = context.mode == "EDIT_MESH"
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        assert context.view_layer is not None
        context.view_layer.update()
        made: list[Object] = []
        try:
            for source in objects:
                self._tile(context, source, by_face, made)
        except Exception:
            for obj in made:
                parts.delete(obj)
            materials.remove_unused()
            modifiers.remove_unused()
            select(context, objects)
            raise
        select(context, made)


class QUASITILE_OT_fit_surface(Action):
    """Lay the tiles anew at their true size, after you have reshaped or extended their surface"""

    bl_idname = "quasitile.fit_surface"
    bl_label = "Fit Again"
    needs = ("SURFACE",)

    def run(self, context: Context) -> None:
        obj = self.target(context)
        settings = settings_of(obj)
        surface = settings.surface
        source = surfaces.source_of(settings)
        mesh: Any = source.data
        faces = None
        if surface.is_partial and surface.uv_map in mesh.uv_layers:
            faces = surfaces.charted_faces(source, surface.uv_map)
        with surfaces.with_libraries():
            surface.uv_map = surfaces.choose_uv_map(source, faces, surface.uv_map)
        _attach(obj, source)
        rebuild(obj)
        self.report({"INFO"}, f"{source.name} has {settings.summary}")


CLASSES = (QUASITILE_OT_tile_surface, QUASITILE_OT_fit_surface)

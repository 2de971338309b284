"""Copying a tiling's tiles into objects of their own."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Context, Object
from mathutils import Matrix

from ...exporters.scenes.laid_tiles import LaidTiles
from ...exporters.scenes.tiles import grout_in_joints, laid_tiles
from ..datablocks import materials, meshes, modifiers, parts, stamps
from ..edits import tiles_left, what_is_left_out
from ..rebuild import own_objects
from ..requests import has_joints, slice_of, style_of
from ..settings import family_of, kind_of, settings_of
from .base import Action

MAX_OBJECTS = 20_000


def _tiles_of(source: Object) -> LaidTiles:
    """Return the tiles that the object shows, and the grout if that is in its mesh."""
    settings = settings_of(source)
    cut = slice_of(settings)
    style = style_of(settings)
    cut.request.check_size(MAX_OBJECTS, " for separate objects")
    tiling = cut.tiling
    tiles = laid_tiles(tiling, style)
    if (left := tiles_left(source)) is not None:
        tiling = tiling.select(left)
        tiles = tiles.take(left)
    if has_joints(settings):
        tiles = tiles.with_grout(grout_in_joints(tiling, style))
    return tiles


def _objects_for(source: Object, tiles: LaidTiles) -> list[Object]:
    """Return an object in its place for each tile. Those of one shape and colour share a mesh."""
    settings = settings_of(source)
    kinds = family_of(settings).kinds
    own = own_objects(source) if modifiers.is_instanced(source) else {}
    shapes, shape_of = tiles.painted_shapes()
    slots = parts.linked_mesh_of(source).materials[:]
    to_world = parts.to_world(source)
    matrices = tiles.matrices()
    matrices[:, 3] *= settings.edge
    shared: dict[int, Any] = {}
    objects = []
    for index, (kind, shape) in enumerate(zip(tiles.attributes["kind"], shape_of, strict=True)):
        place = to_world @ parts.as_matrix(matrices[index])
        name = f"{kinds[kind]} {tiles.attributes['tile'][index]}" if kind >= 0 else "grout"
        if kind in own:
            tile = own[kind].copy()
            tile.name = name
            tile.parent = None
            tile.hide_render = tile.hide_viewport = False
            place @= Matrix.Diagonal((*own[kind].matrix_world.to_scale()[:], 1))
        elif shape in shared:
            tile = bpy.data.objects.new(name, shared[shape])
        else:
            shared[shape] = bpy.data.meshes.new(name.split()[0])
            tile = bpy.data.objects.new(name, shared[shape])
            meshes.fill(tile, meshes.Filling.scaled(shapes[shape], settings.edge))
            materials.assign(shared[shape], tiles.colours, settings.finish, slots)
            stamps.remove(shared[shape])
        tile.matrix_world = place
        # A shader's Attribute node finds these too.
        for key in ("random", "orientation"):
            tile[key] = tiles.attributes[key][index].tolist()
        tile["centre"] = matrices[index, 3].tolist()
        objects.append(tile)
    return objects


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
        tiles = _tiles_of(source)
        remark = what_is_left_out(source, "the new objects", honours_deletions=True)
        context.view_layer.update()
        collection = bpy.data.collections.new(f"{source.name} tiles")
        context.collection.children.link(collection)
        for tile in _objects_for(source, tiles):
            collection.objects.link(tile)
        source.hide_set(True)
        source.hide_render = True
        count = np.count_nonzero(tiles.attributes["kind"] >= 0)
        self.report({"INFO"}, f"{count:,} tiles are in the collection {collection.name}")
        if remark:
            self.report({"WARNING"}, remark)


CLASSES = (QUASITILE_OT_separate,)

"""Tilings that start from a patch: a saved file, a game, or some selected tiles."""

import io
import json
import math
from contextlib import suppress
from typing import Annotated, Any

import bpy
import numpy as np
from bpy.types import Context, Object
from mathutils import Matrix

from ...core.basics.arrays import Ints
from ...core.basics.errors import QuasitileError, about_file, counted
from ...core.basics.options import Role, with_roles
from ...core.families import definitions
from ...core.generating.generation import inflate
from ...core.model.family import Substitution
from ...core.model.tiling import Tiling
from ...exporters import Style, read_sides, read_substitution
from ...exporters.disk.json_files import read_fields
from ...exporters.formats import tiling_json
from ...exporters.geometry.sides.notches import check_shape
from ...exporters.geometry.sides.own import definition_of_sides
from ...exporters.inputs.patches import as_tiling_fields
from ...exporters.jobs.own_sides import check_own_sides, drawing_side_faults
from ..datablocks import parts
from ..edits import tiles_left
from ..properties import with_properties
from ..rebuild import active, paused
from ..requests import game_of, slice_of, steps_for
from ..settings import family_of, settings_for, settings_of, view_of
from ..tile_settings import OWN_NOTCH
from ..units import in_millimetres
from .base import Action, Framing, change
from .create import FIRST_TILES, Adding, new_object
from .export import absolute, path_option

MAX_PATCH = 100_000
"""A patch may have this many tiles, since it is kept in the .blend file as text."""
_LOOK = with_roles(Style, Role.SHAPE, Role.COLOUR, Role.MARKS)


def _from_patch(context: Context, patch: Tiling, steps: int, **values: Any) -> Object:
    if patch.family.space or not 0 < len(patch) <= MAX_PATCH:
        raise QuasitileError(f"A patch in Blender must be flat and have 1 to {MAX_PATCH:,} tiles.")
    if steps:
        inflate(patch, steps)  # Any refusal comes before there is a new object.
    stream = io.BytesIO()
    tiling_json.write(stream, patch)
    text = stream.getvalue().decode()
    obj = new_object(context, "Patch", "TILING")
    change(obj, patch=text, steps=steps, **settings_for(patch.family), **values)
    return obj


def _selected_tiles(obj: Object) -> Ints:
    """Return the numbers of the tiles with a selected face, or for instances a selected point."""
    mesh: Any = obj.data
    if "tile" not in mesh.attributes:
        raise QuasitileError("This mesh no longer says which tile is which", "press Rebuild Anyway")
    items = mesh.polygons if mesh.attributes["tile"].domain == "FACE" else mesh.vertices
    numbers = np.zeros(len(items), np.int32)
    selected = np.zeros(len(items), bool)
    mesh.attributes["tile"].data.foreach_get("value", numbers)
    items.foreach_get("select", selected)
    return np.unique(numbers[selected & (numbers >= 0)])  # The grout has -1.


def inflate_over(context: Context, source: Object, which: Ints | None = None) -> None:
    """Inflate some of an object's tiles, or all, as a new tiling that lies on top of them."""
    settings = settings_of(source)
    patch = game_of(settings).patch.tiling if settings.kind == "GAME" else slice_of(settings).tiling
    if which is not None and len(which):
        patch = patch.select(which[which < len(patch)])
    if (rule := patch.family.substitution) is None:
        raise QuasitileError(f"{patch.family.title} have no inflation.")
    values = {name: getattr(settings, name) for name in _LOOK}
    values["finish"] = settings.finish
    values["own_sides"] = settings.own_sides
    # The new tiles cover the same ground, so whatever is measured across them shrinks.
    values["edge"] = settings.edge / rule.scale
    values["gap"] = settings.gap / rule.scale
    values["bevel"] = settings.bevel / rule.scale
    place = parts.to_world(source)
    obj = _from_patch(context, patch, 1, **values, shown_edge=values["edge"])
    # The new tiling lies just clear of the old one, even if that is flat.
    up = place.to_3x3().col[2] * max(1.05 * settings.thickness, 0.01 * settings.edge)
    place.translation += up
    # A factor that turns the patch is undone, as its enlargement is.
    x, y = rule.factor.xy if isinstance(rule, Substitution) else (1, 0)
    obj.matrix_world = place @ Matrix.Rotation(-math.atan2(y, x), 4, "Z")


class QUASITILE_OT_inflate_selection(Framing):
    """Inflate the tiles that are selected in Edit Mode, or all if none is, as a new tiling"""

    bl_idname = "quasitile.inflate_selection"
    bl_label = "Inflate Selection"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        obj = active(context, "TILING", "GAME")
        if obj is None or context.mode not in ("OBJECT", "EDIT_MESH"):
            return "Select a Quasitile tiling or puzzle first"
        settings = settings_of(obj)
        is_layered = view_of(settings) != "SINGLE"
        return "Show a single step first" if is_layered or settings.motion != "NONE" else None

    def run(self, context: Context) -> None:
        source = self.target(context)
        if source.mode == "EDIT":
            bpy.ops.object.mode_set(mode="OBJECT")
        which = _selected_tiles(source)
        if len(which):
            self.report({"INFO"}, f"Inflating the {counted(len(which), 'selected tile')}")
        elif (kept := tiles_left(source)) is not None:
            which = kept
        inflate_over(context, source, which)


@with_properties()
class QUASITILE_OT_open_tiling(Adding):
    """Add a saved patch, or a substitution of your own. With a floor active, lay that with it"""

    bl_idname = "quasitile.open_tiling"
    bl_label = "Tiling from File"

    filepath: Annotated[str, path_option("FILE_PATH", "Choose the file to read")]

    def run(self, context: Context) -> None:
        path = absolute(self.filepath, "file")
        fields = read_fields(path)
        if not definitions.is_definition(fields):
            with about_file(path):
                patch = tiling_json.from_fields(as_tiling_fields(fields)).tiling
                _from_patch(context, patch, steps=0)
            return
        values = settings_for(read_substitution(path))
        if floor := active(context, "FLOOR", "SURFACE"):
            change(floor, **values)
            return
        obj = new_object(context, "Tiling", "TILING")
        settings = settings_of(obj)
        with paused():
            settings.substitution = values["substitution"]
        change(
            obj,
            steps=steps_for(settings, FIRST_TILES),
            radius=family_of(settings).measures.usual_radius,
        )

    def invoke(self, context: Context, event: Any) -> Any:
        assert context.window_manager is not None
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


@with_properties()
class QUASITILE_OT_open_sides(Action):
    """Give these tiles your own curves from a file. The .blend file keeps a copy of them"""

    bl_idname = "quasitile.open_sides"
    bl_label = "Sides from File"
    needs = ("TILING", "FLOOR", "SURFACE", "GAME")

    filepath: Annotated[str, path_option("FILE_PATH", "Choose the file to read")]

    def run(self, context: Context) -> None:
        obj = self.target(context)
        settings = settings_of(obj)
        family = family_of(settings)
        with drawing_side_faults():
            sides = read_sides(absolute(self.filepath, "file"))
            check_shape(family, sides)
            # Without shapely the curves can still be shown, and an export checks them anyway.
            with suppress(ImportError):
                check_own_sides(family, sides, in_millimetres(settings.edge))
        text = json.dumps(definition_of_sides(sides))
        change(obj, own_sides=text, notched=True, notch=OWN_NOTCH)

    def invoke(self, context: Context, event: Any) -> Any:
        assert context.window_manager is not None
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


CLASSES = (QUASITILE_OT_inflate_selection, QUASITILE_OT_open_tiling, QUASITILE_OT_open_sides)

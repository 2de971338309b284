"""Tiling a room, and writing its cut sheets."""

from typing import Annotated, Any

import bpy
import numpy as np
from bpy.props import StringProperty
from bpy.types import Context, Object

from ... import exporters
from ...exporters import CutOptions, FloorOptions
from .. import floors
from ..content import floor_content
from ..libraries import fabrication
from ..options import FLOOR_EXPORT, options_of, properties_for, values_in
from ..properties import plain, with_properties
from ..rebuild import paused, rebuild
from ..settings import settings_of
from ..units import millimetres
from .base import Action, Framing
from .create import new_object, select_only
from .export import Exporting, absolute, force_option, path_option

_CUT = options_of(CutOptions)


def _avoid_slivers(obj: Object) -> str:
    settings = settings_of(obj)
    layout, geometry = floors.laid_out(settings, search=True)
    with paused():
        settings.floor.centre = [length / millimetres() for length in layout.placement.position]
        settings.floor.rotation = layout.placement.angle
    rebuild(obj, floor_content(layout, geometry))
    return "Slivers: {} before the search, {} after".format(*layout.slivers)


class QUASITILE_OT_add_floor(Framing):
    """Tile the selected faces, or a closed curve. Outlines inside it become holes"""

    bl_idname = "quasitile.add_floor"
    bl_label = "Floor from Selection"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        obj = context.active_object
        if obj is None or obj.type not in ("MESH", "CURVE") or settings_of(obj).kind != "NONE":
            return "Select the room's floor: a face, or a closed curve"
        return None

    def run(self, context: Context) -> None:
        source = context.active_object
        assert source is not None
        rings = floors.selected_rings(context, source)
        points = np.concatenate(rings)
        corner = np.append(points[:, :2].min(axis=0), points[:, 2].max())
        if source.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        obj = new_object(context, "Floor", "FLOOR")
        obj.location, settings = corner.tolist(), settings_of(obj)
        with paused():
            settings.floor.room = floors.pack_room([ring - corner for ring in rings])
            floors.set_defaults(settings)
        try:
            self.report({"INFO"}, _avoid_slivers(obj))
        except Exception:
            mesh: Any = obj.data
            bpy.data.objects.remove(obj)
            bpy.data.meshes.remove(mesh)
            select_only(context, source)
            raise


class QUASITILE_OT_avoid_slivers(Action):
    """Search for the centre and rotation at which the walls cut the fewest slivers"""

    bl_idname = "quasitile.avoid_slivers"
    bl_label = "Avoid Slivers"
    needs = ("FLOOR",)

    def run(self, context: Context) -> None:
        self.report({"INFO"}, _avoid_slivers(self.target(context)))


@with_properties(properties_for(_CUT | FLOOR_EXPORT))
class QUASITILE_OT_export_floor(Exporting):
    """Write this floor's cut sheets, laying plan and bill of materials"""

    bl_idname = "quasitile.export_floor"
    bl_label = "Export Floor"
    needs = ("FLOOR",)

    directory: Annotated[str, path_option("DIR_PATH")]
    like: Annotated[
        str,
        plain(
            StringProperty,
            "Like",
            "The floor.json of the field, to cut its rim; or of a floor to repeat",
            subtype="FILE_PATH",
        ),
    ]
    force: Annotated[bool, force_option()]

    def write(self, context: Context, obj: Object) -> str:
        settings, folder = settings_of(obj), absolute(self.directory, "folder")
        options = floors.floor_options(settings, **values_in(self, FLOOR_EXPORT))
        # A default that was left alone gives way to the machine's own.
        given = values_in(self, _CUT).items()
        cut = CutOptions(**{name: value for name, value in given if value != _CUT[name].default})
        like = absolute(self.like, "file") if self.like else None
        if like:  # That floor has the pattern, and this object only the room.
            exported = values_in(self, FLOOR_EXPORT).items()
            options = FloorOptions(
                **{name: value for name, value in exported if value != FLOOR_EXPORT[name].default}
            )
        with fabrication(floors.command(settings, folder, options, cut)):
            record = exporters.write_floor(
                folder, floors.room_of(settings), options, cut, like=like, force=self.force
            )
        return f"Wrote {len(record['sheets'])} sheets and the plan to {folder}"


CLASSES = (QUASITILE_OT_add_floor, QUASITILE_OT_avoid_slivers, QUASITILE_OT_export_floor)

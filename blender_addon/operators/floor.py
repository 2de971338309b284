"""Tiling a room, and writing its cut sheets."""

import math
from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, FloatProperty, FloatVectorProperty
from bpy.types import Context, Object

from ... import exporters
from ...exporters import CutOptions, FloorOptions
from .. import floors
from ..libraries import fabrication
from ..rebuild import paused, rebuild, settings_of
from ..units import millimetres
from .base import Action, Framing
from .create import new_object, select_only
from .export import Exporting, absolute, force_option, in_mm, path_option


def _avoid_slivers(obj: Object) -> str:
    settings = settings_of(obj)
    layout = floors.laid_out(settings, search=True)[0]
    with paused():
        settings.floor.centre = [length / millimetres() for length in layout.placing.centre]
        settings.floor.rotation = math.radians(layout.placing.rotation)
    rebuild(obj)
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
        obj.location, settings, unit = corner.tolist(), settings_of(obj), millimetres()
        with paused():
            settings.floor.room = floors.pack_room([ring - corner for ring in rings])
            settings.edge, settings.gap = FloorOptions().edge / unit, FloorOptions.grout / unit
            settings.thickness = FloorOptions.thickness / unit
            for name in ("expansion", "smallest"):
                setattr(settings.floor, name, getattr(FloorOptions, name) / unit)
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


class QUASITILE_OT_export_floor(Exporting):
    """Write this floor's cut sheets, laying plan and bill of materials"""

    bl_idname = "quasitile.export_floor"
    bl_label = "Export Floor"
    needs = ("FLOOR",)

    directory: path_option("DIR_PATH")
    sheet: FloatVectorProperty(
        name="Sheet (mm)",
        description="The stock's exact size",
        size=2,
        default=CutOptions.sheet,
        min=20,
    )
    kerf: in_mm("Kerf", "The whole width of the cut", CutOptions.kerf)
    margin: in_mm("Margin", "Left free round a sheet", CutOptions.margin)
    spacing: in_mm("Spacing", "Between two cuts", CutOptions.spacing)
    spares: FloatProperty(
        name="Spares",
        description="Extra whole tiles",
        default=FloorOptions.spares,
        min=0,
        max=100,
        subtype="PERCENTAGE",
    )
    by_kind: BoolProperty(name="By Kind", description="Separate sheets for each kind of tile")
    shared_lines: BoolProperty(
        name="Shared Lines", description="One cut between neighbouring whole tiles"
    )
    force: force_option()

    def write(self, context: Context, obj: Object) -> str:
        settings, folder = settings_of(obj), absolute(self.directory, "folder")
        options = replace(floors.options_of(settings), spares=round(self.spares, 3))
        cut = CutOptions(
            sheet=(round(self.sheet[0], 3), round(self.sheet[1], 3)),
            kerf=round(self.kerf, 4),
            margin=round(self.margin, 3),
            spacing=round(self.spacing, 3),
            by_kind=self.by_kind,
            shared_lines=self.shared_lines,
        )
        with fabrication(floors.command(settings, folder, options, cut)):
            record = exporters.write_floor(
                folder, floors.room_of(settings), options, cut, force=self.force
            )
        return f"Wrote {len(record['sheets'])} sheets and the plan to {folder}"


CLASSES = (QUASITILE_OT_add_floor, QUASITILE_OT_avoid_slivers, QUASITILE_OT_export_floor)

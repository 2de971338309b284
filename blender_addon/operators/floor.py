"""Tiling a room, and writing its cut sheets."""

import json
from typing import TYPE_CHECKING, Annotated, Any

import bpy
import numpy as np
from bpy.props import StringProperty
from bpy.types import Context, Object

from ... import exporters
from ...core.basics.errors import QuasitileError
from ...core.basics.options import changed
from ...exporters import CutOptions, FloorOptions
from ...exporters.jobs.floor.options import NoFloor
from .. import floors
from ..datablocks import materials, parts
from ..libraries import fabrication
from ..options import FLOOR_EXPORT, options_of, properties_for, values_in
from ..properties import plain, with_properties
from ..rebuild import Edited, paused, rebuild
from ..selection import selected_planes, sources
from ..settings import settings_of
from ..units import millimetres
from ..wording import Labels
from .base import Action, Framing
from .create import new_object, select
from .export import Exporting, absolute, force_option, path_option

if TYPE_CHECKING:  # It needs shapely, which only fabrication may load.
    from ...exporters.inputs.rooms.planes import FlatRegion

_CUT = options_of(CutOptions)


def _avoid_slivers(obj: Object) -> str:
    settings = settings_of(obj)
    with floors.with_libraries(settings):
        found = (rooms := floors.clipped(settings, search=True))[0]
    with paused():
        settings.floor.centre = [length / millimetres() for length in found.placement.position]
        settings.floor.rotation = found.placement.angle
    try:
        rebuild(obj)
    except Edited as error:
        settings.problem = Labels(settings).error(error)
        raise
    if len(rooms) > 1:
        slivers = sum(room.slivers.after for room in rooms)
        return f"Slivers: {slivers}; the search is for the largest part"
    return "Slivers: {} before the search, {} after".format(*found.slivers)


def _new_floor(context: Context, plane: "FlatRegion") -> Object:
    obj = new_object(context, "Floor" if abs(plane.frame[2, 2]) > 0.5 else "Wall", "FLOOR")
    obj.matrix_world = parts.as_matrix(np.vstack([plane.frame[:3], plane.frame[3] / millimetres()]))
    settings = settings_of(obj)
    with paused():
        settings.floor.room = json.dumps([ring.tolist() for ring in plane.rings])
        floors.set_defaults(settings)
        settings.shown_edge, settings.grouted = settings.edge, True
    return obj


class QUASITILE_OT_add_floor(Framing):
    """Tile the selected faces, slabs, closed curves or text. Each plane gets an object"""

    bl_idname = "quasitile.add_floor"
    bl_label = "Floor from Selection"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return (
            None
            if sources(context)
            else "Select something flat: faces, a slab, a closed curve or text"
        )

    def run(self, context: Context) -> None:
        objects, made, refusals = sources(context), [], []
        mode: Any = objects[0].mode
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        try:
            with fabrication("quasitile floor ROOM.dxf"):
                planes = selected_planes(context, objects, by_face=mode == "EDIT")
            for plane in planes:
                made.append(_new_floor(context, plane))
                try:
                    self.report({"INFO"}, _avoid_slivers(made[-1]))
                except NoFloor as error:
                    refusals.append(error)
                    parts.delete(made.pop())
            if not made:
                raise refusals[0]
        except Exception:
            for obj in made:
                parts.delete(obj)
            materials.remove_unused()
            select(context, objects)
            if mode != "OBJECT":
                bpy.ops.object.mode_set(mode=mode)
            raise
        select(context, made)
        if refusals:
            self.report({"WARNING"}, f"Planes left out, as too narrow to tile: {len(refusals)}")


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
            rooms, sheets = floors.rooms_of(settings), 0
            if len(rooms) > 1:
                if like:
                    raise QuasitileError(
                        "An earlier floor is one room, and this has several; select one."
                    )
                rooms = tuple(floor.room for floor in floors.clipped(settings))
            for number, room in enumerate(rooms, 1):
                own = folder / f"part-{number}" if len(rooms) > 1 else folder
                given_for = options if number == 1 else changed(options, door=None)
                record = exporters.write_floor(
                    own, room, given_for, cut, like=like, force=self.force
                )
                sheets += len(record["sheets"])
                for line in record["summary"]:
                    if line.startswith(("Warning", "Fragile")):
                        self.report({"WARNING"}, line)
        return f"Wrote {sheets} sheets and the plan to {folder}"


CLASSES = (QUASITILE_OT_add_floor, QUASITILE_OT_avoid_slivers, QUASITILE_OT_export_floor)

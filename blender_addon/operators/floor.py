"""Tiling a room, and writing its cut sheets."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import bpy
import numpy as np
from bpy.props import StringProperty
from bpy.types import Context, Object

from ... import exporters
from ...core.basics.errors import QuasitileError, counted
from ...core.basics.notes import warning
from ...core.basics.options import asked, chosen, declared
from ...exporters import CutOptions, FloorOptions
from ...exporters.jobs.floor.options import NoFloor
from .. import floor_roles, floors
from ..datablocks import materials, parts
from ..dialogs import dialog_properties
from ..libraries import fabrication
from ..properties import plain, with_properties
from ..rebuild import Edited, paused, rebuild
from ..selection import selected_planes, sources
from ..settings import Settings, settings_of
from ..units import millimetres
from ..wording import Labels
from .base import Action
from .create import Adding, new_object, select
from .export import ExportingWithOptions, absolute, force_option, path_option

if TYPE_CHECKING:  # These need shapely, which only fabrication may load.
    from shapely import Polygon

    from ...exporters.inputs.rooms.planes import FlatRegion

_EXPORTED = floor_roles.ON_EXPORT | declared(CutOptions)
_LEVEL = 0.5  # A plane is a floor if its normal rises more than this, so if it slopes under 60°.
_RENUMBERED = warning(
    "pieces",
    "This floor was made with Quasitile 0.1, so its pieces may have other numbers than on the plan "
    "that you printed then. Find a piece by its place.",
)


def _avoid_slivers(obj: Object) -> str:
    """Move the pattern to where the walls cut few slivers, and return what to tell the user."""
    settings = settings_of(obj)
    with floors.with_libraries(settings):
        rooms = floors.clipped(settings, search=True)
    found = rooms[0]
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
        return f"Slivers: {slivers}. Only the largest part of the floor was searched"
    return "Slivers: {} before the search, {} after".format(*found.slivers)


def _new_floor(context: Context, plane: "FlatRegion") -> Object:
    name = "Floor" if abs(plane.frame[2, 2]) > _LEVEL else "Wall"
    obj = new_object(context, name, "FLOOR")
    obj.matrix_world = parts.as_matrix(np.vstack([plane.frame[:3], plane.frame[3] / millimetres()]))
    settings = settings_of(obj)
    with paused():
        settings.floor.room = json.dumps([ring.tolist() for ring in plane.rings])
        settings.floor.room_unit = millimetres()
        floors.set_defaults(settings)
        settings.shown_edge = settings.edge
        settings.grouted = True
        settings.floor.tint_kinds = True
    return obj


class QUASITILE_OT_add_floor(Adding):
    """Tile the selected faces, slabs, closed curves or text. Each plane gets an object"""

    bl_idname = "quasitile.add_floor"
    bl_label = "Floor from Selection"
    from_front = False

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if sources(context):
            return None
        return "Select something flat: faces, a slab, a closed curve or text"

    def run(self, context: Context) -> None:
        objects = sources(context)
        made = []
        refusals = []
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
            self.report(
                {"WARNING"},
                f"{len(refusals)} of the planes got no tiles, because they are too narrow",
            )


class QUASITILE_OT_avoid_slivers(Action):
    """Search for the centre and rotation at which the walls cut the fewest slivers"""

    bl_idname = "quasitile.avoid_slivers"
    bl_label = "Avoid Slivers"
    needs = ("FLOOR",)

    def run(self, context: Context) -> None:
        self.report({"INFO"}, _avoid_slivers(self.target(context)))


@with_properties(dialog_properties(_EXPORTED))
class QUASITILE_OT_export_floor(ExportingWithOptions):
    """Write this floor's cut sheets, laying plan and bill of materials"""

    bl_idname = "quasitile.export_floor"
    bl_label = "Export Floor"
    needs = ("FLOOR",)
    declared_options = _EXPORTED
    other_fields = ("like", "force")

    directory: Annotated[str, path_option("DIR_PATH")]
    like: Annotated[
        str,
        plain(
            StringProperty,
            "Like",
            "Give the floor.json of an earlier floor to repeat it, or of a field to cut its rim",
            subtype="FILE_PATH",
        ),
    ]
    force: Annotated[bool, force_option()]

    def _like(self) -> Path | None:
        return absolute(self.like, "file") if self.like else None

    def _options_given(self, settings: Settings) -> tuple[FloorOptions, CutOptions]:
        given = self.dialog().given()
        if self.like:  # That floor has the pattern, and this object gives only the room.
            options = chosen(FloorOptions, given)
        else:
            options = floors.floor_options(settings, **given)
        return options, chosen(CutOptions, given)

    def options_used(self, settings: Settings) -> tuple[FloorOptions, CutOptions]:
        options, cut = self._options_given(settings)
        if like := self._like():
            with floors.with_libraries(settings):
                from ...exporters.jobs.floor.earlier import read_earlier
                from ...exporters.jobs.floor.inheriting import options_like

                options, cut = options_like(read_earlier(like), options, cut)
        return options, options.for_machine(cut)

    def _rooms(self, settings: Settings) -> tuple["Polygon", ...]:
        """Return the separate parts of the floor that are large enough to hold a piece."""
        rooms = floors.rooms_of(settings)
        if len(rooms) == 1:
            return rooms
        if self.like:
            raise QuasitileError(
                "An earlier floor has one room, but this floor has several separate parts",
                "make a floor from only one of them",
            )
        return tuple(floor.room for floor in floors.clipped(settings))

    def write(self, context: Context, obj: Object) -> str:
        settings = settings_of(obj)
        folder = absolute(self.directory, "folder")
        like = self._like()
        options, cut = self._options_given(settings)
        sheets = 0
        with fabrication(floors.command(settings, folder, options, cut, like=like)):
            rooms = self._rooms(settings)
            has_parts = len(rooms) > 1
            for number, room in enumerate(rooms, 1):
                if number > 1:  # The door belongs to the largest part.
                    options = chosen(FloorOptions, asked(options) | {"door": None})
                target = folder / f"part-{number}" if has_parts else folder
                record = exporters.write_floor(
                    target, room, options, cut, like=like, force=self.force
                )
                sheets += len(record["sheets"])
                self.show(record.notes, settings, f"Part {number}: " if has_parts else "")
        if settings.floor.is_renumbered:
            self.show([_RENUMBERED], settings)
        return f"Wrote {counted(sheets, 'sheet')} and the plan to {folder}"


CLASSES = (QUASITILE_OT_add_floor, QUASITILE_OT_avoid_slivers, QUASITILE_OT_export_floor)

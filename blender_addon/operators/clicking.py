"""Operators that act on each click in the 3D view, until the user presses Esc."""

from typing import Any, ClassVar

import bpy
from bpy.types import Context, Object
from bpy_extras import view3d_utils
from mathutils import Vector

from ...core.basics.errors import QuasitileError
from ..rebuild import active
from .base import Action

_ENDING = ("ESC", "RIGHTMOUSE")


def _clicked_view(area: Any, event: Any) -> Any:
    """Return the region of the 3D view that a click is in, or None for any other event."""
    if event.type != "LEFTMOUSE" or event.value != "PRESS":
        return None
    under = [
        region
        for region in area.regions
        if 0 <= event.mouse_x - region.x < region.width
        and 0 <= event.mouse_y - region.y < region.height
    ]
    # The sidebar and the toolbar lie over the view, and keep their own clicks.
    return under[0] if len(under) == 1 and under[0].type == "WINDOW" else None


class Clicking(Action):
    hint: ClassVar[str]
    """The view's header shows this meanwhile."""
    in_scripts: ClassVar[str]
    """This operator does the same without a view."""

    def click(self, obj: Object, origin: Vector, direction: Vector, event: Any) -> bool:
        """Act on a click along this ray in the world, and return whether anything changed."""
        raise NotImplementedError

    def run(self, context: Context) -> None:
        raise QuasitileError(f"This needs a 3D view; in a script, use {self.in_scripts}.")

    def invoke(self, context: Context, event: Any) -> Any:
        if not context.area or context.area.type != "VIEW_3D" or not context.window_manager:
            return self.execute(context)
        context.window_manager.modal_handler_add(self)
        context.area.header_text_set(self.hint)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Any) -> Any:
        area: Any = context.area
        obj = active(context, *self.needs or ())
        if obj is None or area is None or self.obstacle(context) or event.type in _ENDING:
            if area:
                area.header_text_set(None)
            return {"CANCELLED"}  # Each click made its own undo step.
        region = _clicked_view(area, event)
        if region is None:
            return {"PASS_THROUGH"}
        point = (event.mouse_x - region.x, event.mouse_y - region.y)
        origin = view3d_utils.region_2d_to_origin_3d(region, region.data, point)
        direction = view3d_utils.region_2d_to_vector_3d(region, region.data, point)
        try:
            if self.click(obj, origin, direction, event):
                # An operator that is still running makes no undo step by itself.
                bpy.ops.ed.undo_push(message=self.bl_label)
                area.tag_redraw()
        except (QuasitileError, RuntimeError) as error:  # A called operator raises the second.
            self.report({"WARNING"}, str(error).removeprefix("Error: ").strip())
        return {"RUNNING_MODAL"}

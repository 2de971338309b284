"""What all our operators share."""

import math
from typing import Any, ClassVar

import bpy
from bpy.types import Context, Object, Operator
from mathutils import Euler

from ...core.basics.errors import QuasitileError
from .. import released, studio
from ..changes import fit_to_family, follow_film
from ..rebuild import Edited, active, paused, rebuild, why_locked
from ..settings import TILINGS, settings_of
from ..wording import Labels

_FRONT_VIEW = (57, -8)  # These angles, in degrees, look from the front and a little above.


def change(obj: Object, **values: Any) -> None:
    """Set several settings and rebuild once. If that fails, all are left as they were."""
    settings = settings_of(obj)
    before = {name: getattr(settings, name) for name in (*values, "motion")}

    def put(values: dict[str, Any]) -> None:
        with paused():
            for name, value in values.items():
                setattr(settings, name, value)

    put(values)
    try:
        fit_to_family(settings)
        rebuild(obj)
        follow_film(obj)
    except QuasitileError as error:
        put(before)
        if isinstance(error, Edited):  # The panel then offers its two buttons for an edited mesh.
            settings.problem = Labels(settings).error(error)
        raise


def frame_view(context: Context, obj: Object, from_front: bool = False) -> None:
    """Bring the object and its parts into the viewport that the click came from."""
    if not context.area or context.area.type != "VIEW_3D" or not context.view_layer:
        return
    context.view_layer.update()
    unselected = [child for child in obj.children if child.visible_get() and not child.select_get()]
    for child in unselected:
        child.select_set(True)
    region = next(region for region in context.area.regions if region.type == "WINDOW")
    with context.temp_override(region=region):
        if from_front and context.region_data:
            tilt, aside = studio.best_view(settings_of(obj)) or _FRONT_VIEW
            turn = Euler((math.radians(tilt), 0, math.radians(aside)))
            context.region_data.view_rotation = turn.to_quaternion()
        bpy.ops.view3d.view_selected()
    for child in unselected:
        child.select_set(False)


class Action(Operator):
    """The base of our operators. Subclasses define ``run``, whose errors are reported."""

    bl_options: Any = {"REGISTER", "UNDO"}  # noqa: RUF012
    needs: ClassVar[tuple[str, ...] | None] = TILINGS
    """It works on an active object of these kinds. () allows any of ours, and None needs none."""
    changes_it: ClassVar[bool] = True

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        """Return why the operator cannot run now, or None if it can."""
        if context.mode != "OBJECT":
            return "Go back to Object Mode"
        if cls.needs is None:
            return None
        if active(context, *cls.needs) is None:
            wanted = cls.needs[0].lower() if cls.needs else "object"
            if active(context) is not None:
                return f"This is only for a {wanted}, and the selected object is of another kind"
            return f"Select a Quasitile {wanted} first"
        return why_locked(cls.target(context)) if cls.changes_it else None

    @classmethod
    def poll(cls, context: Context) -> bool:
        if reason := cls.obstacle(context):
            cls.poll_message_set(reason)
        return reason is None

    @staticmethod
    def target(context: Context) -> Object:
        obj = active(context)
        assert obj is not None
        return obj

    def run(self, context: Context) -> None:
        raise NotImplementedError

    def execute(self, context: Context) -> Any:
        if older := active(context):
            released.adopt(older)
        try:
            self.run(context)
        except QuasitileError as error:
            obj = active(context)
            self.report({"ERROR"}, Labels(settings_of(obj) if obj else None, self).error(error))
            return {"CANCELLED"}
        return {"FINISHED"}


class Framing(Action):
    """After a click, the viewport shows the result."""

    from_front = False

    def invoke(self, context: Context, event: Any) -> Any:
        result = self.execute(context)
        if "FINISHED" in result:
            frame_view(context, self.target(context), self.from_front)
        return result

"""What all our operators share."""

from typing import Any, ClassVar

import bpy
from bpy.types import Context, Object, Operator

from ...core.errors import QuasitileError
from ..rebuild import active, in_our_words, paused, rebuild, settings_of
from ..settings import fit_to_family


def millimetres(context: Context) -> float:
    """To one Blender unit, as the scene's length fields show it."""
    assert context.scene is not None
    units = context.scene.unit_settings
    return 1000 * (1 if units.system == "NONE" else units.scale_length)


def change(obj: Object, **values: Any) -> None:
    """Set several settings and rebuild once. On failure, all are as they were."""
    settings = settings_of(obj)
    before = {name: getattr(settings, name) for name in values}

    def put(values: dict[str, Any]) -> None:
        with paused():
            for name, value in values.items():
                setattr(settings, name, value)

    put(values)
    try:
        fit_to_family(settings)
        rebuild(obj)
    except QuasitileError:
        put(before)
        raise


def frame_view(context: Context, obj: Object) -> None:
    """Bring the object and its parts into the viewport that the click came from."""
    if context.area and context.area.type == "VIEW_3D" and context.view_layer:
        context.view_layer.update()
        unselected = [
            child for child in obj.children if child.visible_get() and not child.select_get()
        ]
        for child in unselected:
            child.select_set(True)
        region = next(region for region in context.area.regions if region.type == "WINDOW")
        with context.temp_override(region=region):
            bpy.ops.view3d.view_selected()
        for child in unselected:
            child.select_set(False)


class Action(Operator):
    """Subclasses write ``run``. What the user can mend is reported, and cancels."""

    bl_options: Any = {"REGISTER", "UNDO"}  # noqa: RUF012
    needs: ClassVar[tuple[str, ...] | None] = ("TILING",)
    """The kinds of active object that it works on: () for any of ours, None for no need."""

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if context.mode != "OBJECT":
            return "Go back to Object Mode"
        if cls.needs is not None and active(context, *cls.needs) is None:
            return f"Select a Quasitile {(cls.needs or ('object',))[0].lower()} first"
        return None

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
        try:
            self.run(context)
        except QuasitileError as error:
            self.report({"ERROR"}, in_our_words(error))
            return {"CANCELLED"}
        return {"FINISHED"}

"""Films, baked so that they play without the add-on."""

from typing import Annotated

from bpy.types import Context, Object

from ...core.basics.errors import QuasitileError
from .. import studio
from ..content import motions_of
from ..properties import Item, choice, with_properties
from ..settings import last_frame, settings_of
from .base import Framing, change
from .inflation import Inflating


def _cue(context: Context, obj: Object) -> None:
    assert context.scene is not None
    frames = settings_of(obj).film_end = last_frame(settings_of(obj))
    context.scene.frame_start, context.scene.frame_end = 1, frames
    context.scene.frame_set(1)
    studio.follow(context.scene, obj)


class QUASITILE_OT_animate(Inflating):
    """Film the steps from the start to this one, and fit the timeline to them"""

    bl_idname = "quasitile.animate"
    bl_label = "Animate Steps"

    def run(self, context: Context) -> None:
        settings = settings_of(obj := self.target(context))
        self.go_to(context, self.steps_now(settings), view="ANIMATED")
        _cue(context, obj)
        self.report({"INFO"}, "Press Space to play the steps")


@with_properties()
class QUASITILE_OT_animate_phasons(Framing):
    """Film the window or the cut as it drifts; in space, the explosion or the cutting plane"""

    bl_idname = "quasitile.animate_phasons"
    bl_label = "Animate Phasons"
    needs = ("TILING", "SPACE", "CHAIN")

    motion: Annotated[
        str,
        choice(
            "Motion",
            "What moves",
            {
                "USUAL": Item(
                    "As Suits",
                    "The window or the cut; in space the plane, if it is on, or else the explosion",
                ),
                "EXPLODE": Item("Explosion", "In space, the cells move apart"),
                "PLANE": Item("Cutting Plane", "In space, the plane sweeps in to its offset"),
            },
            is_live=False,
        ),
    ]

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if reason := super().obstacle(context):
            return reason
        is_still = motions_of(settings_of(cls.target(context))) == ("NONE",)
        return (
            "This needs a window; press Show Projection on a tiling that has one"
            if is_still
            else None
        )

    def run(self, context: Context) -> None:
        settings = settings_of(obj := self.target(context))
        motions, wanted = motions_of(settings), self.motion
        if self.properties.is_property_set("motion") and wanted not in ("USUAL", *motions):
            raise QuasitileError("That motion is for solid cells in space; choose another.")
        change(obj, motion=wanted if wanted in motions else motions[0])
        _cue(context, obj)
        self.report({"INFO"}, "Press Space to play")


CLASSES = (QUASITILE_OT_animate, QUASITILE_OT_animate_phasons)

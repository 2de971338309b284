"""Films, baked so that they play without the add-on."""

from typing import Annotated

from bpy.types import Context, Object

from ...core.basics.errors import QuasitileError
from .. import studio
from ..content import motions_of
from ..gltf import advice_for
from ..properties import Item, choice, with_properties
from ..settings import last_frame, settings_of
from .base import Framing, change
from .inflation import Inflating


def _cue(context: Context, obj: Object) -> None:
    """Fit the timeline and the studio's camera to the object's film, and go to its start."""
    assert context.scene is not None
    settings = settings_of(obj)
    settings.film_end = last_frame(settings)
    context.scene.frame_start, context.scene.frame_end = 1, settings.film_end
    context.scene.frame_set(1)
    studio.follow(context.scene, obj)


class QUASITILE_OT_animate(Inflating):
    """Film the steps from the start to this one, and fit the timeline to them"""

    bl_idname = "quasitile.animate"
    bl_label = "Animate Steps"

    def run(self, context: Context) -> None:
        obj = self.target(context)
        settings = settings_of(obj)
        self.go_to(context, self.steps_now(settings), view="ANIMATED")
        _cue(context, obj)
        self.report({"INFO"}, "Press Space to play the steps")


@with_properties()
class QUASITILE_OT_animate_phasons(Framing):
    """Film the window or the cut as it drifts; in space, the explosion or the cutting plane"""

    bl_idname = "quasitile.animate_phasons"
    bl_label = "Animate Phasons"
    needs = ("TILING", "SPACE", "CHAIN", "CUBES")

    motion: Annotated[
        str,
        choice(
            "Motion",
            "Choose what moves",
            {
                "USUAL": Item(
                    "As Suits",
                    "The window or the cut drifts. In space the cutting plane moves if it is on, "
                    "and otherwise the cells move apart",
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
        if motions_of(settings_of(cls.target(context))) == ("NONE",):
            return "This needs a window; press Show Projection on a tiling that has one"
        return None

    def run(self, context: Context) -> None:
        obj = self.target(context)
        settings = settings_of(obj)
        motions = motions_of(settings)
        wanted = self.motion
        if self.properties.is_property_set("motion") and wanted not in ("USUAL", *motions):
            raise QuasitileError("That motion is for solid cells in space; choose another.")
        change(obj, motion=wanted if wanted in motions else motions[0])
        _cue(context, obj)
        advice = advice_for(obj)
        self.report({"INFO"}, f"Press Space to play. {advice.words if advice else ''}".strip())


CLASSES = (QUASITILE_OT_animate, QUASITILE_OT_animate_phasons)

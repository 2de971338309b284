"""One button from a new object to a good picture."""

from typing import Annotated, Any

from bpy.props import BoolProperty
from bpy.types import Context, Object

from .. import studio
from ..properties import Item, choice, plain, with_properties
from .base import Action


def _set_engine(scene: Any, engine: str) -> None:
    known = scene.render.bl_rna.properties["engine"].enum_items.keys()
    eevee = next(name for name in known if "EEVEE" in name)  # Its name differs between versions.
    scene.render.engine = "CYCLES" if engine == "CYCLES" else eevee


def _hide_startup(context: Context, owner: Object) -> list[str]:
    """Hide in renders the startup file's lamp, and its cube if that is in the way. Say which."""
    assert context.scene is not None
    spoilers = [
        obj for obj in context.scene.objects if obj.type == "LIGHT" and studio.is_from_startup(obj)
    ]
    if cube := studio.startup_cube_round(context, owner):
        spoilers.append(cube)
    for spoiler in spoilers:
        spoiler.hide_render = True
    return [f"The startup file's {spoiler.name} is hidden in renders" for spoiler in spoilers]


@with_properties()
class QUASITILE_OT_setup_render(Action):
    """Add a backdrop, light and a camera for this object. Pressed again, it only reframes"""

    bl_idname = "quasitile.setup_render"
    bl_label = "Set Up Render"
    needs, changes_it = (), False

    engine: Annotated[
        str,
        choice(
            "Engine",
            "Choose the renderer",
            {
                "KEEP": Item("As It Is", "Keep the scene's renderer"),
                "CYCLES": Item("Cycles", "Render by path tracing"),
                "EEVEE": Item("EEVEE", "Render faster, with simpler light"),
            },
            is_live=False,
        ),
    ]
    backdrop: Annotated[
        bool,
        plain(
            BoolProperty,
            "Backdrop",
            "Add a plane under the object to catch its shadow",
            default=True,
        ),
    ]

    def run(self, context: Context) -> None:
        scene = context.scene
        owner = self.target(context)
        assert scene is not None and context.view_layer is not None
        context.view_layer.update()
        is_first = not studio.exists(scene)
        changes = []
        if is_first:
            changes = studio.build(scene, owner, self.backdrop) + _hide_startup(context, owner)
        if self.engine != "KEEP" or (is_first and str(scene.render.engine) == "BLENDER_WORKBENCH"):
            _set_engine(scene, self.engine)
        is_framed = studio.reframe(scene, owner)
        self.report({"INFO"}, ". ".join(["Ready: press F12 to render", *changes]))
        if not is_framed:
            self.report({"WARNING"}, "The camera has your keyframes, so it was not moved")
        for other in studio.enclosing(context, owner):
            if not other.hide_render:
                self.report(
                    {"WARNING"},
                    f"{owner.name} is inside {other.name}, which may keep out the studio's camera "
                    "and light. Hide that in renders, or put a camera and a lamp inside it",
                )


CLASSES = (QUASITILE_OT_setup_render,)

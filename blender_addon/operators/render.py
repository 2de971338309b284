"""A studio for one object: a floor, light, and a camera that frames it."""

import math
from typing import Annotated, Any

import bpy
import numpy as np
from bpy.types import Context, Object, Scene
from mathutils import Euler

from ...core.arrays import Floats
from ...core.errors import QuasitileError
from ...exporters.scenes.shapes import plates
from .. import meshes, parts
from ..materials import node_of
from ..properties import Item, choice, with_properties
from ..settings import settings_of
from .base import Action, enclosing

_FLOOR = "#e9e4da"
_LENS, _SENSOR = 110.0, 36.0


def _prop(scene: Scene, role: str, make: Any) -> Any:
    """The studio's object with this role, made if the scene has none."""
    role = f"studio {role}"
    for obj in scene.objects:
        if parts.role_of(obj) == role:
            return obj
    name = f"Quasitile {role}"
    obj = parts.tag(bpy.data.objects.new(name, make(name)), role)
    scene.collection.objects.link(obj)
    return obj


def _points(owner: Object) -> Floats:
    """Of the object and its parts, in the world. A part's keyframed move does not count."""
    found = []
    for obj in (owner, *parts.parts_of(owner).values()):
        mesh: Any = obj.data
        local = np.empty((len(mesh.vertices), 3), np.float32)
        mesh.vertices.foreach_get("co", local.ravel())
        matrix = np.array((owner if obj.animation_data else obj).matrix_world)
        found.append(local[:: len(local) // 200_000 + 1] @ matrix[:3, :3].T + matrix[:3, 3])
    return np.concatenate(found)


def _aim(camera: Any, points: Floats, aspect: float) -> None:
    """Look down more steeply on flat things, from as near as shows every point."""
    extent = np.ptp(points, axis=0)
    tall = min(extent[2] / extent[:2].max(), 1)
    camera.rotation_euler = Euler((math.radians(38 + 26 * tall), 0, math.radians(-8)))
    axes = np.array(camera.rotation_euler.to_matrix())
    seen = points @ axes
    slopes = 0.92 * _SENSOR / 2 / _LENS * np.array([min(aspect, 1), min(1 / aspect, 1)])
    # Each side of the view is a plane; slide it in until it touches a point.
    high = (seen[:, :2] + seen[:, 2:] * slopes).max(axis=0)
    low = (seen[:, :2] - seen[:, 2:] * slopes).min(axis=0)
    back = float(((high - low) / (2 * slopes)).max())
    camera.location = axes @ np.append((high + low) / 2, back)
    distance = back - float(seen[:, 2].mean())
    camera.data.lens, camera.data.sensor_width = _LENS, _SENSOR
    camera.data.clip_start, camera.data.clip_end = distance / 50, distance * 200


def _light(scene: Scene, tall: bool) -> None:
    # Suns, since their strength does not depend on the scene's scale.
    for role, strength, tilt, turn, softness in (
        ("key", 2.3, 48, -55, 12),
        ("fill", 0.5, 65, 70, 40),
    ):
        sun = _prop(scene, role, lambda name: bpy.data.lights.new(name, "SUN"))
        sun.rotation_euler = (math.radians(tilt + 14 * tall), 0, math.radians(turn / (1 + tall)))
        sun.data.energy, sun.data.angle = strength * (1 + 0.45 * tall), math.radians(softness)
    if scene.world is None or not scene.world.get("quasitile"):
        if scene.world is not None and scene.world.users == 1:
            scene.world.use_fake_user = True  # or it would be dropped from the saved file
        scene.world = world = bpy.data.worlds.new("Quasitile studio")
        world["quasitile"] = True
        node_of(world, "BACKGROUND").inputs["Color"].default_value = (0.42, 0.44, 0.48, 1)


def _set_engine(scene: Any, engine: str) -> None:
    known = scene.render.bl_rna.properties["engine"].enum_items.keys()
    eevee = next(name for name in known if "EEVEE" in name)  # its name differs between versions
    if engine != "KEEP" or scene.render.engine == "BLENDER_WORKBENCH":
        scene.render.engine = "CYCLES" if engine == "CYCLES" else eevee
    if hasattr(scene, "cycles"):
        scene.cycles.samples = min(scene.cycles.samples, 128)
    # The default transform washes the palette out.
    scene.view_settings.view_transform = "Standard"


@with_properties()
class QUASITILE_OT_setup_render(Action):
    """Add a floor, light and a camera that frames this object. Press again to frame it anew"""

    bl_idname = "quasitile.setup_render"
    bl_label = "Set Up Render"
    needs = ()

    engine: Annotated[
        str,
        choice(
            "Engine",
            "Which renderer to use",
            {
                "KEEP": Item("As It Is", "Keep the scene's renderer"),
                "CYCLES": Item("Cycles", "Path tracing"),
                "EEVEE": Item("EEVEE", "Faster, with simpler light"),
            },
            is_live=False,
        ),
    ]

    def run(self, context: Context) -> None:
        scene, owner = context.scene, self.target(context)
        assert scene is not None and context.view_layer is not None
        context.view_layer.update()
        if not len(points := _points(owner)):
            raise QuasitileError(f"{owner.name} has nothing to show; mend its settings first.")
        extent, render = np.ptp(points, axis=0), scene.render
        floor = _prop(scene, "floor", bpy.data.meshes.new)
        square = np.array([[(-1, -1), (1, -1), (1, 1), (-1, 1)]]) * 60 * extent.max()
        meshes.fill(parts.mesh_of(floor), plates(square, _FLOOR))
        floor.location = (
            *points.mean(axis=0)[:2],
            points[:, 2].min() - 0.01 * settings_of(owner).edge,
        )
        floor.hide_select, floor.display_type = True, "WIRE"
        scene.camera = _prop(scene, "camera", bpy.data.cameras.new)
        aspect = (
            render.resolution_x
            * render.pixel_aspect_x
            / (render.resolution_y * render.pixel_aspect_y)
        )
        _aim(scene.camera, points, aspect)
        _light(scene, bool(extent[2] > 0.3 * extent.max()))
        _set_engine(scene, self.engine)
        self.report({"INFO"}, "Ready: press F12 to render")
        for other in enclosing(context, owner):
            other.hide_render = True
            self.report(
                {"WARNING"}, f"{other.name} encloses {owner.name}, so it is now hidden in renders"
            )


CLASSES = (QUASITILE_OT_setup_render,)

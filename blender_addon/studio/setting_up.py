"""Adding the studio's lights, world, backdrop and camera to a scene."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import bpy
import numpy as np
from bpy.types import Object, Scene

from ...exporters.scenes.shapes import plates
from ..datablocks import materials, meshes, parts, stamps
from ..datablocks.nodes import Builder
from .camera import aim, has_users_keyframes, is_as_we_left_it
from .subject import Subject

_BACKDROP = "#e9e4da"
_BACKDROP_REACH = 60  # It reaches this many times the subject's size, so its rim is never seen.
_BACKDROP_DROP = 0.01  # It lies this many edges under the subject, so that flat tiles still show.
_LENS = 110.0  # This long a lens, in millimetres, hardly distorts the pattern.
_TALL = 0.3  # A subject is lit from lower down if its height is over this share of its size.
_BLENDERS_SAMPLES = 4096
_SAMPLES = 128


class _Sun(NamedTuple):
    """A light whose strength does not depend on the scene's scale. Angles are in degrees."""

    strength: float
    tilt: float
    turn: float
    softness: float


_SUNS = {
    "key": _Sun(strength=2.3, tilt=48, turn=-55, softness=12),
    "fill": _Sun(strength=0.5, tilt=65, turn=70, softness=40),
}


def prop_of(scene: Scene, role: str) -> Any:
    """Return the studio's object with this role, even if it was renamed or its scene copied."""
    found = [obj for obj in scene.objects if parts.once_role_of(obj) == f"studio {role}"]
    return min(found, key=lambda obj: (obj != scene.camera, len(obj.name)), default=None)


def _new_prop(scene: Scene, role: str, make: Callable[[str], Any]) -> Any:
    name = f"Quasitile {'backdrop' if role == 'floor' else role}"
    obj = parts.tag(bpy.data.objects.new(name, make(name)), f"studio {role}")
    collection = next((c for c in scene.collection.children if c.get("quasitile")), None)
    if collection is None:
        collection = bpy.data.collections.new("Quasitile studio")
        scene.collection.children.link(collection)
        collection["quasitile"] = True
    collection.objects.link(obj)
    return obj


def _place(backdrop: Any, subject: Subject) -> None:
    if backdrop.type == "MESH" and not stamps.edits_to(backdrop):
        square = (
            np.array([[(-1, -1), (1, -1), (1, 1), (-1, 1)]])
            * _BACKDROP_REACH
            * subject.extent.max()
        )
        materials.assign(parts.mesh_of(backdrop), [_BACKDROP])
        meshes.fill(backdrop, meshes.Filling(plates(square, _BACKDROP)))
    x, y, _ = subject.points.mean(axis=0)
    backdrop.location = (x, y, subject.points[:, 2].min() - _BACKDROP_DROP * subject.edge)


def _add_suns(scene: Scene, subject: Subject) -> None:
    is_tall = subject.extent[2] > _TALL * subject.extent.max()
    for role, (strength, tilt, turn, softness) in _SUNS.items():
        if is_tall:  # Its sides show too, so the light comes more from the front.
            strength *= 1.45
            tilt += 14
            turn /= 2
        sun = _new_prop(scene, role, lambda name: bpy.data.lights.new(name, "SUN"))
        sun.rotation_euler = (math.radians(tilt), 0, subject.bearing + math.radians(turn))
        sun.data.energy = strength
        sun.data.angle = math.radians(softness)


def _add_world(scene: Scene) -> None:
    if scene.world is not None and scene.world.get("quasitile"):
        return
    if scene.world is not None and scene.world.users == 1:
        scene.world.use_fake_user = True  # Otherwise it would be dropped from the saved file.
    world = bpy.data.worlds.new("Quasitile studio")
    world["quasitile"] = True
    scene.world = world
    background = materials.node_of(world, "BACKGROUND")
    nodes = Builder(world.node_tree)
    # The sky has a bright patch, whose edge a glaze or a metal reflects to the camera.
    way = nodes.vectors("DOT_PRODUCT", nodes.add("ShaderNodeTexCoord"), (-0.2, 0.8, 0.56))
    strength = nodes.add("ShaderNodeMapRange", dict(enumerate([way, 0.9, 0.97, 0.88, 2.8])))
    nodes.feed(background, {"Color": (0.42, 0.44, 0.48, 1), "Strength": strength})
    nodes.arrange()
    if cycles := getattr(world, "cycles", None):  # So smooth a light needs no fine map.
        cycles.sampling_method = "MANUAL"
        cycles.sample_map_resolution = 64


def exists(scene: Scene) -> bool:
    return any(prop_of(scene, role) for role in ("camera", "key", "fill", "floor"))


def build(scene: Any, owner: Object, with_backdrop: bool) -> list[str]:
    """Add the studio, and return what it has changed of the scene's own settings."""
    changes = []
    _add_suns(scene, Subject(owner))
    world = scene.world
    _add_world(scene)
    if world is not None and world != scene.world:
        changes.append(f"The world {world.name} is replaced, and stays in the file")
    if with_backdrop:
        backdrop = _new_prop(scene, "floor", bpy.data.meshes.new)
        backdrop.hide_select = True
        backdrop.display_type = "WIRE"
    # Only Blender's own defaults are changed, since any other value is the user's choice.
    if hasattr(scene, "cycles") and scene.cycles.samples == _BLENDERS_SAMPLES:
        scene.cycles.samples = _SAMPLES
        changes.append(f"Cycles now takes {_SAMPLES} samples")
    if scene.view_settings.view_transform == "AgX":
        scene.view_settings.view_transform = "Standard"
        changes.append("The view transform is now Standard, since AgX washes the colours out")
    return changes


def reframe(scene: Scene, owner: Object) -> bool:
    """Frame the object. Return False if the camera has the user's keyframes and was left alone."""
    subject = Subject(owner)
    camera = prop_of(scene, "camera")
    if backdrop := prop_of(scene, "floor"):
        _place(backdrop, subject)
    is_new = camera is None
    if is_new:
        camera = _new_prop(scene, "camera", bpy.data.cameras.new)
        camera.data.lens = _LENS
    scene.camera = camera
    if has_users_keyframes(camera):
        return False
    aim(scene, camera, subject, is_new)
    return True


def follow(scene: Scene, owner: Object) -> None:
    """Reframe for a new film, if the camera is in use and still as we left it."""
    camera = prop_of(scene, "camera")
    if camera and camera == scene.camera and is_as_we_left_it(camera):
        reframe(scene, owner)

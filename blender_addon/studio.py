"""A studio for one object: a backdrop, light, and a camera that frames it.

It is made once. After that it is the user's, and only its camera and backdrop are moved.
"""

import json
import math
from collections.abc import Callable
from typing import Any

import bpy
import numpy as np
from bpy.types import Context, Object, Scene
from mathutils import Euler

from ..core.basics.errors import QuasitileError
from ..exporters.scenes.shapes import plates
from .datablocks import attributes, keyframes, materials, meshes, modifiers, parts, stamps
from .datablocks.nodes import Builder
from .settings import family_of, settings_of

_BACKDROP, _LENS = "#e9e4da", 110.0
_AIMED = "quasitile_aimed"
_STARTUP = {"Cube": (0, 0, 0), "Light": (4.076, 1.005, 5.904)}
_LAG = 0.85  # The camera draws back a little less than a film's patch grows, so that it is felt.


def is_from_startup(obj: Any) -> bool:
    """Whether it is the cube or the lamp of Blender's own startup file, untouched."""
    if obj.name not in _STARTUP or not np.allclose(obj.location, _STARTUP[obj.name], atol=1e-3):
        return False
    if obj.type == "MESH":
        return len(obj.data.vertices) == 8 and np.allclose(obj.dimensions, 2) and not obj.modifiers
    return bool(obj.type == "LIGHT" and obj.data.type == "POINT" and obj.data.energy == 1000)


def enclosing(context: Context, obj: Object) -> list[Object]:
    """The user's solid objects that have this one's origin well inside, as the startup cube has."""
    assert context.view_layer is not None
    context.view_layer.update()
    found = []
    for other in context.visible_objects or ():
        if other.type == "MESH" and settings_of(other).kind == "NONE" and not parts.role_of(other):
            point = other.matrix_world.inverted_safe() @ obj.matrix_world.translation
            box = np.array(other.bound_box)
            inside = np.abs(np.array(point) - box.mean(axis=0)) < 0.45 * np.ptp(box, axis=0)
            if inside.all() and (hit := other.ray_cast(point, (0, 0, 1)))[0] and hit[2].z > 0:
                found.append(other)
    return found


def prop_of(scene: Scene, role: str) -> Any:
    """The studio's object with this role, even if it was renamed or copied with its scene."""
    found = [obj for obj in scene.objects if parts.once_role_of(obj) == f"studio {role}"]
    return min(found, key=lambda obj: (obj != scene.camera, len(obj.name)), default=None)


def _new_prop(scene: Scene, role: str, make: Callable[[str], Any]) -> Any:
    name = f"Quasitile {'backdrop' if role == 'floor' else role}"
    obj = parts.tag(bpy.data.objects.new(name, make(name)), f"studio {role}")
    collection = next((c for c in scene.collection.children if c.get("quasitile")), None)
    if collection is None:
        scene.collection.children.link(collection := bpy.data.collections.new("Quasitile studio"))
        collection["quasitile"] = True
    collection.objects.link(obj)
    return obj


class _Subject:
    """An object and any others of ours that are selected, with their parts, in the world."""

    def __init__(self, owner: Object) -> None:
        found, settings = [np.zeros((0, 3))], settings_of(owner)
        selected = [o for o in bpy.context.selected_objects or () if settings_of(o).kind != "NONE"]
        owners = dict.fromkeys([owner, *(o for o in selected if o.type == "MESH")])
        for obj in (each for own in owners for each in (own, *parts.parts_of(own).values())):
            mesh: Any = obj.data
            if (local := attributes.read(mesh, "position")) is not None:
                matrix = np.array((owner if parts.role_of(obj) == "step 0" else obj).matrix_world)
                found.append(local[:: len(local) // 200_000 + 1] @ matrix[:3, :3].T + matrix[:3, 3])
        self.points, axes = np.concatenate(found), np.array(parts.to_world(owner).to_3x3()).T
        if not len(self.points):
            raise QuasitileError(f"{owner.name} has nothing to show; mend its settings first.")
        self.edge = settings.edge * float(np.linalg.norm(axes[0]))
        if modifiers.is_instanced(owner):
            reach = 0.6 * settings.edge * family_of(settings).diameter * axes[:2]
            self.points = np.concatenate([self.points + step for step in (*reach, *-reach)])
        self.extent, (x, y, z) = np.ptp(self.points, axis=0), axes[2] / np.linalg.norm(axes[2])
        self.is_upright = abs(z) < 0.6 and len(owners) == 1 and not family_of(settings).space
        self.bearing = math.atan2(x, -y) if self.is_upright else 0.0
        """About z: from the front to where it is seen from."""
        self.sizes = json.loads(owner.data.get(meshes.SIZES, "[]")) if owner.data else []


def _state(camera: Any) -> list[float]:
    """Its turn, its keyframes, and its place if it has none."""
    place = (0, 0, 0) if (keys := keyframes.checksum(camera)) else camera.location
    return [*camera.rotation_euler, float(keys), *place]


def _unchanged(camera: Any, fields: slice) -> bool:
    return bool(
        np.allclose(
            list(camera.get(_AIMED, [np.nan] * 7))[fields], _state(camera)[fields], 1e-12, 1e-6
        )
    )


def _aim(scene: Any, camera: Any, subject: _Subject, is_new: bool) -> None:
    """From as near as shows every point, through the lens that it has."""
    is_turned = not is_new and not _unchanged(camera, slice(3))
    if not is_turned:
        # Look down more steeply on flat things.
        tall = min(subject.extent[2] / max(subject.extent[:2].max(), 1e-9), 1)
        tilt = 78 if subject.is_upright else 38 + 26 * tall
        camera.rotation_euler = Euler((math.radians(tilt), 0, subject.bearing - math.radians(8)))
    render, lens, axes = scene.render, camera.data, np.array(camera.rotation_euler.to_matrix())
    aspect = (
        render.resolution_x * render.pixel_aspect_x / (render.resolution_y * render.pixel_aspect_y)
    )
    seen, shares = subject.points @ axes, np.array([min(aspect, 1), min(1 / aspect, 1)])
    slopes = 0.92 * lens.sensor_width / 2 / lens.lens * shares
    # Each side of the view is a plane; slide it in until it touches a point.
    high = (seen[:, :2] + seen[:, 2:] * slopes).max(axis=0)
    low = (seen[:, :2] - seen[:, 2:] * slopes).min(axis=0)
    back = float(((high - low) / (2 * slopes)).max())
    place, distance = axes @ np.append((high + low) / 2, back), back - float(seen[:, 2].mean())
    if lens.type == "ORTHO":
        lens.ortho_scale = float((np.ptp(seen[:, :2], axis=0) / shares).max()) / 0.92
    middle = (subject.points.min(axis=0) + subject.points.max(axis=0)) / 2
    keyframes.clear(camera)
    camera.location = place
    for frame, size in subject.sizes:
        camera.location = middle + (place - middle) * size**_LAG
        camera.keyframe_insert("location", frame=frame)
    keyframes.ease(camera)
    nearest = distance * min([1, *(size for _, size in subject.sizes)])
    lens.clip_start = nearest / 50 if is_new else min(lens.clip_start, nearest / 50)
    lens.clip_end = distance * 200 if is_new else max(lens.clip_end, distance * 200)
    # A turn of the user's stays on record as theirs.
    camera[_AIMED] = [np.inf] * 3 + _state(camera)[3:] if is_turned else _state(camera)
    scene.frame_set(scene.frame_current)


def _place(backdrop: Any, subject: _Subject) -> None:
    if backdrop.type == "MESH" and not stamps.edits_to(backdrop):
        square = np.array([[(-1, -1), (1, -1), (1, 1), (-1, 1)]]) * 60 * subject.extent.max()
        materials.assign(parts.mesh_of(backdrop), [_BACKDROP])
        meshes.fill(backdrop, meshes.Filling(plates(square, _BACKDROP)))
    x, y, _ = subject.points.mean(axis=0)
    backdrop.location = (x, y, subject.points[:, 2].min() - 0.01 * subject.edge)


def _light(scene: Scene, subject: _Subject) -> None:
    tall = bool(subject.extent[2] > 0.3 * subject.extent.max())
    # Suns, since their strength does not depend on the scene's scale.
    for role, strength, tilt, turn, softness in (
        ("key", 2.3, 48, -55, 12),
        ("fill", 0.5, 65, 70, 40),
    ):
        sun = _new_prop(scene, role, lambda name: bpy.data.lights.new(name, "SUN"))
        sun.rotation_euler = (
            math.radians(tilt + 14 * tall),
            0,
            subject.bearing + math.radians(turn / (1 + tall)),
        )
        sun.data.energy, sun.data.angle = strength * (1 + 0.45 * tall), math.radians(softness)
    if scene.world is None or not scene.world.get("quasitile"):
        if scene.world is not None and scene.world.users == 1:
            scene.world.use_fake_user = True  # or it would be dropped from the saved file
        scene.world = world = bpy.data.worlds.new("Quasitile studio")
        world["quasitile"] = True
        background, nodes = materials.node_of(world, "BACKGROUND"), Builder(world.node_tree)
        # A bright patch, whose edge a glaze or a metal reflects to the camera.
        way = nodes.vectors("DOT_PRODUCT", nodes.add("ShaderNodeTexCoord"), (-0.2, 0.8, 0.56))
        strength = nodes.add("ShaderNodeMapRange", dict(enumerate([way, 0.9, 0.97, 0.88, 2.8])))
        nodes.feed(background, {"Color": (0.42, 0.44, 0.48, 1), "Strength": strength})
        nodes.arrange()
        if cycles := getattr(world, "cycles", None):  # So smooth a light needs no fine map.
            cycles.sampling_method, cycles.sample_map_resolution = "MANUAL", 64


def exists(scene: Scene) -> bool:
    return any(prop_of(scene, role) for role in ("camera", "key", "fill", "floor"))


def build(scene: Any, owner: Object, with_backdrop: bool) -> None:
    subject = _Subject(owner)
    _light(scene, subject)
    if with_backdrop:
        backdrop = _new_prop(scene, "floor", bpy.data.meshes.new)
        backdrop.hide_select, backdrop.display_type = True, "WIRE"
    if hasattr(scene, "cycles"):
        scene.cycles.samples = min(scene.cycles.samples, 128)
    # The default transform washes the palette out.
    scene.view_settings.view_transform = "Standard"


def reframe(scene: Scene, owner: Object) -> bool:
    """Returns False if the camera has keyframes of the user's, and so was left alone."""
    subject, camera = _Subject(owner), prop_of(scene, "camera")
    if backdrop := prop_of(scene, "floor"):
        _place(backdrop, subject)
    if is_new := camera is None:
        camera = _new_prop(scene, "camera", bpy.data.cameras.new)
        camera.data.lens = _LENS
    scene.camera = camera
    if keyframes.checksum(camera) and not _unchanged(camera, slice(3, 4)):
        return False
    _aim(scene, camera, subject, is_new)
    return True


def follow(scene: Scene, owner: Object) -> None:
    """Reframe for a new film, if the camera is in use and still as we left it."""
    camera = prop_of(scene, "camera")
    if camera and camera == scene.camera and _unchanged(camera, slice(7)):
        reframe(scene, owner)

"""The README's bathroom. The add-on tiles its floor and a wall; the rest is a few plain shapes."""

import math
from typing import Any

import bpy
import numpy as np

ops: Any = bpy.ops.quasitile  # type: ignore[attr-defined]
WIDTH, DEPTH, HEIGHT = 3.2, 3.4, 2.6
WHITE, BRASS = ((0.86, 0.85, 0.82), 0.1, 0), ((0.85, 0.58, 0.22), 0.22, 1)
PLASTER, OAK = ((0.8, 0.75, 0.67), 0.9, 0), ((0.36, 0.2, 0.09), 0.5, 0)


def _add(data: Any, surface: Any = None, at: Any = (0, 0, 0)) -> Any:
    obj: Any = bpy.data.objects.new(data.name, data)
    assert bpy.context.collection is not None
    bpy.context.collection.objects.link(obj)
    obj.location = at
    if surface:
        material: Any = bpy.data.materials.new(data.name)
        material.use_nodes = True
        inputs = material.node_tree.nodes["Principled BSDF"].inputs
        inputs["Base Color"].default_value = (*surface[0], 1)
        inputs["Roughness"].default_value, inputs["Metallic"].default_value = surface[1:]
        data.materials.append(material)
    return obj


def _panel(corner: Any, across: Any, up: Any) -> Any:
    mesh = bpy.data.meshes.new("Wall")
    points = corner + np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) @ np.array([across, up])
    mesh.from_pydata(points.tolist(), [], [(0, 1, 2, 3)])
    return _add(mesh, PLASTER)


def _turned(profile: list[tuple[float, float]], at: Any, surface: Any, length: float = 0) -> Any:
    """A profile of radii and heights, turned about z and then pulled apart along x."""
    angles, mesh = (np.arange(32) + 0.5) * math.tau / 32, bpy.data.meshes.new("Turned")
    points = [
        (radius * math.cos(a) + math.copysign(length / 2, math.cos(a)), radius * math.sin(a), z)
        for radius, z in profile
        for a in angles
    ]
    quads = [
        (k, k + (n := 1 if (k + 1) % 32 else -31), k + n + 32, k + 32)
        for k in range(len(points) - 32)
    ]
    mesh.from_pydata(points, [], quads)
    mesh.shade_smooth()
    obj = _add(mesh, surface, at)
    obj.modifiers.new("Smooth", "SUBSURF")
    return obj


def _pipe(points: list[tuple[float, float, float]], radius: float, surface: Any) -> None:
    curve: Any = bpy.data.curves.new("Pipe", "CURVE")
    curve.dimensions, curve.bevel_depth, curve.use_fill_caps = "3D", radius, True
    spline = curve.splines.new("NURBS")
    spline.points.add(len(points) - 1)
    spline.points.foreach_set("co", [value for point in points for value in (*point, 1)])
    spline.use_endpoint_u, spline.order_u = True, 3
    _add(curve, surface)


def _tiled(panel: Any, palette: str, shares: str = "", **values: object) -> None:
    assert bpy.context.view_layer is not None
    bpy.ops.object.select_all(action="DESELECT")
    bpy.context.view_layer.objects.active = panel
    ops.add_floor()
    settings = bpy.context.object.quasitile  # type: ignore[union-attr]
    for name, value in values.items():
        setattr(settings, name, value)
    settings.floor.palette, settings.floor.shares = palette, shares
    assert not settings.problem, settings.problem


def _furnish() -> None:
    tub = [(0, 0), (0.25, 0), (0.27, 0.01), (0.35, 0.2), (0.39, 0.55), (0.4, 0.58), (0.36, 0.585)]
    _turned(
        [*tub, (0.35, 0.54), (0.3, 0.2), (0.2, 0.1), (0, 0.1)],
        (1.55, DEPTH - 0.62, 0.006),
        WHITE,
        0.85,
    )
    y = DEPTH - 0.12
    _pipe(
        [(1.55, y, 0), (1.55, y, 0.8), (1.55, y, 1), (1.55, y - 0.26, 1), (1.55, y - 0.26, 0.84)],
        0.014,
        BRASS,
    )
    _pipe([(1.46, y, 0.72), (1.55, y, 0.72), (1.64, y, 0.72)], 0.018, BRASS)
    _turned(
        [(0, 0.42), (0.17, 0.42), (0.18, 0.425), (0.18, 0.455), (0.17, 0.46), (0, 0.46)],
        (0.48, 2.25, 0),
        OAK,
    )
    for angle in (0.5, 2.6, 4.7):
        _pipe(
            [
                (0.48 + r * math.cos(angle), 2.25 + r * math.sin(angle), z)
                for r, z in ((0.18, 0), (0.14, 0.21), (0.1, 0.43))
            ],
            0.016,
            OAK,
        )
    _turned(
        [(0, 0), (0.05, 0), (0.075, 0.06), (0.06, 0.13), (0.018, 0.17), (0.02, 0.24)],
        (0.48, 2.25, 0.46),
        ((0.55, 0.2, 0.1), 0.4, 0),
    )


def bathroom() -> None:
    x, y, z = np.diag([WIDTH, DEPTH, HEIGHT])
    _tiled(_panel(0 * x, x, y), "ebe6dc,30474f", finish="marble", edge=0.19, gap=0.003)
    glaze = {
        "family": "spectre",
        "finish": "glazed",
        "edge": 0.036,
        "gap": 0.003,
        "random_tilt": 0.012,
    }
    _tiled(_panel(y, x, z), "3f8583,5d9f96,2b6670,a9c9b8", "5,4,3,1", **glaze)
    _panel(0 * x, y, z)
    _panel(z, x, y)
    # The right wall, round a window.
    for start, size in (
        ((0, 0), (1.5, HEIGHT)),
        ((2.7, 0), (0.7, HEIGHT)),
        ((1.5, 0), (1.2, 0.9)),
        ((1.5, 2.3), (1.2, 0.3)),
        ((2.08, 0.9), (0.04, 1.4)),
    ):
        _panel((WIDTH, *start), (0, size[0], 0), (0, 0, size[1]))
    _furnish()
    scene: Any = bpy.context.scene
    sun = _add(bpy.data.lights.new("Sun", "SUN"))
    sun.rotation_euler, sun.data.energy, sun.data.angle = (0, 0.85, 0.12), 3.5, 0.03
    window = _add(bpy.data.lights.new("Window", "AREA"), at=(WIDTH - 0.02, 2.1, 1.6))
    window.rotation_euler, window.data.energy, window.data.size = (0, math.pi / 2, 0), 34, 1.2
    behind = _add(bpy.data.lights.new("Behind", "AREA"), at=(0.9, 0, 1.9))
    behind.rotation_euler, behind.data.energy, behind.data.size = (1.2, 0, 0), 26, 1.4
    scene.camera = _add(bpy.data.cameras.new("Camera"), at=(2.35, 0.05, 1.45))
    scene.camera.rotation_euler = (math.pi / 2, 0, 0.36)
    scene.camera.data.lens, scene.camera.data.shift_y = 31, -0.27
    scene.render.engine, scene.view_settings.view_transform = "CYCLES", "Khronos PBR Neutral"
    scene.cycles.max_bounces, scene.cycles.caustics_reflective = 4, False

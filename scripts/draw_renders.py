"""The docs' renders and screenshot, made with the add-on's own buttons. Run by draw_docs.py."""

import math
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bathroom import bathroom
from blender_window import click, screenshot, window
from PIL import Image
from printed_set import printed_set

from quasitile import blender_addon

ops: Any = bpy.ops.quasitile  # type: ignore[attr-defined]


def _tiling(family: str = "penrose", **values: object) -> Any:
    ops.add_tiling(family=family)
    obj: Any = bpy.context.object
    for name, value in values.items():
        setattr(obj.quasitile, name, value)
    return obj.quasitile


def pieces() -> None:
    _tiling(extent="RADIUS", radius=3.9, notched=True, marks="arcs")


def inflation() -> None:
    _tiling(steps=3, frames_per_step=22)
    ops.animate()


def stack() -> None:
    _tiling(start="star")
    ops.stack()


def window_slice() -> None:
    settings = _tiling()
    ops.show_projection()
    settings.radius = 7
    settings.window_offset = (0.13, 0.05)
    ops.pick_vertex(place=(0.1, -0.05, 0))


def vertex_types() -> None:
    settings = _tiling(dots="type")
    ops.show_projection()
    settings.radius = 7


def outlines() -> None:
    _tiling(start="star", steps=3, outlines=2)


def on_surfaces() -> None:
    """A column, a wall that turns a corner, and a vault."""
    bpy.ops.mesh.primitive_cylinder_add(vertices=16, radius=0.35, depth=2, location=(-1.6, 0, 1))
    sources = [bpy.context.object]
    wall = [(-0.9, -0.5, 0), (-0.1, 0.5, 0), (0.8, -0.4, 0)]
    arch = [(2 - 0.8 * math.cos(a), 0.6, 0.8 * math.sin(a)) for a in np.linspace(math.pi, 0, 17)]
    for path, way in ((wall, (0, 0, 1.5)), (arch, (0, -1.6, 0))):
        vertices = [np.add(point, step).tolist() for point in path for step in ((0, 0, 0), way)]
        mesh = bpy.data.meshes.new("Surface")
        faces = [(k, k + 2, k + 3, k + 1) for k in range(0, len(vertices) - 2, 2)]
        mesh.from_pydata(vertices, [], faces)
        sources.append(bpy.data.objects.new("Surface", mesh))
        bpy.context.collection.objects.link(sources[-1])  # type: ignore[union-attr, arg-type]
        sources[-1].select_set(True)  # type: ignore[union-attr]
    ops.tile_surface()
    tiles: Any
    for tiles in bpy.context.selected_objects or ():
        tiles.quasitile.gap = 0.006


def quasicrystal() -> None:
    view = _tiling("icosahedral", show_window=True).space
    view.cut, view.direction, view.offset = True, (0, -0.55, 0.85), 1.2


RENDERS: dict[str, tuple[Callable[[], None], tuple[int, int]]] = {
    "printed.jpg": (printed_set, (900, 660)),
    "bathroom.jpg": (bathroom, (840, 660)),
    "inflation.webp": (inflation, (300, 250)),
    "blender-pieces.jpg": (pieces, (700, 560)),
    "blender-stack.jpg": (stack, (420, 860)),
    "blender-slice.jpg": (window_slice, (1000, 560)),
    "blender-types.jpg": (vertex_types, (900, 640)),
    "blender-cubes.jpg": (lambda: ops.add_cubes(), (900, 600)),
    "blender-outlines.jpg": (outlines, (640, 500)),
    "blender-surfaces.jpg": (on_surfaces, (900, 480)),
    "blender-space.jpg": (quasicrystal, (1000, 560)),
}


def _film(scene: Any, path: Path) -> None:
    """Up to where the last generation is closed up, which is then held."""
    scene.cycles.samples, scene.render.use_persistent_data = 6, True
    with tempfile.TemporaryDirectory() as scratch:
        scene.frame_end, scene.render.filepath = 78, f"{scratch}/"
        bpy.ops.render.render(animation=True)
        frames = [Image.open(file).convert("RGB") for file in sorted(Path(scratch).iterdir())]
    times = [500] + [80] * (len(frames) - 2) + [1800]
    frames[0].save(
        path, save_all=True, append_images=frames[1:], duration=times, quality=30, method=6
    )


def render(name: str, folder: Path) -> None:
    make, size = RENDERS[name]
    bpy.ops.wm.read_factory_settings(use_empty=True)
    blender_addon.register()
    try:
        make()
        scene: Any = bpy.context.scene
        scene.render.resolution_x, scene.render.resolution_y = size
        if scene.camera is None:
            ops.setup_render(engine="CYCLES")
        if name.endswith(".webp"):
            _film(scene, folder / name)
            return
        scene.cycles.samples, scene.render.filepath = 12, str(folder / name)
        scene.render.image_settings.file_format, scene.render.image_settings.quality = "JPEG", 85
        bpy.ops.render.render(write_still=True)
    finally:
        blender_addon.unregister()


def panel(path: str) -> None:
    with window():
        click(600, 800)  # The window shows its sidebar only once it has had an event.
        tab, add_tiling, show_projection, pick = (1144, 208), (1020, 126), (1040, 607), (1040, 680)
        for place in (tab, add_tiling, show_projection, pick, (420, 540)):
            click(*place, wait=3)
        screenshot(path)

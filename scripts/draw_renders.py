"""The docs' renders and screenshot, made with the add-on's own buttons. Run by draw_docs.py."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy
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
    settings.window_offset = (0.13, 0.05)


def quasicrystal() -> None:
    view = _tiling("icosahedral", show_window=True).space
    view.cut, view.direction, view.offset = True, (0, -0.55, 0.85), 1.2


RENDERS: dict[str, tuple[Callable[[], None], tuple[int, int]]] = {
    "printed.jpg": (printed_set, (900, 660)),
    "bathroom.jpg": (bathroom, (840, 660)),
    "inflation.webp": (inflation, (300, 250)),
    "blender-pieces.jpg": (pieces, (700, 560)),
    "blender-stack.jpg": (stack, (520, 700)),
    "blender-slice.jpg": (window_slice, (1000, 560)),
    "blender-space.jpg": (quasicrystal, (1000, 560)),
}


def _film(scene: Any, path: Path) -> None:
    """Up to where the last generation is closed up, which is then held."""
    scene.cycles.samples, scene.render.use_persistent_data = 6, True
    with tempfile.TemporaryDirectory() as scratch:
        scene.frame_end, scene.render.filepath = 67, f"{scratch}/"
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
        scene.cycles.samples, scene.render.filepath = 24, str(folder / name)
        scene.render.image_settings.file_format, scene.render.image_settings.quality = "JPEG", 85
        bpy.ops.render.render(write_still=True)
    finally:
        blender_addon.unregister()


def panel(path: str) -> None:
    with window():
        for place in (
            (1144, 208),
            (1020, 126),
            (1030, 480),
        ):  # the tab, Add Tiling, Show Projection
            click(*place, wait=3)
        screenshot(path)

"""The add-on in a real window, which the bpy module lacks: Debian's Blender under Xvfb.

Needs the packages blender, xvfb and xdotool.
"""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy
from PIL import ImageGrab

ROOT = Path(__file__).resolve().parent.parent
WIDTH, HEIGHT = 1400, 1000
DISPLAY = {"DISPLAY": ":97"}

# That Blender is 3.4, older than the add-on supports: it needs bl_info and the slow mesh API.
_ENTRY = """
bl_info = {"name": "Quasitile", "blender": (3, 4, 0), "category": "Add Mesh"}
import bpy, numpy
from .blender_addon import register, unregister
from .blender_addon.datablocks import materials, meshes, stamps
materials._NEUTRAL.clear()
def set_geometry(mesh, filling):
    surface = filling.geometry
    faces = numpy.split(surface.corners, surface.sizes.cumsum()[:-1])
    mesh.from_pydata(surface.vertices.tolist(), [], [face.tolist() for face in faces])
    mesh.polygons.foreach_set("material_index", surface.paint.tolist())
meshes._set_geometry = set_geometry
stamps.edits_to, stamps.applied = lambda *_: None, lambda _: stamps.UNMOVED
bpy.types.ID.is_editable = True
"""
_START = """
import bpy
bpy.context.preferences.view.show_splash = False
def start():
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    for area in bpy.context.window_manager.windows[0].screen.areas:
        if area.type == "VIEW_3D":
            area.spaces[0].show_region_ui = True
bpy.app.timers.register(start, first_interval=1)
"""


def send(*words: object) -> None:
    subprocess.run(["xdotool", *map(str, words)], env=os.environ | DISPLAY, check=True)


def click(x: int, y: int, wait: float = 1.5) -> None:
    # Blender notices a button only when the pointer moves over it.
    send("mousemove", x, y, "sleep", 0.3, "mousemove_relative", 1, 0, "sleep", 0.3, "click", 1)
    time.sleep(wait)


def screenshot(path: str) -> None:
    ImageGrab.grab(xdisplay=DISPLAY["DISPLAY"]).save(path)


@contextmanager
def window() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as scratch:
        addon, modules = Path(scratch, "addons/quasitile"), Path(scratch, "site")
        addon.mkdir(parents=True)
        modules.mkdir()
        (addon / "__init__.py").write_text(_ENTRY)
        for folder in ("blender_addon", "core", "exporters"):
            (addon / folder).symlink_to(ROOT / folder)
        for name in ("numpy", "numpy.libs", "shapely", "shapely.libs", "PIL", "pillow.libs"):
            (modules / name).symlink_to(Path(numpy.__file__).parents[1] / name)
        screen = subprocess.Popen(
            ["Xvfb", DISPLAY["DISPLAY"], "-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
        )
        time.sleep(1)
        command = f"blender --factory-startup -noaudio -p 0 0 {WIDTH} {HEIGHT} --addons quasitile"
        # Without its own GEOS first, shapely would pick up Blender's.
        geos = " ".join(map(str, sorted(modules.glob("shapely.libs/libgeos*"))))
        settings = {"BLENDER_USER_SCRIPTS": scratch, "LD_PRELOAD": geos, "PATH": os.defpath}
        settings["PYTHONPATH"] = str(modules)
        blender = subprocess.Popen(
            [*command.split(), "--python-expr", _START], env=os.environ | DISPLAY | settings
        )
        try:
            time.sleep(12)
            yield
        finally:
            blender.kill()
            screen.terminate()

"""The built zip, in a clean profile and an environment that has only bpy and numpy."""

import io
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import venv
import zipfile
from pathlib import Path

import bpy
import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).parents[2]
SYSTEM = {"linux": "linux", "win32": "windows", "darwin": "macos"}[sys.platform]
PLATFORM = f"{SYSTEM}-{'arm64' if platform.machine() in ('arm64', 'aarch64') else 'x64'}"

FIRST = """
install = bpy.ops.extensions.package_install_files
install(filepath=sys.argv[1], repo="user_default", enable_on_install=True)
ops.add_tiling()
ops.inflate()
ops.deflate()
ops.show_projection()
ops.setup_render(engine="CYCLES")
assert not {"shapely", "trimesh", "PIL", "ezdxf", "reportlab"} & set(sys.modules)
bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath("a.blend"))
"""
SMALL = """
ops.animate_phasons()
for suffix in ("json", "svg", "dxf"):
    ops.export_tiling(filepath=f"//t.{suffix}")
try:
    ops.export_tiling(filepath="//t.stl")
except RuntimeError as error:
    assert "zip for your system" in str(error) and "run: quasitile tiling" in str(error)
"""
SECOND = """
bpy.ops.preferences.addon_enable(module="bl_ext.user_default.quasitile")
bpy.ops.wm.open_mainfile(filepath=os.path.abspath("a.blend"))
bpy.context.object.quasitile.window_offset = (0.1, 0)
assert "Tiling new points" in bpy.data.objects
for suffix in "json svg png pdf dxf stl obj ply glb 3mf".split():
    ops.export_tiling(filepath=f"//t.{suffix}")
ops.export_puzzle(directory="//set", pieces=10)
bpy.ops.mesh.primitive_plane_add(size=0.4)
ops.add_floor()
ops.export_floor(directory="//floor")
with zipfile.ZipFile(sys.argv[1]) as archive:
    bundled = {name[7:].split("-")[0] for name in archive.namelist() if name.endswith(".whl")}
assert bundled <= {name.lower().replace("pil", "pillow") for name in sys.modules}, bundled
assert "profile" in sys.modules["shapely"].__file__
scene = bpy.context.scene
scene.render.resolution_percentage, scene.cycles.samples = 5, 4
scene.render.filepath = "//render.png"
bpy.ops.render.render(write_still=True)
"""


OVER_AN_OLDER = """
from mathutils import Matrix

MODULE = "bl_ext.user_default.quasitile"
install = bpy.ops.extensions.package_install_files
loaded = lambda: {name: m for name, m in sys.modules.items() if name.startswith(MODULE)}
size = lambda obj: [max(v.co[k] for v in obj.data.vertices) for k in range(3)]

install(filepath=os.path.abspath("../older.zip"), repo="user_default", enable_on_install=True)
bpy.ops.mesh.primitive_plane_add(size=0.4)
ops.add_floor()
floor = bpy.context.object
ops.add_tiling()
wall = bpy.context.object
wall.quasitile.steps, wall.quasitile.notched = 1, True
wall.matrix_world = Matrix.Rotation(1.5708, 4, "X") @ Matrix.Scale(3, 4)
bpy.ops.object.transform_apply()
before, older = size(wall), loaded()
older_classes = [
    cls for module in older.values() for cls in vars(module).values()
    if isinstance(cls, type) and cls.__module__ in older and getattr(cls, "is_registered", False)
]
assert len(older_classes) > 20

install(filepath=sys.argv[1], repo="user_default", enable_on_install=True)
assert not [name for name, module in loaded().items() if module is older.get(name)]
assert all(os.path.exists(module.__file__) for module in loaded().values())
assert not [cls for cls in older_classes if cls.is_registered]
handlers = [*bpy.app.handlers.load_post, *bpy.app.handlers.depsgraph_update_post]
ours = [handler for handler in handlers if handler.__module__.startswith(MODULE)]
assert len(ours) == 2 and all(h.__globals__ is vars(sys.modules[h.__module__]) for h in ours)
for menu in (bpy.types.VIEW3D_MT_mesh_add, bpy.types.TOPBAR_MT_file_export):
    assert sum(draw.__module__.startswith(MODULE) for draw in menu.draw._draw_funcs) == 1
manifest = os.path.join(os.path.dirname(sys.modules[MODULE].__file__), "blender_manifest.toml")
assert open(manifest, "rb").read() == zipfile.ZipFile(sys.argv[1]).read("blender_manifest.toml")

# The bpy module has no event loop, so run the timer as Blender would.
timer = sys.modules[MODULE + ".blender_addon.released"]._adopt_open_file
assert bpy.app.timers.is_registered(timer)
timer()
wall.quasitile.bevel = 0
assert not wall.quasitile.problem and wall.data.uv_layers
assert max(abs(a - b) for a, b in zip(size(wall), before)) < 1e-4
ops.add_tiling(family="socolar")
ops.export_tiling(filepath=os.path.abspath("t.pdf"))
floor.quasitile.family = "hat"
assert not floor.quasitile.problem

# Once release 0.1 has been reinstalled, even over itself, bpy 4.2 crashes as Python shuts down.
if bpy.app.version < (4, 3) and MODULE + ".blender_addon.released" not in older:
    os._exit(0)
"""


def bare_python(folder):
    """A new environment, with this one's bpy and numpy linked in to spare the download."""
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    for name in [
        "bpy",
        "numpy",
        "numpy.libs",
        "requests",
        "urllib3",
        "idna",
        "certifi",
        "cattrs",
        "cattr",
        "attr",
        "attrs",
    ]:
        if (source := Path(np.__file__).parents[1] / name).exists():
            (packages / name).symlink_to(source)
    return Path(sysconfig.get_path("scripts", "venv", {"base": str(folder)})) / "python"


def install_and_run(tmp_path, system, *scripts):
    build = [ROOT / "scripts/build_extension.py", "--platform", system, "--output", tmp_path]
    subprocess.run([sys.executable, *build], check=True)
    (archive,) = tmp_path.glob("*.zip")
    assert not any("numpy" in name for name in zipfile.ZipFile(archive).namelist())
    validator = Path(bpy.utils.system_resource("SCRIPTS"), "addons_core/bl_pkg/cli/blender_ext.py")
    subprocess.run([sys.executable, validator, "validate", archive], check=True)

    python = bare_python(tmp_path / "env")
    (tmp_path / "profile").mkdir()
    environment = os.environ | {"BLENDER_USER_RESOURCES": str(tmp_path / "profile")}
    for script in scripts:
        script = f"import bpy, os, sys, zipfile\nops = bpy.ops.quasitile\n{script}"
        subprocess.run(
            [python, "-c", script, archive], cwd=tmp_path, env=environment, check=True, timeout=900
        )
    return archive


@pytest.mark.install
def test_the_small_zip_does_all_but_fabrication_and_says_so(tmp_path):
    archive = install_and_run(tmp_path, "any", FIRST + SMALL)
    assert archive.stat().st_size < 4e6 and len(list(tmp_path.glob("t.*"))) == 3
    with zipfile.ZipFile(archive) as files:
        assert all(name.endswith("none-any.whl") for name in files.namelist() if ".whl" in name)
        assert b"GNU GENERAL PUBLIC" in files.read("LICENSE") and b"MIT" in files.read(
            "LICENSE-MIT"
        )
        assert b"copyright = " in files.read("blender_manifest.toml")
        code = b"".join(files.read(name) for name in files.namelist() if name.endswith(".py"))
    assert not re.search(rb"(import|from) (threading|concurrent|svgelements|typer)", code)


@pytest.mark.install
def test_from_the_zip_to_a_render(tmp_path):
    install_and_run(tmp_path, PLATFORM, FIRST, SECOND)
    assert len(list(tmp_path.glob("t.*"))) == 11
    assert json.loads((tmp_path / "set/puzzle.json").read_text())["options"]["edge"] == 30
    assert np.array(Image.open(tmp_path / "render.png"))[..., :3].std() > 10


@pytest.mark.install
@pytest.mark.parametrize("commit", ["353b1df", "6463c02"], ids=["0.1", "0.2"])
def test_the_zip_installs_over_a_running_release(tmp_path, commit):
    command = ["git", "-C", ROOT, "archive", commit]
    archived = subprocess.run(command, capture_output=True, check=False)
    if archived.returncode and not os.environ.get("CI"):
        pytest.skip("needs the git history")
    release = tmp_path / "release"
    with tarfile.open(fileobj=io.BytesIO(archived.stdout)) as files:
        files.extractall(release, filter="data")
    # The releases keep their downloads there, and fetch whatever they do not find.
    (ROOT / "build/wheels").mkdir(parents=True, exist_ok=True)
    shutil.copytree(ROOT / "build/wheels", release / "build/wheels")
    build = [release / "scripts/build_extension.py", "--platform", PLATFORM, "--output", release]
    subprocess.run([sys.executable, *build], check=True)
    (archive,) = release.glob("*.zip")
    (tmp_path / "run").mkdir()
    archive.rename(tmp_path / "older.zip")
    install_and_run(tmp_path / "run", PLATFORM, OVER_AN_OLDER)
    assert (tmp_path / "run/t.pdf").exists()

import os
import warnings

import pytest

if os.environ.get("CI"):
    import bpy
else:
    try:
        import bpy
    except ImportError as error:
        bpy, collect_ignore_glob = None, ["test_*.py"]
        warnings.warn(f"The add-on's tests are left out: {error}", stacklevel=1)


@pytest.fixture(autouse=True)
def addon():
    """An empty scene with the add-on enabled."""
    from quasitile import blender_addon

    bpy.ops.wm.read_factory_settings(use_empty=True)
    blender_addon.register()
    yield blender_addon
    # Left registered, it would keep bpy from shutting down.
    blender_addon.unregister()


@pytest.fixture
def tiling():
    bpy.ops.quasitile.add_tiling()
    return bpy.context.object

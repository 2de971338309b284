import shlex
import sys

import bpy
import pytest
import trimesh
from support.blender import draw_panels, tile_count

from quasitile.cli import main
from quasitile.core.families import NAMES

ops = bpy.ops.quasitile


def test_every_operator_has_undo_and_everything_has_a_tooltip(addon):
    for cls in addon._CLASSES:
        if issubclass(cls, bpy.types.Operator):
            assert "UNDO" in cls.bl_options and cls.__doc__
        for name, declared in getattr(cls, "__annotations__", {}).items():
            if hasattr(declared, "keywords"):
                assert declared.keywords["description"], name


def test_undo(tiling):
    bpy.ops.ed.undo_push(message="added")
    ops.inflate("EXEC_DEFAULT", True)
    ops.show_projection("EXEC_DEFAULT", True)
    bpy.ops.ed.undo_push(message="done")
    while bpy.data.objects["Tiling"].quasitile.steps != 4:
        bpy.ops.ed.undo()
    assert len(bpy.data.objects) == 1 and tile_count(bpy.data.objects[0]) == 290


def test_operators_wait_for_a_tiling():
    bpy.ops.mesh.primitive_cube_add()
    assert not any(op.poll() for op in (ops.inflate, ops.show_projection, ops.export_tiling))


def test_disabling_and_enabling(tiling, addon):
    addon.unregister()
    assert not hasattr(tiling, "quasitile") and not hasattr(bpy.types, "QUASITILE_PT_main")
    addon.register()
    ops.deflate()
    assert tiling.quasitile.steps == 3


@pytest.mark.parametrize("name", NAMES)
def test_the_panels_draw_in_every_state(addon, name):
    assert ("quasitile.add_tiling",) in draw_panels(addon)
    ops.add_tiling(family=name)
    assert "edge" in draw_panels(addon)
    if ops.show_projection.poll():
        ops.show_projection()
        assert "seed" in draw_panels(addon)
    bpy.context.object.quasitile.output = "INSTANCES"
    bpy.context.object.data.shade_smooth()
    bpy.context.object.data.attributes.new("Mine", "FLOAT", "POINT")
    bpy.context.object.quasitile.edge = 0.04
    assert ("quasitile.rebuild_anyway",) in draw_panels(addon)
    bpy.ops.mesh.primitive_plane_add(size=0.4)
    ops.add_floor()
    assert "finish" in draw_panels(addon)
    ops.add_chain()
    assert "scheme" in draw_panels(addon)


def test_the_panels_of_a_cubic_slice_a_surface_and_a_picked_point_draw(addon, tiling):
    ops.show_projection()
    ops.pick_vertex()
    assert ("quasitile.forget_vertex",) in draw_panels(addon)
    ops.add_cubes()
    assert "tilt" in draw_panels(addon)
    bpy.ops.mesh.primitive_plane_add()
    assert ("quasitile.tile_surface",) in draw_panels(addon)
    ops.tile_surface()
    assert "is_behind" in draw_panels(addon)


@pytest.mark.parametrize("scale", [1, 0.001, 0.0254])
def test_30_mm_is_30_mm_at_any_unit_scale(tmp_path, scale):
    bpy.context.scene.unit_settings.scale_length = scale
    ops.add_tiling()
    settings = bpy.context.object.quasitile
    assert settings.edge * scale == pytest.approx(0.03)
    settings.start, settings.steps, settings.gap = "fat", 0, 0
    ops.export_tiling(filepath=str(tmp_path / "t"), file_format=".stl")
    assert trimesh.load_mesh(tmp_path / "t.stl").extents == pytest.approx(
        [48.541, 35.267, 4], abs=1e-3
    )


def test_without_the_libraries_the_message_gives_a_command_that_does_the_same(
    tiling, tmp_path, monkeypatch
):
    ops.show_projection()
    tiling.quasitile.radius, tiling.quasitile.window_offset = 3, (0.2, 0.1)
    exports = {
        "my t.stl": lambda: ops.export_tiling(filepath=str(tmp_path / "my t.stl")),
        "set/puzzle.json": lambda: ops.export_puzzle(
            directory=str(tmp_path / "set"), pieces=4, tray=False
        ),
    }
    for name, export in exports.items():
        with monkeypatch.context() as patch:
            for module in [
                m for m in sys.modules if m.endswith((".extrusion", ".puzzle.job", ".puzzle.tray"))
            ]:
                patch.delitem(sys.modules, module)
            patch.setitem(sys.modules, "shapely", None)
            with pytest.raises(RuntimeError, match="run: quasitile") as failure:
                export()
        assert not (tmp_path / name).exists()
        assert main(shlex.split(str(failure.value).split("run: quasitile")[1])) == 0
        by_command = (tmp_path / name).read_bytes()
        export()
        assert (tmp_path / name).read_bytes() == by_command

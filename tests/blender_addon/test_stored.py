from pathlib import Path

import bpy
import pytest
from support import surface

from quasitile.blender_addon.rebuild import rebuild

# Each object's settings, and its tiles and parts, as version 1 saved them from Blender 4.2.
SAVED = {
    "Kites": (
        {"family": "kite-dart", "start": "star", "marks": "arcs", "palette": "sea", "edge": 0.05},
        10,
        0,
    ),
    "Slice": (
        {"family": "ammann-beenker", "method": "projection", "seed": 3, "window_offset[0]": 0.2},
        28,
        1,
    ),
    "Space": ({"family": "icosahedral", "space.explode": 0.5, "space.cut": True}, 20, 1),
    "Chain": ({"chain.scheme": "klotz", "chain.offset": 0.25}, 2, 6),
    "Puzzle": ({"kind": "GAME", "show_numbers": False}, 3, 0),
    "Floor": ({"kind": "FLOOR", "gap": 0.004, "floor.expansion": 0.005}, 14, 0),
}
# The same for version 2.
EXTENDED = {
    "Turtles": ({"ratio": 3**-0.5, "colour": "metatile", "output": "INSTANCES"}, 8, 0),
    "Random": ({"flips": 15, "shares": "2,1", "finish": "wood", "grouted": True}, 30, 1),
    "Sphinxes": ({"steps": 1, "summary": "1 sphinx, 3 sphinx-mirrored"}, 4, 0),
    "Patch": ({"family": "kite-dart", "notched": True, "notch": "deep"}, 10, 0),
    "Kites": ({"kind": "GAME", "family": "kite-dart"}, 2, 3),
    "Wall": ({"kind": "FLOOR", "family": "socolar"}, 11, 1),
}
STORED = Path(__file__).parents[1] / "stored"


def test_a_stored_edit_is_still_protected():
    bpy.ops.wm.open_mainfile(filepath=str(STORED / "extended/settings.blend"))
    obj = bpy.data.objects["Edited"]
    before = obj.data.vertices[0].co.copy()
    obj.quasitile.steps = 2
    assert "Rebuild Anyway" in obj.quasitile.problem and obj.data.vertices[0].co == before


@pytest.mark.parametrize(("folder", "saved"), [(".", SAVED), ("extended", EXTENDED)])
def test_a_stored_blend_file_opens_whole_and_rebuilds_the_same(folder, saved):
    bpy.ops.wm.open_mainfile(filepath=str(STORED / folder / "settings.blend"))
    for name, (values, tiles, parts) in saved.items():
        obj = bpy.data.objects[name]
        for path, expected in values.items():
            found = obj.quasitile.path_resolve(path)
            assert found == (pytest.approx(expected) if isinstance(expected, float) else expected)
        faces, materials = len(obj.data.polygons), len(obj.data.materials)
        rebuild(obj)
        assert not obj.quasitile.problem
        assert (obj.quasitile.tile_count, len(obj.children)) == (tiles, parts)
        assert (len(obj.data.polygons), len(obj.data.materials)) == (faces, materials)


def test_every_released_operator_and_setting_is_still_there():
    assert surface.stored("blender") - set(surface.blender()) == set()


def test_a_stored_object_keeps_the_released_notches_and_a_new_one_has_deep_ones():
    bpy.ops.wm.open_mainfile(filepath=str(STORED / "settings.blend"))
    assert {bpy.data.objects[name].quasitile.notch for name in SAVED} == {"classic"}
    bpy.ops.quasitile.add_tiling()
    obj = bpy.context.object
    obj.quasitile.notched = True
    deep = len(obj.data.vertices)
    assert obj.quasitile.notch == "deep"
    obj.quasitile.notch = "classic"
    assert len(obj.data.vertices) != deep

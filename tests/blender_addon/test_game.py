import json

import bpy
import pytest
from mathutils import Vector
from support.blender import children, tile_count, values

from quasitile.blender_addon.operators.game import edge_under

ops = bpy.ops.quasitile


@pytest.fixture
def game():
    ops.add_game()
    return bpy.context.object


def test_a_ray_finds_the_edge_on_a_moved_object(game):
    game.location, game.rotation_euler.z, game.scale = (1, 2, 3), 1, (2, 2, 2)
    bpy.context.view_layer.update()
    for point, edge in (((0.012, -0.01), 1), ((0.036, 0.01), 3), ((0.3, 0), None)):
        direction = Vector((0.3, 0.1, -1))
        assert (
            edge_under(game, game.matrix_world @ Vector((*point, 0.004)) - direction, direction)
            == edge
        )


def test_ghosts_conflicts_and_the_saved_game(game, tmp_path):
    for _ in range(5):
        ops.add_tile(edge=1, rhomb="safe")
    assert {"safe", "forced", "numbers"} == set(children(game))
    ops.add_game()
    for edge in (1, 6):
        ops.add_tile(edge=edge, rhomb="thin")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    game = bpy.context.object
    red = {
        game.data.materials[slot].diffuse_color[:]
        for slot in values(game, "material_index")[values(game, "conflict") == 1]
    }
    assert "doomed" in game.quasitile.summary and set(children(game)) == {"numbers"}
    assert any(r > 0.6 and g < 0.1 for r, g, *_ in red)
    ops.export_puzzle(directory=str(tmp_path / "set"))
    assert [
        p["count"] for p in json.loads((tmp_path / "set/puzzle.json").read_text())["pieces"]
    ] == [1, 2]
    ops.remove_tile(edge=8)
    ops.complete()
    assert tile_count(game) > 50 and not values(game, "conflict").any()


def test_patches_go_to_and_from_files(game, tmp_path):
    ops.add_tile(edge=2, rhomb="thin")
    ops.save_patch(filepath=str(tmp_path / "p"))
    ops.add_game()
    ops.open_patch(filepath=str(tmp_path / "p.json"))
    assert tile_count(bpy.context.object) == 2

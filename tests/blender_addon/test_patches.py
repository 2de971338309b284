"""Inflating a selection, a game or a file, and the families that need more than a name."""

import json

import bpy
import numpy as np
import pytest
import shapely
from support.blender import array, reopened, shown, tops
from support.tilings import EXAMPLES

from quasitile.core import generate, inflate
from quasitile.exporters import read_tiling, write_tiling

ops = bpy.ops.quasitile


def footprint(obj):
    return shapely.union_all(shapely.buffer(tops(shown(obj))[0], 0.0025))


@pytest.mark.parametrize("output", ["MESH", "INSTANCES"])
def test_selected_tiles_are_inflated_in_place_and_stay_live(tiling, tmp_path, output):
    tiling.quasitile.output = output
    tiling.location, tiling.rotation_euler.z = (1, 2, 0), 0.5
    bpy.context.view_layer.update()
    chosen = np.isin(array(tiling, "tile"), [0, 1, 2, 5])
    mesh, patch = tiling.data, generate("penrose", steps=4).select([0, 1, 2, 5])
    for items in (mesh.vertices, mesh.edges, mesh.polygons):
        items.foreach_set("select", np.zeros(len(items), bool))
    (mesh.polygons if output == "MESH" else mesh.vertices).foreach_set("select", chosen)
    ops.inflate_selection()
    grown = bpy.context.object
    assert grown != tiling and grown.quasitile.tile_count == len(inflate(patch))
    under = shapely.union_all(shapely.polygons(patch.moved(0.5, (0, 0)).polygons * 0.03 + (1, 2)))
    assert (
        footprint(grown).covers(under.buffer(-0.002)) and footprint(grown).area < 2.2 * under.area
    )
    reopened(tmp_path / "a.blend")
    ops.inflate()
    ops.stack()
    ops.animate()
    ops.export_tiling(filepath=str(tmp_path / "a.json"))
    assert len(read_tiling(tmp_path / "a.json")) == len(inflate(patch, 2))


def test_a_selection_in_edit_mode(tiling):
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    ops.inflate_selection()
    assert bpy.context.object.quasitile.tile_count == len(inflate(generate("penrose", steps=4)))


def test_a_game_of_kites_is_played_and_inflated():
    ops.add_game(family="kite-dart")
    game = bpy.context.object
    ops.add_tile(edge=1, rhomb="dart")
    ops.lay_forced()
    assert "correct" in game.quasitile.summary and game.quasitile.tile_count > 2
    ops.inflate()
    assert "kite" in bpy.context.object.quasitile.summary and game.quasitile.kind == "GAME"


@pytest.mark.parametrize("arguments", [{"name": "hat", "ratio": 0.7}, {"name": "socolar"}])
def test_a_saved_patch_opens_until_another_family_is_chosen(tmp_path, arguments):
    write_tiling(tmp_path / "a.json", patch := generate(**arguments, radius=5))
    ops.open_tiling(filepath=str(tmp_path / "a.json"))
    settings = bpy.context.object.quasitile
    assert settings.tile_count == len(patch) and not settings.problem
    if patch.family.substitution:
        ops.inflate()
        assert settings.tile_count == len(inflate(patch))
    settings.family = "chair"
    assert not settings.patch and not settings.problem


def test_an_illegal_game_adds_no_object():
    ops.add_game()
    ops.add_tile(edge=1, rhomb="thin")
    ops.add_tile(edge=6, rhomb="thin")
    ops.add_tile(edge=5, rhomb="fat", insist=True)
    before = len(bpy.data.objects)
    with pytest.raises(RuntimeError, match="legal patch"):
        ops.inflate()
    assert len(bpy.data.objects) == before


def test_a_substitution_file_tiles_and_lays_a_floor(tmp_path):
    ops.open_tiling(filepath=str(EXAMPLES / "sphinx.json"))
    settings = bpy.context.object.quasitile
    assert settings.tile_count == 256 and "sphinx-mirrored" in settings.summary
    settings.extent = "RADIUS"
    assert settings.tile_count != 256 and not settings.problem
    bpy.ops.mesh.primitive_plane_add(size=0.9)
    ops.add_floor()
    ops.open_tiling(filepath=str(EXAMPLES / "table.json"))
    reopened(tmp_path / "a.blend")
    ops.export_floor(directory=str(tmp_path / "floor"))
    assert '"domino"' in (tmp_path / "floor/floor.json").read_text()


def test_ratio_metatiles_flips_and_mixed_faces(tiling):
    settings = tiling.quasitile
    before = array(tiling, "centre")
    settings.flips = 1
    assert (
        len(np.unique(array(tiling, "tile")[(array(tiling, "centre") != before).any(axis=1)])) == 3
    )
    settings.family, settings.ratio, settings.colour = "hat", 3**-0.5, "metatile"
    assert len(tiling.data.materials) == 5 and not settings.problem
    settings.family, settings.thickness, settings.gap = "penrose-p1", 0, 0
    assert {len(face.vertices) for face in tiling.data.polygons} == {4, 5, 7, 10}
    assert settings.colour == "kind" and not tiling.data.validate()


def test_tiles_lie_over_their_parents_even_if_the_factor_turns(tmp_path):
    children = [{"at": [0, 1], "turn": turn} for turn in (2, 3)]
    tiles = {"half": {"corners": [[0, 0], [1, 0], [0, 1]], "children": children}}
    head = {"format": "quasitile-substitution", "version": 1, "name": "half", "order": 4}
    (tmp_path / "a.json").write_text(json.dumps(head | {"factor": [1, 1], "tiles": tiles}))
    ops.open_tiling(filepath=str(tmp_path / "a.json"))
    before = footprint(bpy.context.object)
    ops.inflate_selection()
    bpy.context.view_layer.update()
    assert (before ^ footprint(bpy.context.object)).area < 0.05 * before.area


def test_an_inflated_selection_keeps_its_random_colouring(tiling):
    settings = tiling.quasitile
    settings.colour, settings.shares, settings.colour_seed = "random", "3,1", 5
    ops.inflate_selection()
    grown = bpy.context.object.quasitile
    assert (grown.colour, grown.shares, grown.colour_seed, grown.problem) == (
        "random",
        "3,1",
        5,
        "",
    )


def test_own_curves_are_kept_in_the_file_and_reach_the_exports(tiling, tmp_path):
    curves = json.loads((EXAMPLES / "zigzag.json").read_text())
    (tmp_path / "own.json").write_text(json.dumps(curves))
    tiling.quasitile.steps = 1
    ops.open_sides(filepath=str(tmp_path / "own.json"))
    (tmp_path / "own.json").unlink()
    reopened(tmp_path / "own.blend")
    obj = bpy.context.object
    obj.quasitile.bevel = 0
    # Each of a rhomb's four sides has four bends, besides its corner.
    tile = shapely.get_parts(shapely.union_all(tops(shown(obj))[0]))[0]
    assert len(tile.simplify(1e-6).exterior.coords) - 1 == 4 * 5
    ops.export_puzzle(directory=str(tmp_path / "set"), pieces=2, machine="paper", notched=True)
    assert json.loads((tmp_path / "set/puzzle.json").read_text())["options"]["notch"] == curves
    obj.quasitile.family = "kite-dart"
    assert obj.quasitile.notch == "deep" and not obj.quasitile.problem


def test_curves_that_do_not_work_are_refused_and_drawn(tiling, tmp_path):
    curves = json.loads((EXAMPLES / "zigzag.json").read_text())
    curves["curves"]["double"] = curves["curves"]["single"]
    (tmp_path / "same.json").write_text(json.dumps(curves))
    with pytest.raises(RuntimeError, match="A wrong join fits"):
        ops.open_sides(filepath=str(tmp_path / "same.json"))
    assert (tmp_path / "same-fault.svg").exists() and not tiling.quasitile.notched


@pytest.mark.parametrize(("family", "notch"), [("kite-dart", "knob"), ("spectre", "wave")])
def test_the_newer_shapes_show_with_their_arcs(tiling, family, notch):
    settings = tiling.quasitile
    settings.steps, settings.family = 1, family
    plain = len(tiling.data.vertices)
    settings.notched, settings.notch, settings.marks = True, notch, "arcs"
    assert not settings.problem and settings.notch == notch
    assert len(tiling.data.vertices) > 3 * plain

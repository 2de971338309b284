"""Blender's properties against the declared options."""

import json

import bpy
import pypdf
import pytest

from quasitile.blender_addon.tile_settings import stored_name
from quasitile.core.basics.options import Choice, Count, declared
from quasitile.core.generating.request import Request
from quasitile.exporters import CutOptions, FloorOptions, PuzzleOptions, Style

ops = bpy.ops.quasitile


@pytest.fixture
def floor():
    bpy.ops.mesh.primitive_plane_add(size=0.5)
    ops.add_floor()
    return bpy.context.object


@pytest.mark.parametrize(
    ("operator", "kinds", "lacking"),
    [
        ("export_floor", (FloorOptions, CutOptions), set()),
        ("export_puzzle", (PuzzleOptions,), set()),
        ("export_tiling", (Request, Style), {"lines", "trim", "centre", "gamma", "approximant"}),
    ],
)
def test_every_option_is_offered_with_its_choices_and_range(tiling, operator, kinds, lacking):
    holders = [getattr(ops, operator).get_rna_type(), tiling.quasitile.bl_rna]
    holders[1:1] = [tiling.quasitile.floor.bl_rna] * (operator == "export_floor")
    missing = set()
    for name, option in declared(*kinds).items():
        stored = "family" if name == "name" else stored_name(name)
        prop = next((h.properties[stored] for h in holders if stored in h.properties), None)
        if prop is None:
            missing.add(name)
        elif isinstance(option, Choice):
            extra = set(prop.enum_items.keys()) ^ set(option.choices)
            assert extra <= {"best", "none", "own"} and not extra & set(option.choices), name
        elif isinstance(option, Count) and option.most < 2**31:
            assert prop.soft_max == option.most, name
    assert missing == lacking


def test_a_floors_options_reach_its_files(floor, tmp_path):
    floor.quasitile.floor.seed = 3
    ops.export_floor(directory=str(tmp_path), paper="a3", kerf=0.15)
    record = json.loads((tmp_path / "floor.json").read_text())
    assert [record["options"][name] for name in ("paper", "kerf", "seed")] == ["a3", 0.15, 3]
    assert len(record["pieces"]) == floor.quasitile.tile_count
    page = pypdf.PdfReader(tmp_path / "plan.pdf").pages[0]
    assert float(page.mediabox.height) == pytest.approx(420 / 25.4 * 72, abs=0.1)


def test_errors_use_the_labels_on_screen_and_advise_only_what_is_there(floor, tmp_path):
    floor.quasitile.gap = 0.14
    assert floor.quasitile.problem.startswith("Grout 140 leaves too little")
    floor.quasitile.gap = 0.002
    with pytest.raises(RuntimeError, match="lower Edge, or give a larger Sheet"):
        ops.export_floor(directory=str(tmp_path), sheet=(50, 50))
    with pytest.raises(RuntimeError, match="Kerf must be a number from 0 to 10 mm, not 50"):
        ops.export_floor(directory=str(tmp_path), kerf=50)
    (tmp_path / "my--floor").write_text("mine")
    with pytest.raises(RuntimeError, match="my--floor is a file"):
        ops.export_floor(directory=str(tmp_path / "my--floor"))
    floor.quasitile.floor.room = "[[[0, 0], [90000, 0], [90000, 90000]]]"
    floor.quasitile.edge = 0.1
    assert floor.quasitile.problem.endswith("mm; raise Edge.")  # On the command line, also --unit.


def test_avoid_slivers_lays_the_floor_out_once(floor, monkeypatch):
    from quasitile.exporters.jobs.floor import scene

    calls, clipped_to = [], scene.clipped_to
    floor.quasitile.gap = 0.0031
    monkeypatch.setattr(scene, "clipped_to", lambda *a: calls.append(a) or clipped_to(*a))
    ops.avoid_slivers()
    searched = (len(calls), floor.quasitile.summary)
    floor.quasitile.thickness *= 2
    assert searched == (1, floor.quasitile.summary)

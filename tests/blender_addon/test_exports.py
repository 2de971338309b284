"""What the export operators pass to a job, what their dialogs show, and what they report."""

import json
from functools import partial
from types import SimpleNamespace

import bpy
import pytest
from support.blender import Layout

from quasitile import exporters
from quasitile.blender_addon.operators import export
from quasitile.blender_addon.operators.floor import QUASITILE_OT_export_floor
from quasitile.cli import main
from quasitile.core.basics.errors import QuasitileError
from quasitile.core.basics.options import Options, asked

ops = bpy.ops.quasitile
AS_A_CLICK = ("EXEC_DEFAULT", True)  # With an undo step, Blender remembers the operator's values.


@pytest.fixture
def floor():
    bpy.ops.mesh.primitive_plane_add(size=0.4)
    ops.add_floor()
    return bpy.context.object


@pytest.fixture
def passed(monkeypatch, tmp_path):
    """Return a function that starts an export, and returns the options that its job was given."""
    found = {}

    def job(*arguments, **keywords):
        found.clear()
        for argument in arguments:
            if isinstance(argument, Options) and not hasattr(argument, "method"):
                found.update(asked(argument))
        raise QuasitileError("The job was reached.")

    monkeypatch.setattr(exporters, "write_floor", job)
    monkeypatch.setattr(exporters, "write_puzzle", job)
    monkeypatch.setattr(export, "write_view", job)

    def start(operator, *how, **given):
        if "filepath" not in given:
            given["directory"] = str(tmp_path / "unwritten")
        with pytest.raises(RuntimeError, match="The job was reached"):
            operator(*how, **given)
        return dict(found)

    return start


@pytest.fixture
def dialog(monkeypatch):
    """Return a function that runs some steps in Export Floor's open dialog.

    The bpy module has no file browser, so the steps run inside the real operator instead.
    """

    def open_with(steps, **given):
        seen = []

        def run(operator, context):
            browser = SimpleNamespace(fileselect_add=lambda operator: None)
            window = SimpleNamespace(view_layer=context.view_layer, window_manager=browser)
            operator.invoke(window, None)
            seen.append(steps(operator))

        with monkeypatch.context() as patch:
            patch.setattr(QUASITILE_OT_export_floor, "run", run)
            ops.export_floor(*AS_A_CLICK, **given)
        return seen[0]

    return open_with


def edit(operator, **values):
    """Change some fields as the file browser does, and return the kerf and what is given."""
    for name, value in values.items():
        setattr(operator.properties, name, value)
        operator.check(bpy.context)
    return round(operator.kerf, 6), operator.dialog().given()


def options_in(path):
    return json.loads(path.read_text())["options"]


def test_a_default_that_is_given_overrules_the_machine_and_the_earlier_floor(
    floor, dialog, tmp_path
):
    ops.export_floor(directory=str(tmp_path / "a"), machine="saw", kerf=0.2, paper="a3", spares=0)
    earlier = tmp_path / "a/floor.json"
    assert [options_in(earlier)[name] for name in ("kerf", "margin")] == [0.2, 0]
    ops.export_floor(directory=str(tmp_path / "b"), like=str(earlier), paper="a4", margin=5)
    later = options_in(tmp_path / "b/floor.json")
    names = ("machine", "kerf", "spares", "paper", "margin")
    assert [later[name] for name in names] == ["saw", 0.2, 0, "a4", 5]

    def choose_like(operator):
        return edit(operator, like=str(earlier)), operator.machine, operator.paper

    assert dialog(choose_like) == ((0.2, {}), "saw", "a3")


def test_the_dialog_shows_the_machines_values_until_the_user_gives_one(floor, dialog):
    def steps(operator):
        changes = [
            {"machine": "saw"},
            {"machine": "waterjet"},
            {"kerf": 0.2},
            {"machine": "saw"},
            {"reset": "kerf"},
            {"reset": "machine"},
        ]
        return [edit(operator, **change) for change in changes]

    assert dialog(steps) == [
        (2, {"machine": "saw"}),
        (1, {"machine": "waterjet"}),
        (0.2, {"machine": "waterjet", "kerf": 0.2}),
        (0.2, {"machine": "saw", "kerf": 0.2}),
        (2, {"machine": "saw"}),
        (0.2, {}),
    ]


def test_remembered_values_are_given_in_a_dialog_but_not_in_a_script(floor, dialog, passed):
    dialog(partial(edit, machine="saw", sheet=(700, 500)))
    assert dialog(edit) == (2, {"machine": "saw", "sheet": (700, 500)})
    assert passed(ops.export_floor, *AS_A_CLICK).keys() == {"centre", "rotation"}
    assert passed(ops.export_floor, *AS_A_CLICK, kerf=2)["kerf"] == 2
    assert dialog(partial(edit, machine="laser")) == (
        0.2,
        {"machine": "laser", "sheet": (700, 500)},
    )


def test_like_is_remembered_only_by_the_dialog_and_force_never(floor, dialog, passed):
    dialog(partial(edit, like="old/floor.json", force=True))
    assert dialog(lambda operator: (operator.like, operator.force)) == ("old/floor.json", False)
    assert "centre" in passed(ops.export_floor, *AS_A_CLICK)


def test_the_dialog_draws_every_option_and_a_reset_for_each_given_one(floor, dialog):
    def draw(operator):
        layout = Layout()
        operator.dialog().draw(layout)
        return [name for name in layout.drawn if isinstance(name, str)]

    drawn = dialog(draw, machine="saw", pack=1)
    assert drawn.count("reset") == 2
    assert set(drawn) == {"reset", *QUASITILE_OT_export_floor.declared_options}


def test_an_untouched_floor_gives_only_the_place_of_its_pattern(floor, passed):
    assert passed(ops.export_floor).keys() == {"centre", "rotation"}
    floor.quasitile.family = "hat"
    floor.quasitile.gap = 0.003
    assert passed(ops.export_floor).keys() == {"centre", "rotation", "tiling", "grout"}


def test_an_untouched_tiling_gives_only_what_its_pieces_need(tiling, passed):
    assert passed(ops.export_puzzle) == {}
    assert passed(ops.export_puzzle, interlock=True) == {"interlock": True}
    assert passed(ops.export_tiling, filepath="a.json") == {"edge": 30}
    assert passed(ops.export_tiling, filepath="a.stl") == {"edge": 30, "gap": 1, "thickness": 4}
    picture = passed(ops.export_tiling, filepath="a.png", pixels=1600)
    assert picture == {"edge": 30, "gap": 1, "pixels": 1600}
    tiling.quasitile.family = "hat"
    assert passed(ops.export_puzzle) == {"tiling": "hat", "edge": 30}


def test_a_cutters_option_adds_sheets_to_a_puzzle_as_with_the_command(tiling, tmp_path):
    ops.export_puzzle(directory=str(tmp_path / "a"), pieces=4, tray=False, kerf=0.2)
    words = ["puzzle", "--pieces", "4", "--no-tray", "--kerf", "0.2", "-o", str(tmp_path / "b")]
    assert main(words) == 0
    ours, theirs = (json.loads((tmp_path / name / "puzzle.json").read_text()) for name in "ab")
    assert ours["sheets"] and ours["plates"]
    assert (ours["options"], ours["files"]) == (theirs["options"], theirs["files"])


def test_the_command_in_a_message_keeps_a_default_that_was_given(floor, tmp_path, monkeypatch):
    def broken(*arguments, **keywords):
        raise ImportError("No module named shapely")

    monkeypatch.setattr(exporters, "write_floor", broken)
    with pytest.raises(RuntimeError, match=r"--like .*Old.* --machine saw --kerf 0\.2 "):
        ops.export_floor(
            directory=str(tmp_path), like=str(tmp_path / "Old"), machine="saw", kerf=0.2
        )


def warnings_in(capfd):
    return [line for line in capfd.readouterr().out.splitlines() if line.startswith("Warning: ")]


def test_a_floors_warnings_are_shown(floor, tmp_path, capfd):
    folder = tmp_path / "my bathroom"
    floor.quasitile.floor.room = "[[[0,0],[400,0],[400,230],[250,230],[250,400],[0,400]]]"
    ops.export_floor(directory=str(folder), machine="saw")
    first = "\n".join(warnings_in(capfd))
    assert "grinder" in first and "Like" not in first and "Quasitile 0.1" not in first

    floor.quasitile.edge = 0.13
    floor.quasitile.floor.is_renumbered = True
    ops.export_floor(directory=str(folder))
    second = "\n".join(warnings_in(capfd))
    (kept,) = set(folder.rglob("*floor*.json")) - {folder / "floor.json"}
    assert "Edge 150" in second and f"Like {kept}" in second
    assert "Quasitile 0.1" in second and "other numbers" in second

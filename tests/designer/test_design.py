"""What the page's design passes on to a job, and what an earlier floor gives back."""

import shapely

from quasitile.core.basics.options import asked, changed, values_of
from quasitile.designer.command import typed_again
from quasitile.designer.design import EXAMPLE, design_of, without_idle_picks
from quasitile.designer.reopening import reopened
from quasitile.exporters import CutOptions, FloorOptions
from quasitile.exporters.jobs.floor.earlier import Earlier


def design_with(picks=(), **options):
    options = EXAMPLE["options"] | options
    return design_of(EXAMPLE | {"inInches": False, "options": options, "picks": picks})


def reopened_with(options, cut):
    """Return the design of an earlier floor, whose record has a value for every option."""
    recorded = FloorOptions(**values_of(changed(options, centre=(400, 300), rotation=0)))
    earlier = Earlier(shapely.box(0, 0, 800, 600), recorded, options.for_machine(cut), [])
    return design_of(reopened(earlier))


def test_the_command_has_each_given_option_whatever_its_value(tmp_path):
    design = design_with(kerf=0.2, engrave=True, shared_lines=False)
    words = typed_again(design, tmp_path)[1].split()
    assert words[words.index("--kerf") + 1] == "0.2"
    assert "--engrave" in words and "--shared-lines" not in words and "--margin" not in words


def test_a_shuffle_is_passed_on_only_to_a_colouring_that_uses_it():
    assert "colour_seed" not in asked(design_with(colour_seed=3).options)
    assert design_with(colour_seed=3, colour="random").options.colour_seed == 3


def test_a_pick_outside_the_room_is_not_passed_on():
    inside, outside = EXAMPLE["picks"][0], [40.1, 0.2, 2]
    assert without_idle_picks(design_with([inside, outside])).options.pick == (
        "0.809,0.000,c9764f",
    )
    assert "pick" not in asked(without_idle_picks(design_with([outside])).options)


def test_a_reopened_saw_keeps_its_kerf_and_gains_no_other_setting():
    design = reopened_with(FloorOptions(machine="saw"), CutOptions(kerf=0.2))
    assert asked(design.cut) == {"kerf": 0.2}
    assert set(asked(design.options)) == {"tiling", "centre", "rotation", "machine", "palette"}


def test_a_reopened_floor_keeps_an_edge_that_is_usual_for_another_ratio():
    usual = FloorOptions(tiling="hat").edge
    assert FloorOptions(tiling="hat", ratio=0.5).edge != usual
    design = reopened_with(FloorOptions(tiling="hat", ratio=0.5, edge=usual), CutOptions())
    assert design.options.edge == usual


def test_sheets_by_kind_reopen_as_colours_by_kind():
    design = reopened_with(FloorOptions(), CutOptions(by_kind=True))
    assert design.options.colour == "kind" and len(design.options.palette.split(",")) == 2

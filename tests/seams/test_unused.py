"""An option that has no effect is accepted, as it was when released, and is warned of."""

import json
from pathlib import Path

import pytest

FLOOR = "floor --room 400mmx300mm --centre 200,150 --rotation 0 -o out"
PUZZLE = "puzzle --pieces 1 --no-tray --machine laser -o out"


def unused_in(printed):
    lines = (line.removeprefix("Warning: ") for line in printed.splitlines() if "no effect" in line)
    return [line.partition(" ha")[0] for line in lines]


@pytest.mark.parametrize(
    ("command", "unused"),
    [
        (
            f"{FLOOR} --machine waterjet --engrave --directions 5 --colour-seed 0 --layer Walls",
            ["--layer", "--directions", "--colour-seed", "--engrave"],
        ),
        (
            f"{FLOOR} --machine saw --spacing 2 --pick 9,9,101010 --pick 0.3,0.1,101010",
            ["--spacing", "--pick 9,9,101010"],
        ),
        (f"{FLOOR} --engrave --colour random --colour-seed 1 --notch classic --spacing 2", []),
        (f"{PUZZLE} --tiling hat --notched --thickness 3", ["--thickness", "--notched"]),
        (f"{PUZZLE} --plain --notch classic", ["--notch"]),
        (
            "tiling penrose --steps 0 --pixels 99 --thickness 2 -o a.svg",
            ["--thickness", "--pixels"],
        ),
        ("tiling penrose --steps 0 --notched --gap 1 --edge 9 -o a.json", ["--notched and --gap"]),
        (
            "tiling penrose --steps 1 --view halves --flips 3 --edge 9 -o a.png",
            ["--flips", "--edge"],
        ),
        ("tiling chair --view rule --gap 1 -o a.svg", ["--gap"]),
        ("tiling penrose --steps 0 --pixels 99 --gap 1 --notched -o a.png", []),
    ],
)
def test_only_the_options_without_effect_are_named(run, command, unused):
    assert sorted(unused_in(run(*command.split()))) == sorted(unused)


def test_a_saved_patch_overrules_the_family_and_the_count(run):
    run("tiling", "kite-dart", "--steps", 0, "-o", "patch.json")
    printed = run(*PUZZLE.split(), "patch.json", "--tiling", "hat", "--seed", 1)
    assert unused_in(printed) == ["--tiling and --pieces", "--seed"]
    record = json.loads(Path("out/puzzle.json").read_text())
    assert [note["level"] for note in record["notes"] if note["topic"] == "unused"] == 2 * [
        "warning"
    ]


def test_what_like_carries_over_is_not_warned_of(run):
    run(*FLOOR.split(), "--machine", "waterjet")
    assert unused_in(run("floor", "--like", "out", "-o", "again")) == []

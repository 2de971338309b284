import json
import pickle

import numpy as np
import pytest
import shapely

from quasitile.core import QuasitileError, compact_patch, generate
from quasitile.exporters import (
    CutOptions,
    FloorOptions,
    PuzzleOptions,
    RoomOptions,
    Style,
    write_floor,
    write_puzzle,
    write_tiling,
)


def test_numpy_numbers_and_lists_are_taken(tmp_path):
    tiling = generate("penrose", radius=2)
    write_tiling(tmp_path / "a.json", tiling, Style(edge=np.int64(5)))
    assert json.loads((tmp_path / "a.json").read_text())["edge"] == 5
    write_tiling(tmp_path / "a.svg", tiling, Style(palette=["#f00", "00ff00"]))
    assert all(
        f'"{colour}"' in (tmp_path / "a.svg").read_text() for colour in ("#ff0000", "#00ff00")
    )
    options = FloorOptions(centre=np.zeros(2), rotation=np.float32(0.1), notched=np.bool_(False))
    record = write_floor(
        tmp_path, [(0, 0), (300, 0), (0, 300)], options, CutOptions(sheet=[400, 300])
    )
    assert (record["rotation"], record["options"]["sheet"]) == (0.1, (400, 300))


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        (FloorOptions, "centre", (np.nan, 0)),
        (FloorOptions, "notched", "no"),
        (RoomOptions, "inside", (0, np.inf)),
        (RoomOptions, "layer", 3),
        (CutOptions, "sheet", 600),
        (PuzzleOptions, "bed", (200, 200, 200)),
        (Style, "palette", [1, 2]),
    ],
)
def test_anything_else_is_refused_by_name(kind, name, value):
    with pytest.raises(QuasitileError) as refusal:
        kind(**{name: value})
    assert refusal.value.mentions[0].name == name


def test_arguments_in_the_wrong_place_are_refused(tmp_path):
    with pytest.raises(QuasitileError, match="must be a FloorOptions"):
        write_floor(tmp_path, shapely.box(0, 0, 900, 900), CutOptions())


@pytest.mark.parametrize(
    ("options", "edge"),
    [
        (None, 10),
        (PuzzleOptions(tray=False), 10),
        (pickle.loads(pickle.dumps(PuzzleOptions(tray=False))), 10),
        (PuzzleOptions(edge=30, tray=False), 30),
    ],
)
def test_a_patch_brings_its_own_familys_defaults(tmp_path, options, edge):
    hats = compact_patch(generate("hat"), 2)
    assert write_puzzle(tmp_path, options, patch=hats)["options"]["edge"] == edge


def test_options_can_still_be_copied_by_their_fields():
    assert PuzzleOptions(**vars(PuzzleOptions(tiling="hat"))) == PuzzleOptions(tiling="hat")

import json
import re
from pathlib import Path

import pytest
import shapely
from shapely import Point, box
from support.floors import bill_in, on_sheets, polygon

from quasitile.core import QuasitileError
from quasitile.exporters import CutOptions, FloorOptions, write_floor

DRAIN = Point(400, 500).buffer(50)
DRAWN = box(0, 0, 1300, 1100) - DRAIN
MEASURED = shapely.Polygon([(0, 0), (1288, 0), (1390, 1115), (14, 1096)]) - DRAIN
STORED = Path(__file__).parents[3] / "stored/floor.json"


@pytest.fixture(scope="module", params=[None, "random", "contrast", "supertile"])
def field(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("field")
    options = FloorOptions(stage="field", colour=request.param, edge=130, grout=3)
    return folder / "floor.json", write_floor(folder, DRAWN, options, CutOptions(kerf=0.4))


def test_the_rim_completes_the_field_in_the_room_as_measured(field, tmp_path):
    path, first = field
    laid = {piece["id"]: piece for piece in first["pieces"] if piece["stage"] == "field"}
    assert set(on_sheets(first)) == set(laid) | {spare["id"] for spare in first["spares"]}
    assert min(polygon(piece).distance(DRAWN.boundary) for piece in laid.values()) >= 30
    second = write_floor(tmp_path, MEASURED, FloorOptions(stage="rim"), like=path)
    pieces = {piece["id"]: piece for piece in second["pieces"]}
    for id, piece in laid.items():
        assert polygon(pieces[id]).hausdorff_distance(polygon(piece)) < 1e-3
        assert pieces[id]["material"] == piece["material"]
    assert sorted(on_sheets(second)) == sorted(set(pieces) - set(laid))
    shapes = [polygon(each) for each in second["pieces"] + second["grouted"]]
    assert (MEASURED.buffer(-6) - shapely.union_all(shapes)).buffer(-7).is_empty
    assert shapely.distance(shapes, MEASURED.boundary).min() == pytest.approx(5, abs=0.01)
    assert (second["options"]["kerf"], second["options"]["grout"]) == (0.4, 3)


@pytest.mark.parametrize(
    "room", [box(0, 0, 1100, 1100) - DRAIN, DRAWN - Point(900, 500).buffer(30)]
)
def test_a_wall_or_a_hole_in_the_field_stops_the_rim(field, tmp_path, room):
    with pytest.raises(QuasitileError, match="moved into the field"):
        write_floor(tmp_path / "rim", room, FloorOptions(stage="rim"), like=field[0])
    assert not list(tmp_path.iterdir())


def test_the_rim_cannot_change_the_pattern_or_do_without_a_field(field, refused):
    assert "field's --edge" in refused("floor", "--like", field[0], "--stage", "rim", "--edge", 99)
    assert "--like" in refused("floor", "--room", "1mx1m", "--stage", "rim")


def test_like_alone_repeats_a_floor(run, tmp_path):
    run(
        "floor",
        "--room",
        "3ftx2ft",
        "--tiling",
        "hat",
        "--colour",
        "random",
        "--kerf",
        0.5,
        "-o",
        "a",
    )
    run("floor", "--like", "a/floor.json", "-o", "b")
    a, b = (json.loads((tmp_path / name / "floor.json").read_text()) for name in "ab")
    assert (a["pieces"], a["sheets"], a["door"]) == (b["pieces"], b["sheets"], b["door"])
    assert (tmp_path / "a/materials.csv").read_text() == (tmp_path / "b/materials.csv").read_text()


def test_a_floor_of_the_first_release_is_repeated(tmp_path):
    old, new = json.loads(STORED.read_text()), write_floor(tmp_path, None, like=STORED)
    for a, b in zip(old["pieces"], new["pieces"], strict=True):
        assert (a["id"], a["kind"]) == (b["id"], b["kind"])
        assert polygon(a).hausdorff_distance(polygon(b)) < 1e-3


@pytest.mark.parametrize(
    "damage",
    [
        {"format": "quasitile-puzzle"},
        {"version": 2},
        {"pieces": [{}]},
        {"room": None},
        {"centre": "x"},
        {"options": []},
        {"rotation": None},
        {"pieces": []},
        {"centre": [77, 5]},
    ],
)
def test_a_damaged_floor_is_refused(refused, tmp_path, damage):
    (tmp_path / "old.json").write_text(json.dumps(json.loads(STORED.read_text()) | damage))
    assert re.search("old.json|not those", refused("floor", "--like", "old.json"))


def test_an_allowance_adds_to_cut_pieces_at_the_walls_only(tmp_path):
    record = write_floor(
        tmp_path, DRAWN, FloorOptions(allowance=15, rotation=10, centre=(600, 500))
    )
    cut = [piece for piece in record["pieces"] if not piece["whole"]]
    oversize = shapely.union_all([polygon(piece["oversize"]) for piece in cut])
    assert oversize.bounds == pytest.approx((-10, -10, 1310, 1110), abs=1e-3)
    assert oversize.distance(DRAIN) == pytest.approx(5, abs=0.02)
    for piece in cut:
        trimmed = polygon(piece["oversize"]) & box(5, 5, 1295, 1095)
        assert (trimmed ^ polygon(piece)).area < 0.1


def test_a_room_typed_again_is_moved_onto_the_drawn_one_and_a_lost_hole_is_named(run, tmp_path):
    drawn = shapely.affinity.translate(DRAWN, 5000, 3000)
    options = FloorOptions(
        stage="field", door=(5600, 3000), shares="2,1", rotation=0, centre=(5600, 3500)
    )
    first = write_floor(tmp_path / "a", drawn, options)
    printed = run("floor", "--like", "a/floor.json", "--stage", "rim", "--room", "1296x1104")
    assert "moved by 5000, 3000 mm" in printed and "hole, 100 mm round at 5400, 3500" in printed
    second = json.loads((tmp_path / "rim-floor/floor.json").read_text())
    assert second["door"]["point"] == list(first["door"]["point"])
    glue = [
        float(row["quantity"])
        for name in ("a", "rim-floor")
        for row in bill_in(tmp_path / name)
        if row["item"] == "adhesive"
    ]
    assert sum(glue) == pytest.approx(4 * 1.3 * 1.1, rel=0.02)
    printed = run("floor", "--like", "a/floor.json", "--hole", "5420,3500,100", "--colour", "kind")
    assert "1 hole." in printed and "100 mm round at 5420, 3500" in printed

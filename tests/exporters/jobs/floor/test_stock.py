"""Materials, machines and how many sheets a floor takes."""

import math
from collections import Counter

import numpy as np
import pytest
import shapely
from PIL import Image
from shapely import box
from support.floors import ROOM, bill_in, on_sheets, polygon
from support.paper import pages_of
from support.sheets import dxf_layers, misfit

from quasitile.exporters import CutOptions, FloorOptions, write_floor
from quasitile.exporters.jobs.floor.cutting import planned

FIXED = {"rotation": 0, "centre": (500, 450)}


@pytest.mark.parametrize(
    ("options", "count"),
    [
        ({}, 1),
        ({"colour": "kind"}, 2),
        ({"palette": "aa3322,223344"}, 2),
        ({"tiling": "spectre", "colour": "contrast"}, 4),
        ({"tiling": "hat", "colour": "random", "shares": "3,1,1"}, 3),
        ({"tiling": "spectre", "colour": "orientation", "palette": "aa3322,223344,ddeeff"}, 3),
    ],
)
def test_each_colour_is_a_material_in_the_preview_the_sheets_and_the_bill(tmp_path, options, count):
    record = write_floor(
        tmp_path, box(0, 0, 1100, 900), FloorOptions(pack=3, price=20, **FIXED, **options)
    )
    colours = {material["name"]: material["colour"] for material in record["materials"]}
    material = {each["id"]: each["material"] for each in record["pieces"] + record["spares"]}
    assert len(set(colours.values())) == count
    assert all(
        material[id] == sheet["material"] for sheet in record["sheets"] for id in sheet["pieces"]
    )
    picture = Image.open(tmp_path / "preview.png").convert("RGB")
    for piece in (piece for piece in record["pieces"] if piece["whole"]):
        x, y = np.subtract(polygon(piece).centroid.coords[0], (550, 450)) * picture.width / 1144
        shown = picture.getpixel((int(picture.width / 2 + x), int(picture.height / 2 - y)))
        assert "#{:02x}{:02x}{:02x}".format(*shown) == colours[piece["material"]]
    bill = Counter()
    for row in bill_in(tmp_path):
        bill[row["item"], row["material"]] += float(row["quantity"])
    for name in colours:
        sheets = sum(sheet["material"] == name for sheet in record["sheets"])
        pieces = sum(piece["material"] == name for piece in record["pieces"])
        assert bill["whole tiles", name] + bill["cut pieces", name] == pieces
        assert 0.05 * pieces <= bill["spare tiles", name] < 0.05 * pieces + 2
        packs = math.ceil(sheets / 3)
        assert [bill[item, name] for item in ("sheets", "packs", "price")] == [
            sheets,
            packs,
            20 * packs,
        ]


@pytest.mark.parametrize(
    ("tiling", "sheet", "most"),
    [
        ("spectre", (1200, 600), 18),
        ("hat", (600, 400), 64),
        ("hat", (2440, 1220), 4),
        ("penrose", (1200, 600), 15),
    ],
)
@pytest.mark.full_effort
def test_sheets_for_three_metres_square(tiling, sheet, most):
    options = FloorOptions(tiling=tiling, rotation=0, centre=(1500, 1500))
    floor = planned(box(0, 0, 3000, 3000), options, CutOptions(sheet=sheet), None)
    assert len(floor.sheets) <= most
    assert sum(len(each.parts) for each in floor.sheets) == len(floor.parts) + len(floor.spares)
    for each in floor.sheets:
        shapes = [shapely.transform(part.blank.outline, at.apply) for part, at in each.parts]
        assert box(5.09, 5.09, sheet[0] - 5.09, sheet[1] - 5.09).contains(shapes).all()
        assert shapely.STRtree(shapes).query(shapes, "dwithin", 2.19).shape[1] == len(shapes)


@pytest.mark.full_effort
def test_an_edge_range_finds_fewer_sheets(tmp_path):
    room, options = box(0, 0, 1500, 1200), {"edge": 160, **FIXED}
    plain = planned(room, FloorOptions(**options), CutOptions(), None)
    record = write_floor(tmp_path, room, FloorOptions(edge_range=(156, 164), **options))
    assert len(record["sheets"]) < len(plain.sheets) and 156 <= record["options"]["edge"] <= 164
    side = np.hypot(*np.subtract(*next(p for p in record["pieces"] if p["whole"])["outer"][:2]))
    assert 2 < record["options"]["edge"] - side < 3.5


@pytest.mark.parametrize("options", [{}, {"tiling": "spectre", "notched": True}])
def test_a_water_jet_pierces_in_the_waste_and_marks_nothing(tmp_path, options):
    record = write_floor(
        tmp_path, ROOM, FloorOptions(machine="waterjet", spares=0, **FIXED, **options)
    )
    pieces, holes = {piece["id"]: polygon(piece) for piece in record["pieces"]}, 0
    for sheet in record["sheets"]:
        layers = dxf_layers(tmp_path / sheet["dxf"])
        assert "MARK" not in layers
        inner = [shapely.Polygon(points[1:]) for points, _ in layers.get("HOLES", ())]
        paths = [
            shapely.Polygon(points[1:]) - shapely.union_all(inner) for points, _ in layers["CUT"]
        ]
        for id, path in zip(sheet["pieces"], paths, strict=True):
            assert misfit(path.buffer(-0.5, join_style="mitre"), pieces[id]) < 0.4
        for points, closed in layers["CUT"] + layers.get("HOLES", []):
            assert not closed and points[1] == pytest.approx(points[-1])
            assert shapely.distance(shapely.Point(points[0]), paths).min() > 2.5
            assert not shapely.LineString(points[:2]).intersects(shapely.buffer(paths, -0.01)).any()
            assert box(0, 0, 600, 400).contains(shapely.LineString(points))
        holes += len(inner)
    assert holes and (tmp_path / "sheet-maps.pdf").exists()


@pytest.mark.parametrize(
    ("tiling", "sheet"), [("penrose", (900, 300)), ("ammann-beenker", (330, 600))]
)
def test_every_saw_cut_runs_right_across_and_the_page_gives_its_setting(tmp_path, tiling, sheet):
    options = FloorOptions(machine="saw", tiling=tiling, edge=140, spares=0, **FIXED)
    record = write_floor(tmp_path, box(0, 0, 1100, 900), options, CutOptions(sheet=sheet, kerf=3))
    whole = {p["kind"]: polygon(p) for p in record["pieces"] if p["whole"]}
    kinds = {p["id"]: p["kind"] for p in record["pieces"]}
    words = " ".join(p.words for p in pages_of(tmp_path / "plan.pdf") if p.heading == "Sawing")
    assert sorted(on_sheets(record)) == sorted(kinds)
    for plank in record["sheets"]:
        boards = [box(0, 0, *sheet)]
        for (start, end), _ in dxf_layers(tmp_path / plank["dxf"])["CUT"]:
            line, way = shapely.LineString([start, end]), (end - start) / math.dist(start, end)
            # The blade cannot stop, so it goes on through whatever board it is in.
            blade = shapely.LineString([start - 2000 * way, end + 2000 * way]).buffer(1.5)
            board = max(boards, key=lambda b: (b & line.buffer(1.5, cap_style="flat")).area)
            boards.remove(board)
            boards += list(shapely.get_parts(board - blade))
        made = {
            kind: sum(misfit(b, tile) < 0.01 for b in boards if b.area > 99)
            for kind, tile in whole.items()
        }
        assert Counter(made) >= Counter(kinds[id] for id in plank["pieces"])
        assert sum(strip["count"] for strip in plank["strips"]) == len(plank["pieces"])
        for strip in plank["strips"]:
            tile = whole[strip["kind"]]
            side = tile.length / 4
            fence = math.degrees(math.acos(min(tile.area / side**2, 1)))
            assert (
                f"{round(tile.area / side, 1):g} mm {round(fence):g}° {round(side, 1):g} mm"
                in words
            )


@pytest.mark.parametrize(
    ("flags", "cause"),
    {
        "--machine saw --tiling hat": "inside corner of a hat",
        "--machine saw --tiling kite-dart": "inside corner of a dart",
        "--machine saw --notched": "cannot make notches",
        "--machine saw --sheet 900x100": "does not fit",
        "--machine waterjet --marks arcs": "Only a laser",
        "--machine waterjet --spacing 0": "waste to pierce",
        "--colour contrast --palette 112233,445566 --tiling hat": "with 2 colours",
        "--colour kind --shares 1,2": "only with --colour random",
        "--colour random --shares 1,2 --palette 112233,445566,778899": "3 colours",
        "--edge-range 160,140": "backward",
        "--stage field --safety 2m": "No piece",
    }.items(),
)
def test_what_cannot_be_made_is_refused_with_the_reason(refused, flags, cause):
    assert cause in refused("floor", "--room", "1mx1m", "--rotation", 0, *flags.split())

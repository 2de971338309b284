"""What the tiler reads, on paper and on the pieces, held against ``floor.json``."""

import math
import re

import numpy as np
import pytest
import shapely
from shapely import Point, box
from support.floors import ROOM, polygon
from support.paper import pages_of, read_number
from support.sheets import cut_parts, dxf_layers, misfit

from quasitile.exporters import CutOptions, FloorOptions, write_floor

JOBS = {
    "rhombs": FloorOptions(rotation=33, centre=(420, 610), colour="kind", door=(1300, 300)),
    "hats": FloorOptions(tiling="hat", rotation=5, centre=(400, 400), paper="letter", allowance=12),
}


@pytest.fixture(scope="module", params=JOBS)
def job(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("floor")
    record = write_floor(folder, ROOM, JOBS[request.param])
    return folder, record, {piece["id"]: piece for piece in record["pieces"]}


def as_cut(piece):
    return polygon(piece.get("oversize", piece))


def turn_to_top(tail, head):
    return math.pi / 2 - math.atan2(*(head - tail)[::-1])


def test_a_cut_piece_bears_its_own_number_and_lies_right_with_its_arrow_up(job):
    folder, record, pieces = job
    read = 0
    for sheet in record["sheets"]:
        marks = [points for points, _ in dxf_layers(folder / sheet["dxf"]).get("MARK", ())]
        for id, part in zip(sheet["pieces"], cut_parts(folder / sheet["dxf"]), strict=True):
            own = [points for points in marks if part.contains(shapely.LineString(points))]
            if id in pieces and not pieces[id]["whole"]:
                number, up = read_number(own)
                finished = part.buffer(-0.1, join_style="mitre")
                assert (
                    number == id and misfit(finished, as_cut(pieces[id]), np.angle(1j / up)) < 0.6
                )
                read += 1
            elif id in pieces:
                # Only a reflected hat could be taken for another tile.
                assert bool(own) == ("reflected" in pieces[id]["kind"])
    assert read == sum(not piece["whole"] for piece in pieces.values()) > 20


def test_the_plan_shows_each_piece_in_its_place_with_its_arrow_up(job):
    folder, record, pieces = job
    seen, sheet_of = set(), {id: s["svg"] for s in record["sheets"] for id in s["pieces"]}
    for page in (p for p in pages_of(folder / "plan.pdf") if p.heading.startswith("Plan ")):
        scale = float(re.search(r"1:([\d.]+)", page.words)[1])
        labels = [text for text in page.texts[:-1] if text.words in pieces]
        shapes = sorted(page.shapes, key=lambda shape: shape.area)
        under = [
            next(s for s in shapes if s.contains(t.box.centroid))
            for t in labels
            if pieces[t.words]["whole"]
        ]
        laid = [polygon(pieces[t.words]) for t in labels if pieces[t.words]["whole"]]
        middles = [shapely.get_coordinates(shapely.centroid(each)) for each in (laid, under)]
        offset = np.median(middles[0] - scale * middles[1], axis=0)
        drawn = shapely.transform(under, lambda points: points * scale + offset)  # noqa: B023
        assert np.median(shapely.hausdorff_distance(drawn, laid)) < 0.5
        for text in labels:
            point, piece = np.array(text.box.centroid.coords[0]), pieces[text.words]
            away = polygon(piece).distance(Point(point * scale + offset)) / scale
            assert away < (1 if piece["whole"] else 12), text.words
        assert len(page.arrows) == sum(not pieces[text.words]["whole"] for text in labels)
        assert all(turn_to_top(*arrow) == pytest.approx(0, abs=1e-3) for arrow in page.arrows)
        for text, below in zip(page.texts, page.texts[1:], strict=False):
            if re.fullmatch(r"[a-z]+-\d+", below.words):
                assert sheet_of[text.words] == f"sheets/{below.words}.svg"
        seen |= {text.words for text in labels}
    assert seen == set(pieces)


def test_no_text_overprints_another_or_leaves_its_page(job):
    for page in (page for file in job[0].glob("*.pdf") for page in pages_of(file)):
        boxes = [text.box for text in page.texts]
        pairs = shapely.STRtree(boxes).query(boxes, "intersects").T
        assert not [(page.texts[a].words, page.texts[b].words) for a, b in pairs if a < b]
        assert box(5, 5, *page.size - 5).contains(boxes).all()


def test_templates_are_full_size_and_state_their_sides(job):
    folder, _, pieces = job
    pages, found = pages_of(folder / "cut-piece-templates.pdf"), []
    for page in pages:
        assert "must measure 100 mm" in page.words
        assert np.ptp(page.paths[0][:, 0]) == pytest.approx(100, abs=0.01)
        for arrow in page.arrows if "part" not in page.heading else ():
            label = min(
                page.texts, key=lambda t: t.box.centroid.distance(Point(2 * arrow[0] - arrow[1]))
            )
            planned = as_cut(pieces[label.words])
            shape = max(
                (s for s in page.shapes if s.contains(label.box.centroid)), key=lambda s: s.area
            )
            assert misfit(shape, shapely.Polygon(planned.exterior), turn_to_top(*arrow)) < 0.3
            sides = np.hypot(*np.diff(planned.simplify(0.002).exterior.coords, axis=0).T)
            for text in page.texts:
                if (
                    text is not label
                    and shape.contains(text.box)
                    and re.fullmatch(r"[\d.]+", text.words)
                ):
                    assert np.abs(sides - float(text.words)).min() < 0.051
            found.append(label.words)
        found += re.findall(r"piece (\d+), part 1 ", page.heading)
    assert sorted(found) == sorted(id for id, piece in pieces.items() if not piece["whole"])
    assert len(pages) < 0.7 * len(found)


def test_checkpoints_are_where_the_table_says_from_the_corners_as_drawn(job):
    folder, record, pieces = job
    _, drawing, table, *_ = pages_of(folder / "plan.pdf")
    # The walls are the longest line on the page.
    walls = max(drawing.paths, key=lambda path: shapely.LineString(path).length)
    scale = np.ptp(ROOM.bounds[::2]) / np.ptp(walls[:, 0])
    places = {
        text.words: Point(
            (text.box.centroid.coords[0] - walls.min(axis=0)) * scale + ROOM.bounds[:2]
        )
        for text in drawing.texts
    }
    corners = [
        min(shapely.points(ROOM.exterior.coords), key=places[name].distance) for name in "AB"
    ]
    cells = [text.words for text in table.texts]
    assert cells[cells.index("Point") :][:5] == [
        "Point",
        "Left wall",
        "Lower wall",
        "Corner A",
        "Corner B",
    ]
    assert len(record["checkpoints"]) > 3
    for checkpoint in record["checkpoints"]:
        (x, y), name = checkpoint["point"], checkpoint["name"]
        *lengths, between = cells[cells.index(name) + 1 :][:5]
        left, below, *to_corners = map(float, lengths)
        assert ROOM.exterior.distance(shapely.points([(x - left, y), (x, y - below)])).max() < 0.51
        assert Point(x, y).distance(corners) == pytest.approx(to_corners, abs=0.51)
        assert places[name].distance(Point(x, y)) < 12 * scale
        meeting = [polygon(pieces[id]).distance(Point(x, y)) for id in between.split(", ")]
        assert len(meeting) >= 3 and max(meeting) < 7


def test_the_first_page_has_the_rooms_sizes(tmp_path):
    room = shapely.Polygon([(0, 0), (1200, 0), (1200, 900), (0, 500)]) - Point(700, 300).buffer(55)
    write_floor(tmp_path, room, FloorOptions(rotation=0, centre=(600, 400)))
    words = pages_of(tmp_path / "plan.pdf")[0].words
    assert "A-B 1265 mm, B-C 500 mm, C-D 1200 mm, D-A 900 mm" in words
    assert "A-C 1500 mm, B-D 1300 mm" in words and "Hole 1: 110 mm round at 700, 300" in words


def test_sheets_with_no_engraving_have_maps_that_name_each_cut_piece(tmp_path):
    options = FloorOptions(engrave=False, rotation=20, centre=(400, 300))
    record = write_floor(tmp_path, box(0, 0, 900, 700), options, CutOptions(kerf=0))
    cut = {piece["id"]: polygon(piece) for piece in record["pieces"] if not piece["whole"]}
    assert not any("MARK" in dxf_layers(tmp_path / sheet["dxf"]) for sheet in record["sheets"])
    named = {}
    for page in pages_of(tmp_path / "sheet-maps.pdf"):
        borders = [
            s
            for s in page.shapes
            if s.area == pytest.approx(max(shapely.area(page.shapes)), rel=1e-3)
        ]
        scale = 600 / np.ptp(borders[0].bounds[::2])
        labels = [text for text in page.texts[:-1] if text.words in cut]
        for text, arrow in zip(labels, page.arrows, strict=True):
            border = next(border for border in borders if border.distance(text.box) < 1)
            title = min(
                page.texts,
                key=lambda t: t.box.distance(Point(border.bounds[::3])) + 99 * t.words.isdigit(),
            )
            sheet = next(s for s in record["sheets"] if s["svg"] == f"sheets/{title.words}.svg")
            part = cut_parts(tmp_path / sheet["dxf"])[sheet["pieces"].index(text.words)]
            point = Point(np.subtract(text.box.centroid.coords[0], border.bounds[:2]) * scale)
            assert part.distance(point) < 9 * scale
            named[text.words] = misfit(part, cut[text.words], turn_to_top(*arrow))
    assert named.keys() == cut.keys() and max(named.values()) < 0.6


def test_a_job_typed_in_inches_is_reported_in_inches(run, tmp_path):
    flags = ["--rotation", 0, "--centre", "1ft,1ft", "--hole", "20in,14in,4in", "-o", "."]
    printed = run(
        "floor", "--room", "4ft x 2ft 6 1/2in", "--sheet", "24inx12in", "--edge", "5in", *flags
    )
    texts = [page.words for file in tmp_path.glob("*.pdf") for page in pages_of(file)]
    texts += [printed.partition("Wrote")[0], (tmp_path / "materials.csv").read_text()]
    assert 'A-B 48", B-C 30 1/2"' in " ".join(texts) and '24" x 12"' in printed
    assert not re.findall(r"\b(?:mm|m2?|kg|litres?|metres|millimetres)\b", " ".join(texts))

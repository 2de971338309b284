"""Every number, letter and full-size outline that a tiler relies on, in metric and in inches.

The expected values come from the request, from plain geometry and from the outlines in
``floor.json``. None comes from the code that prints them.
"""

import math
import re
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import shapely
from shapely import Point
from support.floors import bill_in, polygon
from support.paper import pages_of, read_mark, read_number
from support.sheets import cut_parts, dxf_layers, misfit

from quasitile.core.basics.notes import doubt, info
from quasitile.exporters import CutOptions, FloorOptions, write_floor

WALLS = shapely.Polygon([(0, 0), (760, 0), (700, 560), (0, 480)])
ROOM = WALLS - shapely.box(300, 200, 360, 240)
EDGE, JOINT, GAP, ALLOWANCE, THICKNESS = 120, 3, 7, 10, 9
SHEET, KERF = (610, 305), 1.5
SHARP_ANGLES = {"fat": 72, "thin": 36}
JOBS = {
    "saw-metric": {"machine": "saw", "measures": "metric", "colour": "kind"},
    "saw-inches": {"machine": "saw", "measures": "inches", "colour": "kind", "paper": "letter"},
    "laser-inches": {"measures": "inches", "colour": "random", "palette": "aa3322,224488"},
}
LENGTH = r'(\d+ \d+/\d+"|\d+/\d+"|\d+"|[\d.]+ mm)'
every_saw = pytest.mark.parametrize("job", ["saw-metric", "saw-inches"], indirect=True)
the_laser = pytest.mark.parametrize("job", ["laser-inches"], indirect=True)


class Job(NamedTuple):
    folder: Path
    record: dict
    plan: list
    templates: list
    in_inches: bool

    @property
    def pieces(self):
        return {piece["id"]: piece for piece in self.record["pieces"]}

    @property
    def letters(self):
        return {material["name"]: material["letter"] for material in self.record["materials"]}

    def pages(self, heading):
        found = [page for page in self.plan if re.match(heading, page.heading)]
        assert found
        return found

    def says(self, text, millimetres, fine=False):
        """Return whether the text is this length, in the job's unit and properly rounded."""
        if text.endswith('"') != self.in_inches:
            return False
        if self.in_inches:
            read = 25.4 * float(sum(map(Fraction, text.removesuffix('"').split())))
            step = 25.4 / 64 if fine else 25.4 / 16
        else:
            read = float(text.removesuffix(" mm"))
            step = 0.1 if fine else 1
        return abs(read - millimetres) <= step / 2 + 0.002


@pytest.fixture(scope="module")
def written():
    return {}


@pytest.fixture(params=JOBS)
def job(request, written, tmp_path_factory):
    if request.param not in written:
        folder = tmp_path_factory.mktemp("floor")
        options = FloorOptions(
            edge=EDGE,
            grout=JOINT,
            expansion=GAP,
            allowance=ALLOWANCE,
            thickness=THICKNESS,
            rotation=10,
            centre=(420, 330),
            door=(200, 0),
            pack=4,
            price=12.5,
            adhesive=30,
            grout_density=9,
            engrave=True,
            **JOBS[request.param],
        )
        notes = [doubt("room", "The bay was guessed."), info("room", "It was read from a plan.")]
        record = write_floor(folder, ROOM, options, CutOptions(sheet=SHEET, kerf=KERF), notes=notes)
        plan = pages_of(folder / "plan.pdf")
        templates = pages_of(folder / "cut-piece-templates.pdf")
        written[request.param] = Job(folder, record, plan, templates, options.measures == "inches")
    return written[request.param]


def rhomb(kind):
    """Return a finished tile. The joint takes its width off the distance across a rhomb."""
    angle = math.radians(SHARP_ANGLES[kind])
    side = EDGE - JOINT / math.sin(angle)
    x, y = side * math.cos(angle), side * math.sin(angle)
    return shapely.Polygon([(0, 0), (side, 0), (side + x, y), (x, y)])


def is_figure(text):
    return re.fullmatch(r'[\d.]+|[\d /]+"', text.words)


def to_room(page):
    """Return a function from a point on a page that shows the whole room to that in the room."""
    walls = max(page.paths, key=lambda path: shapely.LineString(path).length)
    scale = WALLS.bounds[2] / np.ptp(walls[:, 0])
    return lambda shape: Point((shape.centroid.coords[0] - walls.min(axis=0)) * scale)


def check_figures(job, page, shape, texts):
    """Hold each figure in a template against the nearest sides and corners, and count them."""
    ring = shapely.get_coordinates(shapely.orient_polygons(shape.simplify(0.01)).exterior)[:-1]
    corners = ring @ (1, 1j)
    ahead, behind = np.roll(corners, -1) - corners, np.roll(corners, 1) - corners
    angles = np.degrees(np.angle(behind / ahead)) % 360
    counts = Counter()
    for text in texts:
        middle = complex(*text.box.centroid.coords[0])
        if text.words.endswith("°"):
            near = angles[np.abs(corners - middle) < 27]
            assert np.abs(near - float(text.words[:-1])).min() < 0.07, (page.heading, text.words)
            counts["angles"] += 1
        elif is_figure(text):
            near = np.abs(ahead[np.abs(corners + ahead / 2 - middle) < 27])
            assert any(job.says(text.words, side, fine=True) for side in near), text.words
            counts["sides"] += 1
    return counts


def test_the_callers_notes_are_recorded_and_its_doubts_are_on_the_first_page(job):
    assert {"level": "doubt", "topic": "room", "text": "The bay was guessed."} in job.record[
        "notes"
    ]
    assert "It was read from a plan." in [note["text"] for note in job.record["notes"]]
    assert "Check it: The bay was guessed." in job.plan[0].words
    assert "read from a plan" not in job.plan[0].words
    assert "bay" not in " ".join(job.record["summary"])


def test_asking_a_machine_that_cannot_engrave_to_do_so_gives_a_warning(job):
    warned = any("--engrave has no effect" in note["text"] for note in job.record["notes"])
    assert warned == (job.record["options"]["machine"] == "saw")


def test_the_rooms_lengths_are_those_between_its_lettered_corners(job):
    page = job.plan[0]
    in_room = to_room(page)
    corners = {
        text.words: min(shapely.points(WALLS.exterior.coords), key=in_room(text.box).distance)
        for text in page.texts
        if text.words in list("ABCD")
    }
    listed = re.findall(rf"([A-D])-([A-D]) {LENGTH}", page.words)
    assert len(listed) == 6
    lines = []
    for start, end, length in listed:
        lines.append(shapely.LineString([corners[start], corners[end]]))
        assert job.says(length, lines[-1].length)
    figures = [text for text in page.texts[:-1] if is_figure(text)]
    assert len(figures) == 6
    for text in figures:
        assert job.says(text.words, min(lines, key=in_room(text.box).distance).length)
    door = next(text for text in page.texts if text.words == "Door")
    assert in_room(door.box).distance(Point(200, 0)) < 50


def test_the_steps_give_the_joint_the_gap_and_the_allowance(job):
    pattern = rf"joints of {LENGTH}, and {LENGTH} at the walls.* up to {LENGTH} oversize"
    lengths = re.search(pattern, job.plan[1].words).groups()
    for text, length in zip(lengths, (JOINT, GAP, ALLOWANCE), strict=True):
        assert job.says(text, length, fine=True)
    assert "checkpoints (page 3)" in job.plan[1].words and job.plan[2].heading == "Checkpoints"


def test_the_checkpoints_table_measures_from_the_walls_and_the_corners(job):
    cells = [text.words for text in job.plan[2].texts]
    assert ("inches" if job.in_inches else "millimetres") in job.plan[2].words
    assert job.record["checkpoints"]
    for checkpoint in job.record["checkpoints"]:
        x, y = checkpoint["point"]
        row = cells[cells.index(checkpoint["name"]) + 1 :][:4]
        for text, length in zip(row, (x, y, math.hypot(x, y), math.hypot(760 - x, y)), strict=True):
            assert job.says(text, length)


def test_the_overview_gives_the_materials_colours_and_the_detail_pages(job):
    (page,) = job.pages("Laying plan")
    for material in job.record["materials"]:
        (text,) = (t for t in page.texts if t.words == "{letter}: {name}".format(**material))
        _, colour = min(page.fills, key=lambda fill: fill[0].distance(text.box.centroid))
        assert colour == material["colour"]
    details = [str(n) for n, each in enumerate(job.plan, 1) if each.heading.startswith("Plan ")]
    assert [text.words for text in page.texts[:-1] if text.words.isdigit()] == details
    assert [each.texts[-1].words for each in job.plan] == [str(n + 1) for n in range(len(job.plan))]


def test_the_plan_is_at_its_stated_scale_and_letters_each_tile_by_its_material(job):
    lettered = set()
    for page in job.pages("Plan "):
        length, scale = re.search(rf"{LENGTH} on the floor \(1:([\d.]+)\)", page.words).groups()
        assert job.says(length, np.ptp(page.paths[-1][:, 0]) * float(scale))
        for number, below in pairwise(page.texts):
            if below.words in job.letters.values():
                piece = job.pieces[number.words]
                assert below.words == job.letters[piece["material"]]
                drawn = next(shape for shape, _ in page.fills if shape.contains(number.box))
                area = drawn.area * float(scale) ** 2
                assert area == pytest.approx(rhomb(piece["kind"]).area, rel=0.01)
                lettered.add(number.words)
    assert lettered == {id for id, piece in job.pieces.items() if piece["whole"]}


def test_whole_tile_templates_are_full_size_with_their_sides_and_angles(job):
    for kind, angle in SHARP_ANGLES.items():
        (page,) = job.pages(f"Template: {kind}")
        (shape,) = page.shapes
        assert misfit(shape, rhomb(kind)) < 0.02
        inside = [text for text in page.texts if shape.contains(text.box)]
        assert check_figures(job, page, shape, inside) == {"sides": 4, "angles": 4}
        angles = {text.words for text in inside if "°" in text.words}
        assert angles == {f"{angle}°", f"{180 - angle}°"}


def test_every_template_page_has_a_true_check_bar(job):
    for page in job.templates + job.pages("Template"):
        stated = re.search(rf"must measure {LENGTH}", page.words)[1]
        assert job.says(stated, np.ptp(page.paths[0][:, 0]), fine=True)
        assert ("inches" if job.in_inches else "millimetres") in page.words


def test_cut_templates_have_their_outline_figures_material_and_trimming_line(job):
    counts, found = Counter(), []
    for page in job.templates:
        for tail, head in page.arrows:
            label = min(page.texts, key=lambda t: t.box.centroid.distance(Point(2 * tail - head)))
            piece = job.pieces[label.words]
            shapes = (shape for shape in page.shapes if shape.contains(label.box.centroid))
            shape = max(shapes, key=lambda shape: shape.area)
            planned = shapely.Polygon(piece["oversize"]["outer"])
            turn = math.pi / 2 - math.atan2(*(head - tail)[::-1])
            assert misfit(shape, planned, turn) < 0.3
            inside = [t for t in page.texts if t is not label and shape.contains(t.box.centroid)]
            counts += check_figures(job, page, shape, inside)
            for text in (text for text in inside if text.words in job.letters):
                assert text.words == piece["material"]
                counts["materials"] += 1
            for dash in (path for path in page.paths if len(path) == 2):
                if shape.contains(Point(dash[0])):
                    offset = complex(*(dash[0] - shape.centroid.coords[0])) * np.exp(1j * turn)
                    laid = Point(planned.centroid.x + offset.real, planned.centroid.y + offset.imag)
                    assert polygon(piece).boundary.distance(laid) < 0.3
                    counts["dashes"] += 1
            assert label.words in re.findall(r"\d+", page.heading) or "..." in page.heading
            found.append(label.words)
    assert sorted(found) == sorted(id for id, piece in job.pieces.items() if not piece["whole"])
    assert min(counts["sides"], counts["angles"], counts["dashes"]) > len(found)
    assert counts["materials"] > len(found) / 3


def sheets_in(job, title):
    """Return the sheets that a title such as "fat-03 to 07 (5 alike)" stands for."""
    match = re.match(r"(.+?)-(\d+)(?: to (\d+) \((\d+) alike\))?", title)
    material, first, last, count = match.groups()
    own = [sheet for sheet in job.record["sheets"] if sheet["material"] == material]
    run = own[int(first) - 1 : int(last or first)]
    assert len(run) == int(count or 1) and run[0]["svg"] == f"sheets/{material}-{first}.svg"
    return run


@every_saw
def test_the_saws_tables_give_each_planks_tiles_and_settings(job):
    pages = job.pages("Sawing")
    assert job.says(re.search(rf"blade takes {LENGTH}", pages[0].words)[1], KERF, fine=True)
    cells = [text.words for page in pages for text in page.texts]
    planks = []
    for start, cell in enumerate(cells):
        if cell.endswith("tiles from each plank"):
            run = sheets_in(job, cell)
            # Each material is one kind here, and a plank's last strip may have a row of its own.
            tiles, at = 0, start + 8
            while cells[at] in SHARP_ANGLES:
                kind, strips, width, fence, side, per_strip, along = cells[at : at + 7]
                length = rhomb(kind).length / 4
                assert kind == run[0]["material"] and fence == f"{90 - SHARP_ANGLES[kind]}°"
                assert job.says(side, length, fine=True)
                assert job.says(width, rhomb(kind).area / length, fine=True)
                first_rip, _ = dxf_layers(job.folder / run[0]["dxf"])["CUT"][0]
                assert along.endswith("length") == (np.ptp(first_rip[:, 0]) > 1)
                across = SHEET[1] if along.endswith("length") else SHEET[0]
                assert int(strips) * rhomb(kind).area / length <= across
                assert int(per_strip) * length <= sum(SHEET) - across
                tiles += int(strips) * int(per_strip)
                at += 7
            assert {len(sheet["pieces"]) for sheet in run} == {tiles}
            assert f": {tiles} tiles" in cell
            planks += run
    assert planks == job.record["sheets"]


@every_saw
def test_the_sheet_maps_cover_every_plank_and_name_its_cut_pieces(job):
    shown = {}
    for page in pages_of(job.folder / "sheet-maps.pdf"):
        for text in page.texts[2:-1]:
            if text.words.isdigit():
                shown[next(reversed(shown))].add(text.words)
            else:
                shown[text.words] = set()
    cut = {id for id, piece in job.pieces.items() if not piece["whole"]}
    assert [sheet for title in shown for sheet in sheets_in(job, title)] == job.record["sheets"]
    for title, numbers in shown.items():
        assert all(cut & set(sheet["pieces"]) == numbers for sheet in sheets_in(job, title))


@the_laser
def test_a_tile_is_engraved_with_its_materials_letter_and_a_cut_piece_with_its_number(job):
    for sheet in job.record["sheets"]:
        marks = [points for points, _ in dxf_layers(job.folder / sheet["dxf"])["MARK"]]
        for id, part in zip(sheet["pieces"], cut_parts(job.folder / sheet["dxf"]), strict=True):
            own = [points for points in marks if part.contains(shapely.LineString(points))]
            if id.startswith("S") or job.pieces[id]["whole"]:
                assert read_mark(own, ["A.", "B."]) == job.letters[sheet["material"]] + "."
            else:
                assert read_number(own)[0] == id


def test_the_bill_and_the_summary_add_up(job):
    totals, units = Counter(), {}
    for row in bill_in(job.folder):
        totals[row["item"]] += float(row["quantity"])
        units[row["item"]] = row["unit"]
    pieces, sheets = job.record["pieces"], job.record["sheets"]
    whole = sum(piece["whole"] for piece in pieces)
    of_each = Counter(sheet["material"] for sheet in sheets)
    packs = sum(math.ceil(count / 4) for count in of_each.values())
    assert (totals["whole tiles"], totals["cut pieces"]) == (whole, len(pieces) - whole)
    assert totals["spare tiles"] == len(job.record["spares"])
    assert (totals["sheets"], totals["packs"], totals["price"]) == (
        len(sheets),
        packs,
        12.5 * packs,
    )
    tiled = sum(polygon(piece).area for piece in pieces)
    used = tiled + sum(rhomb(spare["kind"]).area for spare in job.record["spares"])
    assert totals["yield"] == pytest.approx(100 * used / len(sheets) / math.prod(SHEET), abs=0.06)

    litres = (ROOM.buffer(-GAP, join_style="mitre").area - tiled) * THICKNESS / 1e6
    metres = 0
    for sheet in sheets:
        layers = dxf_layers(job.folder / sheet["dxf"])
        paths = layers["CUT"] + layers.get("HOLES", [])
        metres += sum(shapely.LineString(points).length for points, _ in paths) / 1000
    # Each is the metric quantity, its unit, how many customary units make one, and their name.
    expected = {
        "cut length": (metres, "m", 3.28084, "ft"),
        "floor area": (ROOM.area / 1e6, "m2", 10.7639, "ft2"),
        "grout volume": (litres, "litres", 0.264172, "US gallons"),
        "grout": (9 * litres, "kg at 9 kg/litre", 2.20462, "lb at 75.1 lb/gallon"),
        "adhesive": (30 * ROOM.area / 1e6, "kg at 30 kg/m2", 2.20462, "lb at 6.14 lb/ft2"),
    }
    for item, (quantity, unit, factor, customary) in expected.items():
        assert units[item] == (customary if job.in_inches else unit)
        assert totals[item] == pytest.approx(quantity * (factor if job.in_inches else 1), rel=0.02)

    words = job.plan[0].words
    assert f"{len(pieces)} pieces: {whole} whole and {len(pieces) - whole} cut" in words
    assert f"Packs of 4: {packs}. Price: {12.5 * packs:.2f}." in words
    assert f"Adhesive: {totals['adhesive']:g} " in words and f"Grout: {totals['grout']:g} " in words
    for material in job.record["materials"]:
        assert (
            "{letter} ({name}, {colour}) ".format(**material) + str(of_each[material["name"]])
            in words
        )
    size = re.search(rf'Sheets of ([\d /"]+) x {LENGTH}: {len(sheets)},', words).groups()
    assert all(job.says(text, side, fine=True) for text, side in zip(size, SHEET, strict=True))

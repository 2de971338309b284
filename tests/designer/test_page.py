"""Each way to a room, through to a download that equals the command's output."""

import io
import json
import re
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import Image, ImageDraw
from playwright.sync_api import expect
from reportlab.pdfgen.canvas import Canvas
from support.designer import Designer, room_in, served
from support.flat import Flat
from support.floors import polygon
from support.tilings import EXAMPLES

from quasitile.core.basics.options import declared
from quasitile.exporters import CutOptions, FloorOptions, write_floor


def small_room(designer):
    designer.field("Width × depth").fill("1m x 80cm")
    designer.says("0.8 m²")


def colour_in(record, x, y):
    piece = next(p for p in record["pieces"] if polygon(p).contains(shapely.Point(x, y)))
    return next(m["colour"] for m in record["materials"] if m["name"] == piece["material"])


def test_a_typed_size_corrected_by_hand(designer):
    small_room(designer)
    designer.enter("A–B", "1.1m")
    designer.says("0.88 m²")
    designer.drag((1100, 800), (1100, 900))
    designer.says("0.94 m²")
    designer.button("Add a drain, pipe or cabinet").click()
    for label, text in (
        ("1: from left", "300"),
        ("from bottom", "25cm"),
        ("Ø, or W × D", "200x100"),
    ):
        designer.enter(label, text)
    designer.says("0.92 m²")
    designer.field("Door").select_option("In wall B–C")
    record = designer.download()
    expected = shapely.Polygon([(0, 0), (1100, 0), (1100, 900), (0, 800)]) - shapely.box(
        200, 200, 400, 300
    )
    assert room_in(record).equals(expected) and record["door"] == {
        "point": [1100, 450],
        "assumed": False,
    }


def test_tape_notes_are_drawn_as_they_are_typed(designer):
    designer.button("Tape notes").click()
    notes = designer.page.get_by_label("Walk round the room")
    notes.fill("right 1200\nup 600\nleft 400\nup 300\nleft 800\ndown 900")
    designer.says("0.96 m²")
    notes.press("Control+End")
    notes.press_sequentially("\ndrain 100, 300 from")
    expect(designer.page.locator("#error-notes")).to_contain_text("ine 7")
    designer.says("0.96 m²")
    notes.press_sequentially(" FA, 400 from AB")
    designer.says("0.95 m²")
    assert room_in(designer.download()).interiors[0].bounds == pytest.approx(
        (250, 350, 350, 450), abs=0.01
    )


def test_a_click_in_a_plan_chooses_its_room(designer):
    flat = Flat("double")
    designer.drop("flat.dxf", flat.dxf().encode())
    room = flat.room(name := "WC")
    expect(designer.page.locator(".choices")).to_contain_text(name)
    designer.click(*room.centroid.coords[0])
    expect(designer.button("Show the floor")).to_have_attribute("aria-pressed", "true")
    record = designer.download()
    assert (
        room_in(record).area == pytest.approx(room.area, rel=0.01) and not record["door"]["assumed"]
    )


def test_an_svg_stays_data_and_its_names_stay_text(designer):
    trap = "<img src=x onerror=console.error(1)>"
    svg = f"""<svg xmlns="http://www.w3.org/2000/svg" width="3m" viewBox="0 0 3000 2000"
        onload="console.error(2)">
        <script>console.error(3)</script>
        <path d="M0 0h1000v900H0z" fill="none" stroke="black"/>
        <circle cx="2000" cy="500" r="600" fill="none" stroke="black"/>
        <text x="100" y="500" font-size="40">{trap.replace("<", "&lt;")}</text></svg>"""
    designer.drop(f"{trap}.svg", svg.encode())
    expect(designer.page.locator(".well")).to_contain_text(trap)
    designer.page.locator(".choices button").first.click()
    designer.says("1.13 m²")
    assert designer.page.locator("main img, main script, main circle").count() == 0
    assert room_in(designer.download()).area == pytest.approx(np.pi * 600**2, rel=1e-3)


def test_a_pdf_asks_for_its_scale(designer):
    canvas = Canvas(stream := io.BytesIO())
    canvas.rect(100, 100, 24 * 72 / 25.4, 18 * 72 / 25.4)
    canvas.save()
    designer.drop("plan.pdf", stream.getvalue())
    expect(designer.page.locator("#error-scale")).to_contain_text("unlikely size")
    designer.enter("Scale", "50")
    designer.says("1.08 m²")
    assert room_in(designer.download()).area == pytest.approx(1200 * 900, rel=1e-3)


def test_a_photo_with_clicked_corners_and_one_length(designer):
    corners = np.array([(0, 0), (500, 0), (500, -200), (300, -200), (300, -400), (0, -400)]) @ (
        1,
        1j,
    )
    points = [(z.real, z.imag) for z in corners * np.exp(0.07j) + (150 + 500j)]
    picture = Image.new("RGB", (800, 640), "white")
    ImageDraw.Draw(picture).polygon(points, outline="black")
    picture.save(stream := io.BytesIO(), "PNG")
    designer.drop("photo.png", stream.getvalue())
    expect(designer.page.get_by_text("Click the room's corners in order.").first).to_be_visible()
    designer.page.wait_for_timeout(500)
    for x, y in points:
        designer.click(x, -y)
    designer.enter("Its length", "1.25 m")
    expect(designer.field("A–B")).to_have_value("1250")
    expected = shapely.box(0, 0, 1250, 500) | shapely.box(0, 0, 750, 1000)
    assert room_in(designer.download()).hausdorff_distance(expected) < 6


def test_a_pattern_is_moved_and_picked_and_its_file_opens_it_again(designer):
    page = designer.page
    small_room(designer)
    designer.button("Pattern").click()
    designer.button("Spectres").click()
    designer.field("Colour by").select_option("Random")
    designer.enter("Rotation, °", "20")
    designer.enter("Grout", "4")
    page.get_by_text("More about the tiles").click()
    designer.enter("Centre", "500, 400")
    expect(page.locator("#error-centre")).to_be_empty()
    page.wait_for_timeout(300)
    designer.drag((200, 200), (260, 170))
    expect(designer.field("Centre")).to_have_value(re.compile(r"5[56]\d\S*, 3[67]\d"))
    page.wait_for_timeout(300)
    before = designer.colour_at(300, 300)
    designer.click(300, 300)
    expect(designer.button("Reset 1 picked tile")).to_be_visible()
    page.wait_for_timeout(500)
    after = designer.colour_at(300, 300)
    designer.button("Cut").click()
    designer.button("Water jet").click()
    designer.enter("Price of a pack", "12,5")
    first = designer.download()
    assert before != after == colour_in(first, 300, 300)
    sheets = len(first["sheets"])
    expect(page.locator(".figures")).to_contain_text(
        re.compile(f"{sheets}sheets.*{12.5 * sheets:g}cost")
    )

    designer.button("Room").click()
    designer.field("Width × depth").fill("2m x 2m")
    designer.says("4 m²")
    designer.drop("floor.json", json.dumps(first).encode())
    designer.says("0.8 m²")
    assert designer.download(is_repeated=False) == first


@pytest.mark.parametrize("made", ["released", "rim"])
def test_a_floor_from_the_command_opens_as_it_was(browser, tmp_path, made):
    file = Path(__file__).parents[1] / "stored/floor.json"
    if made == "rim":
        write_floor(
            tmp_path / "a",
            shapely.box(0, 0, 900, 800),
            FloorOptions(colour="contrast", stage="field"),
        )
        write_floor(
            tmp_path / "b",
            shapely.box(0, 0, 1100, 800),
            FloorOptions(stage="rim"),
            like=tmp_path / "a",
        )
        file = tmp_path / "b/floor.json"
    old = json.loads(file.read_text())
    with served(tmp_path, file) as address, Designer(browser, address, tmp_path) as designer:
        expect(designer.button("Pattern")).to_have_attribute("aria-current", "step")
        new = designer.download(is_repeated=False)
    assert len(new["pieces"]) == len(old["pieces"])
    for piece in old["pieces"]:
        assert min(polygon(piece).hausdorff_distance([*map(polygon, new["pieces"])])) < 1e-3
        point = polygon(piece).point_on_surface().coords[0]
        assert made == "released" or colour_in(old, *point) == colour_in(new, *point)


def test_errors_stand_at_their_fields_and_the_last_floor_stays(designer):
    page, facts = designer.page, designer.page.locator("#facts").inner_text()
    designer.button("Pattern").click()
    designer.enter("Tile edge", "wide")
    expect(page.locator("#error-edge")).to_contain_text("'wide' is not a length")
    designer.enter("Tile edge", "150")
    designer.enter("Grout", "90")
    expect(page.locator("#error-grout")).to_contain_text("Grout 90 mm leaves too little")
    assert (
        page.locator("#facts").inner_text() == facts and designer.colour_at(1300, 900) == "#c9764f"
    )
    designer.button("Download").click()
    expect(page.locator("#banner")).to_contain_text("Grout 90 mm")
    expect(page.get_by_text("Download the job")).to_have_attribute("aria-disabled", "true")
    designer.button("Undo").click()
    designer.button("Cut").click()
    designer.enter("Sheet size", "100x100")
    expect(page.locator("#error-sheet")).to_contain_text("give a larger Sheet size")
    assert "--" not in page.locator("main").inner_text()


def test_undo_and_a_reload_lose_nothing(designer):
    small_room(designer)
    designer.enter("B–C", "900")
    designer.says("0.9 m²")
    designer.button("Pattern").click()
    designer.enter("Grout", "a bit")
    expect(designer.page.locator("#error-grout")).not_to_be_empty()
    designer.page.reload()
    designer.says("0.9 m²")
    expect(designer.field("Grout")).to_have_value("a bit")
    designer.page.keyboard.press("Control+z")
    designer.says("0.8 m²")
    designer.button("Undo").click()
    designer.says("4.59 m²")
    designer.button("Redo").click()
    designer.says("0.8 m²")


def test_by_keyboard_in_inches_on_a_tablet(browser, address, tmp_path):
    with Designer(browser, address, tmp_path, width=768) as designer:
        page = designer.page

        def tab_to(name, *keys):
            own = "e => e.ariaLabel ?? e.labels?.[0]?.innerText ?? e.innerText"
            for _ in range(80):
                page.keyboard.press("Tab")
                if page.evaluate(f"({own})(document.activeElement)") == name:
                    assert page.evaluate("document.documentElement.scrollWidth") <= 768
                    return [page.keyboard.press(key) for key in keys]
            raise AssertionError(name)

        tab_to("inches", "Enter")
        tab_to("Width × depth", *"40x30")
        designer.says("8.33 ft²")
        tab_to("Corner C", "Shift+ArrowUp")
        expect(designer.field("B–C")).to_have_value("33 15/16")
        tab_to("Next: Pattern", "Enter")
        tab_to("The drawing", "[", "Shift+ArrowLeft", "ArrowRight", "Enter")
        expect(designer.button("Reset 1 picked tile")).to_be_attached()
        record = designer.download()
        assert record["options"]["measures"] == "inches" and len(record["options"]["pick"]) == 1


def test_every_option_is_on_the_page(designer):
    found = []
    for step in ("Room", "Pattern", "Cut"):
        designer.button(step).click()
        lines = designer.page.locator("[id^=error-]")
        found += lines.evaluate_all("all => all.map(e => e.id.slice(6))")
    assert len(found) == len(set(found))
    by_other_controls = {"colour_seed", "pick", "edge_range", "measures", "by_kind"}
    assert set(declared(FloorOptions, CutOptions)) - set(found) == by_other_controls


def test_tape_notes_keep_their_letters_and_their_corrections(designer):
    designer.button("Tape notes").click()
    notes = designer.page.get_by_label("Walk round the room")
    walk = "right 1200\nup 900\nleft 1200\ndown 900\ndrain 110, 600 from DA, 300 from AB"
    notes.fill(walk)
    designer.says("1.07 m²")
    expect(designer.field("A–B")).to_have_value("1200")
    designer.enter("A–B", "1400")
    designer.says("1.25 m²")
    notes.fill(walk + "\n")
    designer.page.wait_for_timeout(500)
    expect(designer.field("A–B")).to_have_value("1400")
    # Another room has none of this one's holes.
    designer.button("Size").click()
    designer.field("Width × depth").fill("2m x 1m")
    designer.says("2 m²")
    expect(designer.field("1: from left")).to_have_count(0)


def test_a_substitution_of_ones_own_and_the_turtle(designer):
    small_room(designer)
    designer.drop("sphinx.json", (EXAMPLES / "sphinx.json").read_bytes())
    expect(designer.button("Penrose rhombs")).to_have_attribute("aria-pressed", "false")
    # Only the folder's name in floor.json's own command differs when this job is repeated.
    first = designer.download()
    assert first["command"].startswith("quasitile floor --like inputs/")
    assert {piece["kind"] for piece in first["pieces"]} == {"sphinx", "sphinx-mirrored"}
    designer.button("Pattern").click()
    designer.button("Hats").click()
    designer.page.get_by_text("More about the tiles").click()
    designer.enter("Ratio", "1/√3")
    designer.field("Colour by").select_option("Metatiles of hats")
    assert designer.download()["options"]["ratio"] == pytest.approx(3**-0.5)
    designer.drop("floor.json", json.dumps(first).encode())
    expect(designer.button("Hats")).to_have_attribute("aria-pressed", "false")
    assert designer.download(is_repeated=False) == first


def test_notes_are_shown_by_their_level(designer):
    page = designer.page
    designer.button("Tape notes").click()
    page.get_by_label("Walk round the room").fill(
        "right 1200\nup 900\nleft 1200\ndown 900\ndrain 200, 50 from DA, 400 from AB"
    )
    expect(page.locator(".warning")).to_have_text(
        "Check it: The hole from line 5 reaches the wall."
    )
    expect(page.locator("p.note", has_text="Inside angles")).to_be_visible()


def test_warnings_and_doubts_reach_the_record_and_the_page(designer):
    page = designer.page
    small_room(designer)
    designer.button("Add a drain, pipe or cabinet").click()
    designer.enter("1: from left", "20")
    designer.says("0.79 m²")
    designer.button("Cut").click()
    designer.button("Saw").click()
    record = designer.download()
    cautions = [note for note in record["notes"] if note["level"] != "info"]
    assert {("doubt", "room"), ("warning", "cutting")} <= {
        (note["level"], note["topic"]) for note in cautions
    }
    for step in ("Download", "Cut"):
        designer.button(step).click()
        expect(page.locator(".warning")).to_contain_text([note["text"] for note in cautions])


def test_a_typed_value_holds_although_it_equals_a_default(designer):
    small_room(designer)
    designer.button("Cut").click()
    designer.open_more()
    designer.enter("Kerf", "0.20")
    designer.page.wait_for_timeout(300)
    designer.button("Saw").click()
    expect(designer.field("Margin")).to_have_value("0")
    expect(designer.field("Kerf")).to_have_value("0.2")
    designer.button("Pattern").click()
    designer.open_more()
    # A shape of notch asks for notches, so to turn them off again must reach the command.
    designer.field("Notch").select_option("Classic")
    designer.field("Notched").evaluate("box => box.dispatchEvent(new Event('change'))")
    first = designer.download()
    assert first["options"]["kerf"] == 0.2 and not first["options"]["notched"]

    designer.drop("floor.json", json.dumps(first).encode())
    expect(designer.button("Pattern")).to_have_attribute("aria-current", "step")
    assert designer.download(is_repeated=False)["options"]["kerf"] == 0.2
    flags = set(designer.command_words())
    assert "--kerf" in flags and not flags & {"--spacing", "--engrave", "--notch", "--colour-seed"}


def test_another_family_keeps_only_the_settings_that_suit_any_family(designer):
    designer.button("Pattern").click()
    designer.open_more()
    designer.enter("Tile edge", "170")
    designer.enter("Tip radius", "2")
    designer.field("Notch").select_option("Classic")
    expect(designer.field("Notched")).to_be_checked()
    designer.button("Hats").click()
    expect(designer.field("Notched")).not_to_be_checked()
    expect(designer.field("Tile edge")).not_to_have_value("170")
    expect(designer.field("Grout")).to_have_value("3")
    expect(designer.field("Tip radius")).to_have_value("2")


def test_curves_of_ones_own_are_dropped_in_and_kept_with_the_job(designer):
    small_room(designer)
    curves = (EXAMPLES / "zigzag.json").read_bytes()
    designer.drop("zigzag.json", curves)
    designer.page.get_by_text("More about the tiles").click()
    expect(designer.field("Notch")).to_have_value("own")
    record = designer.download()
    assert record["notch"] == "own" and record["options"]["notch"] == json.loads(curves)
    designer.button("Pattern").click()
    designer.page.get_by_text("More about the tiles").click()
    designer.field("Notch").select_option("wave")
    expect(designer.field("Notch")).not_to_contain_text("Your own")
    designer.drop("floor.json", json.dumps(record).encode())
    expect(designer.field("Notch")).to_have_value("own")

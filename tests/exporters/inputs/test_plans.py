"""Plans of a whole flat, and what is and is not a wall or a hole in them."""

import io
import json
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.render import MeshBuilder
from PIL import Image, ImageFont
from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    NameObject,
    TextStringObject,
)
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from shapely import box
from support.flat import ROOMS, STYLES, Flat

from quasitile.core import QuasitileError
from quasitile.core.basics.errors import Wording
from quasitile.exporters import RoomOptions
from quasitile.exporters.inputs.rooms.reading import read_plan

ROOM = box(0, 0, 3100, 2200)
CORNERS = shapely.get_coordinates(ROOM).tolist()


def said(room):
    return " ".join(note.line(Wording()) for note in room.notes)


def drawing(room=True):
    document = ezdxf.new(units=4)
    if room:
        document.modelspace().add_lwpolyline(CORNERS)
    return document, document.modelspace()


def svg(body, size='width="4m" viewBox="0 0 4000 3000"'):
    room = '<rect x="300" y="300" width="3100" height="2200" fill="none" stroke="#000"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body.replace("ROOM", room)}</svg>'


def alike(found, expected):
    """But for where they lie."""
    move = np.subtract(expected.centroid.coords[0], found.centroid.coords[0])
    return shapely.hausdorff_distance(shapely.affinity.translate(found, *move), expected) < 1


FORMS = [
    (style, form)
    for style in STYLES
    for form in ("dxf", "svg", "pdf")
    if style != "mline" or form == "dxf"
]


@pytest.mark.parametrize(("layered", "degrees"), [(True, 0), (False, 23)])
@pytest.mark.parametrize(("style", "form"), FORMS)
def test_every_room_of_a_flat(tmp_path, style, form, layered, degrees):
    flat, path = Flat(style, layered, degrees), tmp_path / f"flat.{form}"
    content = getattr(flat, form)()
    path.write_bytes(content if form == "pdf" else content.encode())
    plan = read_plan(path, RoomOptions(scale=50 if form == "pdf" else 1), True)
    assert sorted(room.name for room in plan.rooms) == sorted(ROOMS)
    for room in plan.rooms:
        assert alike(room.ring.polygon, flat.room(room.name)), room.name
        # With no layer to say that they are fixtures, the bath's rim and the basin are holes.
        assert not room.holes or (room.name == "BATH" and (form == "pdf" or not layered))


def test_choosing_by_point_and_by_name(understand):
    flat = Flat("double")
    for choice in ({"inside": (900, 400)}, {"name": "Bath"}):
        room = understand("flat.dxf", flat.dxf(), **choice)
        assert shapely.hausdorff_distance(room.polygon, flat.room("BATH")) < 0.1
        assert room.doors == [(1500, 2340)] and "760 mm doorway" in said(room)
    for choice, cause in (
        ({}, "not clear"),
        ({"inside": (2600, 900)}, "in a wall"),
        ({"inside": (-900, 900)}, "no closed room"),
        ({"name": "garage"}, "there are BEDROOM, KITCHEN"),
        ({"name": "h"}, "3 rooms have"),
    ):
        with pytest.raises(QuasitileError, match=cause):
            understand("flat.dxf", flat.dxf(), **choice)


def test_a_gap_wider_than_a_doorway_is_left_open_and_reported(understand):
    document, space = drawing()
    space.add_line((1000, 0), (1000, 300))
    space.add_line((1000, 1900), (1000, 2200))
    room = understand("a.dxf", document, inside=(500, 500))
    assert room.polygon.area == ROOM.area and "runs on through the 1600 mm opening" in said(room)
    assert understand("a.dxf", document, inside=(500, 500), doorway=1700).polygon.area == 2.2e6


@pytest.mark.parametrize("short", [0.4, 8, 120, 800])
def test_a_partition_that_stops_short_of_the_wall_still_divides(read, short):
    document, space = drawing()
    space.add_line((1200, 0), (1200, 2200 - short))
    assert read("a.dxf", document, inside=(500, 500)).area == pytest.approx(1200 * 2200)


def test_a_lone_outline_is_whole_though_a_wall_juts_into_it(read):
    shape = ROOM - box(1000, 0, 1100, 1400)
    document, space = drawing(room=False)
    space.add_lwpolyline(shapely.get_coordinates(shape))
    assert read("a.dxf", document).equals(shape)


def test_stray_lines_tile_joints_and_a_free_screen_divide_nothing(read):
    document, space = drawing()
    space.add_line((500, 1100), (2600, 1150))
    space.add_line((1e7, 0), (1e7, 5e6))
    space.add_lwpolyline([(-2000, 0), (-2000, 4000), (6000, 4000), (6000, -1000), (-900, -1500)])
    assert read("a.dxf", document).equals(ROOM)
    for x in range(250, 3100, 300):
        space.add_line((x, 0), (x, 2200))
    for y in range(200, 2000, 260):
        space.add_line((1700, y), (1700, y + 180))
    assert read("a.dxf", document, inside=(100, 100)).equals(ROOM)


def test_a_room_that_is_open_to_the_outside_is_not_the_sheets_border(read):
    document, space = drawing(room=False)
    space.add_lwpolyline([(500, 0), (0, 0), (0, 2200), (3100, 2200), (3100, 0), (2600, 0)])
    for gap in (0, 100):
        space.add_lwpolyline(shapely.get_coordinates(box(4000 + gap, gap, 7000 - gap, 3000 - gap)))
    space.add_lwpolyline(shapely.get_coordinates(box(-3000, -3000, 11000, 6000)))
    with pytest.raises(QuasitileError, match="close the 2100 mm opening"):
        read("a.dxf", document, inside=(900, 900))


def _mesh(method):
    mesh = MeshBuilder()
    mesh.add_face([(0, 0, 0), (3100, 0, 0), (3100, 2200, 0)])
    mesh.add_face([(0, 0, 0), (3100, 2200, 0), (0, 2200, 0)])
    return lambda document: getattr(mesh, method)(document.modelspace())


OUTER = shapely.get_coordinates(ROOM.buffer(75, join_style="mitre"))[:-1].tolist()


@pytest.mark.parametrize(
    "draw",
    [
        *map(_mesh, ("render_3dfaces", "render_polyface", "render_mesh")),
        lambda document: document.modelspace().add_hatch().paths.add_polyline_path(CORNERS),
        lambda document: document.modelspace().add_solid(
            [(0, 0), (3100, 0), (0, 2200), (3100, 2200)]
        ),
        lambda document: document.layout("Layout1").add_lwpolyline(CORNERS),
        lambda document: document.modelspace().add_lwpolyline(
            CORNERS, dxfattribs={"layer": "slab"}
        ),
        lambda d: d.modelspace().add_lwpolyline(OUTER, close=True, dxfattribs={"const_width": 150}),
        lambda d: d.modelspace().add_mline(
            OUTER, close=True, dxfattribs={"scale_factor": 150, "justification": 1}
        ),
    ],
)
def test_a_room_in_any_entity(read, draw):
    draw(document := drawing(room=False)[0])
    assert shapely.hausdorff_distance(read("a.dxf", document), ROOM) < 0.02


def test_what_is_never_a_hole_in_a_dxf(read):
    document, space = drawing()
    document.layers.add("guides", plot=False)
    for layer, x in (("Defpoints", 200), ("guides", 700), ("Möbel", 1200), ("A-FLOR-PFIX", 1700)):
        space.add_lwpolyline(
            shapely.get_coordinates(box(x, 1500, x + 400, 1900)), dxfattribs={"layer": layer}
        )
    space.add_lwpolyline([(1000, 0, 0), (1000, 760, 0.41421356), (240, 0, 0)], "xyb", close=True)
    space.add_hatch().paths.add_polyline_path([(2000, 0), (3100, 0), (3100, 900), (2000, 900)])
    document.blocks.new("WC").add_ellipse((0, 0), (250, 0), 0.7)
    space.add_blockref("WC", (2600, 1500))
    space.add_lwpolyline(shapely.get_coordinates(box(1200, 300, 1900, 1000)))
    space.add_text("Table", height=80).set_placement((1400, 600))
    assert read("a.dxf", document).equals(ROOM)


def _outlined(text):
    """Letters as filled outlines, traced from a real font."""
    mask = ImageFont.load_default(60).getmask(text)
    rows, columns = np.nonzero(np.reshape(mask, mask.size[::-1]) > 127)
    ink = shapely.union_all(shapely.box(columns, rows, columns + 1, rows + 1)).simplify(0.8)
    runs = [
        shapely.get_coordinates(ring) * 5 + 900
        for ring in shapely.get_rings(shapely.get_parts(ink))
    ]
    return '<path d="{}"/>'.format("".join(f"M{' '.join(map(str, run.ravel()))}Z" for run in runs))


SQUARE = '<rect x="900" y="900" width="400" height="400" {}/>'


@pytest.mark.parametrize(
    "body",
    [
        *(
            SQUARE.format(looks)
            for looks in ('opacity="0"', 'fill="none"', 'fill="#fff"', 'style="fill-opacity:0"')
        ),
        SQUARE.format('fill="rgba(0,0,0,0)" stroke="red" stroke-width="0"'),
        f'<g opacity="0.0">{SQUARE.format("")}</g>',
        f'<style>#a > g rect {{display: none}}</style><g id="a"><g>{SQUARE.format("")}</g></g>',
        "<style>.a {visibility: hidden !important}</style>"
        + SQUARE.format('class="b a" style="visibility:visible"'),
        f'<g id="furniture">{SQUARE.format("")}</g>',
        '<rect width="100%" height="100%" fill="white"/>',
        '<path d="M1200 300V1060A760 760 0 0 1 440 300z" fill="none" stroke="#000"/>',
        *map(_outlined, ("Bad", "WC", "Shower 4.5")),
    ],
    ids=lambda body: body[:50],
)
def test_what_is_never_a_hole_in_an_svg(read, body):
    assert alike(read("a.svg", svg("ROOM" + body)), ROOM)


def test_other_inner_outlines_are_holes_unless_the_user_says(understand):
    document, space = drawing()
    space.add_lwpolyline(
        shapely.get_coordinates(box(0, 1500, 1700, 2200)), dxfattribs={"layer": "tub"}
    )
    for x, radius in ((600, 55), (750, 50), (2000, 20)):
        space.add_circle((x, 500), radius)
    assert "holes: outlines 3 (110 x 110 mm" in said(understand("a.dxf", document))
    for holes, count, bath in (
        (None, 3, 0),
        ("all", 3, 0),
        ("none", 0, 0),
        ("2,5", 1, 1),
        ([3, 4], 2, 0),
    ):
        room = understand("a.dxf", document, holes=holes).polygon
        assert (len(room.interiors), shapely.Polygon(room.exterior).area) == (
            count,
            ROOM.area - bath * 1700 * 700,
        )
    with pytest.raises(QuasitileError, match=r"Outline 9 is not in this room.* 2, 3, 4, 5"):
        understand("a.dxf", document, holes="9")


def test_a_wrong_unit_is_suspected_and_changes_no_number(run, refused, tmp_path):
    (tmp_path / "flat.dxf").write_text(Flat("double").dxf(unit=25.4, code=5))
    assert "--unit in (" in refused("floor", "flat.dxf", "--name", "bath")
    lists = [
        json.loads(run("outline", "flat.dxf", "--json", *flags.split()))
        for flags in ("", "--unit in", "--unit m", "--scale 3", "--unit mm")
    ]
    assert "--unit in (" in lists[0]["warnings"][0] and not lists[1]["warnings"]
    shapes = [
        [
            (o["number"], o["name"], round(o["area"] / facts["unit"] ** 2))
            for o in facts["outlines"] + facts["inner"]
        ]
        for facts in lists
    ]
    assert all(found == shapes[0] for found in shapes) and len(shapes[0]) > 5


def test_outline_draws_its_preview_whatever_the_lines(run, tmp_path):
    document, space = drawing(room=False)
    space.add_lwpolyline([(0, 2200), (0, 0), (3100, 0)])
    document.saveas("open.dxf")
    assert "no closed outline" in run("outline", "open.dxf")
    assert np.asarray(Image.open("open-outlines.png")).min() < 200
    (tmp_path / "flat.dxf").write_text(Flat("wide").dxf())
    rows = [line.split() for line in run("outline", "flat.dxf", "-o", "flat.svg").splitlines()]
    assert ["5.654", "0", "BATH"] in [row[3:6] for row in rows]
    picture = ElementTree.parse("flat.svg")
    assert set(ROOMS) <= {text.text for text in picture.findall(".//{*}text")}
    assert len(picture.findall(".//*[@stroke='#7d8791']/*")) >= len(Flat("wide").items) - 1


def test_a_drawing_on_paper_needs_its_scale(read):
    flat = Flat("hatch")
    with pytest.raises(QuasitileError, match=r"; give the drawing's scale with `scale` 50 \("):
        read("flat.pdf", flat.pdf(), name="wc")
    paper = svg(
        '<g transform="scale(0.02)">ROOM</g>', 'width="210mm" height="297mm" viewBox="0 0 210 297"'
    )
    with pytest.raises(
        QuasitileError, match=r"; give the drawing's scale with `scale` 50 \(3.1 x 2.2 m\).*`unit`"
    ):
        read("a.svg", paper)
    for wall in ("3.1m", "left=2200", "top = 310cm"):
        assert alike(read("a.svg", paper, wall=wall), ROOM)
    assert alike(read("flat.pdf", flat.pdf(), name="wc", wall="bottom=1480"), flat.room("WC"))


def test_pdf_pages_turned_and_scanned(read):
    flat = Flat("hatch")
    with pytest.raises(QuasitileError, match="3 pages; choose one with `page`"):
        read("flat.pdf", flat.pdf(3), scale=50)
    writer = PdfWriter(io.BytesIO(flat.pdf(3)))
    writer.pages[2].rotate(90)
    writer.write(turned := io.BytesIO())
    found = read("flat.pdf", turned.getvalue(), scale=50, page=3, name="wc")
    assert alike(found, shapely.affinity.rotate(flat.room("WC"), -90)) and min(found.bounds) > 0
    page = Canvas(scan := io.BytesIO())
    page.drawImage(ImageReader(Image.new("L", (9, 9))), 0, 0, 500, 700)
    page.save()
    for name, content in (("scan.pdf", scan.getvalue()), ("plan.jpg", b"\xff\xd8\xff")):
        with pytest.raises(QuasitileError, match=r"scan or a photo.* tape the room"):
            read(name, content)
    with pytest.raises(QuasitileError, match="cannot be read as PDF"):
        read("flat.pdf", flat.pdf()[:200])


def test_a_pdfs_layers_are_named_and_may_be_off(read):
    writer = PdfWriter()
    page, content = writer.add_blank_page(595, 842), DecodedStreamObject()

    def entries(**values):
        return DictionaryObject({NameObject(f"/{key}"): value for key, value in values.items()})

    groups = {
        name: writer._add_object(entries(Type=NameObject("/OCG"), Name=TextStringObject(name)))
        for name in ("Furniture", "Old", "Drain")
    }
    page[NameObject("/Resources")] = entries(Properties=entries(**groups))
    writer.root_object[NameObject("/OCProperties")] = entries(
        OCGs=ArrayObject(groups.values()), D=entries(OFF=ArrayObject([groups["Old"]]))
    )
    boxes = "".join(
        f"/OC /{name} BDC {120 + 40 * k} 120 20 20 re S EMC " for k, name in enumerate(groups)
    )
    content.set_data(f"100 100 180 120 re S {boxes}".encode())
    page.replace_contents(content)
    writer.write(stream := io.BytesIO())
    (hole,) = read("a.pdf", stream.getvalue(), scale=50).interiors
    assert hole.bounds[0] == pytest.approx(200 * 50 * 25.4 / 72)


@pytest.mark.parametrize(
    ("declared", "codec", "name"),
    [
        ("GBK", "gbk", "卫生间"),
        ("Shift_JIS", "cp932", "浴室①"),
        ("CP932", "cp932", "浴室"),
        ("CP949", "cp949", "욕실똠"),
    ],
)
def test_svg_in_an_east_asian_code_page(read, declared, codec, name):
    text = f'<?xml version="1.0" encoding="{declared}"?>' + svg(
        f'ROOM<text x="900" y="900">{name}</text>'
    )
    assert alike(read("a.svg", text.encode(codec), name=name), ROOM)


def _walled(*rooms, gaps=()):
    document, space = drawing(room=False)
    solid = shapely.union_all(rooms).envelope.buffer(200, join_style="mitre") - shapely.union_all(
        [*rooms, *gaps]
    )
    for ring in shapely.get_rings(shapely.get_parts(solid)):
        space.add_lwpolyline(shapely.get_coordinates(ring), dxfattribs={"lineweight": 50})
    return document, space


def test_a_pier_between_two_doors_does_not_cut_the_hall(read):
    hall, gaps = (
        box(0, 1900, 3500, 2650),
        [box(1600, 1800, 2400, 1900), box(2600, 1800, 3300, 1900)],
    )
    document, space = _walled(box(0, 0, 2400, 1800), box(2500, 0, 3500, 1800), hall, gaps=gaps)
    space.add_arc((2600, 1900), 700, 0, 90)
    space.add_line((2600, 1900), (2600, 2600))
    assert (read("a.dxf", document, inside=(300, 2200)) ^ hall).area < 100


def test_a_shower_behind_a_stub_is_part_of_the_bathroom(read):
    room = ROOM - box(2100, 0, 2200, 1200)
    document, space = _walled(room)
    space.add_text("Bathroom", height=100).set_placement((500, 1000))
    assert (read("a.dxf", document, name="bath") ^ room).area < 100


def test_light_furniture_and_a_counter_in_a_heavily_drawn_flat(read):
    document, space = _walled(ROOM, box(3200, 0, 6000, 2200), box(0, 2300, 6000, 5000))
    space.add_lwpolyline(
        shapely.get_coordinates(box(1500, 900, 2600, 1700)), dxfattribs={"lineweight": 13}
    )
    space.add_lwpolyline([(600, 2200), (600, 600), (3100, 600)], dxfattribs={"lineweight": 50})
    assert (read("a.dxf", document, inside=(900, 900)) ^ ROOM).area < 100
    assert len(read("a.dxf", document, inside=(900, 900), holes="all").interiors) == 1

"""One room, saved in the many ways that people and programs save it."""

import io
import math
from itertools import pairwise

import ezdxf
import pytest
import shapely
from shapely import Point, Polygon

from quasitile.core import QuasitileError

CORNERS = [(0, 0), (2400, 0), (2400, 1200), (1500, 1200), (1500, 1850), (0, 1850)]
ROOM = Polygon(CORNERS)
DRAIN = Point(600, 500).buffer(50, quad_segs=64)
BAY = ROOM | Point(0, 925).buffer(925, quad_segs=256) & shapely.box(-999, 0, 0, 1850)


def assert_same(found, expected, within=0.1):
    assert len(found.interiors) == len(expected.interiors)
    assert shapely.hausdorff_distance(found, expected) < within


def rows(template, scale=1, corners=CORNERS):
    return "".join(
        template.format(x=x / scale, y=y / scale, n=n) + "\n" for n, (x, y) in enumerate(corners, 1)
    )


LISTS = {
    "plain": rows("{x:g},{y:g}"),
    "spaces": rows("  {x:g}   {y:g} "),
    "brackets": rows("({x:g}, {y:g})"),
    "clockwise and closed": rows("{x:g}\t{y:g}", corners=[(0, 0), *CORNERS[::-1]]),
    "title and gaps": "Bathroom 2, 2.4 m wide\n\nx,y\n"
    + rows("{x:g},{y:g}\n,")
    + "measured on 3 May\n",
    "decimal commas": "sep=;\nx (m);y (m)\n" + rows("{x:g};{y:g}", 1000).replace(".", ","),
    "three decimals": "x [m];y [m]\n" + rows("{x:.3f};{y:.3f}", 1000).replace(".", ","),
    "quoted commas": "x_m,y_m\n" + rows('"{x:g}","{y:g}"', 1000).replace(".", ","),
    "spaced commas": "all in metres\n" + rows("{x:.2f} {y:.2f}", 1000).replace(".", ","),
    "units in cells": rows("{x:g} cm {y:g}cm", 10),
    "inches": "Corner,X (in),Y (in)\n" + rows("C{n},{x:.4f},{y:.4f}", 25.4),
    "swapped columns": "n;y;x;z\n" + rows("{n};{y:g};{x:g};0"),
    "numbered": rows("{n},{x:g},{y:g}"),
    "thousands": rows("{x:,.0f};{y:,.0f}"),
    "spaced thousands": rows("{x:,.1f};{y:,.1f}").replace(",", "\u00a0").replace(".", ","),
    "mixed thousands": rows('"{x:,.1f}","{y:,.0f}"'),
    "mixed thousands, German": rows("{x:,.1f};{y:,.0f}").translate(str.maketrans(".,", ",.")),
    "total": rows("c{n},{x:g},{y:g}") + "Total,7800,6100",
    "comments": "# x y\n" + rows("{x:g} {y:g} # corner {n}"),
    "utf-16": ("Küche\r\n" + rows("{x:g}\t{y:g}\r")).encode("utf-16"),
    "utf-16 unmarked": rows("{x:g}\t{y:g}").encode("utf-16-le"),
    "cp1252": ("Salle de bain côté;\n" + rows("{x:g};{y:g}")).encode("cp1252"),
    "bom": rows("{x:g},{y:g}").encode("utf-8-sig"),
}


@pytest.mark.parametrize("name", LISTS)
def test_lists(read, name):
    assert_same(read("room.csv", LISTS[name]), ROOM)


def test_a_spreadsheets_bracketed_negatives(read):
    assert read("room.csv", "(100),0\n2400,0\n2400,1800").bounds[0] == -100


def test_a_list_with_a_hole_and_a_unit_that_is_overridden(read):
    text = "x (mm),y (mm)\n" + rows("{x:g},{y:g}", 10) + "drain\n50,50\n60,50\n60,60\n"
    assert_same(
        read("room.txt", text, unit="cm"), ROOM - Polygon([(500, 500), (600, 500), (600, 600)])
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (rows("{x:g},{y:g}", 1000), r"`unit` m \(2.4 x 1.85 m\)"),
        (rows("{x:g},{y:g}").replace("1500,1200", "15OO,1200"), "Line 4"),
        (rows("{x:g},{y:g}").replace("0,0", "O,0", 1), "Line 1"),
        (rows("{x:g},{y:g}").replace("1500,1200", "1500,"), "Line 4"),
        ("0,0\n2400,1800\n2400,0\n0,1800\n", r"crosses itself at \(1200, 900\)"),
        ("0,0,7\n2400,0,3\n2400,1800,9\n", "head the two"),
        ("0,0\n2400,0\n", "fewer than three"),
        ("", "fewer than three"),
    ],
)
def test_lists_that_cannot_be_trusted(read, text, cause):
    with pytest.raises(QuasitileError, match=cause):
        read("room.csv", text)


def drawing(version="R2010", units=4):
    document = ezdxf.new(version, units=units)
    return document, document.modelspace()


def loose(space, corners=CORNERS, slip=0.0, **attributes):
    for number, (a, b) in enumerate(zip(corners, corners[1:] + corners[:1], strict=True)):
        ends = (a, (b[0] + slip, b[1] - slip))
        space.add_line(*ends[:: 1 if number % 2 else -1], dxfattribs=attributes)


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_dxf_versions_with_a_bulge_and_a_drain(read, version, fmt):
    document, space = drawing(version)
    space.add_polyline2d([(*c, c == CORNERS[-1]) for c in CORNERS], format="xyb", close=True)
    space.add_circle((600, 500), 50)
    space.add_text("Bathroom")
    assert_same(read("room.dxf", document, fmt=fmt), BAY - DRAIN)


@pytest.mark.parametrize(("end", "encoding"), [("\r", "utf-8-sig"), (" \r\n", "utf-16")])
def test_dxf_that_a_text_editor_has_saved(read, end, encoding):
    document, space = drawing()
    loose(space)
    document.write(text := io.StringIO())
    assert_same(read("room.dxf", text.getvalue().replace("\n", end).encode(encoding)), ROOM)


def test_dxf_loose_lines_a_mirrored_arc_and_dimensions(read):
    document, space = drawing()
    for _ in range(2):  # drawn twice, as happens
        for a, b in pairwise(CORNERS):
            space.add_line(b, a)
    space.add_arc((0, 925), 925, -90, 90, dxfattribs={"extrusion": (0, 0, -1), "layer": "bay"})
    space.add_line((-1200, 300), (2600, 300), dxfattribs={"layer": "dimensions"})
    document.layers.add("old").off()
    space.add_circle((0, 0), 9000, dxfattribs={"layer": "old"})
    assert_same(read("room.dxf", document), BAY)


def test_dxf_ends_that_slip_or_overshoot(read):
    document, space = drawing()
    loose(space, slip=0.4)
    assert_same(read("room.dxf", document), ROOM, 0.5)
    document, space = drawing()
    for a, b in (
        ((-90, 0), (2500, 0)),
        ((2400, -70), (2400, 1900)),
        ((2500, 1800), (-50, 1800)),
        ((0, 1850), (0, 0.5)),
    ):
        space.add_line(a, b)
    assert_same(read("room.dxf", document), shapely.box(0, 0, 2400, 1800))


def test_dxf_nested_blocks_splines_and_inches(read):
    document, space = drawing(units=1)
    inner, outer = document.blocks.new("inner"), document.blocks.new("outer")
    inner.add_lwpolyline([(y / 50.8, -x / 50.8) for x, y in CORNERS], close=True)
    outer.add_blockref("inner", (0, 0), {"rotation": 90})
    space.add_blockref("outer", (0, 0), {"xscale": 2, "yscale": 2})
    space.add_circle((600 / 25.4, 500 / 25.4), 50 / 25.4).to_spline()
    assert_same(read("room.dxf", document), ROOM - DRAIN)


def test_a_gap_is_reported_and_the_drain_is_not_taken_for_the_room(read):
    document, space = drawing()
    space.add_lwpolyline([(740, 0), *CORNERS[1:], (0, 0), (700, 0)])
    space.add_circle((600, 500), 50)
    with pytest.raises(QuasitileError, match=r"gap of 40 mm from \(7[04]0, 0\) to \(7[04]0, 0\)"):
        read("room.dxf", document)
    assert_same(read("room.dxf", document, join=42), ROOM - DRAIN)


def test_walls_drawn_with_their_thickness_and_a_door(read):
    document, space = drawing()
    doorway = shapely.box(700, -120, 1500, 0)
    walls = ROOM.buffer(120, join_style="mitre") - ROOM - doorway
    space.add_lwpolyline(shapely.get_coordinates(walls), dxfattribs={"layer": "walls"})
    space.add_line((700, 0), (700, 800), dxfattribs={"layer": "doors"})
    space.add_arc((700, 0), 800, 0, 90, dxfattribs={"layer": "doors"})
    for choice in ({}, {"layer": "walls"}, {"inside": (300, 300)}):
        assert_same(read("room.dxf", document, **choice), ROOM)


def test_a_narrow_cross_is_a_room_but_three_thick_walls_are_not(read):
    def corners(shape):
        return rows("{x:g},{y:g}", corners=shapely.get_coordinates(shape))

    cross = shapely.box(-2000, -200, 2000, 200) | shapely.box(-200, -2000, 200, 2000)
    assert_same(read("room.csv", corners(cross)), cross)
    walls = shapely.box(0, 0, 3000, 2000) - shapely.box(120, 0, 2880, 1880)
    with pytest.raises(QuasitileError, match="not clear"):
        read("room.csv", corners(walls))


def test_a_wide_gap_at_a_corner_is_bridged_straight(read):
    document, space = drawing()
    space.add_lwpolyline([(300, 0), *CORNERS[1:], (0, 400)])
    assert_same(read("room.dxf", document, join=600), Polygon([(300, 0), *CORNERS[1:], (0, 400)]))


def test_a_block_on_a_layer_that_is_off_still_shows_its_other_layers(read):
    document, space = drawing()
    loose(document.blocks.new("room"), layer="walls")
    document.layers.add("blocks").off()
    space.add_blockref("room", (0, 0), {"layer": "blocks"})
    assert_same(read("room.dxf", document), ROOM)


def test_loose_walls_that_cross(read):
    document, space = drawing()
    loose(space, [(0, 0), (2400, 1800), (2400, 0), (0, 1800)])
    with pytest.raises(QuasitileError, match="crosses itself"):
        read("room.dxf", document)


def test_choosing_among_rooms(read):
    document, space = drawing()
    loose(space, layer="Bath")
    space.add_lwpolyline(shapely.get_coordinates(ROOM.buffer(120, join_style="mitre")))
    space.add_lwpolyline([(3000, 0), (6000, 0), (6000, 3000), (3000, 3000)], close=True)
    with pytest.raises(QuasitileError, match="`outline`, `layer` or `inside`"):
        read("room.dxf", document)
    for choice in ({"outline": 3}, {"layer": "bath"}, {"inside": (100, 100)}):
        assert_same(read("room.dxf", document, **choice), ROOM)


def test_a_declared_unit_that_is_wrong(read):
    document, space = drawing(units=1)
    loose(space, [(x / 1000, y / 1000) for x, y in CORNERS])
    with pytest.raises(QuasitileError, match="`unit` m"):
        read("room.dxf", document)
    assert_same(read("room.dxf", document, unit="m"), ROOM)


@pytest.mark.parametrize(("copies", "cause"), [(1, "32 levels"), (30_000, "100,000 entities")])
def test_dxf_blocks_that_never_end(read, copies, cause):
    document, space = drawing()
    document.blocks.new("a").add_blockref("a", (0, 0)).grid((copies, copies), (1, 1))
    space.add_blockref("a", (0, 0))
    with pytest.raises(QuasitileError, match=cause):
        read("room.dxf", document)


def svg(body, size='width="2400mm" height="1850mm" viewBox="0 0 2400 1850"', head=""):
    return f'{head}<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>'


POINTS = " ".join(f"{x},{1850 - y}" for x, y in CORNERS)
POLYGON = f'<polygon points="{POINTS}"/>'
PAGES = {
    "plain": svg(POLYGON),
    "centimetres": svg(
        f'<g transform="scale(0.5)">{POLYGON}</g>',
        'width="240cm" height="400cm" viewBox="-9 7 1200 925"',
    ),
    "pixels": svg(
        f'<g transform="scale({96 / 25.4})">{POLYGON}</g>', 'width="100in" height="80in"'
    ),
    "turned": svg(f'<g transform="rotate(30)"><path transform="rotate(-30)" d="M{POINTS}z"/></g>'),
    "used": svg(
        f'<symbol id="a">{POLYGON}</symbol><use href="#a" x="5"/><circle r="9e3" display="none"/>'
    ),
    "scaled symbol": svg(
        f'<symbol id="a" viewBox="0 0 4800 3700"><g transform="scale(2)">{POLYGON}</g>'
        '</symbol><use href="#a" width="2400" height="9000"/>'
    ),
    "not drawn": svg(
        f'<switch>{POLYGON}<circle r="9e3"/></switch><circle r="8e3" visibility="collapse"/>'
    ),
    "filled but open": svg(f'<g fill="red"><path d="M{POINTS}"/></g>'),
    "illustrator": svg(POLYGON + '<g id="&ns;"/>', head='<!DOCTYPE svg [<!ENTITY ns "x">]>'),
    "linked": svg(POLYGON + '<image href="missing.png"/><use href="missing.svg#a"/>'),
    "utf-16": svg(POLYGON, head='<?xml version="1.0" encoding="UTF-16"?>').encode("utf-16"),
}


def cornered(shape):
    return shapely.affinity.translate(shape, -shape.bounds[0], -shape.bounds[1])


@pytest.mark.parametrize("name", PAGES)
def test_svg_pages(read, name):
    assert_same(cornered(read("room.svg", PAGES[name])), ROOM)


def test_svg_curves_and_holes(read):
    body = f'<path d="M{POINTS}A925 925 0 0 0 0 1850z"/><circle cx="600" cy="1350" r="50"/>'
    assert_same(read("room.svg", svg(body)), BAY - DRAIN)
    curved = read("room.svg", svg('<path d="M0 0H2400Q1200 3000 0 0z" transform="skewX(20)"/>'))
    assert curved.area == pytest.approx(2 / 3 * 2400 * 1500, rel=1e-3)
    oval = read("room.svg", svg('<circle r="900" transform="matrix(1 0 0.7 1.2 0 0)"/>'))
    assert oval.area == pytest.approx(1.2 * math.pi * 900**2, rel=1e-3)


def test_svg_percentages_and_inner_viewports(read):
    inner = '<svg x="50" y="50" width="500" height="500" viewBox="0 0 10 10">'
    inner += '<rect width="50%" height="2"/></svg>'
    room = read("room.svg", svg(inner + '<rect width="100%" height="100%"/>'))
    assert_same(room, shapely.box(0, 0, 2400, 1850) - shapely.box(50, 1700, 300, 1800))


def test_svg_units_and_scale(read):
    with pytest.raises(QuasitileError, match="declares no unit"):
        read("room.svg", svg(POLYGON, 'viewBox="0 0 2400 1850"'))
    assert_same(read("room.svg", svg(POLYGON, 'viewBox="0 0 2400 1850"'), unit="mm"), ROOM)
    assert_same(
        read("room.svg", svg(POLYGON, 'width="48mm" viewBox="0 0 2400 1850"'), scale=50), ROOM
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (svg("&a;", head='<!DOCTYPE svg [<!ENTITY a SYSTEM "secret.txt">]>'), "not followed"),
        (svg("&b;", head='<!DOCTYPE svg [<!ENTITY a "xx"><!ENTITY b "&a;&a;">]>'), "not followed"),
        (svg('<g id="a"><use href="#a"/></g>'), "32 levels"),
        (svg("<g>" * 5000 + "</g>" * 5000), "32 levels"),
        (
            svg(
                "".join(
                    f'<g id="a{n}">' + f'<use href="#a{n + 1}"/>' * 9 + "</g>" for n in range(9)
                )
            ),
            "100,000",
        ),
        (svg(POLYGON, 'width="1e999mm" viewBox="0 0 9 9"'), "page cannot be used"),
        (svg(POLYGON)[:-9], "cannot be read as SVG"),
    ],
    ids=range(7),
)
def test_svg_that_is_refused(read, content, cause):
    with pytest.raises(QuasitileError, match=cause):
        read("room.svg", content)

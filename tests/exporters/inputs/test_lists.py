"""Lists of corners: every word and number is understood, or the line is named."""

import pytest
import shapely
from shapely import Point, box

from quasitile.core import QuasitileError
from quasitile.core.basics.errors import Wording

ROOM, ISLAND = box(0, 0, 3100, 2200), box(1000, 700, 2000, 1300)
OUTER = "0,0\n310,0\n310,220\n0,220\n"
INNER = "100,130\n200,130\n200,70\n100,70\n"
HEAD = "x (cm),y (cm)\n"
DRAIN = Point(600, 500).buffer(55, quad_segs=32)


def named(name, rows):
    return "".join(f"{name},{row}\n" for row in rows.split())


@pytest.mark.parametrize(
    ("text", "expected"),
    {
        **{
            f"{HEAD}{OUTER}{heading}\n{INNER}": ROOM - ISLAND
            for heading in (
                "island",
                "Kochinsel",
                "îlot 2",
                "остров",
                "柱",
                "",
                ",",
                "x,y",
                "Loch 1:",
            )
        },
        f"{HEAD}{OUTER}pillar (mm)\n1000,1300\n2000,1300\n2000,700\n1000,700": ROOM - ISLAND,
        f"part,{HEAD}{named('Bad', OUTER)}{named('Sockel', INNER)}": ROOM - ISLAND,
        f"name,x (cm),y (cm),diameter\n{named('A', OUTER)}drain,60,50,11": ROOM - DRAIN,
        f"{HEAD}{OUTER}drain 11, 60 from left, 50 from bottom": ROOM - DRAIN,
        f"{HEAD}{OUTER}结构柱\n{INNER}".encode("gbk"): ROOM - ISLAND,
        "y (m);x (m)\n0;0\n0;3,1\n2,2;3,1\n2,2;0": ROOM,
        "A (0, 0)\nB (3100, 0)\nC (3100, 2200)\nD (0, 2200)": ROOM,
        f"x (см),y (см)\n{OUTER}": ROOM,
        "A 0,0\nB 3100,0\nC 3100,2200\nD 0,2200": ROOM,
        "E,N\n0,0\n3100,0\n3100,2200\n0,2200": ROOM,
        "sw,0,0\nse,3100,0\nne,3100,2200\nnw,0,2200": ROOM,
        "0 0\n3m10 0\n3m10 2m20\n0 2m20": ROOM,
        "0;0\n3.100,0;0\n3.100,0;2.200\n0;2.200": ROOM,
        "0, 0\n10' 2½\", 0\n10' 2 1/2\", 7'\n0, 7 feet": box(0, 0, 3111.5, 2133.6),
        "0 0\n10' 2 1/2\" 0\n10' 2 1/2\" 7'\n0 7'": box(0, 0, 3111.5, 2133.6),
        "x (in) y (in)\n0 0\n122 1/2 0\n122 1/2 84\n0 84": box(0, 0, 3111.5, 2133.6),
    }.items(),
)
def test_what_is_understood(read, text, expected):
    assert (read("room.csv", text) ^ expected).area < 1


@pytest.mark.parametrize(
    ("text", "unit", "size"),
    [
        ("0,0\n3.100,0\n3.100,2.200\n0,2.200", "m", (3100, 2200)),
        ("0,0\n10'2\",0\n10'2\",84\n0,84", "in", (3098.8, 2133.6)),
    ],
)
def test_the_users_unit_is_for_bare_numbers(read, text, unit, size):
    assert read("room.csv", text, unit=unit).bounds[2:] == pytest.approx(size)


@pytest.mark.parametrize(
    ("text", "line"),
    {
        f"name,{HEAD}{named('A', OUTER)}drain,60,50": 6,
        f"name,{HEAD}{named('A', OUTER)}Bodeneinlass,60,50": 6,
        f"{HEAD}{OUTER}drain\n60,50": 6,
        f"{HEAD}{OUTER}drain": 6,
        f"0,nan\n{OUTER}": 1,
        f"{HEAD}{OUTER}#REF!,100": 6,
        f"{HEAD}{OUTER}drain 11": 6,
        f"{HEAD}{OUTER}plus 40 by the door": 6,
        f"{HEAD}{OUTER}shower\n400,0\n490,0\n490,90": 6,
        f"{HEAD}0,0\n310,0\nwindow here\n310,220\n0,220\n0,100": 4,
        "0,0\n3100,0\n3100,2200\n0,2200\nall in inches": 5,
        "x,y,radius\n0,0,0\n3100,0,300\n3100,2200,0\n0,2200,0": 3,
        "0,0\n3100,0\n3100,2200,400\n0,2200": 3,
        "0,0\n3100,0\n3100,2200,about 400 more\n0,2200": 3,
        "0,0\n10'2\",0\n10'2\",7\n0,7": 3,
        "width,height\n0,0\n3100,0\n3100,2200": 1,
        "pituus,kulma\n3100,90\n2200,80\n2900,100\n2000,70": 1,
        "r,theta\n0,0\n3100,0\n3800,35\n2200,90": 1,
        "3100,0\n0,2200\n-3100,0\n0,-2200": 1,
        "2400,90\n1200,90\n900,270\n650,90\n1500,90\n1850,90": 1,
        "y=0, x=0\ny=0, x=3100\ny=2200, x=3100": 2,
    }.items(),
)
def test_what_is_not_names_its_line(read, text, line):
    with pytest.raises(QuasitileError, match=rf"Line {line} \("):
        read("room.csv", text)


def test_remarks_and_a_hole_at_the_wall_are_reported(understand):
    room = understand(
        "room.csv", f"Our bathroom\n{HEAD}{OUTER}duct\n0,0\n30,0\n30,30\n0,30\ntaped 3 May"
    )
    assert shapely.equals(room.polygon, ROOM - box(0, 0, 300, 300))
    assert [note.line(Wording()) for note in room.notes] == [
        "Passed over as a title or remark: line 1 ('our bathroom'), 12 ('taped 3 may').",
        "Check it: The hole from line 7 reaches the wall.",
    ]

"""Tape surveys, against rooms whose true corners are known."""

import math
import re
from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Point, Polygon, box

from quasitile.core import QuasitileError
from quasitile.core.basics.errors import Wording

CORNERS = np.array([(0, 0), (3100, 0), (3100, 1300), (1900, 1300), (1900, 2250), (0, 2250)])
ELL, BOX = Polygon(CORNERS), box(0, 0, 3100, 2200)
WALK = "right 3100\nup 1300\nleft 1200\nup 950\nleft 1900\ndown 2250\n"
SIDES = "AB 3100\nBC 2200\nCD 3100\nDA 2200\n"


def said(room):
    return " ".join(note.line(Wording()) for note in room.notes)


def table(head, *columns):
    return "\n".join([head, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def distances(corners, pairs, errors=0):
    lengths = np.array([math.dist(corners[a], corners[b]) for a, b in pairs]) + errors
    return "".join(
        f"{chr(65 + a)}-{chr(65 + b)} {d:.0f}\n" for (a, b), d in zip(pairs, lengths, strict=True)
    )


def walls(count):
    return list(pairwise([*range(count), 0]))


LENGTHS = [3100, 1300, 1200, 950, 1900, 2250]
NOTES = {
    "walk": WALK,
    "titled": f"Bathroom 2, about 3.1m x 2.3m\n\n{WALK}measured on 3 May 2026",
    "compass": "east 3.1m\nN 1.3m\nwest 1.2 m (door wall)\nnorth 95cm\nW 1m90\nsouth 2,25m",
    "one line": WALK.replace("\n", ", "),
    "back to front": re.sub(r"(\w+) (\d+)", r"\2 mm \1", WALK),
    "numbered": "".join(f"{n}. {line}\n" for n, line in enumerate(WALK.splitlines(), 1)),
    "lettered": "".join(
        f"{a}{b}: {line}\n"
        for a, b, line in zip("ABCDEF", "BCDEFA", WALK.splitlines(), strict=True)
    ),
    "csv": WALK.replace(" ", ","),
    "German": "alle in cm\nrechts 310\noben 130\nlinks 120\noben 95\nlinks 190\nunten 225",
    "closed for us": WALK.replace("down 2250", "close"),
    "turning": "forward 3100\nturn left\nforward 1300\nturn left\nforward 1200\nturn right\n"
    "forward 950\nturn left\nforward 1900\nturn left\nforward 2250",
    "steps": table("dx,dy", *np.diff(CORNERS, axis=0, append=[(0, 0)]).T),
    "angles": table(
        "wall,length (cm),inside angle", "ABCDEF", np.divide(LENGTHS, 10), [90, 90, 270, 90, 90, 90]
    ),
    "angles at the start": table(
        "wall,length,angle", "ABCDEF", LENGTHS, ["90°"] * 3 + ["270°", "90°", "90°"]
    ),
    "turns": table("length,turn", LENGTHS, ["L", "left", "R", "L", 90, 90]),
    "bearings": table("Länge;Richtung", LENGTHS, [90, 0, 270, 0, 270, 180]).replace(",", ";"),
    "directions": table("direction,distance", ["E", "N", "W", "N", "W", "S"], LENGTHS),
    "walls alone": table("wall,mm", range(1, 7), LENGTHS),
    "distances": distances(CORNERS, [*walls(6), (0, 2), (0, 3), (0, 4)]),
    "from and to": "from,to,length\n"
    + re.sub("[- ]", ",", distances(CORNERS, [*walls(6), (1, 3), (0, 3), (3, 5)])),
    "walk and diagonal": WALK + "A to C = 3362",
    "utf-16": WALK.encode("utf-16"),
}


@pytest.mark.parametrize("name", NOTES)
def test_one_room_in_every_form(read, name):
    assert shapely.hausdorff_distance(read("notes.txt", NOTES[name]), ELL) < 2


def test_slanting_walls_and_a_clockwise_survey(read):
    cut = Polygon([(0, 0), (3000, 0), (3000, 1400), (2400, 2200), (0, 2200)])
    walk = "right 3000\nup 1400\n{}\nleft 2400\ndown 2200"
    assert (read("a.txt", walk.format("slant left 600 up 800")) ^ cut).area < 1
    bearings = table(
        "length,bearing", [3000, 1400, 1000, 2400, 2200], ["E", 0, "N 36°52' W", 270, 180]
    )
    assert shapely.hausdorff_distance(read("a.txt", bearings), cut) < 1
    for form in ("distances", "angles"):
        mirrored = read("a.txt", "going clockwise\n" + NOTES[form])
        assert shapely.hausdorff_distance(mirrored, Polygon(CORNERS * (1, -1))) < 2


@settings(max_examples=30)
@given(seed=st.integers(0, 10**6), walked=st.booleans())
def test_a_crooked_room_is_found_from_a_tape_that_is_a_little_out(understand, seed, walked):
    rng = np.random.default_rng(seed)
    true = CORNERS + rng.uniform(-25, 25, (6, 2)) * (CORNERS > 0)
    pairs = [*walls(6), (0, 2), (0, 3), (0, 4), (1, 3), (3, 5), (1, 5)]
    lines = distances(true, pairs, rng.uniform(-3, 3, len(pairs))).splitlines()
    if walked:
        lines[:6] = [
            f"{step.split()[0]} {line.split()[1]}"
            for step, line in zip(WALK.splitlines(), lines, strict=False)
        ]
    room = understand("notes.txt", "\n".join(lines))
    assert shapely.hausdorff_distance(room.polygon, Polygon(true)) < 12
    assert 0 < float(re.search(r"changed by more than ([\d.]+) mm", said(room))[1]) < 5
    assert "square" not in said(room)


def test_a_walk_keeps_its_lengths_and_says_what_it_assumed(understand):
    room = understand("notes.txt", "right 3100\nup 2200\nleft 3118\ndown 2194")
    sides = np.hypot(*np.diff(room.polygon.exterior.coords, axis=0).T)
    assert sorted(sides) == pytest.approx([2194, 2200, 3100, 3118], abs=0.05)
    assert "within 19 mm" in said(room) and "nearly square" in said(room) and "A-C" in said(room)


def test_a_diagonal_overrules_square_corners(read):
    skewed = np.array([(0, 0), (3100, 0), (3250, 2200), (150, 2200)])
    room = read(
        "notes.txt", "right 3100\nup 2205\nleft 3100\ndown 2205\n" + distances(skewed, [(0, 2)])
    )
    assert shapely.hausdorff_distance(room, Polygon(skewed)) < 2


@pytest.mark.parametrize("wrong", range(11))
def test_the_one_wrong_distance_is_named(read, wrong):
    pairs = [*walls(6), (0, 2), (0, 3), (0, 4), (1, 3), (3, 5)]
    with pytest.raises(QuasitileError, match=f"likely wrong is line {wrong + 1} ") as error:
        read("notes.txt", distances(CORNERS, pairs, 90 * (np.arange(11) == wrong)))
    implied = float(re.search(r"would be (\d+)", str(error.value))[1])
    assert implied == pytest.approx(math.dist(*CORNERS[list(pairs[wrong])]), abs=3)


@pytest.mark.parametrize(
    ("text", "cause"),
    {
        WALK.replace("1200", "2100"): r"end 900 mm from .* line 3 .* C-D would be 1200 mm",
        WALK.replace("up 950", "down 950"): "likely wrong is line 4 ",
        WALK.replace("down 2250", ""): "end 2250 mm .* wall that is missing",
        NOTES["angles"].replace("270", "90"): r"line 4 .* would be 270°",
        "AB 3100\nBC 2200\nCD 2500\nDA 2280": "do not fix the room.* measure (A-C|B-D) too",
        "AB 3000\nBC 1400\nCD 1000\nDE 2400\nEA 2200\nAC 3311": "measure [A-E]-[A-E] too",
        "AB 3100\nBC 2200\nCD 3100\nAC 3801": "D-A is not measured",
        WALK + "A-K 3000": "Line 7 .* not between two corners",
        WALK + "A-C 9000": "line 7 ",
        WALK.replace("left 1200", "lfet 1200"): "Line 3 ",
        WALK.replace("right", "rihgt"): "Line 1 ",
        WALK.replace("left 1200", "left 1200 or so 1250"): "Line 3 ",
        WALK.replace("left 1200", "left 600 up 400"): "Line 3 .* slants",
        WALK.replace("left 1200", "the door\nleft 1200"): "Line 3 ",
        WALK + "drain 110 from AB 600 from FA 500": "Line 7 .* which number is the size",
        WALK + "drain 11cm, 600 from AB, 500 from FA": "without a unit among mixed",
        NOTES["angles"].replace("310.0", ""): "Line 2 ",
        NOTES["from and to"] + "A,C,n/a": "Line 11 ",
        "From the door " + WALK.replace("down 2250", "close"): "Line 1 ",
        WALK + "not clockwise": "Line 7 ",
        WALK + "drain edge 110, 600 from AB, 500 from FA": "Line 7 ",
        WALK.replace("1200", "1260")
        + distances(CORNERS, [(0, 2), (0, 3), (3, 5)]): "Line 3 .* would be 120[01]",
        WALK + "height 2400": "Line 7 ",
        WALK + "drain 600 from AB, 500 from FA": "Line 7 .* needs a size",
        WALK + "drain 110, 600 from AB, 500 from AC": "Line 7 .* AC, which is no wall",
        SIDES + "drain 110, 600 from AB, 1600 from CD": "Line 5 .* more than one place",
        SIDES + "drain 110, 1500 from A, 2500 from C": "Line 5 .* more than one place",
        SIDES + "drain 110, 600 from A, 600 from B": "Line 5 .* no place in the room",
        "right 310\nup 220\nleft 310\ndown 220": r"`unit` cm \(3.1 m\)",
        table("length,angle", [3100, 2200] * 2, [0, 90, 180, 270]): "Line 2 .* 'bearing'",
        "right 100\n" * 61: "60 walls",
    }.items(),
)
def test_surveys_that_cannot_be_trusted(read, text, cause):
    with pytest.raises(QuasitileError, match=cause):
        read("notes.txt", text)


@pytest.mark.parametrize(
    "lines",
    [
        "drain diameter 110, 800 from DA, 600 from AB",
        "Drain 110: 1000 from A, 2377 from B",
        "pipe 110mm dia, from left wall 800, from top 1600",
        "drain Ø110, 800 from wall 4 and 600 from wall 1",
        "Abfluss 110 from A 1000, from D 1789",
        "floor drain radius 55, 800 from DA, 600 from AB",
        "pipe circumference 346, 800 from DA, 600 from AB",
        "drain 110\nA-drain 1000\ndrain-B 2377",
        "drain at 800, 600, diameter 110",
        "drain 110, 1000 from A, 2802 from C, 600 from AB",
    ],
)
def test_a_drain_by_its_distances(read, lines):
    (hole,) = map(Polygon, read("notes.txt", SIDES + lines).interiors)
    assert hole.centroid.distance(Point(800, 600)) < 1.5
    assert hole.area == pytest.approx(math.pi * 55**2, rel=0.01)


def test_a_side_means_the_wall_that_the_hole_faces(read):
    room = read(
        "notes.txt",
        WALK + "duct 300x200, 400 from top, 2500 from left\npipe 40, 400 from top, 500 from left",
    )
    found = sorted(Polygon(ring).bounds for ring in room.interiors)
    assert np.array(found) == pytest.approx(
        np.array([(480, 1830, 520, 1870), (2350, 800, 2650, 1000)])
    )


@pytest.mark.parametrize(
    "sides",
    [
        "top,right,bottom,left",
        "north wall,east wall,south wall,west wall",
        "North:,East:,South:,West:",
    ],
)
def test_four_walls_named_by_their_sides(read, sides):
    lines = [
        f"{side} {length}" for side, length in zip(sides.split(","), [3100, 2200] * 2, strict=True)
    ]
    room = read(
        "notes.txt", "\n".join([*lines, "square drain 150, 800 from left, 600 from bottom"])
    )
    assert (room ^ BOX - box(725, 525, 875, 675)).area < 1

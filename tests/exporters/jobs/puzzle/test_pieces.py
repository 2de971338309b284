"""The pieces, judged on sections of STL files that another library has read."""

import re
from itertools import product

import numpy as np
import pytest
import shapely
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from support.printed_pieces import assembled, exported, nearest_wrong_join, pairings
from support.solids import assert_printable, assert_walls, section
from support.tilings import ARROWS

from quasitile.core import QuasitileError
from quasitile.core.families import PLANE_NAMES

PENROSE = ["penrose", "kite-dart"]
SIDES = [{}, {"notched": False}, {"interlock": True}]
SIDES += [{"notch": notch} for notch in ("classic", "wave", "knob")]


@pytest.mark.parametrize("tiling", PENROSE)
@pytest.mark.parametrize(
    "settings",
    [
        *({"edge": e, "clearance": c} for e in (20, 30, 55, 100) for c in (0.05, 0.2, 0.5)),
        {"notch": "classic", "edge": 20, "clearance": 0.5},
        {"notch": "classic", "clearance": 0.2},
        {"notch": "wave", "clearance": 0.2},
        {"notch": "wave", "edge": 45, "clearance": 0.5},
        {"interlock": True, "clearance": 0.2},
        {"interlock": True, "edge": 45, "clearance": 0.4},
    ],
    ids=str,
)
def test_legal_pairings_fit_and_all_others_collide(tiling, settings):
    fitting = colliding = impossible = 0
    for legal, a, b, *tiles in pairings(exported(tiling=tiling, **settings)):
        if not legal:
            assert not a.intersection(b).buffer(-0.1).is_empty
            colliding += 1
        elif shapely.intersection(*tiles, grid_size=1e-6).area > 1:
            impossible += 1
        else:
            assert a.distance(b) == pytest.approx(settings["clearance"], abs=0.01)
            fitting += 1
    # Two darts' notches have matching arrows, but 216° twice is more than a full turn.
    assert (fitting, impossible, colliding) == (
        (16, 0, 112) if tiling == "penrose" else (14, 2, 112)
    )


@pytest.mark.parametrize(
    ("tiling", "edge", "interlock"),
    [
        *product(PENROSE, (18, 30, 60), [False]),
        *product(PENROSE, [30], [True]),
        ("ammann-beenker", 30, False),
    ],
)
def test_every_wrong_join_stands_off_however_it_is_slid_and_tilted(tiling, edge, interlock):
    pieces = exported(tiling=tiling, edge=edge, interlock=interlock)
    assert nearest_wrong_join(pieces, edge, 0.06 * edge) >= 0.05 * edge


@pytest.mark.parametrize(
    ("tiling", "areas"),
    {
        "penrose": (841.974, 133.945, 0.150, 514.115, 130.308, 0.248),
        "kite-dart": (517.413, 108.904, 0.056, 314.375, 105.034, 0.036),
    }.items(),
)
def test_classic_notches_are_as_released_with_their_fault(tiling, areas):
    pieces = exported(tiling=tiling, notch="classic")
    shapes = [section(mesh, 2) for mesh, _ in pieces.values()]
    found = [value for shape in shapes for value in (shape.area, shape.length, shape.centroid.y)]
    assert found == pytest.approx(areas, abs=0.01)
    assert nearest_wrong_join(pieces, 30, 1.5) < 1


@pytest.mark.parametrize("tiling", PENROSE)
@pytest.mark.parametrize("sides", [{"interlock": True}, {"notch": "knob"}], ids=str)
def test_an_interlocked_join_holds_against_a_pull_in_any_direction(tiling, sides):
    pulls = np.outer((0.6, 1, 1.5), np.exp(2j * np.pi * np.arange(36) / 36)).ravel()
    for legal, a, b, *_ in pairings(exported(tiling=tiling, **sides)):
        if legal:
            moved = [shapely.affinity.translate(b, pull.real, pull.imag) for pull in pulls]
            assert shapely.intersects(a, moved).all()


@pytest.mark.parametrize("tiling", ["penrose", "hat"])
def test_a_magnets_pocket_is_in_the_underside_with_walls_all_round(tiling):
    for mesh, _ in exported(tiling=tiling, magnet=(6, 2)).values():
        low = section(mesh, 1)
        (pocket,) = map(shapely.Polygon, low.interiors)
        assert mesh.is_volume and pocket.area == pytest.approx(np.pi * 3.1**2, rel=0.01)
        assert low.exterior.distance(pocket) > 1.2
        assert section(mesh, 2.15).interiors and not section(mesh, 2.25).interiors
    with pytest.raises(QuasitileError, match=r"thickness=5\.8"):
        exported(tiling=tiling, magnet=(6, 5))
    with pytest.raises(QuasitileError, match="smallest edge") as refusal:
        exported(tiling=tiling, magnet=(30, 2))
    assert exported(
        tiling=tiling, magnet=(30, 2), edge=int(re.search(r"is (\d+)", str(refusal.value))[1])
    )


@pytest.mark.parametrize("tiling", PENROSE)
def test_the_gap_is_even_all_round_a_piece(tiling):
    shapes = assembled(tiling, 2)
    others = shapely.union_all(shapes[1:])
    gaps = shapely.distance(
        shapes[0].exterior.interpolate(np.linspace(0, 1, 300), normalized=True), others
    )
    assert np.percentile(gaps, [0, 85]) == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize("tiling", PENROSE)
@pytest.mark.parametrize("sides", SIDES, ids=str)
def test_arcs_join_up_across_tiles(tiling, sides):
    bodies, arcs = (assembled(tiling, z, **sides) for z in (2, 4.3))
    for index in range(15):
        ends = shapely.line_merge(bodies[index].exterior.intersection(arcs[index].buffer(0.002)))
        ends = shapely.get_parts(ends.buffer(0.01))
        others = shapely.union_all(arcs[:index] + arcs[index + 1 :]).buffer(0.25)
        continued = [end.intersection(others).area > 0.8 * end.area for end in ends]
        # A wide arc also fills a knob's neck, so touches the outline there without ending.
        assert sum(continued) == 4 and (all(continued) or "interlock" in sides)


@pytest.mark.parametrize("tiling", PENROSE)
def test_raised_arrows_point_the_way_of_the_rules(tiling):
    for kind, (mesh, corners) in exported(tiling=tiling, marks="arrows").items():
        marks = shapely.get_parts(section(mesh, 4.3))
        one_head = min(mark.area for mark in marks)
        found = set()
        for mark in marks:
            hull = np.array(mark.convex_hull.simplify(0.05).exterior.coords) @ (1, 1j)
            tip = hull[np.abs(hull - mark.centroid.coords[0] @ np.array([1, 1j])).argmax()]
            found.add(
                (1 + (mark.area > 1.5 * one_head), heading(tip - complex(*mark.centroid.coords[0])))
            )
        sides = (np.roll(corners, -1, axis=0) - corners) @ (1, 1j)
        rules = zip(sides, ARROWS[kind], strict=True)
        assert found == {(heads, heading(s if along else -s)) for s, (heads, along) in rules}


def heading(vector):
    return round(np.angle(vector, deg=True) / 18) % 20


@settings(max_examples=60)
@given(
    tiling=st.sampled_from(PLANE_NAMES),
    edge=st.floats(8, 120),
    clearance=st.floats(0.01, 0.8),
    thickness=st.floats(2, 10),
    chamfer=st.sampled_from([0, 0.05, 0.4, 0.8]),
    marks=st.sampled_from([None, "arcs", "arrows", "none"]),
    relief=st.sampled_from(["raised", "engraved"]),
    sides=st.sampled_from(SIDES),
)
def test_every_piece_offered_is_printable(sides, **settings):
    try:
        pieces = exported(**settings, **sides)
    except QuasitileError:
        reject()
    for mesh, _ in pieces.values():
        assert_printable(mesh)
        assert_walls(section(mesh, settings["chamfer"] + 0.3), 1.2)


def test_thickness_chamfer_and_marks_are_as_asked():
    for relief, top, z in (("raised", 5.8, 5.4), ("engraved", 5, 4.6)):
        mesh, _ = exported(thickness=5, chamfer=0.5, relief=relief, mark_height=0.8)["fat"]
        body, marked = section(mesh, 2), section(mesh, z)
        assert mesh.bounds[1, 2] == pytest.approx(top)
        assert len(marked.geoms) == (2 if relief == "raised" else 3)
        assert section(mesh, 0.1).exterior.distance(body.exterior) == pytest.approx(0.4, abs=0.02)


def test_plain_pieces_are_the_inset_tile():
    for mesh, corners in exported(notched=False, marks="none", chamfer=0).values():
        inset = shapely.Polygon(corners).buffer(-0.1)
        assert section(mesh, 2).symmetric_difference(inset).area < 2


@pytest.mark.parametrize("tiling", PENROSE)
@pytest.mark.parametrize("clearance", [0.2, 1.5])
def test_the_refusal_names_the_smallest_edge_that_works(tiling, clearance):
    with pytest.raises(QuasitileError) as refusal:
        exported(tiling=tiling, edge=5, clearance=clearance)
    edge = int(re.search(r"works is (\d+) mm", str(refusal.value))[1])
    for legal, a, b, *_ in pairings(exported(tiling=tiling, edge=edge, clearance=clearance)):
        assert legal or a.intersects(b)
    with pytest.raises(QuasitileError):
        exported(tiling=tiling, edge=edge - 1, clearance=clearance)

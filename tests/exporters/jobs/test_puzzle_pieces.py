"""The pieces, judged on sections of STL files that another library has read."""

import io
import re
from functools import cache
from itertools import product

import numpy as np
import pytest
import shapely
import trimesh
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from support.solids import assert_printable, assert_walls, laid, section
from support.tilings import ARROWS, kind_names

from quasitile.core import QuasitileError, generate
from quasitile.core.families import PLANE_NAMES
from quasitile.exporters import PuzzleOptions
from quasitile.exporters.formats.meshes import stl
from quasitile.exporters.jobs.puzzle.pieces import make_pieces
from quasitile.exporters.meshes.mesh import PlacedMesh

PENROSE = ["penrose", "kite-dart"]


@cache
def exported(**settings):
    """Each kind's mesh and ideal corners."""
    options, found = PuzzleOptions(**settings), {}
    for piece in make_pieces(options):
        stl.write(stream := io.BytesIO(), [PlacedMesh(piece.mesh)])
        mesh = trimesh.load_mesh(io.BytesIO(stream.getvalue()), file_type="stl")
        found[piece.tile.name] = (mesh, piece.tile.outline * options.edge)
    return found


def pairings(pieces, slide=0.0):
    """Every side against every side: whether it is legal, both sections and both ideal tiles."""
    sides = [
        (ARROWS[kind][k], section(mesh, 2), shapely.Polygon(corners), corners[[k, (k + 1) % 4]])
        for kind, (mesh, corners) in pieces.items()
        for k in range(4)
    ]
    for (arrow, shape, tile, ends), other, face_up in product(sides, sides, (True, False)):
        legal = face_up and other[0] == (arrow[0], not arrow[1])
        target = ends + slide * (ends[1] - ends[0])
        source = other[3][::-1] if face_up else other[3]
        placed = [laid(part, source, target, mirrored=not face_up) for part in other[1:3]]
        yield legal, shape, placed[0], tile, placed[1]


@pytest.mark.parametrize("tiling", PENROSE)
@pytest.mark.parametrize("edge", [20, 30, 55, 100])
@pytest.mark.parametrize("clearance", [0.05, 0.2, 0.5])
def test_legal_pairings_fit_and_all_others_collide(tiling, edge, clearance):
    fitting = colliding = impossible = 0
    for legal, a, b, *tiles in pairings(exported(tiling=tiling, edge=edge, clearance=clearance)):
        if not legal:
            assert not a.intersection(b).buffer(-0.1).is_empty
            colliding += 1
        elif shapely.intersection(*tiles, grid_size=1e-6).area > 1:
            impossible += 1
        else:
            assert a.distance(b) == pytest.approx(clearance, abs=0.01)
            fitting += 1
    # Two darts' notches have matching arrows, but 216° twice is more than a full turn.
    assert (fitting, impossible, colliding) == (
        (16, 0, 112) if tiling == "penrose" else (14, 2, 112)
    )


def test_no_wrong_pairing_fits_by_sliding():
    for slide in np.linspace(-0.3, 0.3, 31):
        for legal, a, b, *_ in pairings(exported(), slide):
            assert legal or a.intersects(b), slide


@pytest.mark.parametrize("tiling", PENROSE)
def test_the_gap_is_even_all_round_a_piece(tiling):
    shapes = assembled(tiling, 2)
    others = shapely.union_all(shapes[1:])
    gaps = shapely.distance(
        shapes[0].exterior.interpolate(np.linspace(0, 1, 300), normalized=True), others
    )
    assert np.percentile(gaps, [0, 85]) == pytest.approx(0.2, abs=0.01)


def assembled(tiling, z, **settings):
    """Sections of a patch, the tile nearest the middle first."""
    pieces, patch = exported(tiling=tiling, **settings), generate(tiling, radius=3)
    sections = {kind: section(mesh, z) for kind, (mesh, _) in pieces.items()}
    order = np.argsort(np.hypot(*patch.polygons.mean(axis=1).T))
    kinds = np.array(kind_names(patch))[order]
    return [
        laid(sections[kind], pieces[kind][1][:2], corners[:2])
        for kind, corners in zip(kinds, patch.polygons[order] * 30, strict=True)
    ]


@pytest.mark.parametrize("tiling", PENROSE)
@pytest.mark.parametrize("plain", [False, True])
def test_arcs_join_up_across_tiles(tiling, plain):
    bodies, arcs = (assembled(tiling, z, notched=not plain) for z in (2, 4.3))
    for index in range(15):
        ends = shapely.line_merge(bodies[index].exterior.intersection(arcs[index].buffer(0.002)))
        ends = shapely.get_parts(ends.buffer(0.01))
        others = shapely.union_all(arcs[:index] + arcs[index + 1 :]).buffer(0.25)
        assert len(ends) == 4
        assert all(end.intersection(others).area > 0.8 * end.area for end in ends)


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
    marks=st.sampled_from([None, "arrows", "none"]),
    relief=st.sampled_from(["raised", "engraved"]),
    notched=st.booleans(),
)
def test_every_piece_offered_is_printable(**settings):
    try:
        pieces = exported(**settings)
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

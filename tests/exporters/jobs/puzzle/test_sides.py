"""The wave, the knob and the user's own curves, judged on the solids that they give."""

import json
import re
import shlex
from itertools import product
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import trimesh
from shapely.affinity import scale, translate
from support.printed_pieces import assembled, exported, nearest_wrong_join, pairings
from support.solids import laid, section
from support.tilings import ARROWS, EXAMPLES

from quasitile.cli import main
from quasitile.core import QuasitileError, generate
from quasitile.core.families import get_family
from quasitile.exporters import PuzzleOptions, read_sides, write_puzzle
from quasitile.exporters.geometry.marks import arcs, on_tiles
from quasitile.exporters.jobs.puzzle.printer.coupon import coupon

PENROSE = ["penrose", "kite-dart"]
ZIGZAG = json.loads((EXAMPLES / "zigzag.json").read_text())
QUICK = ("--pieces", 2, "--no-tray", "--no-booklet")


def sines(*heights):
    """Return a curve that is a sum of sines, with these heights in millimetres on a 30 mm edge."""
    shares = np.linspace(0, 1, 81)
    waves = np.sin(np.pi * np.outer(shares, np.arange(1, len(heights) + 1)))
    return np.column_stack([shares, waves @ heights / 30]).tolist()


def saved(folder, tiling="penrose", **curves):
    own = ZIGZAG["curves"] if tiling == "penrose" else {}
    (folder / "own.json").write_text(
        json.dumps(ZIGZAG | {"tiling": tiling, "curves": own | curves})
    )
    return folder / "own.json"


@pytest.mark.parametrize("tiling", [*PENROSE, "ammann-beenker"])
def test_a_wave_is_smooth_and_stands_off(tiling):
    pieces = exported(tiling=tiling, notch="wave")
    assert nearest_wrong_join(pieces, 30, 1.8) >= 1.5
    for mesh, corners in pieces.values():
        points = np.array(section(mesh, 2).exterior.simplify(0.002).coords)
        steps = np.diff(points, axis=0) @ (1, 1j)
        is_kink = np.abs(np.angle(steps[1:] / steps[:-1])) > 0.4
        assert (np.linalg.norm(points[1:-1][is_kink, None] - corners, axis=2).min(axis=1) < 3).all()


def hanging(shape, neck):
    """Return the area of the largest part that hangs on less than this width."""
    cores = sorted(shapely.get_parts(shape.buffer(-neck / 2)), key=lambda core: core.area)
    rest = shapely.get_parts(shape - cores[-1].buffer(neck / 2 + 0.01))
    return shapely.area(rest).max()


@pytest.mark.parametrize("tiling", PENROSE)
def test_nothing_larger_than_a_knob_hangs_on_less_than_3_mm(tiling):
    for mesh, corners in exported(tiling=tiling, notch="knob").values():
        shape = section(mesh, 2)
        knob = shapely.area(shapely.get_parts(shape - shapely.Polygon(corners))).max()
        assert hanging(shape, 3) <= knob
        assert section(mesh, 0.1).buffer(-0.6).geom_type == "Polygon"
    # The same measure finds the jigsaw's weak wings.
    dart, _ = exported(tiling="kite-dart", interlock=True)["dart"]
    assert hanging(section(dart, 2), 3) > 30


@pytest.mark.parametrize("tiling", PENROSE)
def test_two_knobbed_sides_that_meet_wrongly_collide_or_leave_a_hole(tiling):
    holes = 0
    for legal, a, b, *_ in pairings(exported(tiling=tiling, notch="knob")):
        if not legal and not a.intersects(b):
            closed = shapely.union_all([a.buffer(0.15), b.buffer(0.15)])
            assert max(shapely.Polygon(ring).area for ring in closed.interiors) > 10
            holes += 1
    assert 0 < holes <= 32  # Only the four sockets can face each other, face up or face down.


@pytest.mark.sweep
@pytest.mark.parametrize("tiling", PENROSE)
def test_no_wrong_join_of_knobs_locks_however_far_it_is_slid(tiling):
    sides = []
    for kind, (mesh, corners) in exported(tiling=tiling, notch="knob").items():
        piece = section(mesh, 2).simplify(0.02)
        lobes = shapely.get_parts((piece ^ shapely.Polygon(corners)).buffer(-0.5))
        for k, arrow in enumerate(ARROWS[kind]):
            ends = corners[[k, (k + 1) % 4]]
            nearest = shapely.distance(shapely.LineString(ends), shapely.centroid(lobes)).argmin()
            shapes = (laid(each, ends, [(0, 0), (1, 0)]) for each in (piece, lobes[nearest]))
            sides.append((arrow, *shapes))
    locks = {True: 0, False: 0}
    for (arrow, fixed, socket), (other, *shapes), is_up in product(sides, sides, (True, False)):
        if not arrow[1] or other[1]:
            continue  # Only a knob against a socket could lock.
        shapely.prepare(fixed)
        turned, knob = (scale(each, -1 if is_up else 1, -1, origin=(0, 0)) for each in shapes)
        ring = shapely.get_coordinates(translate(turned, socket.centroid.x - knob.centroid.x))
        moves = np.stack(np.meshgrid(np.arange(-4, 4, 0.1), -np.arange(0, 6.5, 0.125)), axis=-1)
        is_clear = ~shapely.intersects(fixed, shapely.polygons(ring + moves[:, :, None])).all(
            axis=1
        )
        if (is_clear[:-1] & ~is_clear[1:]).any():
            locks[is_up and other[0] == arrow[0]] += 1
    # Each right join locks, but one of those would lay one dart over another.
    assert locks == {True: 8 if tiling == "penrose" else 7, False: 0}


def test_a_neck_that_may_snap_is_warned_of(run):
    printed = run("puzzle", "kite-dart", "--interlock", *QUICK)
    assert "dart piece hangs on a neck of 1.7 mm, and of 1.1 mm in the first layer" in printed
    assert "--notch knob" in printed
    for notch in ("deep", "wave", "knob"):
        assert "neck" not in run("puzzle", "kite-dart", "--notch", notch, *QUICK, "-o", notch)


@pytest.mark.parametrize("sides", [{"notched": False}, {}, {"notch": "wave"}, {"notch": "classic"}])
def test_a_kites_arcs_and_a_darts_are_two_curves(sides):
    for mesh, _ in exported(tiling="kite-dart", **sides).values():
        first, second = shapely.get_parts(section(mesh, 4.3))
        assert first.distance(second) > 1


def test_the_arcs_cross_a_kites_sides_at_the_golden_section():
    for tile in get_family("kite-dart").prototiles:
        for arc, stroke in zip(tile.arcs, arcs(tile, apart=True), strict=True):
            reach = np.linalg.norm(stroke.points[[0, -1]] - tile.outline[arc.corner], axis=1)
            powers = np.log(reach) / np.log((1 + 5**0.5) / 2)
            assert powers == pytest.approx(powers.round())


@pytest.mark.parametrize(
    ("name", "ratio", "notch"),
    [
        *(("hat", ratio, None) for ratio in (0.1, 0.3, 3**-0.5, 1, 3**0.5, 3, 4, 5, 10)),
        *(("spectre", None, notch) for notch in (None, "classic", "wave")),
    ],
)
def test_the_curves_on_hats_and_spectres_join_up(name, ratio, notch):
    tiling = generate(name, ratio=ratio, steps=2)
    ends = []
    for kind, tile in enumerate(tiling.family.prototiles):
        # On a notched tile, the first point and the last lie past the side.
        lines = [
            stroke.points[1:-1] if notch else stroke.points for stroke in arcs(tile, notch, 40)
        ]
        assert shapely.MultiLineString(lines).is_simple
        assert notch or shapely.Polygon(tile.outline).buffer(1e-6).contains(
            shapely.MultiLineString(lines)
        )
        ends += [
            on_tiles(line[[0, -1]], tiling, tiling.kinds == kind).reshape(-1, 2) for line in lines
        ]
    ends = np.concatenate(ends)
    covered = shapely.union_all(shapely.buffer(shapely.polygons(tiling.polygons), 1e-6))
    is_inner = shapely.distance(covered.boundary, shapely.points(ends)) > (0.2 if notch else 1e-3)
    meeting = (np.linalg.norm(ends[is_inner, None] - ends, axis=2) < 1e-3).sum(axis=1)
    assert is_inner.sum() > 100 and (meeting == 2).all()


def test_hats_and_spectres_are_blank_unless_marks_are_asked_for():
    for tiling in ("hat", "spectre"):
        assert {mesh.bounds[1, 2] for mesh, _ in exported(tiling=tiling).values()} == {4}
        for mesh, _ in exported(tiling=tiling, marks="arcs").values():
            assert len(section(mesh, 4.3).geoms) == (3 if tiling == "hat" else 7)


def test_own_curves_run_from_tail_to_head_with_y_to_the_left():
    sides = read_sides(EXAMPLES / "zigzag.json")
    for kind, (mesh, corners) in exported(notch=sides, clearance=0.02).items():
        border = section(mesh, 2).exterior
        for k, (heads, is_along) in enumerate(ARROWS[kind]):
            tail, head = (corners[[k, (k + 1) % 4]] @ (1, 1j))[:: 1 if is_along else -1]
            curve = np.array(ZIGZAG["curves"][["single", "double"][heads - 1]]) @ (1, 1j)
            middles = (tail + (curve[1:] + curve[:-1]) / 2 * (head - tail))[1:-1]
            assert shapely.distance(border, shapely.points(middles.real, middles.imag)).max() < 0.03
    shapes = assembled("penrose", 2, notch=sides)
    assert shapes[0].distance(shapely.union_all(shapes[1:])) == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize(
    ("curves", "cause"),
    [
        ({"single": [[0, 0], [1, 0]]}, "A wrong join fits"),
        ({"double": ZIGZAG["curves"]["single"]}, "A wrong join fits"),
        ({"single": sines(2), "double": sines(-1, 0, 1.5)}, "A wrong join fits"),
        ({"single": sines(0, 2)}, "A wrong join fits"),
        (
            {"single": [[0, 0], [0.3, 0], [0.42, -0.09], [0.66, 0.09], [0.78, 0], [1, 0]]},
            "slid to within",
        ),
        (
            {"single": [[0, 0], [0.6, 0], [0.6, 0.15], [0.63, 0.15], [0.63, 0], [1, 0]]},
            "thinner than",
        ),
        ({"single": [[0, 0], [0.1, 0.3], [1, 0]]}, "cross itself"),
        (
            {"single": [[0, 0], [0.7, 0.1], [0.7, -0.1], [0.4, 0.1], [0.8, 0.2], [1, 0]]},
            "cross itself",
        ),
    ],
)
@pytest.mark.parametrize(
    "job", ["puzzle", "floor --room 700x600", "tiling penrose", "cutter penrose"]
)
def test_curves_that_do_not_work_are_refused_and_drawn(
    job, curves, cause, tmp_path, monkeypatch, capsys
):
    if job != "puzzle":
        job += " --edge 30"
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, **curves)
    assert main([*job.split(), "--notch", "own.json", "-o", "out.svg"]) == 2
    message = capsys.readouterr().err
    assert cause in message and "own-fault.svg" in message and message.count("\n") == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["own-fault.svg", "own.json"]
    layers = {group.get("id"): group for group in ElementTree.parse("own-fault.svg").getroot()}

    def shapes(layer):
        found = (each.get("points") for each in layers[layer].iterfind(".//{*}polygon"))
        return [
            shapely.LinearRing(np.array(re.split("[ ,]", p), float).reshape(-1, 2)) for p in found
        ]

    # The red ring is round a place on the pieces.
    assert shapes("fault")[0].intersects(shapes("outlines")).all()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "other"}, '"format" must be'),
        ({"version": 2}, "upgrade Quasitile"),
        ({"tiling": "hat"}, "cannot have curves"),
        ({"colour": "red"}, "not known"),
        ({"curves": {"single": [[0, 0], [1, 0]]}}, 'no "double"'),
        ({"curves": ZIGZAG["curves"] | {"short": []}}, "'short'"),
        ({"curves": ZIGZAG["curves"] | {"single": [[0, 0], [30, 0]]}}, "point 2: x must be"),
        ({"curves": ZIGZAG["curves"] | {"single": [[1, 0], [0, 0]]}}, "from [0, 0] to [1, 0]"),
        ({"curves": ZIGZAG["curves"] | {"single": [[0, 0], [0.5, "0.1"], [1, 0]]}}, "point 2: y"),
        ({"curves": ZIGZAG["curves"] | {"single": [[0, 0]] * 1000 + [[1, 0]]}}, "1,000 points"),
        (
            {"curves": ZIGZAG["curves"] | {"single": [[k / 400, k % 2 / 50] for k in range(401)]}},
            "intricate",
        ),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(change, cause, refused, tmp_path):
    (tmp_path / "own.json").write_text(json.dumps(ZIGZAG | change))
    message = refused("puzzle", "--notch", "own.json")
    assert cause in message and "own.json" in message


def test_own_curves_choose_their_family_and_suit_no_other(run, refused, tmp_path):
    saved(tmp_path, "spectre", side=sines(0, 3))
    assert "Spectres" in run("puzzle", "--notch", "own.json", *QUICK)
    for other in ("hat", "penrose"):
        assert "are for Spectres" in refused("puzzle", other, "--notch", "own.json")
    assert "cannot have --notch knob" in refused("puzzle", "spectre", "--notch", "knob")
    with pytest.raises(QuasitileError, match="face down"):
        write_puzzle("a", PuzzleOptions(notch=saved(tmp_path, "spectre", side=sines(3))))


@pytest.mark.parametrize("job", ["puzzle --pieces 2 --no-tray", "floor --room 700x600"])
def test_a_job_holds_a_copy_of_the_curves(job, run, tmp_path):
    name = job.split()[0]
    run(*job.split(), "--notch", saved(tmp_path), "-o", "first")
    (tmp_path / "own.json").unlink()
    first = json.loads((tmp_path / f"first/{name}.json").read_text())
    assert first["options"]["notch"] == ZIGZAG and first["notch"] == "own"
    run(*shlex.split(first["command"])[1:], "-o", "again")
    run(*job.split(), "--like", f"first/{name}.json", "-o", "like")
    piece = "pieces/fat.stl" if name == "puzzle" else "floor.stl"
    assert len({(tmp_path / each / piece).read_bytes() for each in ("first", "again", "like")}) == 1
    assert "differ" in run(*job.split(), "--notch", "wave", "-o", "first")
    assert "Hats" in run(
        *job.split(), "--like", f"like/{name}.json", "--tiling", "hat", "-o", "hats"
    )


@pytest.mark.parametrize("notch", ["deep", "wave", "knob", EXAMPLES / "zigzag-kites.json"], ids=str)
def test_the_coupon_jams_if_the_printer_prints_too_large(notch):
    bars = coupon(PuzzleOptions(tiling="kite-dart", notch=notch))[:2]
    a, b = (section(trimesh.Trimesh(bar.vertices, bar.faces), 2) for bar in bars)
    b = laid(b, [(0, 0), (1, 0)], [(0, 0), (-1, 0)])
    assert not a.intersects(b)
    # Each side is 0.1 mm too large, so the pair for a clearance of 0.1 mm must stand well open.
    moves = product(np.linspace(-0.3, 0.3, 13), np.linspace(0, 0.6, 7))
    assert all(a.buffer(0.1).intersects(translate(b.buffer(0.1), *move)) for move in moves)

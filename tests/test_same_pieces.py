"""The same command gives the same pieces as it did in release 0.2. People have cut them.

Sheets and plates may improve. If one of these tests fails, mend the product, not the stored file.
"""

import json
import shlex
import shutil
from pathlib import Path

import pytest
import shapely
from support import pieces
from support.pieces import JOBS, STORED, assert_same, output_of, pieces_in

from quasitile.core.basics.version import VERSION


def case(name):
    """A search among edges goes by the sheets that each needs, so it depends on the nester."""
    searches_edges = "--edge-range" in JOBS[name][-1]
    return pytest.param(name, marks=[pytest.mark.full_effort] if searches_edges else [])


def with_parted_arcs(stored, made):
    """Return the stored kites and darts with today's arcs, once those are seen to end as before.

    In release 0.2 a tile's two arcs ran together in its middle, which was a fault.
    """
    mended = []
    for number, ((name, old), (_, new)) in enumerate(zip(stored, made, strict=True)):
        if name.endswith("97%"):
            border = shapely.LinearRing(stored[number - 1][1][0])
            old_ends, new_ends = (
                shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings]).buffer(0.01)
                & border
                for rings in (old, new)
            )
            # Where a band runs along a socket, its side has moved by a tenth of a millimetre.
            assert old_ends.hausdorff_distance(new_ends) < 0.15, name
            old = new
        mended.append([name, old])
    return mended


@pytest.mark.parametrize("name", [case(name) for name in JOBS])
def test_a_job_gives_the_stored_pieces_and_so_does_its_command(name, run):
    expected = pieces.stored("0.2", name)
    pieces.make(name, run)
    if name == "puzzle-kites":
        expected = with_parted_arcs(expected, pieces_in(output_of(name)))
    assert_same(pieces_in(output_of(name)), expected)
    if name.startswith("tiling"):
        return
    record = json.loads(Path(f"job/{name.partition('-')[0]}.json").read_text())
    assert record["quasitile"] == VERSION
    # The command must do without the files that the job was made from.
    for source in ("room.txt", "sphinx.json", "saved.json"):
        Path(source).unlink(missing_ok=True)
    shutil.rmtree("field", ignore_errors=True)
    program, *words = shlex.split(record["command"])
    assert program == "quasitile"
    run(*words, "-o", "again")
    assert_same(pieces_in(Path("again")), expected)
    again = json.loads(Path(f"again/{name.partition('-')[0]}.json").read_text())
    cut_or_printed = [file for file in record["files"] if file.startswith(("sheets/", "plates/"))]
    assert cut_or_printed and all(file in again["files"] for file in cut_or_printed)


@pytest.mark.parametrize(
    "fault",
    [
        lambda found: found[3][1][0][0].__setitem__(0, found[3][1][0][0][0] + 0.05),
        lambda found: found[3].__setitem__(0, found[3][0].replace("sheet", "colour-b")),
        lambda found: found.reverse(),
        lambda found: found.pop(),
    ],
)
def test_the_comparison_notices_a_changed_piece(fault):
    found = pieces.stored("0.2", "floor-readme")
    fault(found)
    with pytest.raises(AssertionError):
        assert_same(found, pieces.stored("0.2", "floor-readme"))


@pytest.mark.parametrize(
    ("tiling", "count"), [("penrose", 12), ("kite-dart", 12), ("spectre", 5), ("ammann-beenker", 5)]
)
def test_classic_pieces_fit_those_of_release_0_1(run, tiling, count):
    run("puzzle", "--tiling", tiling, "--pieces", count, "--notch", "classic", "-o", "job")

    def below_the_marks(found):
        # The arcs on top have had slightly other ends since 0.2, which does not change the fit.
        return [piece for piece in found if not piece[0].endswith("97%")]

    expected = pieces.stored("0.1", f"puzzle-{tiling}")
    assert_same(below_the_marks(pieces_in(Path("job"))), below_the_marks(expected))


@pytest.mark.parametrize(
    "file", ["floor.json", "0.1/floor-hats.json", "0.1/floor-notched.json", "0.2/floor.json"]
)
def test_like_repeats_a_stored_floor(run, file):
    def laid(path):
        found = json.loads(path.read_text())["pieces"]
        return [[f"{p['id']}: {p['kind']}", [p["outer"], *p["holes"]]] for p in found]

    run("floor", "--like", STORED / file, "-o", "job")
    assert_same(laid(Path("job/floor.json")), laid(STORED / file))
    run(*shlex.split(json.loads(Path("job/floor.json").read_text())["command"])[1:], "-o", "again")
    assert_same(laid(Path("again/floor.json")), laid(STORED / file))

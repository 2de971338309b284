"""The booklet as a reader gets it, with its numbers checked by other means than its own search."""

import json
import re
from collections import Counter
from functools import cache
from itertools import product

import numpy as np
import pytest
import shapely
from support.invariants import assert_apart
from support.paper import pages_of
from support.tilings import EXAMPLES

from quasitile.core import generate
from quasitile.core.families import NAMES, get_family
from quasitile.core.game import judge
from quasitile.exporters import PuzzleOptions, read_substitution, read_tiling, write_puzzle
from quasitile.exporters.geometry.sides.checking import ideal_outline
from quasitile.exporters.jobs.puzzle.booklet import fillings as search
from quasitile.exporters.jobs.puzzle.booklet.laying import Corner, tiles_of

GROUND = "#f3f0e8"


@pytest.fixture(scope="module")
def booklet(tmp_path_factory):
    @cache
    def booklet(tiling, **settings):
        folder = tmp_path_factory.mktemp("booklet")
        family = read_substitution(EXAMPLES / tiling) if tiling.endswith(".json") else tiling
        options = PuzzleOptions(tiling=family, **{"pieces": 40, "tray": False} | settings)
        return write_puzzle(folder, options), pages_of(folder / "booklet.pdf"), options

    return booklet


def page_of(pages, number):
    return next(page for page in pages if f"Challenge {number}:" in page.words)


@pytest.mark.parametrize("tiling", [*NAMES, "sphinx.json"])
def test_every_family_has_six_challenges_from_its_own_pieces_and_the_answers_last(booklet, tiling):
    record, pages, _ = booklet(tiling)
    challenges = record["challenges"]
    stock = {piece["kind"]: piece["count"] for piece in record["pieces"]}
    assert len(challenges) >= 6
    for number, challenge in enumerate(challenges, 1):
        assert challenge["task"] in page_of(pages, number).words
        for tiles in [
            *challenge["answers"],
            challenge.get("patch", []) + challenge.get("forced", []),
        ]:
            assert Counter(tile["kind"] for tile in tiles) <= Counter(stock)
    sizes = [
        sum(each["pieces"].values()) for each in challenges if each["kind"] in ("outline", "stack")
    ]
    assert sizes == sorted(sizes) and sizes[0] <= 3 and sizes[-1] >= 7
    is_answer = ["Answers" in page.words for page in pages]
    assert is_answer[-1] and is_answer == sorted(is_answer)
    answers = " ".join(page.words for page in pages if "Answers" in page.words)
    assert re.findall(r"Challenge (\d+)", answers) == [str(n + 1) for n in range(len(challenges))]
    assert ("never repeats" in pages[2].words) == (tiling != "sphinx.json")
    for page in pages:
        paper = shapely.box(5, 5, *page.size - 5)
        assert all(paper.contains(text.box) for text in page.texts if text.words)
        assert all(paper.contains(shape.envelope) for shape, _ in page.fills)


@pytest.mark.parametrize(
    "settings",
    [
        {"tiling": "kite-dart", "pieces": 15, "notch": "knob", "thickness": 3},
        {"tiling": "penrose", "pieces": 12, "interlock": True},
        {"tiling": "spectre", "pieces": 8},
        {"tiling": "penrose", "pieces": 10, "machine": "paper"},
    ],
    ids=str,
)
def test_a_small_set_has_six_challenges_too(booklet, settings):
    assert len(booklet(**settings)[0]["challenges"]) >= 6


def notched_pieces(tiles, options):
    shapes = []
    for tile in tiles:
        prototile = options.family.prototiles[options.family.kinds.index(tile["kind"])]
        own, there = (np.array(c[:2]) @ (1, 1j) for c in (prototile.outline * 30, tile["corners"]))
        ring = ideal_outline(prototile, options.sides, 30) @ (1, 1j)
        ring = there[0] + ring * (there[1] - there[0]) / own[1]
        shapes.append(
            shapely.Polygon(np.column_stack([ring.real, ring.imag])).buffer(
                1e-3, join_style="mitre"
            )
        )
    return shapes


def ways_to_fill(plain, notched, options, stock):
    """Count by shapes alone, with no arrows, working from the right instead of from below.

    ``plain`` and ``notched`` are what is still empty, without the notches and with them.
    """
    plain = plain.buffer(-0.01, join_style="mitre").buffer(0.01, join_style="mitre", mitre_limit=99)
    if plain.area < 1:
        return 1
    corners = shapely.get_coordinates(plain) @ (1, 1j)
    point = corners[(corners * np.exp(0.05j)).real.argmax()]
    near = shapely.get_parts(plain & shapely.Point(point.real, point.imag).buffer(3))[0]
    probe = shapely.affinity.translate(near.point_on_surface(), 0.013, 0.007)
    room, notched_room = plain.buffer(0.3), notched.buffer(0.3)
    found = {}
    for kind, tile in enumerate(options.family.prototiles):
        rings = [ideal_outline(tile, sides, 30) @ (1, 1j) for sides in (None, options.sides)]
        for corner, turn in product(rings[0], np.exp(0.2j * np.pi * np.arange(10))):
            laid = ((ring - corner) * turn + point for ring in rings)
            shape, piece = (shapely.Polygon(np.column_stack([z.real, z.imag])) for z in laid)
            if stock[kind] and shape.contains(probe) and room.contains(shape):
                key = (kind, *np.round([*piece.centroid.coords[0], *piece.bounds], 1))
                if notched_room.contains(piece):
                    found[key] = (plain - shape, notched - piece, options, stock - Counter([kind]))
    return sum(ways_to_fill(*rest) for rest in found.values())


@pytest.mark.parametrize("settings", [{}, {"notched": False, "marks": "none"}], ids=str)
@pytest.mark.parametrize("tiling", ["penrose", "kite-dart"])
def test_the_printed_outline_has_the_stated_number_of_fillings_at_full_size(
    booklet, tiling, settings
):
    record, pages, options = booklet(tiling, **settings)
    stock = Counter({kind: piece["count"] for kind, piece in enumerate(record["pieces"])})
    outlines = [(n, c) for n, c in enumerate(record["challenges"], 1) if c["kind"] == "outline"]
    for number, challenge in outlines[:3]:
        page = page_of(pages, number)
        (printed,) = (shape for shape, colour in page.fills if colour == GROUND)
        tiles = challenge["answers"][0]
        whole = shapely.union_all(
            [shapely.Polygon(tile["corners"]).buffer(1e-3, join_style="mitre") for tile in tiles]
        )
        assert printed.area == pytest.approx(whole.area, rel=2e-3)
        # The page shows the outline turned by some whole degrees, and moved.
        shapes = notched_pieces(tiles, options)
        outline = shapely.union_all(shapes).simplify(0.005)
        move = np.subtract(printed.centroid.coords[0], outline.centroid.coords[0])
        there = shapely.affinity.translate(outline, *move)
        turned = (shapely.affinity.rotate(there, angle, "centroid") for angle in range(0, 180, 3))
        assert min((each ^ printed).area for each in turned) < 3
        stated = re.search(r"exactly (one|[\d,]+) way", page.words)[1].replace("one", "1")
        assert int(stated) == challenge["solutions"]
        assert ways_to_fill(whole, outline, options, stock) == int(stated)


def test_the_search_finds_the_known_numbers_of_rhomb_tilings(monkeypatch):
    monkeypatch.setattr(search, "MOST_STEPS", 10_000)
    decagon = tiles_of(generate("multigrid", directions=5, lines=1))
    assert len(search.fillings(decagon, [9, 9], search.Rules.NOWHERE)) == 62
    assert search.fillings(decagon, [4, 9], search.Rules.NOWHERE) == []
    hexagon = tiles_of(generate("multigrid", directions=3, lines=2))
    assert len(search.fillings(hexagon, [12], search.Rules.NOWHERE)) == 20
    # Dominoes need not meet edge to edge, and fill a square of side 4 in 36 ways.
    table = read_substitution(EXAMPLES / "table.json")
    long_side = int(np.argmax(np.hypot(*np.diff(table.prototiles[0].outline, axis=0).T)))
    square = [Corner(0, long_side).laid(table, complex(x, y), 1) for x in (0, 2) for y in range(4)]
    assert len(search.fillings(square, [8, 0], search.Rules.NOWHERE)) == 36


def verdict_on(tiles, tiling, folder):
    vertices = [corner for tile in tiles for corner in tile["corners"]]
    fields = {"format": "quasitile-tiling", "version": 1, "tiling": tiling, "vertices": vertices}
    fields["tiles"] = np.arange(len(vertices)).reshape(-1, 4).tolist()
    fields["kinds"] = [tile["kind"] for tile in tiles]
    (folder / "patch.json").write_text(json.dumps(fields))
    return judge(read_tiling(folder / "patch.json"))


@pytest.mark.parametrize(("tiling", "figures"), [("penrose", 8), ("kite-dart", 7)])
def test_the_vertex_figures_and_the_doomed_patch(booklet, tiling, figures, tmp_path):
    by_kind = {each["kind"]: each for each in booklet(tiling)[0]["challenges"]}
    stars = by_kind["vertex figures"]
    verdicts = [verdict_on(answer, tiling, tmp_path) for answer in stars["answers"]]
    assert all(verdict.legal for verdict in verdicts) and len(verdicts) == stars["solutions"]
    assert [verdict.correct for verdict in verdicts] == [n < figures for n in range(len(verdicts))]
    assert f"exactly {len(verdicts)} ways" in stars["task"] and stars["correct"] == figures
    doomed = by_kind["doomed"]
    assert verdict_on(doomed["patch"], tiling, tmp_path).fault == "doomed"
    assert verdict_on(doomed["patch"] + doomed["forced"], tiling, tmp_path).legal
    # The real pieces must go together too, in every picture that says so.
    for tiles in (doomed["patch"] + doomed["forced"], *stars["answers"]):
        assert_apart(shapely.buffer(notched_pieces(tiles, booklet(tiling)[2]), -0.01))


def test_every_way_to_fill_an_outline_by_its_corners_is_legal_and_different(booklet, tmp_path):
    (challenge,) = (
        each for each in booklet("penrose")[0]["challenges"] if each["kind"] == "corners"
    )
    assert all(verdict_on(answer, "penrose", tmp_path).legal for answer in challenge["answers"])
    different = {json.dumps(sorted(map(str, answer))) for answer in challenge["answers"]}
    assert len(different) == challenge["solutions"] > 1


def test_the_counts_on_the_page_about_repeating_are_fibonacci_numbers(booklet):
    words = booklet("penrose")[1][2].words
    assert "1.61803... fat pieces for each thin" in words and " 5 89 55 1.61818 " in words
    family = get_family("hat")
    assert f"6.85410... {family.kinds[0]} pieces" in booklet("hat")[1][2].words


def test_large_pieces_get_outlines_on_several_pages_at_full_size(booklet):
    record, pages, _ = booklet("penrose", pieces=9, edge=90, machine="paper", paper="letter")
    parts = [page for page in pages if re.search(r"\(part \d", page.words)]
    assert parts and pages[0].size == pytest.approx((215.9, 279.4), abs=0.01)
    last = record["challenges"][-1]["answers"][0]
    (printed,) = (shape for shape, colour in parts[-1].fills if colour == GROUND)
    assert printed.area == pytest.approx(
        sum(shapely.Polygon(t["corners"]).area for t in last), rel=1e-3
    )


def test_the_title_stays_text_and_a_letter_that_cannot_be_printed_is_refused(run, refused):
    title = "Zoë's (1) \\ <b>"
    run("puzzle", "--pieces", 1, "--machine", "paper", "--title", title, "-o", "a")
    assert (
        pages_of("a/pieces.pdf")[0].heading == title and title in pages_of("a/booklet.pdf")[0].words
    )
    assert "'犬'" in refused("puzzle", "--title", "犬")

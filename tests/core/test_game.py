"""The verdicts, against a search of a large tiling and against shapely."""

import random
from collections import defaultdict
from functools import cache
from itertools import combinations

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from support.tilings import assert_arrows_match, assert_disc

from quasitile.core import QuasitileError, generate
from quasitile.core.game import Game, IllegalMove, Patch, judge


def tiles_of(patch):
    return [
        (shape, *anchor)
        for shape, anchor in zip(patch.which.tolist(), patch.anchors.tolist(), strict=True)
    ]


@cache
def atlas():
    """An inflated tiling, which owes nothing to the window: its tiles, and inner ones by shape."""
    tiling = generate("penrose", method="inflation", radius=75)
    tiles, inner = tiles_of(Patch.of(tiling)), defaultdict(list)
    for tile, corner in zip(tiles, tiling.polygons[:, 0], strict=True):
        if np.hypot(*corner) < 58:
            inner[tile[0]].append(tile)
    return set(tiles), {shape: np.array(places) for shape, places in inner.items()}


def occurrences(tiles):
    everything, inner = atlas()
    shifts = inner[tiles[0][0]] - tiles[0]
    for tile in tiles:
        shifts = shifts[[tuple(moved) in everything for moved in (shifts + tile).tolist()]]
    return shifts.tolist()


def shifted(tile, shift):
    return tuple(a + b for a, b in zip(tile, shift, strict=True))


def random_game(seed, tiles, safely=False):
    chance, game = random.Random(seed), Game()
    while len(game.patch) < tiles:
        edge = chance.randint(1, len(game.patch.surface))
        try:
            game.add(chance.choice(game.safe_moves()[edge] if safely else ["fat", "thin"]), edge)
        except IllegalMove:
            continue
    return game


def test_a_patch_is_correct_exactly_when_a_large_tiling_has_it():
    found = []
    for seed in range(200):
        game = random_game(seed, 3 + seed % 7)
        tiles, verdict = tiles_of(game.patch), game.verdict
        found.append(verdict.correct)
        assert verdict.legal and verdict.correct == bool(occurrences(tiles)), seed
        if not verdict.correct:
            conflict = [tiles[tile] for tile in verdict.conflict]
            assert not occurrences(conflict)
            assert all(occurrences(fewer) for fewer in combinations(conflict, len(conflict) - 1))
            assert occurrences(tiles[: verdict.move]) and not occurrences(tiles[: verdict.move + 1])
    assert 40 < sum(found) < 160


@pytest.mark.parametrize("seed", range(8))
def test_safe_and_forced_tiles_are_those_that_some_and_all_occurrences_have(seed):
    game = random_game(seed, 3 + seed, safely=True)
    places, everything = occurrences(tiles_of(game.patch)), atlas()[0]

    def share(tile):
        return np.mean([shifted(tile, shift) in everything for shift in places])

    for edge, safe in game.safe_moves().items():
        assert safe == [
            k for k in ("fat", "thin") if share(tiles_of(game.patch.tile_at(edge, k))[0])
        ]
    forced, count = set(tiles_of(game.forced(7))), len(game.patch)
    game.complete(7)
    assert forced == {tile for tile in tiles_of(game.patch)[count:] if share(tile) == 1}


def test_a_star_forces_tiles_that_do_not_touch_it():
    game = Game(Patch.of(generate("penrose", steps=0, start="star")))
    laid, distant = game.force(12)
    assert laid > 0 and len(distant) > 0 and game.verdict.correct and not game.patch.pieces().any()
    assert game.force(12)[0] == 0


@given(st.integers(0, 999), st.integers(1, 40), st.floats(0, 9))
def test_a_correct_patch_can_be_completed(seed, count, radius):
    game = random_game(seed, count, safely=True)
    before = tiles_of(game.patch)
    game.complete(radius)
    assert_arrows_match(game.patch.tiling)
    assert assert_disc(game.patch.tiling).area > np.pi * radius**2 - 1e-3
    assert tiles_of(game.patch)[:count] == before and game.verdict.correct


@settings(max_examples=60)
@given(st.integers(0, 9999))
def test_objections_and_legality_agree_with_shapely(seed):
    chance, game = random.Random(seed), random_game(seed, 8)
    for _ in range(30):
        move = chance.choice(["fat", "thin"]), chance.randint(1, len(game.patch.surface))
        try:
            game.add(*move)
            objection = ""
        except IllegalMove as error:
            objection = str(error)
            game.add(*move, insist=True)
        polygons = shapely.polygons(game.patch.tiling.polygons)
        # The earlier tiles are legal, so only the new one can overlap another.
        overlap = shapely.intersects(polygons[:-1], polygons[-1].buffer(-1e-4)).any()
        assert overlap == ("overlap" in objection) == (game.verdict.fault == "overlap")
        assert game.verdict.legal == (not objection)
        if objection:
            assert game.verdict.move == game.moves
            if not overlap:
                with pytest.raises(AssertionError):
                    assert_arrows_match(game.patch.tiling)
            game.undo()
        assert_arrows_match(game.patch.tiling)


def test_a_crevice_that_cannot_be_filled_where_removing_one_tile_is_not_enough():
    """As in the paper's figure: the crevice is where the fault shows, not all of where it lies."""

    def stuck(game, edge):
        for kind in ("fat", "thin"):
            try:
                Game(game.patch).add(kind, edge)
                return False
            except IllegalMove:
                pass
        return True

    game = Game()
    for kind, edge in (("thin", 4), ("fat", 3), ("thin", 7), ("thin", 8)):
        game.add(kind, edge)
    assert game.verdict.legal and any(stuck(game, e) for e in range(1, len(game.patch.surface) + 1))
    count = len(game.patch)
    without = {
        gone: game.patch.take(np.delete(np.arange(count), gone))
        for size in (1, 2)
        for gone in combinations(range(count), size)
    }
    cures = [
        gone for gone, rest in without.items() if not rest.pieces().any() and judge(rest).correct
    ]
    assert cures and all(len(gone) == 2 for gone in cures)
    assert all(occurrences(tiles_of(without[gone])) for gone in cures)


def test_edges_are_numbered_round_the_patch():
    ends = random_game(1, 30, safely=True).patch.surface_ends
    assert np.allclose(ends[:, 1], np.roll(ends[:, 0], -1, axis=0))
    assert shapely.LinearRing(ends[:, 0]).is_ccw


def test_remove_undo_and_redo():
    game = Game()
    with pytest.raises(QuasitileError, match="last tile"):
        game.remove(1)
    game.add("fat", 1)
    game.add("thin", 2)
    three = tiles_of(game.patch)
    with pytest.raises(QuasitileError, match="fall apart"):
        game.remove(1)
    game.remove(2)
    assert tiles_of(game.patch) == three[:2]
    game.undo()
    assert tiles_of(game.patch) == three
    game.redo()
    assert len(game.patch) == 2
    with pytest.raises(QuasitileError, match="no move to redo"):
        game.redo()


@pytest.mark.parametrize(
    "settings",
    [{"steps": 9, "start": "thin"}, {"gamma": 0, "radius": 60}, {"seed": 1, "centre": (1e7, 5)}],
)
def test_generated_tilings_are_correct_until_a_tile_is_repeated_or_turned(settings):
    patch = Patch.of(generate("penrose", **settings))
    assert judge(patch).correct
    assert judge(patch.plus(patch.take(np.array([7])))).conflict == (7, len(patch))
    tiling, which, anchors = patch.tiling, patch.which.copy(), patch.anchors.copy()
    which[9], anchors[9] = (
        which[9] // 10 * 10 + (which[9] + 5) % 10,
        tiling.coords[tiling.tiles[9, 2]],
    )
    verdict = judge(patch.like(which, anchors))
    assert verdict.fault == "mismatch" and 9 in verdict.conflict

"""The game with kites and darts, against a search of a large tiling."""

import random
from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from support.tilings import assert_arrows_match, assert_disc, tile_set

from quasitile.core import generate
from quasitile.core.game import Game, IllegalMove, Patch, judge
from quasitile.core.game.marking import marked

LARGE = Patch.of(generate("kite-dart", radius=45, seed=5))
PLACED = set(zip(LARGE.which.tolist(), map(tuple, LARGE.anchors.tolist()), strict=True))


def occurs(patch):
    ways = patch.anchors - patch.anchors[0]
    return any(
        all(
            (shape, tuple(at)) in PLACED
            for shape, at in zip(patch.which.tolist(), (ways + start).tolist(), strict=True)
        )
        for start in LARGE.anchors[LARGE.which == patch.which[0]]
    )


def random_game(tiling, seed, moves):
    game, rng = Game(Patch.single(tiling)), random.Random(seed)
    while game.moves < moves:
        try:
            game.add(
                rng.choice(game.patch.family.kinds), rng.randrange(len(game.patch.surface)) + 1
            )
        except IllegalMove:
            continue
    return game


def test_a_patch_is_correct_exactly_when_a_large_tiling_has_it():
    games = [random_game("kite-dart", seed, 2 + seed % 5) for seed in range(80)]
    verdicts = [game.verdict.correct for game in games]
    assert verdicts == [occurs(game.patch) for game in games] and 15 < sum(verdicts) < 65
    assert all(game.verdict.legal for game in games)


@settings(max_examples=12)
@given(st.integers(0, 999))
def test_safe_moves_stay_correct_and_complete_to_a_disc(seed):
    game, rng = Game(Patch.single("kite-dart")), random.Random(seed)
    for _ in range(6):
        edge, kinds = rng.choice([*game.safe_moves().items()])
        game.add(rng.choice(kinds), edge)
    forced = game.forced(5)
    game.complete(11)
    assert_disc(game.patch.tiling)
    assert_arrows_match(game.patch.tiling)
    assert game.verdict.correct
    assert tile_set(forced.tiling) <= tile_set(game.patch.tiling)


def test_a_dart_forces_two_kites_in_its_notch():
    game = Game(generate("kite-dart", start="dart", steps=0))
    assert game.force()[0] == 2 and game.patch.tiling.counts == {"kite": 2, "dart": 1}


@given(st.integers(0, 999), st.integers(1, 9))
def test_bare_rhombs_get_the_best_arrows_that_there_are(seed, moves):
    patch = random_game("penrose", seed, moves).patch
    tiling, turned = patch.tiling, np.random.default_rng(seed).random(len(patch)) < 0.5
    bare = replace(
        tiling,
        tiles=np.where(turned[:, None], np.roll(tiling.tiles, 2, axis=1), tiling.tiles),
        orientations=(tiling.orientations + 5 * turned) % 10,
    )
    found = judge(marked(bare))
    assert found.legal and found.correct >= judge(patch).correct

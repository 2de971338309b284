"""What a program does with the objects that it is handed."""

import copy
import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from support.tilings import tile_set

from quasitile.core import QuasitileError, compact_patch, generate
from quasitile.core.chains import Rule, project_chain
from quasitile.core.families import NAMES
from quasitile.core.game import Game, Patch, judge

COPIES = [copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))]


def test_ordinary_arithmetic_does_not_wrap():
    tiling = generate("penrose")
    assert (tiling.orientations * 36).max() == 324 and (tiling.kinds - 1).min() == -1
    far = generate("multigrid", directions=12, radius=2, centre=(5000, 0))
    assert (far.coords**2).sum(axis=1).tolist() == [
        sum(number**2 for number in row) for row in far.coords.tolist()
    ]


@pytest.mark.parametrize("name", NAMES)
def test_every_public_array_of_integers_has_64_bits(name):
    things = [generate(name, method=method, radius=3) for method in generate(name).family.methods]
    things += [Game(generate("penrose", radius=2)).forced(), project_chain()]
    for thing in things:
        for attribute in dir(thing):
            if not attribute.startswith("_") and attribute != "internal":
                value = getattr(thing, attribute)
                if isinstance(value, np.ndarray) and value.dtype.kind in "iu":
                    assert value.dtype == np.int64, attribute
    assert not things[0].tiles.flags.writeable


@pytest.mark.parametrize("copied", COPIES)
def test_copies_work_as_the_originals_do(copied):
    for name in NAMES:
        tiling = generate(name, radius=2)
        twin = copied(tiling)
        assert twin.family is tiling.family and tile_set_of(twin) == tile_set_of(tiling)
        assert not twin.vertices.flags.writeable and not twin.coords.flags.writeable
    assert judge(copied(generate("penrose"))).correct
    game = Game()
    game.add("thin", 1)
    twin = copied(game)
    twin.add("thin", 6)
    assert (twin.verdict.fault, copied(twin.verdict).move) == ("doomed", 2)
    rule = Rule.parse("fibonacci")
    assert copied(rule).word(5) == "LSLLSLSL" and {rule, copied(rule)} == {rule}


def tile_set_of(tiling):
    return tile_set(tiling, shift=0)


def test_another_process_can_judge_a_pickled_tiling():
    script = (
        "import pickle, sys; tiling = pickle.load(sys.stdin.buffer);"
        "from quasitile.core.game import judge; print(judge(tiling).correct)"
    )
    data = pickle.dumps(generate("penrose"))
    assert subprocess.check_output([sys.executable, "-c", script], input=data).strip() == b"True"


def test_a_family_of_ones_own_and_an_error_survive_pickling():
    own = replace(generate("chair").family, title="Mine")
    assert pickle.loads(pickle.dumps(own)).title == "Mine"
    with pytest.raises(QuasitileError) as refusal:
        generate("penrose", steps=99)
    twin = pickle.loads(pickle.dumps(refusal.value))
    assert (str(twin), twin.mentions) == (str(refusal.value), [("steps", 15)])


def test_natural_arguments_are_taken():
    fifths = tile_set(generate("penrose", shifts=["1/5"] * 5, radius=3))
    for shifts in (0.2, np.float32(0.2), "0.2", "0.2, .2, 1/5, 0.2, 0.2", np.full(5, 0.2)):
        assert tile_set(generate("penrose", shifts=shifts, radius=np.uint8(3))) == fifths
    tiling = generate("penrose", steps=2.0)
    assert len(Game(tiling).patch) == len(Patch.of(Game(tiling))) == len(tiling)
    assert len(tiling.select([0, 3])) == len(tiling.select(slice(2))) == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda tiling: generate("penrose", centre=(np.nan, 0)),
        lambda tiling: compact_patch(tiling, 3, (np.nan, 0)),
        lambda tiling: compact_patch(tiling, 3, (0, 0, 1)),
        lambda tiling: tiling.moved(np.nan, (0, 0)),
        lambda tiling: tiling.select([True]),
        lambda tiling: generate("icosahedral").moved(1, (0, 0)),
        lambda tiling: Game("penrose"),
        lambda tiling: Game(tiling.select([])),
        lambda tiling: Game().add("fat", 1, insist="no"),
        lambda tiling: Rule({"a": 1}),
    ],
)
def test_the_rest_are_refused(call):
    with pytest.raises(QuasitileError):
        call(generate("penrose", radius=2))


def test_a_compact_patch_in_space_is_round_its_centre():
    tiling = generate("icosahedral", radius=5)
    for centre, middle in (((2, -1, 1.5), (2, -1, 1.5)), ((2, 1), (2, 1, 0))):
        found = compact_patch(tiling, 30, centre).polygons.mean(axis=(0, 1))
        assert found == pytest.approx(middle, abs=0.3)

"""The Python API, called with one odd argument, and asked to read back what it writes."""

import contextlib
import copy
import inspect
import pickle
import random
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from quasitile import core, exporters
from quasitile.core import QuasitileError, Tiling, chains, game, generate
from quasitile.core.families import NAMES

_SMALL = generate("penrose", radius=1)
_RULE = chains.Rule.parse("fibonacci")
_ODD = [
    *(None, True, "", "x", "0.2", b"1", {}, [], [1], [None, 1], {1, 2}, object(), 1j, 10**5000),
    *(-1, 0, 2.0, 0.2, 1e300, float("nan"), Fraction(5, 2), (float("nan"), 0), (1, 2, 3), [30, 40]),
    *(np.int64(5), np.uint8(3), np.float32(2.5), np.bool_(True), np.array(2), np.array([30.0, 40])),
    *(np.zeros((2, 2)), ["f00", "#00f"], _SMALL, game.Game(), game.Patch.single(), shapely.Point()),
    _SMALL.select(np.zeros(len(_SMALL), bool)),
]
_FLOOR = exporters.FloorOptions(centre=(0, 0), rotation=0)


def _calls() -> list[tuple[Callable[..., Any], dict[str, Any]]]:
    """Each function, with arguments that work."""
    return [
        (generate, {"name": "penrose", "radius": 1}),
        (generate, {"name": "multigrid", "radius": 1}),
        (core.compact_patch, {"tiling": _SMALL, "count": 2}),
        (core.convert, {"tiling": _SMALL, "name": "kite-dart"}),
        (core.inflate, {"tiling": _SMALL}),
        (core.diffraction, {}),
        (exporters.read_substitution, {}),
        (_SMALL.select, {}),
        (_SMALL.spanned_by, {}),
        (_SMALL.moved, {"angle": 1, "offset": (0, 0)}),
        (chains.Rule, {}),
        (chains.Rule.parse, {}),
        (_RULE.word, {"steps": 3}),
        (_RULE.chain, {"word": "LS"}),
        (_RULE.frequencies, {}),
        (chains.project_chain, {}),
        (chains.count_subword, {"word": "LS", "subword": "L"}),
        (chains.subword_counts, {"word": "LS", "length": 1}),
        (chains.fibonacci_number, {}),
        (chains.fibonacci_word, {}),
        (game.Game, {}),
        (game.judge, {}),
        (game.Patch.of, {}),
        (game.Game().add, {"kind": "fat", "edge": 1}),
        (game.Game().remove, {}),
        (game.Game().force, {}),
        (game.Game().complete, {}),
        *((getattr(exporters, name), {}) for name in exporters.__all__ if name[0].isupper()),
        (exporters.read_room, {"path": "none.csv"}),
        (exporters.read_tiling, {}),
        (exporters.write_tiling, {"path": "out.svg", "tiling": _SMALL}),
        (exporters.write_cutter, {"folder": "out", "options": exporters.CutterOptions()}),
        (exporters.write_puzzle, {"folder": "out", "options": exporters.PuzzleOptions(pieces=1)}),
        (
            exporters.write_floor,
            {"folder": "out", "room": shapely.box(0, 0, 99, 99), "options": _FLOOR},
        ),
    ]


def odd_argument(rng: random.Random, folder: Path) -> None:
    function, arguments = rng.choice(_calls())
    name, place = rng.choice(list(inspect.signature(function).parameters)), rng.randrange(len(_ODD))
    try:
        with contextlib.chdir(folder):
            made = function(**arguments | {name: _ODD[place]})
            if isinstance(made, exporters.Style):
                exporters.write_tiling(f"out.{rng.choice(('json', 'svg'))}", _SMALL, made)
        assert type(pickle.loads(pickle.dumps(copy.deepcopy(made)))) is type(made)
    except Exception as error:
        error.add_note(f"{function.__qualname__}({name}=_ODD[{place}])")
        raise


def _some_tiling(rng: random.Random) -> Tiling:
    name = rng.choice(list(NAMES))
    tiling = generate(name, radius=3)
    if "projection" in tiling.family.methods and rng.random() < 0.5:
        centre = rng.choice([(0, 0), (3.3, 1), (1e6, -1e6)])
        return generate(name, method="projection", steps=rng.randrange(4), centre=centre)
    share = rng.choice((0, 0.1, 0.5, 1))
    tiling = tiling.select(np.array([rng.random() < share for _ in range(len(tiling))]))
    if tiling.basis.shape[1] == 2 and rng.random() < 0.6:
        tiling = tiling.moved(rng.choice((0, 0.3, 2.5)), rng.choice([(0, 0), (0.7, -40)]))
    return tiling


def round_trip(rng: random.Random, folder: Path) -> None:
    tiling, style = _some_tiling(rng), exporters.Style(edge=rng.choice((0.1, 1, 25.4, 10_000)))
    exporters.write_tiling(folder / "a.json", tiling, style)
    try:
        back = exporters.read_tiling(folder / "a.json")
    except QuasitileError as error:
        raise AssertionError(f"It cannot read what it wrote: {error}") from None
    assert back.counts == tiling.counts and len(back.edges) == len(tiling.edges)
    assert np.allclose(back.polygons, tiling.polygons, rtol=0, atol=1e-5)
    assert np.array_equal(back.coords[back.tiles], tiling.coords[tiling.tiles])
    exporters.write_tiling(folder / f"b.{rng.choice(('svg', 'stl', 'png', 'json'))}", back)

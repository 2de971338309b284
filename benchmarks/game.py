"""Moves and verdicts."""

from harness import against_pynrose, measure, row, table, verdict

SETUP = """
import numpy as np
from quasitile.core import generate
from quasitile.core.game import Game, Patch, judge
game = Game(Patch.of(generate("penrose", radius={radius}, seed=1)))
safe = game.safe_moves()
unsafe = [(kind, edge) for edge in safe for kind in ("fat", "thin") if kind not in safe[edge]]
for kind, edge in unsafe * {doomed}:
    game.add(kind, edge, insist=True)
    if game.verdict.legal:
        break
    game.undo()
assert game.verdict.correct != {doomed}
tiling, edges = game.patch.tiling, len(game.patch.surface)
"""
MOVES = """
count = 200
for number in range(count):
    try:
        game.add("fat" if number % 2 else "thin", 1 + number % edges)
    except ValueError:
        game.add("fat" if number % 2 else "thin", 1 + number % edges, insist=True)
    game.verdict, game.patch.surface
    game.undo()
"""

table("work", "milliseconds", "peer times", "target")
for doomed in (False, True):
    state = "doomed" if doomed else "correct"
    for label, work, radius, limit in (
        (f"a move and its verdict, 1,000 tiles, {state}", MOVES, 15.6, 10),
        (f"judging 100,000 tiles, {state}", "judge(tiling)", 161, 2000),
    ):
        run = measure(work, SETUP.format(radius=radius, doomed=doomed))
        each = run.seconds / run.count
        row(
            label,
            f"{1000 * each:.1f}",
            against_pynrose(each),
            verdict(f"{limit} ms", 1000 * each < limit),
        )

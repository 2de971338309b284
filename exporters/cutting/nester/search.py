"""The best of many tries at filling a pile. Each try keeps the start of the best so far."""

import random
from collections.abc import Callable

import numpy as np

from ....core.arrays import Ints
from .lanes import Lanes
from .skyline import Pile, Poses, Taste


def _drop_freely(pile: Pile, poses: Poses, left: Ints, taste: Taste, seed: int) -> int:
    """Until nothing fits. Returns the work done."""
    noise, work = np.random.default_rng(seed).random(len(poses.shapes)), 0
    rows, active = np.arange(len(poses.shapes)), poses
    while (alive := np.flatnonzero(left[poses.shapes] > 0)).size:
        if len(alive) < 0.7 * len(rows):
            rows, active = alive, poses.take(alive)
        work += 4 + len(rows) * pile.columns // 20_000
        drop = pile.best(active, left, taste, noise[rows])
        if drop is None:
            break
        pile.add(poses, (int(rows[drop[0]]), *drop[1:]))
        left[active.shapes[drop[0]]] -= 1
    return work


def search(
    poses: Poses,
    counts: Ints,
    columns: int,
    ceiling: float,
    effort: int,
    merit: Callable[[Pile], float],
) -> Pile:
    """``effort`` counts work, not time, so that every machine finds the same pile."""
    chance, lanes = random.Random(0), Lanes(poses, counts)
    best, best_merit, work = Pile(columns, ceiling, poses.lower.shape[1]), -np.inf, 0
    while work < effort:
        pile, left = Pile(columns, ceiling, poses.lower.shape[1]), counts.copy()
        # Explore first, then rework more and more of only the end.
        share = 0 if work < effort / 3 else chance.random() ** (1.3 - work / effort)
        for drop in best.drops[: int(share * len(best.drops))]:
            pile.add(poses, drop)
            left[poses.shapes[drop[0]]] -= 1
        kept = len(pile.drops)
        taste = Taste(1.5 + 3.5 * chance.random(), 1.2 * chance.random(), 0.05 * chance.random())
        if chance.random() < (0.5 if kept else 0.8):
            lanes.fill(pile, left, taste, chance)
        work += 1 + kept // 8 + 2 * (len(pile.drops) - kept)
        work += _drop_freely(pile, poses, left, taste, chance.getrandbits(31))
        if (found := merit(pile)) > best_merit:
            best, best_merit = pile, found
    return best

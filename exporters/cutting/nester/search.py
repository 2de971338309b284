"""The best of many tries at filling a skyline. Each try keeps the start of the best so far."""

import random
from collections.abc import Callable

import numpy as np

from ....core.arrays import Ints
from .lanes import Lanes
from .skyline import Poses, Skyline, Weights


def _drop_freely(skyline: Skyline, poses: Poses, left: Ints, weights: Weights, seed: int) -> int:
    """Until nothing fits. Returns the work done."""
    noise, work = np.random.default_rng(seed).random(len(poses.shapes)), 0
    rows, active = np.arange(len(poses.shapes)), poses
    while (alive := np.flatnonzero(left[poses.shapes] > 0)).size:
        if len(alive) < 0.7 * len(rows):
            rows, active = alive, poses.take(alive)
        work += 4 + len(rows) * skyline.columns // 20_000
        drop = skyline.best(active, left, weights, noise[rows])
        if drop is None:
            break
        skyline.add(poses, (int(rows[drop[0]]), *drop[1:]))
        left[active.shapes[drop[0]]] -= 1
    return work


def search(
    poses: Poses,
    counts: Ints,
    columns: int,
    ceiling: float,
    effort: int,
    score: Callable[[Skyline], float],
) -> Skyline:
    """``effort`` counts work, not time, so that every machine finds the same skyline."""
    rng, lanes = random.Random(0), Lanes(poses, counts)
    best, best_score, work = Skyline(columns, ceiling, poses.lower.shape[1]), -np.inf, 0
    while work < effort:
        skyline, left = Skyline(columns, ceiling, poses.lower.shape[1]), counts.copy()
        # Explore first, then rework more and more of only the end.
        share = 0 if work < effort / 3 else rng.random() ** (1.3 - work / effort)
        for drop in best.placed[: int(share * len(best.placed))]:
            skyline.add(poses, drop)
            left[poses.shapes[drop[0]]] -= 1
        kept = len(skyline.placed)
        weights = Weights(1.5 + 3.5 * rng.random(), 1.2 * rng.random(), 0.05 * rng.random())
        if rng.random() < (0.5 if kept else 0.8):
            lanes.fill(skyline, left, weights, rng)
        work += 1 + kept // 8 + 2 * (len(skyline.placed) - kept)
        work += _drop_freely(skyline, poses, left, weights, rng.getrandbits(31))
        if (found := score(skyline)) > best_score:
            best, best_score = skyline, found
    return best

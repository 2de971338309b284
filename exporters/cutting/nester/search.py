"""The best of many tries at filling a skyline. Later tries keep the start of the best so far.

The ranges of the weights, the odds of using lanes and the prices of work are tuned, not derived.
"""

import random
from collections.abc import Callable

import numpy as np

from ....core.basics.arrays import Ints
from .lanes import Lanes
from .skyline import PlacedPose, Poses, Skyline, Weights


def _drop_freely(skyline: Skyline, poses: Poses, left: Ints, weights: Weights, seed: int) -> int:
    """Drop items anywhere until none fits, counting them off ``left``. Return the work done."""
    noise, work = np.random.default_rng(seed).random(len(poses.items)), 0
    rows, active = np.arange(len(poses.items)), poses
    while (alive := np.flatnonzero(left[poses.items] > 0)).size:
        # A smaller table is searched faster, but copying it costs too, so shrink it only at times.
        if len(alive) < 0.7 * len(rows):
            rows, active = alive, poses.take(alive)
        work += 4 + len(rows) * skyline.columns // 20_000
        placed = skyline.best(active, left, weights, noise[rows])
        if placed is None:
            break
        skyline.add(poses, PlacedPose(int(rows[placed.row]), placed.column, placed.y))
        left[active.items[placed.row]] -= 1
    return work


def search(
    poses: Poses,
    counts: Ints,
    columns: int,
    ceiling: float,
    effort: int,
    score: Callable[[Skyline], float],
) -> Skyline:
    """Fill a container ``columns`` wide and ``ceiling`` high; return the try that scores highest.

    ``counts`` (items,) is the most of each item to place. ``effort`` counts work, not time, so that
    every machine finds the same skyline. A unit is roughly half of a drop into a lane.
    """
    rng, lanes = random.Random(0), Lanes(poses, counts)
    best, best_score, work = Skyline(columns, ceiling, poses.lower.shape[1]), -np.inf, 0
    while work < effort:
        skyline, left = Skyline(columns, ceiling, poses.lower.shape[1]), counts.copy()
        # Explore first, then rework more and more of only the end.
        share = 0 if work < effort / 3 else rng.random() ** (1.3 - work / effort)
        for placed in best.placed[: int(share * len(best.placed))]:
            skyline.add(poses, placed)
            left[poses.items[placed.row]] -= 1
        kept = len(skyline.placed)
        weights = Weights(1.5 + 3.5 * rng.random(), 1.2 * rng.random(), 0.05 * rng.random())
        if rng.random() < (0.5 if kept else 0.8):
            lanes.fill(skyline, left, weights, rng)
        work += 1 + kept // 8 + 2 * (len(skyline.placed) - kept)
        work += _drop_freely(skyline, poses, left, weights, rng.getrandbits(31))
        if (found := score(skyline)) > best_score:
            best, best_score = skyline, found
    return best

"""The best of many tries at filling a skyline. Later tries keep the start of the best so far.

The ranges of the weights, the odds of using lanes and the prices of work are tuned, not derived.
"""

import random
from collections.abc import Callable

import numpy as np

from ....core.basics.arrays import Ints
from .lanes import Lanes
from .skyline import PlacedPose, Poses, Skyline, Weights

_SHRINK_AT = 0.7  # The table of poses is copied when less than this share of it is still wanted.
# The work of a free drop is so many units, and one more for so many poses times columns.
_DROP_WORK = 4
_POSITIONS_PER_UNIT = 20_000
# The chance that a try fills lanes first, if it starts empty and if it keeps part of the best.
_LANES_IF_EMPTY = 0.8
_LANES_IF_STARTED = 0.5


def _random_weights(rng: random.Random) -> Weights:
    return Weights(
        height=1.5 + 3.5 * rng.random(), area=1.2 * rng.random(), noise=0.05 * rng.random()
    )


def _drop_freely(skyline: Skyline, poses: Poses, left: Ints, weights: Weights, seed: int) -> int:
    """Drop items anywhere until none fits, counting them off ``left``. Return the work done."""
    noise = np.random.default_rng(seed).random(len(poses.items))
    work = 0
    rows = np.arange(len(poses.items))
    active = poses
    while (alive := np.flatnonzero(left[poses.items] > 0)).size:
        # A smaller table is searched faster, but copying it costs too, so shrink it only at times.
        if len(alive) < _SHRINK_AT * len(rows):
            rows = alive
            active = poses.take(alive)
        work += _DROP_WORK + len(rows) * skyline.columns // _POSITIONS_PER_UNIT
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
    rng = random.Random(0)
    lanes = Lanes(poses, counts)
    reach = poses.lower.shape[1]
    best = Skyline(columns, ceiling, reach)
    best_score = -np.inf
    work = 0
    while work < effort:
        skyline = Skyline(columns, ceiling, reach)
        left = counts.copy()
        # Explore first, then rework more and more of only the end.
        share = 0 if work < effort / 3 else rng.random() ** (1.3 - work / effort)
        for placed in best.placed[: int(share * len(best.placed))]:
            skyline.add(poses, placed)
            left[poses.items[placed.row]] -= 1
        kept = len(skyline.placed)
        weights = _random_weights(rng)
        if rng.random() < (_LANES_IF_STARTED if kept else _LANES_IF_EMPTY):
            lanes.fill(skyline, left, weights, rng)
        work += 1 + kept // 8 + 2 * (len(skyline.placed) - kept)
        work += _drop_freely(skyline, poses, left, weights, rng.getrandbits(31))
        found = score(skyline)
        if found > best_score:
            best = skyline
            best_score = found
    return best

"""Finding the transform that a user has applied to a mesh, from where its vertices were made.

A matrix here has the shape (4, 3) and acts on rows (x, y, z, 1).
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Bools, Floats
from ...exporters.scenes.polygon_mesh import mapped

_MOST_COMPARED = 5000  # points, evenly spread
_SAMPLE = 8  # points; four fix a transform, and the others test it
_FEWEST_AGREEING = 6
_TRIALS = 20  # for each length of run


class Pairs(NamedTuple):
    """Points (n, 3) as they were made, and the points that they are thought to be now."""

    made: Floats
    now: Floats


def slack_for(points: Floats) -> float:
    """Return how far rounding may have moved these points.

    Single floats round each time that a transform is applied, and it may have been far away.
    """
    spread = points[:: len(points) // _MOST_COMPARED + 1]
    return float(4e-6 * np.abs(points).max() + 2e-5 * np.ptp(spread, axis=0).max())


def _nearest_fit(made: Floats, now: Floats) -> Floats:
    step = len(made) // _MOST_COMPARED + 1
    before, after = made[::step].astype(float), now[::step].astype(float)
    middle_before, middle_after = before.mean(axis=0), after.mean(axis=0)
    linear, _, rank, _ = np.linalg.lstsq(before - middle_before, after - middle_after, rcond=1e-6)
    if rank == 2:
        # Flat points say nothing of what is across them, so scale that as they were, on average.
        axes = np.linalg.svd(before - middle_before, full_matrices=False)[2][:2]
        normal = np.cross(*(axes @ linear))
        linear += np.outer(np.cross(*axes), normal / max(np.linalg.norm(normal) ** 0.5, 1e-30))
    elif rank < 2:
        linear = np.eye(3)
    return np.vstack([linear, middle_after - middle_before @ linear])


def agreeing(pairs: Pairs, matrix: Floats, slack: float) -> Bools:
    """Return a mask (n,) of the pairs whose first point the matrix takes to the second."""
    return np.asarray(np.abs(mapped(pairs.made, matrix) - pairs.now).max(axis=1) <= slack)


def exact_fit(made: Floats, now: Floats) -> Floats | None:
    """Return the matrix that takes every point to where it is now, if there is one."""
    matrix = _nearest_fit(made, now)
    fits = np.abs(mapped(made, matrix) - now).max() <= slack_for(now)
    return matrix if fits and np.linalg.det(matrix[:3]) != 0 else None


def inverse(matrix: Floats) -> Floats:
    linear = np.linalg.inv(matrix[:3])
    return np.vstack([linear, -matrix[3] @ linear])


def _guesses(pairs: Pairs, slack: float) -> Iterator[Floats]:
    """Yield the matrices that fit a few pairs. Edits are local, so those are taken from one run."""
    random, count = np.random.default_rng(0), len(pairs.made)
    for share in (1, 3, 10):
        length = min(max(count // share, _SAMPLE), count)
        for start in random.integers(0, count - length + 1, _TRIALS):
            picks = start + random.permutation(length)[:_SAMPLE]
            matrix = _nearest_fit(pairs.made[picks], pairs.now[picks])
            mask = agreeing(pairs, matrix, slack)
            if mask.sum() >= _FEWEST_AGREEING and np.linalg.det(matrix[:3]) != 0:
                yield _nearest_fit(pairs.made[mask], pairs.now[mask])


def common_fit(pairings: Iterable[Pairs], likely: Floats) -> Floats | None:
    """Return the matrix that most points of an edited mesh follow, or None if too few agree.

    Each pairing is one guess at which points belong together. The ``likely`` matrix is returned
    as it is if enough points follow it.
    """
    spread = []
    for made, now in pairings:
        step = len(made) // _MOST_COMPARED + 1
        if len(made) >= _FEWEST_AGREEING:
            spread.append(Pairs(made[::step].astype(float), now[::step].astype(float)))
    best, best_share = None, 0.25
    if any(agreeing(pairs, likely, slack_for(pairs.now)).mean() > 0.5 for pairs in spread):
        return likely
    for pairs in spread:
        slack = slack_for(pairs.now)
        for matrix in _guesses(pairs, slack):
            share = agreeing(pairs, matrix, slack).mean()
            if share > best_share:
                best, best_share = matrix, share
            if share > 0.9:
                return matrix
    return best

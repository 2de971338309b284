"""Finding the transform that a user has applied to a mesh, from where its vertices were made.

A matrix here has the shape (4, 3) and acts on rows (x, y, z, 1).
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Bools, Floats
from ...exporters.scenes.polygon_mesh import mapped

_MOST_COMPARED = 5000  # Of more points than this, an evenly spread sample is compared.
_SAMPLE = 8  # A guess uses this many points. Four fix a transform, and the others test it.
_FEWEST_AGREEING = 6
_TRIALS = 20  # This many guesses are made for each length of run.
# Single floats move a point by these shares of its distance from the origin and of the mesh's size.
_NOISE_BY_DISTANCE = 4e-6
_NOISE_BY_SIZE = 2e-5
_FLAT = 1e-6  # Points count as flat if their thickness is under this share of their width.
# A matrix needs these shares of the points to follow it.
_ENOUGH_FOR_A_GUESS = 0.25
_ENOUGH_FOR_THE_LIKELY = 0.5
_ENOUGH_TO_STOP = 0.9


class Pairs(NamedTuple):
    """Points (n, 3) as they were made, and the points that they are thought to be now."""

    made: Floats
    now: Floats


def slack_for(points: Floats) -> float:
    """Return how far rounding may have moved these points.

    Single floats round each time that a transform is applied, and it may have been far away.
    """
    spread = points[:: len(points) // _MOST_COMPARED + 1]
    return float(
        _NOISE_BY_DISTANCE * np.abs(points).max() + _NOISE_BY_SIZE * np.ptp(spread, axis=0).max()
    )


def _nearest_fit(made: Floats, now: Floats) -> Floats:
    """Return the matrix that takes the points nearest to where they are now, by least squares."""
    step = len(made) // _MOST_COMPARED + 1
    before, after = made[::step].astype(float), now[::step].astype(float)
    middle_before, middle_after = before.mean(axis=0), after.mean(axis=0)
    linear, _, rank, _ = np.linalg.lstsq(before - middle_before, after - middle_after, rcond=_FLAT)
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
    random = np.random.default_rng(0)
    count = len(pairs.made)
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
    for pairs in spread:
        if agreeing(pairs, likely, slack_for(pairs.now)).mean() > _ENOUGH_FOR_THE_LIKELY:
            return likely
    best = None
    best_share = _ENOUGH_FOR_A_GUESS
    for pairs in spread:
        slack = slack_for(pairs.now)
        for matrix in _guesses(pairs, slack):
            share = agreeing(pairs, matrix, slack).mean()
            if share > best_share:
                best, best_share = matrix, share
            if share > _ENOUGH_TO_STOP:
                return matrix
    return best

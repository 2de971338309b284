"""What a substitution matrix gives in the limit of many steps, where there is such a limit.

Entry (i, j) of the matrix counts letter i in the image of letter j. Letters that the start word
never leads to play no part, however fast they would grow.
"""

import numpy as np

from ..basics.arrays import Bools, Floats, Ints

# After 2^28 steps the slowest convergence, as 1/n, is over, and rounding has not yet grown.
_LATE_SQUARINGS = 28
_SETTLED = 1e-5  # Shares that one more step then changes by more than this keep cycling.
_EQUAL_RATES = 1e-9  # Growth rates whose ratio is this near to 1 differ only by rounding.
DYING_RATE = 0.5
"""A matrix of counts has a leading eigenvalue of 0 or of at least 1, and this lies between."""


def _leads_to(matrix: Ints) -> Bools:
    """Return (i, j): whether letter j leads to letter i in any number of steps, even none."""
    return np.asarray(np.linalg.matrix_power((matrix > 0) + np.eye(len(matrix)), len(matrix)) > 0)


def reached(matrix: Ints, counts: Ints) -> Bools:
    """Return the letters that ever appear, from a word with so many of each."""
    return np.asarray(_leads_to(matrix) @ counts > 0)


def _direction(matrix: Floats | Ints, weights: Floats | Ints, squarings: int) -> Floats | None:
    """Return ``matrix^(2^squarings) @ weights`` scaled to sum to 1, or None if it is all zeros."""
    # In logarithms, since entries that still matter can differ by more than a float's range.
    with np.errstate(divide="ignore"):
        power, start = np.log(matrix), np.log(weights)
    for _ in range(squarings):
        power = np.logaddexp.reduce(power[:, :, None] + power, axis=1)
        if power.max() == -np.inf:
            return None
        power -= power.max()
    vector = np.logaddexp.reduce(power + start, axis=1)
    shares: Floats = np.exp(vector - vector.max())
    return shares / float(shares.sum())


def leading_vector(matrix: Ints, weights: Floats | Ints) -> Floats:
    """Return the eigenvector, summing to 1, that ``matrix^n @ weights`` nears or circles round."""
    # Adding the identity keeps the eigenvectors and stops letters from merely taking turns.
    vector = _direction(matrix + np.eye(len(matrix)), weights, 48)
    assert vector is not None
    return vector


def eigenvalue(matrix: Ints) -> float:
    """Return the largest eigenvalue. For a matrix of counts it is real, and not negative."""
    return round(float(matrix.sum(axis=0) @ leading_vector(matrix, np.ones(len(matrix)))), 12)


def frequencies(matrix: Ints, counts: Ints) -> Floats | None:
    """Return each letter's share in the limit, or None if the word dies out or keeps cycling.

    The start word, with so many of each letter, must lead to all of them.
    """
    late = _direction(matrix, counts, _LATE_SQUARINGS)
    if late is None:
        return None
    following = matrix @ late
    if np.abs(following / following.sum() - late).max() > _SETTLED:
        return None
    return leading_vector(matrix, counts)


def lengths(matrix: Ints) -> Floats | None:
    """Return lengths, the shortest 1, that a step multiplies all by one factor; None if there are
    none.

    They are a left eigenvector with no zero in it. By Frobenius there is one exactly when the
    groups of letters that lead to one another are of two sorts: those that lead to no other group,
    which all grow equally fast, and the rest, which grow more slowly by themselves.
    """
    leads = _leads_to(matrix)
    groups = np.unique(leads & leads.T, axis=0)
    rates = np.array([np.abs(np.linalg.eigvals(matrix[group][:, group])).max() for group in groups])
    closed = np.array([not matrix[~group][:, group].any() for group in groups])
    fastest = rates > rates.max() * (1 - _EQUAL_RATES)
    if rates.max() < DYING_RATE or not np.array_equal(closed, fastest):
        return None
    vector = leading_vector(matrix.T, np.ones(len(matrix)))
    return np.asarray(vector / vector.min()).round(14)

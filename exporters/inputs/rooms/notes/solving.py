"""The rooms that fit a survey, and the diagonals that would tell them apart."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, compress, product

import numpy as np

from .....core.basics.arrays import Floats, area, polar, rotated
from .survey import NOTICEABLE, RIGID_MOTIONS, Distance, Fit, Survey, Turn, fitted, spans, walked

_MOST_GUESSED = 16  # With more walls, there are too many ways to make the corners square.
_SQUARE_STARTS = 8  # So many of those ways are tried. This is empirical.
_SAME = 30.0  # Two fits whose corners are within this many millimetres are one room.
_RADII_IN_A_PERIMETER = 6  # This is exact for a hexagon, and near enough for a start.


def _triangulated(
    start: Distance, lengths: dict[tuple[int, int], float], count: int
) -> dict[int, Floats]:
    """Place every corner that triangles can reach from this distance, and return them by number.

    A tape stays inside the room, so a triangle's corners go round it in their own order.
    """
    placed = dict(zip(start.ends, np.array([(0, 0), (start.length, 0)]), strict=True))
    # Each pass over the corners places at least one more, if any can be placed.
    for _, new in product(range(count), repeat=2):
        known = [k for k in placed if (k, new) in lengths]
        if new not in placed and len(known) > 1:
            known.sort(key=lambda k: (k - new) % count)
            a, b = known[0], known[-1]
            base = max(math.dist(placed[a], placed[b]), 1e-9)
            along = (lengths[a, new] ** 2 - lengths[b, new] ** 2 + base**2) / (2 * base)
            left = math.sqrt(max(lengths[a, new] ** 2 - along**2, 1))
            dx, dy = placed[b] - placed[a]
            placed[new] = placed[a] + rotated(np.array([along, left]), math.atan2(dy, dx))
    return placed


def _by_triangles(survey: Survey) -> Floats | None:
    """Build the corners up triangle by triangle, counter-clockwise, if the distances allow that."""
    count = len(survey.names)
    lengths = {ends: d.length for d in survey.distances for ends in (d.ends, d.ends[::-1])}
    for start in survey.distances:
        placed = _triangulated(start, lengths, count)
        if len(placed) == count:
            corners = np.array([placed[k] - placed[0] for k in range(count)])
            dx, dy = corners[1]
            return rotated(corners, -math.atan2(dy, dx))
    return None


def _squared(survey: Survey, walls: Floats) -> Iterator[Survey]:
    """Yield the survey with square corners, turning in each of the few ways that nearly close."""
    count = len(walls)
    if count % 2 or count > _MOST_GUESSED:
        return
    # A square-cornered room has four more left turns than right ones.
    reflex = np.array(list(combinations(range(count), (count - 4) // 2)), dtype=int)
    turns = np.full((len(reflex), count), np.pi / 2)
    np.put_along_axis(turns, reflex, -np.pi / 2, axis=1)
    steps = walls[:, None] * polar(turns.cumsum(axis=1) - turns[:, :1])
    gaps = np.hypot(*steps.sum(axis=1).T)
    for way in np.argsort(gaps, kind="stable")[:_SQUARE_STARTS].tolist():
        guessed = [Turn(k, angle, None) for k, angle in enumerate(turns[way].tolist())]
        yield replace(survey, turns=guessed, steps=steps[way])


def fits_of(survey: Survey, walls: Floats) -> list[Fit]:
    """Return the fit from each likely start. ``walls`` (walls,) are the lengths as written."""
    if survey.steps is not None:
        return [fitted(survey, walked(survey.steps))]
    # The first start has the corners on a circle.
    along = 2 * np.pi * (walls.cumsum() - walls[0] / 2 - walls) / walls.sum() - np.pi / 2
    fits = [fitted(survey, polar(along) * walls.sum() / _RADII_IN_A_PERIMETER)]
    squares = [fitted(s, walked(s.steps)) for s in _squared(survey, walls) if s.steps is not None]
    if (corners := _by_triangles(survey)) is not None:
        fits.insert(0, fitted(survey, corners))
    if not is_rigid(fits[0]):
        return squares + fits
    return fits + [fitted(survey, square.corners) for square in squares]


def is_rigid(fit: Fit) -> bool:
    """Return whether the distances alone fix the shape."""
    return len(fit.freedoms) <= RIGID_MOTIONS


def rooms_among(fits: Sequence[Fit]) -> list[Fit]:
    """Return the different rooms among the fits that hold, the squarest first."""
    found: list[Fit] = []
    for fit in sorted(fits, key=lambda fit: fit.skew):
        is_settled = fit.survey.steps is not None or (is_rigid(fit) and area(fit.corners) > 0)
        is_new = all(np.abs(fit.corners - other.corners).max() > _SAME for other in found)
        if is_settled and is_new and fit.holds:
            found.append(fit)
    taped = [fit for fit in found if fit.can_tape([d.ends for d in fit.survey.distances]).all()]
    return taped or found


def open_pairs(fit: Fit) -> list[tuple[int, int]]:
    """Return the diagonals not yet taken; only those that a tape can follow, if there are any."""
    taken = {frozenset(distance.ends) for distance in fit.survey.distances}
    pairs = [p for p in combinations(range(len(fit.corners)), 2) if frozenset(p) not in taken]
    if not pairs or not fit.polygon.is_valid:
        return pairs
    return list(compress(pairs, fit.can_tape(pairs))) or pairs


def diagonals_to_take(fit: Fit) -> list[str]:
    """Name the fewest diagonals that would fix the shape, the most telling first."""
    pairs = open_pairs(fit)
    changes = spans(fit.corners, pairs)[1] @ fit.freedoms.T
    found = []
    while pairs:
        sizes = np.linalg.norm(changes, axis=1).round(6)
        best = int(sizes.argmax())
        if not sizes[best] > NOTICEABLE:
            break
        found.append(fit.survey.label(pairs[best]))
        changes = changes - np.outer(changes @ changes[best], changes[best]) / sizes[best] ** 2
    return found

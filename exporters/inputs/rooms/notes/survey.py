"""A tape survey, and the corners that fit it best.

Corner k starts wall k. A turn is the change of heading at a corner, positive to the left, so it is
180° less the inside angle on a counter-clockwise walk. Lengths are in millimetres.

A tape is far more exact than an eye or a protractor. So the least-squares fit keeps to the
distances, and the turns decide only what those leave free.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Bools, Floats, cross, rotated
from .rows import Row

MAX_WALLS = 60

RIGHT_ANGLE, HALF_TURN, FULL_TURN = 90, 180, 360  # These are in degrees, as people write angles.
RIGID_MOTIONS = 3
"""Any shape can be moved in two directions and turned without changing a distance."""

_TURN_WEIGHT = 30.0  # With these millimetres to a radian, a degree bends a tape by under 0.01 mm.
_SCATTER = 9.0  # The distances may disagree by this standard deviation. This is empirical.
_ASSUMED, _MEASURED, _OVERRULED = np.radians([1, 2, 8])
"""How far a turn may be out: if taken as square; if measured; if a diagonal says otherwise."""
_BOW = 45.0  # An assumed corner may swing the end of the longest wall this far. This is empirical.
_TAPE_SLACK = 5  # A tape may graze a corner by this much.
NOTICEABLE = 0.02
"""A motion changes a distance or an angle if it does so by this share. This is empirical."""

# These govern the least-squares fit.
_TINY = 1e-9  # This keeps a divisor from zero, and is the rounding error of an angle.
_LEAST_SINGULAR_VALUE = 1e-3  # A motion that changes the distances by less is a free one.
_MOST_STEPS = 60
_LONGEST_STEP = 0.2  # This is a share of the longest wall.
_CONVERGED = 1e-4
_SHARE_CLOSED = 0.999  # A trace of the gap is left, so that no wall shrinks to nothing.


class Distance(NamedTuple):
    ends: tuple[int, int]
    length: float
    row: Row


class Turn(NamedTuple):
    corner: int
    angle: float
    row: Row | None
    """None if it is only our guess."""

    @property
    def is_square(self) -> bool:
        """People write 90° without measuring it."""
        return abs(math.remainder(self.angle, math.pi / 2)) < _TINY


@dataclass(frozen=True, eq=False)
class Survey:
    names: Sequence[str]
    """The names of the corners, in order."""
    distances: Sequence[Distance]
    turns: Sequence[Turn] = ()
    steps: Floats | None = None
    """(walls, 2): each wall as it was walked, if its direction is known."""
    by_angles: bool = False
    """Whether those come from angles at the corners, and not from a direction for each wall."""

    def label(self, ends: Sequence[int]) -> str:
        return "-".join(self.names[end].upper() for end in ends)


def wrapped(angles: Floats) -> Floats:
    """Return the angles, in radians, brought between -π and π."""
    return np.asarray((angles + np.pi) % (2 * np.pi) - np.pi)


def turns_at(corners: Floats) -> Floats:
    headings = np.arctan2(*(np.roll(corners, -1, axis=0) - corners).T[::-1])
    return wrapped(headings - np.roll(headings, 1))


def spans(corners: Floats, pairs: Sequence[tuple[int, int]]) -> tuple[Floats, Floats]:
    """Return the pairs' distances (pairs,), and their gradients (pairs, 2 * corners)."""
    first, second = np.array(pairs, dtype=int).reshape(-1, 2).T
    apart = corners[second] - corners[first]
    lengths = np.maximum(np.hypot(*apart.T), _TINY)
    rows = np.arange(len(apart))
    gradients = np.zeros((len(apart), *corners.shape))
    ways = apart / lengths[:, None]
    gradients[rows, second] = ways
    gradients[rows, first] = -ways
    return lengths, gradients.reshape(len(apart), corners.size)


def _turn_gradients(corners: Floats) -> Floats:
    """Return (corners, 2 * corners) how each turn changes with each coordinate."""
    ahead = np.roll(corners, -1, axis=0) - corners
    rows = np.arange(len(corners))
    swing = rotated(ahead, np.pi / 2) / np.maximum((ahead**2).sum(axis=1, keepdims=True), _TINY)
    headings = np.zeros((len(corners), *corners.shape))
    headings[rows, np.roll(rows, -1)] = swing
    headings[rows, rows] = -swing
    return np.asarray(headings - np.roll(headings, 1, axis=0)).reshape(len(corners), -1)


@dataclass(frozen=True, eq=False)
class Fit:
    survey: Survey
    corners: Floats
    """(corners, 2)."""

    @cached_property
    def _spans(self) -> tuple[Floats, Floats]:
        return spans(self.corners, [distance.ends for distance in self.survey.distances])

    @cached_property
    def errors(self) -> Floats:
        """The fitted distances less the measured ones, as (distances,)."""
        return np.asarray(self._spans[0] - [distance.length for distance in self.survey.distances])

    @cached_property
    def bends(self) -> Floats:
        """The fitted turns less the measured ones, as (turns,)."""
        turns = self.survey.turns
        return wrapped(turns_at(self.corners)[[t.corner for t in turns]] - [t.angle for t in turns])

    @property
    def cost(self) -> float:
        return float((self.errors**2).sum() + ((_TURN_WEIGHT * self.bends) ** 2).sum())

    @cached_property
    def freedoms(self) -> Floats:
        """The motions (ways, 2 * corners) that keep every distance, the rigid ones included."""
        _, sizes, ways = np.linalg.svd(self._spans[1])
        return np.asarray(ways[(sizes > _LEAST_SINGULAR_VALUE).sum() :])

    @property
    def spare(self) -> int:
        """How many more distances there are than their shape needs."""
        return len(self.errors) - (self.corners.size - len(self.freedoms))

    @cached_property
    def is_free(self) -> Bools:
        """Whether the distances leave each corner's angle open, as (corners,)."""
        gradients = _turn_gradients(self.corners)
        moved = np.linalg.norm(gradients @ self.freedoms.T, axis=1)
        return np.asarray(moved > NOTICEABLE * np.linalg.norm(gradients, axis=1))

    @property
    def distances_agree(self) -> bool:
        return bool((self.errors**2).sum() <= _SCATTER**2 * max(self.spare, 1))

    @property
    def turns_agree(self) -> bool:
        turns = self.survey.turns
        bends = np.abs(self.bends)
        free = self.is_free[[turn.corner for turn in turns]]
        square = np.array([turn.is_square for turn in turns], dtype=bool)
        slack = min(_ASSUMED, _BOW / self.longest) if square.all() else _MEASURED
        # What a diagonal takes from one corner, the others must make up.
        slack += bends[~free].max(initial=0)
        limits = np.where(square, np.where(free, slack, _OVERRULED), _MEASURED)
        return bool((bends <= limits).all())

    @property
    def longest(self) -> float:
        return max(float(np.hypot(*(self.corners - np.roll(self.corners, 1, axis=0)).T).max()), 1)

    @cached_property
    def polygon(self) -> Polygon:
        return Polygon(self.corners)

    @property
    def holds(self) -> bool:
        return self.distances_agree and self.turns_agree and self.polygon.is_valid

    @property
    def skew(self) -> float:
        """The root mean square by which the corners miss being square, in radians."""
        return float(np.sqrt(np.mean((wrapped(4 * turns_at(self.corners)) / 4) ** 2)))

    def can_tape(self, pairs: Sequence[tuple[int, int]]) -> Bools:
        """Mark (pairs,) the pairs of corners whose line stays in the room."""
        tapes = shapely.linestrings(self.corners[np.array(pairs)])
        return np.asarray(shapely.covers(self.polygon.buffer(_TAPE_SLACK), tapes))

    def stepped(self) -> Floats:
        """Return the move (corners, 2) of one Gauss-Newton step."""
        bending = _turn_gradients(self.corners)[[turn.corner for turn in self.survey.turns]]
        gradients = np.vstack([self._spans[1], _TURN_WEIGHT * bending])
        residuals = np.concatenate([self.errors, _TURN_WEIGHT * self.bends])
        return np.asarray(np.linalg.lstsq(gradients, -residuals, rcond=1e-6)[0].reshape(-1, 2))


def fitted(survey: Survey, start: Floats) -> Fit:
    """Return the best fit near these corners (corners, 2), with its first wall along theirs."""
    fit = Fit(survey, start)
    for _ in range(_MOST_STEPS):
        step = fit.stepped()
        # A long step swings walls on straight lines, not arcs, so would stretch them.
        step *= min(1, _LONGEST_STEP * fit.longest / max(np.abs(step).max(), 1e-12))
        fit = Fit(survey, fit.corners + step)
        if np.abs(step).max() < _CONVERGED:
            break
    was, now = start[1] - start[0], fit.corners[1] - fit.corners[0]
    back = math.atan2(float(cross(now, was)), float(now @ was))
    return Fit(survey, rotated(fit.corners - fit.corners[0], back))


def walked(steps: Floats) -> Floats:
    """Return a walk's corners (corners, 2), with any gap at its end shared out among the walls."""
    shares = np.abs(steps) / np.maximum(np.abs(steps).sum(axis=0), _TINY)
    closed = steps - _SHARE_CLOSED * shares * steps.sum(axis=0)
    return np.asarray(closed.cumsum(axis=0) - closed)

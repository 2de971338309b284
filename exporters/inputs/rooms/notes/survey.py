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

_TURN_WEIGHT = 30.0  # millimetres to a radian: a degree then bends a tape by under 0.01 mm
_SCATTER = 9.0  # how far the distances may disagree, as a standard deviation
_ASSUMED, _MEASURED, _OVERRULED = np.radians([1, 2, 8])
"""How far a turn may be out: if taken as square; if measured; if a diagonal says otherwise."""
_BOW = 45.0  # the most that an assumed corner may swing the end of the longest wall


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
        return abs(math.remainder(self.angle, math.pi / 2)) < 1e-9


@dataclass(frozen=True, eq=False)
class Survey:
    names: Sequence[str]
    """Of the corners, in order."""
    distances: Sequence[Distance]
    turns: Sequence[Turn] = ()
    steps: Floats | None = None
    """(walls, 2): each wall as it was walked, if its direction is known."""
    by_angles: bool = False
    """Whether those come from angles at the corners, and not from a direction for each wall."""

    def label(self, ends: Sequence[int]) -> str:
        return "-".join(self.names[end].upper() for end in ends)


def wrapped(angles: Floats) -> Floats:
    return np.asarray((angles + np.pi) % (2 * np.pi) - np.pi)


def turns_at(corners: Floats) -> Floats:
    headings = np.arctan2(*(np.roll(corners, -1, axis=0) - corners).T[::-1])
    return wrapped(headings - np.roll(headings, 1))


def spans(corners: Floats, pairs: Sequence[tuple[int, int]]) -> tuple[Floats, Floats]:
    """The pairs' distances (pairs,), and their gradients (pairs, 2 * corners)."""
    first, second = np.array(pairs, dtype=int).reshape(-1, 2).T
    apart = corners[second] - corners[first]
    lengths, rows = np.maximum(np.hypot(*apart.T), 1e-9), np.arange(len(apart))
    gradients = np.zeros((len(apart), *corners.shape))
    gradients[rows, second], gradients[rows, first] = (
        s * apart / lengths[:, None] for s in (1, -1)
    )
    return lengths, gradients.reshape(len(apart), corners.size)


def _turn_gradients(corners: Floats) -> Floats:
    """(corners, 2 * corners)."""
    ahead, rows = np.roll(corners, -1, axis=0) - corners, np.arange(len(corners))
    swing = rotated(ahead, np.pi / 2) / np.maximum((ahead**2).sum(axis=1, keepdims=True), 1e-9)
    headings = np.zeros((len(corners), *corners.shape))
    headings[rows, np.roll(rows, -1)], headings[rows, rows] = swing, -swing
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
        """(distances,): the fitted less the measured."""
        return np.asarray(self._spans[0] - [distance.length for distance in self.survey.distances])

    @cached_property
    def bends(self) -> Floats:
        """(turns,): likewise."""
        turns = self.survey.turns
        return wrapped(turns_at(self.corners)[[t.corner for t in turns]] - [t.angle for t in turns])

    @property
    def cost(self) -> float:
        return float((self.errors**2).sum() + ((_TURN_WEIGHT * self.bends) ** 2).sum())

    @cached_property
    def freedoms(self) -> Floats:
        """(ways, 2 * corners): the motions that keep every distance. Three only move it whole."""
        _, sizes, ways = np.linalg.svd(self._spans[1])
        return np.asarray(ways[(sizes > 1e-3).sum() :])

    @property
    def spare(self) -> int:
        """How many more distances there are than their shape needs."""
        return len(self.errors) - (self.corners.size - len(self.freedoms))

    @cached_property
    def is_free(self) -> Bools:
        """(corners,): whether the distances leave its angle open."""
        gradients = _turn_gradients(self.corners)
        moved = np.linalg.norm(gradients @ self.freedoms.T, axis=1)
        return np.asarray(moved > 0.02 * np.linalg.norm(gradients, axis=1))

    @property
    def distances_agree(self) -> bool:
        return bool((self.errors**2).sum() <= _SCATTER**2 * max(self.spare, 1))

    @property
    def turns_agree(self) -> bool:
        turns, bends = self.survey.turns, np.abs(self.bends)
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
        """In radians: the root mean square by which its corners miss being square."""
        return float(np.sqrt(np.mean((wrapped(4 * turns_at(self.corners)) / 4) ** 2)))

    def can_tape(self, pairs: Sequence[tuple[int, int]]) -> Bools:
        """(pairs,): whether the line between two corners stays in the room."""
        tapes = shapely.linestrings(self.corners[np.array(pairs)])
        return np.asarray(shapely.covers(self.polygon.buffer(5), tapes))

    def stepped(self) -> Floats:
        """(corners, 2): the move of one Gauss-Newton step."""
        bending = _turn_gradients(self.corners)[[turn.corner for turn in self.survey.turns]]
        gradients = np.vstack([self._spans[1], _TURN_WEIGHT * bending])
        residuals = np.concatenate([self.errors, _TURN_WEIGHT * self.bends])
        return np.asarray(np.linalg.lstsq(gradients, -residuals, rcond=1e-6)[0].reshape(-1, 2))


def fitted(survey: Survey, start: Floats) -> Fit:
    """The best fit near these corners (corners, 2). Its first wall starts and runs as theirs."""
    fit = Fit(survey, start)
    for _ in range(60):
        step = fit.stepped()
        # A long step swings walls on straight lines, not arcs, so would stretch them.
        step *= min(1, 0.2 * fit.longest / max(np.abs(step).max(), 1e-12))
        fit = Fit(survey, fit.corners + step)
        if np.abs(step).max() < 1e-4:
            break
    was, now = start[1] - start[0], fit.corners[1] - fit.corners[0]
    back = math.atan2(float(cross(now, was)), float(now @ was))
    return Fit(survey, rotated(fit.corners - fit.corners[0], back))


def walked(steps: Floats) -> Floats:
    """The corners (corners, 2) of a walk, with any gap at its end shared out by the walls' runs."""
    shares = np.abs(steps) / np.maximum(np.abs(steps).sum(axis=0), 1e-9)
    closed = steps - 0.999 * shares * steps.sum(axis=0)
    return np.asarray(closed.cumsum(axis=0) - closed)

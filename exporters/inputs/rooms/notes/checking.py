"""The one room that a survey describes, or what is wrong with the survey or missing from it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from .....core.basics.arrays import Floats, area, rotated
from .....core.basics.errors import QuasitileError, listed
from .rows import Row
from .solving import diagonals_to_take, fits_of, is_rigid, open_pairs, rooms_among
from .survey import FULL_TURN, HALF_TURN, Fit, Survey, fitted, spans, turns_at, walked

# Lengths are in millimetres. All of these limits are empirical.
_TAPE_ERROR = 4  # A length that was read correctly may still be this far out.
_SHORTEST_DISTANCE = 10  # No real distance is shorter, so a fit that implies one is wrong.
_NOTABLE_GAP = 20  # A walk that ends farther from its start is said not to close.
_MOST_SUSPECTS = 4
_CROOKED = math.radians(1.5)  # A room this far out of square may have a slip in one length.
_NEARLY_SQUARE = math.radians(3)
_FAR_SQUARER = 3  # A nearly square room wins if the next is this many times as skew.


class _Slip(IntEnum):
    """How a length was miswritten, with the likeliest way first."""

    SWAPPED_DIGITS = 0
    ONE_DIGIT = 1
    OTHER = 2


class _Rank(NamedTuple):
    """How likely a suspect is. The lowest is the likeliest."""

    half_degrees: int
    """How far the angles are out without it."""
    slip: _Slip
    change: float
    """The size of the logarithm of the factor by which it is wrong."""


class _Suspect(NamedTuple):
    """A measurement without which the rest agree."""

    rank: _Rank
    row: Row
    instead: str


def _half_degrees(radians: float) -> int:
    return round(math.degrees(radians) * 2)


def _slip(written: float, implied: float) -> _Slip:
    """Return how the implied length may have become the written one."""
    digits = str(round(written))
    near = [str(round(implied) + error) for error in range(-_TAPE_ERROR, _TAPE_ERROR + 1)]
    near = [text for text in near if len(text) == len(digits) and text != digits]
    if any(sorted(text) == sorted(digits) for text in near):
        return _Slip.SWAPPED_DIGITS
    wrong_digits = [sum(a != b for a, b in zip(digits, text, strict=True)) for text in near]
    return _Slip.ONE_DIGIT if 1 in wrong_digits else _Slip.OTHER


def _wrong_lengths(survey: Survey, walls: Floats) -> Iterator[_Suspect]:
    """Leave each distance out in turn, and yield it if the rest then make a room."""
    for distance in survey.distances:
        rest = replace(survey, distances=[d for d in survey.distances if d is not distance])
        rooms = rooms_among(fits_of(rest, walls))
        if not rooms:
            continue
        fit = rooms[0]
        implied = math.dist(*fit.corners[list(distance.ends)])
        if implied > _SHORTEST_DISTANCE:
            rank = _Rank(
                half_degrees=_half_degrees(np.abs(fit.bends).max() if survey.turns else fit.skew),
                slip=_slip(distance.length, implied),
                change=abs(math.log(implied / distance.length)),
            )
            instead = f"{survey.label(distance.ends)} would be {implied:.0f} mm"
            yield _Suspect(rank, distance.row, instead)


def _wrong_angles(survey: Survey) -> Iterator[_Suspect]:
    """Try each angle as whatever the others leave, and each wall as heading to close the walk."""
    steps = survey.steps
    if steps is None:
        return
    for turn in survey.turns:
        assert turn.row is not None
        changed = steps.copy()
        k = turn.corner
        if survey.by_angles:
            total = sum(each.angle for each in survey.turns)
            changed[k:] = rotated(steps[k:], math.copysign(2 * math.pi, total) - total)
            kept = [each for each in survey.turns if each is not turn]
        else:
            changed[k] -= steps.sum(axis=0)
            ends = (k, (k + 1) % len(survey.names))
            kept = [each for each in survey.turns if each.corner not in ends]
        fit = fitted(replace(survey, turns=kept), walked(changed))
        if not fit.holds:
            continue
        if survey.by_angles:
            instead = f"the inside angle would be {inside_angles(fit)[k]:.0f}°"
        else:
            x, y = changed[k]
            instead = f"its bearing would be {math.degrees(math.atan2(x, y)) % FULL_TURN:.0f}°"
        rank = _Rank(_half_degrees(np.abs(fit.bends).max(initial=0)), _Slip.ONE_DIGIT, change=0)
        yield _Suspect(rank, turn.row, instead)


def inside_angles(fit: Fit) -> Floats:
    """Return the inside angle at each corner, (corners,), in degrees."""
    return np.asarray(HALF_TURN - np.degrees(turns_at(fit.corners)) * np.sign(area(fit.corners)))


def _blame(suspects: list[_Suspect]) -> str:
    """Name the likeliest wrong line, and any that are nearly as likely."""
    first, *rest = sorted(suspects, key=lambda suspect: suspect.rank)[:_MOST_SUSPECTS]
    text = (
        f"Most likely wrong is line {first.row.line} ({first.row.text[:40]!r}): by the rest, "
        f"{first.instead}"
    )
    others = [
        f"line {suspect.row.line} ({suspect.instead})"
        for suspect in rest
        if suspect.rank.half_degrees <= first.rank.half_degrees + 1
    ]
    return f"{text}. Or else {listed(others)}" if others else text


def _misfit(survey: Survey, fit: Fit, walls: Floats) -> QuasitileError:
    """Return the error for a survey whose best fit does not hold."""
    if fit.distances_agree and fit.turns_agree:
        return QuasitileError("Its walls cross each other", "check their order and directions")
    cause = "The measurements do not agree with each other"
    mends = []
    gap = 0.0 if survey.steps is None else float(np.hypot(*survey.steps.sum(axis=0)))
    if gap > _NOTABLE_GAP:
        cause = f"The walls do not close: they end {gap:.0f} mm from their start"
        mends.append("add any wall that is missing")
    if fit.distances_agree and (needed := diagonals_to_take(fit)):
        mends.append(f"if the room is that far out of square, add {' and '.join(needed)}")
    suspects = [*_wrong_lengths(survey, walls), *_wrong_angles(survey)]
    if not suspects:
        return QuasitileError(f"{cause}, and no one measurement explains it", "check them", *mends)
    return QuasitileError(f"{cause}. {_blame(suspects)}", "measure again", *mends)


def _check_no_slip(survey: Survey, fit: Fit, walls: Floats) -> None:
    """Raise if a crooked room would be square but for one wall's length, which is then a slip."""
    count = len(survey.names)
    if len(survey.distances) > count + 1 and not fit.spare and fit.skew > _CROOKED:
        rows_of_walls = [distance.row for distance in survey.distances[:count]]
        for suspect in _wrong_lengths(survey, walls):
            if suspect.rank.half_degrees == 0 and suspect.row in rows_of_walls:
                raise suspect.row.fault(
                    f"is most likely wrong: by the rest the room is square, and {suspect.instead}",
                    "measure again",
                    "add one more diagonal",
                )


def _check_one_shape(survey: Survey, best: Fit, second: Fit) -> None:
    """Raise if another diagonal is needed to choose between the two squarest rooms."""
    pairs = open_pairs(best)
    is_far_squarer = best.skew < min(_NEARLY_SQUARE, second.skew / _FAR_SQUARER)
    if not pairs or (is_far_squarer and is_rigid(best)):
        return
    apart = np.abs(spans(best.corners, pairs)[0] - spans(second.corners, pairs)[0])
    raise QuasitileError(
        "These distances fit more than one shape of room",
        f"measure {survey.label(pairs[int(apart.argmax())])} too",
    )


def solved(survey: Survey, walls: Floats) -> Fit:
    """Return the one room that fits the survey, or raise an error that says what to measure.

    ``walls`` (walls,) are their lengths as written, or as the rest of a walk leaves them.
    """
    fits = fits_of(survey, walls)
    rooms = rooms_among(fits)
    if len(rooms) > 1:
        _check_one_shape(survey, rooms[0], rooms[1])
    if rooms:
        _check_no_slip(survey, rooms[0], walls)
        return rooms[0]
    best = min(fits, key=lambda fit: (not fit.distances_agree, not fit.polygon.is_valid, fit.cost))
    if survey.steps is None and best.distances_agree and (needed := diagonals_to_take(best)):
        raise QuasitileError(
            "These distances do not fix the room, and do not close with square corners",
            f"measure {' and '.join(needed)} too",
            "check the walls' lengths",
        )
    raise _misfit(survey, best, walls)

"""The one room that a survey describes, or what is wrong with the survey or missing from it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .....core.basics.arrays import Floats, area, polar, rotated
from .....core.basics.errors import QuasitileError, listed
from .rows import Row
from .survey import Fit, Survey, Turn, fitted, spans, turns_at, walked

_MOST_GUESSED = 16  # walls, for trying every way to make their corners square
_SAME = 30.0  # in millimetres: two fits nearer than this are one room


def _by_triangles(survey: Survey) -> Floats | None:
    """Corners built up triangle by triangle, counter-clockwise, if the distances allow that.

    A tape stays inside the room, so a triangle's corners go round it in their own order.
    """
    count = len(survey.names)
    lengths = {ends: d.length for d in survey.distances for ends in (d.ends, d.ends[::-1])}
    for start in survey.distances:
        placed = dict(zip(start.ends, np.array([(0, 0), (start.length, 0)]), strict=True))
        for new in list(range(count)) * count:
            known = [k for k in placed if (k, new) in lengths]
            if new not in placed and len(known) > 1:
                known.sort(key=lambda k: (k - new) % count)
                a, b = known[0], known[-1]
                base = max(math.dist(placed[a], placed[b]), 1e-9)
                along = (lengths[a, new] ** 2 - lengths[b, new] ** 2 + base**2) / (2 * base)
                left = math.sqrt(max(lengths[a, new] ** 2 - along**2, 1))
                heading = math.atan2(*(placed[b] - placed[a])[::-1])
                placed[new] = placed[a] + rotated(np.array([along, left]), heading)
        if len(placed) == count:
            corners = np.array([placed[k] - placed[0] for k in range(count)])
            return rotated(corners, -math.atan2(*corners[1][::-1]))
    return None


def _squared(survey: Survey, walls: Floats) -> Iterator[Survey]:
    """The survey with square corners, turning in each of the few ways that nearly close."""
    count = len(walls)
    if count % 2 or count > _MOST_GUESSED:
        return
    reflex = np.array(list(combinations(range(count), (count - 4) // 2)), dtype=int)
    turns = np.full((len(reflex), count), np.pi / 2)
    np.put_along_axis(turns, reflex, -np.pi / 2, axis=1)
    steps = walls[:, None] * polar(turns.cumsum(axis=1) - turns[:, :1])
    for way in np.argsort(np.hypot(*steps.sum(axis=1).T), kind="stable")[:8].tolist():
        guessed = [Turn(k, angle, None) for k, angle in enumerate(turns[way].tolist())]
        yield replace(survey, turns=guessed, steps=steps[way])


def _fits(survey: Survey, walls: Floats) -> list[Fit]:
    """From each likely start. ``walls`` (walls,) are their lengths as written."""
    if survey.steps is not None:
        return [fitted(survey, walked(survey.steps))]
    # The first start has the corners on a circle.
    along = 2 * np.pi * (walls.cumsum() - walls[0] / 2 - walls) / walls.sum() - np.pi / 2
    fits = [fitted(survey, polar(along) * walls.sum() / 6)]
    squares = [fitted(s, walked(s.steps)) for s in _squared(survey, walls) if s.steps is not None]
    if (corners := _by_triangles(survey)) is not None:
        fits.insert(0, fitted(survey, corners))
    if len(fits[0].freedoms) > 3:
        return squares + fits
    return fits + [fitted(survey, square.corners) for square in squares]


def _rooms(fits: Sequence[Fit]) -> list[Fit]:
    """The different rooms among the fits that hold, the squarest first."""
    found: list[Fit] = []
    for fit in sorted(fits, key=lambda fit: fit.skew):
        settled = fit.survey.steps is not None or (len(fit.freedoms) <= 3 and area(fit.corners) > 0)
        new = all(np.abs(fit.corners - other.corners).max() > _SAME for other in found)
        found += [fit] if settled and new and fit.holds else []
    taped = [fit for fit in found if fit.can_tape([d.ends for d in fit.survey.distances]).all()]
    return taped or found


def open_pairs(fit: Fit) -> list[tuple[int, int]]:
    """The diagonals not yet taken; only those that a tape can follow, if there are any."""
    taken = {frozenset(distance.ends) for distance in fit.survey.distances}
    pairs = [p for p in combinations(range(len(fit.corners)), 2) if frozenset(p) not in taken]
    usable: list[bool] = fit.can_tape(pairs).tolist() if pairs and fit.polygon.is_valid else []
    return [pair for pair, can in zip(pairs, usable, strict=False) if can] or pairs


def diagonals_to_take(fit: Fit) -> list[str]:
    """The fewest that would fix the shape, each chosen as the one that its freedom changes most."""
    pairs, found = open_pairs(fit), []
    changes = spans(fit.corners, pairs)[1] @ fit.freedoms.T
    while len(pairs) and (sizes := np.linalg.norm(changes, axis=1).round(6)).max() > 0.02:
        best = int(sizes.argmax())
        found.append(fit.survey.label(pairs[best]))
        changes = changes - np.outer(changes @ changes[best], changes[best]) / sizes[best] ** 2
    return found


class _Suspect(NamedTuple):
    """A measurement without which the rest agree."""

    rank: tuple[int, int, float]
    row: Row
    instead: str


def _slips(written: float, implied: float) -> int:
    """0 if two digits were swapped, 1 if one is wrong, and else 2. Both are in millimetres."""
    digits = str(round(written))
    near = [str(round(implied) + slack) for slack in range(-4, 5)]
    wrong = [
        sum(a != b for a, b in zip(digits, n, strict=True)) for n in near if len(n) == len(digits)
    ]
    if any(sorted(n) == sorted(digits) and n != digits for n in near):
        return 0
    return 1 if 1 in wrong else 2


def _wrong_lengths(survey: Survey, walls: Floats) -> Iterator[_Suspect]:
    for distance in survey.distances:
        rest = replace(survey, distances=[d for d in survey.distances if d is not distance])
        for fit in _rooms(_fits(rest, walls))[:1]:
            implied = math.dist(*fit.corners[list(distance.ends)])
            if implied > 10:
                out = np.abs(fit.bends).max() if survey.turns else fit.skew
                rank = (round(math.degrees(out) * 2), _slips(distance.length, implied))
                instead = f"{survey.label(distance.ends)} would be {implied:.0f} mm"
                yield _Suspect(
                    (*rank, abs(math.log(implied / distance.length))), distance.row, instead
                )


def _wrong_angles(survey: Survey) -> Iterator[_Suspect]:
    """Try each angle as whatever the others leave, and each wall as heading to close the walk."""
    steps, count = survey.steps, len(survey.names)
    for turn in survey.turns if steps is not None else ():
        assert steps is not None and turn.row is not None
        changed, k = steps.copy(), turn.corner
        if survey.by_angles:
            total = sum(each.angle for each in survey.turns)
            changed[k:] = rotated(steps[k:], math.copysign(2 * math.pi, total) - total)
            kept = [each for each in survey.turns if each is not turn]
        else:
            changed[k] -= steps.sum(axis=0)
            kept = [each for each in survey.turns if each.corner not in (k, (k + 1) % count)]
        fit = fitted(replace(survey, turns=kept), walked(changed))
        if fit.holds:
            x, y = changed[k]
            instead = (
                f"the inside angle would be {inside_angles(fit)[k]:.0f}°"
                if survey.by_angles
                else f"its bearing would be {math.degrees(math.atan2(x, y)) % 360:.0f}°"
            )
            out = math.degrees(np.abs(fit.bends).max(initial=0))
            yield _Suspect((round(out * 2), 1, 0), turn.row, instead)


def inside_angles(fit: Fit) -> Floats:
    """(corners,), in degrees."""
    return np.asarray(180 - np.degrees(turns_at(fit.corners)) * np.sign(area(fit.corners)))


def _misfit(survey: Survey, fit: Fit, walls: Floats) -> QuasitileError:
    gap = 0.0 if survey.steps is None else float(np.hypot(*survey.steps.sum(axis=0)))
    if fit.distances_agree and fit.turns_agree:
        return QuasitileError("Its walls cross each other", "check their order and directions")
    cause, mends = "The measurements do not agree with each other", list[str]()
    if gap > 20:
        cause = f"The walls do not close: they end {gap:.0f} mm from their start"
        mends.append("add any wall that is missing")
    if fit.distances_agree and (needed := diagonals_to_take(fit)):
        mends.append(f"if the room is that far out of square, add {' and '.join(needed)}")
    suspects = sorted(
        [*_wrong_lengths(survey, walls), *_wrong_angles(survey)], key=lambda s: s.rank
    )
    if not suspects:
        return QuasitileError(f"{cause}, and no one measurement explains it", "check them", *mends)
    first, *others = (s for s in suspects[:4] if s.rank[0] <= suspects[0].rank[0] + 1)
    cause += (
        f". Most likely wrong is line {first.row.line} ({first.row.text[:40]!r}): by the rest, "
    )
    cause += first.instead
    if others:
        cause += ". Or else " + listed([f"line {s.row.line} ({s.instead})" for s in others])
    return QuasitileError(cause, "measure again", *mends)


def _check_no_slip(survey: Survey, fit: Fit, walls: Floats) -> None:
    """A crooked room that is square but for one wall's length has a slip of the pen in that."""
    count = len(survey.names)
    if len(survey.distances) > count + 1 and not fit.spare and fit.skew > math.radians(1.5):
        for suspect in _wrong_lengths(survey, walls):
            if suspect.rank[0] < 1 and suspect.row in [d.row for d in survey.distances[:count]]:
                raise suspect.row.fault(
                    f"is most likely wrong: by the rest the room is square, and {suspect.instead}",
                    "measure again",
                    "add one more diagonal",
                )


def solved(survey: Survey, walls: Floats) -> Fit:
    """``walls`` (walls,) are their lengths as written, or as the rest of a walk leaves them."""
    fits = _fits(survey, walls)
    rooms = _rooms(fits)
    clear = len(rooms) > 1 and rooms[0].skew < min(math.radians(3), rooms[1].skew / 3)
    if rooms:
        pairs = open_pairs(rooms[0])
        if len(rooms) == 1 or not pairs or (clear and len(rooms[0].freedoms) <= 3):
            _check_no_slip(survey, rooms[0], walls)
            return rooms[0]
        apart = np.abs(spans(rooms[0].corners, pairs)[0] - spans(rooms[1].corners, pairs)[0])
        raise QuasitileError(
            "These distances fit more than one shape of room",
            f"measure {survey.label(pairs[int(apart.argmax())])} too",
        )
    best = min(fits, key=lambda fit: (not fit.distances_agree, not fit.polygon.is_valid, fit.cost))
    if survey.steps is None and best.distances_agree and (needed := diagonals_to_take(best)):
        raise QuasitileError(
            "These distances do not fix the room, and do not close with square corners",
            f"measure {' and '.join(needed)} too",
            "check the walls' lengths",
        )
    raise _misfit(survey, best, walls)

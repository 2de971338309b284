"""A grid's shifts, as exact fractions, from whichever of shifts, Γ and a seed was given."""

import math
import random
import re
from collections.abc import Sequence
from fractions import Fraction
from numbers import Real

from ..basics.arrays import blocks
from ..basics.checks import What, as_python, check_items
from ..basics.errors import Mention, Phrase, QuasitileError
from ..basics.options import Exact
from ..model.family import Lattice, Space

ExactNumber = float | Fraction | str

_NUMBER = re.compile(r"[+-]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?)", re.ASCII)
_LARGEST = 1000
_DENOMINATOR = 10**18  # No larger one is kept. exact.signs says when its precision is enough.
_RANDOM_STEPS = 10**6  # A random shift is a whole number of these parts of the lines' spacing.
_NEARLY_WHOLE = 1e-9  # Floats that were meant to cancel seldom do so to the last digit.


class Shifts(Exact):
    """This option takes exact numbers as a list, as text with commas between, or one alone."""

    def checked(self, what: What, value: object) -> object:
        value = as_python(value)
        if isinstance(value, str):
            value = re.findall(r"[^,;\s]+", value)
        items = [value] if isinstance(value, Real) else check_items(what, value, "numbers")
        return tuple(Exact.checked(self, what, item) for item in items)


def fraction(what: What, value: object) -> Fraction:
    """Return a number, or text such as ``1/3``, as an exact fraction.

    A float is taken as the decimal that it prints as, so 0.2 is exactly a fifth. ``what`` names
    the value in a refusal.
    """
    value = as_python(value)
    if isinstance(value, int | Fraction) and not -_LARGEST <= value <= _LARGEST:
        value = "1e999"  # Python declines to print a very long integer.
    text = str(value).strip().lower()
    if len(text) > 200 or not _NUMBER.fullmatch(text):
        raise QuasitileError(
            Phrase("{} {!r} is not a number; write it like 0.25 or 1/3.", what, text[:40])
        )
    number = Fraction(text)
    if abs(number) > _LARGEST:
        raise QuasitileError(Phrase("{} must be from {} to {}.", what, -_LARGEST, _LARGEST))
    return number.limit_denominator(_DENOMINATOR)


def _whole_stars(lattice: Lattice | Space) -> list[slice]:
    """Return each run of directions whose shifts must sum to a whole number."""
    count = len(lattice.star)
    return blocks(count, count // lattice.stars) if lattice.integer_sum else []


def _given(shifts: Sequence[ExactNumber], count: int) -> list[Fraction]:
    """Return a shift for each of so many directions, from as many or from one for them all."""
    if len(shifts) not in (1, count):
        raise QuasitileError(f"{count} directions need {count} shifts, not {len(shifts)}.")
    values = [fraction("The shift", shift) for shift in shifts]
    return values if len(values) == count else values * count


def _drawn(lattice: Lattice | Space, seed: int, total: Fraction | None) -> list[Fraction]:
    """Return random shifts, which sum to ``total`` if that is given."""
    # Of Python's generators, only random() promises the same numbers in every version.
    generator = random.Random(int(seed))
    values = [
        Fraction(math.floor(generator.random() * _RANDOM_STEPS), _RANDOM_STEPS) - Fraction(1, 2)
        for _ in lattice.star
    ]
    for star in _whole_stars(lattice):
        values[star.stop - 1] -= sum(values[star])
    if total is not None:
        values[-1] += total - sum(values)
    return values


def _make_sums_whole(lattice: Lattice | Space, values: list[Fraction]) -> None:
    """Mend, in place, each sum that must be whole and nearly is. Raise if one is far from it."""
    stars = _whole_stars(lattice)
    for star in stars:
        found = sum(values[star], Fraction())
        excess = found - round(found)
        if abs(excess) > _NEARLY_WHOLE:
            which = "shifts" if len(stars) == 1 else f"shifts {star.start + 1} to {star.stop}"
            raise QuasitileError(
                f"This tiling needs {which} whose sum is a whole number, not {float(found):.9g}",
                "change one of them",
                Phrase("for other sums use multigrid with {directions}", directions=len(values)),
            )
        values[star.stop - 1] -= excess


def resolve(
    lattice: Lattice | Space,
    shifts: Sequence[ExactNumber] | None,
    gamma: ExactNumber | None,
    seed: int | None,
) -> tuple[Fraction, ...]:
    """Return the exact shift γ_j for each direction, in units of the spacing of the grid's lines.

    ``shifts`` gives them all, or one for every direction. Otherwise a ``seed`` draws each from
    [-1/2, 1/2), and the last is changed if the sum must be ``gamma`` or a whole number. Without a
    seed, ``gamma`` is shared equally. With none of the three, the lattice's default applies.
    """
    count = len(lattice.star)
    total = None if gamma is None else fraction(Mention("gamma"), gamma)
    if shifts is not None:
        if gamma is not None or seed is not None:
            other = Mention("seed" if gamma is None else "gamma")
            raise QuasitileError(Phrase("{shifts} fix the grid, so leave out {}.", other))
        values = _given(shifts, count)
    elif seed is not None:
        values = _drawn(lattice, seed, total)
    elif total is not None:
        values = [total / count] * count
    else:
        values = [lattice.shift] * count
    _make_sums_whole(lattice, values)
    return tuple(values)

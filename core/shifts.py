"""A grid's shifts, as exact fractions, from whichever of shifts, Γ and a seed was given."""

import math
import random
import re
from collections.abc import Sequence
from fractions import Fraction
from numbers import Rational, Real

from .errors import QuasitileError, check_count
from .family import Family, Lattice

Number = float | Fraction | str

_NUMBER = re.compile(r"[+-]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?)", re.ASCII)
_LARGEST = 1000
_DENOMINATOR = 10**18  # keeps every question of sign within the precision of exact.signs


def fraction(what: str, value: Number) -> Fraction:
    """A float is taken as the decimal that it prints as, so 0.2 is exactly a fifth."""
    text = str(
        value if isinstance(value, str | Rational) or not isinstance(value, Real) else float(value)
    )
    text = text.strip().lower()
    if len(text) > 200 or not _NUMBER.fullmatch(text):
        raise QuasitileError(f"{what} {text[:40]!r} is not a number; write it like 0.25 or 1/3.")
    if abs(number := Fraction(text)) > _LARGEST:
        raise QuasitileError(f"{what} must be from {-_LARGEST} to {_LARGEST}, not {text}.")
    return number.limit_denominator(_DENOMINATOR)


def resolve(
    family: Family, shifts: Sequence[Number] | None, gamma: Number | None, seed: int | None
) -> tuple[Fraction, ...]:
    lattice = family.lattice or Lattice(tuple(range(len(family.space.axes) if family.space else 0)))
    count = len(lattice.star)
    total = None if gamma is None else fraction("Gamma", gamma)
    if shifts is not None:
        if gamma is not None or seed is not None:
            raise QuasitileError("--shifts fix the grid, so leave out --gamma and --seed.")
        if len(shifts) != count:
            raise QuasitileError(f"{count} directions need {count} shifts, not {len(shifts)}.")
        values = [fraction("The shift", shift) for shift in shifts]
    elif seed is not None:
        check_count("The seed", seed, 0, 2**63 - 1)
        # Of Python's generators, only random() promises the same numbers in every version.
        generator = random.Random(int(seed))
        values = [
            Fraction(math.floor(generator.random() * 10**6), 10**6) - Fraction(1, 2)
            for _ in range(count)
        ]
        if total is not None or lattice.levelled:
            values[-1] += (total or 0) - sum(values)
    else:
        values = [lattice.shift if total is None else total / count] * count
    excess = sum(values, Fraction()) - round(sum(values))
    if lattice.levelled and abs(excess) > 1e-9:
        raise QuasitileError(
            f"This tiling needs shifts whose sum is a whole number, not {float(sum(values)):.9g}; "
            f"for other sums use multigrid with --directions {count}."
        )
    if lattice.levelled:
        # Floats that were meant to cancel seldom do to the last digit.
        values[-1] -= excess
    return tuple(values)

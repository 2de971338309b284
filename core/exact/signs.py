"""The sign of a sum of integers times sines, when floats are too coarse to tell.

Real numbers are held to 256 binary places. A sum smaller than the error of that counts as
zero. For five- and eight-fold tilings that is a proof: a non-zero a + b√5 or a + b√2 of the
sizes allowed cannot be so small. For other orders it is some seventy digits of agreement.
"""

import cmath
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np

from ..arrays import Floats, Ints

_BITS = 320
_LIMBS = 16  # 16-bit digits of the fraction; times a 31-bit coordinate, still exact in a float


@cache
def _sines(order: int) -> tuple[int, ...]:
    """sin(2πk/order) · 2^_BITS for each k, by Newton's method on z^order = 1."""
    with localcontext(prec=130):
        guess = cmath.exp(2j * cmath.pi / order)
        x, y = Decimal(guess.real), Decimal(guess.imag)
        for _ in range(5):
            powers = [(Decimal(1), Decimal(0))]
            for _ in range(order):
                a, b = powers[-1]
                powers.append((a * x - b * y, a * y + b * x))
            a, b = (powers[-1][0] - 1) / order, powers[-1][1] / order
            x, y = x - (a * x - b * y), y - (a * y + b * x)
        return tuple(int(sine * 2**_BITS) for _, sine in powers[:-1])


@lru_cache(maxsize=256)
def sine_digits(order: int, factor: Fraction | int = 1) -> Floats:
    """(order, digits): factor · sin(2πk/order), as its whole part and then digits in base 2^16."""
    values = [sine * factor.numerator // factor.denominator for sine in _sines(order)]
    fractions = b"".join((value % 2**_BITS).to_bytes(_BITS // 8) for value in values)
    digits = np.frombuffer(fractions, ">u2").reshape(order, -1)[:, :_LIMBS]
    return np.column_stack([[float(value >> _BITS) for value in values], digits])


def signs(points: Ints, forms: Ints, coefficients: Floats, constants: Floats) -> Ints:
    """-1, 0 or 1 for each point (points, k) under its own linear form.

    ``forms`` indexes the coefficients (forms, k, digits) and the constants (forms, digits).
    """
    values = points.astype(float)
    terms = constants.take(forms, axis=0)
    terms += np.einsum("mk,mkd->md", values, coefficients.take(forms, axis=0))
    total = np.zeros(len(points))
    # Exact for as long as the total is small, and once it is large its sign is settled.
    for digit in terms.T:
        total *= 1 << 16
        total += digit
    error = 2 * (np.abs(values) + 2) @ np.ones(points.shape[1])
    return np.where(np.abs(total) <= error, 0, np.sign(total)).astype(np.int8)

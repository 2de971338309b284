"""The sign of a sum of integers times sines, when floats are too coarse to tell.

A real number is held to 256 binary places, as 17 floats on the last axis: its floor, and then 16
digits in base 2^16. A sum no larger than the error of that counts as zero. The integers of a grid
add up to less than 10^8, which puts that error below 10^-68.

For five- and eight-fold tilings such a sum is provably zero if the shifts have a common denominator
D below 10^29. D times the sum is then, but for a factor near 1, an integer of Z[τ] or Z[√2], whose
product with its conjugate is 0 or at least 1. So a sum that is not zero is at least about
1 / (10^8 D²). For larger denominators and other orders, zero means agreement to 68 places.
"""

import cmath
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np

from ..basics.arrays import Floats, Ints

_BITS = 320  # The sines have this many binary places, with 64 spare for multiplying by a shift.
# Each digit has 16 bits, so that one times a 32-bit integer is still exact in a float.
_DIGITS = 16


@cache
def _sines(order: int) -> tuple[int, ...]:
    """Return sin(2πk/order) · 2^_BITS for each k, by Newton's method on z^order = 1."""
    with localcontext(prec=130):
        guess = cmath.exp(2j * cmath.pi / order)
        x, y = Decimal(guess.real), Decimal(guess.imag)
        # Each step doubles the 15 digits of the guess. The powers come from before the last step,
        # and four steps already pass the 97 digits that _BITS needs.
        for _ in range(5):
            powers = [(Decimal(1), Decimal(0))]
            for _ in range(order):
                a, b = powers[-1]
                powers.append((a * x - b * y, a * y + b * x))
            a = (powers[-1][0] - 1) / order
            b = powers[-1][1] / order
            x, y = x - (a * x - b * y), y - (a * y + b * x)
        return tuple(int(sine * 2**_BITS) for _, sine in powers[:-1])


@lru_cache(maxsize=256)
def sine_digits(order: int, factor: Fraction | int = 1) -> Floats:
    """Return (order, 17): factor · sin(2πk/order) for each k, rounded down to 256 binary places."""
    values = [sine * factor.numerator // factor.denominator for sine in _sines(order)]
    fractions = b"".join((value % 2**_BITS).to_bytes(_BITS // 8) for value in values)
    digits = np.frombuffer(fractions, ">u2").reshape(order, -1)[:, :_DIGITS]
    return np.column_stack([[float(value >> _BITS) for value in values], digits])


def signs(points: Ints, forms: Ints, coefficients: Floats, constants: Floats) -> Ints:
    """Return (points,): the sign, -1, 0 or 1, of ``point @ coefficients[form] + constants[form]``.

    ``points`` is (points, k), and ``forms`` (points,) picks the linear form for each. The
    coefficients (forms, k, 17) come from ``sine_digits``. The constants (forms, 17) are sums of
    such numbers, digit by digit, with no need to carry.
    """
    values = points.astype(float)
    terms = constants.take(forms, axis=0)
    terms += np.einsum("mk,mkd->md", values, coefficients.take(forms, axis=0))
    total = np.zeros(len(points))
    # Exact for as long as the total is small, and once it is large its sign is settled.
    for digit in terms.T:
        total *= 1 << 16
        total += digit
    # In units of the last place. Each coefficient is off by up to one, which its integer
    # multiplies, and a constant by up to two for each of the k terms. This is twice their sum.
    error = 2 * (np.abs(values) + 2) @ np.ones(points.shape[1])
    return np.where(np.abs(total) <= error, 0, np.sign(total)).astype(np.int8)

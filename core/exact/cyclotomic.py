"""Exact points of the plane, as sums of roots of unity.

With ζ = exp(2πi/order), the points Z[ζ] have unique integer coordinates on the basis
1, ζ, ζ², ... up to the degree of the cyclotomic polynomial. The number of coordinates is the rank.
Turning by ζ and mirroring stay inside that ring, as does scaling by τ (order 10) or by 1 + √2
(order 8), so no construction ever rounds.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from ..basics.arrays import Floats, Ints, polar


@cache
def _minimal_polynomial(order: int) -> tuple[int, ...]:
    """Return the coefficients of the cyclotomic polynomial, highest first.

    It is x^order - 1, divided by the polynomial of every smaller divisor of the order.
    """
    quotient = np.array([1.0] + [0.0] * (order - 1) + [-1.0])
    for divisor in range(1, order):
        if order % divisor == 0:
            quotient = np.polydiv(quotient, _minimal_polynomial(divisor))[0]
    return tuple(int(c) for c in quotient)


@cache
def powers(order: int) -> Ints:
    """Return (order, rank): the coordinates of each power of ζ."""
    # Multiplying by ζ moves each coordinate up a place, and ζ^rank is -tail.
    tail = np.array(_minimal_polynomial(order)[:0:-1])
    rows = [np.eye(len(tail), dtype=np.int64)[0]]
    for _ in range(order - 1):
        rows.append(np.append(0, rows[-1][:-1]) - rows[-1][-1] * tail)
    return np.array(rows)


def basis(order: int) -> Floats:
    """Return (rank, 2): where each coordinate points in the plane."""
    vectors = polar(2 * np.pi * np.arange(powers(order).shape[1]) / order)
    # cos 90° comes out as 6e-17, which would bend the square lattice.
    return np.where(np.abs(vectors) < 1e-15, 0.0, vectors)


@cache
def symmetry(order: int, turn: int, mirrored: bool = False) -> Ints:
    """Return (rank, rank): the matrix that mirrors ``coords`` in the x axis if asked, then turns.

    The turn is counter-clockwise, by ``turn / order`` of a full turn.
    """
    exponents = np.arange(powers(order).shape[1])
    return powers(order)[(turn + (-exponents if mirrored else exponents)) % order]


@dataclass(frozen=True)
class Point:
    """An element of Z[ζ], with the arithmetic that family modules are written in."""

    order: int
    coords: tuple[int, ...]

    @classmethod
    def root(cls, order: int, power: int) -> Point:
        """Return ζ^power, the unit vector at ``power / order`` of a full turn."""
        return cls(order, tuple(powers(order)[power % order].tolist()))

    @property
    def matrix(self) -> Ints:
        """(rank, rank): ``coords @ matrix`` multiplies by this point, as a complex number."""
        return np.array([self.coords @ symmetry(self.order, k) for k in range(len(self.coords))])

    @property
    def xy(self) -> Floats:
        return np.array(self.coords) @ basis(self.order)

    @property
    def mirrored(self) -> Point:
        """The point's mirror image in the x axis, which is its complex conjugate."""
        return Point(self.order, tuple((self.coords @ symmetry(self.order, 0, True)).tolist()))

    def __add__(self, other: Point) -> Point:
        return Point(self.order, tuple(np.add(self.coords, other.coords).tolist()))

    def __neg__(self) -> Point:
        return Point(self.order, tuple(-c for c in self.coords))

    def __sub__(self, other: Point) -> Point:
        return self + -other

    def __mul__(self, other: Point) -> Point:
        return Point(self.order, tuple((self.coords @ other.matrix).tolist()))


def coordinates(points: tuple[Point, ...]) -> Ints:
    """Return (points, rank): the coordinates of the points, as one array."""
    return np.array([point.coords for point in points])

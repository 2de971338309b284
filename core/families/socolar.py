"""Socolar's twelvefold tiling, by hexagons, squares and thin rhombs (1989).

It is the dual of two triangular grids, 30° apart. Where three lines of one grid meet, the dual is a
hexagon. The infinitesimal shift parts those lines, so the hexagon comes as three rhombs, and each
of them is then converted to the whole.
"""

from fractions import Fraction
from itertools import accumulate

import numpy as np

from ..basics.arrays import Floats, Ints
from ..exact.cyclotomic import Point
from ..model.family import Conversion, Family, Lattice, Prototile, ShiftedGrid


def z(k: int) -> Point:
    """Return the unit vector at k times 30°."""
    return Point.root(12, k)


ORIGIN = z(0) - z(0)


def _tile(name: str, headings: tuple[int, ...], frequency: float) -> Prototile:
    """Return the tile whose sides run in these directions, and then back to the origin."""
    return Prototile(name, tuple(accumulate(map(z, headings), initial=ORIGIN)), frequency)


# Lines cross as often as the sine of their angle. Three pairs of directions make a square, six a
# rhomb, and two sets of three a hexagon.
HEXAGON = _tile("hexagon", (0, 2, 4, 6, 8), 3**0.5)
SQUARE = _tile("square", (0, 3, 6), 3)
RHOMB = _tile("rhomb", (0, 1, 6), 3)
_THIRD = _tile("third", (0, 4, 6), 3 * 3**0.5)  # Its corner 0 is the middle of the hexagon.


def _first_corner(grid: ShiftedGrid, r: int, s: int, anchors: Floats) -> Ints | None:
    """Return each face's corner 0. The shift always opens the same one of two triangles."""
    in_one_grid = r // 3 == s // 3
    return np.full(len(anchors), 2) if in_one_grid else None


_RHOMBS = Family(
    "socolar-rhombs",
    "Rhombs of two triangular grids",
    order=12,
    prototiles=(_THIRD, SQUARE, RHOMB),
    lattice=Lattice(
        star=(0, 4, 8, 1, 5, 9),
        shift=Fraction(-1, 3),
        integer_sum=True,
        first_corner=_first_corner,
        stars=2,
    ),
)

SOCOLAR = Family(
    "socolar",
    "Socolar tiles",
    order=12,
    prototiles=(HEXAGON, SQUARE, RHOMB),
    conversion=Conversion(
        _RHOMBS,
        {
            "third": [("hexagon", tuple(corner + z(8) for corner in HEXAGON.corners))],
            "square": [("square", SQUARE.corners)],
            "rhomb": [("rhomb", RHOMB.corners)],
        },
    ),
    caveat="These pieces carry none of Socolar's matching rules, so they also tile periodically.",
)

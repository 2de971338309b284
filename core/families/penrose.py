"""Penrose's rhombs.

Corner 0 of each rhomb is where its double arrows meet. The diagonal from there is a mirror line
and cuts the rhomb into two Robinson triangles, on which the inflation acts.
"""

from fractions import Fraction

import numpy as np

from ..basics.arrays import Floats, Ints
from ..exact.cyclotomic import Point
from ..model.family import (
    GOLDEN_RATIO,
    Arc,
    Arrow,
    Family,
    Lattice,
    Prototile,
    ShiftedGrid,
    Substitution,
    against,
    along,
)


def z(k: int) -> Point:
    """Return the unit vector at k times 36°."""
    return Point.root(10, k)


ORIGIN = z(0) - z(0)
TAU = z(1) + z(-1)
OVER_TAU = z(2) + z(-2)

SINGLE = Arrow(heads=1, name="single")
DOUBLE = Arrow(heads=2, name="double")

FAT = Prototile(
    "fat",
    corners=(ORIGIN, z(-1), TAU, z(1)),
    frequency=GOLDEN_RATIO,
    sides=(against(DOUBLE), against(SINGLE), along(SINGLE), along(DOUBLE)),
    arcs=(Arc(corner=0, radius=1 / 4), Arc(corner=2, radius=3 / 4)),
)
THIN = Prototile(
    "thin",
    corners=(ORIGIN, z(-2), OVER_TAU, z(2)),
    frequency=1,
    sides=(against(DOUBLE), along(SINGLE), against(SINGLE), along(DOUBLE)),
    arcs=(Arc(corner=0, radius=1 / 4), Arc(corner=2, radius=1 / 4)),
)


def golden_cut(start: Point, end: Point) -> Point:
    """Return the point 1/τ of the way from start to end."""
    return start + (end - start) * OVER_TAU


def _substitution() -> Substitution:
    """Return the inflation rule, in which each "fat" and "thin" is a Robinson triangle."""
    # In each enlarged triangle, the side from a to c is the rhomb's mirror line.
    a, b, c = (TAU * corner for corner in FAT.corners[:3])
    q = golden_cut(c, b)
    r = golden_cut(c, a)
    fat = [("fat", (b, r, a)), ("fat", (c, q, r)), ("thin", (b, r, q))]

    a, b, c = (TAU * corner for corner in THIN.corners[:3])
    p = golden_cut(b, c)
    thin = [("fat", (b, p, a)), ("thin", (c, a, p))]

    return Substitution(
        factor=TAU,
        parts={"fat": FAT.corners[:3], "thin": THIN.corners[:3]},
        rule={"fat": fat, "thin": thin},
        seeds={
            # Named for the five kites or five darts that they turn into.
            "sun": [("fat", k + 5, TAU * z(k)) for k in range(0, 10, 2)],
            "star": [("fat", k, ORIGIN) for k in range(0, 10, 2)],
            "fat": [("fat", 0, ORIGIN)],
            "thin": [("thin", 0, ORIGIN)],
        },
        period=4,
    )


def _first_corner(grid: ShiftedGrid, r: int, s: int, anchors: Floats) -> Ints:
    """Return each face's corner 0. The double arrows meet at the corner of level 1 or 4.

    A vertex's level ΣK - Γ is 1 to 4, and a face rises by two levels from its anchor K to the
    opposite corner. So the answer is 0 if the anchor has level 1, and otherwise 2.
    """
    sums = anchors @ np.ones(5)
    return np.asarray((sums != float(grid.gamma) + 1) * np.int16(2))


PENROSE = Family(
    "penrose",
    "Penrose rhombs",
    order=10,
    prototiles=(FAT, THIN),
    substitution=_substitution(),
    # Shifts of -3/5 put a sun at the origin, the same one that inflation gives.
    lattice=Lattice(
        star=(0, 2, 4, 6, 8),
        shift=Fraction(-3, 5),
        integer_sum=True,
        first_corner=_first_corner,
        periods=((0, 1, -1, -1, 1), (0, 1, 0, 0, -1)),
    ),
    star_map=7,
)

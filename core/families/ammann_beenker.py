"""The octagonal tiling of Ammann and Beenker (section 5 of the paper).

Arrows run from a rhomb's acute corners to its obtuse ones, and round both sides of a square from
corner 0 to corner 2. The inflation cuts squares into two triangles along that diagonal. It leaves
rhombs whole, because either diagonal of an enlarged rhomb cuts a small one along the other.
"""

import numpy as np

from ..basics.arrays import Floats, Ints
from ..exact.cyclotomic import Point
from ..model.family import (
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
    """Return the unit vector at k times 45°."""
    return Point.root(8, k)


ORIGIN = z(0) - z(0)
SILVER = z(0) + z(1) + z(-1)  # 1 + √2

EDGE = Arrow(heads=1, name="edge")

RHOMB = Prototile(
    "rhomb",
    corners=(ORIGIN, z(0), z(0) + z(1), z(1)),
    frequency=2**0.5,
    sides=(along(EDGE), against(EDGE), along(EDGE), against(EDGE)),
)
SQUARE = Prototile(
    "square",
    corners=(ORIGIN, z(0), z(0) + z(2), z(2)),
    frequency=1,
    sides=(along(EDGE), along(EDGE), against(EDGE), against(EDGE)),
)


def _substitution() -> Substitution:
    """Return the inflation rule, in which a "square" is the triangle of its corners 0, 1 and 2."""
    # The enlarged rhomb has its acute corners at a and c. The small rhombs in those corners end
    # at m and n, on its long diagonal.
    a, b, c, d = (SILVER * corner for corner in RHOMB.corners)
    m = RHOMB.corners[2]
    n = c - m
    rhomb = [
        ("rhomb", (a, z(0), m, z(1))),
        ("rhomb", (b, n, d, m)),
        ("rhomb", (c, c - z(0), n, c - z(1))),
        ("square", (b, m, z(0))),
        ("square", (d, m, z(1))),
        ("square", (b, n, c - z(1))),
        ("square", (d, n, c - z(0))),
    ]

    # The enlarged triangle has its right angle at b. The point f lies on its hypotenuse.
    a, b, c = (SILVER * corner for corner in SQUARE.corners[:3])
    f = m + z(2)
    square = [
        ("rhomb", (a, z(0), m, z(1))),
        ("rhomb", (b, b + z(2), f, m)),
        ("square", (b, m, z(0))),
        ("square", (f, m, z(1))),
        ("square", (c, f, b + z(2))),
    ]

    return Substitution(
        factor=SILVER,
        parts={"rhomb": RHOMB.corners, "square": SQUARE.corners[:3]},
        rule={"rhomb": rhomb, "square": square},
        seeds={
            "star": [("rhomb", k, ORIGIN) for k in range(8)],
            "rhomb": [("rhomb", 0, ORIGIN)],
            "square": [("square", 0, ORIGIN)],
        },
    )


def _first_corner(grid: ShiftedGrid, r: int, s: int, anchors: Floats) -> Ints | None:
    """Return each face's corner 0. In internal space, arrows point away from the window's middle.

    A square's corner 0 is the one that both of its arrows leave. A rhomb's arrows are the same
    after a half turn, so its shape alone decides.
    """
    is_square = abs(r - s) == 2
    if not is_square:
        return None
    centres = anchors + np.eye(4)[[r, s]].mean(axis=0)
    # An arrow that runs against e_r starts at the far end of its side, and likewise for e_s.
    against_r = grid.internal_signs(centres, r) < 0
    against_s = grid.internal_signs(centres, s) < 0
    # Corner 0 is K if neither does, 1 for r alone, 2 for both, and 3 for s alone.
    return np.where(against_s, 3 - against_r, against_r)


AMMANN_BEENKER = Family(
    "ammann-beenker",
    "Ammann-Beenker tiles",
    order=8,
    prototiles=(RHOMB, SQUARE),
    substitution=_substitution(),
    lattice=Lattice(
        star=(0, 1, 2, 3), first_corner=_first_corner, periods=((1, 0, 0, 0), (0, 0, 1, 0))
    ),
    star_map=3,
    caveat="Edge rules alone do not force this tiling: without its vertex marks, the pieces "
    "also tile periodically.",
)

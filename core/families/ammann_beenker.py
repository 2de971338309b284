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
    Lobes,
    Prototile,
    ShiftedGrid,
    Substitution,
    against,
    along,
)


def z(k: int) -> Point:
    """The unit vector at k times 45°."""
    return Point.root(8, k)


ORIGIN = z(0) - z(0)
SILVER = z(0) + z(1) + z(-1)  # 1 + √2

EDGE = Arrow(heads=1, notch=(0.47, 0.75), deep=Lobes(0.587, 0.75, 0.75))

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
    """``Lattice.first_corner``: in internal space, arrows point away from the octagon's middle.

    A square's corner 0 is the one that both of its arrows leave. A rhomb's arrows are the same
    after a half turn, so its shape alone decides.
    """
    if abs(r - s) != 2:
        return None
    centres = anchors + np.eye(4)[[r, s]].mean(axis=0)
    back_r, back_s = (grid.internal_signs(centres, direction) < 0 for direction in (r, s))
    return np.where(back_s, 3 - back_r, back_r)


AMMANN_BEENKER = Family(
    "ammann-beenker",
    "Ammann-Beenker tiles",
    order=8,
    prototiles=(RHOMB, SQUARE),
    substitution=_substitution(),
    lattice=Lattice((0, 1, 2, 3), first_corner=_first_corner, periods=((1, 0, 0, 0), (0, 0, 1, 0))),
    star_map=3,
    caveat="Edge rules alone do not force this tiling: without its vertex marks, the pieces "
    "also tile periodically.",
)

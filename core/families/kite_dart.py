"""Penrose's kites and darts. The long sides are one edge, the short ones 1/τ.

Corner 0 is the kite's tip and the dart's nose. The diagonal from there is a mirror line, and
the inflation acts on the halves.
"""

from ..model.family import (
    GOLDEN_RATIO,
    Arc,
    Arrow,
    Conversion,
    Family,
    Prototile,
    Substitution,
    against,
    along,
)
from .penrose import FAT, ORIGIN, OVER_TAU, PENROSE, TAU, THIN, golden_cut, z

SHORT = Arrow(heads=1, name="short")
LONG = Arrow(heads=2, name="long")

# As parts of circles, a tile's two arcs touch on its mirror line. Real pieces have them flattened.
KITE = Prototile(
    "kite",
    corners=(ORIGIN, z(-1), z(0), z(1)),
    frequency=GOLDEN_RATIO,
    sides=(along(LONG), against(SHORT), along(SHORT), against(LONG)),
    arcs=(
        Arc(corner=0, radius=GOLDEN_RATIO**-1, middle=0.57),
        Arc(corner=2, radius=GOLDEN_RATIO**-2, middle=0.31),
    ),
)
DART = Prototile(
    "dart",
    corners=(ORIGIN, z(-1), OVER_TAU, z(1)),
    frequency=1,
    sides=(against(LONG), along(SHORT), against(SHORT), along(LONG)),
    arcs=(
        Arc(corner=0, radius=GOLDEN_RATIO**-2, middle=0.362),
        Arc(corner=2, radius=GOLDEN_RATIO**-3, middle=0.15),
    ),
)


def _substitution() -> Substitution:
    """Return the inflation rule, in which each "kite" and "dart" is half of one."""
    tip, side, end = (TAU * corner for corner in KITE.corners[:3])
    p = golden_cut(side, tip)  # on the long side
    q = golden_cut(tip, end)  # on the mirror line
    kite = [("kite", (side, end, q)), ("kite", (side, p, q)), ("dart", (tip, q, p))]

    nose, wing, notch = (TAU * corner for corner in DART.corners[:3])
    p = golden_cut(nose, wing)  # on the long side
    dart = [("kite", (nose, p, notch)), ("dart", (wing, notch, p))]

    return Substitution(
        factor=TAU,
        parts={"kite": KITE.corners[:3], "dart": DART.corners[:3]},
        rule={"kite": kite, "dart": dart},
        seeds={
            "sun": [("kite", k, ORIGIN) for k in range(1, 10, 2)],
            "star": [("dart", k, ORIGIN) for k in range(0, 10, 2)],
            "kite": [("kite", 0, ORIGIN)],
            "dart": [("dart", 0, ORIGIN)],
        },
        period=4,
    )


def _from_rhombs() -> Conversion:
    """Return how half rhombs are cut into half kites and darts, and the way back.

    Single arrows become the axes of kites, and double arrows become long sides.
    """
    a, b, c = FAT.corners[:3]
    r = golden_cut(c, a)
    fat = [("kite", (c, r, b)), ("dart", (a, b, r))]

    a, b, c = THIN.corners[:3]
    thin = [("kite", (b, a, c))]

    tip, side, end = (TAU * corner for corner in KITE.corners[:3])
    q = golden_cut(tip, end)
    kite = [("fat", (tip, q, side)), ("thin", (end, side, q))]

    nose, wing, notch = (TAU * corner for corner in DART.corners[:3])
    dart = [("fat", (wing, notch, nose))]

    return Conversion(PENROSE, rule={"fat": fat, "thin": thin}, back={"kite": kite, "dart": dart})


KITE_DART = Family(
    "kite-dart",
    "Penrose kites and darts",
    order=10,
    prototiles=(KITE, DART),
    substitution=_substitution(),
    conversion=_from_rhombs(),
    star_map=7,
)

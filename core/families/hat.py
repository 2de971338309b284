"""The hat of Smith, Myers, Kaplan and Goodman-Strauss ("An aperiodic monotile", 2023).

It is their Tile(a, b) with a = 1 and b = √3: six sides of a, six of b, and one of 2a. Every such
tile tiles in the same way. This is their substitution on the clusters H8 and H7: a plain supertile
is six plain ones round a compound one, and a compound supertile lacks the last of the six. At the
start these are a hat, and a hat with a reflected one.
"""

import math
from collections.abc import Callable
from functools import cache
from itertools import accumulate

from ..basics.errors import Mention
from ..basics.options import Role, Root
from ..exact.cyclotomic import Point
from ..model.family import GOLDEN_RATIO, Clusters, Family, Joint, KeyPoint, MetatileRole, Prototile

HAT_RATIO = 3**0.5
RATIO = Root(
    "The ratio of the two lengths of a hat's sides, which is b/a in Tile(a, b). The ratio √3 gives "
    "the hat, and 1/√3 the turtle. You can type sqrt for √.",
    0.1,
    10,
    unset="√3",
    role=Role.FAMILY,
)

# The directions of the sides, in steps of 30°. Those of length b are odd.
_HOURS = (0, 2, 11, 1, 4, 2, 5, 3, 6, 8, 8, 10, 7)
# The two hats of a P and of an F; the plain hats of an H, and its compound; the one hat of a T.
_ROLES = (
    MetatileRole("P", (4, 0, 1, 5, 4, 2, 3)),
    MetatileRole("P", (4, 2, 3, 5, 4, 0, 1)),
    MetatileRole("F", (4, 0, 1, 5, 4, 2, 3)),
    MetatileRole("F", (4, 2, 3, 5, 4, 2, 3)),
    MetatileRole("H", (4, 0, 1, 5, 4, 2, 3)),
    MetatileRole("H", (4, 2, 3, 5, 4, 6)),
    MetatileRole("T", (4, 0, 1, 5, 4, 0, 1)),
)


def _hats(title: str, ratio: float, side: Callable[[int], Point], inradius: float) -> Family:
    """``side`` gives the side in each direction."""
    origin = side(0) - side(0)
    # Point 10 is the middle of the long side, and so no corner.
    points = [*accumulate(map(side, _HOURS), initial=origin)]
    corners, is_apart = (*points[:10], *points[11:]), len(origin.coords) == 4
    stretch = (1.0, ratio) * 2 * is_apart
    mirrored = (origin, *(point.mirrored for point in corners[:0:-1]))
    return Family(
        "hat",
        title,
        order=6,
        prototiles=(
            Prototile("hat", corners, frequency=GOLDEN_RATIO**4, stretch=stretch),
            Prototile("reflected", mirrored, frequency=1, stretch=stretch),
        ),
        substitution=Clusters(
            scale=GOLDEN_RATIO**2,
            plain=[("hat", 0, origin)],
            compound=[("hat", 0, origin), ("reflected", 0, -points[8].mirrored)],
            keys=tuple(points[k] for k in (1, 3, 9, 13)),
            joints=(
                Joint(turn=1, own=2, previous=0),
                Joint(turn=2, own=2, previous=0),
                Joint(turn=0, own=1, previous=1, compound=True),
                Joint(turn=4, own=2, previous=2),
                Joint(turn=5, own=2, previous=0),
                Joint(turn=0, own=2, previous=0),
            ),
            lacking=6,
            middle=1,
            next_keys=(
                KeyPoint(child=1, key=3),
                KeyPoint(child=2, key=0),
                KeyPoint(child=4, key=3),
                KeyPoint(child=6, key=0),
            ),
            # Whatever the ratio, this redraws it as hats, whose corners lie on a lattice.
            integer_embedding=tuple(_lattice_side(k).coords for k in range(0, 4, 2 - is_apart)),
            roles=_ROLES,
            inradius=inradius,
            free_form=None if is_apart else _stretched(ratio),
        ),
        edge_to_edge=False,
        caveat="With equal sides, these tiles also tile periodically." * (ratio == 1),
        ratio=ratio,
    )


def _lattice_side(hour: int) -> Point:
    """A side of the hat itself, on the triangular lattice."""
    along = Point.root(6, hour // 2)
    return along + Point.root(6, hour // 2 + 1) if hour % 2 else along


@cache
def _stretched(ratio: float) -> Family:
    """In Z[exp(2πi/12)], the odd powers keep apart from the even, so can have their own length."""
    title = "Turtles" if ratio == 1 / HAT_RATIO else f"Tiles(1, {ratio:.6g})"
    return _hats(title, ratio, lambda hour: Point.root(12, hour), 0.1)


HATS = _hats("Hats", HAT_RATIO, _lattice_side, 0.2)


def hats(ratio: object = HAT_RATIO) -> Family:
    """Tile(1, ratio). The same ratio always gives the same object."""
    value = RATIO.checked(Mention("ratio"), ratio)
    if math.isclose(value, HAT_RATIO, rel_tol=1e-6):
        return HATS
    return _stretched(1 / HAT_RATIO if math.isclose(value * HAT_RATIO, 1, rel_tol=1e-6) else value)

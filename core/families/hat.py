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
from ..model.family import (
    GOLDEN_RATIO,
    Clusters,
    Family,
    Joint,
    KeyPoint,
    Link,
    MetatileRole,
    Prototile,
)

HAT_RATIO = 3**0.5
RATIO = Root(
    "The ratio of the two lengths of a hat's sides, which is b/a in Tile(a, b). The ratio √3 gives "
    "the hat, and 1/√3 the turtle. You can type sqrt for √.",
    0.1,
    10,
    unset="√3",
    role=Role.FAMILY,
)

# These are the directions of the sides, in steps of 30°. Those of length b are odd.
_HOURS = (0, 2, 11, 1, 4, 2, 5, 3, 6, 8, 8, 10, 7)
# A ratio this near to the hat's or the turtle's is taken for it, since it may have been typed.
_SAME_RATIO = 1e-6
# A side always meets one of its own length, so curves between the middles of the longer sides join
# up. Side 9 is two sides of length a in a line.
_LINKS_OF_B = (Link(2.5, 7.5, reach=0.4), Link(3.5, 6.5, reach=0.45), Link(11.5, 12.5))
_LINKS_OF_A = (Link(0.5, 1.5), Link(4.5, 10.5), Link(5.5, 8.5), Link(9.25, 9.75))
# The roles are the two hats of a P, the two of an F, the plain hats of an H, the compound of an
# H, and the one hat of a T. Each lists the roles of its children.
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
    """Return the family Tile(1, ratio), given a function for its side in each direction."""
    origin = side(0) - side(0)
    points = list(accumulate(map(side, _HOURS), initial=origin))
    # Point 10 is the middle of the long side, and so no corner.
    corners = (*points[:10], *points[11:])
    mirrored = (origin, *(point.mirrored for point in corners[:0:-1]))

    basis_hours: tuple[int, ...]
    stretch: tuple[float, ...]
    if len(origin.coords) == 4:
        # The basis vectors lie at 0°, 30°, 60° and 90°, so the sides a and b each have their own.
        basis_hours = (0, 1, 2, 3)
        stretch = (1.0, ratio, 1.0, ratio)
        free_form = None
    else:
        # The hat itself lies on the triangular lattice, whose basis vectors are at 0° and 60°.
        basis_hours = (0, 2)
        stretch = ()
        free_form = _stretched(ratio)
    caveat = "With equal sides, these tiles also tile periodically." if ratio == 1 else ""
    links = _LINKS_OF_B if ratio >= 1 else _LINKS_OF_A
    hat = Prototile("hat", corners, frequency=GOLDEN_RATIO**4, stretch=stretch, links=links)
    return Family(
        "hat",
        title,
        order=6,
        prototiles=(
            hat,
            Prototile(
                "reflected", mirrored, frequency=1, stretch=stretch, links=hat.mirrored_links()
            ),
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
            integer_embedding=tuple(_lattice_side(hour).coords for hour in basis_hours),
            roles=_ROLES,
            inradius=inradius,
            free_form=free_form,
        ),
        edge_to_edge=False,
        caveat=caveat,
        ratio=ratio,
    )


def _lattice_side(hour: int) -> Point:
    """Return a side of the hat itself, on the triangular lattice."""
    along = Point.root(6, hour // 2)
    return along + Point.root(6, hour // 2 + 1) if hour % 2 else along


@cache
def _stretched(ratio: float) -> Family:
    """Return Tile(1, ratio) in the coordinates of Z[exp(2πi/12)].

    There the odd powers keep apart from the even ones, so they can have a length of their own.
    """
    title = "Turtles" if ratio == 1 / HAT_RATIO else f"Tiles(1, {ratio:.6g})"
    return _hats(title, ratio, side=lambda hour: Point.root(12, hour), inradius=0.1)


HATS = _hats("Hats", HAT_RATIO, side=_lattice_side, inradius=0.2)


def hats(ratio: object = HAT_RATIO) -> Family:
    """Return the family Tile(1, ratio). The same ratio always gives the same object."""
    value = RATIO.checked(Mention("ratio"), ratio)
    if math.isclose(value, HAT_RATIO, rel_tol=_SAME_RATIO):
        return HATS
    if math.isclose(value * HAT_RATIO, 1, rel_tol=_SAME_RATIO):
        return _stretched(1 / HAT_RATIO)
    return _stretched(value)

"""The spectre of Smith, Myers, Kaplan and Goodman-Strauss ("A chiral aperiodic monotile", 2023).

It has fourteen equal sides. With straight sides, it and its mirror image tile periodically.
Giving every side one curve, run forwards and backwards in turn, keeps the mirror image out.

A plain supertile is seven plain ones round a compound one, their "Mystic", and a compound supertile
lacks one of the seven. Each generation is the mirror image of the last.
"""

from itertools import accumulate

from ..exact.cyclotomic import Point
from ..model.family import Arrow, Clusters, Family, Joint, KeyPoint, Link, Prototile, against, along


def z(k: int) -> Point:
    """Return the unit vector at k times 30°."""
    return Point.root(12, k)


ORIGIN = z(0) - z(0)
CURVE = Arrow(heads=0, name="side")

# These are the directions of the sides, in steps of 30°. The last side leads back to the origin.
_HOURS = (0, 10, 1, 3, 0, 2, 5, 7, 4, 6, 6, 8, 11)
_CORNERS = tuple(accumulate(map(z, _HOURS), initial=ORIGIN))

# Any side may meet any other, so a curve ends at the middle of every one.
_LINKED_SIDES = ((0, 13), (1, 12), (2, 3), (4, 7), (5, 6), (8, 9), (10, 11))
_LINKS = tuple(Link(first + 0.5, second + 0.5) for first, second in _LINKED_SIDES)

SPECTRE = Prototile(
    "spectre", _CORNERS, frequency=1, sides=(along(CURVE), against(CURVE)) * 7, links=_LINKS
)

SPECTRES = Family(
    "spectre",
    "Spectres",
    order=12,
    prototiles=(SPECTRE,),
    substitution=Clusters(
        scale=(4 + 15**0.5) ** 0.5,
        plain=[("spectre", 0, ORIGIN)],
        compound=[("spectre", 0, ORIGIN), ("spectre", 1, _CORNERS[8])],
        keys=tuple(_CORNERS[k] for k in (3, 5, 7, 11)),
        joints=(
            Joint(turn=2, own=1, previous=3),
            Joint(turn=2, own=0, previous=2),
            Joint(turn=4, own=1, previous=3),
            Joint(turn=6, own=1, previous=3),
            Joint(turn=6, own=0, previous=2),
            Joint(turn=8, own=1, previous=3),
            Joint(turn=4, own=3, previous=3, compound=True),
        ),
        lacking=2,
        middle=1,
        next_keys=(
            KeyPoint(child=6, key=2),
            KeyPoint(child=5, key=1),
            KeyPoint(child=3, key=2),
            KeyPoint(child=0, key=1),
        ),
        mirrors=True,
        # With its odd sides √3 times as long, it is a tiling by hats and turtles on a lattice.
        integer_embedding=((1, 0), (1, 1), (0, 1), (-1, 2)),
    ),
)

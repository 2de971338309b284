"""The hat of Smith, Myers, Kaplan and Goodman-Strauss ("An aperiodic monotile", 2023).

Its sides are 1, √3 and one of 2 edges, and its corners lie on the triangular lattice. This is their
substitution on the clusters H8 and H7: a plain supertile is six plain ones round a compound one,
and a compound supertile lacks the last of the six. At the start these are a hat, and a hat with
a reflected one.
"""

from itertools import accumulate

from ..exact.cyclotomic import Point
from ..family import GOLDEN_RATIO, Clusters, Family, Joint, KeyPoint, Prototile


def w(k: int) -> Point:
    """The unit vector at k times 60°."""
    return Point.root(6, k)


def _side(hour: int) -> Point:
    """The side at ``hour`` times 30°: of length 1 along the lattice, and √3 between."""
    return w(hour // 2) + w(hour // 2 + 1) if hour % 2 else w(hour // 2)


ORIGIN = w(0) - w(0)

# Point 10 is the middle of the long side, and so no corner.
_POINTS = [*accumulate(map(_side, (0, 2, 11, 1, 4, 2, 5, 3, 6, 8, 8, 10, 7)), initial=ORIGIN)]
_CORNERS = (*_POINTS[:10], *_POINTS[11:])

HAT = Prototile("hat", _CORNERS, frequency=GOLDEN_RATIO**4)
REFLECTED = Prototile("reflected", (ORIGIN, *(p.mirrored for p in _CORNERS[:0:-1])), frequency=1)

HATS = Family(
    "hat",
    "Hats",
    order=6,
    prototiles=(HAT, REFLECTED),
    substitution=Clusters(
        scale=GOLDEN_RATIO**2,
        plain=[("hat", 0, ORIGIN)],
        compound=[("hat", 0, ORIGIN), ("reflected", 0, -_POINTS[8].mirrored)],
        keys=tuple(_POINTS[k] for k in (1, 3, 9, 13)),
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
        # The corners are on a lattice already.
        integer_embedding=((1, 0), (0, 1)),
    ),
    edge_to_edge=False,
)

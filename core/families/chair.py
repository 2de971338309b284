"""The chair tiling, with the paper's corners, orientations and rule (its section 3)."""

from ..exact.cyclotomic import Point
from ..model.family import Corners, Family, Prototile, Substitution

ORIGIN = Point(4, (0, 0))

# Corner 0 is the inner one.
CHAIR = Prototile(
    "chair",
    corners=tuple(Point(4, xy) for xy in [(0, 0), (0, -1), (1, -1), (1, 1), (-1, 1), (-1, 0)]),
    frequency=1,
)


def _chair(orientation: int, moved: bool = True) -> tuple[str, Corners]:
    """Return a chair in that orientation, moved along its own diagonal."""
    start = Point(4, (1, 1)) if moved else ORIGIN
    return "chair", tuple((start + corner) * Point.root(4, orientation) for corner in CHAIR.corners)


CHAIRS = Family(
    "chair",
    "Chair tiles",
    order=4,
    prototiles=(CHAIR,),
    substitution=Substitution(
        factor=Point(4, (2, 0)),
        parts={"chair": CHAIR.corners},
        rule={"chair": [_chair(0, moved=False), _chair(-1), _chair(0), _chair(1)]},
        seeds={"chair": [("chair", 2, ORIGIN)]},
    ),
    edge_to_edge=False,
    caveat="The chair has no matching rules, so the pieces also tile periodically.",
)

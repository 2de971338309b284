"""The duals of de Bruijn's grids with any number of directions (section 6 of the paper)."""

import math
from functools import cache

from ..basics.checks import check_count
from ..basics.errors import Mention
from ..exact.cyclotomic import Point
from ..model.family import Family, Lattice, Prototile

DIRECTIONS = 7
MAX_DIRECTIONS = 32


def _rhomb(directions: int, k: int) -> Prototile:
    """Return the rhomb with an angle of k times π/directions.

    Lines cross as often as the sine of their angle, which gives the frequency. Only half as many
    pairs of directions make a square as make any other rhomb.
    """
    one = Point.root(2 * directions, 0)
    turned = Point.root(2 * directions, k)
    origin = one - one
    if 2 * k == directions:
        name = "square"
        frequency = 0.5
    else:
        name = f"rhomb-{round(180 * k / directions, 1):g}"
        frequency = math.sin(math.pi * k / directions)
    return Prototile(name, corners=(origin, one, one + turned, turned), frequency=frequency)


@cache
def _multigrid(directions: int) -> Family:
    # The paper's angles 2πk/n would give parallel lines for even n, so those take πk/n.
    step = 2 if directions % 2 else 1
    return Family(
        "multigrid",
        f"Rhombs of a {directions}-grid",
        order=2 * directions,
        prototiles=tuple(_rhomb(directions, k) for k in range(directions // 2, 0, -1)),
        lattice=Lattice(tuple(range(0, step * directions, step))),
        caveat="These rhombs carry no matching rules, so they also tile periodically.",
        directions=directions,
    )


def multigrid(directions: int = DIRECTIONS) -> Family:
    """Return the family with so many directions. The same number always gives the same object."""
    return _multigrid(check_count(Mention("directions"), directions, 3, MAX_DIRECTIONS))

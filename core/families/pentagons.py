"""Penrose's first set, P1: pentagons, stars, boats and diamonds.

The pentagons are of three kinds, named for how many pentagons they touch. Inflation by τ² cuts a
pentagon into six, which leaves a notch in each side. The children of its neighbours fill those, and
where two pentagons meet, one of them gives a diamond.

The basis vectors are as long as a pentagon's radius. That gives the middles of pentagons and stars
whole coordinates too, so a patch can grow about one.
"""

import math
from itertools import accumulate

from ..exact.cyclotomic import Point
from ..model.family import GOLDEN_RATIO, Family, PlacedPart, Prototile, Substitution
from .penrose import ORIGIN, TAU, z

_STRETCH = (1 / (2 * math.sin(math.pi / 5)),) * 4
_FACTOR = TAU * TAU


def e(k: int) -> Point:
    """Return the side in direction k, in steps of 36°."""
    return z(k + 1) - z(k - 1)


def _tile(name: str, headings: tuple[int, ...], frequency: float) -> Prototile:
    """Return the tile whose sides run in these directions, and then back to the origin."""
    corners = tuple(accumulate(map(e, headings), initial=ORIGIN))
    return Prototile(name, corners, frequency, stretch=_STRETCH)


# Side 0 is on each pentagon's mirror line, and corner 0 on that of the others. In a diamond it is
# the tip where a boat will be.
_TILES = {
    tile.name: tile
    for tile in (
        _tile("pentagon-5", (0, 2, 4, 6), GOLDEN_RATIO**2),
        _tile("pentagon-3", (0, 2, 4, 6), 5**0.5 * GOLDEN_RATIO**2),
        _tile("pentagon-2", (0, 2, 4, 6), 5**0.5 * GOLDEN_RATIO**3),
        _tile("star", (0, -2, 2, 0, 4, 2, 6, 4, 8), 1),
        _tile("boat", (0, -2, 2, 3, 4, 8), 5**0.5),
        _tile("diamond", (0, 1, 5), 5**0.5 * GOLDEN_RATIO),
    )
}


def _placed(kind: str, turn: int, start: Point) -> PlacedPart:
    """Return a tile that is turned by so many steps of 36°, with its corner 0 at ``start``."""
    return kind, tuple(start + corner * z(turn) for corner in _TILES[kind].corners)


def _pentagon(touching: set[int], threes: set[int], diamonds: set[int]) -> list[PlacedPart]:
    """Return the children of a pentagon.

    The arguments number its sides that touch pentagons, the corners that get a pentagon-3, and the
    sides in whose notches it puts a diamond.
    """
    corners = [_FACTOR * corner for corner in _TILES["pentagon-5"].corners]
    # The deepest point of each side's notch, which is a corner of the middle pentagon.
    inner = [corners[k] + e(2 * k) + e(2 * k + 2) for k in range(5)]
    # The middle child has a half turn, so that two steps bring a start back to how it lay.
    children = [_placed("pentagon-5", 5, inner[2])]
    for k, corner in enumerate(corners):
        ring = _placed("pentagon-5", 2 * k, corner)[1]
        # Side 2 of this ring touches the middle one, and sides 0 and 4 lie on the parent's.
        if k in threes:
            kind, first = "pentagon-3", 2
        elif k in touching:
            kind, first = "pentagon-2", 1
        else:
            kind, first = "pentagon-2", 3
        children.append(_placed(kind, 2 * (k + first), ring[first]))
    for k in sorted(diamonds):
        tip = inner[k] - e(2 * k + 2) - e(2 * k + 3)
        children.append(_placed("diamond", 2 * k + 2, tip))
    return children


def _gap(kind: str, tips: dict[int, int]) -> list[PlacedPart]:
    """Return the children of a star, a boat or a diamond.

    They are a star in the middle, and a pentagon and a boat toward each tip. ``tips`` gives the
    turn of the boat for each corner that is a tip.
    """
    keel = _TILES["boat"].corners[4]
    star = _placed("star", 9, keel - e(3) + e(0) + e(2) + e(4))[1]
    children = [_placed("star", 5, star[6])]  # the same star, with a half turn
    for corner, turn in tips.items():
        tip = _FACTOR * _TILES[kind].corners[corner]
        children += [
            _placed("boat", turn, tip),
            _placed("pentagon-2", turn + 8, tip + keel * z(turn)),
        ]
    return children


def _centred(kind: str) -> Point:
    """Return where a tile's corner 0 lies when its middle is at the origin."""
    corners = _TILES[kind].corners
    total = sum(corners, ORIGIN)
    return Point(10, tuple(-number // len(corners) for number in total.coords))


PENTAGONS = Family(
    "penrose-p1",
    "Penrose pentagons",
    order=10,
    prototiles=tuple(_TILES.values()),
    substitution=Substitution(
        factor=_FACTOR,
        parts={name: tile.corners for name, tile in _TILES.items()},
        rule={
            "pentagon-5": _pentagon({0, 1, 2, 3, 4}, threes={0, 1, 2, 3, 4}, diamonds=set()),
            "pentagon-3": _pentagon({0, 2, 3}, threes={2, 3, 4}, diamonds={0}),
            "pentagon-2": _pentagon({1, 4}, threes={3}, diamonds={1, 4}),
            "star": _gap("star", {corner: corner for corner in range(0, 10, 2)}),
            "boat": _gap("boat", {0: 0, 2: 2, 5: 8}),
            "diamond": _gap("diamond", {0: 0}),
        },
        seeds={
            "sun": [("pentagon-5", 0, _centred("pentagon-5"))],
            "star": [("star", 0, _centred("star"))],
        },
        period=2,
        overhang=1.0,
    ),
    star_map=7,
    caveat="These pieces carry none of the set's matching rules, so they also tile periodically.",
)

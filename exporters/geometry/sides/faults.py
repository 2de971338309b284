"""What is wrong with some curves, and where, so that it can be drawn."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....core.basics.arrays import Floats
from ....core.basics.errors import Phrase, QuasitileError
from ....core.model.family import Prototile
from .notches import SideShape

_INWARD = 0.5  # of the way from a side to its tile's centre
_SHORTENED = 0.36  # of a side's length


class NamedArrow(NamedTuple):
    """The arrow of a side, with the name of its curve."""

    name: str
    ends: Floats
    """(2, 2): its tail and its head, both moved a little into the piece."""


def arrow_of(tile: Prototile, side: int, edge: float = 1.0) -> NamedArrow:
    tail, head = tile.arrow_ends(side)
    middle = (tail + head) / 2
    inside = middle + _INWARD * (tile.centre - middle)
    reach = _SHORTENED * (head - tail) / 2
    return NamedArrow(
        tile.sides[side].arrow.name, np.array([inside - reach, inside + reach]) * edge
    )


def arrows_on(tile: Prototile, edge: float = 1.0) -> list[NamedArrow]:
    return [arrow_of(tile, side, edge) for side in range(len(tile.sides))]


class SideFault(NamedTuple):
    cause: str
    """The start of a sentence, such as "A fat piece has a wall thinner than 1.2 mm"."""
    pieces: Sequence[Floats]
    """The outline (points, 2) of the piece at fault, or of the two pieces in a wrong join."""
    place: Floats
    """(2,): the point to look at."""
    arrows: Sequence[NamedArrow] = ()


class BadSides(QuasitileError):
    """Curves that do not work. A job draws the ``fault`` beside the file that they came from."""

    def __init__(self, notch: SideShape, fault: SideFault, *mends: str | Phrase) -> None:
        super().__init__(fault.cause, *mends)
        self.notch = notch
        self.fault = fault

"""What is wrong with some curves, and where, so that it can be drawn."""

from collections.abc import Sequence
from typing import NamedTuple

from ....core.basics.arrays import Floats
from ....core.basics.errors import Phrase, QuasitileError
from .notches import SideShape


class SideFault(NamedTuple):
    cause: str
    """The start of a sentence, such as "A fat piece has a wall thinner than 1.2 mm"."""
    pieces: Sequence[Floats]
    """The outline (points, 2) of the piece at fault, or of the two pieces in a wrong join."""
    place: Floats
    """(2,): the point to look at."""


class BadSides(QuasitileError):
    """Curves that do not work. A job draws the ``fault`` beside the file that they came from."""

    def __init__(self, notch: SideShape, fault: SideFault, *mends: str | Phrase) -> None:
        super().__init__(fault.cause, *mends)
        self.notch = notch
        self.fault = fault

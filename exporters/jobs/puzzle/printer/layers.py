"""Which layer of a print lies at which height, in millimetres.

A slicer takes each layer's shape from the middle of that layer. So a layer can end above a flat
face and still be printed as that face.
"""

import math
from typing import NamedTuple

_ROUNDING = 1e-6


class Layers(NamedTuple):
    first: float
    """The height of the first layer."""
    height: float

    def top_of(self, number: int) -> float:
        """Return the height at which a layer ends. The first has the number 1."""
        return round(self.first + (number - 1) * self.height, 4)

    def first_above(self, level: float) -> int:
        """Return the number of the first layer that has nothing of what lies below this level.

        A layer whose middle is exactly at the level may go either way, so it is not counted.
        """
        if level < self.first / 2:
            return 1
        middle_of_second = self.first + self.height / 2
        return max(math.floor((level - middle_of_second) / self.height + _ROUNDING) + 3, 2)

    def top_from(self, level: float) -> float:
        """Return the lowest top of a layer that is at this level or above it."""
        return self.top_of(max(math.ceil((level - self.first) / self.height - _ROUNDING), 0) + 1)

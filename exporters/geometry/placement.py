"""Where a shape lies in the plane. Nothing is ever mirrored."""

from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Floats, rotated


class Placement(NamedTuple):
    """Turn counter-clockwise about the origin by ``angle`` radians, then move by ``position``."""

    angle: float = 0.0
    position: tuple[float, float] = (0.0, 0.0)

    def apply(self, points: Floats) -> Floats:
        """Turn and move points (..., 2)."""
        return np.asarray(rotated(points, self.angle) + self.position)

    def shifted(self, x: float, y: float) -> "Placement":
        """Return this placement followed by a move."""
        return Placement(self.angle, (self.position[0] + x, self.position[1] + y))

    @property
    def inverse(self) -> "Placement":
        x, y = (-rotated(np.array(self.position, dtype=float), -self.angle)).tolist()
        return Placement(-self.angle, (x, y))


UNMOVED = Placement()

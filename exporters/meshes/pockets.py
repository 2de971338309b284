"""Round pockets for magnets."""

import math
from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Floats, polar

_SIDES = 32


class Pocket(NamedTuple):
    """A pocket lies in the frame of its face, which is z = 0 with the solid below."""

    rings: Floats
    """(rings, points, 3), each counter-clockwise: its wall, from the mouth to the floor."""

    @classmethod
    def turned(cls, widths: list[float], depths: list[float]) -> "Pocket":
        """Return a round pocket that has these diameters at these depths."""
        # The polygon's sides, not its corners, touch the circle.
        circle = polar(2 * np.pi * np.arange(_SIDES) / _SIDES) / math.cos(math.pi / _SIDES) / 2
        levels = zip(widths, depths, strict=True)
        return cls(
            np.array([np.column_stack([circle * w, np.full(_SIDES, -d)]) for w, d in levels])
        )

    @property
    def mouth(self) -> Floats:
        """(points, 2): the ring in which the pocket meets the face."""
        return self.rings[0, :, :2]

    @property
    def triangles(self) -> Floats:
        """(triangles, 3, 3): the wall and the floor, facing into the pocket."""
        rings = self.rings
        after = np.roll(self.rings, -1, axis=1)
        middle = np.broadcast_to(rings[-1].mean(axis=0), rings[-1].shape)
        parts = [
            np.stack([rings[:-1], after[:-1], after[1:]], axis=2),
            np.stack([rings[:-1], after[1:], rings[1:]], axis=2),
            np.stack([middle, rings[-1], after[-1]], axis=1)[None],
        ]
        return np.concatenate(parts).reshape(-1, 3, 3)

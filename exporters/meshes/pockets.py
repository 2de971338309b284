"""Round pockets for magnets."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Floats, Ints, polar
from .mesh import TriangleMesh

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


class Cavity(NamedTuple):
    """An upright round hollow, wholly inside a solid."""

    middle: Floats
    """(2,): where its axis is."""
    width: float
    floor: float
    top: float

    @property
    def corners(self) -> Floats:
        """(2 * points, 3): the ring round its roof, and then the one round its floor."""
        rings = Pocket.turned([self.width, self.width], [-self.top, -self.floor]).rings
        return np.asarray((rings.reshape(-1, 3) + np.append(self.middle, 0)).round(3))

    def distance(self, other: "Cavity") -> float:
        across = math.dist(self.middle, other.middle) - (self.width + other.width) / 2
        upward = max(self.floor - other.top, other.floor - self.top)
        return math.hypot(max(across, 0), max(upward, 0))


def _cavity_faces() -> Ints:
    """Return (faces, 3): indices into a cavity's corners, facing into the hollow."""
    upper = np.arange(_SIDES)
    following = np.roll(upper, -1)
    fan = np.column_stack([np.zeros(_SIDES - 2, int), upper[1:-1], upper[2:]])
    return np.concatenate(
        [
            np.column_stack([upper, following, following + _SIDES]),
            np.column_stack([upper, following + _SIDES, upper + _SIDES]),
            fan[:, ::-1],
            fan + _SIDES,
        ]
    )


def with_cavities(mesh: TriangleMesh, cavities: Sequence[Cavity]) -> TriangleMesh:
    """Return the solid with these hollows inside it."""
    starts = len(mesh.vertices) + 2 * _SIDES * np.arange(len(cavities))
    faces = np.concatenate([_cavity_faces() + start for start in starts])
    paint = mesh.face_colours
    return replace(
        mesh,
        vertices=np.vstack([mesh.vertices, *(cavity.corners for cavity in cavities)]),
        faces=np.vstack([mesh.faces, faces]),
        face_colours=None if paint is None else np.pad(paint, (0, len(faces))),
        cavity_tops=tuple(cavity.top for cavity in cavities),
    )

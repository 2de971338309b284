"""Triangle meshes in millimetres, and placed copies of them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, Ints, rotated


@dataclass(frozen=True, eq=False)
class Mesh:
    name: str
    vertices: Floats
    """(vertices, 3)."""
    faces: Ints
    """(faces, 3), counter-clockwise seen from outside."""
    colours: tuple[str, ...] = ("#b0b0b0",)
    face_colours: Ints | None = None
    """(faces,): indices into ``colours``; None for the first throughout."""

    @property
    def paint(self) -> Ints:
        """(faces,): each face's colour."""
        return np.zeros(len(self.faces), int) if self.face_colours is None else self.face_colours

    def placed(self, angle: float, position: Floats) -> Mesh:
        """Turned about the z axis, then moved in the plane."""
        vertices = self.vertices.copy()
        vertices[:, :2] = rotated(vertices[:, :2], angle) + position
        return replace(self, vertices=vertices)


@dataclass(frozen=True, eq=False)
class Copy:
    """A mesh somewhere in the plane. Many copies share one mesh."""

    mesh: Mesh
    angle: float = 0.0
    position: tuple[float, float] = (0.0, 0.0)

    def realised(self) -> Mesh:
        if not self.angle and not any(self.position):
            return self.mesh
        return self.mesh.placed(self.angle, np.array(self.position))

"""Triangle meshes in millimetres, and placed copies of them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...core.basics.arrays import Floats, Ints
from ..geometry.placement import UNMOVED, Placement


@dataclass(frozen=True, eq=False)
class TriangleMesh:
    name: str
    vertices: Floats
    """(vertices, 3): x, y and z, in millimetres."""
    faces: Ints
    """(faces, 3), counter-clockwise seen from outside."""
    colours: tuple[str, ...] = ("#b0b0b0",)
    face_colours: Ints | None = None
    """(faces,): indices into ``colours``; None for the first throughout."""
    colour_level: float | None = None
    """The height at which one change of filament gives the marks another colour, if it has any."""
    cavity_tops: tuple[float, ...] = ()
    """The height of each closed hollow's roof, where a print has to pause if it is to be filled."""

    @property
    def paint(self) -> Ints:
        """(faces,): each face's index into ``colours``, even if ``face_colours`` is None."""
        return np.zeros(len(self.faces), int) if self.face_colours is None else self.face_colours


@dataclass(frozen=True, eq=False)
class PlacedMesh:
    """A mesh turned about z and moved in x and y. Many of these can share one mesh."""

    mesh: TriangleMesh
    placement: Placement = UNMOVED

    def realised(self) -> TriangleMesh:
        """Return the mesh with the placement applied to its vertices."""
        if self.placement == UNMOVED:
            return self.mesh
        vertices = self.mesh.vertices.copy()
        vertices[:, :2] = self.placement.apply(vertices[:, :2])
        return replace(self.mesh, vertices=vertices)

"""Tilings of space as meshes. Needs numpy alone."""

import numpy as np

from ...core.basics.arrays import Floats, Ints
from ...core.basics.errors import QuasitileError
from ...core.methods.lattice.space import prototype
from ...core.model.cells import FACES
from ...core.model.family import Family
from ...core.model.tiling import Tiling
from ...core.model.topology import tiles_across
from ..appearance.colouring import colouring
from ..appearance.style import MESH_GAP, Style
from .mesh import TriangleMesh

_HALVES = [0, 1, 2, 0, 2, 3]  # These corners of a quad make its two triangles.
_WIDEST_GAP = 0.9  # This share of the thinnest cell's height still leaves a solid.


def shrinking(family: Family, gap: float) -> Floats:
    """Return (kinds,): the scale about a cell's middle that moves each face in by half the gap.

    The gap is in edges. A rhombohedron's faces are all equally far from its middle, so scaling
    insets them evenly.
    """
    # A prototype lies on z = 0, and corner 4 is on the opposite face.
    heights = np.array([prototype(family, kind)[4, 2] for kind in range(len(family.kinds))])
    widest = _WIDEST_GAP * heights.min()
    if gap > widest:
        raise QuasitileError(f"The gap can be at most {widest:.0%} of the edge; lower it.")
    return np.asarray(1 - gap / heights)


def shrunk_cells(tiling: Tiling, gap: float) -> Floats:
    """Return the corners (cells, 8, 3) with this gap between neighbours. Both are in edges."""
    corners = tiling.polygons
    middles = corners.mean(axis=1, keepdims=True)
    return np.asarray(
        middles + (corners - middles) * shrinking(tiling.family, gap)[tiling.kinds, None, None]
    )


def cell_faces(count: int) -> Ints:
    """Return the quads (6 * count, 4) of so many cells that each have eight vertices in a row."""
    return np.asarray((8 * np.arange(count)[:, None, None] + FACES).reshape(-1, 4))


def cell_meshes(tiling: Tiling, style: Style) -> list[TriangleMesh]:
    """Return a mesh for each colour, in millimetres; with no gap, one of the outer faces alone."""
    edge = style.edge_length
    colours = colouring(tiling, style.scheme)
    gap = MESH_GAP if style.gap is None else style.gap / edge
    if gap == 0:
        cell, face = np.nonzero(tiles_across(tiling) < 0)
        quads = tiling.tiles[cell[:, None], FACES[face]]
        used, faces = np.unique(quads[:, _HALVES], return_inverse=True)
        outside = TriangleMesh(
            name=tiling.family.name,
            vertices=tiling.vertices[used] * edge,
            faces=faces.reshape(-1, 3),
            colours=colours.colours,
            face_colours=np.repeat(colours.groups[cell], 2),
        )
        return [outside]
    corners = shrunk_cells(tiling, gap) * edge
    meshes = []
    for group, (name, colour) in enumerate(zip(colours.names, colours.colours, strict=True)):
        chosen = corners[colours.groups == group]
        if len(chosen):
            triangles = cell_faces(len(chosen))[:, _HALVES].reshape(-1, 3)
            meshes.append(TriangleMesh(name, chosen.reshape(-1, 3), triangles, (colour,)))
    return meshes

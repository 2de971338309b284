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


def shrinking(family: Family, gap: float) -> Floats:
    """Return (kinds,): the scale about a cell's middle that moves each face in by half the gap.

    The gap is in edges. A rhombohedron's faces are all equally far from its middle, so scaling
    insets them evenly.
    """
    # A prototype lies on z = 0, and corner 4 is on the opposite face.
    heights = np.array([prototype(family, kind)[4, 2] for kind in range(len(family.kinds))])
    if gap > 0.9 * heights.min():
        raise QuasitileError(
            f"The gap can be at most {0.9 * heights.min():.0%} of the edge; lower it."
        )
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
    edge, colours = style.edge_length, colouring(tiling, style.scheme)
    gap, halves = MESH_GAP if style.gap is None else style.gap / edge, [0, 1, 2, 0, 2, 3]
    if gap == 0:
        cell, face = np.nonzero(tiles_across(tiling) < 0)
        used, faces = np.unique(
            tiling.tiles[cell[:, None], FACES[face]][:, halves], return_inverse=True
        )
        paint = np.repeat(colours.groups[cell], 2)
        return [
            TriangleMesh(
                tiling.family.name,
                tiling.vertices[used] * edge,
                faces.reshape(-1, 3),
                colours.colours,
                paint,
            )
        ]
    corners = shrunk_cells(tiling, gap) * edge
    return [
        TriangleMesh(
            name,
            chosen.reshape(-1, 3),
            cell_faces(len(chosen))[:, halves].reshape(-1, 3),
            (colour,),
        )
        for group, (name, colour) in enumerate(zip(colours.names, colours.colours, strict=True))
        if len(chosen := corners[colours.groups == group])
    ]

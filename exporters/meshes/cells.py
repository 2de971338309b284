"""Tilings of space as meshes and as a picture. These need numpy alone."""

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.errors import QuasitileError
from ...core.family import Family
from ...core.methods.space import FACES, face_twins, prototype
from ...core.tiling import Tiling
from ..appearance.colouring import colouring
from ..appearance.palette import INK, blend
from ..appearance.style import MESH_GAP, Style
from ..drawings.drawing import Drawing, Item, Paths, bounds_of
from .mesh import Mesh

MAX_DRAWN = 100_000
_VIEW = np.linalg.qr(np.array([(0.4, -0.75, 0.53), (1, 0, 0), (0, 0, 1)]).T)[0]
_LIGHT = np.array([-0.35, 0.55, 0.76])


def shrinking(family: Family, gap: float) -> Floats:
    """For each kind, the scale about its middle that moves every face in by half the gap, in edges.

    A rhombohedron's faces are all equally far from its middle, so scaling insets them evenly.
    """
    heights = np.array([prototype(family, kind)[4, 2] for kind in range(len(family.kinds))])
    if gap > 0.9 * heights.min():
        raise QuasitileError(
            f"The gap can be at most {0.9 * heights.min():.0%} of the edge; lower it."
        )
    return np.asarray(1 - gap / heights)


def shrunk_cells(tiling: Tiling, gap: float) -> Floats:
    """(cells, 8, 3)."""
    corners = tiling.polygons
    middles = corners.mean(axis=1, keepdims=True)
    return np.asarray(
        middles + (corners - middles) * shrinking(tiling.family, gap)[tiling.kinds, None, None]
    )


def cell_faces(count: int) -> Ints:
    """(6 * count, 4), for cells that each have eight vertices of their own."""
    return np.asarray((8 * np.arange(count)[:, None, None] + FACES).reshape(-1, 4))


def cell_meshes(tiling: Tiling, style: Style) -> list[Mesh]:
    """One mesh for each colour. With no gap, the patch's outer surface alone."""
    edge, colours = style.edge_length, colouring(tiling, style.colour, style.palette)
    gap, halves = MESH_GAP if style.gap is None else style.gap / edge, [0, 1, 2, 0, 2, 3]
    if gap == 0:
        cell, face = np.nonzero(face_twins(tiling) < 0)
        used, faces = np.unique(
            tiling.tiles[cell[:, None], FACES[face]][:, halves], return_inverse=True
        )
        paint = np.repeat(colours.groups[cell], 2)
        return [
            Mesh(
                tiling.family.name,
                tiling.vertices[used] * edge,
                faces.reshape(-1, 3),
                colours.colours,
                paint,
            )
        ]
    corners = shrunk_cells(tiling, gap) * edge
    return [
        Mesh(
            name,
            chosen.reshape(-1, 3),
            cell_faces(len(chosen))[:, halves].reshape(-1, 3),
            (colour,),
        )
        for group, (name, colour) in enumerate(zip(colours.names, colours.colours, strict=True))
        if len(chosen := corners[colours.groups == group])
    ]


def cells_figure(tiling: Tiling, style: Style) -> Drawing:
    """The outer faces that look towards us, shaded, from the back to the front."""
    if len(tiling) > MAX_DRAWN:
        raise QuasitileError(f"A picture can show at most {MAX_DRAWN:,} cells; lower --radius.")
    towards, right, up = (_VIEW * np.sign(_VIEW[[2, 0, 2], [0, 1, 2]])).T
    points = tiling.vertices @ np.array([right, up, towards]).T * style.edge_length
    cell, face = np.nonzero(face_twins(tiling) < 0)
    quads, colours = (
        points[tiling.tiles[cell[:, None], FACES[face]]],
        colouring(tiling, style.colour, style.palette),
    )
    normals = np.cross(quads[:, 1] - quads[:, 0], quads[:, 3] - quads[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    shades = [blend((INK, colour, "#ffffff"), 21) for colour in colours.colours]
    tones = np.rint(6.5 + 6 * normals @ _LIGHT).astype(int)
    items: list[Item] = [
        Paths(
            quads[k, None, :, :2],
            shades[colours.groups[cell[k]]][tones[k]],
            INK,
            0.025 * style.edge_length,
        )
        for k in np.argsort(quads[..., 2].mean(axis=1), kind="stable")
        if normals[k, 2] > 1e-9
    ]
    return Drawing(items, bounds_of(points, style.edge_length / 4), tiling.family.title)

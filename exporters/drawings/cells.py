"""A tiling of space as a picture."""

import numpy as np

from ...core.basics.errors import QuasitileError
from ...core.model.cells import FACES
from ...core.model.tiling import Tiling
from ...core.model.topology import tiles_across
from ..appearance.colouring import Colouring, colouring
from ..appearance.palette import INK, blend
from ..appearance.style import Style
from .drawing import Drawing, DrawingItem, Paths, bounds_of

MAX_DRAWN = 100_000
# Columns, up to their signs: unit vectors towards the viewer, to the right and up.
_VIEW = np.linalg.qr(np.array([(0.4, -0.75, 0.53), (1, 0, 0), (0, 0, 1)]).T)[0]
_LIGHT = np.array([-0.35, 0.55, 0.76])  # towards the light, as (right, up, towards the viewer)


def cells_figure(tiling: Tiling, style: Style, colours: Colouring | None = None) -> Drawing:
    """Draw the outer faces that face the viewer, shaded, in parallel projection at true size.

    They are drawn from the back to the front, so that nearer faces cover the others. ``colours``
    overrule those of the style.
    """
    if len(tiling) > MAX_DRAWN:
        raise QuasitileError(f"A picture can show at most {MAX_DRAWN:,} cells", "use fewer")
    towards, right, up = (_VIEW * np.sign(_VIEW[[2, 0, 2], [0, 1, 2]])).T
    points = tiling.vertices @ np.array([right, up, towards]).T * style.edge_length
    cell, face = np.nonzero(tiles_across(tiling) < 0)
    quads = points[tiling.tiles[cell[:, None], FACES[face]]]
    colours = colours or colouring(tiling, style.scheme)
    normals = np.cross(quads[:, 1] - quads[:, 0], quads[:, 3] - quads[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    # Shade 10 is the colour itself, so most faces are darkened and the brightest a little paled.
    shades = [blend((INK, colour, "#ffffff"), 21) for colour in colours.colours]
    tones = np.rint(6.5 + 6 * normals @ _LIGHT).astype(int)
    items: list[DrawingItem] = []
    for k in np.argsort(quads[..., 2].mean(axis=1), kind="stable"):
        faces_viewer = normals[k, 2] > 1e-9
        if faces_viewer:
            fill = shades[colours.groups[cell[k]]][tones[k]]
            items.append(
                Paths(quads[k, None, :, :2], fill=fill, stroke=INK, width=0.025 * style.edge_length)
            )
    return Drawing(items, bounds_of(points, style.edge_length / 4), tiling.family.title)

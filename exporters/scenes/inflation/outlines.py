"""The outlines of earlier generations, drawn over the tiles. Lengths are in edges."""

import numpy as np

from ....core.basics.arrays import Floats, cross, sides_of
from ....core.generating.request import Request
from ....core.methods.substitution.parts import substitution_of
from ....core.model.family import Clusters
from ....core.model.topology import distinct, loops, neighbours
from ...appearance.palette import ACCENT, INK, MARK
from ..polygon_mesh import PolygonMesh, concatenated
from ..shapes import rods
from ..tiles import SceneStyle
from .assembling import supertile_numbers
from .halves import mirror_lines, placed_parts

_COLOURS = (MARK, INK, ACCENT)
_RADIUS = 0.06  # The lines of the generation before have this radius.
_THICKENING = 1.5  # Those of each earlier one are this many times as thick.


def _cluster_borders(request: Request, level: int) -> Floats:
    """Return the sides (sides, 2, 2) that lie between two supertiles or on the border."""
    assert request.steps is not None
    tiling = request.hierarchy.inflate(request.steps)
    groups = supertile_numbers(request, level)
    rings = loops(tiling)
    across = neighbours(rings)
    is_border = (across < 0) | (groups[across] != groups[:, None])
    return np.asarray(tiling.vertices[distinct(sides_of(rings)[is_border.ravel()])])


def _enlarged_sides(request: Request, level: int) -> Floats:
    """Return the sides (sides, 2, 2) of the tiles of so many steps ago, at today's scale.

    A half that only completed a tile on the border has no descendants, and is left out.
    """
    assert request.steps is not None
    family = request.family
    step = request.steps - level
    tiling = request.hierarchy.inflate(step)
    parts = placed_parts(request.hierarchy, step)
    has_half = np.zeros((len(tiling), 2), bool)
    has_half[parts.tiles, parts.sides] = True
    middles = (family.outlines + np.roll(family.outlines, -1, axis=1)) / 2
    half_of_side = (cross(mirror_lines(family)[:, None], middles) > 0).astype(int)
    is_real = np.take_along_axis(has_half, half_of_side[tiling.kinds], axis=1)
    ends = tiling.vertices[distinct(sides_of(tiling.tiles)[is_real.ravel()])]
    enlarged = (ends @ np.array([1, 1j])) * complex(*substitution_of(family).factor.xy) ** level
    return np.stack([enlarged.real, enlarged.imag], axis=-1)


def earlier_outlines(request: Request, style: SceneStyle, count: int) -> PolygonMesh:
    """Outline up to so many earlier generations. The earlier one is, the thicker its lines are."""
    is_clustered = isinstance(request.family.substitution, Clusters)
    sides_at = _cluster_borders if is_clustered else _enlarged_sides
    tile_width = request.family.mean_area**0.5
    lines = []
    for level in range(1, min(count, request.steps or 0) + 1):
        radius = _RADIUS * tile_width * _THICKENING ** (level - 1)
        colour = _COLOURS[(level - 1) % len(_COLOURS)]
        height = style.thickness + style.unevenness.height
        lines.append(rods(sides_at(request, level), radius, colour).placed(1, (0, 0, height)))
    return concatenated(lines)

"""A printable solid from plane shapes: an outline, a bottom chamfer, and a relief on top.

Top and bottom are height fields over one shared set of points, joined by upright walls. Such a
solid is watertight and has no overhang but the chamfer and the roof of any pocket, with no
boolean in space to go wrong.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...core.basics.arrays import Floats, Ints, area
from ...core.exact.keys import group_rows
from ..geometry.polygons import TOLERANCE, offset, opened, polygons_in
from .mesh import TriangleMesh
from .pockets import Cavity, Pocket, with_cavities

# Points snap to this grid, which STL's single precision and our text formats both keep apart.
_GRID = 0.001


@dataclass(frozen=True)
class Relief:
    """Where the top is at another height. The region may run past the outline."""

    region: BaseGeometry
    height: float
    """The height above z = 0. The relief is a recess if this is below the solid's own height."""


@dataclass(frozen=True)
class Engraving:
    """A recess of any shape in the underside, clear of its rim."""

    region: BaseGeometry
    depth: float


class _Top(NamedTuple):
    triangles: Floats
    """(triangles, 3, 2), counter-clockwise."""
    heights: Floats
    """(triangles,): the height of each triangle."""
    outline: Polygon
    """The outline on the grid, with a point wherever the relief meets it, for the bottom to share.
    """


def without_slivers(region: BaseGeometry, outline: Polygon, width: float) -> BaseGeometry:
    """Grow a recess over any wall beside it that would be thinner than ``width``.

    The walls are what the region leaves of the outline. Growing can leave new thin walls, so it is
    done up to three times.
    """
    for _ in range(3):
        walls = outline - region
        thin = walls - offset(opened(walls, width), 0.3 * width)
        slivers = [part for part in polygons_in(thin) if part.distance(region) < TOLERANCE]
        if not slivers:
            break
        region = region | offset(shapely.union_all(slivers), 0.4 * width)
    return region


def triangles_in(polygon: BaseGeometry) -> Floats:
    """Triangulate a polygon as counter-clockwise (triangles, 3, 2), using just its own points."""
    corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon))
    corners = corners.reshape(-1, 4, 2)[:, :3]
    return np.where(area(corners)[:, None, None] > 0, corners, corners[:, ::-1])


def _top(outline: Polygon, height: float, reliefs: Sequence[Relief]) -> _Top:
    """Cut the outline along the reliefs' borders, and triangulate each part at its own height."""
    lines: list[BaseGeometry] = [outline.boundary]
    lines += [r.region.simplify(TOLERANCE).boundary for r in reliefs if not r.region.is_empty]
    noded = shapely.union_all(lines, grid_size=_GRID)
    faces = polygons_in(shapely.polygonize(list(shapely.get_parts(noded))))
    faces = [face for face in faces if outline.contains(face.point_on_surface())]
    triangles = [triangles_in(face) for face in faces]
    heights = [
        next((relief.height for relief in reliefs if relief.region.contains(point)), height)
        for point in shapely.point_on_surface(faces)
    ]
    whole = polygons_in(shapely.coverage_union_all(faces))[0]
    return _Top(np.concatenate(triangles), np.repeat(heights, [len(t) for t in triangles]), whole)


def _recess(pocket: Pocket | Engraving) -> tuple[BaseGeometry, Floats]:
    """Return the mouth of a recess in the underside, and its (triangles, 3, 3), facing into it."""
    if isinstance(pocket, Pocket):
        # Mirrored in z, since the solid is above this face; that turns each triangle over too.
        return Polygon(pocket.mouth), pocket.triangles[:, ::-1] * (1, 1, -1)
    mouth = shapely.set_precision(pocket.region.simplify(TOLERANCE), _GRID)
    roof = triangles_in(mouth)
    depths = np.full(len(roof), pocket.depth)
    # The recess is a solid of that shape, without its base and turned inside out.
    return mouth, np.concatenate([_lifted(roof, depths), _walls(roof, depths, 0)])[:, ::-1]


def _lifted(triangles: Floats, heights: Floats) -> Floats:
    """Return flat triangles (triangles, 3, 2) as (triangles, 3, 3), each at its own height."""
    levels = np.broadcast_to(heights[:, None, None], (len(triangles), 3, 1))
    return np.concatenate([triangles, levels], axis=2)


def _bottom(outline: Polygon, chamfer: float, pocket: Pocket | Engraving | None) -> Floats:
    """Return the underside as (triangles, 3, 3), facing down.

    Its foot lies on z = 0, inset by ``chamfer``, and slopes up to the outline at z = ``chamfer``.
    """
    foot = shapely.set_precision(offset(outline, -chamfer).simplify(TOLERANCE), _GRID)
    feet = polygons_in(foot) if chamfer else [outline]
    mouth, recess = _recess(pocket) if pocket else (None, np.zeros((0, 3, 3)))
    triangles = [triangles_in(part - mouth if mouth else part) for part in feet]
    if chamfer:
        triangles.append(triangles_in(Polygon(outline.exterior, [part.exterior for part in feet])))
    corners = np.concatenate(triangles)[:, ::-1]
    on_rim = np.isin(corners @ (1, 1j), shapely.get_coordinates(outline) @ (1, 1j))
    flat = np.concatenate([corners, (on_rim * chamfer)[..., None]], axis=2)
    return np.concatenate([flat, recess])


def _walls(top: Floats, heights: Floats, base: float) -> Floats:
    """Return upright (triangles, 3, 3) from each side of the top down to a lower neighbour.

    ``top`` and ``heights`` are as in ``_Top``. A side on the outline goes down to z = ``base``.
    """
    starts = top.reshape(-1, 2)
    ends = np.roll(top, -1, axis=1).reshape(-1, 2)
    high = np.repeat(heights, 3)
    # Points as complex numbers can be keys. The neighbour has the same side, reversed.
    forward = list(zip((starts @ (1, 1j)).tolist(), (ends @ (1, 1j)).tolist(), strict=True))
    height_at = dict(zip(forward, high.tolist(), strict=True))
    low = np.array([height_at.get((end, start), base) for start, end in forward])
    # Every wall breaks at every level, so that no point lies in the middle of another's edge.
    levels = np.unique(np.append(heights, base))
    walls = []
    for bottom, upper in pairwise(levels):
        spans = (low <= bottom) & (high >= upper)
        a, b, c, d = (
            np.column_stack([points[spans], np.full(spans.sum(), z)])
            for points, z in ((starts, bottom), (ends, bottom), (ends, upper), (starts, upper))
        )
        walls += [np.stack([a, b, c], axis=1), np.stack([a, c, d], axis=1)]
    return np.concatenate(walls)


def solid(
    name: str,
    outline: Polygon,
    height: float,
    chamfer: float,
    reliefs: Sequence[Relief],
    colours: tuple[str, str],
    pocket: Pocket | Cavity | Engraving | None = None,
) -> TriangleMesh:
    """Make a watertight solid from z = 0 to ``height``, over an outline.

    ``chamfer`` is the width and height of the slope round its foot, or 0 for none. An outline
    with holes can have none. The first colour is the body's. The second is for the reliefs' tops,
    and for their walls if raised. Where reliefs overlap, the first counts. The ``pocket`` is in the
    underside, unless it is a closed cavity.
    """
    top, heights, whole = _top(outline, height, reliefs)
    lid = _lifted(top, heights)
    bottom = _bottom(whole, chamfer, None if isinstance(pocket, Cavity) else pocket)
    corners = np.concatenate([lid, _walls(top, heights, chamfer), bottom])
    points = corners.reshape(-1, 3) + 0.0  # Adding zero turns -0.0 into 0.0.
    chosen, numbers = group_rows(np.rint(points / _GRID).astype(np.int64))
    painted: Ints = (corners[..., 2].max(axis=1) > height).astype(np.int64)
    painted[: len(top)] = heights != height
    mesh = TriangleMesh(name, points[chosen], numbers.reshape(-1, 3), colours, painted)
    return with_cavities(mesh, [pocket]) if isinstance(pocket, Cavity) else mesh

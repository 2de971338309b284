"""A tiling as tiles with thickness, a bevel and marks. Lengths are in edges."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...core.arrays import Bools, Floats, Ints, rotated
from ...core.errors import QuasitileError
from ...core.family import Family, Prototile
from ...core.tiling import Tiling
from ..appearance.colouring import Colouring, Scheme, colouring
from ..appearance.palette import ACCENT, MARK, kind_colours
from ..geometry.insets import WIDEST_NOTCHED, depths_in, inset_curve, widest_gap
from ..geometry.marks import arcs, check_marks, inner_arrowheads
from ..geometry.notches import notched_outline
from .polygon_mesh import PolygonMesh, concatenated, copies, turns
from .shapes import tube

MAX_CORNERS = 16_000_000
MAX_TILES = 2_000_000


@dataclass(frozen=True, kw_only=True)
class SceneStyle:
    """How tiles are shaped and coloured in a scene. Lengths are in edges, unlike in ``Style``."""

    thickness: float = 0.0
    gap: float = 0.0
    """The whole gap between two tiles; each is inset by half."""
    bevel: float = 0.0
    """The width and height of the slope round the top, held to nine tenths of the thickness."""
    marks: str = "none"
    sides: str | None = None
    """The shape of the notches; None for plain sides."""
    colour: str | None = None
    """As in ``Style``, or ``none`` for one colour throughout."""
    palette: str | None = None
    shares: str | None = None
    colour_seed: int = 0

    @property
    def is_flat(self) -> bool:
        """Whether tiles can share their vertices."""
        return not (self.thickness or self.gap or self.sides) and self.marks == "none"


class _Level(NamedTuple):
    """One ring of vertices round a tile's body."""

    inset: float
    """Beyond that for the gap."""
    height: float


def _ribbon(line: Floats, width: float) -> Floats:
    """Return a counter-clockwise ring (2 * points, 2) of this width round a line (points, 2)."""
    ahead = np.gradient(line, axis=0)
    left = rotated(ahead / np.linalg.norm(ahead, axis=1, keepdims=True), np.pi / 2) * width / 2
    return np.concatenate([line - left, (line + left)[::-1]])


def _resampled(line: Floats, count: int) -> Floats:
    """Return so many points, evenly spaced along a line (points, 2)."""
    distances = np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))
    even = np.linspace(0, distances[-1], count)
    return np.column_stack([np.interp(even, distances, values) for values in line.T])


def _decals(tile: Prototile, top: Floats, style: SceneStyle) -> list[Floats]:
    """Return the marks as counter-clockwise rings (points, 2), to lie on the ring ``top``."""
    if style.marks == "arrows":
        inset = 0.075 + style.gap / 2 + style.bevel
        return list(inner_arrowheads(tile, style.sides, 0.11, inset)[:, ::-1])
    ribbons = []
    for stroke in arcs(tile, style.sides, points=200) if style.marks == "arcs" else ():
        line = _resampled(stroke.points, 200)
        inside = np.flatnonzero(depths_in(line, top) > 0.002)
        if len(inside) > 12:
            picked = np.linspace(inside[0], inside[-1], 13).round().astype(int)
            ribbons.append(_ribbon(line[picked], 0.02 + 0.025 * stroke.heads))
    return ribbons


def _template(tile: Prototile, style: SceneStyle) -> PolygonMesh:
    """Mesh one tile in its prototile's frame, standing on z = 0, with its marks just above it."""
    outline = notched_outline(tile, style.sides, 1e-3) if style.sides else tile.outline
    bevel = min(style.bevel, 0.9 * style.thickness)
    levels = [_Level(0.0, 0.0)]
    if style.thickness:
        levels.append(_Level(0.0, style.thickness - bevel))
    if bevel:
        levels.append(_Level(bevel, style.thickness))
    rings = [inset_curve(outline, style.gap / 2 + level.inset) for level in levels]
    size = len(outline)
    faces = [[*range(size * (len(rings) - 1), size * len(rings))], *tube(0, len(rings), size)]
    faces += [[*range(size)][::-1]] * (len(rings) > 1)
    paint, heights = [0] * len(faces), [level.height for level in levels]
    for decal in _decals(tile, rings[-1], style):
        first = sum(map(len, rings))
        faces.append([*range(first, first + len(decal))])
        # Each at its own height, since arcs may overlap.
        heights.append(style.thickness + 0.002 + 0.0005 * (len(rings) - len(levels)))
        rings.append(decal)
        paint.append(1)
    points = np.column_stack([np.concatenate(rings), np.repeat(heights, [*map(len, rings)])])
    # Insetting a tight curve makes points coincide. Merge them, and drop faces that collapse.
    vertices, numbers = np.unique(points, axis=0, return_inverse=True)
    faces = [list(dict.fromkeys(numbers.ravel()[face].tolist())) for face in faces]
    kept = [index for index, face in enumerate(faces) if len(face) > 2]
    return PolygonMesh.of(vertices, [faces[k] for k in kept], [paint[k] for k in kept])


@lru_cache(maxsize=8)
def templates(family: Family, style: SceneStyle) -> list[PolygonMesh]:
    """Return a mesh of one tile of each kind. Its paint is 0 for the body and 1 for the marks."""
    check_marks(family, style.marks, style.sides is not None)
    widest = min(widest_gap(family), WIDEST_NOTCHED) if style.sides else widest_gap(family)
    if style.gap + 2 * min(style.bevel, 0.9 * style.thickness) > widest:
        raise QuasitileError(
            f"The gap plus twice the bevel can be at most {int(100 * widest)}% of the edge for "
            "these tiles; lower them, or raise the edge."
        )
    return [_template(tile, style) for tile in family.prototiles]


def tile_limit(family: Family, style: SceneStyle) -> int:
    """Return the most tiles that a scene may have in this style, judged by their face corners."""
    return min(MAX_CORNERS // max(len(t.corners) for t in templates(family, style)), MAX_TILES)


def tile_colours(tiling: Tiling, style: SceneStyle) -> Colouring:
    """As ``colouring``, but ``none`` is allowed, and a tile with no parent is its own supertile."""
    if style.colour == "none":
        return Colouring(0 * tiling.kinds, ("tiles",), kind_colours(1))
    if style.colour == "supertile" and tiling.parents is None:
        tiling = replace(tiling, parents=np.arange(len(tiling)))
    scheme = Scheme(style.colour, style.palette, style.shares, style.colour_seed)
    scheme.check()
    return colouring(tiling, scheme)


def tiling_mesh(tiling: Tiling, style: SceneStyle, flagged: Bools | None = None) -> PolygonMesh:
    """Mesh a tiling of the plane, standing on z = 0.

    The colours are the groups', then one for marks if there are any, and last one for the tiles in
    the mask ``flagged`` (tiles,) if that is given. Faces have the attributes ``kind``,
    ``orientation``, ``parent`` (-1 for none) and ``tile``, and the mask as ``flipped``.
    """
    painted = tile_colours(tiling, style)
    groups, colours = painted.groups.astype(np.int32), painted.colours
    colours += (MARK,) * (style.marks != "none")
    parents = np.full(len(tiling), -1) if tiling.parents is None else tiling.parents
    attributes: dict[str, Ints] = {
        "kind": tiling.kinds,
        "orientation": tiling.orientations,
        "parent": parents,
        "tile": np.arange(len(tiling)),
    }
    if flagged is not None:
        groups[flagged], colours = len(colours), (*colours, ACCENT)
        attributes["flipped"] = flagged.astype(np.int32)
    attributes = {name: values.astype(np.int32) for name, values in attributes.items()}
    if style.is_flat:
        vertices = np.zeros((len(tiling.vertices), 3), dtype=np.float32)
        vertices[:, :2] = tiling.vertices
        sizes = np.full(len(tiling), tiling.tiles.shape[1], np.int32)
        return PolygonMesh(vertices, tiling.tiles.ravel(), sizes, groups, colours, attributes)
    angles, parts = tiling.angles, []
    for kind, template in enumerate(templates(tiling.family, style)):
        chosen, faces = np.flatnonzero(tiling.kinds == kind), len(template.sizes)
        part = copies(template, turns(angles[chosen], tiling.vertices[tiling.tiles[chosen, 0]]))
        paint = np.where(
            part.paint, np.int32(len(painted.colours)), np.repeat(groups[chosen], faces)
        )
        by_face = {name: np.repeat(values[chosen], faces) for name, values in attributes.items()}
        parts.append(replace(part, paint=paint, colours=colours, attributes=by_face))
    return concatenated(parts)

"""A tiling as tiles with thickness, a bevel and marks. Lengths are in edges."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.basics.arrays import Bools, Floats, Ints, are_corners, rotated
from ...core.basics.errors import QuasitileError
from ...core.model.family import Family, Prototile
from ...core.model.tiling import Tiling
from ..appearance.colouring import Colouring, Scheme, colouring
from ..appearance.palette import ACCENT, GROUT, MARK, kind_colours
from ..geometry.insets import WIDEST_NOTCHED, depths_in, inset_curve, widest_gap
from ..geometry.marks import arcs, check_marks, inner_arrowheads, line_scale
from ..geometry.scatter import randoms
from ..geometry.sides.notches import SideShape, notched_outline
from .laid_tiles import LaidTiles, Unevenness, texture_offsets
from .polygon_mesh import EMPTY, Attributes, PolygonMesh, concatenated, copies, turns
from .shapes import tube

MAX_CORNERS = 16_000_000
MAX_TILES = 2_000_000
HAIR = 1e-4
"""A crack this many edges wide cannot be seen, but single floats keep it open."""
_EVEN = Unevenness()
_ARC_SAMPLES = 200  # points along an arc, at which it is tested for being on the tile
_RIBBON_POINTS = 13  # points along each side of the ribbon that shows it
_HOVER = 0.002  # faces this far apart in height do not flicker through each other
_HOVER_STEP = 0.0005  # each mark lies this much above the one before, since arcs may overlap


@dataclass(frozen=True, kw_only=True)
class SceneStyle:
    """How tiles are shaped and coloured in a scene. Lengths are in edges, unlike in ``Style``."""

    thickness: float = 0.0
    gap: float = 0.0
    """The whole gap between two tiles; each is inset by half."""
    bevel: float = 0.0
    """The width and height of the slope round the top, held to nine tenths of the thickness."""
    draft: float = 0.0
    """How far the tiles' sides lean in, from their bottom to the bevel."""
    marks: str = "none"
    sides: SideShape | None = None
    """The shape of the notches; None for plain sides."""
    colour: str | None = None
    """As in ``Style``, or ``none`` for one colour throughout."""
    palette: str | None = None
    shares: str | None = None
    colour_seed: int = 0
    unevenness: Unevenness = _EVEN
    tile_mesh: Callable[[Prototile, "SceneStyle"], PolygonMesh] | None = None
    """Meshes one tile in its prototile's frame, in place of the usual way."""

    @property
    def shown_bevel(self) -> float:
        """The bevel that is used, which leaves a tile some of its upright side."""
        return min(self.bevel, 0.9 * self.thickness)

    @property
    def is_flat(self) -> bool:
        """Whether tiles can share their vertices."""
        return (
            not (self.thickness or self.gap or self.sides or any(self.unevenness))
            and self.marks == "none"
        )


class Level(NamedTuple):
    """One ring of vertices round a tile's body."""

    inset: float
    """How far the ring is moved in, besides half the gap."""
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


def arc_ribbon(line: Floats, heads: int, top: Floats, scale: float = 1.0) -> Floats | None:
    """Return a ring round the part of an arc that is inside the ring ``top``, if enough is."""
    inside = np.flatnonzero(depths_in(line, top) > 0.002)
    if len(inside) < _RIBBON_POINTS:
        return None
    picked = np.linspace(inside[0], inside[-1], _RIBBON_POINTS).round().astype(int)
    return _ribbon(line[picked], (0.02 + 0.025 * heads) * scale)


def _decals(tile: Prototile, top: Floats, style: SceneStyle) -> list[Floats]:
    """Return the marks as counter-clockwise rings (points, 2), to lie on the ring ``top``."""
    if style.marks == "arrows":
        inset = 0.075 + style.gap / 2 + style.bevel
        return list(inner_arrowheads(tile, style.sides, 0.11, inset)[:, ::-1])
    if style.marks != "arcs":
        return []
    ribbons = []
    for stroke in arcs(tile, style.sides, points=_ARC_SAMPLES):
        ribbon = arc_ribbon(
            _resampled(stroke.points, _ARC_SAMPLES), stroke.heads, top, line_scale(tile)
        )
        if ribbon is not None:
            ribbons.append(ribbon)
    return ribbons


def levels_of(style: SceneStyle) -> list[Level]:
    """Return the rings of vertices round a tile's body, from the lowest up."""
    bevel = style.shown_bevel
    levels = [Level(0.0, 0.0)]
    if style.thickness:
        levels.append(Level(style.draft, style.thickness - bevel))
    if bevel:
        levels.append(Level(style.draft + bevel, style.thickness))
    return levels


def tile_shape(outline: Floats, style: SceneStyle, tile: Prototile | None = None) -> PolygonMesh:
    """Mesh an outline (points, 2), standing on z = 0, with the ``tile``'s marks just above it."""
    rings = [inset_curve(outline, style.gap / 2 + level.inset) for level in levels_of(style)]
    return mesh_of_rings(rings, _decals(tile, rings[-1], style) if tile else [], style)


def mesh_of_rings(body: list[Floats], decals: list[Floats], style: SceneStyle) -> PolygonMesh:
    """Mesh a tile from a ring (points, 2) for each of the style's levels, and one for each mark."""
    levels = levels_of(style)
    rings = list(body)
    size = len(body[0])
    top = list(range(size * (len(rings) - 1), size * len(rings)))
    faces = [top, *tube(0, len(rings), size)]
    if len(rings) > 1:
        bottom = list(reversed(range(size)))
        faces.append(bottom)
    paint = [0] * len(faces)
    heights = [level.height for level in levels]
    for decal in decals:
        first = sum(map(len, rings))
        faces.append([*range(first, first + len(decal))])
        heights.append(style.thickness + _HOVER + _HOVER_STEP * (len(rings) - len(levels)))
        rings.append(decal)
        paint.append(1)
    points = np.column_stack([np.concatenate(rings), np.repeat(heights, [*map(len, rings)])])
    # Insetting a tight curve makes points coincide. Merge them, and drop faces that collapse.
    vertices, numbers = np.unique(points, axis=0, return_inverse=True)
    faces = [list(dict.fromkeys(numbers.ravel()[face].tolist())) for face in faces]
    kept = [index for index, face in enumerate(faces) if len(face) > 2]
    return PolygonMesh.of(vertices, [faces[k] for k in kept], [paint[k] for k in kept]).unfolded()


def _template(tile: Prototile, style: SceneStyle) -> PolygonMesh:
    if style.tile_mesh:
        mesh = style.tile_mesh(tile, style)
    else:
        outline = notched_outline(tile, style.sides, 1e-3) if style.sides else tile.outline
        mesh = tile_shape(outline, style, tile)
    return mesh.placed(1, np.append(-tile.centre, 0))


@lru_cache(maxsize=8)
def templates(family: Family, style: SceneStyle) -> list[PolygonMesh]:
    """Return a mesh of one tile of each kind, about its centre, as in ``LaidTiles``."""
    check_marks(family, style.marks, style.sides)
    widest = min(widest_gap(family), WIDEST_NOTCHED) if style.sides else widest_gap(family)
    if style.gap + 2 * style.shown_bevel > widest:
        raise QuasitileError(
            f"The gap plus twice the bevel can be at most {int(100 * widest)}% of the edge for "
            "these tiles; lower them, or raise the edge."
        )
    return [_template(tile, style) for tile in family.prototiles]


def tile_limit(family: Family, style: SceneStyle) -> int:
    """Return the most tiles that a scene may have in this style, judged by their face corners."""
    corners = max(len(template.corners) for template in templates(family, style))
    return min(MAX_CORNERS // corners, MAX_TILES)


def tile_colours(tiling: Tiling, style: SceneStyle) -> Colouring:
    """Colour the tiles as ``colouring`` does, or all alike if the colour is ``none``.

    A tile that has no parent counts as its own supertile.
    """
    if style.colour == "none":
        return Colouring(np.zeros_like(tiling.kinds), ("tiles",), kind_colours(1))
    if style.colour == "supertile" and tiling.parents is None:
        tiling = replace(tiling, parents=np.arange(len(tiling)))
    scheme = Scheme(style.colour, style.palette, style.shares, style.colour_seed)
    scheme.check()
    return colouring(tiling, scheme)


def laid_tiles(tiling: Tiling, style: SceneStyle, flagged: Bools | None = None) -> LaidTiles:
    """Lay the tiles of a tiling of the plane, standing on z = 0.

    The colours are the groups', then one for marks if there are any, and last one for the tiles in
    the mask ``flagged`` (tiles,) if that is given. Tiles have the attributes ``kind``,
    ``orientation``, ``parent`` (-1 for none), ``tile``, ``centre`` and ``random``, and the mask as
    ``flipped``.
    """
    painted = tile_colours(tiling, style)
    groups = painted.groups.astype(np.int32)
    colours = painted.colours
    if style.marks != "none":
        colours += (MARK,)
    attributes: Attributes = {
        "kind": tiling.kinds,
        "orientation": tiling.orientations,
        "parent": np.full(len(tiling), -1) if tiling.parents is None else tiling.parents,
        "tile": np.arange(len(tiling)),
    }
    if flagged is not None:
        groups[flagged] = len(colours)
        colours += (ACCENT,)
        attributes["flipped"] = flagged
    attributes = {name: values.astype(np.int32) for name, values in attributes.items()}
    centres = tiling.centres
    attributes |= {"centre": np.zeros((len(tiling), 3), np.float32), "random": randoms(centres)}
    attributes["centre"][:, :2] = centres
    return LaidTiles(
        shapes=templates(tiling.family, style),
        shape_of=attributes["kind"],
        angles=tiling.angles,
        groups=groups,
        colours=colours,
        mark=len(painted.colours),
        attributes=attributes,
        unevenness=style.unevenness,
    )


def _at_corners(tiling: Tiling, values: NDArray[Any]) -> NDArray[Any]:
    """Flatten values (tiles, corners), without those that only pad a tile with fewer corners."""
    is_mixed = len({len(tile.corners) for tile in tiling.family.prototiles}) > 1
    return values[are_corners(tiling.tiles)] if is_mixed else values.ravel()


def _sheet(tiling: Tiling, paint: Ints, colours: tuple[str, ...]) -> PolygonMesh:
    """Return a mesh with one face for each tile, in which the tiles share their vertices."""
    vertices = np.zeros((len(tiling.vertices), 3), dtype=np.float32)
    vertices[:, :2] = tiling.vertices
    counts = [len(tile.corners) for tile in tiling.family.prototiles]
    sizes = np.array(counts, np.int32).take(tiling.kinds)
    return PolygonMesh(vertices, _at_corners(tiling, tiling.tiles), sizes, paint, colours)


def tiling_mesh(tiling: Tiling, style: SceneStyle, flagged: Bools | None = None) -> PolygonMesh:
    """Return the ``laid_tiles`` as one mesh."""
    laid = laid_tiles(tiling, style, flagged)
    if not style.is_flat:
        return laid.mesh()
    outlines = tiling.family.outlines @ np.array([1, 1j])
    uvs = outlines.astype(np.complex64)[laid.shape_of]
    uvs += texture_offsets(laid.attributes["random"]).view(np.complex64)
    sheet = _sheet(tiling, laid.groups, laid.colours)
    uvs = _at_corners(tiling, uvs).view(np.float32).reshape(-1, 2)
    return replace(sheet, attributes=laid.attributes, uvs=uvs)


def grout_level(style: SceneStyle) -> float:
    """Return the grout's height: just under the bevel, or under tiles that have no thickness."""
    upright = style.thickness - style.shown_bevel
    return 0.9 * upright if upright else -_HOVER


def grout(tiling: Tiling, style: SceneStyle) -> PolygonMesh:
    sheet = _sheet(tiling, np.zeros(len(tiling), np.int32), (GROUT,))
    return sheet.placed(1, (0, 0, grout_level(style)))


def grout_in_joints(tiling: Tiling, style: SceneStyle) -> PolygonMesh:
    """Return grout that touches no tile, so that the two can be in one mesh.

    Blender's exact Boolean drops parts of a mesh that passes through itself. So each tile has a
    flat frame of grout, which stops a hair short of the tile and of the next frame.
    """
    if not style.thickness:
        return grout(tiling, style)
    if style.gap < 8 * HAIR:
        return EMPTY
    frames = []
    for kind, tile in enumerate(tiling.family.prototiles):
        outline = notched_outline(tile, style.sides, 1e-3) if style.sides else tile.outline
        rings = [inset_curve(outline, inset) for inset in (HAIR / 2, style.gap / 2 - HAIR)]
        # Insetting a tight curve makes points coincide, as in ``mesh_of_rings``.
        points, numbers = np.unique(np.concatenate(rings), axis=0, return_inverse=True)
        quads = numbers.ravel()[tube(0, 2, len(outline))].tolist()
        faces = [list(dict.fromkeys(quad)) for quad in quads]
        vertices = np.column_stack([points - tile.centre, np.full(len(points), grout_level(style))])
        frame = PolygonMesh.of(vertices, [face for face in faces if len(face) > 2])
        own = tiling.kinds == kind
        frames.append(copies(frame, turns(tiling.angles[own], tiling.centres[own])))
    return concatenated(frames).painted(GROUT)

"""A tiling as solid tiles. Each kind is meshed once and copied, an array at a time."""

import numpy as np
from shapely import Polygon

from ...core.basics.arrays import Floats, Ints, are_corners, sides_of
from ...core.basics.errors import Phrase, QuasitileError
from ...core.exact.keys import group_rows
from ...core.model.tiling import Tiling
from ...core.model.topology import border_sides, loops, neighbours
from ..appearance.colouring import Colouring, colouring
from ..appearance.palette import MARK
from ..appearance.style import MESH_GAP, Style
from ..geometry.insets import tile_rings
from ..geometry.marks import on_tiles
from ..geometry.reliefs import mark_region
from .mesh import TriangleMesh
from .solids import Relief, solid, triangles_in

MAX_TRIANGLES = 15_000_000


def _cap(ring: Floats) -> Ints:
    """Triangulate a ring (points, 2), as counter-clockwise indices (triangles, 3) into it."""
    corners = triangles_in(Polygon(ring))
    distances = np.abs(corners[:, :, None] - ring).sum(axis=-1)
    return np.asarray(distances.argmin(axis=-1))


def _closed(points: Floats, top: Ints, border: Ints, height: float) -> tuple[Floats, Ints]:
    """Extrude flat triangles from z = 0 to ``height``, and return the vertices and the faces.

    ``top`` (triangles, 3) and ``border`` (sides, 2) index ``points`` (points, 2), and both run
    counter-clockwise round the material. The faces are the top, then the bottom, then two for each
    side of the border.
    """
    count = len(points)
    vertices = np.column_stack([np.tile(points, (2, 1)), np.repeat([0, height], count)])
    walls = border[:, [0, 1, 1, 0, 1, 0]] + count * np.array([0, 0, 1, 0, 1, 1])
    return vertices, np.concatenate([top + count, top[:, ::-1], walls.reshape(-1, 3)])


def prism(name: str, polygon: Polygon, height: float) -> TriangleMesh:
    """Extrude a polygon, which may have holes, into a closed solid from z = 0 to ``height``."""
    points, numbers = np.unique(triangles_in(polygon) @ np.array([1, 1j]), return_inverse=True)
    top = numbers.reshape(-1, 3)
    border = border_sides(top)
    vertices, faces = _closed(np.column_stack([points.real, points.imag]), top, border, height)
    return TriangleMesh(name, vertices, faces)


def _slab(tiling: Tiling, colours: Colouring, style: Style) -> TriangleMesh:
    """Extrude the whole patch as one solid, since tiles that touch would not make a valid one."""
    rings = loops(tiling)
    points = (tiling.coords @ tiling.basis + tiling.origin) * style.edge_length
    # Tiles of one kind list their points alike unless a neighbour's corner cuts a side, so a few
    # triangulations serve them all.
    sizes = are_corners(rings).sum(axis=1)
    patterns = tiling.kinds[:, None]
    if not tiling.family.edge_to_edge:
        reach = np.linalg.norm(tiling.vertices[rings] - tiling.vertices[rings[:, :1]], axis=2)
        patterns = np.column_stack([patterns, np.rint(reach * 1000).astype(int)])
    examples, pattern_of = group_rows(patterns)
    caps = np.zeros((len(examples), rings.shape[1] - 2, 3), dtype=int)
    for cap, tile in zip(caps, examples, strict=True):
        ring = points[rings[tile, : sizes[tile]]]
        cap[: len(ring) - 2] = _cap((ring - ring[0]).round(6))
    top = np.take_along_axis(rings, caps[pattern_of].reshape(len(rings), -1), axis=1)
    top = top.reshape(len(rings), -1, 3)[np.arange(caps.shape[1]) < sizes[:, None] - 2]
    free = np.flatnonzero(neighbours(rings) < 0)
    vertices, faces = _closed(points, top, sides_of(rings)[free], style.thickness)
    paint = np.repeat(colours.groups, sizes - 2)
    paint = np.concatenate([paint, paint, np.repeat(colours.groups[free // rings.shape[1]], 2)])
    return TriangleMesh(tiling.family.name, vertices, faces, colours.colours, paint)


def _templates(tiling: Tiling, style: Style, gap: float) -> list[TriangleMesh]:
    """Return one solid tile of each kind in its prototile's frame, with ``gap`` in millimetres."""
    family = tiling.family
    edge = style.edge_length
    meshes = []
    rings = tile_rings(family, edge, gap, style.sides)
    for tile, ring in zip(family.prototiles, rings, strict=True):
        if style.marks == "none":
            meshes.append(prism(tile.name, Polygon(ring), style.thickness))
            continue
        region = mark_region(tile, Polygon(ring), style.marks, edge, style.sides)
        relief = Relief(region, style.thickness + 0.03 * edge)
        meshes.append(
            solid(
                tile.name,
                Polygon(ring),
                style.thickness,
                chamfer=0,
                reliefs=[relief],
                colours=(MARK, MARK),
            )
        )
    return meshes


def _copies(
    template: TriangleMesh, tiling: Tiling, chosen: Ints, edge: float, first: int
) -> TriangleMesh:
    """Copy a template onto the chosen tiles.

    The faces number their vertices from ``first``, ready to be stacked after that many others.
    """
    size = len(template.vertices)
    vertices = np.empty((len(chosen), size, 3))
    vertices[..., :2] = on_tiles(template.vertices[:, :2], tiling, chosen, edge)
    vertices[..., 2] = template.vertices[:, 2]
    faces = template.faces.ravel() + (first + size * np.arange(len(chosen)))[:, None]
    paint = np.tile(template.paint, len(chosen))
    return TriangleMesh(
        template.name, vertices.reshape(-1, 3), faces.reshape(-1, 3), face_colours=paint
    )


def _group_mesh(
    templates: list[TriangleMesh], tiling: Tiling, colours: Colouring, group: int, style: Style
) -> TriangleMesh:
    """Return one mesh of all the tiles that have this colour."""
    parts: list[TriangleMesh] = []
    for kind, template in enumerate(templates):
        chosen = np.flatnonzero((colours.groups == group) & (tiling.kinds == kind))
        first = sum(len(part.vertices) for part in parts)
        parts.append(_copies(template, tiling, chosen, style.edge_length, first))
    paint = None if style.marks == "none" else np.concatenate([part.paint for part in parts])
    return TriangleMesh(
        name=colours.names[group],
        vertices=np.vstack([part.vertices for part in parts]),
        faces=np.vstack([part.faces for part in parts]),
        colours=(colours.colours[group], MARK),
        face_colours=paint,
    )


def extrude(tiling: Tiling, style: Style) -> list[TriangleMesh]:
    """Return a mesh for each colour, or one slab if there is no gap. They stand on z = 0."""
    if not len(tiling):
        raise QuasitileError("The patch has no whole tile to extrude; ask for a larger one.")
    colours = colouring(tiling, style.scheme)
    gap = MESH_GAP * style.edge_length if style.gap is None else style.gap
    if gap == 0 and (style.marks != "none" or style.notched):
        raise QuasitileError(
            "Raised marks and notches need separate tiles", Phrase("give a {gap} above 0")
        )
    if gap == 0:
        return [_slab(tiling, colours, style)]
    templates = _templates(tiling, style, gap)
    most = MAX_TRIANGLES // max(len(template.faces) for template in templates)
    if len(tiling) > most:
        raise QuasitileError(
            f"With these marks and sides, a mesh can have at most {most:,} tiles",
            "use fewer",
            Phrase("use {marks}", marks="none"),
        )
    used = np.flatnonzero(np.bincount(colours.groups)).tolist()
    return [_group_mesh(templates, tiling, colours, group, style) for group in used]

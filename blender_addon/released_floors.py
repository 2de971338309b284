"""Comparing a floor that release 0.1 saved with the pieces that its settings give today.

That release made each piece a prism of triangles, with its lower vertices before its upper ones.
The order of a ring's points and the triangles between them depend on the version of shapely, so
the pieces are compared as solids. This module needs shapely. Lengths are in millimetres.
"""

from typing import NamedTuple

import numpy as np
import shapely
from bpy.types import Mesh

from ..core.basics.arrays import Floats, Ints
from ..exporters.jobs.floor.laying.clipping import Clipped
from ..exporters.jobs.floor.solid import kept_apart
from ..exporters.scenes.polygon_mesh import PolygonMesh, mapped
from .datablocks import fitting, stamps
from .datablocks.fitting import Pairs
from .released_meshes import Finding, changed_look, read_mesh, tile_vertices

_SIMPLIFIED = 0.02
"""The most by which two versions of shapely differ when they simplify an outline."""
# Release 0.1 numbered its pieces with these three values, so they may never change.
_DATUM_CANDIDATES = 200
_DATUM_ROOM = 1.5  # This is in edges.
_RING_WIDTH = 0.7  # This is in edges.


class _Pieces(NamedTuple):
    """The pieces in the order of the numbers that release 0.1 gave them."""

    shapes: np.ndarray
    """This array (pieces,) holds shapely polygons."""
    kinds: Ints
    whole: Ints
    thickness: float


def _datum(floor: Clipped) -> Floats:
    """Return the vertex nearest the pattern's centre that has room round it for the first tiles."""
    edge = floor.options.edge
    vertices = floor.placement.apply(floor.tiling.vertices * edge)
    vertices = vertices[shapely.contains_xy(floor.floor, *vertices.T)]
    if not len(vertices):
        return np.asarray(shapely.get_coordinates(floor.floor.point_on_surface())[0])
    distances = np.hypot(*(vertices - floor.placement.position).T)
    nearest = vertices[np.argsort(distances, kind="stable")[:_DATUM_CANDIDATES]]
    room = np.minimum(
        shapely.distance(shapely.points(nearest), floor.floor.boundary), _DATUM_ROOM * edge
    )
    return np.asarray(nearest[room.argmax()])


def _pieces(floor: Clipped) -> _Pieces:
    """Whole tiles were numbered in rings round the datum, and then the cut ones round the room."""
    x, y = (shapely.get_coordinates(shapely.centroid(floor.shapes)) - _datum(floor)).T
    rings = np.where(floor.whole, np.hypot(x, y) // (_RING_WIDTH * floor.options.edge), np.inf)
    order = np.lexsort((np.arctan2(y, x).round(9), rings))
    shapes = [kept_apart(shape, floor.options.grout) for shape in floor.shapes[order]]
    return _Pieces(
        shapes=np.array(shapes),
        kinds=floor.tiling.kinds[floor.tile_of][order],
        whole=floor.whole[order].astype(np.int32),
        thickness=floor.options.thickness,
    )


def _means(points: Floats, groups: Ints) -> Floats:
    """Return the mean of the points in each group. Groups are numbered from 0, without gaps."""
    sums = [np.bincount(groups, values) for values in points.T]
    return np.asarray(np.column_stack(sums) / np.bincount(groups)[:, None])


def _middles(pieces: _Pieces) -> Floats:
    """Return (pieces, 2): the mean of each piece's corners."""
    corners = shapely.extract_unique_points(pieces.shapes)
    return np.asarray(shapely.get_coordinates(shapely.centroid(corners)))


def _by_number(pieces: _Pieces, now: PolygonMesh, scale: float) -> Pairs:
    """Pair the middle of each piece's bottom and top with those of the piece of its number."""
    keys, vertices = tile_vertices(now)
    numbers, firsts, counts = np.unique(keys, return_index=True, return_counts=True)
    groups = np.repeat(np.arange(len(numbers)), counts)
    is_upper = 2 * (np.arange(len(keys)) - firsts[groups]) >= counts[groups]
    found = _means(now.vertices[vertices], 2 * groups + is_upper).reshape(-1, 2, 3)
    is_known = (numbers >= 1) & (numbers <= len(pieces.shapes))
    made = np.zeros((int(is_known.sum()), 2, 3))
    made[:, :, :2] = _middles(pieces)[numbers[is_known] - 1, None]
    made[:, 1, 2] = pieces.thickness
    return Pairs(made.reshape(-1, 3) * scale, found[is_known].reshape(-1, 3))


def _pieces_of_faces(
    pieces: _Pieces, mesh: Mesh, now: PolygonMesh, matrix: Floats, scale: float
) -> Ints | None:
    """Return the index of each face's piece, or None unless the mesh is exactly these pieces."""
    keys, vertices = tile_vertices(now)
    numbers, groups = np.unique(keys, return_inverse=True)
    is_closed = (now.sizes == 3).all() and 2 * len(mesh.edges) == len(now.corners)
    has_each_vertex_once = np.array_equal(np.sort(vertices), np.arange(len(now.vertices)))
    if not (is_closed and has_each_vertex_once and len(numbers) == len(pieces.shapes)):
        return None
    points = mapped(now.vertices.astype(float), fitting.inverse(matrix)) / scale
    least_stretch = np.linalg.svd(matrix[:3], compute_uv=False).min()
    slack = fitting.slack_for(now.vertices) / least_stretch / scale + _SIMPLIFIED

    # By place and not by number, since a tie in the numbering may have gone either way.
    middles = shapely.points(_means(points[vertices, :2], groups))
    tree = shapely.STRtree(np.asarray(shapely.points(_middles(pieces))))
    nearest = np.asarray(tree.nearest(middles))
    if len(np.unique(nearest)) != len(nearest):
        return None
    outlines = shapely.boundary(pieces.shapes)[nearest[groups]]
    off_outline = shapely.distance(shapely.points(points[vertices, :2]), outlines)
    off_level = np.minimum(np.abs(points[:, 2]), np.abs(points[:, 2] - pieces.thickness))
    if max(off_outline.max(), off_level.max()) > slack:
        return None

    # A vertex may have slid along the outline, so the triangles must cover both sides as well.
    of_faces = nearest[np.searchsorted(numbers, now.attributes["tile"])]
    triangles = points[now.corners.reshape(-1, 3)]
    upward = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])[:, 2]
    levels = (triangles[..., 2] > pieces.thickness / 2).sum(axis=1)
    # A top triangle has 3 upper corners and faces up. A bottom one has none and faces down.
    for level, facing in ((3, 1), (0, -1)):
        areas = np.bincount(of_faces, facing * upward * (levels == level)) / 2
        if np.linalg.det(matrix[:3]) < 0:  # Only some versions of Blender turn the faces over.
            areas = np.abs(areas)
        errors = np.abs(areas - shapely.area(pieces.shapes))
        if (errors > slack * shapely.length(pieces.shapes)).any():
            return None
    return np.asarray(of_faces)


def compare_floor(mesh: Mesh, floor: Clipped, scale: float) -> Finding:
    """Compare a mesh with the floor's pieces. ``scale`` is a millimetre in Blender's units."""
    now = read_mesh(mesh)
    pieces = _pieces(floor)
    if "tile" not in now.attributes or not len(now.sizes):
        return Finding(None, "geometry")
    likely = stamps.frame_of(mesh)
    fitted = fitting.common_fit([_by_number(pieces, now, scale)], likely)
    matrix = likely if fitted is None else fitted
    of_faces = _pieces_of_faces(pieces, mesh, now, matrix, scale)
    if of_faces is None:
        return Finding(fitted, "geometry")
    kinds = pieces.kinds[of_faces]
    by_face = {"kind": kinds, "whole": pieces.whole[of_faces], "tile": now.attributes["tile"]}
    return Finding(matrix, changed_look(mesh, now, kinds, by_face))

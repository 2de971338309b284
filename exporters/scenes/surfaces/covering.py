"""Covering a charted surface with one pattern. Lengths are in edges.

The tiles are laid on the flat chart, and their faces are cut along the sides of its triangles. So
each piece lies over one triangle, and can be carried to wherever that triangle is in space.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ....core.basics.arrays import Floats, Ints, area, cross
from ....core.basics.errors import Phrase, QuasitileError
from ....core.generating.generation import build
from ....core.generating.request import Request
from ....core.model.regions import Rectangle
from ...appearance.palette import GROUT
from ...geometry.facets import normals_of, unit
from ...geometry.placement import Placement
from ..laid_tiles import grout_attributes
from ..polygon_mesh import PolygonMesh, concatenated, following
from ..shapes import plates
from ..tiles import SceneStyle, grout_level, laid_tiles, templates
from .charts import SHARPEST_FOLD, Chart

MAX_FACES = 600_000
_DRAFT = 0.003  # The tiles' sides lean in this far, since an upright face has no area to be cut.
_NO_FACE = 1e-6  # A face with less area from above is lost in single floats.
_NO_PIECE = 1e-9  # A piece with less area comes from rounding.
_OVERLAP = 1e-5  # A chart overlaps itself if more than this share of it is covered twice.
_ON_SIDE = 1e-7  # A point is on a triangle's side if the far corner has less weight than this.
# Blender finds no face at a UV that single floats have put outside the chart, so each UV is moved
# this share of the chart's size into its triangle.
_UV_MARGIN = 1e-6


class Cover(NamedTuple):
    mesh: PolygonMesh
    """The tiles where they lie in space."""
    uvs: Floats
    """(vertices, 2): the place in the chart that each lies over."""
    heights: Floats
    """(vertices,): how far each lies in front of the surface."""
    tile_count: int
    stretch: float


def overlaps_itself(chart: Chart) -> bool:
    # A union is slow, so ask only whether a triangle's middle lies within another.
    tree = shapely.STRtree(np.asarray(shapely.polygons(chart.uvs), object))
    inner, outer = tree.query(shapely.points(chart.uvs.mean(axis=1)), "within")
    areas = np.abs(area(chart.uvs))
    return bool(areas[inner[inner != outer]].sum() > _OVERLAP * areas.sum())


def _tile_faces(request: Request, style: SceneStyle, triangles: Floats) -> PolygonMesh:
    """Return those faces of the tiles over these triangles that can be seen from above."""
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    width, height = (high - low + 1).tolist()
    x, y = ((low + high) / 2).tolist()
    request = request.over(Rectangle(width, height, (x, y)))
    family = request.family
    faces_a_tile = max(len(shape.sizes) for shape in templates(family, style))
    needed = np.abs(area(triangles)).sum() / family.mean_area
    if needed > MAX_FACES // faces_a_tile:
        raise QuasitileError(
            f"That is about {needed:,.0f} tiles, and the limit on a surface is "
            f"{MAX_FACES // faces_a_tile:,}",
            Phrase("raise {edge}"),
            "tile a smaller surface",
        )
    if request.estimate() > MAX_FACES:
        raise QuasitileError(
            "The parts of the surface lie too far apart in its UV map",
            "pack them",
            Phrase("raise {edge}"),
        )
    tiling = build(request)
    tree = shapely.STRtree(np.asarray(shapely.polygons(triangles), object))
    near = tree.query(shapely.points(tiling.centres), "dwithin", distance=family.diameter)[0]
    mesh = laid_tiles(tiling, style).take(np.unique(near)).mesh()
    return mesh.select(mesh.areas_from_above() > _NO_FACE)


def _with_grout(mesh: PolygonMesh, triangles: Floats, style: SceneStyle) -> PolygonMesh:
    """Add one face of grout under all the tiles."""
    (left, bottom), (right, top) = triangles.min(axis=(0, 1)) - 1, triangles.max(axis=(0, 1)) + 1
    square = np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
    sheet = plates(square[None], GROUT).placed(1, (0, 0, grout_level(style))).unfolded()
    return concatenated([mesh, replace(sheet, attributes=grout_attributes(mesh.attributes))])


class _Pieces(NamedTuple):
    points: Floats
    """(corners, 2): the corners of all the pieces, end to end and counter-clockwise."""
    sizes: Ints
    faces: Ints
    """(pieces,): the face of the tiles that each was cut from."""
    triangles: Ints
    """(pieces,): the triangle that each lies over."""


def _cut(mesh: PolygonMesh, triangles: Floats) -> _Pieces:
    owners = np.repeat(np.arange(len(mesh.sizes)), mesh.sizes)
    rings = shapely.linearrings(mesh.vertices[mesh.corners, :2].astype(float), indices=owners)
    faces = np.asarray(shapely.make_valid(shapely.polygons(rings)), object)
    cutters = np.asarray(shapely.polygons(triangles), object)
    under, face = shapely.STRtree(faces).query(cutters, "intersects")
    if len(face) > 2 * MAX_FACES:
        raise QuasitileError(
            "The surface would cut the tiles into too many pieces",
            "give it fewer faces",
            Phrase("raise {edge}"),
        )
    cuts = faces[face]
    shapely.prepare(cutters)
    is_cut = ~shapely.contains(cutters[under], cuts)
    cuts[is_cut] = shapely.intersection(cuts[is_cut], cutters[under[is_cut]])
    pieces, pair = shapely.get_parts(cuts, return_index=True)
    is_real = (shapely.get_type_id(pieces) == 3) & (shapely.area(pieces) > _NO_PIECE)
    pieces, pair = pieces[is_real], pair[is_real]
    outlines = shapely.get_exterior_ring(shapely.orient_polygons(pieces))
    sizes = shapely.get_num_coordinates(outlines) - 1
    # shapely repeats the first corner of each ring at its end.
    points = np.delete(shapely.get_coordinates(outlines), np.cumsum(sizes + 1) - 1, axis=0)
    return _Pieces(points, sizes, face[pair], under[pair])


def _weights(points: Floats, triangles: Floats) -> Floats:
    """Return (points, 3): the shares in which each triangle's corners add up to its point."""
    rays = triangles - points[:, None]
    areas = cross(np.roll(rays, -1, axis=1), np.roll(rays, -2, axis=1))
    return np.asarray(areas / areas.sum(axis=1, keepdims=True))


def _heights_and_textures(mesh: PolygonMesh, faces: Ints, points: Floats) -> tuple[Floats, Floats]:
    """Return the height (points,) and the texture's place (points, 2) at points on these faces."""
    assert mesh.uvs is not None
    corners = mesh.vertices[mesh.corners].astype(float)
    values = np.column_stack([corners[:, 2], mesh.uvs])
    starts = mesh.starts

    # Each value changes evenly across a face, so a plane is fitted to it by least squares.
    def centred(columns: Floats) -> tuple[Floats, Floats]:
        means = np.add.reduceat(columns, starts) / mesh.sizes[:, None]
        return means, columns - np.repeat(means, mesh.sizes, axis=0)

    middles, offsets = centred(corners[:, :2])
    means, changes = centred(values)
    spreads = np.add.reduceat(offsets[:, :, None] * offsets[:, None], starts)
    slopes = np.linalg.solve(
        spreads, np.add.reduceat(offsets[:, :, None] * changes[:, None], starts)
    )
    found = means[faces] + np.einsum("pi,pij->pj", points - middles[faces], slopes[faces])
    return found[:, 0].clip(corners[:, 2].min(), corners[:, 2].max()), found[:, 1:]


def _open_sides(chart: Chart, under: Ints, weights: Floats, after: Ints) -> Ints:
    """Return the corners from which a piece's side runs along the border of the chart."""
    # Side k of a triangle lies opposite its corner k + 2.
    is_on_border = (np.roll(weights, -2, axis=1) < _ON_SIDE) & (chart.across[under] < 0)
    return np.flatnonzero((is_on_border & is_on_border[after]).any(axis=1))


def _inside(uvs: Floats, weights: Floats) -> Floats:
    """Return the points (points, 2) with these weights in triangles (points, 3, 2), just inside."""
    far_sides = np.linalg.norm(np.roll(uvs, -1, axis=1) - np.roll(uvs, -2, axis=1), axis=2)
    least = _UV_MARGIN * np.abs(uvs).max() * far_sides / (2 * np.abs(area(uvs)))[:, None]
    weights = np.maximum(weights, np.minimum(least, 1 / 3))
    return np.asarray(np.einsum("pk,pkd->pd", weights / weights.sum(axis=1, keepdims=True), uvs))


def _rises(chart: Chart) -> Floats:
    """Return (triangles, 3, 3): the way from each corner to the layer at a height of 1."""
    normals = unit(normals_of(chart.corners))
    at_corners = chart.normals[chart.triangles]
    slants = (at_corners * normals[:, None]).sum(axis=2, keepdims=True)
    return np.asarray(at_corners / np.maximum(slants, SHARPEST_FOLD))


def cover(
    chart: Chart, request: Request, style: SceneStyle, placement: Placement, is_grouted: bool
) -> Cover:
    """Cover the front of a surface with the request's tiling, which lies on the chart as placed.

    The request's extent does not count. Where the chart ends, the tiles are cut off and closed.
    """
    style = replace(style, draft=_DRAFT, unevenness=style.unevenness._replace(tilt=0))
    triangles = placement.inverse.apply(chart.flat)
    flat = _tile_faces(request, style, triangles)
    if is_grouted:
        flat = _with_grout(flat, triangles, style)
    pieces = _cut(flat, triangles)
    if not len(pieces.sizes):
        raise QuasitileError("The surface lies in a gap between the tiles", Phrase("lower {edge}"))
    faces = np.repeat(pieces.faces, pieces.sizes)
    under = np.repeat(pieces.triangles, pieces.sizes)
    weights = _weights(pieces.points, triangles[under])
    heights, textures = _heights_and_textures(flat, faces, pieces.points)
    if not style.thickness:  # Flat tiles and their grout would flicker through the surface.
        heights = heights - 2 * grout_level(style)

    # Each open side gets a wall down to the surface. Every corner has a vertex of its own.
    after = following(pieces.sizes)
    tops = _open_sides(chart, under, weights, after)
    tops = tops[flat.attributes["tile"][faces[tops]] >= 0]
    walls = np.column_stack([after[tops], tops, tops, after[tops]]).ravel()
    corners = np.append(np.arange(len(faces)), walls)
    heights = heights[corners] * np.append(np.ones(len(faces)), np.tile([1, 1, 0, 0], len(tops)))
    weights, under = weights[corners], under[corners]
    owners = np.append(pieces.faces, faces[tops])

    layers = chart.corners[under] + heights[:, None, None] * _rises(chart)[under]
    mesh = PolygonMesh(
        vertices=np.einsum("pk,pkd->pd", weights, layers),
        corners=np.arange(len(corners), dtype=np.int32),
        sizes=np.append(pieces.sizes, np.full(len(tops), 4)).astype(np.int32),
        paint=flat.paint[owners],
        colours=flat.colours,
        attributes={name: values[owners] for name, values in flat.attributes.items()},
        uvs=textures[corners].astype(np.float32),
    )
    del mesh.attributes["centre"]  # That was a place on the chart, and not in space.
    numbers = mesh.attributes["tile"]
    tile_count = len(np.unique(numbers[numbers >= 0]))
    return Cover(mesh, _inside(chart.uvs[under], weights), heights, tile_count, chart.stretch)

"""A floor to look at in a scene, which may be far larger than one to cut. Lengths are in edges."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats, Ints, rotated
from ....core.basics.options import changed
from ....core.model.topology import border_sides
from ...appearance.palette import GROUT
from ...geometry.placement import Placement
from ...geometry.polygons import moved, ring_of
from ...geometry.scatter import randoms
from ...meshes.solids import triangles_in
from ...scenes.laid_tiles import LaidTiles, joined
from ...scenes.polygon_mesh import PolygonMesh
from ...scenes.shapes import plates
from ...scenes.tiles import HAIR, SceneStyle, grout_level, tile_colours, tile_shape
from .laying.clipping import Clipped, clipped_to
from .laying.materials import materials_of
from .laying.tiles import check_piece_count, tile_outlines
from .options import MAX_PIECES, FloorOptions, NoFloor
from .solid import kept_apart

MAX_SHOWN = 400_000
_MOST_POINTS = 4_000_000  # round all the tiles
_SQUARE = 1.5  # The grout is worked out in squares of this many tiles each way.


_latest: dict[tuple[tuple[Polygon, ...], FloorOptions], list[Clipped]] = {}


def clipped_rooms(rooms: tuple[Polygon, ...], options: FloorOptions) -> list[Clipped]:
    """Run one pattern through all the rooms. It is placed to suit the first, which has the door."""
    # Most changes in a scene leave the pieces as they are.
    options = changed(options, thickness=FloorOptions.thickness)
    if (rooms, options) in _latest:
        return _latest[rooms, options]
    points = int(shapely.get_num_coordinates(tile_outlines(options)).max())
    most = max(min(MAX_SHOWN, _MOST_POINTS // points), MAX_PIECES)
    check_piece_count(shapely.MultiPolygon(rooms), options, most)
    found = [clipped_to(rooms[0], options, most)]
    angle, centre = found[0].placement
    options = changed(options, centre=centre, rotation=round(np.degrees(angle), 10))
    for room in rooms[1:]:
        with suppress(NoFloor):
            found.append(clipped_to(room, changed(options, door=None), most))
    _latest.clear()
    _latest[rooms, options] = found
    return found


@lru_cache(maxsize=2)
def _numbers(clipped: Clipped) -> np.ndarray:
    """Return the pieces' numbers (pieces,), as on the plan if the floor is small enough for one."""
    count = len(clipped.shapes)
    if count > MAX_PIECES:
        return 1 + np.arange(count)
    return 1 + np.argsort(clipped.order())


def _solid(polygon: Polygon, height: float, bevel: float) -> PolygonMesh:
    """Build a piece from triangles, since it may have holes, or be too narrow for its bevel."""
    top = polygon.buffer(-bevel, join_style="mitre") if bevel else Polygon()
    base = triangles_in(polygon)
    if top.area:
        upper = np.concatenate([triangles_in(top), triangles_in(polygon - top)])
    else:
        upper = base
        bevel = 0
    # As complex numbers, the corners that are the same can be merged in one step.
    corners = np.concatenate([base, upper]) @ np.array([1, 1j])
    points, numbers = np.unique(corners, return_inverse=True)
    below, above = np.split(numbers.reshape(-1, 3), [len(base)])
    # Each point has a vertex at the bottom, and another at the top that is ``count`` further on.
    count = len(points)
    walls = border_sides(below)[:, [0, 1, 1, 0, 1, 0]] + count * np.array([0, 0, 1, 0, 1, 1])
    triangles = np.vstack([above + count, below[:, ::-1], walls.reshape(-1, 3)])
    used, faces = np.unique(triangles, return_inverse=True)
    is_on_rim = np.isin(np.arange(count), below)
    heights = np.append(np.zeros(count), np.where(is_on_rim, height - bevel, height))
    vertices = np.column_stack([np.tile(points.real, 2), np.tile(points.imag, 2), heights])
    return PolygonMesh.of(vertices[used], faces.reshape(-1, 3).tolist()).unfolded()


def _in_edges(polygon: Polygon, centre: Floats, angle: float, options: FloorOptions) -> Polygon:
    """Return a piece in its own frame, with its centre at the origin, and measured in edges."""
    inset = kept_apart(polygon, options.grout)
    local = moved(inset, Placement(angle, (centre[0], centre[1])).inverse)
    return shapely.transform(local, lambda points: points / options.edge)


def _whole_shape(outline: Polygon, style: SceneStyle) -> PolygonMesh:
    if style.shown_bevel:
        return tile_shape(ring_of(outline), replace(style, gap=0))
    return _solid(outline, style.thickness, 0)


def _colours(clipped: Clipped, tint: str | None) -> tuple[tuple[str, ...], Ints]:
    """Return the colours, and each piece's index (pieces,) among them."""
    options = clipped.options
    materials = materials_of(clipped.tiling, options, {})
    colours = tuple(material.colour for material in materials.known)
    if len(colours) > 1:
        return colours, materials.of_tiles[clipped.tile_of]
    # Each kind still gets a slot, for the user's own materials.
    kinds = clipped.tiling.kinds[clipped.tile_of]
    if tint is not None and options.colour is None and options.palette is None:
        tinted = tile_colours(clipped.tiling, SceneStyle(colour=tint))
        return tinted.colours, tinted.groups[clipped.tile_of]
    return colours * len(clipped.outlines), kinds


def _laid(clipped: Clipped, style: SceneStyle, first: int, tint: str | None) -> LaidTiles:
    """Return one room's tiles. ``first`` is how many pieces the rooms before it have."""
    options = clipped.options
    tiling = clipped.tiling
    kinds = tiling.kinds[clipped.tile_of]
    angles = clipped.angles
    middles = np.array([tile.centre for tile in tiling.family.prototiles]) * options.edge
    cut = np.flatnonzero(~clipped.whole)
    centres = clipped.anchors + rotated(middles[kinds], angles)
    centres[cut] = shapely.get_coordinates(shapely.centroid(clipped.shapes[cut]))

    # Whole tiles share their kind's shape, and each cut piece has its own.
    shapes = [
        _whole_shape(_in_edges(outline, middle, 0, options), style)
        for outline, middle in zip(clipped.outlines, middles, strict=True)
    ]
    shape_of = kinds.copy()
    for index in cut.tolist():
        outline = _in_edges(clipped.shapes[index], centres[index], angles[index], options)
        shape_of[index] = len(shapes)
        shapes.append(_solid(outline, style.thickness, style.shown_bevel))

    colours, groups = _colours(clipped, tint)
    attributes = {
        "kind": kinds.astype(np.int32),
        "orientation": tiling.orientations[clipped.tile_of].astype(np.int32),
        "tile": (first + _numbers(clipped)).astype(np.int32),
        "whole": clipped.whole.astype(np.int32),
        "centre": np.pad(centres / options.edge, [(0, 0), (0, 1)]).astype(np.float32),
        "random": randoms(tiling.centres)[clipped.tile_of],
    }
    return LaidTiles(
        shapes=shapes,
        shape_of=shape_of,
        angles=angles,
        groups=groups.astype(np.int32),
        colours=colours,
        mark=0,
        attributes=attributes,
        unevenness=style.unevenness,
    )


def floor_tiles(floors: Sequence[Clipped], style: SceneStyle, tint: str | None = None) -> LaidTiles:
    """Return the pieces of these floors as the tiles of a scene.

    They have the attributes of a tiling's tiles except ``parent``, and also ``whole`` (0 or 1).
    A floor for which no colours were chosen is shown in the colouring that ``tint`` names.
    """
    rooms = []
    first = 0
    for floor in floors:
        rooms.append(_laid(floor, style, first, tint))
        first += len(floor.shapes)
    return joined(rooms)


def floor_grout(floors: Sequence[Clipped], style: SceneStyle) -> PolygonMesh:
    """Return a flat mesh of grout that reaches from wall to wall."""
    triangles = np.concatenate([triangles_in(floor.room) for floor in floors])
    return plates(triangles / floors[0].options.edge, GROUT).placed(1, (0, 0, grout_level(style)))


@lru_cache(maxsize=2)
def _joints(floor: Clipped) -> Floats:
    """Return triangles (triangles, 3, 2) that fill the room round its pieces, in edges."""
    edge = floor.options.edge
    pieces = shapely.buffer(floor.shapes, HAIR * edge, join_style="mitre")
    # A polygon with thousands of holes is very slow to triangulate, so the room is cut in squares.
    side = _SQUARE * edge * floor.tiling.family.mean_area**0.5
    left, bottom, right, top = floor.room.bounds
    xs, ys = np.arange(left, right + side, side), np.arange(bottom, top + side, side)
    squares = shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:]).ravel()
    rest = shapely.intersection(squares, floor.room)
    square, piece = shapely.STRtree(pieces).query(rest, "intersects")
    # Each round takes one more piece out of every square that still has any.
    rounds = np.arange(len(square)) - np.searchsorted(square, square)
    for number in range(rounds.max() + 1):
        now = rounds == number
        rest[square[now]] = shapely.difference(rest[square[now]], pieces[piece[now]])
    polygons = shapely.get_parts(rest)
    polygons = polygons[shapely.area(polygons) > 0]
    return triangles_in(shapely.MultiPolygon(polygons.tolist())) / edge


def floor_joints(floors: Sequence[Clipped], style: SceneStyle) -> PolygonMesh:
    """Return the grout with a hole for each piece, for the reason in ``grout_in_joints``."""
    corners = np.concatenate([_joints(floor) for floor in floors]).astype(np.float32)
    points, numbers = np.unique(corners.view(np.complex64), return_inverse=True)
    faces = numbers.reshape(-1, 3)
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    return PolygonMesh(
        vertices=np.column_stack(
            [points.real, points.imag, np.full(len(points), grout_level(style))]
        ),
        corners=faces.ravel().astype(np.int32),
        sizes=np.full(len(faces), 3, np.int32),
        paint=np.zeros(len(faces), np.int32),
        colours=(GROUT,),
    )

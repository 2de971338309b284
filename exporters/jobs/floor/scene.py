"""A floor to look at in a scene, which may be far larger than one to cut. Lengths are in edges."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from ....core.basics.arrays import Floats, rotated
from ....core.basics.options import changed
from ....core.model.topology import border_sides
from ...appearance.palette import GROUT, kind_colours
from ...geometry.placement import Placement
from ...geometry.polygons import moved, ring_of
from ...geometry.scatter import randoms
from ...meshes.solids import triangles_in
from ...scenes.laid_tiles import LaidTiles, joined
from ...scenes.polygon_mesh import PolygonMesh
from ...scenes.shapes import plates
from ...scenes.tiles import SceneStyle, grout_level, tile_shape
from .laying.clipping import Clipped, clipped_to
from .laying.materials import materials_of
from .laying.tiles import check_piece_count, tile_outlines
from .options import MAX_PIECES, FloorOptions, NoFloor
from .solid import kept_apart

MAX_SHOWN = 400_000
_MOST_POINTS = 4_000_000  # round all the tiles


_latest: dict[tuple[tuple[Polygon, ...], FloorOptions], list[Clipped]] = {}


def clipped_rooms(rooms: tuple[Polygon, ...], options: FloorOptions) -> list[Clipped]:
    """One pattern runs through them all. It is placed to suit the first, which has the door."""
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
    """(pieces,), from 1: as on the plan, if it is small enough to have one."""
    count = len(clipped.shapes)
    return 1 + (np.argsort(clipped.order()) if count <= MAX_PIECES else np.arange(count))


def _solid(polygon: Polygon, height: float, bevel: float) -> PolygonMesh:
    """Of triangles, since a cut piece may have holes, or be too narrow for its bevel."""
    top = polygon.buffer(-bevel, join_style="mitre") if bevel else Polygon()
    bevel, base = bevel * bool(top.area), triangles_in(polygon)
    upper = np.concatenate([triangles_in(top), triangles_in(polygon - top)]) if bevel else base
    points, numbers = np.unique(
        np.concatenate([base, upper]) @ np.array([1, 1j]), return_inverse=True
    )
    below, above = np.split(numbers.reshape(-1, 3), [len(base)])
    border, count = border_sides(below), len(points)
    walls = border[:, [0, 1, 1, 0, 1, 0]] + count * np.array([0, 0, 1, 0, 1, 1])
    used, faces = np.unique(
        np.vstack([above + count, below[:, ::-1], walls.reshape(-1, 3)]), return_inverse=True
    )
    heights = np.append(np.zeros(count), height - bevel * np.isin(np.arange(count), below))
    vertices = np.column_stack([np.tile(points.real, 2), np.tile(points.imag, 2), heights])
    return PolygonMesh.of(vertices[used], faces.reshape(-1, 3).tolist()).unfolded()


def _laid(clipped: Clipped, style: SceneStyle, first: int, tinted: bool) -> LaidTiles:
    options, tiling, tile_of = clipped.options, clipped.tiling, clipped.tile_of
    edge, bevel, kinds, angles = (
        options.edge,
        style.shown_bevel,
        tiling.kinds[tile_of],
        clipped.angles,
    )

    def in_edges(polygon: Polygon, centre: Floats, angle: float) -> Polygon:
        inset = kept_apart(polygon, options.grout)
        local = moved(inset, Placement(angle, (centre[0], centre[1])).inverse)
        return shapely.transform(local, lambda points: points / edge)

    middles = np.array([tile.centre for tile in tiling.family.prototiles]) * edge
    wholes = [
        in_edges(outline, middle, 0)
        for outline, middle in zip(clipped.outlines, middles, strict=True)
    ]
    shapes = [
        tile_shape(ring_of(whole), replace(style, gap=0))
        if bevel
        else _solid(whole, style.thickness, 0)
        for whole in wholes
    ]
    centres, cut = clipped.anchors + rotated(middles[kinds], angles), np.flatnonzero(~clipped.whole)
    centres[cut] = shapely.get_coordinates(shapely.centroid(clipped.shapes[cut]))
    shape_of = kinds.copy()
    shape_of[cut] = len(shapes) + np.arange(len(cut))
    shapes += [
        _solid(in_edges(clipped.shapes[k], centres[k], angles[k]), style.thickness, bevel)
        for k in cut.tolist()
    ]
    materials = materials_of(tiling, options, {})
    colours, groups = tuple(m.colour for m in materials.known), materials.of_tiles[tile_of]
    if len(colours) == 1:  # Still a slot for each kind, for the user's own materials.
        colours, groups = colours * len(wholes), kinds
        if tinted and options.colour is None and options.palette is None:
            colours = kind_colours(len(wholes))
    whole_numbers = {
        "kind": kinds,
        "orientation": tiling.orientations[tile_of],
        "tile": first + _numbers(clipped),
        "whole": clipped.whole,
    }
    attributes = {name: values.astype(np.int32) for name, values in whole_numbers.items()} | {
        "centre": np.pad(centres / edge, [(0, 0), (0, 1)]).astype(np.float32),
        "random": randoms(tiling.centres)[tile_of],
    }
    return LaidTiles(
        shapes, shape_of, angles, groups.astype(np.int32), colours, 0, attributes, style.unevenness
    )


def floor_tiles(floors: Sequence[Clipped], style: SceneStyle, tinted: bool = False) -> LaidTiles:
    """They have the attributes of a tiling's, but no ``parent``, and ``whole`` (0 or 1).

    With ``tinted``, a floor for which no colours were chosen shows each kind in its own colour.
    """
    firsts = np.cumsum([0] + [len(floor.shapes) for floor in floors]).tolist()
    return joined(
        [_laid(floor, style, k, tinted) for floor, k in zip(floors, firsts, strict=False)]
    )


def floor_grout(floors: Sequence[Clipped], style: SceneStyle) -> PolygonMesh:
    """From wall to wall."""
    triangles = np.concatenate([triangles_in(floor.room) for floor in floors])
    return plates(triangles / floors[0].options.edge, GROUT).placed(1, (0, 0, grout_level(style)))

"""The pieces of a floor, as they lie. In the room's coordinates, in millimetres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.basics.arrays import Floats
from ...geometry.placement import Placement
from ...geometry.polygons import moved, polygons_in
from .earlier import Earlier, inherited
from .laying.clipping import MITRED, Slivers, clipped_to
from .laying.materials import Material, materials_of
from .laying.order import Door
from .options import FloorOptions


@dataclass(frozen=True, eq=False)
class FloorPiece:
    """A whole tile, or one part that the walls leave of a tile."""

    id: str
    """Its number in the laying order, from 1, unless it keeps an earlier one."""
    kind: int
    whole: bool
    polygon: Polygon
    placement: Placement
    """From its prototile's frame to the room."""
    material: Material
    in_field: bool
    fragile: bool

    @property
    def in_tile_frame(self) -> Polygon:
        return moved(self.polygon, self.placement.inverse)

    @property
    def stage(self) -> str:
        return "field" if self.in_field else "rim"


@dataclass(frozen=True, eq=False)
class Layout:
    """A room with the pattern laid in it and cut at the walls."""

    options: FloorOptions
    room: Polygon
    floor: BaseGeometry
    """The room, less the expansion gap."""
    outlines: list[Polygon]
    """A whole tile of each kind, in its prototile's frame."""
    placement: Placement
    """From the pattern's frame to the room, so its position is the pattern's centre."""
    pieces: list[FloorPiece]
    """In laying order."""
    grouted: list[Polygon]
    """Fragments too small to cut."""
    slivers: Slivers
    junctions: Floats
    """(junctions, 2): the points within the floor where three or more joints meet."""
    datum: tuple[float, float]
    """The point from which the floor is set out."""
    door: Door
    keeps_order: bool
    """Whether the order is an earlier floor's, and so may not end at the door."""

    @property
    def to_cut(self) -> list[FloorPiece]:
        """Those of this stage."""
        return [piece for piece in self.pieces if self.options.stage in ("all", piece.stage)]

    @property
    def materials(self) -> list[Material]:
        return sorted(
            {piece.material for piece in self.pieces}, key=lambda material: material.letter
        )

    def oversize(self, pieces: Sequence[FloorPiece]) -> list[Polygon]:
        """Each cut piece as it is cut: with the allowance at the walls, but not at the holes."""
        if not self.options.allowance:
            return [piece.polygon for piece in pieces]
        reach, gap = self.options.allowance, self.options.expansion
        holes = shapely.MultiPolygon([Polygon(ring) for ring in self.room.interiors])
        wider = Polygon(self.room.exterior).buffer(reach - gap, **MITRED) - holes.buffer(
            gap, **MITRED
        )
        tiles = (moved(self.outlines[piece.kind], piece.placement) for piece in pieces)
        return [
            max(polygons_in(tile & wider), key=lambda part: (part & piece.polygon).area)
            for tile, piece in zip(tiles, pieces, strict=True)
        ]

    @property
    def rotation(self) -> float:
        """Of the pattern, in degrees counter-clockwise, without the noise of converting radians."""
        return round(math.degrees(self.placement.angle), 10)


def _datum(
    junctions: Floats, floor: BaseGeometry, centre: tuple[float, float], edge: float
) -> Floats:
    """Return the junction (2,) nearest the centre that has space round it for the first tiles.

    That means 1.5 edges from every wall, or else as far as any of the nearest 200 junctions is. A
    floor with no junction gets any point inside it.
    """
    if not len(junctions):
        return np.asarray(shapely.get_coordinates(floor.point_on_surface())[0])
    nearest = junctions[np.argsort(np.hypot(*(junctions - centre).T), kind="stable")[:200]]
    clearance = np.minimum(shapely.distance(shapely.points(nearest), floor.boundary), 1.5 * edge)
    return np.asarray(nearest[clearance.argmax()])


def lay_out(room: Polygon, options: FloorOptions, earlier: Earlier | None = None) -> Layout:
    """Lay the pattern in the room, cut it at the walls, and number the pieces in laying order.

    Pieces of an ``earlier`` floor keep their materials and, where they can, their ids.
    """
    clipped = clipped_to(room, options)
    shapes, whole, tiling = clipped.shapes, clipped.whole, clipped.tiling
    ids, kept = inherited(earlier, clipped) if earlier else ({}, {})
    in_field = (
        np.isin(np.arange(len(shapes)), [*ids]) if options.stage == "rim" else clipped.field()
    )
    # In two stages the field comes first, and is walked on for the rim.
    order = list(ids) or (clipped.order(in_field) if options.stage == "field" else [])
    if len(order) < len(shapes):
        order = list(dict.fromkeys(order + clipped.order()))
    taken = set(ids.values())
    numbers = (str(number) for number in count(1) if str(number) not in taken)
    materials, fragile = materials_of(tiling, options, kept), clipped.faults()[1]
    anchors, angles = clipped.anchors.tolist(), clipped.angles.tolist()
    pieces = [
        FloorPiece(
            ids.get(k) or next(numbers),
            int(tiling.kinds[tile]),
            bool(whole[k]),
            shapes[k],
            Placement(angles[k], tuple(anchors[k])),
            materials.known[materials.of_tiles[tile]],
            bool(in_field[k]),
            bool(fragile[k]),
        )
        for k, tile in zip(order, clipped.tile_of[order].tolist(), strict=True)
    ]
    junctions = clipped.junctions
    if options.stage == "field":
        rim = shapely.STRtree(shapes[~in_field])
        at_rim = rim.query(shapely.points(junctions), "dwithin", options.edge / 4)[0]
        junctions = np.delete(junctions, at_rim, axis=0)
    datum = _datum(junctions, clipped.floor, clipped.placement.position, options.edge)
    return Layout(
        *(options, room, clipped.floor, clipped.outlines, clipped.placement, pieces),
        *(clipped.grouted, clipped.slivers, junctions, tuple(datum.tolist()), clipped.door),
        keeps_order=len(ids) == len(shapes),
    )

"""The pieces of a floor as they lie. Points are in the room's coordinates, in millimetres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.basics.arrays import Bools, Floats
from ...geometry.placement import Placement
from ...geometry.polygons import moved, polygons_in
from .earlier import Earlier
from .inheriting import inherited
from .laying.clipping import MITRED, Clipped, Slivers, clipped_to
from .laying.materials import Material, materials_of
from .laying.order import Door
from .options import FloorOptions

_DATUM_CLEARANCE = 1.5  # edges from every wall, which leaves space for the first tiles
_DATUM_CANDIDATES = 200  # junctions; any others are too far from the pattern's centre


@dataclass(frozen=True, eq=False)
class FloorPiece:
    """A whole tile, or one part that the walls leave of a tile."""

    id: str
    """Its number in the laying order, from 1, unless it keeps an earlier one."""
    kind: int
    whole: bool
    polygon: Polygon
    placement: Placement
    """This takes its prototile's frame to the room."""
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
    """This takes the pattern's frame to the room, so its position is the pattern's centre."""
    pieces: list[FloorPiece]
    """They are in laying order."""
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
        """The pieces that are cut in this stage."""
        return [piece for piece in self.pieces if self.options.stage in ("all", piece.stage)]

    @property
    def materials(self) -> list[Material]:
        used = {piece.material for piece in self.pieces}
        return sorted(used, key=lambda material: material.letter)

    def oversize(self, pieces: Sequence[FloorPiece]) -> list[Polygon]:
        """Return the pieces as they are cut, with the allowance at the walls but not at holes."""
        if not self.options.allowance:
            return [piece.polygon for piece in pieces]
        gap = self.options.expansion
        holes = shapely.MultiPolygon([Polygon(ring) for ring in self.room.interiors])
        walls = Polygon(self.room.exterior).buffer(self.options.allowance - gap, **MITRED)
        wider = walls - holes.buffer(gap, **MITRED)
        shapes = []
        for piece in pieces:
            tile = moved(self.outlines[piece.kind], piece.placement)
            # A wall may cut a tile in several parts, of which only one is this piece.
            parts = polygons_in(tile & wider)
            overlaps = [(part & piece.polygon).area for part in parts]
            shapes.append(parts[int(np.argmax(overlaps))])
        return shapes

    @property
    def rotation(self) -> float:
        """The pattern's turn in degrees counter-clockwise, rounded to hide the noise of radians."""
        return round(math.degrees(self.placement.angle), 10)


def _datum(
    junctions: Floats, floor: BaseGeometry, centre: tuple[float, float], edge: float
) -> Floats:
    """Return the junction (2,) nearest the centre that has space round it for the first tiles.

    If no junction near the centre has enough space, it is the one that has most. A floor with no
    junction gets any point inside it.
    """
    if not len(junctions):
        return np.asarray(shapely.get_coordinates(floor.point_on_surface())[0])
    distances = np.hypot(*(junctions - centre).T)
    nearest = junctions[np.argsort(distances, kind="stable")[:_DATUM_CANDIDATES]]
    clearance = shapely.distance(shapely.points(nearest), floor.boundary)
    return np.asarray(nearest[np.minimum(clearance, _DATUM_CLEARANCE * edge).argmax()])


def _order(clipped: Clipped, numbered: list[int], in_field: Bools) -> list[int]:
    """Return the pieces' indices in laying order. Those that are ``numbered`` already go first."""
    order = numbered
    if not order and clipped.options.stage == "field":
        # In two stages the field comes first, and is walked on for the rim.
        order = clipped.order(in_field)
    if len(order) < len(clipped.shapes):
        order = list(dict.fromkeys(order + clipped.order()))
    return order


def _junctions(clipped: Clipped, in_field: Bools) -> Floats:
    """Return the junctions (junctions, 2) that can be checked while this stage is laid."""
    junctions = clipped.junctions
    if clipped.options.stage != "field":
        return junctions
    rim = shapely.STRtree(clipped.shapes[~in_field])
    at_rim, _ = rim.query(shapely.points(junctions), "dwithin", clipped.options.edge / 4)
    return np.delete(junctions, at_rim, axis=0)


def _pieces(
    clipped: Clipped, ids: dict[int, str], kept: dict[int, str], in_field: Bools
) -> list[FloorPiece]:
    """Return the pieces in laying order. ``ids`` and ``kept`` are as ``inherited`` gives them."""
    taken = set(ids.values())
    free_ids = (str(number) for number in count(1) if str(number) not in taken)
    materials = materials_of(clipped.tiling, clipped.options, kept)
    _, fragile = clipped.faults()
    anchors = clipped.anchors.tolist()
    angles = clipped.angles.tolist()
    pieces = []
    for index in _order(clipped, list(ids), in_field):
        tile = clipped.tile_of[index]
        piece = FloorPiece(
            id=ids.get(index) or next(free_ids),
            kind=int(clipped.tiling.kinds[tile]),
            whole=bool(clipped.whole[index]),
            polygon=clipped.shapes[index],
            placement=Placement(angles[index], tuple(anchors[index])),
            material=materials.known[materials.of_tiles[tile]],
            in_field=bool(in_field[index]),
            fragile=bool(fragile[index]),
        )
        pieces.append(piece)
    return pieces


def lay_out(room: Polygon, options: FloorOptions, earlier: Earlier | None = None) -> Layout:
    """Lay the pattern in the room, cut it at the walls, and number the pieces in laying order.

    Pieces of an ``earlier`` floor keep their materials and, where they can, their ids.
    """
    clipped = clipped_to(room, options)
    ids, kept = inherited(earlier, clipped) if earlier else ({}, {})
    if options.stage == "rim":
        in_field = np.isin(np.arange(len(clipped.shapes)), list(ids))
    else:
        in_field = clipped.field()
    junctions = _junctions(clipped, in_field)
    datum = _datum(junctions, clipped.floor, clipped.placement.position, options.edge)
    return Layout(
        options=options,
        room=room,
        floor=clipped.floor,
        outlines=clipped.outlines,
        placement=clipped.placement,
        pieces=_pieces(clipped, ids, kept, in_field),
        grouted=clipped.grouted,
        slivers=clipped.slivers,
        junctions=junctions,
        datum=tuple(datum.tolist()),
        door=clipped.door,
        keeps_order=len(ids) == len(clipped.shapes),
    )

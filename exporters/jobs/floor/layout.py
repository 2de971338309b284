"""The pieces of a floor, as they lie. In the room's coordinates, in millimetres.

The pattern is the tiling in its own frame, with its centre at the origin. It is built once, and a
placement is tried by moving the floor into that frame.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.arrays import Floats
from ....core.errors import Phrase, QuasitileError
from ....core.generation import build
from ....core.request import Request
from ....core.tiling import Tiling
from ...geometry.insets import inset_outlines
from ...geometry.marks import on_tiles
from ...geometry.notches import notched_outline
from ...geometry.placement import Placement
from ...geometry.polygons import moved, offset, opened, polygons_in, ring_of
from .options import MAX_PIECES, FloorOptions
from .slivers import REACH, Tiles, best_placement, middle_of, too_small

_CURVE = 0.015
"""How far a notch or a rounded tip may stray from its true curve."""


@dataclass(frozen=True, eq=False)
class FloorPiece:
    """A whole tile, or one part that the walls leave of a tile."""

    id: str
    """Its number in the laying order, from 1."""
    kind: int
    whole: bool
    polygon: Polygon
    placement: Placement
    """From its prototile's frame to the room."""

    @property
    def in_tile_frame(self) -> Polygon:
        return moved(self.polygon, self.placement.inverse)


class Slivers(NamedTuple):
    """How many the walls cut, before and after the search."""

    before: int
    after: int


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
    """(junctions, 2): the points within the floor where joints meet."""
    datum: tuple[float, float]
    """The point from which the floor is set out and laid."""

    @property
    def rotation(self) -> float:
        """Of the pattern, in degrees counter-clockwise, without the noise of converting radians."""
        return round(math.degrees(self.placement.angle), 10)


def tile_outlines(options: FloorOptions) -> list[Polygon]:
    """Return a finished whole tile of each kind, in its prototile's frame.

    It is inset by half the grout, and notched and rounded as the options say. Raises if that leaves
    too little of a tile.
    """
    family, edge = options.family, options.edge
    outlines = []
    for tile, ring in zip(
        family.prototiles, inset_outlines(family, edge, options.grout), strict=True
    ):
        shape: BaseGeometry = Polygon(ring)
        if options.notched:
            shape = offset(
                Polygon(notched_outline(tile, options.notch, _CURVE / edge) * edge),
                -options.grout / 2,
            )
        if options.tip_radius:
            shape = opened(shape, 2 * options.tip_radius)
        if (options.notched or options.tip_radius) and options.grout < 2 * _CURVE:
            # Curves stray a little, and with no joint to take that up, neighbours would overlap.
            shape = offset(shape, -_CURVE)
        parts = polygons_in(shape.simplify(_CURVE / 2))
        if len(parts) != 1 or (options.notched and options.grout > 0.06 * edge):
            raise QuasitileError(
                f"At a {edge:g} mm edge, this grout or tip radius would wear away the {tile.name} "
                "tile or its notches",
                Phrase("lower {grout} or {tip_radius}"),
                Phrase("raise {edge} to {:.0f} mm or more", math.ceil(options.grout / 0.06))
                if options.notched and options.grout > 0.06 * edge
                else Phrase("raise {edge}"),
            )
        if too_small(np.array(parts), options.smallest)[0]:
            raise QuasitileError(
                f"A whole {tile.name} tile is narrower than the smallest fragment, "
                f"{options.smallest:g} mm",
                Phrase("raise {edge}"),
                Phrase("lower {grout} or {smallest}"),
            )
        outlines.append(parts[0])
    return outlines


def check_piece_count(room: Polygon, options: FloorOptions) -> None:
    """Raise if the room would take over ``MAX_PIECES``, by an estimate that builds no tiling."""
    area = options.family.mean_area
    # The tiles that the area holds, and half a piece more for each tile's width of wall.
    count = (
        room.area / (area * options.edge**2) + room.length / (options.edge * math.sqrt(area)) / 2
    )
    if count > MAX_PIECES:
        # The same estimate, solved for the edge.
        half = room.length / math.sqrt(area) / 4 / MAX_PIECES
        edge = half + math.sqrt(half**2 + room.area / area / MAX_PIECES)
        raise QuasitileError(
            f"That is about {count:,.0f} pieces, and the limit is {MAX_PIECES:,}; the smallest "
            f"edge within it is {math.ceil(edge)} mm",
            Phrase("raise {edge}"),
            Phrase("check {unit} if the room is not that large"),
        )


def _pattern(room: Polygon, initial: Placement, options: FloorOptions) -> Tiling:
    """Build enough of the tiling to cover the room in every placement that may be tried."""
    edge, box = options.edge, np.reshape(moved(room, initial.inverse).bounds, (2, 2))
    request = Request(
        options.tiling, directions=options.directions, start=options.start, seed=options.seed
    )
    # Notches reach past their tile, and the search moves the centre.
    margin = 0.5 + 2 * REACH * (options.centre is None)
    if options.rotation is None:
        reach = float(np.hypot(*(ring_of(room) - initial.position).T).max())
        request = replace(request, radius=reach / edge + margin)
    else:
        (x, y), (width, height) = box.mean(axis=0) / edge, np.ptp(box, axis=0) / edge + 2 * margin
        request = replace(request, size=(width, height), centre=(x, y))
    if request.estimate() > 15 * MAX_PIECES:
        raise QuasitileError(
            "The room reaches too far from the pattern's centre to search",
            Phrase("give {rotation}"),
            Phrase("a {centre} nearer the room"),
        )
    return build(request)


def _polygons(
    tiling: Tiling, outlines: list[Polygon], edge: float, detail: float = 0.0
) -> np.ndarray:
    """Return (tiles,) shapely polygons in the pattern's frame, simplified to within ``detail``."""
    polygons = np.empty(len(tiling), dtype=object)
    for kind, outline in enumerate(outlines):
        chosen = tiling.kinds == kind
        polygons[chosen] = shapely.polygons(
            on_tiles(ring_of(outline.simplify(detail)), tiling, chosen, edge)
        )
    return polygons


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


def lay_out(room: Polygon, options: FloorOptions, outlines: list[Polygon] | None = None) -> Layout:
    """Lay the pattern in the room, cut it at the walls, and number the pieces in laying order.

    If the options leave the centre or the rotation open, it is searched for the fewest slivers.
    ``outlines`` are the ``tile_outlines``, if the caller has them already.
    """
    check_piece_count(room, options)
    outlines, edge = outlines or tile_outlines(options), options.edge
    floor = room.buffer(-options.expansion, join_style="mitre", mitre_limit=2)
    if floor.is_empty:
        raise QuasitileError(
            f"A {options.expansion:g} mm gap leaves no floor", Phrase("lower {expansion}")
        )
    initial = Placement(math.radians(options.rotation or 0), options.centre or middle_of(room))
    tiling = _pattern(room, initial, options)
    tiles, placement = Tiles(_polygons(tiling, outlines, edge)), initial
    before = after = tiles.count(moved(floor, initial.inverse), options.smallest).slivers
    if options.centre is None or options.rotation is None:
        # The search cuts simplified tiles, so its result is counted again with the true ones.
        rough = Tiles(_polygons(tiling, outlines, edge, edge / 100))
        found = best_placement(rough, room, floor, initial, options)
        count = tiles.count(moved(floor, found.inverse), options.smallest).slivers
        if count <= before:
            placement, after = found, count

    local = moved(floor, placement.inverse)
    fragments, owners = tiles.fragments(local)
    # A tile that only touches the wall is still whole.
    intact = shapely.area(fragments) > tiles.areas[owners] * (1 - 1e-9)
    whole = np.union1d(tiles.tree.query(local, "contains_properly"), owners[intact])
    small = too_small(fragments, options.smallest)
    cut = ~intact & ~small
    owners, shapes = np.append(whole, owners[cut]), np.append(tiles.polygons[whole], fragments[cut])
    if not len(owners):
        raise QuasitileError(
            "No piece in this room is wide enough to cut", Phrase("lower {smallest}")
        )
    shapes = moved(shapes, placement)

    vertices = placement.apply(tiling.vertices * edge)
    junctions = vertices[shapely.contains_xy(floor, *vertices.T)]
    datum = _datum(junctions, floor, placement.position, edge)
    # Whole tiles in rings round the datum, then the cut pieces once round the room.
    x, y = (shapely.get_coordinates(shapely.centroid(shapes)) - datum).T
    rings = np.where(np.arange(len(owners)) < len(whole), np.hypot(x, y) // (0.7 * edge), np.inf)
    pieces = []
    for number, index in enumerate(np.lexsort((np.arctan2(y, x).round(9), rings)).tolist(), 1):
        tile = owners[index]
        turn = int(tiling.orientations[tile]) * 2 * math.pi / tiling.family.order + placement.angle
        position = tuple(vertices[tiling.tiles[tile, 0]].tolist())
        pieces.append(
            FloorPiece(
                str(number),
                int(tiling.kinds[tile]),
                index < len(whole),
                shapes[index],
                Placement(turn, position),
            )
        )
    grouted = [moved(fragment, placement) for fragment in fragments[small & ~intact]]
    return Layout(
        options,
        room,
        floor,
        outlines,
        placement,
        pieces,
        grouted,
        Slivers(before, after),
        junctions,
        tuple(datum.tolist()),
    )

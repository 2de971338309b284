"""The pieces of a floor, as they lie. In the room's coordinates, in millimetres.

The pattern is the tiling in its own frame, with its centre at the origin. It is built once, and a
placement is tried by moving the floor into that frame.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.arrays import Bools, Floats, Ints
from ....core.errors import Phrase, QuasitileError
from ....core.tiling import Tiling
from ....core.topology import loops, neighbours
from ...geometry.placement import Placement
from ...geometry.polygons import moved, polygons_in
from .earlier import Earlier, EarlierPiece
from .laying.materials import Material, materials_of
from .laying.order import Door, door_of, laying_order
from .laying.slivers import Site, Tiles, are_fragile, best_placement, middle_of, too_small
from .laying.tiles import check_piece_count, pattern_for, tile_outlines, tile_polygons
from .options import FloorOptions

_ALTERED = Phrase(
    "The pieces in {like} are not those that its settings give; use it as it was written."
)
_MITRED: dict[str, Any] = {"join_style": "mitre", "mitre_limit": 2}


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
        wider = Polygon(self.room.exterior).buffer(reach - gap, **_MITRED) - holes.buffer(
            gap, **_MITRED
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


def _placed(
    room: Polygon, site: Site, options: FloorOptions, outlines: list[Polygon]
) -> tuple[Tiling, Tiles, Placement, Slivers]:
    initial = Placement(math.radians(options.rotation or 0), options.centre or middle_of(room))
    tiling = pattern_for(room, initial, options)
    tiles, placement = Tiles(tile_polygons(tiling, outlines, options.edge)), initial
    before = after = tiles.count(site, initial)
    if options.centre is None or options.rotation is None:
        # The search cuts simplified tiles, so its result is counted again with the true ones.
        rough = Tiles(tile_polygons(tiling, outlines, options.edge, options.edge / 100))
        found = best_placement(rough, room, site, initial, options)
        if (cost := tiles.count(site, found)) <= before:
            placement, after = found, cost
    return tiling, tiles, placement, Slivers(before.slivers, after.slivers)


class _Clipped(NamedTuple):
    """The pieces in no order, in the room's coordinates."""

    owners: Ints
    """(pieces,): the tile that each is of."""
    shapes: np.ndarray
    whole: Bools
    grouted: list[Polygon]


def _clipped(tiles: Tiles, site: Site, placement: Placement) -> _Clipped:
    local = moved(site.floor, placement.inverse)
    fragments, owners = tiles.fragments(local)
    # A tile that only touches the wall is still whole.
    intact = shapely.area(fragments) > tiles.areas[owners] * (1 - 1e-9)
    whole = np.union1d(tiles.tree.query(local, "contains_properly"), owners[intact])
    small = too_small(fragments, site.smallest)
    cut = ~intact & ~small
    owners, shapes = np.append(whole, owners[cut]), np.append(tiles.polygons[whole], fragments[cut])
    if not len(owners):
        raise QuasitileError(
            "No piece in this room is wide enough to cut", Phrase("lower {smallest}")
        )
    grouted = [moved(fragment, placement) for fragment in fragments[small & ~intact]]
    return _Clipped(owners, moved(shapes, placement), np.arange(len(owners)) < len(whole), grouted)


def _successors(old: Sequence[EarlierPiece], shapes: np.ndarray) -> tuple[Ints, Bools]:
    """(old,): the piece that lies where each earlier one did, or -1; and whether it is the same."""
    polygons = np.array([piece.polygon for piece in old], dtype=object)
    here, there = shapely.STRtree(shapes).query(shapely.point_on_surface(polygons), "within")
    found = np.full(len(old), -1)
    found[here] = there
    moves = np.abs(shapely.bounds(polygons) - shapely.bounds(shapes[found])).max(axis=1)
    alike = np.isclose(shapely.area(polygons), shapely.area(shapes[found]), rtol=1e-4, atol=0.1)
    return found, (found >= 0) & alike & (moves < 0.01)


def _check_field(
    old: Sequence[EarlierPiece], same: Bools, room: Polygon, floor: BaseGeometry
) -> None:
    lost = [
        piece for piece, kept in zip(old, same.tolist(), strict=True) if piece.in_field and not kept
    ]
    if not lost:
        return
    crossed = [piece for piece in lost if (piece.polygon - floor).area > 1e-3]
    if not crossed:
        raise QuasitileError(_ALTERED)
    worst = max(crossed, key=lambda piece: (piece.polygon - floor).area)
    (x, y), gap = worst.polygon.centroid.coords[0][:2], worst.polygon.distance(room.boundary)
    raise QuasitileError(
        f"A wall or a hole has moved into the field, at {len(crossed)} of its pieces; most at "
        "piece "
        f"{worst.id}, near {x:.0f}, {y:.0f} mm",
        "check that the room is measured from the same corner and wall as before",
        *[Phrase("lower {expansion} to {:.1f} mm", gap - 0.05)]
        * (gap > 0.1 and room.contains(worst.polygon)),
    )


def _links(laid: Tiling, tile_of: Ints, clipped: _Clipped, grout: float) -> Ints:
    """(2, links): the pieces that share a joint, both ways round."""
    shapes, reach = clipped.shapes, 1.05 * grout + 0.1
    boxes = shapely.box(*(shapely.bounds(shapes) + reach * np.array([-1, -1, 1, 1])).T)
    a, b = links = shapely.STRtree(shapes).query(boxes)
    a, b = links = links[
        :, (neighbours(loops(laid).rings)[tile_of[a]] == tile_of[b, None]).any(axis=1)
    ]
    # A wall may have taken the side that two tiles shared.
    joined = clipped.whole[a] & clipped.whole[b]
    joined[~joined] = shapely.dwithin(shapes[a[~joined]], shapes[b[~joined]], reach)
    return np.asarray(links[:, joined])


def _order(
    laid: Tiling,
    tile_of: Ints,
    clipped: _Clipped,
    in_field: Bools,
    room: Polygon,
    door: Door,
    options: FloorOptions,
) -> list[int]:
    """In two stages the field comes first, and is walked on for the rim."""
    middles = shapely.get_coordinates(shapely.centroid(clipped.shapes))
    links, size = (
        _links(laid, tile_of, clipped, options.grout),
        options.edge * laid.family.mean_area**0.5,
    )
    order = laying_order(middles, links, room, door, size)
    if options.stage == "all":
        return order
    field, numbers = np.flatnonzero(in_field), np.cumsum(in_field) - 1
    first = laying_order(
        middles[field], numbers[links[:, in_field[links].all(axis=0)]], room, door, size
    )
    return [*field[first].tolist(), *(k for k in order if not in_field[k])]


def _junctions(tiling: Tiling) -> Floats:
    """(junctions, 2), in edges: the points that three or more tiles share."""
    rings, coords = loops(tiling)
    return np.asarray(
        coords[np.bincount(rings.ravel(), minlength=len(coords)) > 2] @ tiling.basis + tiling.origin
    )


def lay_out(
    room: Polygon,
    options: FloorOptions,
    outlines: list[Polygon] | None = None,
    earlier: Earlier | None = None,
) -> Layout:
    """Lay the pattern in the room, cut it at the walls, and number the pieces in laying order.

    If the options leave the centre or the rotation open, it is searched for the fewest slivers.
    ``outlines`` are the ``tile_outlines``, if the caller has them already. Pieces of an ``earlier``
    floor keep their materials and, where they can, their ids.
    """
    check_piece_count(room, options)
    outlines, edge = outlines or tile_outlines(options), options.edge
    floor = room.buffer(-options.expansion, **_MITRED)
    if floor.is_empty:
        raise QuasitileError(
            f"A {options.expansion:g} mm gap leaves no floor", Phrase("lower {expansion}")
        )
    door = door_of(room, options.door)
    site = Site(floor, np.array(door.point), options.smallest)
    tiling, tiles, placement, slivers = _placed(room, site, options, outlines)
    clipped = _clipped(tiles, site, placement)
    owners, shapes, whole, _ = clipped
    used, tile_of = np.unique(owners, return_inverse=True)
    laid, old = tiling.select(used), earlier.pieces if earlier else []
    successors, same = _successors(old, shapes)
    in_field = whole & ~shapely.dwithin(shapes, room.boundary, options.expansion + options.safety)

    # Rounding in the file may change a piece at the wall, but not half of all.
    if earlier and earlier.is_repeated_by(room, options) and same.mean() < 0.5:
        raise QuasitileError(_ALTERED)
    # The ids that stay, by the piece that each goes to.
    ids: dict[int, str] = {}
    if options.stage == "rim":
        _check_field(old, same, room, floor)
        ids = {
            k: piece.id for piece, k in zip(old, successors.tolist(), strict=True) if piece.in_field
        }
        in_field = np.isin(np.arange(len(shapes)), list(ids))
    elif (
        earlier and len(old) == len(shapes) and same.all() and options.door == earlier.options.door
    ):
        keeps = options.stage == "all" or earlier.options.stage != "all"
        ids = {k: piece.id for piece, k in zip(old, successors.tolist(), strict=True) if keeps}
    order = list(ids)
    if len(order) < len(shapes):
        order += [
            k for k in _order(laid, tile_of, clipped, in_field, room, door, options) if k not in ids
        ]
    taken = set(ids.values())
    numbers = (str(number) for number in count(1) if str(number) not in taken)

    recoloured = earlier is None or options.scheme != earlier.options.scheme
    kept = zip(old, successors.tolist(), strict=True)
    materials = materials_of(
        laid,
        options,
        {int(tile_of[k]): p.material for p, k in kept if k >= 0 and p.material and not recoloured},
    )
    fragile = np.zeros(len(shapes), dtype=bool)
    fragile[~whole] = are_fragile(shapes[~whole], options.smallest)
    anchors = placement.apply(laid.vertices[laid.tiles[:, 0]] * edge).tolist()
    turns = (laid.orientations * 2 * math.pi / laid.family.order + placement.angle).tolist()
    pieces = [
        FloorPiece(
            ids.get(k) or next(numbers),
            int(laid.kinds[tile]),
            bool(whole[k]),
            shapes[k],
            Placement(turns[tile], tuple(anchors[tile])),
            materials.known[materials.of_tiles[tile]],
            bool(in_field[k]),
            bool(fragile[k]),
        )
        for k, tile in zip(order, tile_of[order].tolist(), strict=True)
    ]
    junctions = placement.apply(_junctions(laid) * edge)
    junctions = junctions[shapely.contains_xy(floor, *junctions.T)]
    if options.stage == "field":
        rim = shapely.STRtree(shapes[~in_field])
        junctions = np.delete(
            junctions, rim.query(shapely.points(junctions), "dwithin", edge / 4)[0], axis=0
        )
    datum = _datum(junctions, floor, placement.position, edge)
    return Layout(
        options,
        room,
        floor,
        outlines,
        placement,
        pieces,
        clipped.grouted,
        slivers,
        junctions,
        tuple(datum.tolist()),
        door,
        len(ids) == len(shapes),
    )

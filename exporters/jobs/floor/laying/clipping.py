"""The pattern, placed in the room and cut at its walls. Lengths are in millimetres.

The pattern is the tiling in its own frame, with its centre at the origin. It is built once, and a
placement is tried by moving the floor into that frame.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .....core.basics.arrays import Bools, Floats, Ints, are_corners
from .....core.basics.errors import Phrase
from .....core.model.tiling import Tiling
from .....core.model.topology import components, loops, tiles_across
from ....geometry.placement import Placement
from ....geometry.polygons import moved
from ..options import MAX_PIECES, FloorOptions, NoFloor
from .order import Door, door_of, laying_order
from .slivers import SLIVER, PatternTiles, Site, are_fragile, best_placement, middle_of, too_small
from .tiles import check_piece_count, pattern_for, tile_outlines, tile_polygons

MITRED: dict[str, Any] = {"join_style": "mitre", "mitre_limit": 2}
_INTACT = 1 - 1e-9  # the share of its area that a tile keeps if only rounding takes any


class Slivers(NamedTuple):
    """How many slivers the walls cut, before and after the search."""

    before: int
    after: int


@dataclass(frozen=True, eq=False)
class Clipped:
    """The pieces in the room's coordinates, not yet in any order."""

    options: FloorOptions
    room: Polygon
    floor: BaseGeometry
    """The room, less the expansion gap."""
    door: Door
    outlines: list[Polygon]
    """A whole tile of each kind, in its prototile's frame."""
    placement: Placement
    """This takes the pattern's frame to the room, so its position is the pattern's centre."""
    slivers: Slivers
    tiling: Tiling
    """The tiles that leave a piece."""
    tile_of: Ints
    """(pieces,): the index in ``tiling`` of the tile that each piece comes from."""
    shapes: np.ndarray
    """(pieces,): shapely polygons."""
    whole: Bools
    grouted: list[Polygon]
    """Fragments too small to cut."""

    @property
    def anchors(self) -> Floats:
        """(pieces, 2): where the origin of each one's prototile lies."""
        corners = self.tiling.vertices[self.tiling.tiles[self.tile_of, 0]]
        return self.placement.apply(corners * self.options.edge)

    @property
    def angles(self) -> Floats:
        """(pieces,): how far each one's prototile is turned."""
        return self.tiling.angles[self.tile_of] + self.placement.angle

    @cached_property
    def links(self) -> Ints:
        """(2, links): the pieces that share a joint, both ways round."""
        shapes = self.shapes
        reach = 1.05 * self.options.grout + 0.1  # a joint, and a little for curves and rounding
        boxes = shapely.box(*(shapely.bounds(shapes) + reach * np.array([-1, -1, 1, 1])).T)
        near = shapely.STRtree(shapes).query(boxes)
        tiles, others = self.tile_of[near]
        share_a_side = (tiles_across(self.tiling)[tiles] == others[:, None]).any(axis=1)
        links = near[:, share_a_side]
        # A wall may have taken the side that two tiles shared.
        joined = self.whole[links[0]] & self.whole[links[1]]
        doubtful, partners = links[:, ~joined]
        joined[~joined] = shapely.dwithin(shapes[doubtful], shapes[partners], reach)
        return np.asarray(links[:, joined])

    @property
    def junctions(self) -> Floats:
        """(junctions, 2): the points within the floor where three or more joints meet."""
        rings = loops(self.tiling)
        coords = self.tiling.coords
        shared = coords[np.bincount(rings[are_corners(rings)], minlength=len(coords)) > 2]
        in_edges = shared @ self.tiling.basis + self.tiling.origin
        points = self.placement.apply(in_edges * self.options.edge)
        return np.asarray(points[shapely.contains_xy(self.floor, *points.T)])

    def faults(self) -> tuple[Bools, Bools]:
        """Return two masks (pieces,): one of the slivers, and one of the fragile pieces."""
        tile_areas = shapely.area(self.outlines)[self.tiling.kinds[self.tile_of]]
        fragile = np.zeros(len(self.shapes), bool)
        fragile[~self.whole] = are_fragile(self.shapes[~self.whole], self.options.smallest)
        return shapely.area(self.shapes) < SLIVER * tile_areas, fragile

    def field(self) -> Bools:
        """Return a mask of the largest joined group of whole tiles that are clear of the walls."""
        gap = self.options.expansion + self.options.safety
        clear = self.whole & ~shapely.dwithin(self.shapes, self.room.boundary, gap)
        parts = components(len(clear), *self.links[:, clear[self.links].all(axis=0)])
        return np.asarray(clear & (parts == np.bincount(parts, clear).argmax()))

    def order(self, among: Bools | None = None) -> list[int]:
        """Return the indices of the pieces, or of those in the mask ``among``, in laying order."""
        among = np.ones(len(self.shapes), bool) if among is None else among
        index_among = np.cumsum(among) - 1
        links = index_among[self.links[:, among[self.links].all(axis=0)]]
        middles = shapely.get_coordinates(shapely.centroid(self.shapes[among]))
        size = self.options.tile_size
        joined = _with_islands_joined(links, self.shapes[among], size)
        order = laying_order(middles, joined, self.room, self.door, size)
        return [*np.flatnonzero(among)[order].tolist()]


def _with_islands_joined(links: Ints, shapes: np.ndarray, reach: float) -> Ints:
    """Return the links, and one more from each scrap that shares no joint to its nearest piece."""
    parts = components(len(shapes), *links)
    is_main = parts == np.bincount(parts, minlength=1).argmax()
    main = np.flatnonzero(is_main)
    apart = np.flatnonzero(~is_main)
    if not len(apart):
        return links
    scraps, nearest = shapely.STRtree(shapes[main]).query_nearest(shapes[apart], reach / 4)
    bridges = np.array([apart[scraps], main[nearest]])
    return np.hstack([links, bridges, bridges[::-1]])


def _placed(
    room: Polygon, site: Site, options: FloorOptions, outlines: list[Polygon], most: int
) -> tuple[Tiling, PatternTiles, Placement, Slivers]:
    """Build the pattern, and search for whatever the options leave open of its placement."""
    initial = Placement(math.radians(options.rotation or 0), options.centre or middle_of(room))
    tiling = pattern_for(room, initial, options, most)
    tiles = PatternTiles(tile_polygons(tiling, outlines, options.edge))
    placement = initial
    before = after = tiles.count(site, initial)
    if options.centre is None or options.rotation is None:
        # The search cuts simplified tiles, so its result is counted again with the true ones.
        rough = PatternTiles(tile_polygons(tiling, outlines, options.edge, options.edge / 100))
        found = best_placement(rough, room, site, initial, options)
        cost = tiles.count(site, found)
        if cost <= before:
            placement = found
            after = cost
    return tiling, tiles, placement, Slivers(before.slivers, after.slivers)


def clipped_to(room: Polygon, options: FloorOptions, most: int = MAX_PIECES) -> Clipped:
    """Cut the pattern at the walls. A centre or rotation that was not given is searched for."""
    check_piece_count(room, options, most)
    outlines = tile_outlines(options)
    floor = room.buffer(-options.expansion, **MITRED)
    if floor.is_empty:
        raise NoFloor(
            f"A gap of {options.expansion:g} mm along the walls leaves no floor to tile",
            Phrase("lower {expansion}"),
        )
    door = door_of(room, options.door)
    site = Site(floor, np.array(door.point), options.smallest)
    tiling, tiles, placement, slivers = _placed(room, site, options, outlines, most)
    local = moved(floor, placement.inverse)
    fragments, owners = tiles.fragments(local)
    # A tile that only touches the wall is still whole.
    intact = shapely.area(fragments) > tiles.areas[owners] * _INTACT
    whole = np.union1d(tiles.tree.query(local, "contains_properly"), owners[intact])
    small = too_small(fragments, options.smallest)
    cut = ~intact & ~small
    used, tile_of = np.unique(np.append(whole, owners[cut]), return_inverse=True)
    if not len(used):
        raise NoFloor("No piece in this room is wide enough to cut", Phrase("lower {smallest}"))
    return Clipped(
        options=options,
        room=room,
        floor=floor,
        door=door,
        outlines=outlines,
        placement=placement,
        slivers=slivers,
        tiling=tiling.select(used),
        tile_of=tile_of,
        shapes=moved(np.append(tiles.polygons[whole], fragments[cut]), placement),
        whole=np.arange(len(tile_of)) < len(whole),
        grouted=[moved(fragment, placement) for fragment in fragments[small & ~intact]],
    )

"""A floor's whole tiles, and enough of the tiling to cover the room."""

import math
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .....core.basics.arrays import Floats
from .....core.basics.errors import Phrase, QuasitileError
from .....core.generating.generation import build
from .....core.generating.request import Request
from .....core.model.family import Prototile
from .....core.model.tiling import Tiling
from ....geometry.insets import inset_outlines
from ....geometry.marks import on_tiles
from ....geometry.placement import Placement
from ....geometry.polygons import moved, offset, opened, polygons_in, ring_of
from ....geometry.sides.notches import notched_outline
from ...own_sides import check_own_sides
from ..options import MAX_PIECES, FloorOptions
from .slivers import REACH, too_small

_CURVE = 0.015
"""How far, in millimetres, a notch or a rounded tip may stray from its true curve."""
_WIDEST_NOTCHED_JOINT = 0.06
"""A joint wider than this share of the edge wears the notches away."""
_SPARE_TILES = 13 * MAX_PIECES
"""How many tiles may be built beyond those that are laid, so that the pattern can be turned."""


def _finished(tile: Prototile, inset: Floats, options: FloorOptions) -> list[Polygon]:
    """Return what is left of a tile with its notches and rounded tips. ``inset`` has neither."""
    shape: BaseGeometry = Polygon(inset)
    if options.notched:
        notched = notched_outline(tile, options.notch, _CURVE / options.edge) * options.edge
        shape = offset(Polygon(notched), -options.grout / 2)
    if options.tip_radius:
        shape = opened(shape, 2 * options.tip_radius)
    if (options.notched or options.tip_radius) and options.grout < 2 * _CURVE:
        # Curves stray a little, and with no joint to take that up, neighbours would overlap.
        shape = offset(shape, -_CURVE)
    return polygons_in(shape.simplify(_CURVE / 2))


def _check_finished(name: str, parts: list[Polygon], options: FloorOptions) -> None:
    loses_notches = options.notched and options.grout > _WIDEST_NOTCHED_JOINT * options.edge
    if loses_notches or len(parts) != 1:
        larger = Phrase("raise {edge}")
        if loses_notches:
            least = math.ceil(options.grout / _WIDEST_NOTCHED_JOINT)
            larger = Phrase("raise {edge} to {:.0f} mm or more", least)
        raise QuasitileError(
            f"At a {options.edge:g} mm edge, this grout or tip radius would wear away the {name} "
            "tile or its notches",
            Phrase("lower {grout} or {tip_radius}"),
            larger,
        )
    if too_small(np.array(parts), options.smallest)[0]:
        raise QuasitileError(
            f"A whole {name} tile is narrower than the smallest fragment that is worth cutting, "
            f"which is {options.smallest:g} mm",
            Phrase("raise {edge}"),
            Phrase("lower {grout} or {smallest}"),
        )


def tile_outlines(options: FloorOptions) -> list[Polygon]:
    """Return a finished whole tile of each kind, in its prototile's frame.

    It is inset by half the grout, and notched and rounded as the options say. Raises if that leaves
    too little of a tile.
    """
    check_own_sides(options.family, options.sides, options.edge)
    insets = inset_outlines(options.family, options.edge, options.grout)
    outlines = []
    for tile, inset in zip(options.family.prototiles, insets, strict=True):
        parts = _finished(tile, inset, options)
        _check_finished(tile.name, parts, options)
        outlines.append(parts[0])
    return outlines


def check_piece_count(room: BaseGeometry, options: FloorOptions, most: int = MAX_PIECES) -> None:
    """Raise if the room would take over ``most`` pieces, by an estimate that builds no tiling."""
    area = options.family.mean_area
    # The tiles that the area holds, and half a piece more for each tile's width of wall.
    count = (
        room.area / (area * options.edge**2) + room.length / (options.edge * math.sqrt(area)) / 2
    )
    if count > most:
        # The same estimate, solved for the edge.
        half = room.length / math.sqrt(area) / 4 / most
        edge = half + math.sqrt(half**2 + room.area / area / most)
        raise QuasitileError(
            f"This floor needs about {count:,.0f} pieces, and the limit is {most:,}; the smallest "
            f"edge within it is {math.ceil(edge)} mm",
            Phrase("raise {edge}"),
            Phrase("check {unit} if the room is not that large"),
        )


def pattern_for(room: Polygon, initial: Placement, options: FloorOptions, most: int) -> Tiling:
    """Build enough of the tiling to cover the room in every placement that may be tried."""
    edge = options.edge
    box = np.reshape(moved(room, initial.inverse).bounds, (2, 2))
    request = Request(options.family, start=options.start, seed=options.seed)
    if options.colour == "supertile":
        request = replace(request, method="inflation")
    # Notches reach past their tile, and the search moves the centre.
    margin = 0.5
    if options.centre is None:
        margin += 2 * REACH
    if options.rotation is None:
        reach = float(np.hypot(*(ring_of(room) - initial.position).T).max())
        request = replace(request, radius=reach / edge + margin)
    else:
        x, y = box.mean(axis=0) / edge
        width, height = np.ptp(box, axis=0) / edge + 2 * margin
        request = replace(request, size=(width, height), centre=(x, y))
    if request.estimate() > 2 * most + _SPARE_TILES:
        raise QuasitileError(
            "The room reaches too far from the pattern's centre to search for a rotation",
            Phrase("give {rotation}"),
            Phrase("give a {centre} nearer the room"),
        )
    return build(request)


def tile_polygons(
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

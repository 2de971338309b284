"""Each kind of piece: its outline and its marks, as seen from above."""

from dataclasses import dataclass

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.model.family import Prototile
from ....core.model.tiling import Tiling
from ...appearance.palette import kind_colours
from ...geometry.marks import LEAST_MARK
from ...geometry.placement import Placement
from ...geometry.polygons import TOLERANCE, offset, polygons_in
from ...geometry.reliefs import mark_region
from ...meshes.solids import without_slivers
from .options import PuzzleOptions
from .outlines import piece_outlines


@dataclass(frozen=True, eq=False)
class PuzzlePiece:
    """One kind of piece, in its prototile's coordinates and in millimetres."""

    tile: Prototile
    outline: Polygon
    marks: BaseGeometry
    """Where the top is raised or engraved. It may run past the outline."""
    colour: str


def _marks(tile: Prototile, outline: Polygon, options: PuzzleOptions) -> BaseGeometry:
    if options.top_marks == "none":
        return Polygon()
    region = mark_region(tile, outline, options.top_marks, options.edge, options.sides)
    if options.relief == "engraved":
        return without_slivers(region, outline, LEAST_MARK)
    # A band that only grazes a lobe would leave a crumb there.
    crumbs = [part for part in polygons_in(region & outline) if part.area < LEAST_MARK**2]
    return region - offset(shapely.MultiPolygon(crumbs), 10 * TOLERANCE)


def make_pieces(options: PuzzleOptions) -> list[PuzzlePiece]:
    tiles, outlines = options.family.prototiles, piece_outlines(options)
    return [
        PuzzlePiece(tile, outline, _marks(tile, outline, options), colour)
        for tile, outline, colour in zip(tiles, outlines, kind_colours(len(tiles)), strict=True)
    ]


def places_of(patch: Tiling, edge: float) -> list[Placement]:
    """Return where each tile's piece lies in the finished puzzle."""
    anchors = (patch.vertices[patch.tiles[:, 0]] * edge).tolist()
    return [
        Placement(angle, (x, y))
        for angle, (x, y) in zip(patch.angles.tolist(), anchors, strict=True)
    ]

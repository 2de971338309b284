"""The laid floor in 3D."""

from dataclasses import replace

from shapely import Polygon

from ...geometry.polygons import polygons_in
from ...meshes.extrusion import prism
from ...meshes.mesh import PlacedMesh, TriangleMesh
from .layout import FloorPiece, Layout

_HAIR = 0.01  # millimetres
_DETAIL = 0.002  # millimetres by which an outline is simplified


def kept_apart(polygon: Polygon, grout: float) -> Polygon:
    """Shrink the piece by a hair if it has no joint, or neighbours would merge into a bad solid."""
    inset = max(_HAIR - grout / 2, 0)
    return polygons_in(polygon.buffer(-inset, join_style="mitre").simplify(_DETAIL))[0]


def floor_solids(layout: Layout) -> list[PlacedMesh]:
    """Return a solid for each piece, in laying order. Whole tiles that are alike share a mesh."""
    kinds = layout.options.family.kinds
    height = layout.options.thickness

    def solid(piece: FloorPiece, polygon: Polygon) -> TriangleMesh:
        inset = kept_apart(polygon, layout.options.grout)
        return replace(prism(kinds[piece.kind], inset, height), colours=(piece.material.colour,))

    sorts = {(piece.kind, piece.material): piece for piece in layout.pieces}
    wholes = {sort: solid(piece, layout.outlines[piece.kind]) for sort, piece in sorts.items()}
    solids = []
    for piece in layout.pieces:
        if piece.whole:
            mesh = wholes[piece.kind, piece.material]
        else:
            mesh = solid(piece, piece.in_tile_frame)
        solids.append(PlacedMesh(mesh, piece.placement))
    return solids

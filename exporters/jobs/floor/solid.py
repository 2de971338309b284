"""The laid floor in 3D."""

from dataclasses import replace

from shapely import Polygon

from ...geometry.polygons import polygons_in
from ...meshes.extrusion import prism
from ...meshes.mesh import PlacedMesh, TriangleMesh
from .layout import FloorPiece, Layout


def kept_apart(polygon: Polygon, grout: float) -> Polygon:
    """With no grout, a hair's gap keeps neighbours from merging into an invalid solid."""
    hair = max(0.01 - grout / 2, 0)
    return polygons_in(polygon.buffer(-hair, join_style="mitre").simplify(0.002))[0]


def floor_solids(layout: Layout) -> list[PlacedMesh]:
    """Return a solid for each piece, in laying order. Whole tiles that are alike share a mesh."""
    kinds, height = layout.options.family.kinds, layout.options.thickness

    def solid(piece: FloorPiece, polygon: Polygon) -> TriangleMesh:
        inset = kept_apart(polygon, layout.options.grout)
        return replace(prism(kinds[piece.kind], inset, height), colours=(piece.material.colour,))

    sorts = {(piece.kind, piece.material): piece for piece in layout.pieces}
    wholes = {sort: solid(piece, layout.outlines[piece.kind]) for sort, piece in sorts.items()}
    return [
        PlacedMesh(
            wholes[p.kind, p.material] if p.whole else solid(p, p.in_tile_frame), p.placement
        )
        for p in layout.pieces
    ]

"""The laid floor in 3D."""

from dataclasses import replace

import numpy as np
from shapely import Polygon

from ....core.arrays import Ints
from ...geometry.polygons import polygons_in
from ...meshes.extrusion import prism
from ...meshes.mesh import PlacedMesh, TriangleMesh
from ...scenes.polygon_mesh import PolygonMesh, concatenated
from .layout import FloorPiece, Layout


def floor_solids(layout: Layout) -> list[PlacedMesh]:
    """Return a solid for each piece, in laying order. Whole tiles that are alike share a mesh."""
    kinds, height = layout.options.family.kinds, layout.options.thickness
    # With no grout, a hair's gap keeps neighbours from merging into an invalid solid.
    hair = max(0.01 - layout.options.grout / 2, 0)

    def solid(piece: FloorPiece, polygon: Polygon) -> TriangleMesh:
        inset = polygons_in(polygon.buffer(-hair, join_style="mitre").simplify(0.002))[0]
        return replace(prism(kinds[piece.kind], inset, height), colours=(piece.material.colour,))

    sorts = {(piece.kind, piece.material): piece for piece in layout.pieces}
    wholes = {sort: solid(piece, layout.outlines[piece.kind]) for sort, piece in sorts.items()}
    return [
        PlacedMesh(
            wholes[p.kind, p.material] if p.whole else solid(p, p.in_tile_frame), p.placement
        )
        for p in layout.pieces
    ]


def floor_mesh(layout: Layout) -> PolygonMesh:
    """Return the floor as one mesh in millimetres.

    Faces have the attributes ``kind``, ``tile`` (the piece's number, from 1) and ``whole`` (0 or
    1). There is a colour for each material; or, with only one, the same for each kind, so that a
    scene can still tell the kinds apart.
    """
    materials, parts = layout.materials, []
    colours = tuple(m.colour for m in materials) * (
        len(layout.outlines) if len(materials) == 1 else 1
    )
    for piece, placed in zip(layout.pieces, floor_solids(layout), strict=True):
        mesh = placed.realised()
        each = np.ones(len(mesh.faces), np.int32)
        paint = piece.kind if len(materials) == 1 else materials.index(piece.material)
        attributes: dict[str, Ints] = {
            "kind": piece.kind * each,
            "tile": int(piece.id) * each,
            "whole": piece.whole * each,
        }
        parts.append(
            PolygonMesh(
                mesh.vertices, mesh.faces.ravel(), 3 * each, paint * each, colours, attributes
            )
        )
    return concatenated(parts)

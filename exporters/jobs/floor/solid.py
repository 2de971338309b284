"""The laid floor in 3D."""

from dataclasses import replace

import numpy as np
from shapely import Polygon

from ....core.arrays import Ints
from ...appearance.palette import kind_colours
from ...geometry.polygons import polygons_in
from ...meshes.extrusion import prism
from ...meshes.mesh import PlacedMesh, TriangleMesh
from ...scenes.polygon_mesh import PolygonMesh, concatenated
from .layout import Layout


def floor_solids(layout: Layout) -> list[PlacedMesh]:
    """Return a solid for each piece, in laying order. Whole tiles of one kind share a mesh."""
    kinds, height = layout.options.family.kinds, layout.options.thickness
    # With no grout, a hair's gap keeps neighbours from merging into an invalid solid.
    hair = max(0.01 - layout.options.grout / 2, 0)

    def solid(kind: int, polygon: Polygon) -> TriangleMesh:
        inset = polygons_in(polygon.buffer(-hair, join_style="mitre").simplify(0.002))[0]
        return replace(prism(kinds[kind], inset, height), colours=(kind_colours(len(kinds))[kind],))

    wholes = [solid(kind, outline) for kind, outline in enumerate(layout.outlines)]
    return [
        PlacedMesh(wholes[p.kind] if p.whole else solid(p.kind, p.in_tile_frame), p.placement)
        for p in layout.pieces
    ]


def floor_mesh(layout: Layout) -> PolygonMesh:
    """Return the floor as one mesh in millimetres.

    Faces have the attributes ``kind``, ``tile`` (the piece's number, from 1) and ``whole`` (0 or
    1).
    """
    colours, parts = kind_colours(len(layout.outlines)), []
    for piece, placed in zip(layout.pieces, floor_solids(layout), strict=True):
        mesh = placed.realised()
        each = np.ones(len(mesh.faces), np.int32)
        attributes: dict[str, Ints] = {
            "kind": piece.kind * each,
            "tile": int(piece.id) * each,
            "whole": piece.whole * each,
        }
        parts.append(
            PolygonMesh(
                mesh.vertices, mesh.faces.ravel(), 3 * each, attributes["kind"], colours, attributes
            )
        )
    return concatenated(parts)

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


def floor_copies(layout: Layout) -> list[PlacedMesh]:
    """One solid a piece, in laying order."""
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
    """In millimetres, with each face's kind, piece number and whether that is whole."""
    colours, parts = kind_colours(len(layout.outlines)), []
    for piece, copy in zip(layout.pieces, floor_copies(layout), strict=True):
        mesh = copy.realised()
        each = np.ones(len(mesh.faces), np.int32)
        facts: dict[str, Ints] = {
            "kind": piece.kind * each,
            "tile": int(piece.id) * each,
            "whole": piece.whole * each,
        }
        parts.append(
            PolygonMesh(mesh.vertices, mesh.faces.ravel(), 3 * each, facts["kind"], colours, facts)
        )
    return concatenated(parts)

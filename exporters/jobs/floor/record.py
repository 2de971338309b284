"""The fields of ``floor.json`` that describe the floor as it lies."""

from typing import Any

import shapely
from shapely import Polygon

from ....core.basics.options import data_of, values_of
from ...cutting.options import CutOptions
from ...geometry.sides.notches import name_of
from .cutting import Floor
from .laying.setting_out import reference_corners
from .layout import Layout

_DECIMALS = 5  # of a millimetre


def _points(ring: shapely.LinearRing) -> Any:
    """Return the ring's corners as a list that runs counter-clockwise and is not closed."""
    points = shapely.get_coordinates(ring)
    if not ring.is_ccw:
        points = points[::-1]
    return (points[:-1].round(_DECIMALS) + 0.0).tolist()  # Adding 0 turns -0 into 0.


def _rings(polygon: Polygon) -> dict[str, Any]:
    """Return a polygon as JSON fields. Every ring, even a hole, is counter-clockwise."""
    holes = [_points(ring) for ring in polygon.interiors]
    return {"outer": _points(polygon.exterior), "holes": holes}


def _pieces(layout: Layout) -> list[dict[str, Any]]:
    kinds = layout.options.family.kinds
    oversize = {}
    if layout.options.allowance:
        cut = [piece for piece in layout.pieces if not piece.whole]
        oversize = dict(zip(cut, layout.oversize(cut), strict=True))
    records = []
    for piece in layout.pieces:
        record = {
            "id": piece.id,
            "kind": kinds[piece.kind],
            "whole": piece.whole,
            "material": piece.material.name,
            "stage": piece.stage,
            "fragile": piece.fragile,
            **_rings(piece.polygon),
        }
        if piece in oversize:
            record["oversize"] = _rings(oversize[piece])
        records.append(record)
    return records


def floor_fields(floor: Floor, cut: CutOptions) -> dict[str, Any]:
    layout = floor.layout
    return {
        "options": data_of(layout.options) | values_of(cut),
        "notch": name_of(layout.options.sides),
        "centre": layout.placement.position,
        "rotation": layout.rotation,
        "slivers": layout.slivers._asdict(),
        "room": _rings(layout.room),
        "door": layout.door._asdict(),
        "materials": [material._asdict() for material in layout.materials],
        "pieces": _pieces(layout),
        "grouted": [_rings(fragment) for fragment in layout.grouted],
        "spares": [
            {"id": spare.id, "kind": spare.blank.kind, "material": spare.material}
            for spare in floor.spares
        ],
        "reference_corners": reference_corners(layout).round(_DECIMALS).tolist(),
    }

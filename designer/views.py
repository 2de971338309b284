"""What the page draws, as JSON. Points are in millimetres with y up."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..core import generate
from ..core.basics.errors import Wording
from ..core.basics.options import changed, data_of, values_of
from ..core.families import PLANE_NAMES, get_family
from ..exporters import CutOptions
from ..exporters.appearance.colouring import Scheme, colouring
from ..exporters.geometry.polygons import moved, polygons_in, ring_of
from ..exporters.inputs.rooms.plans.plan import Plan
from ..exporters.jobs.floor.bill import bill_of
from ..exporters.jobs.floor.cutting import Floor
from ..exporters.jobs.floor.laying.clipping import clipped_to
from ..exporters.jobs.floor.laying.materials import materials_of
from ..exporters.jobs.floor.parts import whole_blanks
from ..exporters.jobs.floor.pictures import grout_for
from ..exporters.jobs.floor.summary import warnings_of
from .design import Design, Json

_MOST_SHEETS, _MOST_ROOMS, _MOST_POINTS = 48, 300, 200_000


def _rings(shapes: Iterable[BaseGeometry]) -> list[Any]:
    parts = [part for shape in shapes for part in polygons_in(shape.simplify(0.05))]
    return (
        [shapely.get_coordinates(ring)[:-1].round(2).tolist() for ring in shapely.get_rings(parts)]
        if parts
        else []
    )


@cache
def families() -> list[Json]:
    """Each with a patch that fills the square from -1 to 1."""
    found = []
    for name in PLANE_NAMES:
        half = 2.6 * (family := get_family(name)).mean_area ** 0.5
        tiling = generate(name, size=(2 * half, 2 * half))
        found.append(
            {
                "name": name,
                "title": "Multigrid" if family.directions else family.title,
                "kinds": len(family.kinds),
                "tiles": (tiling.polygons / half).round(3).tolist(),
                "groups": colouring(tiling, Scheme()).groups.tolist(),
            }
        )
    return found


def floor_view(design: Design) -> Json:
    """Whole tiles in the pattern's frame, for the page to clip; and the faults as they lie."""
    options, clipped = design.options, clipped_to(design.room, design.options)
    tiling, (slivers, fragile) = clipped.tiling, clipped.faults()
    known, of_tiles = materials_of(tiling, options, {})
    anchors = tiling.vertices[tiling.tiles[:, 0]] * options.edge
    blanks = whole_blanks(options, clipped.outlines)
    return {
        "values": data_of(options) | values_of(options.for_machine(design.cut)),
        "area": str(options.units.area(design.room.area)),
        "room": _rings([design.room]),
        "floor": _rings([clipped.floor]),
        "door": clipped.door._asdict(),
        "outlines": [ring_of(outline).round(3).tolist() for outline in clipped.outlines],
        "marks": [[line.round(2).tolist() for line in blank.arcs] for blank in blanks],
        "colours": [material.colour for material in known],
        "grout": grout_for([known[k].colour for k in np.unique(of_tiles)]),
        "tiles": np.column_stack([tiling.kinds, of_tiles, anchors, tiling.angles, tiling.centres])
        .round(4)
        .tolist(),
        "slivers": _rings([*clipped.shapes[slivers], *clipped.grouted]),
        "fragile": _rings(clipped.shapes[fragile & ~slivers]),
        "counts": {
            "whole": int(clipped.whole.sum()),
            "cut": int((~clipped.whole).sum()),
            "slivers": int(slivers.sum()) + len(clipped.grouted),
            "fragile": int((fragile & ~slivers).sum()),
        },
    }


def best_place(design: Design) -> Json:
    placement = clipped_to(
        design.room, changed(design.options, centre=None, rotation=None)
    ).placement
    return {"centre": placement.position, "rotation": round(float(np.degrees(placement.angle)), 1)}


def cut_view(floor: Floor, cut: CutOptions) -> Json:
    """The bill, and one of each set of sheets that are alike."""
    colours = {material.name: material.colour for material in floor.layout.materials}
    alike = {(sheet.material, sheet.pattern): sheet for sheet in floor.sheets}
    counts = Counter((sheet.material, sheet.pattern) for sheet in floor.sheets)
    return {
        "size": cut.sheet,
        "edge": floor.layout.options.edge,
        "colours": colours,
        "bill": [row._asdict() for row in bill_of(floor, cut)],
        "warnings": [Wording().phrase(note.phrase) for note in warnings_of(floor.layout)],
        "sheets": [
            {
                "material": sheet.material,
                "copies": counts[key],
                "rings": _rings(moved(part.blank.outline, at) for part, at in sheet.parts),
            }
            for key, sheet in list(alike.items())[:_MOST_SHEETS]
        ],
    }


def plan_view(plan: Plan) -> Json:
    rooms = (plan.rooms or plan.outlines)[:_MOST_ROOMS]
    lines, total = [], 0
    for line in sorted(plan.lines, key=lambda line: -np.ptp(line.points)):
        if (total := total + len(line.points)) <= _MOST_POINTS:
            lines.append(line.points.round(3).tolist())
    return {
        "lines": lines,
        "rooms": [
            {
                "number": room.number,
                "name": room.name,
                "size": room.size,
                "ring": ring_of(room.ring.polygon).round(3).tolist(),
            }
            for room in rooms
        ],
    }

"""What the page draws, as JSON. Points are in millimetres with y up."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..core import generate
from ..core.basics.options import asked, changed, data_of, values_of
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
from .wording import PageLabels

# The page draws no more than these, so that it stays quick.
_MOST_SHEETS = 48
_MOST_ROOMS = 300
_MOST_PLAN_POINTS = 200_000

_UNSEEN = 0.05  # millimetres by which an outline may be simplified for the screen
_TILES_ACROSS = 5.2  # in the picture of a family


def _rings(shapes: Iterable[BaseGeometry]) -> list[Any]:
    parts = [part for shape in shapes for part in polygons_in(shape.simplify(_UNSEEN))]
    if not parts:
        return []
    rings = shapely.get_rings(parts)
    return [shapely.get_coordinates(ring)[:-1].round(2).tolist() for ring in rings]


def _family_view(name: str) -> Json:
    family = get_family(name)
    side = _TILES_ACROSS * family.mean_area**0.5
    tiling = generate(name, size=(side, side))
    return {
        "name": name,
        "title": "Multigrid" if family.directions else family.title,
        "kinds": len(family.kinds),
        "tiles": (tiling.polygons / (side / 2)).round(3).tolist(),
        "groups": colouring(tiling, Scheme()).groups.tolist(),
    }


@cache
def families() -> list[Json]:
    """Return each family with a patch that fills the square from -1 to 1."""
    return [_family_view(name) for name in PLANE_NAMES]


def floor_view(design: Design) -> Json:
    """Return whole tiles in the pattern's frame, for the page to clip, and faults in the room's."""
    options = design.options
    clipped = clipped_to(design.room, options)
    tiling = clipped.tiling
    slivers, fragile = clipped.faults()
    only_fragile = fragile & ~slivers
    known, of_tiles = materials_of(tiling, options, {})
    anchors = tiling.vertices[tiling.tiles[:, 0]] * options.edge
    tiles = np.column_stack([tiling.kinds, of_tiles, anchors, tiling.angles, tiling.centres])
    blanks = whole_blanks(options, clipped.outlines)
    values = data_of(options) | values_of(options.for_machine(design.cut))
    given = asked(options) | asked(design.cut)
    return {
        "values": values,
        "implied": {name: value for name, value in values.items() if name not in given},
        "area": str(options.units.area(design.room.area)),
        "room": _rings([design.room]),
        "floor": _rings([clipped.floor]),
        "door": clipped.door._asdict(),
        "outlines": [ring_of(outline).round(3).tolist() for outline in clipped.outlines],
        "marks": [[line.round(2).tolist() for line in blank.arcs] for blank in blanks],
        "colours": [material.colour for material in known],
        "grout": grout_for([known[index].colour for index in np.unique(of_tiles)]),
        "tiles": tiles.round(4).tolist(),
        "slivers": _rings([*clipped.shapes[slivers], *clipped.grouted]),
        "fragile": _rings(clipped.shapes[only_fragile]),
        "counts": {
            "whole": int(clipped.whole.sum()),
            "cut": int((~clipped.whole).sum()),
            "slivers": int(slivers.sum()) + len(clipped.grouted),
            "fragile": int(only_fragile.sum()),
        },
    }


def best_place(design: Design) -> Json:
    """Return the centre and the rotation at which the walls cut the fewest slivers."""
    unplaced = changed(design.options, centre=None, rotation=None)
    placement = clipped_to(design.room, unplaced).placement
    return {"centre": placement.position, "rotation": round(float(np.degrees(placement.angle)), 1)}


def cut_view(floor: Floor, cut: CutOptions, labels: PageLabels) -> Json:
    """Return the bill, the warnings, and one of each set of sheets that are alike."""
    colours = {material.name: material.colour for material in floor.layout.materials}
    alike = {(sheet.material, sheet.pattern): sheet for sheet in floor.sheets}
    counts = Counter((sheet.material, sheet.pattern) for sheet in floor.sheets)
    return {
        "size": cut.sheet,
        "edge": floor.layout.options.edge,
        "colours": colours,
        "bill": [row._asdict() for row in bill_of(floor, cut)],
        "notes": labels.notes(warnings_of(floor.layout)),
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
    """Return the plan's rooms, and as many of its lines as can be drawn, the largest first."""
    rooms = (plan.rooms or plan.outlines)[:_MOST_ROOMS]
    lines = []
    point_count = 0
    for line in sorted(plan.lines, key=lambda line: -np.ptp(line.points)):
        point_count += len(line.points)
        if point_count > _MOST_PLAN_POINTS:
            break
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

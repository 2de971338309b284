"""A survey as a list and as a numbered picture."""

from typing import Any

import numpy as np
import shapely

from ....core.errors import Wording
from ...appearance.palette import ACCENT, FAINT, INK, PAPER, PATCHWORK, blend
from ...drawings.drawing import Dots, Drawing, DrawingItem, Label, Paths, bounds_of
from ...geometry.polygons import ring_of
from .survey import Survey

_MOST_DRAWN = 60


def listing(found: Survey, wording: Wording) -> dict[str, Any]:
    """Return the fields of a ``quasitile-outlines`` file. ``wording`` phrases its warnings."""
    records = [
        {
            "number": number,
            "width": round(outline.size[0], 6),
            "height": round(outline.size[1], 6),
            "area": round(polygon.area, 6),
            "holes": len(polygon.interiors),
            "layer": outline.ring.layer,
            "inside": [round(c, 3) for c in found.own(polygon.point_on_surface().coords[0][:2])],  # type: ignore[arg-type]
        }
        for number, outline in enumerate(found.outlines, 1)
        for polygon in [outline.polygon]
    ]
    outermost = sum(not outline.depth for outline in found.outlines)
    doubts = [found.doubt(found.outlines[0]), *map(found.describe, found.faults[:3])]
    return {
        "format": "quasitile-outlines",
        "version": 1,
        "unit": found.unit,
        "unit_declared": found.declared,
        "outlines": records[:outermost],
        "inner": records[outermost:],
        "warnings": [wording.error(doubt) for doubt in doubts if doubt],
    }


def outlines_figure(found: Survey) -> Drawing:
    """Draw the lines, the numbered outlines and the worst faults, on a page about 200 mm across."""
    points = np.concatenate([points for points, _ in found.lines])
    unit = float(np.ptp(points, axis=0).max()) / 100
    items: list[DrawingItem] = []
    labels: list[DrawingItem] = []
    numbered = sorted(enumerate(found.outlines[:_MOST_DRAWN], 1), key=lambda pair: pair[1].depth)
    for number, outline in numbered:
        colour = blend((PAPER, PATCHWORK[(number - 1) % len(PATCHWORK)]), 3)[1]
        items.append(Paths([ring_of(outline.ring.polygon)], colour, INK, 0.25 * unit))
        circle = shapely.maximum_inscribed_circle(outline.polygon, unit / 10)
        (x, y), size = circle.coords[0][:2], float(np.clip(circle.length, 2 * unit, 6 * unit))
        labels.append(Dots(np.array([[x, y]]), 0.62 * size, PAPER))
        labels.append(Label(str(number), (x, y - 0.35 * size), size, "middle"))
    items.insert(
        0, Paths([line for line, _ in found.lines], None, FAINT, 0.15 * unit, closed=False)
    )
    items += [Dots(fault.points, 0.8 * unit, ACCENT) for fault in found.faults[:3]]
    return Drawing([*items, *labels], bounds_of(points, 4 * unit), "Outlines").placed(2 / unit)

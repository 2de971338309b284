"""Children that do not fill their parent."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...core.basics.arrays import Floats
from ...core.families.dissections import BadDissection
from ..appearance.palette import CONFLICT, INK, kind_colours
from ..geometry.polygons import polygons_in, ring_of, roomiest
from .drawing import Drawing, DrawingItem, Label, Paths, bounds_of

_SIZE = 150.0  # This is the picture's longer side, in millimetres.
_CHILD = "#e4ecf1"


def _triangles(shape: BaseGeometry) -> list[Floats]:
    """Return a shape as triangles, because it may have holes and a path cannot."""
    parts = [part for part in polygons_in(shape) if part.area > 1e-3]
    return [ring_of(t) for t in shapely.get_parts(shapely.constrained_delaunay_triangles(parts))]


def fault_figure(fault: BadDissection) -> Drawing:
    """Draw the enlarged parent and its numbered children, with each kind of fault in a colour."""
    assert fault.parent is not None
    points = np.concatenate([fault.parent, *fault.children])
    scale = _SIZE / np.ptp(points, axis=0).max()
    parent, *children = (shapely.Polygon(ring * scale) for ring in (fault.parent, *fault.children))
    covered = shapely.Polygon()
    twice = []
    for child in shapely.set_precision(children, 1e-6):
        twice += polygons_in(covered & child)
        covered |= child
    faults = {
        "gap": (parent - covered, kind_colours(2)[1]),
        "overlap": (shapely.union_all(twice), CONFLICT),
        "outside": (covered - parent, kind_colours(5)[4]),
    }
    rings = [*map(ring_of, children)]
    items: list[DrawingItem] = [Paths(rings, _CHILD, layer="children")]
    left, bottom, right, top = bounds_of(points * scale, 6)
    for number, (name, (shape, colour)) in enumerate(faults.items()):
        x = left + 6 + 40 * number
        y = bottom - 6
        key = np.array([(x, y), (x + 5, y), (x + 5, y + 5), (x, y + 5)])
        items.append(
            Paths([*_triangles(shape), key], fill=colour, stroke=colour, width=0.1, layer=name)
        )
        items.append(Label(name, (x + 7, y + 0.7), 5))
    items.append(Paths(rings, stroke=INK, width=0.4, layer="outlines"))
    items.append(Paths([ring_of(parent)], stroke=INK, width=1.2, layer="parent"))
    for number, child in enumerate(children, 1):
        x, y = roomiest(child).middle
        items.append(
            Label(str(number), (x, y - 2), size=min(6, child.area**0.5 / 2), align="middle")
        )
    return Drawing(items, (left, bottom - 11, max(right, left + 120), top), "A faulty substitution")

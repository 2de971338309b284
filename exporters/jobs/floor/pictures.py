"""The floor as drawn items, in the room's coordinates."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.arrays import Floats
from ...appearance.palette import ACCENT, INK, PAPER, blend, kind_colours
from ...cutting.sheets import Part
from ...drawings.drawing import Dots, Drawing, Item, Label, Paths, bounds_of
from ...geometry.polygons import polygons_in, ring_of
from .layout import Layout
from .setting_out import Checkpoint, guide_lines, reference_corners

GROUT = "#d8d2c6"


def filled(
    shapes: Iterable[BaseGeometry],
    fill: str | None,
    stroke: str | None,
    width: float,
    hole: str = PAPER,
) -> list[Item]:
    polygons = [polygon for shape in shapes for polygon in polygons_in(shape)]
    holes = [ring_of(Polygon(ring)) for polygon in polygons for ring in polygon.interiors]
    outer = Paths([ring_of(polygon) for polygon in polygons], fill, stroke, width)
    return [outer, Paths(holes, fill and hole, stroke, width)]


def tints(layout: Layout) -> list[tuple[str, str]]:
    """For each kind, pale enough to write on: for whole tiles, and for cut pieces."""
    return [blend((PAPER, colour), 8)[1:4:2] for colour in kind_colours(len(layout.outlines))]  # type: ignore[misc]


def walls(layout: Layout, width: float) -> list[Item]:
    return filled([layout.room], None, INK, width)


def setting_out(
    layout: Layout, points: Sequence[Checkpoint], unit: float
) -> tuple[Floats, list[Item]]:
    """The guide lines, and the marked points. ``unit`` is a millimetre of paper."""
    places = np.array([point.point for point in points])
    marks: list[Item] = [Dots(places, 1.1 * unit, ACCENT), Dots(places, 0.4 * unit, PAPER)]
    marks += [
        Label(point.name, (x + 1.4 * unit, y + 1.2 * unit), 3 * unit, colour=ACCENT)
        for point, (x, y) in zip(points, places.tolist(), strict=True)
    ]
    middle = np.array(layout.room.centroid.coords[0])
    for name, corner in zip("AB", reference_corners(layout), strict=True):
        x, y = corner + np.sign(corner - middle) * 3 * unit
        marks += [
            Dots(corner[None], 1.1 * unit, INK),
            Label(name, (x, y - 1.4 * unit), 4 * unit, "middle"),
        ]
    return guide_lines(layout), marks


def preview(layout: Layout, parts: Sequence[Part]) -> Drawing:
    """As it will look."""
    unit = float(np.ptp(shapely.get_coordinates(layout.room), axis=0).max()) / 100
    items = filled([layout.room], GROUT, None, 0)
    for kind, colour in enumerate(kind_colours(len(layout.outlines))):
        shapes = [piece.polygon for piece in layout.pieces if piece.kind == kind]
        items += filled(shapes, colour, GROUT, max(unit / 6 - layout.options.grout, 0), GROUT)
    arcs = [
        piece.placement.apply(arc)
        for piece, part in zip(layout.pieces, parts, strict=True)
        for arc in part.blank.arcs
    ]
    items.append(Paths(arcs, None, INK, 0.015 * layout.options.edge, closed=False))
    items += filled([Polygon(ring) for ring in layout.room.interiors], PAPER, None, 0)
    items += walls(layout, 0.3 * unit)
    return Drawing(items, bounds_of(shapely.get_coordinates(layout.room), 2 * unit), "The floor")

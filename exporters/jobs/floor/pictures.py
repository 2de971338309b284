"""The floor as drawn items, in the room's coordinates."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.arrays import Floats
from ...appearance.palette import ACCENT, INK, PAPER, blend, kind_colours
from ...cutting.sheets import Part
from ...drawings.drawing import Dots, Drawing, DrawingItem, Label, Paths, bounds_of
from ...geometry.polygons import polygons_in, ring_of
from .layout import Layout
from .setting_out import Checkpoint, guide_lines, reference_corners

GROUT = "#d8d2c6"


class Tints(NamedTuple):
    """The colours of one kind of tile on the plan, pale enough to write on."""

    whole: str
    cut: str


class SettingOut(NamedTuple):
    guides: Floats
    """(2, 2, 2): the ``guide_lines``, left for the caller to clip and draw."""
    marks: list[DrawingItem]
    """Dots and labels for the checkpoints and the corners A and B."""


def filled(
    shapes: Iterable[BaseGeometry],
    fill: str | None,
    stroke: str | None,
    width: float,
    hole: str = PAPER,
) -> list[DrawingItem]:
    """Draw the polygons in the shapes. ``Paths`` have no holes, so those are painted ``hole``."""
    polygons = [polygon for shape in shapes for polygon in polygons_in(shape)]
    holes = [ring_of(Polygon(ring)) for polygon in polygons for ring in polygon.interiors]
    outer = Paths([ring_of(polygon) for polygon in polygons], fill, stroke, width)
    return [outer, Paths(holes, fill and hole, stroke, width)]


def tints(layout: Layout) -> list[Tints]:
    shades = [blend((PAPER, colour), 8) for colour in kind_colours(len(layout.outlines))]
    return [Tints(whole=shade[1], cut=shade[3]) for shade in shades]


def walls(layout: Layout, width: float) -> list[DrawingItem]:
    return filled([layout.room], None, INK, width)


def setting_out(layout: Layout, points: Sequence[Checkpoint], unit: float) -> SettingOut:
    """Draw what is to be marked on the floor, at a scale of 1:``unit``."""
    positions = np.array([point.point for point in points])
    marks: list[DrawingItem] = [
        Dots(positions, 1.1 * unit, ACCENT),
        Dots(positions, 0.4 * unit, PAPER),
    ]
    marks += [
        Label(point.name, (x + 1.4 * unit, y + 1.2 * unit), 3 * unit, colour=ACCENT)
        for point, (x, y) in zip(points, positions.tolist(), strict=True)
    ]
    middle = np.array(layout.room.centroid.coords[0])
    for name, corner in zip("AB", reference_corners(layout), strict=True):
        x, y = corner + np.sign(corner - middle) * 3 * unit
        marks += [
            Dots(corner[None], 1.1 * unit, INK),
            Label(name, (x, y - 1.4 * unit), 4 * unit, "middle"),
        ]
    return SettingOut(guide_lines(layout), marks)


def floor_figure(layout: Layout, parts: Sequence[Part]) -> Drawing:
    """Draw the finished floor. ``parts`` are the pieces' own, in order, and give their marks."""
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

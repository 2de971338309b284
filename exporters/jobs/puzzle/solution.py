"""The picture of the finished puzzle, with the counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.model.tiling import Tiling
from ...appearance.palette import INK, MARK, PAPER, TRAY, TRAY_FLOOR, blend
from ...drawings.drawing import Drawing, DrawingItem, Label, Paths, bounds_of
from ...geometry.marks import on_tiles
from ...geometry.placement import Placement
from ...geometry.polygons import moved, polygons_in, ring_of, roomiest
from .options import PuzzleOptions
from .pieces import PuzzlePiece
from .tray import Tray


class TrayMap(NamedTuple):
    """One layer of a tray, in the patch's frame."""

    title: str
    parts: dict[str, Polygon]
    """By the label that each carries."""


def _assembled(
    patch: Tiling, pieces: list[PuzzlePiece], edge: float, detail: float
) -> list[DrawingItem]:
    items: list[DrawingItem] = []
    for kind, piece in enumerate(pieces):
        outline = on_tiles(
            ring_of(piece.outline.simplify(detail)), patch, patch.kinds == kind, edge
        )
        items.append(Paths(outline, fill=piece.colour, layer="pieces"))
        for mark in polygons_in((piece.marks & piece.outline).simplify(detail)):
            items.append(
                Paths(
                    on_tiles(ring_of(mark), patch, patch.kinds == kind, edge), MARK, layer="pieces"
                )
            )
        # Light lines part the pieces best, unless they could be taken for marks.
        line, width = (MARK, 0.03) if piece.marks.is_empty else (INK, 0.012)
        width *= edge * max(patch.family.mean_area**0.5, 1)
        items.append(Paths(outline, stroke=line, width=width, layer="pieces"))
    return items


def _tray_map(layer: TrayMap, corner: tuple[float, float], size: float) -> list[DrawingItem]:
    """Which part goes where, in a square of this size."""
    shapes = list(layer.parts.values())
    left, bottom, right, top = shapely.total_bounds(shapes)
    scale = size / max(right - left, top - bottom)
    line, height = 0.004 * size / scale, min(0.08, 0.3 / len(shapes) ** 0.5) * size / scale
    holes = [ring_of(Polygon(ring)) for shape in shapes for ring in shape.interiors]
    rings = [ring_of(shape.simplify(line / 4)) for shape in shapes]
    # Every other part is paler, to show the seams.
    items: list[DrawingItem] = [
        Paths(rings[start::2], colour, INK, line, layer="map")
        for start, colour in enumerate((TRAY, blend((PAPER, TRAY), 3)[1]))
    ]
    items.append(Paths(holes, PAPER, INK, line, layer="map"))
    middle = np.array([left + right, bottom + top]) / 2
    for label, shape in layer.parts.items():
        x, y = (spot := roomiest(shape)).middle
        if spot.radius < height and shapely.union_all(shapes).distance(shapely.Point(middle)):
            # A frame is too narrow to write on, so its label goes beside it.
            near = np.array(shapely.shortest_line(shape, shapely.Point(middle)).coords[0])
            beside = spot.middle if len(shapes) > 2 else near
            x, y = middle + (beside - middle) * 0.62
        items.append(Label(label, (x, y - 0.35 * height), height, "middle", layer="map"))
    return [item.placed(scale, corner - scale * np.array([left, bottom])) for item in items]


def solution(
    patch: Tiling,
    pieces: list[PuzzlePiece],
    tray: Tray | None,
    maps: Sequence[TrayMap],
    options: PuzzleOptions,
    gaps: BaseGeometry | None = None,
) -> Drawing:
    """``gaps`` are where the tray has no rim."""
    items: list[DrawingItem] = []
    left, bottom, right, top = bounds_of(patch.vertices * options.edge, 0.1 * options.edge)
    if tray:
        left, bottom, right, top = tray.outline.bounds
        items.append(Paths([ring_of(tray.outline)], TRAY, layer="tray"))
        floor = tray.pocket if gaps is None else (tray.pocket | gaps) & tray.outline
        items.append(Paths([ring_of(floor)], TRAY_FLOOR, layer="tray"))
    unit = max(right - left, top - bottom) / 100
    items += _assembled(patch, pieces, options.edge, unit / 100)

    x, y = right + 6 * unit, top - 4 * unit
    items.append(Label(patch.family.title, (x, y), 3.6 * unit))
    sizes = f"{len(patch)} pieces, {options.edge:g} mm edge, {options.clearance:g} mm clearance"
    items.append(Label(sizes, (x, y := y - 4.5 * unit), 2.1 * unit))
    row = min(15.0, 50 / len(pieces)) * unit
    scale = 0.9 * row / (options.edge * max(np.ptp(p.tile.outline, axis=0).min() for p in pieces))
    scale = min(scale, 20 * unit / (patch.family.diameter * options.edge))
    for piece, count in zip(pieces, patch.counts.values(), strict=True):
        y -= row
        tall = np.ptp(piece.tile.outline, axis=0).argmax() * np.pi / 2
        shapes = [
            moved(shape, Placement(tall))
            for shape in (piece.outline, *polygons_in(piece.marks & piece.outline))
        ]
        middle = shapely.get_coordinates(shapes[0].envelope.centroid)[0]
        at = np.array([x + 10 * unit, y + 0.3 * row]) - scale * middle
        body, *marks = (ring_of(shape) * scale + at for shape in shapes)
        items += [Paths([body], piece.colour), Paths(marks, MARK)]
        items.append(Paths([body], stroke=INK, width=0.15 * unit))
        size = min(3 * unit, 0.7 * row)
        items.append(
            Label(f"{count} x {piece.tile.name}", (x + 23 * unit, y + 0.3 * row - size / 3), size)
        )
    size = 32 * unit if len(maps) == 1 else 22 * unit
    for number, layer in enumerate(maps):
        y -= 0 if number % 2 else size + 10 * unit
        left_of_map = x + number % 2 * (size + 3 * unit)
        items.append(Label(layer.title, (left_of_map, y + size + 2.5 * unit), 2.1 * unit))
        items += _tray_map(layer, (left_of_map, y), size)
    page = (left - 3 * unit, min(bottom, y - 3 * unit) - 3 * unit, x + 50 * unit, top + 3 * unit)
    return Drawing(items, page, f"{patch.family.title}: solution")

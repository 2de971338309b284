"""The picture of the finished puzzle, with the counts."""

import numpy as np
import shapely

from ....core.tiling import Tiling
from ...appearance.palette import INK, MARK, TRAY, TRAY_FLOOR
from ...drawings.drawing import Drawing, DrawingItem, Label, Paths, bounds_of
from ...geometry.marks import on_tiles
from ...geometry.placement import Placement
from ...geometry.polygons import moved, polygons_in, ring_of
from .options import PuzzleOptions
from .pieces import PuzzlePiece
from .tray import Tray


def _assembled(
    patch: Tiling, pieces: list[PuzzlePiece], edge: float, detail: float
) -> list[DrawingItem]:
    items: list[DrawingItem] = []
    for kind, piece in enumerate(pieces):
        outline = on_tiles(
            ring_of(piece.outline.simplify(detail)), patch, patch.kinds == kind, edge
        )
        items.append(Paths(outline, fill=piece.mesh.colours[0], layer="pieces"))
        for mark in polygons_in(piece.marks.simplify(detail)):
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


def _tray_map(tray: Tray, corner: tuple[float, float], size: float) -> list[DrawingItem]:
    """Which part of the tray goes where, in a square of this size."""
    left, bottom, right, top = tray.outline.bounds
    scale = size / max(right - left, top - bottom)
    items: list[DrawingItem] = [
        Paths([ring_of(part) for part in tray.parts], TRAY, INK, 0.004 * size / scale)
    ]
    height = 0.3 * np.sqrt(tray.outline.area / len(tray.parts))
    for number, part in enumerate(tray.parts, 1):
        middle = (part.centroid.x, part.centroid.y - 0.35 * height)
        items.append(Label(str(number), middle, height, "middle"))
    return [item.placed(scale, corner - scale * np.array([left, bottom])) for item in items]


def solution(
    patch: Tiling, pieces: list[PuzzlePiece], tray: Tray | None, options: PuzzleOptions
) -> Drawing:
    items: list[DrawingItem] = []
    left, bottom, right, top = bounds_of(patch.vertices * options.edge, 0.1 * options.edge)
    if tray:
        left, bottom, right, top = tray.outline.bounds
        items.append(Paths([ring_of(tray.outline)], TRAY, layer="tray"))
        items.append(Paths([ring_of(tray.pocket)], TRAY_FLOOR, layer="tray"))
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
            moved(shape, Placement(tall)) for shape in (piece.outline, *polygons_in(piece.marks))
        ]
        middle = shapely.get_coordinates(shapes[0].envelope.centroid)[0]
        at = np.array([x + 10 * unit, y + 0.3 * row]) - scale * middle
        body, *marks = (ring_of(shape) * scale + at for shape in shapes)
        items += [Paths([body], piece.mesh.colours[0]), Paths(marks, MARK)]
        items.append(Paths([body], stroke=INK, width=0.15 * unit))
        size = min(3 * unit, 0.7 * row)
        items.append(
            Label(f"{count} x {piece.tile.name}", (x + 23 * unit, y + 0.3 * row - size / 3), size)
        )
    if tray and len(tray.parts) > 1:
        items.append(Label("Tray parts", (x, y := y - 8 * unit), 2.1 * unit))
        items += _tray_map(tray, (x, y := y - 34 * unit), 32 * unit)
    page = (left - 3 * unit, min(bottom, y - 3 * unit) - 3 * unit, x + 50 * unit, top + 3 * unit)
    return Drawing(items, page, f"{patch.family.title}: solution")

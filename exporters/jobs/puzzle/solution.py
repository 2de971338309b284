"""The picture of the finished puzzle, with the counts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....core.basics.arrays import Floats, rotated
from ....core.model.tiling import Tiling
from ...appearance.palette import INK, MARK, PAPER, TRAY, TRAY_FLOOR, blend
from ...appearance.style import Line
from ...drawings.drawing import Drawing, DrawingItem, Label, Paths, bounds_of
from ...geometry.placement import Placement
from ...geometry.polygons import moved, polygons_in, ring_of, roomiest
from .colours import PieceColours
from .options import PuzzleOptions
from .pieces import PuzzlePiece, places_of
from .tray import Tray

# Sizes on the page are in units of a hundredth of the puzzle's width, and are a matter of
# appearance. The legend stands to the right of the puzzle, and the tray's maps under the legend.
_HALF_A_CAPITAL = 0.35  # of the font's size: from the baseline to the middle of a label
_INSIDE_THE_FRAME = 0.62  # how far out from the middle of its map a frame's label stands


class TrayMap(NamedTuple):
    """A map of one layer of a tray, in the patch's coordinates."""

    title: str
    parts: dict[str, Polygon]
    """The parts, by the label that each carries."""


def piece_items(
    piece: PuzzlePiece,
    places: Sequence[Placement],
    fill: str,
    line: Line,
    detail: float,
    mark: str = MARK,
) -> list[DrawingItem]:
    """Draw copies of a piece, without any detail finer than ``detail``."""
    angles = np.array([at.angle for at in places]).reshape(-1, 1)
    positions = np.array([at.position for at in places]).reshape(-1, 1, 2)

    def place(ring: Floats) -> Floats:
        return np.asarray(rotated(ring[None], angles) + positions)

    outlines = place(ring_of(piece.outline.simplify(detail)))
    marks = polygons_in((piece.marks & piece.outline).simplify(detail))
    return [
        Paths(outlines, fill=fill, layer="pieces"),
        *(Paths(place(ring_of(each)), fill=mark, layer="pieces") for each in marks),
        Paths(outlines, stroke=line.colour, width=line.width, layer="pieces"),
    ]


def assembled_items(
    patch: Tiling,
    pieces: list[PuzzlePiece],
    colours: PieceColours | None,
    edge: float,
    detail: float,
) -> list[DrawingItem]:
    """Draw every piece in its place."""
    items: list[DrawingItem] = []
    places = places_of(patch, edge)
    size = edge * max(patch.family.mean_area**0.5, 1)
    for kind, piece in enumerate(pieces):
        # Light lines part the pieces best, unless they could be taken for marks.
        line = Line(MARK, 0.03 * size) if piece.marks.is_empty else Line(INK, 0.012 * size)
        for number, fill in enumerate(colours.colours if colours else [piece.colour]):
            chosen = patch.kinds == kind
            if colours:
                chosen &= colours.groups == number
            own = [places[tile] for tile in np.flatnonzero(chosen)]
            items += piece_items(piece, own, fill, line, detail)
    return items


def _label_place(shape: Polygon, shapes: list[Polygon], middle: Floats, height: float) -> Floats:
    """Return the middle (2,) of the label of one of a map's shapes."""
    spot = roomiest(shape)
    centre = shapely.Point(middle)
    if spot.radius >= height or shapely.union_all(shapes).distance(centre) == 0:
        return np.asarray(spot.middle)
    # A frame is too narrow to write on, so its label goes beside it, on the inside.
    if len(shapes) > 2:
        beside = np.asarray(spot.middle)
    else:
        beside = np.array(shapely.shortest_line(shape, centre).coords[0])
    return np.asarray(middle + (beside - middle) * _INSIDE_THE_FRAME)


def _tray_map(layer: TrayMap, corner: tuple[float, float], size: float) -> list[DrawingItem]:
    """Draw which part goes where, in a square of this size with this lower left corner."""
    shapes = list(layer.parts.values())
    left, bottom, right, top = shapely.total_bounds(shapes)
    scale = size / max(right - left, top - bottom)
    line = 0.004 * size / scale
    height = min(0.08, 0.3 / len(shapes) ** 0.5) * size / scale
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
        x, y = _label_place(shape, shapes, middle, height)
        baseline = y - _HALF_A_CAPITAL * height
        items.append(Label(label, (x, baseline), height, "middle", layer="map"))
    return [item.placed(scale, corner - scale * np.array([left, bottom])) for item in items]


def _legend_row(
    piece: PuzzlePiece,
    count: int,
    corner: tuple[float, float],
    row: float,
    scale: float,
    unit: float,
) -> list[DrawingItem]:
    """Draw one kind of piece, lying on its side, and say how many of it the set has."""
    x, y = corner
    turn = np.ptp(piece.tile.outline, axis=0).argmax() * np.pi / 2
    shapes = [
        moved(shape, Placement(turn))
        for shape in (piece.outline, *polygons_in(piece.marks & piece.outline))
    ]
    middle = shapely.get_coordinates(shapes[0].envelope.centroid)[0]
    shift = np.array([x + 10 * unit, y + 0.3 * row]) - scale * middle
    body, *marks = (ring_of(shape) * scale + shift for shape in shapes)
    size = min(3 * unit, 0.7 * row)
    return [
        Paths([body], fill=piece.colour),
        Paths(marks, fill=MARK),
        Paths([body], stroke=INK, width=0.15 * unit),
        Label(f"{count} x {piece.tile.name}", (x + 23 * unit, y + 0.3 * row - size / 3), size),
    ]


def _legend(
    patch: Tiling,
    pieces: list[PuzzlePiece],
    options: PuzzleOptions,
    corner: tuple[float, float],
    unit: float,
) -> tuple[list[DrawingItem], float]:
    """Draw the title, the sizes and the counts from this corner down. Also return the lowest y."""
    x, y = corner
    items: list[DrawingItem] = [Label(patch.family.title, (x, y), 3.6 * unit)]
    y -= 4.5 * unit
    sizes = f"{len(patch)} pieces, {options.edge:g} mm edge, {options.clearance:g} mm clearance"
    items.append(Label(sizes, (x, y), 2.1 * unit))
    row = min(15.0, 50 / len(pieces)) * unit
    tallest = max(np.ptp(piece.tile.outline, axis=0).min() for piece in pieces)
    scale = min(
        0.9 * row / (options.edge * tallest), 20 * unit / (patch.family.diameter * options.edge)
    )
    for piece, count in zip(pieces, patch.counts.values(), strict=True):
        y -= row
        items += _legend_row(piece, count, (x, y), row=row, scale=scale, unit=unit)
    return items, y


def _colour_key(
    colours: PieceColours, corner: tuple[float, float], unit: float
) -> tuple[list[DrawingItem], float]:
    """Draw each colour with its count, from this corner down. Also return the lowest y."""
    x, top = corner
    square = np.array([[(0, 0), (3, 0), (3, 3), (0, 3)]]) * unit
    items: list[DrawingItem] = []
    y = top
    for number, count in enumerate(colours.counts):
        row, column = divmod(number, 2)
        left, y = x + 24 * unit * column, top - (7 + 5 * row) * unit
        items.append(Paths(square + np.array([left, y]), colours.colours[number], INK, 0.1 * unit))
        text = f"{count} x colour {colours.letters[number]}"
        items.append(Label(text, (left + 4.5 * unit, y + 0.7 * unit), 2.1 * unit))
    return items, y


def _tray_maps(
    maps: Sequence[TrayMap], corner: tuple[float, float], unit: float
) -> tuple[list[DrawingItem], float]:
    """Draw the maps, two to a row, from this corner down. Also return the lowest y."""
    x, y = corner
    items: list[DrawingItem] = []
    size = 32 * unit if len(maps) == 1 else 22 * unit
    for number, layer in enumerate(maps):
        column = number % 2
        if column == 0:
            y -= size + 10 * unit
        left = x + column * (size + 3 * unit)
        items.append(Label(layer.title, (left, y + size + 2.5 * unit), 2.1 * unit))
        items += _tray_map(layer, (left, y), size)
    return items, y


def solution(
    patch: Tiling,
    pieces: list[PuzzlePiece],
    tray: Tray | None,
    maps: Sequence[TrayMap],
    options: PuzzleOptions,
    gaps: BaseGeometry | None = None,
    colours: PieceColours | None = None,
) -> Drawing:
    """Draw the finished puzzle at full size. ``gaps`` are the places where the tray has no rim."""
    items: list[DrawingItem] = []
    left, bottom, right, top = bounds_of(patch.vertices * options.edge, 0.1 * options.edge)
    if tray:
        left, bottom, right, top = tray.outline.bounds
        items.append(Paths([ring_of(tray.outline)], TRAY, layer="tray"))
        floor = tray.pocket if gaps is None else (tray.pocket | gaps) & tray.outline
        items.append(Paths([ring_of(floor)], TRAY_FLOOR, layer="tray"))
    unit = max(right - left, top - bottom) / 100
    items += assembled_items(patch, pieces, colours, options.edge, detail=unit / 100)

    x = right + 6 * unit
    if colours:  # The kinds then have no colour of their own.
        pieces = [replace(piece, colour=TRAY) for piece in pieces]
    legend, y = _legend(patch, pieces, options, (x, top - 4 * unit), unit)
    if colours:
        key, y = _colour_key(colours, (x, y), unit)
        legend += key
    drawn_maps, y = _tray_maps(maps, (x, y), unit)
    page = (left - 3 * unit, min(bottom, y - 3 * unit) - 3 * unit, x + 50 * unit, top + 3 * unit)
    return Drawing([*items, *legend, *drawn_maps], page, f"{patch.family.title}: solution")

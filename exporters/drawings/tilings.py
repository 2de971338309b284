"""A tiling as a picture, and its inflation steps side by side."""

from dataclasses import replace
from itertools import product

import numpy as np

from ...core.basics.errors import counted
from ...core.generating.generation import build
from ...core.generating.request import Request
from ...core.model.family import Family
from ...core.model.tiling import Tiling
from ...core.model.topology import neighbours
from ..appearance.colouring import colouring
from ..appearance.palette import INK, MARK
from ..appearance.style import Line, Style
from ..geometry.insets import tile_rings
from ..geometry.marks import arcs, arrowheads, line_scale, on_tiles
from .drawing import Drawing, DrawingItem, Panel, Paths, bounds_of, panel_grid

PANEL_SIZE = 100.0
"""The side of each picture in a figure of several, in millimetres."""

_ARC_COLOURS = {1: MARK, 2: "#f0506e"}  # by the heads of the arrow that the arc crosses


def _arcs(tiling: Tiling, edge: float) -> list[DrawingItem]:
    return [
        Paths(
            on_tiles(stroke.points * edge, tiling, tiling.kinds == kind, edge),
            stroke=_ARC_COLOURS[stroke.heads],
            width=0.055 * edge * line_scale(tile),
            closed=False,
            layer="arcs",
        )
        for kind, tile in enumerate(tiling.family.prototiles)
        for stroke in arcs(tile)
    ]


def arrow_items(tiling: Tiling, edge: float, gap: float = 0.0) -> list[DrawingItem]:
    """Draw the matching arrows: once on each edge, or inside each tile if a gap parts them.

    ``edge`` and ``gap`` are in millimetres.
    """
    across = neighbours(tiling.tiles)
    heads = []
    for kind, tile in enumerate(tiling.family.prototiles):
        for index, side in enumerate(tile.sides):
            # Of two tiles at an edge, just one has the arrow along its side, and that one draws it.
            chosen = (tiling.kinds == kind) & (side.along or gap > 0 or across[:, index] < 0)
            size, inset = (0.11, 0.09 + gap / edge / 2) if gap else (0.15, 0.0)
            chevrons = arrowheads(tile, index, size, inset) * edge
            heads.append(on_tiles(chevrons, tiling, chosen, edge).reshape(-1, 3, 2))
    return [
        Paths(np.concatenate(heads), stroke=INK, width=0.03 * edge, closed=False, layer="arrows")
    ]


def line_for(family: Family, style: Style) -> Line:
    """Return the line that is drawn round each tile."""
    # Tiles that are several edges across get thicker lines.
    width = 0.03 * style.edge_length * max(family.mean_area**0.5 / 1.3, 1)
    return Line(None if style.gap else INK, width).unless(style.line_colour, style.line_width)


def tiling_figure(tiling: Tiling, style: Style) -> Drawing:
    """Draw a tiling of the plane at true size, with its origin at the drawing's."""
    edge = style.edge_length
    gap = style.gap or 0.0
    colours = colouring(tiling, style.scheme)
    items: list[DrawingItem] = []
    ink, width = line_for(tiling.family, style)
    rings = tile_rings(tiling.family, edge, gap, style.sides)
    for (group, name), (kind, ring) in product(enumerate(colours.names), enumerate(rings)):
        chosen = np.flatnonzero((colours.groups == group) & (tiling.kinds == kind))
        if len(chosen):
            polygons = on_tiles(ring, tiling, chosen, edge)
            items.append(
                Paths(polygons, fill=colours.colours[group], stroke=ink, width=width, layer=name)
            )
    if tiling.loose_edges is not None and style.line_width != 0:
        lines = tiling.vertices[tiling.loose_edges] * edge
        items.append(Paths(lines, stroke=ink or INK, width=width, closed=False, layer="edges"))
    if style.marks != "none":
        items += _arcs(tiling, edge) if style.marks == "arcs" else arrow_items(tiling, edge, gap)
    return Drawing(items, bounds_of(tiling.vertices * edge, edge / 4), tiling.family.title)


def texture_figure(tiling: Tiling, style: Style) -> Drawing:
    """Draw exactly one period of an upright approximant, so that copies of it join seamlessly."""
    assert tiling.periods is not None
    cell = tiling_figure(tiling, style)
    sides = tiling.periods * style.edge_length
    half = np.abs(sides).sum(axis=0) / 2
    middle = np.array(tiling.origin) * style.edge_length
    moves = (np.argwhere(np.ones((3, 3))) - 1) @ sides
    items: list[DrawingItem] = []
    for item in cell.items:
        assert isinstance(item, Paths) and isinstance(item.points, np.ndarray)
        low = item.points.min(axis=1) - middle
        high = item.points.max(axis=1) - middle
        # Path by path, so that copies on both sides of the seam are drawn in the same order.
        reach = np.maximum(low[:, None] + moves, -high[:, None] - moves) < half + item.width
        path, move = np.nonzero(reach.all(axis=2))
        items.append(replace(item, points=item.points[path] + moves[move, None]))
    return replace(cell, items=items, bounds=bounds_of(np.array([middle - half, middle + half])))


def steps_figure(request: Request, style: Style) -> Drawing:
    """Draw the starting patch and each inflation of it, each scaled to the same size."""
    assert request.steps is not None
    panels = []
    for steps in range(request.steps + 1):
        tiling = build(replace(request, steps=steps))
        if tiling.parents is None:
            tiling = replace(tiling, parents=np.arange(len(tiling)))
        count = counted(len(tiling), "tile")
        panels.append(Panel(tiling_figure(tiling, style), f"Step {steps}: {count}"))
    if len(panels) <= 4:
        columns = len(panels)
    elif len(panels) in (5, 6, 9):  # These leave fewer empty places in rows of three.
        columns = 3
    else:
        columns = 4
    return panel_grid(
        panels, columns=columns, size=PANEL_SIZE, title=f"{request.family.title}: inflation"
    )

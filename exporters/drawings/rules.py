"""How an inflation works: each family's rule, and half tiles before they are paired."""

import math
from dataclasses import replace

import numpy as np

from ...core.basics.arrays import Floats, turning
from ...core.generating.generation import inflate
from ...core.methods.loose_tiles import LooseTiles, ring_shapes
from ...core.methods.substitution.hierarchy import Hierarchy
from ...core.methods.substitution.parts import paired, part_corners, substitution_of
from ...core.methods.substitution.patches import hierarchy_of
from ...core.model.family import Clusters, Family
from ...core.model.tiling import Tiling
from ..appearance.colouring import colouring
from ..appearance.palette import INK, MARK, PAPER, blend
from ..appearance.style import Style
from .drawing import Dots, Drawing, DrawingItem, Label, Paths, bounds_of
from .tilings import line_for, tiling_figure


def parts_figure(hierarchy: Hierarchy, steps: int, style: Style, dots: bool = False) -> Drawing:
    """Draw the parts after so many steps. Of two halves one is paler, and their cut is thinner.

    With ``dots``, each has one in its corner 0, which shows how it lies.
    """
    family, edge = hierarchy.family, style.edge_length
    parts = hierarchy.descend(hierarchy.top(steps), steps)
    tiles, numbers = paired(family, parts)
    colours = colouring(tiles.merge_vertices(), style.scheme)
    ink, width = line_for(family, style)
    fills: list[DrawingItem] = []
    lines: list[DrawingItem] = []
    points = []
    ways = np.column_stack([parts.states, colours.groups[numbers]])
    for state, group in np.unique(ways, axis=0).tolist():
        anchors = parts.anchors[(ways == (state, group)).all(axis=1)]
        rings = (anchors[:, None] + part_corners(family)[state]) @ family.basis * edge
        kind, mirrored = divmod(state // family.order, 2)
        is_half = rings.shape[1] < len(family.prototiles[kind].corners)
        is_paler = mirrored and is_half
        colour = blend((colours.colours[group], PAPER), 4)[1 if is_paler else 0]
        fills.append(
            Paths(rings, fill=colour, stroke=ink, width=width / 4, layer=colours.names[group])
        )
        lines.append(Paths(rings, stroke=ink, width=width, closed=not is_half, layer="sides"))
        if dots:
            lines.append(
                Dots(
                    _in_corner(rings, 4.5 * width), radius=1.4 * width, colour=MARK, layer="corners"
                )
            )
        points.append(rings.reshape(-1, 2))
    items = sorted(fills, key=lambda item: item.layer) + sorted(lines, key=lambda item: item.layer)
    return Drawing(items, bounds_of(np.concatenate(points), edge / 4), f"{family.title}: halves")


def _in_corner(rings: Floats, distance: float) -> Floats:
    """Return (rings, 2): a point inside corner 0, at least half the distance from both of its
    sides.
    """
    corners = rings @ np.array([1, 1j])
    ahead, behind = (corners[:, k] - corners[:, 0] for k in (1, -1))
    hand = np.sign((corners.conj() * np.roll(corners, -1, axis=1)).imag.sum(axis=1))
    half = hand * np.angle(behind / ahead) % (2 * np.pi) / 2
    way = ahead / np.abs(ahead) * turning(hand * half)
    inside = corners[:, 0] + way * distance * np.maximum(0.5 / np.sin(np.minimum(half, 1.5)), 1)
    return np.column_stack([inside.real, inside.imag])


def _patch(family: Family, tiles: list[tuple[str, int, tuple[int, ...]]]) -> Tiling:
    """Return the tiling of tiles that are each given by a kind, a turn and an anchor."""
    shape_ids = [family.kinds.index(kind) * family.order + turn for kind, turn, _ in tiles]
    anchors = np.array([at for *_, at in tiles])
    return LooseTiles(ring_shapes(family), np.array(shape_ids), anchors).merge_vertices()


def _rows(family: Family, style: Style) -> dict[str, tuple[Drawing, Drawing]]:
    """Return the drawings of each tile or cluster before one step and after it, by its name."""
    rule = family.substitution
    if isinstance(rule, Clusters):
        style = style if style.colour else replace(style, colour="odd")
        patches = {
            name: _patch(family, [(kind, turn, at.coords) for kind, turn, at in tiles])
            for name, tiles in (("plain", rule.plain), ("compound", rule.compound))
        }
        return {
            name: (tiling_figure(patch, style), tiling_figure(inflate(patch), style))
            for name, patch in patches.items()
        }
    rows = {}
    width = line_for(family, style).width
    for tile in family.prototiles:
        hierarchy = hierarchy_of(_patch(family, [(tile.name, 0, tile.corners[0].coords)]), 1)
        before, after = (parts_figure(hierarchy, steps, style, dots=True) for steps in (0, 1))
        enlarged = tile.outline @ np.array([1, 1j]) * complex(*substitution_of(family).factor.xy)
        ring = np.column_stack([enlarged.real, enlarged.imag]) * style.edge_length
        outline = Paths(
            ring[None], stroke=style.line_colour or INK, width=2 * width, layer="parent"
        )
        rows[tile.name] = before, replace(after, items=[*after.items, outline])
    return rows


def _columns_for(rows: int) -> int:
    """Return how many columns the rules of so many tiles are set out in."""
    if rows == 1:
        return 1
    return 2 if rows < 7 else 3


def rule_figure(family: Family, style: Style) -> Drawing:
    """Draw each prototile, an arrow, and its children, all to one scale."""
    rows = _rows(family, style)
    left, right = (max(row[side].width for row in rows.values()) for side in (0, 1))
    height = max(after.height for _, after in rows.values())
    unit = (left + right) / 16
    columns = _columns_for(len(rows))
    across = left + right + 5 * unit
    down = height + 2 * unit
    items: list[DrawingItem] = []
    arrow = np.array([[(0, 0), (2, 0), (2, 0)], [(1.5, 0.4), (2, 0), (1.5, -0.4)]]) * unit
    for number, (name, pair) in enumerate(rows.items()):
        x = number % columns * across
        y = -(number // columns) * down
        for drawing, middle in zip(pair, (left / 2, left + 3 * unit + right / 2), strict=True):
            centre = np.reshape(drawing.bounds, (2, 2)).mean(axis=0)
            items += drawing.placed(1, (x + middle, y) - centre).items
        placed = arrow + np.array([x + left + unit / 2, y])
        items.append(Paths(placed, stroke=INK, width=unit / 9, closed=False, layer="arrows"))
        below = (x + left / 2, y - pair[0].height / 2 - unit)
        items.append(Label(name, below, size=0.9 * unit, align="middle"))
    bottom = down / 2 - math.ceil(len(rows) / columns) * down
    bounds = (-unit, bottom, columns * across - unit, down / 2)
    return Drawing(items, bounds, f"{family.title}: rule")

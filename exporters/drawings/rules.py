"""How an inflation works: each family's rule, and half tiles before they are paired."""

from dataclasses import replace

import numpy as np

from ...core.basics.arrays import Floats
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
    colours, (ink, width) = colouring(tiles.merge_vertices(), style.scheme), line_for(family, style)
    fills, lines, points = list[DrawingItem](), list[DrawingItem](), []
    ways = np.column_stack([parts.states, colours.groups[numbers]])
    for state, group in np.unique(ways, axis=0).tolist():
        anchors = parts.anchors[(ways == (state, group)).all(axis=1)]
        rings = (anchors[:, None] + part_corners(family)[state]) @ family.basis * edge
        kind, mirrored = divmod(state // family.order, 2)
        is_half = rings.shape[1] < len(family.prototiles[kind].corners)
        colour = blend((colours.colours[group], PAPER), 4)[int(mirrored and is_half)]
        fills.append(Paths(rings, colour, ink, width / 4, layer=colours.names[group]))
        lines.append(Paths(rings, None, ink, width, closed=not is_half, layer="sides"))
        lines += [Dots(_in_corner(rings, 4.5 * width), 1.4 * width, MARK, "corners")] * dots
        points.append(rings.reshape(-1, 2))
    items = sorted(fills, key=lambda item: item.layer) + sorted(lines, key=lambda item: item.layer)
    return Drawing(items, bounds_of(np.concatenate(points), edge / 4), f"{family.title}: halves")


def _in_corner(rings: Floats, distance: float) -> Floats:
    """(rings, 2): a point inside corner 0, at least half the distance from both of its sides."""
    corners = rings @ np.array([1, 1j])
    ahead, behind = (corners[:, k] - corners[:, 0] for k in (1, -1))
    hand = np.sign((corners.conj() * np.roll(corners, -1, axis=1)).imag.sum(axis=1))
    half = hand * np.angle(behind / ahead) % (2 * np.pi) / 2
    way = ahead / np.abs(ahead) * np.exp(1j * hand * half)
    inside = corners[:, 0] + way * distance * np.maximum(0.5 / np.sin(np.minimum(half, 1.5)), 1)
    return np.column_stack([inside.real, inside.imag])


def _patch(family: Family, tiles: list[tuple[str, int, tuple[int, ...]]]) -> Tiling:
    shape_ids = [family.kinds.index(kind) * family.order + turn for kind, turn, _ in tiles]
    anchors = np.array([at for *_, at in tiles])
    return LooseTiles(ring_shapes(family), np.array(shape_ids), anchors).merge_vertices()


def _rows(family: Family, style: Style) -> dict[str, tuple[Drawing, Drawing]]:
    """Each tile or cluster by its name: before one step, and after it."""
    if isinstance(rule := family.substitution, Clusters):
        style = style if style.colour else replace(style, colour="odd")
        patches = {
            name: _patch(family, [(kind, turn, at.coords) for kind, turn, at in tiles])
            for name, tiles in (("plain", rule.plain), ("compound", rule.compound))
        }
        return {
            name: (tiling_figure(patch, style), tiling_figure(inflate(patch), style))
            for name, patch in patches.items()
        }
    rows, width = {}, line_for(family, style).width
    for tile in family.prototiles:
        hierarchy = hierarchy_of(_patch(family, [(tile.name, 0, tile.corners[0].coords)]), 1)
        before, after = (parts_figure(hierarchy, steps, style, dots=True) for steps in (0, 1))
        enlarged = tile.outline @ np.array([1, 1j]) * complex(*substitution_of(family).factor.xy)
        ring = np.column_stack([enlarged.real, enlarged.imag]) * style.edge_length
        outline = Paths(ring[None], None, style.line_colour or INK, 2 * width, layer="parent")
        rows[tile.name] = before, replace(after, items=[*after.items, outline])
    return rows


def rule_figure(family: Family, style: Style) -> Drawing:
    """Draw each prototile, an arrow, and its children, all to one scale."""
    rows = _rows(family, style)
    left, right = (max(row[side].width for row in rows.values()) for side in (0, 1))
    height = max(after.height for _, after in rows.values())
    unit, columns = (left + right) / 16, 1 if len(rows) == 1 else 2 if len(rows) < 7 else 3
    across, down, items = left + right + 5 * unit, height + 2 * unit, list[DrawingItem]()
    arrow = np.array([[(0, 0), (2, 0), (2, 0)], [(1.5, 0.4), (2, 0), (1.5, -0.4)]]) * unit
    for number, (name, pair) in enumerate(rows.items()):
        x, y = number % columns * across, -(number // columns) * down
        for drawing, middle in zip(pair, (left / 2, left + 3 * unit + right / 2), strict=True):
            centre = np.reshape(drawing.bounds, (2, 2)).mean(axis=0)
            items += drawing.placed(1, (x + middle, y) - centre).items
        items.append(
            Paths(arrow + np.array([x + left + unit / 2, y]), None, INK, unit / 9, False, "arrows")
        )
        items.append(
            Label(name, (x + left / 2, y - pair[0].height / 2 - unit), 0.9 * unit, "middle")
        )
    bounds = (-unit, down / 2 - -(-len(rows) // columns) * down, columns * across - unit, down / 2)
    return Drawing(items, bounds, f"{family.title}: rule")

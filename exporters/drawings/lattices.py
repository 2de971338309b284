"""What lies behind a tiling: its window, the hypercube's shadow, and the grid."""

from itertools import product

import numpy as np

from ...core.basics.arrays import Floats, rotated
from ...core.methods.lattice.grid import first_lines
from ...core.methods.lattice.multigrid import Multigrid
from ...core.methods.lattice.projection import cube, internal_star, levels, windows
from ...core.model.family import Family
from ...core.model.regions import Region
from ...core.model.tiling import Tiling
from ..appearance.palette import INK, kind_colours, wheel
from ..appearance.style import Style
from .drawing import Dots, Drawing, DrawingItem, Panel, Paths, bounds_of, panel_grid
from .tilings import PANEL_SIZE, tiling_figure

_WINDOW = "#f4efe2"


def hypercube_figure(family: Family) -> Drawing:
    """Draw the unit cube's edges in internal space, by direction. Their outline is the window."""
    corners, star = cube(family), internal_star(family)
    points = (corners - 0.5) @ star
    items: list[DrawingItem] = []
    for direction, colour in enumerate(kind_colours(len(star))):
        starts = points[corners[:, direction] == 0]
        lines = np.stack([starts, starts + star[direction]], axis=1)
        items.append(
            Paths(lines, stroke=colour, width=0.02, closed=False, layer=f"direction-{direction}")
        )
    items.append(Dots(points, 0.035))
    return Drawing(items, bounds_of(points, 0.15), f"Shadow of the {len(star)}-cube").placed(30)


def window_panels(tiling: Tiling) -> list[Drawing]:
    """Draw each level of the window with the images of its vertices, in internal space's units."""
    polygons = windows(tiling.family)
    points = tiling.internal
    level = levels(tiling)
    reach = float(np.abs(np.concatenate(polygons)).max()) * 1.04
    radius = reach * float(np.clip(0.3 / np.sqrt(len(points)), 0.002, 0.024))
    return [
        Drawing(
            [
                Paths(polygon[None], fill=_WINDOW, stroke=INK, width=reach / 120, layer="window"),
                Dots(points[level == number], radius, kind_colours(1)[0]),
            ],
            (-reach, -reach, reach, reach),
        )
        for number, polygon in enumerate(polygons)
    ]


def window_figure(tiling: Tiling, behind: Tiling, style: Style) -> Drawing:
    """Draw the tiling and its window at one scale. A window too small to read is enlarged too.

    ``behind`` is the projection that it was made from: itself, or the rhombs behind kites and
    darts.
    """
    panels = window_panels(behind)
    inside = panels[0]
    caption = f"Its {len(behind.vertices):,} vertices there"
    if len(panels) > 1:
        captioned = [Panel(panel, f"Level {level}") for level, panel in enumerate(panels, 1)]
        inside = panel_grid(captioned, columns=2, size=PANEL_SIZE, title="")
    if behind is not tiling:
        caption = "The rhombs' vertices there"
    physical = tiling_figure(tiling, style)
    left, bottom, right, top = physical.bounds
    items = list(physical.items)
    middle = (bottom + top) / 2
    panels = [panel.placed(style.edge_length) for panel in panels]
    for number, panel in enumerate(panels):
        y = middle + panel.height * ((len(panels) - 1) / 2 - number)
        items += panel.placed(1, (right + panel.width * 0.6, y)).items
    half = max(physical.height, len(panels) * panels[0].height) / 2
    bounds = (left, middle - half, right + 1.1 * panels[0].width, middle + half)
    shown = [Panel(Drawing(items, bounds), "Physical and internal space, at one scale")]
    if len(panels) > 1 or physical.width > 8 * panels[0].width:
        shown.append(Panel(inside, f"{caption}, enlarged"))
    return panel_grid(shown, columns=2, size=PANEL_SIZE, title=f"{tiling.family.title}: projection")


def _segments(normal: Floats, offsets: Floats, ends: tuple[Floats, Floats]) -> Floats:
    """Return (lines, 2, 2): segments square to a unit normal, at ``offsets`` (lines,) along it.

    ``ends`` are where each starts and stops, measured to the left of the normal.
    """
    segments: Floats = offsets[:, None, None] * normal
    return segments + np.stack(ends, axis=1)[..., None] * rotated(normal, np.pi / 2)


def grid_lines(grid: Multigrid, extent: Region | int) -> list[Floats]:
    """Return each direction's lines as segments (lines, 2, 2), at the tiling's scale.

    ``extent`` is the number of lines in each direction, or a region to which they are clipped.
    """
    found = []
    for direction, normal in enumerate(grid.star):
        if isinstance(extent, int):
            numbers = first_lines(grid, extent)[direction] + np.arange(extent)
            offsets = numbers - grid.float_shifts[direction]
            reach = np.full(extent, 1.1 * extent + 0.5)
            found.append(grid.to_tiling(_segments(normal, offsets, (-reach, reach))))
        else:
            offsets = grid.lines_through(direction, extent) - grid.float_shifts[direction]
            offsets = grid.to_tiling(offsets[:, None] * normal) @ normal - extent.centre @ normal
            found.append(_segments(normal, offsets, extent.chords(normal, offsets)) + extent.centre)
    return found


def grid_panel(grid: Multigrid, extent: Region | int) -> Drawing:
    """Draw the ``grid_lines``, with a layer for each direction. Lengths are in edges."""
    lines = grid_lines(grid, extent)
    bounds = bounds_of(np.concatenate([*lines, grid.to_tiling(np.zeros((1, 2, 2)))]), 0.25)
    if not isinstance(extent, int):
        reach = np.array([extent.extent(axis) for axis in np.eye(2)])
        bounds = bounds_of(extent.centre + reach * np.array([*product((-1, 1), repeat=2)]), 1)
    width = min(0.004 * (bounds[2] - bounds[0]), 0.25)
    colours = kind_colours(len(lines)) if len(lines) <= 5 else wheel(len(lines))
    items = [
        Paths(segments, stroke=colour, width=width, closed=False, layer=f"direction-{number}")
        for number, (segments, colour) in enumerate(zip(lines, colours, strict=True))
    ]
    return Drawing(items, bounds)


def grid_figure(tiling: Tiling, grid: Multigrid, extent: Region | int, style: Style) -> Drawing:
    """Draw the grid beside the tiling that is its dual."""
    panels = [
        Panel(
            grid_panel(grid, extent),
            f"{len(grid.shifts)} directions, Gamma = {float(grid.gamma % 1):.4g}",
        ),
        Panel(tiling_figure(tiling, style), f"Its dual: {len(tiling):,} tiles"),
    ]
    return panel_grid(panels, columns=2, size=PANEL_SIZE, title=f"{tiling.family.title}: grid")

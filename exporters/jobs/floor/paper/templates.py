"""Paper templates at full size, with their sides and angles."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats, cross, rotated
from ....appearance.measures import Measures
from ....appearance.palette import FAINT, INK
from ....cutting.nester.gaps import Grid, fill_gaps
from ....cutting.parts import Blank
from ....drawings.drawing import DrawingItem, Label, Paths
from ....drawings.labels import Labeller, text_width
from ....drawings.pages import Page, centring, crops
from ....geometry.placement import Placement
from ....geometry.polygons import clipped_lines, moved, ring_of, roomiest

_TURNS = np.radians(np.arange(0, 180, 3))
_SPACING, _BATCH = 5.0, 150
_ARROW = np.array([(0, 0.9), (0, 2), (-0.25, 1.6), (0, 2), (0.25, 1.6)])
_GREY = "#44505c"


class Template(NamedTuple):
    name: str
    blank: Blank
    up: float | None = None
    """The turn that makes a label upright on the plan; None for a whole tile."""
    material: str = ""
    trimmed: Polygon | None = None
    """What is left of an oversize piece, if the walls are as measured."""


def _figures(outline: Polygon, labeller: Labeller, units: Measures) -> None:
    """Write the length of each straight side and the angle between two, where there is room."""
    ring = ring_of(outline.simplify(0.002))
    ahead = np.roll(ring, -1, axis=0) - ring
    lengths = np.hypot(*ahead.T)
    ways, straight = ahead / lengths[:, None], lengths > 8
    before = np.roll(ways, 1, axis=0)
    angles = 180 - np.degrees(np.arctan2(cross(before, ways), (before * ways).sum(axis=1)))
    inward = rotated(ways, np.pi / 2)
    across = inward + np.roll(inward, 1, axis=0)
    figures = [
        (units.figure(lengths[k], 1), ring[k] + ahead[k] / 2, inward[k])
        for k in np.flatnonzero(straight)
    ]
    for k in np.flatnonzero(straight & np.roll(straight, 1) & (np.abs(angles - 180) > 3)):
        figures.append(
            (f"{angles[k]:.1f}°".replace(".0", ""), ring[k], across[k] / np.hypot(*across[k]))
        )
    for text, point, way in figures if len(figures) < 30 else ():
        half, middles = (
            np.array([text_width(text, 2.6) / 2 + 0.4, 1.7]),
            point + np.outer(np.arange(2, 26, 1.5), way),
        )
        fits = shapely.contains(outline, shapely.box(*(middles - half).T, *(middles + half).T))
        if fits.any():
            labeller.write(text, middles[fits.argmax()], 2.6, _GREY, may_move=False)


def _drawn(
    template: Template, at: Placement, labeller: Labeller, units: Measures
) -> list[DrawingItem]:
    outline = moved(template.blank.outline, at)
    spot, rings = (
        roomiest(outline),
        [shapely.get_coordinates(ring) for ring in shapely.get_rings(outline)],
    )
    lines = [at.apply(line) for line in template.blank.arcs]
    if template.up is not None:
        size = float(np.clip(spot.radius / 2.2, 2, 7))
        labeller.take(spot.middle, np.full(2, 2.4 * size))
        labeller.items.append(
            Label(template.name, (spot.middle[0], spot.middle[1] - 0.35 * size), size, "middle")
        )
        lines.append(rotated(_ARROW, at.angle + template.up) * size + spot.middle)
        if template.material:
            behind = rotated(np.array([0, -2.4 * size - 2]), at.angle + template.up)
            labeller.write(template.material, spot.middle + behind, 2.6, _GREY, may_move=False)
    _figures(outline, labeller, units)
    if template.trimmed:
        trims = moved(template.trimmed, at).boundary & outline.buffer(-0.05)
        for line in shapely.get_parts(trims) if trims.length else ():
            steps = np.arange(0, line.length, 4)[:, None] + np.array([0, 2])
            lines += list(
                shapely.get_coordinates(shapely.line_interpolate_point(line, steps)).reshape(
                    -1, 2, 2
                )
            )
    return [Paths(lines, None, INK, 0.2, closed=False), Paths(rings, None, INK, 0.3, closed=False)]


def _page(paper: tuple[float, float], heading: str, units: Measures) -> Page:
    page = Page(paper, heading)
    page.subheading(
        "Full size, face up, without kerf. Sides are in "
        f"{'inches' if units.in_inches else 'millimetres'}. A dashed line is where to trim."
    )
    page.check_bar(
        f"This must measure {units.length(units.check_length)}. Print at 100%.", units.check_length
    )
    return page


def _best_turn(
    outline: Polygon, paper: tuple[float, float]
) -> tuple[Placement, tuple[float, float]]:
    """The turn, and the paper upright or on its side, with which it takes the fewest pages."""
    sizes = np.ptp(rotated(ring_of(outline.convex_hull)[None], _TURNS[:, None]), axis=1)
    papers = [paper, paper[::-1]]
    counts = [
        np.ceil(np.maximum(sizes - 5, 1) / (np.ptp(Page.frame(p), axis=0) - 10)).prod(axis=1)
        for p in papers
    ]
    side, turn = np.unravel_index(np.argmin(counts), (2, len(_TURNS)))
    return Placement(float(_TURNS[turn])), papers[side]


def own_pages(template: Template, paper: tuple[float, float], units: Measures) -> list[Page]:
    """One template alone. Several pages overlap by 10 mm, and a grid lines them up."""
    at, paper = _best_turn(template.blank.outline, paper)
    outline = moved(template.blank.outline, at)
    (left, bottom, right, top), boxes = (
        outline.bounds,
        crops(outline, np.ptp(Page.frame(paper), axis=0), 10),
    )
    labeller = Labeller(np.reshape(outline.bounds, (2, 2)))
    grid: list[Floats] = [
        np.array([(x, bottom - 5), (x, top + 5)]) for x in np.arange(left, right, 50)
    ]
    grid += [np.array([(left - 5, y), (right + 5, y)]) for y in np.arange(bottom, top, 50)]
    items = [
        Paths(grid * (len(boxes) > 1), None, FAINT, 0.15, False),
        *_drawn(template, at, labeller, units),
    ]
    name, pages = f"Template: {'piece ' * (template.up is not None)}{template.name}", []
    for number, crop in enumerate(boxes, 1):
        pages.append(
            page := _page(
                paper, name + f", part {number} of {len(boxes)}" * (len(boxes) > 1), units
            )
        )
        shown: list[DrawingItem] = [
            Paths(clipped_lines(list(item.points), crop), None, item.stroke, item.width, False)
            for item in items
            if isinstance(item, Paths)
        ]
        shown += [
            i
            for i in labeller.items
            if isinstance(i, Label) and crop.contains(shapely.Point(i.position))
        ]
        page.items += [item.placed(1, centring(crop, paper, 1)) for item in shown]
    return pages


def packed_pages(
    templates: Sequence[Template], paper: tuple[float, float], units: Measures
) -> list[Page]:
    """As many to a page as fit. Each page's heading lists its pieces."""
    pages, frame = list[Page](), Page.frame(paper)
    for start in range(0, len(templates), _BATCH):
        batch = templates[start : start + _BATCH]
        grid = Grid(
            [each.blank.outline for each in batch], np.ptp(frame, axis=0).tolist(), _SPACING
        )
        filled = [
            placed
            for placed in fill_gaps(grid, [grid.empty] * len(batch), [1] * len(batch))
            if placed
        ]
        for placed in filled:
            names = sorted((batch[item].name for item, _ in placed), key=int)
            listed = ", ".join(names[:9]) + ", ..." * (len(names) > 9)
            pages.append(page := _page(paper, f"Templates: {listed}", units))
            labeller = Labeller(frame)
            for item, at in placed:
                page.items += _drawn(batch[item], at.shifted(*frame[0]), labeller, units)
            page.items += labeller.items
        done = {item for placed in filled for item, _ in placed}
        pages += [
            page
            for k, each in enumerate(batch)
            if k not in done
            for page in own_pages(each, paper, units)
        ]
    return pages

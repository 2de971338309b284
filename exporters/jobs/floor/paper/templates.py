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
from ..piece_labels import PieceLabel

_TURNS = np.radians(np.arange(0, 180, 3))
_BATCH = 150  # templates that are packed together, since the time grows with the square of this
_MOST_IN_HEADING = 9
_MOST_FIGURES = 29  # A template that would need more is too intricate to draw with a ruler.
_LEAST_BEND = 3  # degrees; a flatter corner gets no figure
# These are in millimetres.
_SPACING = 5.0
_OVERLAP = 10
_GRID = 50
_SHORTEST_SIDE = 8  # A shorter side is part of a curve, or has no space for its figure.
_FIGURE_SIZE = 2.6
_FIGURE_DISTANCES = np.arange(2, 26, 1.5)  # from its side or its corner, nearest first
_DASH = 2
_GREY = "#44505c"


class Template(NamedTuple):
    name: str
    blank: Blank
    up: float | None = None
    """The turn of the blank's label that points to the top of the plan. A whole tile has None."""
    material: str = ""
    trimmed: Polygon | None = None
    """What is left of an oversize piece, if the walls are as measured."""


class _Figure(NamedTuple):
    """A length or an angle to write on a template."""

    text: str
    point: Floats
    """(2,): the middle of the side, or the corner."""
    inward: Floats
    """(2,): the unit vector from there into the template."""


def _figures(outline: Polygon, units: Measures) -> list[_Figure]:
    """Return the length of each straight side, and the inside angle wherever two of them meet."""
    ring = ring_of(outline.simplify(0.002))
    sides = np.roll(ring, -1, axis=0) - ring
    lengths = np.hypot(*sides.T)
    ahead = sides / lengths[:, None]
    behind = np.roll(ahead, 1, axis=0)
    bends = np.degrees(np.arctan2(cross(behind, ahead), (behind * ahead).sum(axis=1)))
    inward = rotated(ahead, np.pi / 2)
    is_straight = lengths > _SHORTEST_SIDE
    figures = []
    for side in np.flatnonzero(is_straight):
        text = units.figure(lengths[side], 1)
        figures.append(_Figure(text, ring[side] + sides[side] / 2, inward[side]))
    has_angle = is_straight & np.roll(is_straight, 1) & (np.abs(bends) > _LEAST_BEND)
    for corner in np.flatnonzero(has_angle):
        text = f"{180 - bends[corner]:.1f}".removesuffix(".0") + "°"
        bisector = inward[corner] + inward[corner - 1]
        figures.append(_Figure(text, ring[corner], bisector / np.hypot(*bisector)))
    return figures


def _write_figures(outline: Polygon, labeller: Labeller, units: Measures) -> None:
    """Write each figure as near to its side or corner as it fits inside the outline."""
    figures = _figures(outline, units)
    if len(figures) > _MOST_FIGURES:
        return
    for text, point, inward in figures:
        half = np.array([text_width(text, _FIGURE_SIZE) / 2 + 0.4, 1.7])
        middles = point + np.outer(_FIGURE_DISTANCES, inward)
        fits = shapely.contains(outline, shapely.box(*(middles - half).T, *(middles + half).T))
        if fits.any():
            labeller.write(text, middles[fits.argmax()], _FIGURE_SIZE, _GREY, may_move=False)


def _label(
    label: PieceLabel, material: str, outline: Polygon, labeller: Labeller
) -> list[DrawingItem]:
    """Draw a cut piece's label in its middle, and write its material opposite the arrow."""
    spot = roomiest(outline)
    size = float(np.clip(spot.radius / 2.2, 2, 7))
    labeller.take(spot.middle, np.full(2, 2.4 * size))
    if material:
        behind = rotated(np.array([0, -2.4 * size - 2]), label.up or 0)
        labeller.write(material, spot.middle + behind, _FIGURE_SIZE, _GREY, may_move=False)
    return label.printed(spot.middle, size, line=0.2)


def _trimming_dashes(trimmed: Polygon, outline: Polygon) -> list[Floats]:
    """Return dashes (2, 2) along those sides of the trimmed piece that lie inside the outline."""
    trims = trimmed.boundary & outline.buffer(-0.05)
    if not trims.length:
        return []
    dashes: list[Floats] = []
    for line in shapely.get_parts(trims):
        along = np.arange(0, line.length, 2 * _DASH)[:, None] + np.array([0, _DASH])
        ends = shapely.get_coordinates(shapely.line_interpolate_point(line, along))
        dashes += list(ends.reshape(-1, 2, 2))
    return dashes


def _drawn(
    template: Template, at: Placement, labeller: Labeller, units: Measures
) -> list[DrawingItem]:
    """Draw the template in this place. Its figures are left with the labeller."""
    outline = moved(template.blank.outline, at)
    items = []
    if template.up is not None:
        label = PieceLabel(template.name, up=at.angle + template.up)
        items += _label(label, template.material, outline, labeller)
    _write_figures(outline, labeller, units)
    lines = [at.apply(line) for line in template.blank.arcs]
    if template.trimmed:
        lines += _trimming_dashes(moved(template.trimmed, at), outline)
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(outline)]
    items.append(Paths(lines, None, INK, 0.2, closed=False))
    items.append(Paths(rings, None, INK, 0.3, closed=False))
    return items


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
    """Return the turn, and the paper upright or on its side, that take the fewest pages."""
    sizes = np.ptp(rotated(ring_of(outline.convex_hull)[None], _TURNS[:, None]), axis=1)
    papers = [paper, paper[::-1]]
    counts = []
    for each in papers:
        step = np.ptp(Page.frame(each), axis=0) - _OVERLAP
        counts.append(np.ceil(np.maximum(sizes - _OVERLAP / 2, 1) / step).prod(axis=1))
    side, turn = np.unravel_index(np.argmin(counts), (2, len(_TURNS)))
    return Placement(float(_TURNS[turn])), papers[side]


def _grid(outline: Polygon) -> Paths:
    """Draw the lines by which the pages of one template are lined up."""
    left, bottom, right, top = outline.bounds
    upright = [np.array([(x, bottom - 5), (x, top + 5)]) for x in np.arange(left, right, _GRID)]
    level = [np.array([(left - 5, y), (right + 5, y)]) for y in np.arange(bottom, top, _GRID)]
    return Paths([*upright, *level], None, FAINT, 0.15, closed=False)


def _cropped(items: Sequence[DrawingItem], crop: Polygon) -> list[DrawingItem]:
    """Return the lines cut at the crop's border, and the texts that start inside it."""
    shown: list[DrawingItem] = []
    for item in items:
        if isinstance(item, Paths):
            lines = clipped_lines(list(item.points), crop)
            shown.append(Paths(lines, None, item.stroke, item.width, closed=False))
        elif isinstance(item, Label) and crop.contains(shapely.Point(item.position)):
            shown.append(item)
    return shown


def own_pages(template: Template, paper: tuple[float, float], units: Measures) -> list[Page]:
    """Return the pages of one template alone. Several overlap, and a grid lines them up."""
    at, paper = _best_turn(template.blank.outline, paper)
    outline = moved(template.blank.outline, at)
    boxes = crops(outline, np.ptp(Page.frame(paper), axis=0), _OVERLAP)
    labeller = Labeller(np.reshape(outline.bounds, (2, 2)))
    items = _drawn(template, at, labeller, units)
    if len(boxes) > 1:
        items.insert(0, _grid(outline))
    name = template.name if template.up is None else f"piece {template.name}"
    pages = []
    for number, crop in enumerate(boxes, 1):
        heading = f"Template: {name}"
        if len(boxes) > 1:
            heading += f", part {number} of {len(boxes)}"
        page = _page(paper, heading, units)
        offset = centring(crop, paper, 1)
        page.items += [item.placed(1, offset) for item in _cropped(items + labeller.items, crop)]
        pages.append(page)
    return pages


def _shared_page(
    placed: Sequence[tuple[Template, Placement]], paper: tuple[float, float], units: Measures
) -> Page:
    """Return a page of several templates, which are placed from the corner of its frame."""
    names = sorted((template.name for template, _ in placed), key=int)
    if len(names) > _MOST_IN_HEADING:
        names = [*names[:_MOST_IN_HEADING], "..."]
    page = _page(paper, f"Templates: {', '.join(names)}", units)
    frame = Page.frame(paper)
    labeller = Labeller(frame)
    for template, at in placed:
        page.items += _drawn(template, at.shifted(*frame[0]), labeller, units)
    page.items += labeller.items
    return page


def packed_pages(
    templates: Sequence[Template], paper: tuple[float, float], units: Measures
) -> list[Page]:
    """Return pages with as many templates on each as fit. One that fits none gets its own."""
    space = np.ptp(Page.frame(paper), axis=0).tolist()
    pages = []
    for start in range(0, len(templates), _BATCH):
        batch = templates[start : start + _BATCH]
        grid = Grid([template.blank.outline for template in batch], space, _SPACING)
        done: set[int] = set()
        for placed in fill_gaps(grid, frees=[grid.empty] * len(batch), counts=[1] * len(batch)):
            if placed:
                pages.append(_shared_page([(batch[item], at) for item, at in placed], paper, units))
                done.update(item for item, _ in placed)
        for index, template in enumerate(batch):
            if index not in done:
                pages += own_pages(template, paper, units)
    return pages

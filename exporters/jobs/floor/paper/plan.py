"""The laying plan: an overview, the setting out, and the floor piece by piece."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .....core.arrays import Floats
from ....appearance.palette import ACCENT, FAINT, INK, PAPER
from ....drawings.drawing import Dots, DrawingItem, Label, Paths
from ....drawings.pages import MARGIN, Page, centring, crops
from ....geometry.polygons import clipped_lines, ring_of, roomiest
from ..layout import Layout
from ..options import PAPERS
from ..pictures import filled, setting_out, tints
from ..setting_out import Checkpoint

_SCALES = (0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15, 20, 25, 50, 100, 200)
_TILE_ON_PAPER = 16.0  # the side of a square with a typical tile's area
_LEAST_TEXT = 1.9  # like the above, in millimetres of paper
_ARROW = np.array([(0, 0.95), (0, 1.75), (-0.22, 1.4), (0, 1.75), (0.22, 1.4)])


class _Paging(NamedTuple):
    """One way to spread the floor over the detail pages."""

    paper: tuple[float, float]
    """Width and height: upright or on its side."""
    crops: list[Polygon]
    """The part of the floor on each page, in the room's coordinates."""


class _Plan:
    """The pages of one plan. Items are drawn in the room's millimetres, then reduced to the page.

    The detail pages are at 1:``scale``, the smallest of the usual scales at which a typical tile is
    still ``_TILE_ON_PAPER`` across.
    """

    def __init__(self, layout: Layout, points: Sequence[Checkpoint]) -> None:
        self.layout, self.points = layout, points
        self.paper = PAPERS[layout.options.paper]
        self.polygons = np.array([piece.polygon for piece in layout.pieces])
        self.tree = shapely.STRtree(self.polygons)
        typical = layout.options.edge * layout.options.family.mean_area**0.5
        self.scale = max([s for s in _SCALES if typical / s >= _TILE_ON_PAPER] or _SCALES[:1])
        choices = [
            _Paging(
                size,
                crops(layout.room, np.ptp(Page.frame(size), axis=0) * self.scale, 12 * self.scale),
            )
            for size in (self.paper, self.paper[::-1])
        ]
        self.detail_paper, self.crops = min(choices, key=lambda choice: len(choice.crops))

    def _floor(self, crop: BaseGeometry, unit: float, line: float) -> list[DrawingItem]:
        """Draw the floor within the crop, for printing at 1:``unit``.

        ``line`` is the width of the pieces' outlines, in millimetres of paper.
        """
        layout, items = self.layout, list[DrawingItem]()
        near = np.sort(self.tree.query(crop, "intersects")).tolist()
        for kind, colours in enumerate(tints(layout)):
            for whole, colour in zip((True, False), colours, strict=True):
                chosen = [
                    k
                    for k in near
                    if (layout.pieces[k].kind, layout.pieces[k].whole) == (kind, whole)
                ]
                shapes = shapely.intersection(
                    shapely.simplify(self.polygons[chosen], unit / 30), crop
                )
                items += filled(shapes, colour, INK if line > 0.1 else FAINT, line * unit)
        items += filled([shape & crop for shape in layout.grouted], INK, INK, 0.2 * unit)
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(layout.room)]
        items.append(Paths(clipped_lines(rings, crop), None, INK, 0.6 * unit, closed=False))
        guides, marks = setting_out(layout, self.points, unit)
        items.append(
            Paths(clipped_lines(list(guides), crop), None, ACCENT, 0.25 * unit, closed=False)
        )
        for mark in marks:
            if isinstance(mark, Label):
                items += [mark] * crop.contains(shapely.Point(mark.position))
            elif isinstance(mark, Dots):
                items.append(
                    replace(mark, centres=mark.centres[shapely.contains_xy(crop, *mark.centres.T)])
                )
        return items

    def _whole_room(self, page: Page, top: float, with_crops: bool) -> None:
        """Draw the room as large as fits below the height ``top`` on the page.

        ``with_crops`` shows each detail page's frame and number instead of the setting out.
        """
        frame = Page.frame(self.paper)
        frame[0, 1], frame[1, 1] = MARGIN + 4, top
        covered = shapely.union_all(self.crops if with_crops else [self.layout.room])
        box = np.reshape(covered.bounds, (2, 2))
        unit = float((np.ptp(box, axis=0) / (np.ptp(frame, axis=0) - 12)).max())
        items = self._floor(covered.envelope.buffer(10 * unit), unit, 0.08)
        if with_crops:
            items = [i for i in items if isinstance(i, Paths) and i.stroke != ACCENT]
            items.append(Paths([ring_of(crop) for crop in self.crops], None, ACCENT, 0.25 * unit))
            size = min(5 * unit, self.crops[0].length / 14)
            # The overview and the setting out take pages 1 to 3.
            for number, crop in enumerate(self.crops, 4):
                items.append(
                    Label(
                        str(number),
                        (crop.centroid.x, crop.centroid.y - size / 3),
                        size,
                        "middle",
                    )
                )
        offset = frame.mean(axis=0) - box.mean(axis=0) / unit
        offset[1] = top - 6 - box[1, 1] / unit
        page.items += [item.placed(1 / unit, offset) for item in items]

    def overview(self, summary: Sequence[str]) -> Page:
        page, layout = Page(self.paper, "Laying plan"), self.layout
        for line in summary:
            page.text(line)
        whole, total = sum(piece.whole for piece in layout.pieces), len(layout.pieces)
        steps = [
            "Mark the datum and the checkpoints (pages 2 and 3), and snap the two guide lines "
            "through the datum.",
            f"Lay in the order of the numbers. The {whole} whole tiles come first, in "
            "rings round the "
            f"datum; the {total - whole} cut pieces, darker on the plan, follow once "
            "round the room.",
            "Turn every piece so that its arrow points to the top of the plan. A piece "
            "that is turned "
            "wrongly may still fit, and spoil the pattern further on.",
            f"Keep joints of {layout.options.grout:g} mm, and "
            f"{layout.options.expansion:g} mm at the "
            "walls. Measure each checkpoint as you reach it, and share out any error "
            "before going on.",
        ]
        if layout.grouted:
            steps.append(
                f"Fill the {len(layout.grouted)} black fragments with grout: they are "
                "too small to cut."
            )
        page.y -= 2
        for number, step in enumerate(steps, 1):
            page.text(f"{number}. {step}")
        page.y -= 2
        page.text(f"The frames show which page has each part of the floor, at 1:{self.scale:g}.")
        self._whole_room(page, page.y, with_crops=True)
        return page

    def setting_out(self) -> list[Page]:
        picture, table = Page(self.paper, "Setting out"), Page(self.paper, "Checkpoints")
        picture.subheading(
            "The guide lines run through the datum, square to each other and to this page."
        )
        self._whole_room(picture, picture.y, with_crops=False)
        table.text(
            "Each is a point where joints meet. Distances are in millimetres: to the "
            "walls straight "
            "left and straight down on the plan, and, for walls that are not square, to the "
            "corners A and B."
        )
        stops = (0, 36, 60, 82, 104, 112)
        table.row(
            ("Point", "Left wall", "Lower wall", "Corner A", "Corner B", "Between pieces"),
            stops,
            True,
        )
        for point in self.points:
            lengths = [f"{length:.0f}" for length in (point.left, point.below, *point.corners)]
            table.row((point.name, *lengths, ", ".join(point.pieces[:7])), stops)
        return [picture, table]

    def _labels(self, crop: Polygon, sheets: dict[str, str]) -> list[DrawingItem]:
        """Label each piece in the crop with its id, its arrow and, if that fits, its cut sheet."""
        items: list[DrawingItem] = []
        inner, arrows = crop.buffer(-self.scale), list[Floats]()
        for index in np.sort(self.tree.query(inner, "intersects")).tolist():
            piece = self.layout.pieces[index]
            shown = piece.polygon & inner
            # Pages overlap, so a piece that barely shows here shows better on the next.
            if shown.area < min(0.9 * piece.polygon.area, (7 * self.scale) ** 2):
                continue
            spot = roomiest(shown)
            size = float(np.clip(spot.radius * 0.7, _LEAST_TEXT * self.scale, 3.6 * self.scale))
            x, y = spot.middle - (0, 0.6 * size)
            arrows.append(_ARROW * size + (x, y))
            items.append(Label(piece.id, (x, y), size, "middle"))
            if spot.radius > 4 * self.scale:
                items.append(
                    Label(
                        sheets[piece.id],
                        (x, y - 2.3 * self.scale),
                        1.9 * self.scale,
                        "middle",
                        "#5a6672",
                    )
                )
        return [*items, Paths(arrows, None, INK, 0.18 * self.scale, closed=False)]

    def details(self, sheets: dict[str, str]) -> list[Page]:
        pages = []
        for number, crop in enumerate(self.crops, 1):
            page = Page(self.detail_paper, f"Plan {number} of {len(self.crops)}")
            page.subheading(
                "Each piece has its number and its arrow and, where there is room, its "
                "cut sheet below."
            )
            items = self._floor(crop, self.scale, 0.15) + self._labels(crop, sheets)
            items.append(Paths([ring_of(crop)], None, PAPER, 0.8 * self.scale))
            offset = centring(crop, self.detail_paper, self.scale)
            page.items += [item.placed(1 / self.scale, offset) for item in items]
            page.check_bar(f"{100 * self.scale:g} mm on the floor (1:{self.scale:g})")
            pages.append(page)
        return pages


def plan_pages(
    layout: Layout, points: Sequence[Checkpoint], summary: Sequence[str], sheets: dict[str, str]
) -> list[Page]:
    """Return the overview, the two pages of setting out, and the detail pages.

    ``summary`` opens the overview, and ``sheets`` gives the name of the cut sheet for each piece's
    id.
    """
    plan = _Plan(layout, points)
    return [plan.overview(summary), *plan.setting_out(), *plan.details(sheets)]

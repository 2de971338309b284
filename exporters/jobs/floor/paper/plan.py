"""The laying plan: the setting out, an overview, and the floor piece by piece."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .....core.basics.arrays import Floats
from ....appearance.palette import ACCENT, FAINT, INK, PAPER, blend
from ....appearance.papers import PAPERS
from ....drawings.drawing import Dots, DrawingItem, Label, Paths
from ....drawings.labels import Labeller, text_width
from ....drawings.pages import MARGIN, Page, centring, crops
from ....geometry.polygons import Spot, clipped_lines, ring_of, roomiest
from ..cutting import Floor
from ..laying.setting_out import Checkpoint, guide_lines, reference_corners
from ..layout import FloorPiece
from ..pictures import engraved, filled
from ..piece_labels import PieceLabel, fits_on_piece, place_label
from .room import door_mark
from .steps import laying_steps

_SCALES = (0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15, 20, 25, 50, 100, 200)
# These are in millimetres of paper.
_TILE_ON_PAPER = 15.0  # the side of a square with a typical tile's area
_LEAST_TEXT = 1.9
_LARGEST_NUMBER = 3.6
_CAPTION_HEIGHT = 2.3  # of the line below a piece's number
_OVERLAP = 12  # of the detail pages
_OUTSIDE = 3.2  # from a wall to the numbers of the smallest pieces
_LONGEST_LEADER = 9  # the line from such a number to its piece
_ENOUGH_TO_LABEL = 7  # the side of a square with the area that must show of a piece
_HAIRLINE = 0.08  # for the pieces' outlines, on a page that shows the whole room
_TABLE_STOPS = (0, 36, 60, 82, 104, 112)

_TABLE_HEADINGS = ("Point", "Left wall", "Lower wall", "Corner A", "Corner B", "Between pieces")
_MOST_MEETING = 7  # pieces that a row of the table has space for
_CAPTION_COLOUR = "#44505c"
_MARK_COLOUR = "#7d8791"
_FIRST_DETAIL = 5  # page: after the room, the setting out, the checkpoints and the overview


class _Paging(NamedTuple):
    """One way to spread the floor over the detail pages."""

    paper: tuple[float, float]
    """The width and height of the paper, which is upright or on its side."""
    crops: list[Polygon]
    """The part of the floor on each page, in the room's coordinates."""


def _best_paging(room: Polygon, paper: tuple[float, float], scale: float) -> _Paging:
    choices = []
    for size in (paper, paper[::-1]):
        shown = np.ptp(Page.frame(size), axis=0) * scale
        choices.append(_Paging(size, crops(room, shown, _OVERLAP * scale)))
    return min(choices, key=lambda choice: len(choice.crops))


class _Plan:
    """The pages of one plan. Items are drawn in the room's millimetres, then reduced to the page.

    The detail pages are at 1:``scale``, the smallest of the usual scales at which a typical tile is
    still ``_TILE_ON_PAPER`` across.
    """

    def __init__(self, floor: Floor, points: Sequence[Checkpoint]) -> None:
        layout = floor.layout
        self.floor = floor
        self.layout = layout
        self.points = points
        self.paper = PAPERS[layout.options.paper]
        self.units = layout.options.units
        self.materials = layout.materials
        self.polygons = np.array([piece.polygon for piece in layout.pieces])
        self.tree = shapely.STRtree(self.polygons)
        self.spots = [roomiest(outline) for outline in layout.outlines]
        legible = [scale for scale in _SCALES if layout.options.tile_size / scale >= _TILE_ON_PAPER]
        self.scale = max(legible, default=_SCALES[0])
        self.around = layout.room.buffer(_OUTSIDE * self.scale).exterior
        self.detail_paper, self.crops = _best_paging(layout.room, self.paper, self.scale)

    def _tint(self, piece: FloorPiece) -> tuple[str, int]:
        """Return a colour, and its strength in sevenths. Another stage's pieces are left white."""
        if self.layout.options.stage not in ("all", piece.stage):
            return piece.material.colour, 0
        return piece.material.colour, 2 if piece.whole else 3

    def _floor(self, crop: BaseGeometry, unit: float, line: float) -> list[DrawingItem]:
        """Draw the floor within the crop, for printing at 1:``unit``.

        ``line`` is the width of the pieces' outlines, in millimetres of paper.
        """
        layout = self.layout
        near = np.sort(self.tree.query(crop))
        shapes = shapely.simplify(self.polygons[near], unit / 30)
        crossing = ~shapely.contains_properly(crop, shapely.envelope(shapes))
        shapes[crossing] = shapely.intersection(shapes[crossing], crop)
        tints: dict[tuple[str, int], list[int]] = {}
        for place, index in enumerate(near.tolist()):
            tints.setdefault(self._tint(layout.pieces[index]), []).append(place)
        items = []
        for (colour, strength), own in tints.items():
            fill = blend((PAPER, colour), 8)[strength]
            stroke = INK if line > _HAIRLINE and strength else FAINT
            items += filled(shapes[own], fill, stroke, line * unit)
        items += filled([shape & crop for shape in layout.grouted], INK, INK, 0.2 * unit)
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(layout.room)]
        return [*items, Paths(clipped_lines(rings, crop), None, INK, 0.6 * unit, closed=False)]

    def _setting_out(
        self, crop: BaseGeometry, unit: float, labeller: Labeller
    ) -> list[DrawingItem]:
        """Draw what is to be marked on the floor."""
        guides = clipped_lines(list(guide_lines(self.layout)), crop)
        points = {}
        for checkpoint in self.points:
            if crop.contains(shapely.Point(checkpoint.point)):
                points[checkpoint.name] = np.array(checkpoint.point)
        for point in points.values():
            labeller.take(point, np.full(2, 2.2 * unit))
        for name, point in points.items():
            labeller.write(name, point, 2.8 * unit, ACCENT)
        dots = np.reshape([*points.values()], (-1, 2))
        return [
            Paths(guides, None, ACCENT, 0.25 * unit, closed=False),
            Dots(dots, 1.1 * unit, ACCENT),
            Dots(dots, 0.4 * unit, PAPER),
        ]

    def _fit(self, shape: BaseGeometry, top: float) -> tuple[Floats, float]:
        """Return the shape's box (2, 2), and the scale at which it fits a page below ``top``."""
        box = np.reshape(shape.bounds, (2, 2))
        space = (self.paper[0] - 2 * MARGIN - 16, top - MARGIN - 20)
        return box, float((np.ptp(box, axis=0) / space).max())

    def setting_out(self) -> Page:
        layout = self.layout
        page = Page(self.paper, "Setting out and laying")
        for number, step in enumerate(laying_steps(layout), 1):
            page.text(f"{number}. {step}")
        box, unit = self._fit(layout.room, page.y)
        crop = layout.room.envelope.buffer(9 * unit, join_style="mitre")
        labeller = Labeller(np.reshape(crop.bounds, (2, 2)))
        corners = reference_corners(layout)
        items = self._floor(crop, unit, _HAIRLINE) + door_mark(layout, labeller, unit)
        for name, corner in zip("AB", corners, strict=True):
            outward = np.sign(corner - box.mean(axis=0))
            labeller.write(name, corner + outward * 3 * unit, 4 * unit)
        items += [Dots(corners, 1.1 * unit, INK), *self._setting_out(crop, unit, labeller)]
        page.show(items + labeller.items, box, unit, page.y - 6)
        return page

    def checkpoints(self) -> Page:
        page = Page(self.paper, "Checkpoints")
        unit = "inches" if self.units.in_inches else "millimetres"
        page.text(
            f"Each is a point where three or more joints meet. Distances are in {unit}: to the "
            "walls straight left and straight down on the plan, and, for walls that are not "
            "square, to the corners A and B."
        )
        page.row(_TABLE_HEADINGS, _TABLE_STOPS, rule=True)
        for point in self.points:
            lengths = map(self.units.figure, (point.left, point.below, *point.corners))
            page.row((point.name, *lengths, ", ".join(point.pieces[:_MOST_MEETING])), _TABLE_STOPS)
        return page

    def _add_legend(self, page: Page) -> None:
        for material in self.materials:
            swatch = np.add([[(0, -0.6), (7, -0.6), (7, 3), (0, 3)]], (MARGIN, page.y))
            page.items += [
                Paths(swatch, material.colour, INK),
                Label(f"{material.letter}: {material.name}", (MARGIN + 9, page.y), 3.3),
            ]
            page.y -= 5

    def overview(self) -> Page:
        page = Page(self.paper, "Laying plan")
        page.text(f"The frames show which page has each part of the floor, at 1:{self.scale:g}.")
        if len(self.materials) > 1:
            self._add_legend(page)
        covered = shapely.union_all(self.crops)
        box, unit = self._fit(covered, page.y)
        items = self._floor(covered.envelope.buffer(10 * unit), unit, _HAIRLINE)
        items.append(Paths([ring_of(crop) for crop in self.crops], None, ACCENT, 0.25 * unit))
        size = min(5 * unit, self.crops[0].length / 14)
        for number, crop in enumerate(self.crops, _FIRST_DETAIL):
            baseline = (crop.centroid.x, crop.centroid.y - size / 3)
            items.append(Label(str(number), baseline, size, "middle"))
        page.show(items, box, unit, page.y - 4)
        return page

    def _shown(self, crop: Polygon) -> list[tuple[FloorPiece, Spot]]:
        """Return the pieces to label on a page, each with its spot. The roomiest come first."""
        inner = crop.buffer(-self.scale)
        found = []
        within = set(self.tree.query(inner, "contains").tolist())
        for index in np.sort(self.tree.query(inner, "intersects")).tolist():
            piece = self.layout.pieces[index]
            if self.layout.options.stage == "field" and not piece.in_field:
                continue  # The rim gets its numbers when the room is measured again.
            if piece.whole and index in within:
                spot = self.spots[piece.kind]
                found.append((piece, Spot(piece.placement.apply(spot.middle), spot.radius)))
                continue
            # Pages overlap, so a piece that barely shows here shows better on the next.
            shown = piece.polygon & inner
            if shown.area >= min(0.9 * piece.polygon.area, (_ENOUGH_TO_LABEL * self.scale) ** 2):
                found.append((piece, roomiest(shown)))
        return sorted(found, key=lambda pair: -round(pair[1].radius, 3))

    def _caption(self, piece: FloorPiece, spot: Spot, sheet: str) -> str:
        """Return what goes below a number: a cut piece's sheet, or a whole tile's material."""
        if not piece.whole:
            caption = sheet
        elif len(self.materials) > 1:
            caption = piece.material.letter
        else:
            return ""
        is_wide_enough = text_width(caption, _LEAST_TEXT * self.scale) < 2.2 * spot.radius
        is_tall_enough = spot.radius > 3 * self.scale
        return caption if is_wide_enough and is_tall_enough else ""

    def _beyond_wall(self, spot: Spot) -> Floats | None:
        """Return a near place outside the room, where a number can be taken for no other's."""
        leader = shapely.shortest_line(self.around, shapely.Point(spot.middle))
        return np.array(leader.coords[0]) if leader.length < _LONGEST_LEADER * self.scale else None

    def _label(self, piece: FloorPiece, spot: Spot, sheet: str, labeller: Labeller) -> None:
        """Draw the piece's label, and its caption if that fits."""
        least = _LEAST_TEXT * self.scale
        size = float(np.clip(spot.radius * 0.7, least, _LARGEST_NUMBER * self.scale))
        label = PieceLabel(piece.id, up=None if piece.whole else 0)
        bounds = label.bounds(size)
        caption = self._caption(piece, spot, sheet)
        if caption:
            half_width = max(bounds[1, 0], text_width(caption, least) / 2 + 0.15 * self.scale)
            bounds[:, 0] = -half_width, half_width
            bounds[0, 1] -= _CAPTION_HEIGHT * self.scale
        outside = None if fits_on_piece(bounds, spot) else self._beyond_wall(spot)
        middle = place_label(labeller, bounds, spot, step=least, outside=outside)
        labeller.items += label.printed(middle, size, line=0.18 * self.scale)
        if caption:
            baseline = (middle[0], middle[1] + bounds[0, 1] + 0.5 * self.scale)
            labeller.items.append(Label(caption, baseline, least, "middle", _CAPTION_COLOUR))

    def _detail(self, number: int, crop: Polygon, sheets: dict[str, str]) -> Page:
        scale = self.scale
        page = Page(self.detail_paper, f"Plan {number} of {len(self.crops)}")
        page.subheading(
            "Numbers give the order. A cut piece also has its arrow and, where there is room, its "
            "sheet."
        )
        labeller = Labeller(np.reshape(crop.bounds, (2, 2)) + np.array([[-4.5], [4.5]]) * scale)
        shown = self._shown(crop)
        for piece, spot in shown:
            self._label(piece, spot, sheets.get(piece.id, ""), labeller)
        marks = clipped_lines(engraved([piece for piece, _ in shown], self.floor.blanks), crop)
        items = [
            *self._floor(crop, scale, 0.15),
            Paths(marks, None, _MARK_COLOUR, 0.15 * scale, closed=False),
            *self._setting_out(crop, scale, labeller),
            # This hides the false sides that cropping gave to the pieces.
            Paths([ring_of(crop)], None, PAPER, 0.8 * scale),
        ]
        offset = centring(crop, self.detail_paper, scale)
        page.items += [item.placed(1 / scale, offset) for item in items + labeller.items]
        bar = self.units.check_length
        page.check_bar(f"{self.units.length(bar * scale)} on the floor (1:{scale:g})", bar)
        return page

    def details(self, sheets: dict[str, str]) -> list[Page]:
        return [self._detail(number, crop, sheets) for number, crop in enumerate(self.crops, 1)]


def plan_pages(floor: Floor, points: Sequence[Checkpoint], sheets: dict[str, str]) -> list[Page]:
    """Return the plan from its second page on. ``sheets`` names each piece's sheet, by its id."""
    plan = _Plan(floor, points)
    return [plan.setting_out(), plan.checkpoints(), plan.overview(), *plan.details(sheets)]

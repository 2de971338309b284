"""The laying plan: the setting out, an overview, and the floor piece by piece."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .....core.basics.arrays import Floats
from ....appearance.palette import ACCENT, FAINT, INK, PAPER, blend
from ....drawings.drawing import Dots, DrawingItem, Label, Paths
from ....drawings.labels import Labeller, text_width
from ....drawings.pages import MARGIN, Page, centring, crops
from ....geometry.polygons import Spot, clipped_lines, ring_of, roomiest
from ..cutting import Floor
from ..laying.setting_out import Checkpoint, guide_lines, reference_corners
from ..layout import FloorPiece
from ..options import PAPERS
from ..pictures import engraved, filled
from .room import door_mark
from .steps import laying_steps

_SCALES = (0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15, 20, 25, 50, 100, 200)
_TILE_ON_PAPER = 15.0  # the side of a square with a typical tile's area
_LEAST_TEXT = 1.9  # like the above, in millimetres of paper
_ARROW = np.array([(0, 0.95), (0, 1.75), (-0.22, 1.4), (0, 1.75), (0.22, 1.4)])
_FIRST_DETAIL = 5  # page: after the room, the setting out, the checkpoints and the overview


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

    def __init__(self, floor: Floor, points: Sequence[Checkpoint]) -> None:
        self.floor, self.points = floor, points
        self.layout = layout = floor.layout
        self.paper, self.units = PAPERS[layout.options.paper], layout.options.units
        self.polygons = np.array([piece.polygon for piece in layout.pieces])
        self.tree, self.materials = shapely.STRtree(self.polygons), layout.materials
        self.spots = [roomiest(outline) for outline in layout.outlines]
        typical = layout.options.tile_size
        self.scale = max([s for s in _SCALES if typical / s >= _TILE_ON_PAPER] or _SCALES[:1])
        self.around = layout.room.buffer(3.2 * self.scale).exterior
        choices = [
            _Paging(
                size,
                crops(layout.room, np.ptp(Page.frame(size), axis=0) * self.scale, 12 * self.scale),
            )
            for size in (self.paper, self.paper[::-1])
        ]
        self.detail_paper, self.crops = min(choices, key=lambda choice: len(choice.crops))

    def _tint(self, piece: FloorPiece) -> tuple[str, int]:
        """A colour, and how much of it in sevenths. Another stage's pieces are left faint."""
        is_now = self.layout.options.stage in ("all", piece.stage)
        return piece.material.colour, (2 if piece.whole else 3) * is_now

    def _floor(self, crop: BaseGeometry, unit: float, line: float) -> list[DrawingItem]:
        """Draw the floor within the crop, for printing at 1:``unit``.

        ``line`` is the width of the pieces' outlines, in millimetres of paper.
        """
        layout, items = self.layout, list[DrawingItem]()
        near, tints = np.sort(self.tree.query(crop)), dict[tuple[str, int], list[int]]()
        shapes = shapely.simplify(self.polygons[near], unit / 30)
        crossing = ~shapely.contains_properly(crop, shapely.envelope(shapes))
        shapes[crossing] = shapely.intersection(shapes[crossing], crop)
        for place, index in enumerate(near.tolist()):
            tints.setdefault(self._tint(layout.pieces[index]), []).append(place)
        for (colour, strength), own in tints.items():
            items += filled(
                shapes[own],
                blend((PAPER, colour), 8)[strength],
                INK if line > 0.1 and strength else FAINT,
                line * unit,
            )
        items += filled([shape & crop for shape in layout.grouted], INK, INK, 0.2 * unit)
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(layout.room)]
        return [*items, Paths(clipped_lines(rings, crop), None, INK, 0.6 * unit, closed=False)]

    def _setting_out(
        self, crop: BaseGeometry, unit: float, labeller: Labeller
    ) -> list[DrawingItem]:
        """Draw what is to be marked on the floor."""
        guides = clipped_lines(list(guide_lines(self.layout)), crop)
        points = {
            p.name: np.array(p.point) for p in self.points if crop.contains(shapely.Point(p.point))
        }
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
        """The shape's box (2, 2), and the scale at which that fits below ``top`` on a page."""
        box = np.reshape(shape.bounds, (2, 2))
        return box, float(
            (np.ptp(box, axis=0) / (self.paper[0] - 2 * MARGIN - 16, top - MARGIN - 20)).max()
        )

    def setting_out(self) -> Page:
        page, layout = Page(self.paper, "Setting out and laying"), self.layout
        for number, step in enumerate(laying_steps(layout), 1):
            page.text(f"{number}. {step}")
        box, unit = self._fit(layout.room, page.y)
        crop = layout.room.envelope.buffer(9 * unit, join_style="mitre")
        labeller, corners = Labeller(np.reshape(crop.bounds, (2, 2))), reference_corners(layout)
        items = self._floor(crop, unit, 0.08) + door_mark(layout, labeller, unit)
        for name, corner in zip("AB", corners, strict=True):
            labeller.write(name, corner + np.sign(corner - box.mean(axis=0)) * 3 * unit, 4 * unit)
        items += [Dots(corners, 1.1 * unit, INK), *self._setting_out(crop, unit, labeller)]
        page.show(items + labeller.items, box, unit, page.y - 6)
        return page

    def checkpoints(self) -> Page:
        page = Page(self.paper, "Checkpoints")
        page.text(
            f"Each is a point where three or more joints meet. Distances are in "
            f"{'inches' if self.units.in_inches else 'millimetres'}: to the walls straight left "
            "and "
            "straight down on the plan, and, for walls that are not square, to the corners A and B."
        )
        stops = (0, 36, 60, 82, 104, 112)
        page.row(
            ("Point", "Left wall", "Lower wall", "Corner A", "Corner B", "Between pieces"),
            stops,
            True,
        )
        for point in self.points:
            lengths = map(self.units.figure, (point.left, point.below, *point.corners))
            page.row((point.name, *lengths, ", ".join(point.pieces[:7])), stops)
        return page

    def overview(self) -> Page:
        page = Page(self.paper, "Laying plan")
        page.text(f"The frames show which page has each part of the floor, at 1:{self.scale:g}.")
        for material in self.materials * (len(self.materials) > 1):
            swatch = np.add([[(0, -0.6), (7, -0.6), (7, 3), (0, 3)]], (MARGIN, page.y))
            page.items += [
                Paths(swatch, material.colour, INK),
                Label(f"{material.letter}: {material.name}", (MARGIN + 9, page.y), 3.3),
            ]
            page.y -= 5
        box, unit = self._fit(covered := shapely.union_all(self.crops), page.y)
        items = self._floor(covered.envelope.buffer(10 * unit), unit, 0.08)
        items.append(Paths([ring_of(crop) for crop in self.crops], None, ACCENT, 0.25 * unit))
        size = min(5 * unit, self.crops[0].length / 14)
        for number, crop in enumerate(self.crops, _FIRST_DETAIL):
            items.append(
                Label(str(number), (crop.centroid.x, crop.centroid.y - size / 3), size, "middle")
            )
        page.show(items, box, unit, page.y - 4)
        return page

    def _shown(self, crop: Polygon) -> list[tuple[FloorPiece, Spot]]:
        """The pieces to label on a page, each with the place for that; the roomiest first."""
        inner, found = crop.buffer(-self.scale), []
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
            if shown.area >= min(0.9 * piece.polygon.area, (7 * self.scale) ** 2):
                found.append((piece, roomiest(shown)))
        return sorted(found, key=lambda pair: -round(pair[1].radius, 3))

    def _label(self, piece: FloorPiece, spot: Spot, sheet: str, labeller: Labeller) -> None:
        """Its id; for a cut piece its arrow; and, if that fits, its sheet or its material."""
        scale = self.scale
        size = float(np.clip(spot.radius * 0.7, _LEAST_TEXT * scale, 3.6 * scale))
        below = piece.material.letter * (len(self.materials) > 1) if piece.whole else sheet
        below *= text_width(below, 1.9 * scale) < 2.2 * spot.radius and spot.radius > 3 * scale
        above, under = (0.9 if piece.whole else 1.8) * size, 2.3 * scale * bool(below)
        box = (
            np.array(
                [max(text_width(piece.id, size), text_width(below, 1.9 * scale)), above + under]
            )
            + 0.3 * scale
        )
        middle: Floats | None
        if 2 * spot.radius < 0.75 * box.max():
            # Out beyond the wall, if that is near, where it can be taken for no other piece's.
            out = shapely.shortest_line(self.around, shapely.Point(spot.middle))
            near = np.array(out.coords[0]) if out.length < 9 * scale else spot.middle
            middle = labeller.beside(spot.middle, near, box, _LEAST_TEXT * scale)
        else:
            middle = labeller.room_for(spot.middle, box, _LEAST_TEXT * scale)
        x, y = (spot.middle if middle is None else middle) + (0, (under - above) / 2)
        labeller.items.append(Label(piece.id, (x, y), size, "middle"))
        if below:
            labeller.items.append(
                Label(below, (x, y - 2.1 * scale), 1.9 * scale, "middle", "#44505c")
            )
        if not piece.whole:
            labeller.items.append(
                Paths(_ARROW[None] * size + (x, y), None, INK, 0.18 * scale, closed=False)
            )

    def details(self, sheets: dict[str, str]) -> list[Page]:
        pages, scale = [], self.scale
        for number, crop in enumerate(self.crops, 1):
            page = Page(self.detail_paper, f"Plan {number} of {len(self.crops)}")
            page.subheading(
                "Numbers give the order. A cut piece also has its arrow and, where there is "
                "room, its sheet."
            )
            labeller = Labeller(np.reshape(crop.bounds, (2, 2)) + np.array([[-4.5], [4.5]]) * scale)
            shown = self._shown(crop)
            marks = clipped_lines(engraved([piece for piece, _ in shown], self.floor.blanks), crop)
            items = [
                *self._floor(crop, scale, 0.15),
                Paths(marks, None, "#7d8791", 0.15 * scale, closed=False),
            ]
            for piece, spot in shown:
                self._label(piece, spot, sheets.get(piece.id, ""), labeller)
            items += [
                *self._setting_out(crop, scale, labeller),
                Paths([ring_of(crop)], None, PAPER, 0.8 * scale),
            ]
            offset = centring(crop, self.detail_paper, scale)
            page.items += [item.placed(1 / scale, offset) for item in items + labeller.items]
            bar = self.units.check_length
            page.check_bar(f"{self.units.length(bar * scale)} on the floor (1:{scale:g})", bar)
            pages.append(page)
        return pages


def plan_pages(floor: Floor, points: Sequence[Checkpoint], sheets: dict[str, str]) -> list[Page]:
    """Those from the second on. ``sheets`` has the cut sheet's name for each piece's id."""
    plan = _Plan(floor, points)
    return [plan.setting_out(), plan.checkpoints(), plan.overview(), *plan.details(sheets)]

"""The plan's first page: the room as it was understood, to check with a tape before cutting."""

import math
from collections.abc import Sequence
from itertools import combinations
from string import ascii_uppercase

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats, rotated
from ....appearance.palette import ACCENT, FAINT, INK
from ....appearance.papers import PAPERS
from ....drawings.drawing import Dots, DrawingItem, Paths
from ....drawings.labels import Labeller
from ....drawings.pages import MARGIN, Page
from ....inputs.rooms.describing import corners_of, hole_in_words
from ..laying.setting_out import reference_corners
from ..layout import Layout
from ..pictures import filled

# The page has space for this many diagonals and holes.
_MOST_DIAGONALS = 8
_MOST_HOLES = 8
_SAME_CORNER = 5.0  # millimetres in the room
_OUTSIDE = 4.0  # millimetres of paper between a wall and a word outside it
_BORDER = np.array([18, 11])  # millimetres of paper beside and above the room, for those words
_LEAST_HEIGHT = 50.0  # millimetres of paper for the room, however long the summary is
_FLOOR_COLOUR = "#f3f1ec"
_DIAGONAL_COLOUR = "#5a6672"

_Span = tuple[int, int]
"""The indices of two corners."""


def _corners(layout: Layout) -> Floats:
    """Return the lettered corners (corners, 2), counter-clockwise from the reference corners."""
    wall = shapely.orient_polygons(layout.room).exterior
    reference = reference_corners(layout)
    corners = corners_of(layout.room)
    to_reference = np.linalg.norm(corners[:, None] - reference, axis=2).min(axis=1)
    others = corners[to_reference > _SAME_CORNER]
    points = shapely.points(np.vstack([reference[1], others]))
    along = np.asarray(shapely.line_locate_point(wall, points))
    past_b = (along[1:] - along[0]) % wall.length
    return np.vstack([reference, others[np.argsort(past_b)]])[: len(ascii_uppercase)]


def _walls(count: int) -> list[_Span]:
    if count == 2:  # A round room has only its reference corners.
        return [(0, 1)]
    return [(corner, (corner + 1) % count) for corner in range(count)]


def _diagonals(room: Polygon, corners: Floats) -> list[_Span]:
    """Return the longest diagonal that a tape can follow from each corner."""
    count = len(corners)
    outer = Polygon(room.exterior).buffer(1)
    spans = []
    for a, b in combinations(range(count), 2):
        is_wall = b - a in (1, count - 1)
        if not is_wall and outer.covers(shapely.LineString(corners[[a, b]])):
            spans.append((a, b))
    spans.sort(key=lambda span: -round(math.dist(*corners[list(span)]), 3))
    longest = []
    for corner in range(count):
        own = [span for span in spans if corner in span]
        if own and own[0] not in longest:
            longest.append(own[0])
    return longest[:_MOST_DIAGONALS]


def _outside(room: Polygon, point: Floats, unit: float) -> Floats:
    """Return the place (2,) for a word just outside the wall at this point."""
    around = Polygon(room.exterior).buffer(_OUTSIDE * unit).boundary
    return np.array(shapely.shortest_line(around, shapely.Point(point)).coords[0])


def door_mark(layout: Layout, labeller: Labeller, unit: float) -> list[DrawingItem]:
    """Draw a dot on the wall, and write a word outside it. The page is at 1:``unit``."""
    point = np.array(layout.door.point)
    word = "Door?" if layout.door.assumed else "Door"
    labeller.take(point, np.full(2, 3 * unit))
    labeller.write(word, _outside(layout.room, point, unit), 3.2 * unit, ACCENT)
    return [Dots(point[None], 1.4 * unit, ACCENT)]


class _MeasuredRoom:
    """The room's lettered corners, and what is to be measured between them."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.units = layout.options.units
        self.corners = _corners(layout)
        self.walls = _walls(len(self.corners))
        self.diagonals = _diagonals(layout.room, self.corners)
        self.holes = [Polygon(ring) for ring in layout.room.interiors][:_MOST_HOLES]

    def _listed(self, spans: Sequence[_Span]) -> str:
        lengths = []
        for a, b in spans:
            length = self.units.length(math.dist(self.corners[a], self.corners[b]))
            lengths.append(f"{ascii_uppercase[a]}-{ascii_uppercase[b]} {length}")
        return ", ".join(lengths)

    def paragraphs(self) -> list[str]:
        texts = [f"Walls, straight from corner to corner: {self._listed(self.walls)}."]
        if self.diagonals:
            texts.append(
                f"Diagonals: {self._listed(self.diagonals)}. If these differ, the room is not as "
                "square as this."
            )
        for number, hole in enumerate(self.holes, 1):
            texts.append(f"Hole {number}: {hole_in_words(hole, self.layout.room, self.units)}.")
        return texts

    def _write_lengths(self, labeller: Labeller, unit: float) -> None:
        for start, end in self.corners[np.array(self.walls)]:
            length = math.dist(start, end)
            inward = rotated((end - start) / length, np.pi / 2) * (7, 3.5) * unit
            point = start + (end - start) * 0.5 + inward
            labeller.write(self.units.figure(length), point, 3.3 * unit)
        for start, end in self._diagonal_lines():
            # Diagonals tend to cross at their middles, so the figure goes a third of the way.
            point = start + (end - start) * 0.33
            figure = self.units.figure(math.dist(start, end))
            labeller.write(figure, point, 3.3 * unit, _DIAGONAL_COLOUR)

    def _diagonal_lines(self) -> Floats:
        return np.asarray(self.corners[np.array(self.diagonals, dtype=int).reshape(-1, 2)])

    def drawn(self, box: Floats, unit: float) -> list[DrawingItem]:
        """Draw the room, whose bounds are the box (2, 2), for printing at 1:``unit``."""
        room = self.layout.room
        labeller = Labeller(box + np.array([-_BORDER, _BORDER]) * unit)
        items = [
            *filled([room], _FLOOR_COLOUR, INK, 0.6 * unit),
            *door_mark(self.layout, labeller, unit),
            Paths(self._diagonal_lines(), None, FAINT, 0.25 * unit, closed=False),
            Dots(self.corners, 0.9 * unit, INK),
        ]
        for letter, corner in zip(ascii_uppercase, self.corners, strict=False):
            labeller.write(letter, _outside(room, corner, unit), 4 * unit)
        self._write_lengths(labeller, unit)
        for number, hole in enumerate(self.holes, 1):
            middle = np.array(hole.centroid.coords[0])
            labeller.take(middle, np.ptp(np.reshape(hole.bounds, (2, 2)), axis=0))
            labeller.write(f"Hole {number}", middle, 3 * unit)
        return items + labeller.items


def room_page(layout: Layout, summary: Sequence[str]) -> Page:
    """Return the page, with the lines of the job's ``summary`` at its foot."""
    room = _MeasuredRoom(layout)
    page = Page(PAPERS[layout.options.paper], "Check the room before cutting")
    for paragraph in room.paragraphs():
        page.text(paragraph)
    box = np.reshape(layout.room.bounds, (2, 2))
    width = page.size[0] - 2 * MARGIN - 2 * _BORDER[0]
    height = max(page.y - MARGIN - 28 - 7 * len(summary), _LEAST_HEIGHT)
    unit = float((np.ptp(box, axis=0) / (width, height)).max())
    page.show(room.drawn(box, unit), box, unit, page.y - 8)
    page.y -= 24 + float(np.ptp(box[:, 1])) / unit
    for line in summary:
        page.text(line, 3)
    return page

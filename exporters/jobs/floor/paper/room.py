"""The plan's first page: the room as it was understood, to check with a tape before cutting."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats, rotated
from ....appearance.palette import ACCENT, FAINT, INK
from ....drawings.drawing import Dots, DrawingItem, Paths
from ....drawings.labels import Labeller
from ....drawings.pages import MARGIN, Page
from ....inputs.rooms.describing import corners_of, hole_in_words
from ..laying.setting_out import reference_corners
from ..layout import Layout
from ..options import PAPERS
from ..pictures import filled

_MOST_DIAGONALS, _MOST_HOLES = 8, 8


def _corners(layout: Layout) -> Floats:
    """(corners, 2), at most 26, counter-clockwise. The first two are the reference corners."""
    wall, first = shapely.orient_polygons(layout.room).exterior, reference_corners(layout)
    corners = corners_of(layout.room)
    others = corners[np.linalg.norm(corners[:, None] - first, axis=2).min(axis=1) > 5]
    along = np.asarray(
        shapely.line_locate_point(wall, shapely.points(np.vstack([first[1], others])))
    )
    return np.vstack([first, others[np.argsort((along[1:] - along[0]) % wall.length)][:24]])


def _diagonals(room: Polygon, corners: Floats) -> list[tuple[int, int]]:
    """The longest that a tape can follow from each corner."""
    count, outer = len(corners), Polygon(room.exterior).buffer(1)
    pairs = [(a, b) for a, b in combinations(range(count), 2) if 1 < b - a < count - 1]
    pairs = [pair for pair in pairs if outer.covers(shapely.LineString(corners[list(pair)]))]
    pairs.sort(key=lambda pair: -round(math.dist(*corners[list(pair)]), 3))
    longest = (next((pair for pair in pairs if corner in pair), None) for corner in range(count))
    return list(dict.fromkeys(filter(None, longest)))[:_MOST_DIAGONALS]


def door_mark(layout: Layout, labeller: Labeller, unit: float) -> list[DrawingItem]:
    """A dot on the wall, with a word outside it. The page is at 1:``unit``."""
    point = np.array(layout.door.point)
    outside = shapely.shortest_line(
        Polygon(layout.room.exterior).buffer(4 * unit).boundary, shapely.Point(point)
    )
    labeller.take(point, np.full(2, 3 * unit))
    labeller.write(
        "Door?" if layout.door.assumed else "Door", np.array(outside.coords[0]), 3.2 * unit, ACCENT
    )
    return [Dots(point[None], 1.4 * unit, ACCENT)]


def room_page(layout: Layout, summary: Sequence[str]) -> Page:
    """``summary`` sums up the job, and goes at the foot."""
    room, units, corners = layout.room, layout.options.units, _corners(layout)
    page, names = (
        Page(PAPERS[layout.options.paper], "Check the room before cutting"),
        [chr(65 + k) for k in range(len(corners))],
    )
    walls = [(k, (k + 1) % len(corners)) for k in range(len(corners) - (len(corners) == 2))]
    diagonals, holes = _diagonals(room, corners), [Polygon(ring) for ring in room.interiors]

    def lengths(pairs: Sequence[tuple[int, int]]) -> str:
        return ", ".join(
            f"{names[a]}-{names[b]} {units.length(math.dist(corners[a], corners[b]))}"
            for a, b in pairs
        )

    page.text(f"Walls, straight from corner to corner: {lengths(walls)}.")
    if diagonals:
        page.text(
            f"Diagonals: {lengths(diagonals)}. If these differ, the room is not as square as this."
        )
    for number, hole in enumerate(holes[:_MOST_HOLES], 1):
        page.text(f"Hole {number}: {hole_in_words(hole, room, units)}.")
    box, height = np.reshape(room.bounds, (2, 2)), max(page.y - MARGIN - 28 - 7 * len(summary), 50)
    unit = float((np.ptp(box, axis=0) / (page.size[0] - 2 * MARGIN - 36, height)).max())
    labeller = Labeller(box + np.array([[-18, -11], [18, 11]]) * unit)
    items = [*filled([room], "#f3f1ec", INK, 0.6 * unit), *door_mark(layout, labeller, unit)]
    items.append(
        Paths(
            corners[np.array(diagonals, dtype=int).reshape(-1, 2)],
            None,
            FAINT,
            0.25 * unit,
            closed=False,
        )
    )
    items.append(Dots(corners, 0.9 * unit, INK))
    around = Polygon(room.exterior).buffer(4 * unit).boundary
    for name, corner in zip(names, corners, strict=True):
        labeller.write(
            name, np.array(shapely.shortest_line(around, shapely.Point(corner)).coords[0]), 4 * unit
        )
    for (a, b), is_wall in [
        *((pair, True) for pair in walls),
        *((pair, False) for pair in diagonals),
    ]:
        step, length = corners[b] - corners[a], math.dist(corners[a], corners[b])
        inward = rotated(step / length, np.pi / 2) * (7, 3.5) * unit * is_wall
        point = corners[a] + step * (0.5 if is_wall else 0.33) + inward
        labeller.write(units.figure(length), point, 3.3 * unit, INK if is_wall else "#5a6672")
    for number, hole in enumerate(holes[:_MOST_HOLES], 1):
        labeller.take(
            middle := np.array(hole.centroid.coords[0]),
            np.ptp(np.reshape(hole.bounds, (2, 2)), axis=0),
        )
        labeller.write(f"Hole {number}", middle, 3 * unit)
    page.show(items + labeller.items, box, unit, page.y - 8)
    page.y -= 24 + float(np.ptp(box[:, 1])) / unit
    for line in summary:
        page.text(line, 3)
    return page

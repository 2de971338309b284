"""Pages about the stock: a map of each sheet, and a saw's settings."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from .....core.basics.arrays import rotated
from ....appearance.palette import INK, PAPER, blend
from ....cutting.options import CutOptions
from ....cutting.sheets import Sheet
from ....drawings.drawing import DrawingItem, Label, Paths
from ....drawings.labels import Labeller
from ....drawings.pages import MARGIN, Page
from ....geometry.polygons import moved, roomiest
from ..cutting import Floor
from ..options import PAPERS
from ..parts import tile_marks
from ..pictures import filled

_ARROW = np.array([(0, 0), (0, 1), (-0.25, 0.6), (0, 1), (0.25, 0.6)])
_TILE_ON_PAPER = 17.0


def _alike(
    sheets: Sequence[Sheet], names: Sequence[str], keys: Sequence[Any]
) -> list[tuple[str, Sheet]]:
    """One of each run of sheets that have the same key, with words for the run."""
    runs: list[list[int]] = []
    for index, key in enumerate(keys):
        if (
            not runs
            or key != keys[index - 1]
            or sheets[index].material != sheets[index - 1].material
        ):
            runs.append([])
        runs[-1].append(index)
    return [
        (
            names[run[0]]
            + f" to {names[run[-1]].rpartition('-')[2]} ({len(run)} alike)" * (len(run) > 1),
            sheets[run[0]],
        )
        for run in runs
    ]


def _map(
    floor: Floor, sheet: Sheet, turns: dict[str, float], size: tuple[float, float], unit: float
) -> list[DrawingItem]:
    colour = next(m.colour for m in floor.layout.materials if m.name == sheet.material)
    items = filled([shapely.box(0, 0, *size)], None, INK, 0.3 * unit)
    labeller, kinds = (
        Labeller(np.add([(0, 0), size], np.array([(-3, -4), (3, 0)]) * unit)),
        floor.layout.options.family.kinds,
    )
    alike = {
        kinds[kind] for (kind, _), mark in tile_marks(floor.layout).items() if mark[-1:].isdigit()
    }
    for part, at in sorted(sheet.parts, key=lambda placed: -placed[0].blank.outline.area):
        shape, whole = moved(part.blank.outline, at), part.blank.whole
        items += filled([shape], blend((PAPER, colour), 8)[1 if whole else 3], INK, 0.15 * unit)
        if whole and part.blank.kind in alike:
            labeller.write(part.blank.kind, roomiest(shape).middle, 2 * unit)
        if not whole:
            spot, height = roomiest(shape), 2.4 * unit
            box = np.array([len(part.id) * 0.56 + 1.3, 1.2]) * height
            if 2 * spot.radius < 0.7 * box[0]:
                x, y = labeller.beside(spot.middle, spot.middle, box, height)
            else:
                found = labeller.room_for(spot.middle, box, height)
                x, y = spot.middle if found is None else found
            arrow = rotated(_ARROW - (0, 0.5), at.angle - turns[part.id]) * 1.1 * height
            labeller.items += [
                Label(part.id, (x - 0.6 * height, y - 0.35 * height), height, "middle"),
                Paths(
                    arrow[None] + (x + 0.28 * height * len(part.id), y),
                    None,
                    INK,
                    0.18 * unit,
                    closed=False,
                ),
            ]
    return [
        *items,
        Paths(sheet.cuts or [], None, "#c00000", 0.2 * unit, closed=False),
        *labeller.items,
    ]


def map_pages(floor: Floor, cut: CutOptions, names: Sequence[str]) -> list[Page]:
    """``names`` are the sheets'."""
    options, size = floor.layout.options, np.array(cut.sheet)
    typical, paper = options.tile_size, PAPERS[options.paper]
    paper = paper[::-1] if size[0] > max(size[1], 12 * typical) else paper
    frame = Page.frame(paper)
    unit = max(typical / _TILE_ON_PAPER, float((size / (np.ptp(frame, axis=0) - (0, 10))).max()))
    pitch = size / unit + np.array([6, 10])
    columns, rows = (
        np.maximum(np.add(np.ptp(frame, axis=0), (6, 0)) // pitch, 1).astype(int).tolist()
    )
    turns, pages = {piece.id: piece.placement.angle for piece in floor.layout.pieces}, []
    for number, (title, sheet) in enumerate(
        _alike(floor.sheets, names, [s.pattern for s in floor.sheets])
    ):
        if number % (columns * rows) == 0:
            pages.append(page := Page(paper, "Sheet maps"))
            page.subheading(
                "Face up. Write each cut piece's number and arrow on tape before you lift it out."
            )
        row, column = divmod(number % (columns * rows), columns)
        corner = np.array([MARGIN + column * pitch[0], frame[1, 1] - (row + 1) * pitch[1] + 4])
        page.items.append(Label(title, (corner[0], corner[1] + size[1] / unit + 1.5), 3))
        page.items += [
            item.placed(1 / unit, corner) for item in _map(floor, sheet, turns, cut.sheet, unit)
        ]
    return pages


def saw_pages(floor: Floor, cut: CutOptions, names: Sequence[str]) -> list[Page]:
    units, paper = floor.layout.options.units, PAPERS[floor.layout.options.paper]
    pages, stops = [page := Page(paper, "Sawing")], (4, 34, 56, 80, 102, 126, 134)
    page.text(
        "Rip each plank into strips, then cut each strip across with the fence turned from "
        "square. "
        f"Sizes are of the finished tile; the blade takes {units.length(cut.kerf, decimals=1)} "
        "more. Saw "
        "each cut piece as a whole tile, and then trim it to its template."
    )
    for title, sheet in _alike(floor.sheets, names, [sheet.strips for sheet in floor.sheets]):
        strips = Counter(tuple(strip.values()) for strip in sheet.strips or ())
        if page.y < MARGIN + 20 + 5 * len(strips):
            pages.append(page := Page(paper, "Sawing"))
        page.y -= 3
        page.text(f"{title}: {len(sheet.parts)} tiles from each plank")
        page.row(
            ("Tile", "Strips", "Strip width", "Fence", "Side", "Tiles a strip", "Strips run along"),
            stops,
            True,
        )
        for (kind, count, along, width, side, fence), number in strips.items():
            sizes = units.length(width, decimals=1), f"{fence:.4g}°", units.length(side, decimals=1)
            page.row((kind, str(number), *sizes, str(count), f"the plank's {along}"), stops)
    return pages

"""A map of each sheet, by which to tell apart pieces that are not engraved."""

from collections.abc import Sequence

import numpy as np
import shapely

from ....appearance.palette import INK, PAPER, blend
from ....appearance.papers import PAPERS
from ....cutting.options import CutOptions
from ....cutting.sheets import Sheet
from ....drawings.drawing import DrawingItem, Label, Paths
from ....drawings.labels import Labeller
from ....drawings.pages import MARGIN, Page
from ....geometry.polygons import moved, roomiest
from ..cutting import Floor
from ..parts import tile_marks
from ..pictures import filled
from ..piece_labels import PieceLabel, place_label
from .sheet_runs import runs_of_sheets

# These are in millimetres of paper.
_TILE_ON_PAPER = 17.0  # the most that a typical tile is across
_NUMBER_SIZE = 2.4
_BETWEEN_MAPS = np.array([6, 10])  # across and up; a map's title goes in the space above it

_LONG_SHEET = 12  # tiles; a sheet wider than this is shown on paper that lies on its side
_SAW_CUT_COLOUR = "#c00000"


class _Maps:
    """Draws the maps of one floor's sheets, in a sheet's millimetres, to print at 1:``unit``."""

    def __init__(self, floor: Floor, size: tuple[float, float], unit: float) -> None:
        layout = floor.layout
        self.size = size
        self.unit = unit
        self.colours = {material.name: material.colour for material in layout.materials}
        self.laid_turns = {piece.id: piece.placement.angle for piece in layout.pieces}
        self.kinds_to_name = set()
        """The kinds of whole tile that could be taken for another kind."""
        for (kind, _), mark in tile_marks(layout).items():
            if mark and mark[-1].isdigit():
                self.kinds_to_name.add(layout.options.family.kinds[kind])

    def drawn(self, sheet: Sheet) -> list[DrawingItem]:
        unit = self.unit
        size = _NUMBER_SIZE * unit
        tints = blend((PAPER, self.colours[sheet.material]), 8)
        items = filled([shapely.box(0, 0, *self.size)], None, INK, 0.3 * unit)
        # Labels may hang over the sheet's border, except at the top, where the title is.
        labeller = Labeller(np.add([(0, 0), self.size], np.array([(-3, -4), (3, 0)]) * unit))
        for part, at in sorted(sheet.parts, key=lambda placed: -placed[0].blank.outline.area):
            shape = moved(part.blank.outline, at)
            items += filled([shape], tints[1 if part.blank.whole else 3], INK, 0.15 * unit)
            if not part.blank.whole:
                label = PieceLabel(part.id, up=at.angle - self.laid_turns[part.id])
                middle = place_label(labeller, label.bounds(size), roomiest(shape), step=size)
                labeller.items += label.printed(middle, size, line=0.18 * unit)
            elif part.blank.kind in self.kinds_to_name:
                labeller.write(part.blank.kind, roomiest(shape).middle, 2 * unit)
        saw_cuts = Paths(sheet.cuts or [], None, _SAW_CUT_COLOUR, 0.2 * unit, closed=False)
        return [*items, saw_cuts, *labeller.items]


def map_pages(floor: Floor, cut: CutOptions, sheet_names: Sequence[str]) -> list[Page]:
    """Return pages with a grid of maps. Sheets that are alike share one map."""
    options = floor.layout.options
    size = np.array(cut.sheet)
    paper = PAPERS[options.paper]
    if size[0] > max(size[1], _LONG_SHEET * options.tile_size):
        paper = paper[::-1]
    frame = Page.frame(paper)
    space = np.ptp(frame, axis=0)
    filling_the_page = float((size / (space - (0, _BETWEEN_MAPS[1]))).max())
    unit = max(options.tile_size / _TILE_ON_PAPER, filling_the_page)
    pitch = size / unit + _BETWEEN_MAPS
    fitting = np.add(space, (_BETWEEN_MAPS[0], 0)) // pitch
    columns, rows = np.maximum(fitting, 1).astype(int).tolist()

    maps = _Maps(floor, cut.sheet, unit)
    runs = runs_of_sheets(floor.sheets, sheet_names, lambda sheet: sheet.pattern)
    pages = []
    for first in range(0, len(runs), columns * rows):
        page = Page(paper, "Sheet maps")
        page.subheading(
            "Face up. Write each cut piece's number and arrow on tape before you lift it out."
        )
        for place, (title, sheet) in enumerate(runs[first : first + columns * rows]):
            row, column = divmod(place, columns)
            left = MARGIN + column * pitch[0]
            bottom = frame[1, 1] - (row + 1) * pitch[1] + 4
            page.items.append(Label(title, (left, bottom + size[1] / unit + 1.5), 3))
            corner = np.array([left, bottom])
            page.items += [item.placed(1 / unit, corner) for item in maps.drawn(sheet)]
        pages.append(page)
    return pages

"""The plan's pages for a saw, with the settings for each plank."""

from collections import Counter
from collections.abc import Sequence

from ....appearance.measures import Measures
from ....appearance.papers import PAPERS
from ....cutting.options import CutOptions
from ....cutting.sheets import Sheet
from ....drawings.pages import MARGIN, Page
from ..cutting import Floor
from .sheet_runs import runs_of_sheets

_HEADINGS = ("Tile", "Strips", "Strip width", "Fence", "Side", "Tiles a strip", "Strips run along")
# These are in millimetres of paper.
_STOPS = (4, 34, 56, 80, 102, 126, 134)
_HEAD_HEIGHT = 20
_ROW_HEIGHT = 5


def _rows(plank: Sheet, units: Measures) -> list[tuple[str, ...]]:
    """Return the cells of the plank's table. Strips that are alike share a row."""
    strips = Counter(tuple(strip.values()) for strip in plank.strips or ())
    rows: list[tuple[str, ...]] = []
    for (kind, tiles, along, width, side, fence), count in strips.items():
        row = (
            kind,
            str(count),
            units.length(width, decimals=1),
            f"{fence:.4g}°",
            units.length(side, decimals=1),
            str(tiles),
            f"the plank's {along}",
        )
        rows.append(row)
    return rows


def saw_pages(floor: Floor, cut: CutOptions, sheet_names: Sequence[str]) -> list[Page]:
    units = floor.layout.options.units
    paper = PAPERS[floor.layout.options.paper]
    page = Page(paper, "Sawing")
    page.text(
        "Rip each plank into strips, then cut each strip across with the fence turned from square. "
        f"Sizes are of the finished tile; the blade takes {units.length(cut.kerf, decimals=1)} "
        "more. Saw each cut piece as a whole tile, and then trim it to its template."
    )
    pages = [page]
    for title, plank in runs_of_sheets(floor.sheets, sheet_names, lambda sheet: sheet.strips):
        rows = _rows(plank, units)
        if page.y < MARGIN + _HEAD_HEIGHT + _ROW_HEIGHT * len(rows):
            page = Page(paper, "Sawing")
            pages.append(page)
        page.y -= 3
        page.text(f"{title}: {len(plank.parts)} tiles from each plank")
        page.row(_HEADINGS, _STOPS, rule=True)
        for row in rows:
            page.row(row, _STOPS)
    return pages

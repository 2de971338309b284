"""Paper templates at full size."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from .....core.arrays import rotated
from ....appearance.palette import FAINT, INK
from ....cutting.sheets import Part
from ....drawings.drawing import Paths
from ....drawings.pages import Page, centring, crops
from ....geometry.placement import Placement
from ....geometry.polygons import clipped_lines, moved


class _Arrangement(NamedTuple):
    """One way to put a template on paper."""

    turn: float
    paper: tuple[float, float]
    """Width and height: upright or on its side."""
    crops: list[shapely.Polygon]
    """One for each page."""


def template_pages(
    name: str, part: Part, turns: Sequence[float], paper: tuple[float, float]
) -> list[Page]:
    """Draw a part at full size, at whichever of the ``turns`` takes the fewest pages.

    They are counter-clockwise, in radians. Pages overlap by 10 mm, and may lie on their side.
    """
    choices = [
        _Arrangement(
            turn,
            size,
            crops(moved(part.blank.outline, Placement(turn)), np.ptp(Page.frame(size), axis=0), 10),
        )
        for turn in turns
        for size in (paper, paper[::-1])
    ]
    turn, size, boxes = min(choices, key=lambda choice: len(choice.crops))
    outline = moved(part.blank.outline, Placement(turn))
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(outline)]
    marks = [rotated(line, turn) for line in (*part.strokes, *part.blank.arcs)]
    left, bottom, right, top = outline.bounds
    # Where it takes several pages, a grid lines them up.
    grid = [np.array([(x, bottom - 5), (x, top + 5)]) for x in np.arange(left, right, 50)]
    grid += [np.array([(left - 5, y), (right + 5, y)]) for y in np.arange(bottom, top, 50)]
    pages = []
    for number, crop in enumerate(boxes, 1):
        page = Page(size, name + f", part {number} of {len(boxes)}" * (len(boxes) > 1))
        page.subheading(
            f"Full size, face up, without kerf: {right - left:.1f} mm across and "
            f"{top - bottom:.1f} mm up."
        )
        offset = centring(crop, size, 1)
        for lines, colour, width in (
            (grid * (len(boxes) > 1), FAINT, 0.15),
            (marks, INK, 0.2),
            (rings, INK, 0.3),
        ):
            page.items.append(
                Paths(clipped_lines(lines, crop), None, colour, width, False).placed(1, offset)
            )
        page.check_bar("This must measure 100 mm. Print at 100%.")
        pages.append(page)
    return pages

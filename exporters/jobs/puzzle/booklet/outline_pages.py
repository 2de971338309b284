"""Pages with a figure at full size, so that pieces can lie on it. Lengths are in millimetres."""

from collections.abc import Sequence

import numpy as np
import shapely

from .....core.basics.arrays import Floats, rotated
from .....core.model.tiling import Tiling
from ....appearance.palette import FAINT, PAPER
from ....appearance.papers import PAPERS
from ....drawings.drawing import DrawingItem, Paths
from ....drawings.pages import Page, crops
from ....geometry.polygons import hull_of
from ....meshes.solids import triangles_in
from ..options import PuzzleOptions

_TASK_HEIGHT = 22.0  # kept free for the words above the figure
_NOTCH_REACH = 0.2  # in edges: how far a knob stands out
_OVERLAP = 20.0  # between the pages of a figure that needs several
_MOST_PAGES = 9
_CHECK_BAR = 100.0


def _room(paper: tuple[float, float]) -> Floats:
    """Return the lower left and upper right corners (2, 2) of the space for a figure."""
    return np.asarray(Page.frame(paper) - np.array([(0, 0), (0, _TASK_HEIGHT)]))


def best_turn(points: Floats, paper: tuple[float, float]) -> tuple[float, float]:
    """Return the angle at which points (points, 2) fit a page best, and the share they span."""
    angles = np.radians(np.arange(0, 180, 3))
    sizes = np.ptp(rotated(points[None], angles[:, None]), axis=1)
    shares = (sizes / np.ptp(_room(paper), axis=0)).max(axis=1).round(9)
    return float(angles[shares.argmin()]), float(shares.min())


def fits_one_page(part: Tiling, options: PuzzleOptions) -> bool:
    hull = hull_of(part.vertices)
    reach = hull.buffer(_NOTCH_REACH if options.notched else 0.02, quad_segs=2)
    return best_turn(shapely.get_coordinates(reach) * options.edge, PAPERS[options.paper])[1] <= 1


def _with_figure(page: Page, items: Sequence[DrawingItem], middle: Floats, scale: float) -> Page:
    offset = _room(page.size).mean(axis=0) - middle * scale
    page.items[:0] = [item.placed(scale, offset) for item in items]
    return page


def full_size_pages(
    heading: str,
    task: str,
    items: Sequence[DrawingItem],
    points: Floats,
    paper: tuple[float, float],
) -> list[Page]:
    """Return the task over its figure, which lies within the points (points, 2).

    A figure that is too large for a page goes on several, or if that would take many, is reduced.
    """
    room = np.ptp(_room(paper), axis=0)
    low, high = points.min(axis=0), points.max(axis=0)
    page = Page(paper, heading)
    page.text(task)
    if (high - low <= room).all():
        page.check_bar(f"Print at 100%. This bar is then {_CHECK_BAR:g} mm long.", _CHECK_BAR)
        return [_with_figure(page, items, (low + high) / 2, scale=1)]
    boxes = crops(hull_of(points), room, _OVERLAP)
    if len(boxes) > _MOST_PAGES:
        page.text(
            "Your pieces are too large to lie on these pages, so build it beside this picture."
        )
        return [_with_figure(page, items, (low + high) / 2, float((room / (high - low)).min()))]
    page.text(
        f"The figure is on the next {len(boxes)} pages, in rows. Cut each along its grey frame, "
        "and tape them together so that the lines in their overlaps meet."
    )
    pages = [_with_figure(page, items, (low + high) / 2, float((room / (high - low)).min()) * 0.8)]
    for number, box in enumerate(boxes, 1):
        part = Page(paper, f"{heading} (part {number} of {len(boxes)})")
        part.check_bar(f"Print at 100%. This bar is then {_CHECK_BAR:g} mm long.", _CHECK_BAR)
        # The rest of the figure is hidden, so that it does not run through the page's words.
        middle = np.array(box.centroid.coords[0])
        window = shapely.affinity.translate(box, *(_room(paper).mean(axis=0) - middle))
        around = triangles_in(shapely.box(-1, -1, paper[0] + 1, paper[1] + 1) - window)
        frame = Paths([shapely.get_coordinates(window)], stroke=FAINT)
        part.items[:0] = [Paths(around, PAPER, PAPER, width=0.1), frame]
        pages.append(_with_figure(part, items, middle, scale=1))
    return pages

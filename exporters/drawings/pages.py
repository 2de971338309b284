"""Pages of paper, and a large drawing cut up over several."""

import textwrap
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...core.basics.arrays import Floats
from ..appearance.palette import INK
from .drawing import Drawing, DrawingItem, Label, Paths

MARGIN = 12.0
_HEAD = 16.0  # This much inside the top margin is kept for the headings.
_FOOT = 14.0  # This much inside the bottom margin is kept for the check bar.


class Page:
    """A page being written from the top down. Lengths are millimetres of paper, with y up.

    ``y`` is the baseline of the next line of text. Nothing checks that the page has room for it.
    """

    def __init__(self, size: tuple[float, float], heading: str) -> None:
        self.size = size
        self.heading = heading
        self.y = size[1] - MARGIN - _HEAD
        self.items: list[DrawingItem] = [Label(heading, (MARGIN, size[1] - MARGIN - 5), 5.5)]

    @staticmethod
    def frame(size: tuple[float, float]) -> Floats:
        """Return (2, 2): the lower left and upper right corners of the space for a drawing."""
        return np.array([(MARGIN, MARGIN + _FOOT), (size[0] - MARGIN, size[1] - MARGIN - _HEAD)])

    def subheading(self, text: str) -> None:
        self.items.append(Label(text, (MARGIN, self.size[1] - MARGIN - 11), 3))

    def text(self, text: str, size: float = 3.3) -> None:
        """Add a wrapped paragraph. If it starts with a digit, it gets a hanging indent."""
        # No font is measured: a letter is taken to be half the size wide.
        letters = int((self.size[0] - 2 * MARGIN) / (0.5 * size))
        indent = "    " if text[0].isdigit() else ""
        for line in textwrap.wrap(text, letters, subsequent_indent=indent):
            self.items.append(Label(line, (MARGIN, self.y), size))
            self.y -= 1.35 * size
        self.y -= 0.4 * size

    def row(self, cells: Sequence[str], stops: Sequence[float], rule: bool = False) -> None:
        """Add a row of a table, underlined if ``rule``. ``stops`` are measured from the margin.

        The first and last cells start at their stops, and the others end there.
        """
        for number, (cell, stop) in enumerate(zip(cells, stops, strict=True)):
            inner = 0 < number < len(cells) - 1
            self.items.append(
                Label(cell, (MARGIN + stop, self.y), size=3.1, align="end" if inner else "start")
            )
        if rule:
            self.line([(MARGIN, self.y - 1.4), (self.size[0] - MARGIN, self.y - 1.4)])
        self.y -= 4.8

    def show(self, items: Sequence[DrawingItem], box: Floats, unit: float, top: float) -> None:
        """Add what lies in the box (2, 2) at 1:``unit``, centred across and from ``top`` down."""
        offset = np.array([self.size[0] / 2 - box[:, 0].mean() / unit, top - box[1, 1] / unit])
        self.items += [item.placed(1 / unit, offset) for item in items]

    def line(self, points: Sequence[tuple[float, float]], width: float = 0.2) -> None:
        self.items.append(
            Paths(np.array([points], dtype=float), stroke=INK, width=width, closed=False)
        )

    def check_bar(self, text: str, length: float) -> None:
        """Add a bar of this length at the foot, by which to check the scale of a print."""
        left = MARGIN
        y = MARGIN + 3
        self.line([(left, y + 2), (left, y), (left + length, y), (left + length, y + 2)], 0.3)
        self.items.append(Label(text, (left + length / 2, y + 1.5), size=2.8, align="middle"))

    def drawing(self, number: int) -> Drawing:
        """Return the finished page, with this page number."""
        folio = Label(str(number), (self.size[0] - MARGIN, MARGIN), size=3, align="end")
        return Drawing([*self.items, folio], (0, 0, *self.size), self.heading)


def crops(shape: BaseGeometry, size: Floats, overlap: float) -> list[Polygon]:
    """Cover a shape with equal boxes of at most ``size`` (2,), in reading order.

    Neighbours overlap by ``overlap``, and the outer boxes reach a quarter of that past the shape's
    bounds. Boxes that miss the shape are left out. All lengths are in the shape's unit.
    """
    low, high = np.reshape(shape.bounds, (2, 2)) + np.array([[-overlap / 4], [overlap / 4]])
    counts = np.maximum(np.ceil((high - low - overlap) / (size - overlap)), 1).astype(int)
    step = (high - low - overlap) / counts
    corners = [low + step * (x, y) for y in range(counts[1])[::-1] for x in range(counts[0])]
    boxes = [shapely.box(*corner, *(corner + step + overlap)) for corner in corners]
    return [crop for crop in boxes if crop.intersects(shape)]


def centring(crop: Polygon, paper: tuple[float, float], scale: float) -> Floats:
    """Return the offset (2,) that centres a crop, reduced to 1:``scale``, in the page's frame."""
    return np.asarray(Page.frame(paper).mean(axis=0) - np.array(crop.centroid.coords[0]) / scale)

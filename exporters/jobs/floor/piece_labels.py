"""A piece's label: its number, and an arrow that points to the top of the plan.

The sheets, the plan, the templates and the sheet maps all draw it from here, so that the tiler
finds the same sign on the piece as on the paper.
"""

from typing import NamedTuple

import numpy as np

from ....core.basics.arrays import Floats, rotated
from ...appearance.palette import INK
from ...drawings.drawing import DrawingItem, Label, Paths
from ...drawings.labels import Labeller, text_width
from ...geometry.lettering import lettering
from ...geometry.polygons import Spot

_ARROW = [np.array([(0, 0.75), (0, 1.7)]), np.array([(-0.3, 1.3), (0, 1.7), (0.3, 1.3)])]
"""The shaft and the barbs, above a number that is 1 high and centred on the origin."""
_TALLEST_ENGRAVED = 8.0  # millimetres
_FILLS_SPOT = 0.85  # An engraved label reaches this share of the way to the piece's edge.
_DIGIT_HEIGHT = 0.7  # of a printed digit, as a share of the font's size
_CLEARANCE = 0.1  # round a printed label, in the same unit
_LEAST_ON_PIECE = 0.75
"""A printed label stays on its piece if the piece is at least this share of its size."""


class PieceLabel(NamedTuple):
    text: str
    up: float | None
    """The arrow's counter-clockwise turn from the y axis, in radians, or None for no arrow."""

    def _arrow(self, turn: float, reach: float) -> list[Floats]:
        """Return the arrow's strokes, where the number reaches so far from the origin."""
        if self.up is None:
            return []
        return [rotated(stroke + np.array([0, reach - 0.5]), turn) for stroke in _ARROW]

    def engraved(self, spot: Spot) -> list[Floats]:
        """Return strokes (points, 2) that fit the spot. The number turns with the arrow."""
        strokes = lettering(self.text, 1) + self._arrow(turn=0, reach=0.5)
        points = np.concatenate(strokes)
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        radius = float(np.hypot(*(points - middle).T).max())
        height = min(_TALLEST_ENGRAVED, _FILLS_SPOT * spot.radius / radius)
        turn = self.up or 0
        return [rotated((stroke - middle) * height, turn) + spot.middle for stroke in strokes]

    @property
    def _half_size(self) -> Floats:
        """Half the width and height (2,) of the printed number, at a font size of 1."""
        return np.array([text_width(self.text, 1), _DIGIT_HEIGHT]) / 2

    def _printed_arrow(self) -> list[Floats]:
        """Return the arrow at a font size of 1. It goes round the number, which stays upright."""
        turn = self.up or 0
        direction = np.abs([np.sin(turn), np.cos(turn)])
        return self._arrow(turn, reach=1 / float((direction / self._half_size).max()))

    def bounds(self, size: float) -> Floats:
        """Return the corners (2, 2) of the printed label, measured from the number's middle."""
        points = np.vstack([-self._half_size, self._half_size, *self._printed_arrow()])
        return np.array([points.min(axis=0) - _CLEARANCE, points.max(axis=0) + _CLEARANCE]) * size

    def printed(self, middle: Floats, size: float, line: float) -> list[DrawingItem]:
        """Draw the label with its number centred on ``middle``. ``line`` is the arrow's width."""
        baseline = middle[1] - _DIGIT_HEIGHT / 2 * size
        items: list[DrawingItem] = [Label(self.text, (middle[0], baseline), size, "middle")]
        if self.up is not None:
            arrow = np.concatenate(self._printed_arrow()) * size + middle
            items.append(Paths([arrow], None, INK, line, closed=False))
        return items


def fits_on_piece(bounds: Floats, spot: Spot) -> bool:
    """Return whether a printed label with these ``bounds`` can be written on its piece."""
    return bool(2 * spot.radius >= _LEAST_ON_PIECE * (bounds[1] - bounds[0]).max())


def place_label(
    labeller: Labeller, bounds: Floats, spot: Spot, step: float, outside: Floats | None = None
) -> Floats:
    """Take space for a printed label with these ``bounds``, and return its number's middle.

    The label moves by multiples of ``step`` to keep off others. If the piece is too small for it,
    it goes beside the piece, or at ``outside`` if that is given, and a line leads to the piece.
    """
    size = bounds[1] - bounds[0]
    if not fits_on_piece(bounds, spot):
        near = spot.middle if outside is None else outside
        middle = labeller.beside(spot.middle, near, size, step)
    else:
        free = labeller.room_for(spot.middle, size, step)
        middle = spot.middle if free is None else free
    return np.asarray(middle - bounds.mean(axis=0))

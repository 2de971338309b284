"""Labels that keep off each other. Lengths are in the drawing's unit."""

import numpy as np

from ...core.basics.arrays import Floats, polar
from ..appearance.palette import INK
from .drawing import Dots, DrawingItem, Label, Paths

# Where a label may go, nearest first, in its own heights.
_MOVES = np.vstack(
    [(0, 0), *(polar(np.arange(12) * np.pi / 6 + 0.7) * r for r in np.arange(0.6, 8, 0.6))]
)


def _letter_width(letter: str) -> float:
    """Return the most that a letter of Helvetica is wide, as a share of the font's size."""
    if letter in "mMW":
        return 0.95
    return 0.78 if letter.isupper() else 0.56


def text_width(text: str, size: float) -> float:
    """Return the most that a text is wide in Helvetica."""
    return size * sum(_letter_width(letter) for letter in text)


class Labeller:
    """This keeps the boxes that are taken on one page, within the ``bounds`` (2, 2)."""

    def __init__(self, bounds: Floats) -> None:
        self._bounds = bounds
        self._taken = np.zeros((0, 2, 2))
        self.items: list[DrawingItem] = []

    def take(self, middle: Floats, size: Floats) -> None:
        """Mark the box with this middle (2,) and this size (2,) as taken."""
        self._taken = np.concatenate([self._taken, [[middle - size / 2, middle + size / 2]]])

    def _first_free(self, middles: Floats, size: Floats) -> int | None:
        """Return the index of the first middle at which a box of this size is free, or None."""
        low = (middles - size / 2)[:, None]
        high = (middles + size / 2)[:, None]
        clash = np.any(
            np.all((low < self._taken[:, 1]) & (high > self._taken[:, 0]), axis=2), axis=1
        )
        free = ~clash & np.all((low >= self._bounds[0]) & (high <= self._bounds[1]), axis=(1, 2))
        return int(free.argmax()) if free.any() else None

    def room_for(
        self, point: Floats, size: Floats, step: float, colour: str = INK
    ) -> Floats | None:
        """Take a box (2,) at the point or near it, and return its middle.

        With a ``step`` of 0 it stays put. A line leads to one that has gone far.
        """
        # Most labels fit where they are, so that place is tried alone first.
        middles = point + _MOVES[:1] * step
        found = self._first_free(middles, size)
        if found is None and step:
            middles = point + _MOVES * step
            found = self._first_free(middles, size)
        if found is None:
            return None
        middle = middles[found]
        self.take(middle, size)
        edge = np.clip(point, middle - size / 2, middle + size / 2)
        if step > 0 and np.hypot(*(edge - point)) > 0.4 * step:
            line = Paths(np.array([[point, edge]]), stroke=colour, width=0.05 * step, closed=False)
            self.items.append(line)
        return np.asarray(middle)

    def beside(self, point: Floats, near: Floats, size: Floats, step: float) -> Floats:
        """Take a box about ``near``, with a line to the point, and return its middle.

        This is for a thing that is too small to write in.
        """
        self.take(point, np.full(2, 0.8 * step))
        middles = near + _MOVES * step
        found = self._first_free(middles, size)
        middle = middles[0 if found is None else found]
        self.take(middle, size)
        edge = np.clip(point, middle - size / 2, middle + size / 2)
        line = Paths(np.array([[point, edge]]), stroke=INK, width=0.06 * step, closed=False)
        self.items += [line, Dots(point[None], 0.15 * step, INK)]
        return np.asarray(middle)

    def write(
        self, text: str, point: Floats, size: float, colour: str = INK, may_move: bool = True
    ) -> None:
        """Write a text on the point, or near it if that is taken. With no room, leave it out."""
        box = np.array([text_width(text, size) + 0.2 * size, size])
        middle = self.room_for(point, box, step=size if may_move else 0.0, colour=colour)
        if middle is not None:
            self.items.append(
                Label(
                    text,
                    (middle[0], middle[1] - 0.35 * size),
                    size=size,
                    align="middle",
                    colour=colour,
                )
            )

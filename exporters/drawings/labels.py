"""Labels that keep off each other. Lengths are in the drawing's unit."""

import numpy as np

from ...core.basics.arrays import Floats, polar
from ..appearance.palette import INK
from .drawing import Dots, DrawingItem, Label, Paths

# Where a label may go, nearest first, in its own heights.
_MOVES = np.vstack(
    [(0, 0), *(polar(np.arange(12) * np.pi / 6 + 0.7) * r for r in np.arange(0.6, 8, 0.6))]
)


def text_width(text: str, size: float) -> float:
    """In Helvetica, at most."""
    widths = (0.95 if sign in "mMW" else 0.78 if sign.isupper() else 0.56 for sign in text)
    return size * sum(widths)


class Labeller:
    """Keeps the boxes that are taken on one page, within the ``bounds`` (2, 2)."""

    def __init__(self, bounds: Floats) -> None:
        self._bounds, self._taken = bounds, np.zeros((0, 2, 2))
        self.items: list[DrawingItem] = []

    def take(self, middle: Floats, size: Floats) -> None:
        self._taken = np.concatenate([self._taken, [[middle - size / 2, middle + size / 2]]])

    def _first_free(self, middles: Floats, size: Floats) -> int | None:
        low, high = (middles - size / 2)[:, None], (middles + size / 2)[:, None]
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
        for moves in (_MOVES[:1], _MOVES)[: 1 + bool(step)]:
            if (found := self._first_free(middles := point + moves * step, size)) is not None:
                self.take(middle := middles[found], size)
                edge = np.clip(point, middle - size / 2, middle + size / 2)
                if np.hypot(*(edge - point)) > 0.4 * step > 0:
                    self.items.append(
                        Paths(np.array([[point, edge]]), None, colour, 0.05 * step, closed=False)
                    )
                return np.asarray(middle)
        return None

    def beside(self, point: Floats, near: Floats, size: Floats, step: float) -> Floats:
        """For a thing too small to write in: a box about ``near``, with a line to the point."""
        self.take(point, np.full(2, 0.8 * step))
        found = self._first_free(middles := near + _MOVES * step, size)
        self.take(middle := middles[found or 0], size)
        edge = np.clip(point, middle - size / 2, middle + size / 2)
        line = Paths(np.array([[point, edge]]), None, INK, 0.06 * step, closed=False)
        self.items += [line, Dots(point[None], 0.15 * step, INK)]
        return np.asarray(middle)

    def write(
        self, text: str, point: Floats, size: float, colour: str = INK, may_move: bool = True
    ) -> None:
        """Centred on the point, if that is free. With no room near, it is left out."""
        box = np.array([text_width(text, size) + 0.2 * size, size])
        if (middle := self.room_for(point, box, size * may_move, colour)) is not None:
            self.items.append(
                Label(text, (middle[0], middle[1] - 0.35 * size), size, "middle", colour)
            )

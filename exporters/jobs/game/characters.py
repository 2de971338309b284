"""A patch drawn in text. A character is about twice as tall as it is wide."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....core.basics.arrays import Floats
from ....core.game import Patch


class Character(NamedTuple):
    letter: str
    role: str
    """What it shows: ``line``, ``arrow``, ``number``, ``conflict`` or a kind of tile."""


# By the number of heads, then by eighths of a turn counter-clockwise from the right.
_ARROWS = {1: "→↗↑↖←↙↓↘", 2: "⇒⇗⇑⇖⇐⇙⇓⇘"}
_PLAIN_ARROWS = ">>^<<<v>"
_DOTS = np.array([(0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80)])
"""The bit of each dot in a Braille character, by row and column."""
_BLANK_BRAILLE = 0x2800
_LARGEST, _LEAST_DETAILED = 20.0, 5.0  # These scales are in columns to an edge.


def _strokes(ends: Floats, shape: tuple[int, int], unicode: bool) -> list[list[Character]]:
    """Draw segments on a blank screen of ``shape`` (rows, columns), in Braille dots or in ASCII.

    ``ends`` (segments, 2, 2) are in characters, with x to the right and y down.
    """
    # Four samples to a character, which is as many as it has rows of dots.
    count = int(4 * np.abs(ends[:, 1] - ends[:, 0]).max()) + 2
    points = ends[:, :1] + np.linspace(0, 1, count)[:, None] * (ends[:, 1:] - ends[:, :1])
    x, y = np.moveaxis(points, -1, 0)
    codes = np.zeros(shape, dtype=int)
    if unicode:
        dots = _BLANK_BRAILLE | _DOTS[(4 * y).astype(int) % 4, (2 * x).astype(int) % 2]
        np.bitwise_or.at(codes, (y.astype(int), x.astype(int)), dots)
    else:
        dx, dy = (ends[:, 1] - ends[:, 0]).T
        slants = np.rint(np.arctan2(-2 * dy, dx) / (np.pi / 4)).astype(int) % 4
        codes[y.astype(int), x.astype(int)] = np.array([*map(ord, "-/|\\")])[slants, None]
    return [
        [Character(chr(code) if code else " ", "line") for code in row] for row in codes.tolist()
    ]


def _arrow(step: Floats, heads: int, unicode: bool) -> str:
    """Return the characters of an arrow that points along this step (2,)."""
    x, y = step
    eighths = round(np.arctan2(y, x) / (np.pi / 4)) % 8
    return _ARROWS[heads][eighths] if unicode else _PLAIN_ARROWS[eighths] * heads


def in_characters(
    patch: Patch, blamed: Sequence[int], columns: int, rows: int, unicode: bool
) -> list[list[Character]]:
    """Draw the patch as rows of characters, top first, to fit so many columns and rows.

    The ``blamed`` tiles show their numbers. If the patch is too large for arrows, only those and
    its border are drawn.
    """
    tiling = patch.tiling
    low, high = tiling.vertices.min(axis=0) - 0.3, tiling.vertices.max(axis=0) + 0.3
    scale = min(_LARGEST, (columns - 5) / (high - low)[0], 2 * (rows - 1) / (high - low)[1])

    def on_screen(points: Floats) -> Floats:
        return np.asarray((points - (low[0], high[1])) * (scale, -scale / 2) + (2, 0))

    width, height = on_screen(np.array([high[0], low[1]])).astype(int) + np.array([3, 1])
    detailed = scale >= _LEAST_DETAILED
    screen = _strokes(
        on_screen(tiling.vertices[tiling.edges] if detailed else patch.surface_ends),
        (height, width),
        unicode,
    )

    def put(point: Floats, text: str, role: str) -> None:
        x, y = on_screen(point)
        start = round(x - len(text) / 2)
        screen[int(y)][start : start + len(text)] = [Character(letter, role) for letter in text]

    for tile in range(len(patch) if detailed else 0):
        corners = tiling.vertices[tiling.tiles[tile]]
        prototile = tiling.family.prototiles[tiling.kinds[tile]]
        ends = np.roll(corners, -1, axis=0)
        for start, end, side in zip(corners, ends, prototile.sides, strict=True):
            step = (end - start) * (1 if side.along else -1)
            put((start + end) / 2, _arrow(step, side.arrow.heads, unicode), "arrow")
        put(corners.mean(axis=0), prototile.name[0].upper(), prototile.name)
    if detailed:
        # A number stands about two columns off its edge, but within the margin of 0.3 edges.
        for number, point in enumerate(patch.number_places(min(2.4 / scale, 0.29)), 1):
            put(point, str(number), "number")
    # These come last, so that nothing covers them.
    for tile in blamed:
        put(tiling.centres[tile], f"#{tile}", "conflict")
    return screen

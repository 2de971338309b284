"""Text as pen strokes, for printers and cutters that have no fonts."""

import numpy as np

from ...core.basics.arrays import Floats

# Strokes through points "xy" of a grid 4 wide and 6 high. No stroke retraces another.
_GLYPHS = {
    "0": "10 30 41 45 36 16 05 01 10",
    "1": "15 26 20, 10 30",
    "2": "05 16 36 45 44 00 40",
    "3": "06 46 24 34 43 41 30 10 01",
    "4": "30 36 02 42",
    "5": "46 06 04 34 43 41 30 10 01",
    "6": "36 26 04 01 10 30 41 42 33 03",
    "7": "06 46 10",
    "8": "13 04 05 16 36 45 44 33 13 02 01 10 30 41 42 33",
    "9": "10 20 42 45 36 16 05 04 13 43",
    "A": "00 26 40, 12 32",
    "B": "03 33 42 41 30 00 06 36 45 44 33",
    "C": "45 36 16 05 01 10 30 41",
    "D": "00 06 26 44 42 20 00",
    "E": "40 00 06 46, 03 33",
    "F": "00 06 46, 03 33",
    "G": "45 36 16 05 01 10 30 41 43 23",
    "H": "00 06, 40 46, 03 43",
    "J": "46 41 30 10 01",
    "K": "00 06, 46 02, 13 40",
    "L": "06 00 40",
    "M": "00 06 23 46 40",
    "N": "00 06 40 46",
    "P": "00 06 36 45 44 33 03",
    "R": "00 06 36 45 44 33 03, 23 40",
    "S": "45 36 16 05 04 13 33 42 41 30 10 01",
    "T": "06 46, 26 20",
    "U": "06 01 10 30 41 46",
    "V": "06 20 46",
    "W": "06 10 24 30 46",
    "X": "00 46, 06 40",
    "Y": "06 23 46, 23 20",
    "Z": "06 46 00 40",
    ".": "00 01",
}
LETTERS = "".join(filter(str.isalpha, _GLYPHS))
"""These are the capitals, without those that look like digits."""
# These three are measured on the glyphs' grid.
_WIDTH = 4
_HEIGHT = 6
_GAP = 2


def lettering(text: str, height: float) -> list[Floats]:
    """Return the strokes (points, 2) of a text of this height, centred on the origin.

    Only digits, the ``LETTERS`` and the full stop have glyphs.
    """
    strokes = []
    left = 0.0
    for letter in text:
        glyph = [
            np.array([[int(x), int(y)] for x, y in map(tuple, stroke.split())], dtype=float)
            for stroke in _GLYPHS[letter].split(",")
        ]
        strokes += [stroke + np.array([left, 0]) for stroke in glyph]
        left += _GAP + (0 if letter == "." else _WIDTH)
    middle = ((left - _GAP) / 2, _HEIGHT / 2)
    return [(stroke - middle) * height / _HEIGHT for stroke in strokes]

"""Reading raised, sunk or engraved text by its shape, with a font that is not the product's."""

import numpy as np
import shapely

_SIGNS = "0123456789BF"
_MOST_MISFIT = 0.01  # true signs are within 0.008, and a mirrored 2 or 5 is beyond 0.012
_FONT = """
.###. ..#.. .###. ##### ...#. ##### ..##. ##### .###. .###. ####. #####
#...# .##.. #...# ...#. ..##. #.... .#... ....# #...# #...# #...# #....
#...# ..#.. ....# ..#.. .#.#. ####. #.... ...#. #...# #...# #...# #....
#...# ..#.. ...#. ...#. #..#. ....# ####. ..#.. .###. .#### ####. ####.
#...# ..#.. ..#.. ....# ##### ....# #...# .#... #...# ....# #...# #....
#...# ..#.. .#... #...# ...#. #...# #...# .#... #...# ...#. #...# #....
.###. .###. ##### .###. ...#. .###. .###. .#... .###. .##.. ####. #....
"""


def _one_high(points):
    low, high = points.min(axis=0), points.max(axis=0)
    return (points - (low + high) / 2) / (high - low)[1]


def _dots(index):
    rows = [line.split()[index] for line in _FONT.strip().splitlines()]
    dots = [(x, -y) for y, row in enumerate(rows) for x, dot in enumerate(row) if dot == "#"]
    return _one_high(np.array(dots, float))


def _sign(glyph):
    """Return the sign that is most like this upright glyph, or "?" if none is near."""
    # The width of the stroke is no part of the glyph's height.
    stroke = 2 * glyph.area / glyph.length
    core = glyph.buffer(-0.4 * stroke)
    points = _one_high(shapely.get_coordinates(core.segmentize(glyph.length / 300)))

    def misfit(index):
        apart = np.linalg.norm(points[:, None] - _dots(index), axis=2)
        return (apart.min(axis=0) ** 2).mean() + (apart.min(axis=1) ** 2).mean()

    nearest = min(range(len(_SIGNS)), key=misfit)
    return _SIGNS[nearest] if misfit(nearest) < _MOST_MISFIT else "?"


def read_text(ink):
    """Return the text that these polygons spell from left to right, if it stands upright."""
    _, bottom, _, top = ink.bounds
    text = ""
    for glyph in sorted(shapely.get_parts(ink), key=lambda glyph: glyph.bounds[0]):
        is_full_stop = glyph.bounds[3] < bottom + (top - bottom) / 2
        text += "." if is_full_stop else _sign(glyph)
    return text

"""Words in a scene. They are meshes, so that they show in renders and need no font to open."""

from collections.abc import Callable

import numpy as np

from ...core.basics.arrays import Floats
from ..appearance.palette import INK
from .polygon_mesh import PolygonMesh, concatenated
from .shapes import plates

Font = Callable[[str], PolygonMesh]
"""It gives one line of text as flat faces, with the size 1 and its baseline on the x axis."""

_LINE_SPACING = 1.15
_CARD = "#f4f1ea"


def caption(font: Font, text: str, size: float, place: tuple[float, float, float]) -> PolygonMesh:
    """Lay the lines of a text flat, each centred on ``place``, where the first has its baseline."""
    lines = []
    for number, words in enumerate(text.splitlines()):
        line = font(words).painted(INK)
        middle = (line.vertices[:, 0].min() + line.vertices[:, 0].max()) / 2
        offset = np.array([-middle, -_LINE_SPACING * number, 0])
        lines.append(line.placed(size, place + size * offset))
    return concatenated(lines)


def card(low: Floats, high: Floats, height: float) -> PolygonMesh:
    """Return a pale rectangle between two corners (2,), so that dark words show in a dark view."""
    (left, bottom), (right, top) = low, high
    corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
    return plates(corners[None], _CARD).placed(1, (0, 0, height))

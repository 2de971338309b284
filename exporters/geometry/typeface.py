"""Text as filled letters, in the bold face of Bitstream Vera, which comes with reportlab."""

from functools import cache
from importlib.resources import files
from io import BytesIO
from typing import Any

import numpy as np
import shapely
from fontTools.pens.basePen import BasePen
from fontTools.ttLib import TTFont
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...core.basics.errors import QuasitileError

_STEPS = np.linspace(0, 1, 7)[1:, None]  # along each curve of a letter
_LINE_SPACING = 1.2  # in ems

Point = tuple[float, float]


class _Tracer(BasePen):  # type: ignore[misc]
    """Collects a letter's contours as lists of points. fontTools chooses these methods' names."""

    def __init__(self, glyphs: Any) -> None:
        super().__init__(glyphs)
        self.contours: list[list[Point]] = []

    def _moveTo(self, point: Point) -> None:
        self.contours.append([point])

    def _lineTo(self, point: Point) -> None:
        self.contours[-1].append(point)

    def _qCurveToOne(self, control: Point, end: Point) -> None:
        start = self.contours[-1][-1]
        points = (1 - _STEPS) ** 2 * start + 2 * (1 - _STEPS) * _STEPS * control + _STEPS**2 * end
        self.contours[-1] += map(tuple, points.tolist())


@cache
def _font() -> Any:
    return TTFont(BytesIO((files("reportlab") / "fonts" / "VeraBd.ttf").read_bytes()))


@cache
def _letter(letter: str) -> tuple[BaseGeometry, float]:
    """Return a letter's shape, and how far it moves the pen, in ems."""
    font = _font()
    name = font.getBestCmap().get(ord(letter))
    if name is None:
        raise QuasitileError(f"Our font lacks the character {letter!r}", "leave it out")
    glyphs = font.getGlyphSet()
    tracer = _Tracer(glyphs)
    glyphs[name].draw(tracer)
    em = font["head"].unitsPerEm
    rings = [Polygon(np.array(contour) / em) for contour in tracer.contours if len(contour) > 2]
    # TrueType draws an outline clockwise, and a hole in it the other way.
    outlines = [ring.buffer(0) for ring in rings if not ring.exterior.is_ccw]
    holes = [ring.buffer(0) for ring in rings if ring.exterior.is_ccw]
    parts = []
    for outline in outlines:
        own_holes = [hole for hole in holes if outline.contains(hole)]
        parts.append(outline - shapely.union_all(own_holes))
    return shapely.union_all(parts), glyphs[name].width / em


def typeset(lines: list[str]) -> BaseGeometry:
    """Return the lines of text in letters of one em, centred on the origin."""
    shapes = []
    for row, line in enumerate(lines):
        x = -sum(_letter(letter)[1] for letter in line) / 2
        for letter in line:
            shape, advance = _letter(letter)
            shapes.append(shapely.affinity.translate(shape, x, -row * _LINE_SPACING))
            x += advance
    text = shapely.union_all(shapes)
    x, y = text.envelope.centroid.coords[0]
    return shapely.affinity.translate(text, -x, -y)

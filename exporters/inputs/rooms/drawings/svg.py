"""Lines and words from an SVG file. Nothing outside the file is ever opened."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import svgelements

from .....core.basics.arrays import Floats
from ..sketch import Sketch, parsing
from ..vocabulary import LineRole, role_of
from .canvas import FINENESS, Canvas, Paint, bezier, scale_of, steps_for
from .svg_document import (
    FONT_SIZE,
    INKSCAPE,
    NUMBER,
    PIXELS_IN_AN_INCH,
    USUAL_SIDE,
    length_of,
    link_of,
    plain_svg,
    tag_of,
)
from .svg_styles import Style, is_clear, lightness, style_of

_GROUPS = ("svg", "g", "a", "switch")
_STRAIGHT = re.compile(r"\s*(?:M[-+.\deE\s,L]*(?:[zZ]\s*)?)+")

_UNIT_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])

# The font is not known, so text is placed by usual proportions, as shares of the font's size.
_HALF_LETTER_WIDTH = 0.28
_CAPITAL_HEIGHT = 0.7
_LINE_HEIGHT = 1.2
_TOWARD_MIDDLE = {"start": 1, "middle": 0, "end": -1}
"""For each ``text-anchor``, the direction in x from the anchor to the text's middle."""


class _Context(NamedTuple):
    """What an element takes over from those round it."""

    matrix: Floats
    """(3, 3), for points as rows."""
    style: Style
    layer: str = ""
    role: LineRole = LineRole.UNKNOWN


@lru_cache(maxsize=1024)
def _matrix(transform: str) -> Floats:
    m = svgelements.Matrix(transform, ppi=PIXELS_IN_AN_INCH)
    return np.array([(m.a, m.b, 0), (m.c, m.d, 0), (m.e, m.f, 1)], dtype=float)


def _pairs(text: str) -> Floats:
    numbers = re.findall(NUMBER, text)
    return np.array(numbers[: len(numbers) // 2 * 2], dtype=float).reshape(-1, 2)


def _sampled(shape: Any, tolerance: float) -> Iterator[Floats]:
    runs: list[list[Any]] = []
    for segment in shape.segments(transformed=False):
        if isinstance(segment, svgelements.Move) or not runs:
            runs.append([])
        if isinstance(segment, svgelements.Arc) and segment.sweep:
            quarters = max(abs(segment.sweep) / (np.pi / 2), 1)
            steps = int(steps_for(max(segment.rx, segment.ry), tolerance) * quarters)
            runs[-1] += list(segment.npoint(np.linspace(0, 1, steps + 1))[1:-1])
        elif isinstance(segment, svgelements.CubicBezier | svgelements.QuadraticBezier):
            runs[-1] += bezier([(point.x, point.y) for point in segment], tolerance)[:-1]
        if segment.end is not None:
            runs[-1].append((segment.end.x, segment.end.y))
    return (np.array(run, dtype=float).reshape(-1, 2) for run in runs)


def _sizes(element: Element, *names: str) -> list[float]:
    return [length_of(element.get(name), 0) for name in names]


def _closed(points: Floats) -> Floats:
    return np.vstack([points, points[:1]])


def _rectangle(element: Element, tolerance: float) -> Iterator[Floats]:
    x, y, width, height = _sizes(element, "x", "y", "width", "height")
    if not min(width, height) > 0:
        return
    radii = _sizes(element, "rx", "ry")
    if any(radii):
        rx, ry = (radius or max(radii) for radius in radii)
        yield from _sampled(svgelements.Rect(x, y, width, height, rx, ry), tolerance)
    else:
        yield _UNIT_SQUARE * (width, height) + (x, y)


def _ellipse(element: Element, radii: list[float], tolerance: float) -> Iterator[Floats]:
    if min(radii) > 0:
        steps = 4 * steps_for(max(radii), tolerance)
        # The remainder makes the last point exactly the first.
        angles = np.linspace(0, 2 * np.pi, steps + 1) % (2 * np.pi)
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        yield circle * radii + _sizes(element, "cx", "cy")


def _path(data: str, tolerance: float) -> Iterator[Floats]:
    if not _STRAIGHT.fullmatch(data):
        yield from _sampled(svgelements.Path(data), tolerance)
        return
    for run in data.split("M")[1:]:
        points = _pairs(run)
        yield _closed(points) if "z" in run.lower() else points


def _subpaths(element: Element, tolerance: float) -> Iterator[Floats]:
    """Yield each as (points, 2), before any transform: that stays right for arcs under a skew.

    Straight shapes are most of a plan, and are read here, many times faster than svgelements does.
    """
    match tag_of(element):
        case "line":
            yield np.reshape(_sizes(element, "x1", "y1", "x2", "y2"), (2, 2))
        case "polyline":
            yield _pairs(element.get("points", ""))
        case "polygon":
            yield _closed(_pairs(element.get("points", "")))
        case "rect":
            yield from _rectangle(element, tolerance)
        case "circle":
            yield from _ellipse(element, _sizes(element, "r", "r"), tolerance)
        case "ellipse":
            yield from _ellipse(element, _sizes(element, "rx", "ry"), tolerance)
        case "path":
            yield from _path(element.get("d", ""), tolerance)


def _role(element: Element, outer: LineRole) -> LineRole:
    """Return the role that the element's names give it, or else the one that it inherits."""
    if outer is LineRole.NOTE:
        return outer
    names = [element.get(name, "") for name in ("id", "class", f"{INKSCAPE}label")]
    for name in (*names, link_of(element)):
        if name and role_of(name) is not LineRole.UNKNOWN:
            return role_of(name)
    return outer


class _SvgWalk:
    def __init__(self, root: Element, sketch: Sketch, size: float) -> None:
        self.canvas = Canvas(sketch)
        self.tolerance = FINENESS * size
        self.targets = {f"#{e.get('id')}": e for e in root.iter() if e.get("id")}

    def _text(self, element: Element, context: _Context, at: list[float]) -> None:
        """Write a text into the sketch, a line at a time.

        ``at`` is where the last line began, for a part that gives no place of its own.
        """
        style = context.style
        font_size = re.sub(r"^\D*$|r?em$", str(FONT_SIZE), style.get("font-size", ""))
        size = length_of(font_size, FONT_SIZE)
        for axis, name in enumerate("xy"):
            if places := element.get(name, "").replace(",", " ").split():
                at[axis] = length_of(places[0], 0)
        lines = [part for part in element if part.get("y") or part.get("dy")]
        text = (element.text or "") if lines else "".join(element.itertext())
        toward_middle = _TOWARD_MIDDLE.get(style.get("text-anchor", ""), 1)
        x = at[0] + toward_middle * _HALF_LETTER_WIDTH * len(text.strip()) * size
        y = at[1] - _CAPITAL_HEIGHT / 2 * size
        middle = np.array([x, y, 1]) @ context.matrix
        height = _CAPITAL_HEIGHT * size * scale_of(context.matrix)
        self.canvas.sketch.write(text, middle[:2], height)
        for part in lines:
            if not part.get("y"):
                at[1] += _LINE_HEIGHT * size
            self._text(part, context._replace(style=style_of(part, style)), at)

    def _shape(self, element: Element, context: _Context) -> None:
        style, matrix = context.style, context.matrix
        scale = scale_of(matrix)
        # The default width is no sign of a wall's, and nor is one that ignores the scale.
        width = length_of(style.get("stroke-width"), 0) * scale
        stroke = lightness(style, "stroke") if width or "stroke-width" not in style else None
        if style.get("vector-effect") == "non-scaling-stroke":
            width = 0.0
        dashed = re.search("[1-9]", style.get("stroke-dasharray", "")) is not None
        paint = Paint(lightness(style, "fill"), stroke, width, dashed)
        arrowed = any("url" in style.get(f"marker{end}", "") for end in ("", "-start", "-end"))
        for points in _subpaths(element, self.tolerance / scale):
            if len(points) > 1:
                points = points @ matrix[:2, :2] + matrix[2, :2]
                self.canvas.paint(
                    points, paint, context.layer, LineRole.NOTE if arrowed else context.role
                )

    def _draw(self, element: Element, context: _Context) -> None:
        tag = tag_of(element)
        if tag == "use" and (target := self.targets.get(link_of(element))) is not None:
            x, y = _sizes(element, "x", "y")
            matrix = _matrix(f"translate({x} {y})") @ context.matrix
            self.visit(target, context._replace(matrix=matrix))
        elif tag in _GROUPS:
            for child in element:
                self.visit(child, context)
        elif context.style.get("visibility") in ("hidden", "collapse"):
            return
        elif tag == "text":
            self._text(element, context, at=[0, 0])
        else:
            self._shape(element, context)

    def visit(self, element: Element, outer: _Context) -> None:
        """Add the element, and all that is in it, to the sketch."""
        style = style_of(element, outer.style)
        if style.get("display") == "none" or is_clear(style.get("opacity", "1")):
            return
        matrix = outer.matrix
        if "transform" in style:
            matrix = _matrix(style["transform"]) @ matrix
        if not scale_of(matrix):
            return
        sketch = self.canvas.sketch
        before = len(sketch.lines)
        layer = element.get("data-layer", outer.layer)
        self._draw(element, _Context(matrix, style, layer, _role(element, outer.role)))
        # Inkscape keeps the words in this label when it turns them into outlines.
        label = element.get("aria-label", "")
        was_text = element.get("id", "").startswith(("text", "flowRoot"))
        if label and was_text and len(sketch.lines) > before:
            points = np.concatenate([line.points for line in sketch.lines[before:]])
            sketch.write(label, points.mean(axis=0), float(np.ptp(points, axis=0).min()))


def read(data: bytes) -> Sketch:
    sketch = Sketch(downward=True)
    with parsing("SVG"), np.errstate(all="ignore"):
        root, stretch = plain_svg(data, sketch)
        walk = _SvgWalk(
            root, sketch, max(length_of(root.get("width"), USUAL_SIDE, USUAL_SIDE), 1e-9)
        )
        walk.visit(root, _Context(np.diag([*stretch, 1]), {}))
        return walk.canvas.finish()

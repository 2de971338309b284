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
from .svg_document import INKSCAPE, NUMBER, length_of, link_of, plain_svg, tag_of
from .svg_styles import Style, is_clear, lightness, style_of

_GROUPS = ("svg", "g", "a", "switch")
_STRAIGHT = re.compile(r"\s*(?:M[-+.\deE\s,L]*(?:[zZ]\s*)?)+")


class _Context(NamedTuple):
    """What an element takes over from those round it."""

    matrix: Floats
    """(3, 3), for points as rows."""
    style: Style
    layer: str = ""
    role: LineRole = LineRole.UNKNOWN


@lru_cache(maxsize=1024)
def _matrix(transform: str) -> Floats:
    m = svgelements.Matrix(transform, ppi=96)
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


def _subpaths(element: Element, tolerance: float) -> Iterator[Floats]:
    """Yield each as (points, 2), before any transform: that stays right for arcs under a skew.

    Straight shapes are most of a plan, and are read here, many times faster than svgelements does.
    """
    tag = tag_of(element)

    def sizes(*names: str) -> list[float]:
        return [length_of(element.get(name), 0) for name in names]

    if tag == "line":
        yield np.reshape(sizes("x1", "y1", "x2", "y2"), (2, 2))
    elif tag in ("polyline", "polygon"):
        points = _pairs(element.get("points", ""))
        yield np.vstack([points, points[:1]]) if tag == "polygon" else points
    elif tag == "rect" and min((box := sizes("x", "y", "width", "height"))[2:]) > 0:
        if any(radii := sizes("rx", "ry")):
            radii = [radius or max(radii) for radius in radii]
            yield from _sampled(svgelements.Rect(*box, *radii), tolerance)
        else:
            yield np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) * box[2:] + box[:2]
    elif tag in ("circle", "ellipse"):
        radii = sizes("r", "r") if tag == "circle" else sizes("rx", "ry")
        if min(radii) > 0:
            angles = np.linspace(0, 2 * np.pi, 4 * steps_for(max(radii), tolerance) + 1) % (
                2 * np.pi
            )
            yield np.column_stack([np.cos(angles), np.sin(angles)]) * radii + sizes("cx", "cy")
    elif tag == "path" and _STRAIGHT.fullmatch(data := element.get("d", "")):
        for run in data.split("M")[1:]:
            points = _pairs(run)
            yield np.vstack([points, points[:1]]) if "z" in run.lower() else points
    elif tag == "path":
        yield from _sampled(svgelements.Path(data), tolerance)


class _Walk:
    def __init__(self, root: Element, sketch: Sketch, size: float) -> None:
        self.canvas, self.tolerance = Canvas(sketch), FINENESS * size
        self.targets = {f"#{e.get('id')}": e for e in root.iter() if e.get("id")}

    def _text(self, element: Element, context: _Context, at: list[float]) -> None:
        """``at`` is where the last line began, for a part that gives no place of its own."""
        style = context.style
        size = length_of(re.sub(r"^\D*$|r?em$", "16", style.get("font-size", "")), 16)
        for axis, name in enumerate("xy"):
            if places := element.get(name, "").replace(",", " ").split():
                at[axis] = length_of(places[0], 0)
        lines = [part for part in element if part.get("y") or part.get("dy")]
        text = (element.text or "") if lines else "".join(element.itertext())
        reach = (
            {"middle": 0, "end": -1}.get(style.get("text-anchor", ""), 1) * 0.28 * len(text.strip())
        )
        middle = np.array([at[0] + reach * size, at[1] - 0.35 * size, 1]) @ context.matrix
        self.canvas.sketch.write(text, middle[:2], 0.7 * size * scale_of(context.matrix))
        for part in lines:
            at[1] += 1.2 * size * (not part.get("y"))
            self._text(part, context._replace(style=style_of(part, style)), at)

    def _shape(self, element: Element, context: _Context) -> None:
        style, matrix, scale = context.style, context.matrix, scale_of(context.matrix)
        # The default width is no sign of a wall's, and nor is one that ignores the scale.
        width = length_of(style.get("stroke-width"), 0) * scale
        stroke = lightness(style, "stroke") if width or "stroke-width" not in style else None
        width *= style.get("vector-effect") != "non-scaling-stroke"
        dashed = re.search("[1-9]", style.get("stroke-dasharray", "")) is not None
        paint = Paint(lightness(style, "fill"), stroke, width, dashed)
        arrowed = any("url" in style.get(f"marker{end}", "") for end in ("", "-start", "-end"))
        for points in _subpaths(element, self.tolerance / scale):
            if len(points) > 1:
                points = points @ matrix[:2, :2] + matrix[2, :2]
                self.canvas.paint(
                    points, paint, context.layer, LineRole.NOTE if arrowed else context.role
                )

    def visit(self, element: Element, outer: _Context) -> None:
        tag, style = tag_of(element), style_of(element, outer.style)
        if style.get("display") == "none" or is_clear(style.get("opacity", "1")):
            return
        matrix, role = outer.matrix, outer.role
        if "transform" in style:
            matrix = _matrix(style["transform"]) @ matrix
        names = [element.get(name, "") for name in ("id", "class", f"{INKSCAPE}label")]
        if role is not LineRole.NOTE:
            named = (role_of(name) for name in (*names, link_of(element)) if name)
            role = next((found for found in named if found is not LineRole.UNKNOWN), role)
        # Inkscape keeps the words here when it turns them into outlines.
        label = element.get("aria-label", "") * names[0].startswith(("text", "flowRoot"))
        context = _Context(matrix, style, element.get("data-layer", outer.layer), role)
        if not scale_of(matrix):
            return
        sketch, before = self.canvas.sketch, len(self.canvas.sketch.lines)
        if tag == "use" and (target := self.targets.get(link_of(element))) is not None:
            x, y = (length_of(element.get(name), 0) for name in "xy")
            self.visit(target, context._replace(matrix=_matrix(f"translate({x} {y})") @ matrix))
        elif tag in _GROUPS:
            for child in element:
                self.visit(child, context)
        elif style.get("visibility") not in ("hidden", "collapse"):
            self._text(element, context, [0, 0]) if tag == "text" else self._shape(element, context)
        if label and sketch.lines[before:]:
            points = np.concatenate([line.points for line in sketch.lines[before:]])
            sketch.write(label, points.mean(axis=0), float(np.ptp(points, axis=0).min()))


def read(data: bytes) -> Sketch:
    sketch = Sketch(downward=True)
    with parsing("SVG"), np.errstate(all="ignore"):
        root, stretch = plain_svg(data, sketch)
        walk = _Walk(root, sketch, max(length_of(root.get("width"), 1000, 1000), 1e-9))
        walk.visit(root, _Context(np.diag([*stretch, 1]), {}))
        return walk.canvas.finish()

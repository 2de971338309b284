"""Lines from an SVG file. Nothing outside the file is ever opened."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
import svgelements

from ....core.arrays import Floats
from .sketch import Sketch, parsing
from .svg_document import plain_svg

_CURVE_POINTS = 96  # on each Bézier curve, and on each quarter turn of an arc


def _is_shown(shape: Any) -> bool:
    display, visibility = (str(shape.values.get(name, "")) for name in ("display", "visibility"))
    return not display.startswith("none") and not visibility.startswith(("hidden", "collapse"))


def _subpaths(shape: Any) -> Iterator[Floats]:
    """Yield each of a shape's subpaths as (points, 2) in the document's user units.

    Curves are sampled first and transformed after, which stays right for arcs under a skew.
    """
    matrix = shape.transform
    linear = np.array([[matrix.a, matrix.b], [matrix.c, matrix.d]], dtype=float)
    runs: list[list[Any]] = []
    for segment in shape.segments(transformed=False):
        if isinstance(segment, svgelements.Move) or not runs:
            runs.append([])
        if isinstance(segment, svgelements.Curve):
            quarters = abs(getattr(segment, "sweep", 0)) / (np.pi / 2)
            runs[-1] += list(
                segment.npoint(np.linspace(0, 1, int(_CURVE_POINTS * max(quarters, 1))))[1:-1]
            )
        if segment.end is not None:
            runs[-1].append((segment.end.x, segment.end.y))
    # A shape that is filled and not stroked looks closed, whether or not its path says so.
    filled = shape.fill is not None and shape.fill.value is not None
    for run in runs:
        points = np.array(
            run + run[:1] * (filled and len(run) > 2 and shape.stroke.value is None), dtype=float
        )
        yield points.reshape(-1, 2) @ linear + np.array([matrix.e, matrix.f], dtype=float)


def read(data: bytes) -> Sketch:
    sketch = Sketch(downward=True)
    with parsing("SVG"):
        plain, stretch = plain_svg(data, sketch)
        source = io.BytesIO(plain)
        for shape in svgelements.SVG.parse(source, reify=False, on_error="raise").elements():
            if isinstance(shape, svgelements.Shape) and _is_shown(shape):
                for points in _subpaths(shape):
                    sketch.add(points * stretch, shape.values.get("data-layer", ""))
    return sketch

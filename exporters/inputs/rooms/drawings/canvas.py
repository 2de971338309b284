"""What the readers share: curves as points, and painted shapes as the lines that one sees."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats
from ....geometry.polygons import polygons_in
from ..sketch import Polyline, Sketch
from ..vocabulary import LineRole

FINENESS = 4e-6
"""How far a chord may stray from its curve, as a share of the page."""
FULL_CHANNEL = 255
PATTERN_LIGHTNESS = 0.5
"""A pattern or a gradient has no one colour, so it counts as a grey that shows."""
_WHITE = 0.96  # Paint with more lightness, from 0 to 1, does not show on paper. This is empirical.
# A quarter turn needs π / √32, or about 0.6, times √(radius / tolerance) chords.
_CHORD_FACTOR = 0.6
_FEWEST_CHORDS, _MOST_CHORDS = 8, 96
_RECENT_INK = 200  # White paint is tested against only this many of the latest dark shapes.
_TRIANGLE = 3


@cache
def _bernstein(degree: int, steps: int) -> Floats:
    t = np.linspace(0, 1, steps + 1)[1:, None]
    k = np.arange(degree + 1)
    return np.asarray([math.comb(degree, j) for j in k] * t**k * (1 - t) ** (degree - k))


def steps_for(size: float, tolerance: float) -> int:
    """Return how many chords a quarter turn of about this radius needs."""
    return int(min(max(_CHORD_FACTOR * math.sqrt(size / tolerance), _FEWEST_CHORDS), _MOST_CHORDS))


def bezier(controls: Sequence[Sequence[float]], tolerance: float) -> list[list[float]]:
    """Return points along a Bézier curve, without its first."""
    size = max(math.dist(controls[0], point) for point in controls)
    return (_bernstein(len(controls) - 1, steps_for(size, tolerance)) @ controls).tolist()  # type: ignore[no-any-return]


class Paint(NamedTuple):
    fill: float | None
    """The fill's lightness from 0 to 1, or None if there is no fill. The stroke's is alike."""
    stroke: float | None
    width: float = 0.0
    dashed: bool = False


def _is_dark(lightness: float | None) -> bool:
    return lightness is not None and lightness < _WHITE


class Canvas:
    """Collects shapes into a sketch. Call ``finish`` after the last."""

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self._faces: dict[tuple[str, LineRole, float], list[shapely.Geometry]] = defaultdict(list)
        self._inked: list[Floats] = []

    def face(self, line: Polyline, level: float = 0.0) -> None:
        """Add a filled triangle or the like. Those that touch on one level become one shape."""
        polygon = Polygon(line.points[:, :2])
        if polygon.area > 1e-9 * polygon.length**2:
            self._faces[line.layer, line.role, level].append(shapely.make_valid(polygon))
        else:  # The face is seen edge on.
            flat = np.unique(line.points[:, :2], axis=0)
            self.sketch.add(line._replace(points=flat[[0, -1]], filled=False))

    def _shows_on_ink(self, points: Floats) -> bool:
        boxes = np.reshape(self._inked[-_RECENT_INK:], (-1, 2, 2))
        within = (boxes[:, 0] <= points.min(axis=0)) & (boxes[:, 1] >= points.max(axis=0))
        return bool(within.all(axis=1).any())

    def _is_drawn_solid(self, points: Floats, paint: Paint) -> bool:
        """Return whether the subpath can be seen, and is more than a dashed line."""
        if _is_dark(paint.fill):
            return True
        return not paint.dashed and (_is_dark(paint.stroke) or self._shows_on_ink(points))

    def paint(self, points: Floats, paint: Paint, layer: str, role: LineRole) -> None:
        """Add one subpath (points, 2). A filled one looks closed, whether or not it says so."""
        if len(points) < _TRIANGLE:
            paint = paint._replace(fill=None)
        has_stroke = paint.stroke is not None
        if paint.fill is None and not has_stroke:
            return
        if not self._is_drawn_solid(points, paint):
            role = LineRole.NOTE
        width = paint.width if has_stroke else 0.0
        line = Polyline(points, layer, role, width=width, pen=width)
        closed = line.is_closed or not has_stroke
        if not (closed and _is_dark(paint.fill)):
            self.sketch.add(line, closed)
            return
        self._inked.append(np.array([points.min(axis=0), points.max(axis=0)]))
        corners = len(points) - 1 if line.is_closed else len(points)
        # Plotters break a filled wall up into triangles.
        if corners == _TRIANGLE:
            self.face(line._replace(filled=not has_stroke))
        else:
            self.sketch.add(line._replace(filled=True), closed=True)

    def finish(self) -> Sketch:
        for (layer, role, _), faces in self._faces.items():
            for polygon in polygons_in(shapely.union_all(faces)):
                for ring in shapely.get_rings(polygon.simplify(polygon.length * 1e-9)):
                    self.sketch.add(Polyline(shapely.get_coordinates(ring), layer, role, True))
        return self.sketch


def scale_of(matrix: Floats) -> float:
    """Return the factor by which the matrix enlarges lengths, on average."""
    return math.sqrt(abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]))

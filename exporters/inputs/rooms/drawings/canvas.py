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
_WHITE = 0.96  # the lightness, from 0 to 1, above which paint does not show on paper


@cache
def _bernstein(degree: int, steps: int) -> Floats:
    t, k = np.linspace(0, 1, steps + 1)[1:, None], np.arange(degree + 1)
    return np.asarray([math.comb(degree, j) for j in k] * t**k * (1 - t) ** (degree - k))


def steps_for(size: float, tolerance: float) -> int:
    """How many chords a quarter turn of about this radius needs."""
    return int(min(max(0.6 * math.sqrt(size / tolerance), 8), 96))


def bezier(controls: Sequence[Sequence[float]], tolerance: float) -> list[list[float]]:
    """Points along a Bézier curve, without its first."""
    size = max(math.dist(controls[0], point) for point in controls)
    return (_bernstein(len(controls) - 1, steps_for(size, tolerance)) @ controls).tolist()  # type: ignore[no-any-return]


class Paint(NamedTuple):
    fill: float | None
    """Its lightness; None if there is none."""
    stroke: float | None
    width: float = 0.0
    dashed: bool = False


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
        else:  # seen edge on
            flat = np.unique(line.points[:, :2], axis=0)
            self.sketch.add(line._replace(points=flat[[0, -1]], filled=False))

    def _shows_on_ink(self, points: Floats) -> bool:
        boxes = np.reshape(self._inked[-200:], (-1, 2, 2))
        within = (boxes[:, 0] <= points.min(axis=0)) & (boxes[:, 1] >= points.max(axis=0))
        return bool(within.all(axis=1).any())

    def paint(self, points: Floats, paint: Paint, layer: str, role: LineRole) -> None:
        """Add one subpath (points, 2). A filled one looks closed, whether or not it says so."""
        fill = paint.fill if len(points) > 2 else None
        filled, stroked = (tone is not None and tone < _WHITE for tone in (fill, paint.stroke))
        if fill is None and paint.stroke is None:
            return
        unseen = not (filled or stroked or self._shows_on_ink(points))
        role = LineRole.NOTE if unseen or (paint.dashed and not filled) else role
        width = paint.width if paint.stroke is not None else 0.0
        line = Polyline(points, layer, role, filled and paint.stroke is None, width, width)
        closed = line.is_closed or (fill is not None and paint.stroke is None)
        if filled and closed:
            self._inked.append(np.array([points.min(axis=0), points.max(axis=0)]))
        # Plotters break a filled wall up into triangles.
        if filled and closed and len(points) - line.is_closed == 3:
            self.face(line)
        else:
            self.sketch.add(line._replace(filled=filled and closed), closed)

    def finish(self) -> Sketch:
        for (layer, role, _), faces in self._faces.items():
            for polygon in polygons_in(shapely.union_all(faces)):
                for ring in shapely.get_rings(polygon.simplify(polygon.length * 1e-9)):
                    self.sketch.add(Polyline(shapely.get_coordinates(ring), layer, role, True))
        return self.sketch


def scale_of(matrix: Floats) -> float:
    """By how much it enlarges lengths, on average."""
    return math.sqrt(abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]))

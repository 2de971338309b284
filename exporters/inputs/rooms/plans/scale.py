"""How large a drawing's unit is, by the drawing alone.

A plan is read at this scale, whatever the user says, so that its outlines keep their numbers.
"""

import math
import re
from itertools import islice
from typing import NamedTuple

import numpy as np
import shapely

from .....core.model.topology import components
from ...units import MILLIMETRES, plain
from ..sketch import Sketch
from ..vocabulary import LineRole
from .segments import Segments, geometries
from .swings import LEAF, swings_in

SCALES = (50, 100, 20, 25, 48, 96, 24, 200, 10)
"""The usual ones, commonest first."""
SMALLEST, LARGEST = 600.0, 60_000.0
"""In millimetres: the longer side of anything that is plausibly a room."""
_MOST_LINKED = 3000  # the longest lines are enough to find the building by


class Gauge(NamedTuple):
    """What shows a drawing's scale. Lengths are in its own unit."""

    span: float
    """Of the largest group of lines that touch."""
    is_busy: bool
    """Whether that has more walls than one room does."""
    leaves: np.ndarray
    """The radii of what look like door swings."""

    def doors_at(self, unit: float) -> int:
        return int(
            ((self.leaves * unit > LEAF[0] + 80) & (self.leaves * unit < LEAF[1] - 200)).sum()
        )

    def allows(self, unit: float) -> bool:
        largest = 1e6 if self.is_busy or self.doors_at(unit) > 1 else 1e5
        return (2500 if self.is_busy else SMALLEST) <= self.span * unit <= largest

    def score(self, unit: float) -> float:
        typical = 12_000 if self.is_busy else 4000
        return min(self.doors_at(unit), 3) - abs(math.log(self.span * unit / typical))


def gauge_of(sketch: Sketch) -> Gauge:
    lines = sketch.lines
    walls = [line for line in lines if line.role is LineRole.WALL]
    walls = (
        walls
        or [line for line in lines if line.role in (LineRole.UNKNOWN, LineRole.HATCH)]
        or lines
    )
    shapes = geometries(walls)
    shapes = shapes[np.argsort(-shapely.length(shapes), kind="stable")[:_MOST_LINKED]]
    reach = 0.02 * float(np.median(shapely.length(shapes)))
    groups = components(len(shapes), *shapely.STRtree(shapes).query(shapes, "dwithin", reach))
    boxes, bounds = (
        np.tile([np.inf, np.inf, np.inf, np.inf], (len(shapes), 1)),
        shapely.bounds(shapes),
    )
    np.minimum.at(boxes, groups, bounds * (1, 1, -1, -1))
    sizes = -(boxes[:, :2] + boxes[:, 2:])[np.unique(groups)]
    # One straight line is no building, however long.
    bent = np.bincount(groups, shapely.get_num_coordinates(shapes))[np.unique(groups)] > 2
    span = max(float(sizes[bent].max() if bent.any() else sizes.max()), 1e-9)
    is_busy = (Segments(shapes).lengths > span / 25).sum() > 40 or len(walls) > 1000
    curves = Segments(geometries([line for line in lines if len(line.points) < 400][:20_000]))
    leaves = [swing.radius for swing in islice(swings_in(curves, span / 1000, span), 60)]
    return Gauge(span, bool(is_busy), np.array(leaves))


def written_scale(sketch: Sketch) -> float | None:
    """The N of a "1:N" or a 1/4" = 1'-0" among its words, if they give just one."""
    found = set()
    for text in (plain(word.text) for word in sketch.words):
        found |= {
            float(n) for n in re.findall(r"(?<![\d.:])1 ?: ?([1-9]\d{0,2}[05])(?![\d:])", text)
        }
        found |= {
            12 * int(b) / int(a) for a, b in re.findall(r"([1-9])/([1-9]\d?) ?\" ?= ?1 ?'", text)
        }
    return found.pop() if len(found) == 1 else None


def likely_unit(sketch: Sketch, gauge: Gauge) -> float:
    """Millimetres to one unit. It is the declared one, unless that makes the building absurd."""
    own, units = sketch.unit or sketch.usual_unit, list(MILLIMETRES.values())
    if sketch.stated:
        return own if gauge.allows(own) else max(units, key=gauge.score)
    on_paper = sketch.page is not None or (sketch.unit is not None and sketch.downward)
    scales = [own * scale for scale in SCALES] * on_paper
    if on_paper and (written := written_scale(sketch)) and gauge.span * own < 1200:
        return own * written
    best = max(
        scales if sketch.page and gauge.span * own < 1200 else [own, *units, *scales],
        key=gauge.score,
    )
    trusted = (
        sketch.unit is not None
        and gauge.allows(own)
        and not (sketch.page and gauge.span * own < 1200)
    )
    if trusted and (gauge.doors_at(own) or gauge.doors_at(best) < 2):
        return own
    return best if gauge.allows(best) else 4000 / gauge.span

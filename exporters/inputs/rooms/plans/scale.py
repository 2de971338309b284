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
from ...units import INCHES_IN_A_FOOT, MILLIMETRES, plain
from ..sketch import Sketch
from ..vocabulary import LineRole
from .segments import Segments, geometries
from .sizes import DOOR_WIDTHS
from .swings import swings_in

SCALES = (50, 100, 20, 25, 48, 96, 24, 200, 10)
"""The usual scales of plans, the commonest first."""
SMALLEST, LARGEST = 600.0, 60_000.0
"""In millimetres: the longer side of anything that is plausibly a room."""
LARGEST_PAPER = 1200
"""The longer side of an A0 sheet, rounded up. A smaller building may be a drawing to scale."""
TYPICAL_ROOM = 4000
"""The longer side that a room is given when nothing shows its size."""
_TYPICAL_BUILDING = 12_000
_SMALLEST_BUILDING, _LARGEST_BUILDING = 2500, 1e6
_LARGEST_HALL = 1e5  # No drawing of a single space is larger.
_USUAL_DOORS = (DOOR_WIDTHS[0] + 80, DOOR_WIDTHS[1] - 200)  # Only these are evidence of a scale.

# These are empirical.
_CONVINCING_DOORS = 3  # More doors of the right size add nothing to a unit's score.
_LINKING = 0.02  # Lines touch if they are within this share of the median line's length.
_WALLS_TO_A_SPAN = 25  # A segment counts as a wall if fewer of it than this span the building.
_MOST_WALLS_OF_A_ROOM, _MOST_LINES_OF_A_ROOM = 40, 1000
_DOORS_TO_A_SPAN = 1000  # No building is more doors wide than this.

# These only limit the work on a large plan.
_MOST_LINKED = 3000  # The longest lines are enough to find the building by.
_MOST_POINTS_OF_A_SWING = 400
_MOST_SEARCHED_FOR_SWINGS = 20_000
_MOST_SWINGS = 60

_METRIC_SCALE = re.compile(r"(?<![\d.:])1 ?: ?([1-9]\d{0,2}[05])(?![\d:])")
_IMPERIAL_SCALE = re.compile(r"([1-9])/([1-9]\d?) ?\" ?= ?1 ?'")


class Gauge(NamedTuple):
    """What shows a drawing's scale. Lengths are in its own unit."""

    span: float
    """The longer side of the largest group of lines that touch."""
    is_busy: bool
    """Whether that has more walls than one room does."""
    leaves: np.ndarray
    """The radii of what look like door swings."""

    def doors_at(self, unit: float) -> int:
        """Count the swings that are of a usual door's size, if one unit is so many millimetres."""
        narrowest, widest = _USUAL_DOORS
        widths = self.leaves * unit
        return int(((widths > narrowest) & (widths < widest)).sum())

    def allows(self, unit: float) -> bool:
        """Return whether the drawing has a plausible size in this unit."""
        smallest = _SMALLEST_BUILDING if self.is_busy else SMALLEST
        largest = _LARGEST_BUILDING if self.is_busy or self.doors_at(unit) > 1 else _LARGEST_HALL
        return smallest <= self.span * unit <= largest

    def score(self, unit: float) -> float:
        """Return a number that is higher for a likelier unit."""
        typical = _TYPICAL_BUILDING if self.is_busy else TYPICAL_ROOM
        doors = min(self.doors_at(unit), _CONVINCING_DOORS)
        return doors - abs(math.log(self.span * unit / typical))


def _span(shapes: np.ndarray) -> float:
    """Return the longer side of the largest group of these shapely lines that touch."""
    reach = _LINKING * float(np.median(shapely.length(shapes)))
    groups = components(len(shapes), *shapely.STRtree(shapes).query(shapes, "dwithin", reach))
    bounds = shapely.bounds(shapes)
    lows = np.full((len(shapes), 2), np.inf)
    highs = np.full((len(shapes), 2), -np.inf)
    np.minimum.at(lows, groups, bounds[:, :2])
    np.maximum.at(highs, groups, bounds[:, 2:])
    used = np.unique(groups)
    sizes = highs[used] - lows[used]
    # One straight line is no building, however long.
    bent = np.bincount(groups, shapely.get_num_coordinates(shapes))[used] > 2
    return max(float(sizes[bent].max() if bent.any() else sizes.max()), 1e-9)


def gauge_of(sketch: Sketch) -> Gauge:
    lines = sketch.lines
    walls = (
        [line for line in lines if line.role is LineRole.WALL]
        or [line for line in lines if line.role in (LineRole.UNKNOWN, LineRole.HATCH)]
        or lines
    )
    shapes = geometries(walls)
    shapes = shapes[np.argsort(-shapely.length(shapes), kind="stable")[:_MOST_LINKED]]
    span = _span(shapes)
    long_walls = int((Segments(shapes).lengths > span / _WALLS_TO_A_SPAN).sum())
    is_busy = long_walls > _MOST_WALLS_OF_A_ROOM or len(walls) > _MOST_LINES_OF_A_ROOM
    simple = [line for line in lines if len(line.points) < _MOST_POINTS_OF_A_SWING]
    curves = Segments(geometries(simple[:_MOST_SEARCHED_FOR_SWINGS]))
    swings = islice(swings_in(curves, span / _DOORS_TO_A_SPAN, span), _MOST_SWINGS)
    return Gauge(span, is_busy, leaves=np.array([swing.radius for swing in swings]))


def written_scale(sketch: Sketch) -> float | None:
    """Return the scale that the words give, as in 1:50 or 1/4" = 1'-0", if they give just one."""
    found = set()
    for word in sketch.words:
        text = plain(word.text)
        for scale in _METRIC_SCALE.findall(text):
            found.add(float(scale))
        for above, below in _IMPERIAL_SCALE.findall(text):
            found.add(INCHES_IN_A_FOOT * int(below) / int(above))
    return found.pop() if len(found) == 1 else None


def likely_unit(sketch: Sketch, gauge: Gauge) -> float:
    """Return the millimetres in one unit: as declared, unless that makes the building absurd."""
    own = sketch.unit or sketch.usual_unit
    units = list(MILLIMETRES.values())
    if sketch.stated:
        return own if gauge.allows(own) else max(units, key=gauge.score)
    fits_on_paper = gauge.span * own < LARGEST_PAPER
    scales = []
    if sketch.page is not None or (sketch.unit is not None and sketch.downward):
        written = written_scale(sketch)
        if written and fits_on_paper:
            return own * written
        scales = [own * scale for scale in SCALES]
    if sketch.page and fits_on_paper:
        best = max(scales, key=gauge.score)
    else:
        best = max([own, *units, *scales], key=gauge.score)
        doors_disagree = not gauge.doors_at(own) and gauge.doors_at(best) > 1
        if sketch.unit is not None and gauge.allows(own) and not doors_disagree:
            return own
    return best if gauge.allows(best) else TYPICAL_ROOM / gauge.span

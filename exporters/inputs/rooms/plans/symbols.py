"""Lines that are no part of the building, told by their shape where no layer's name tells."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from .....core.basics.arrays import Bools, Floats, area, cross
from .....core.model.topology import components
from ..sketch import Polyline
from ..vocabulary import LineRole
from .segments import geometries, pairs_near
from .sizes import THINNEST_WALL

# Symbols have no standard size in the room's millimetres, so all of these limits are empirical.
_MEETING = 3  # Lines of one symbol that are this close touch, or are in line.

_TALLEST_LETTER = 700.0
_LETTER_SPACING = 0.6  # The next letter of a word is within this share of a letter's size.
_CONCAVE = 0.88  # A shape that fills less of its convex hull has a hollow.
_STROKE = 0.17  # A letter's ink is less than this share of its size times its perimeter.
_CURLY = 24  # A letter with curves has more points than this, and a column has fewer.
_HAIRLINE = 9  # Ink with less area than this for each millimetre of perimeter is 18 mm wide.
_LONGEST_HAIRLINE = 400

_LARGEST_TICK = 260.0
_SHORTEST_DIMENSION = 150
_TICK_OFF_CENTRE = 0.3  # A tick's two sides differ by less than this share of its width.
_TICK_SLANT = 0.3  # It runs along its line by this share of its width, unlike a wall that crosses.
_BOX_FILL = 0.9  # A closed mark that fills more of its bounding box is a rectangle.
_BARB_SLOPES = (0.1, 0.7)  # One side of an arrowhead is at about 6° to 35° to its line.
_OVERSHOOT = 300  # A dimension or an extension line runs at most this far past its tick.
_TICKS_APART = 100  # Marks that are closer together are parts of one tick.

_SHORTEST_ROW = 4  # It takes this many parallel lines to show an even spacing.
_WIDEST_DASH_GAP = 350
_DASH_GAP_TOLERANCE = 5
_LONGEST_DASH = 600

_LARGEST_SPECK = 300
_SPECK_CLEARANCE = 30  # A short stroke this close to a larger line may be part of a wall.

_NARROWEST_PATTERN = 5  # Lines that are closer together are one line, drawn twice.
_WIDEST_PATTERN = (
    650.0  # The joints of drawn tiles, or the treads of a stair, are no farther apart.
)
_NEIGHBOURS_SEARCHED = 40
_PATTERN_TOLERANCE = 0.02  # Gaps that differ by this share are even.
_WIDEST_WALL_LAYER = 180  # Three even lines with narrower gaps may be the layers of one wall.


def _sizes(shapes: np.ndarray) -> np.ndarray:
    """Return (shapes,) the longer side of each shape's bounding box."""
    return np.asarray(np.ptp(shapely.bounds(shapes).reshape(-1, 2, 2), axis=1).max(axis=1))


def _is_unknown(lines: Sequence[Polyline]) -> Bools:
    """Mark (lines,) those whose name and width do not say what they are."""
    fine = [
        line.role in (LineRole.UNKNOWN, LineRole.HATCH) and line.width < THINNEST_WALL
        for line in lines
    ]
    return np.array(fine, dtype=bool)


def letters(lines: Sequence[Polyline]) -> Bools:
    """Mark (lines,) words drawn as outlines, which are rows of small, thin shapes."""
    shapes = geometries(lines)
    found = np.zeros(len(lines), dtype=bool)
    closed = np.array([line.is_closed for line in lines], dtype=bool)
    small = np.flatnonzero(closed & _is_unknown(lines) & (_sizes(shapes) < _TALLEST_LETTER))
    if len(small) < 2:
        return found
    outlines = shapely.make_valid([shapely.Polygon(lines[k].points) for k in small.tolist()])
    sizes = _sizes(outlines)
    areas = shapely.area(outlines)
    here, there = pairs_near(shapely.STRtree(outlines), outlines, _LETTER_SPACING * sizes)
    within = (here != there) & shapely.contains(outlines[here], outlines[there])
    inked = areas - np.bincount(here[within], areas[there[within]], len(small))
    # An O is a thin stroke too, but so is the rim of a drain: it takes a concave shape to tell.
    concave = areas < _CONCAVE * shapely.area(shapely.convex_hull(outlines))
    stroked = (inked < _STROKE * sizes * shapely.length(outlines)) & (concave | (inked < areas))
    filled = np.array([lines[k].filled for k in small.tolist()])
    is_counter = np.isin(np.arange(len(small)), there[within])
    beside = (sizes[here] < 2 * sizes[there]) & (sizes[there] < 2 * sizes[here])
    beside &= (filled[here] == filled[there]) & ~is_counter[here] & ~is_counter[there]
    words = components(len(small), here[beside], there[beside])
    count = np.bincount(words, ~is_counter, len(small))
    strokes = np.bincount(words, stroked, len(small))
    hollows = np.bincount(words, stroked & concave, len(small))
    lettered = ((count > 1) & (strokes >= count / 2) & (hollows > 0))[words]
    # A lone figure or a dash is ink too: too curly for a column, or too fine for anything.
    curly = stroked & concave & (shapely.get_num_coordinates(outlines) > _CURLY)
    fine = (inked < _HAIRLINE * shapely.length(outlines)) & (sizes < _LONGEST_HAIRLINE)
    lettered |= filled & (curly | fine)
    # Counters, dots and accents go with their letters.
    lettered[there[lettered[here] & (sizes[there] < sizes[here])]] = True
    found[small[lettered]] = True
    return found


def _place_of_mark(mark: Polyline, rule: Polyline) -> float | None:
    """Return how far along the straight line a tick or a barb is; None if the mark is neither."""
    start, end = rule.points
    way = (end - start) / float(np.hypot(*(end - start)))
    along = (mark.points - start) @ way
    aside = cross(way, mark.points - start)
    width, run = np.ptp(aside), np.ptp(along)
    is_across = abs(aside.max() + aside.min()) < _TICK_OFF_CENTRE * width
    # A box on a line is a post in a wall.
    is_box = mark.is_closed and abs(area(mark.points)) > _BOX_FILL * width * run
    is_tick = is_across and _TICK_SLANT * width < run and not is_box
    flattest, steepest = _BARB_SLOPES
    is_barb = (
        len(mark.points) == 2
        and flattest * run < width < steepest * run
        and np.abs(aside).min() < _MEETING
    )
    return float(along.mean()) if is_tick or is_barb else None


def _is_loose(point: Floats, tree: shapely.STRtree) -> bool:
    """Return whether a line's end touches no other line in the tree."""
    return len(tree.query(shapely.Point(point), "dwithin", _MEETING)) == 1


def _is_dimension(rule: Polyline, places: list[float], tree: shapely.STRtree) -> bool:
    """Return whether marks at these distances along the straight line make a dimension of it."""
    start, end = rule.points
    at_start = min(places) < _OVERSHOOT
    at_end = max(places) > float(np.hypot(*(end - start))) - _OVERSHOOT
    if at_start and at_end and np.ptp(places) > _TICKS_APART:
        return True
    return (at_start and _is_loose(end, tree)) or (at_end and _is_loose(start, tree))


def _is_extension(line: Polyline, tick: shapely.Geometry, tree: shapely.STRtree) -> bool:
    """Return whether the straight line ends in the open just past the tick."""
    near = shapely.distance(shapely.points(line.points), tick) < _OVERSHOOT
    return any(_is_loose(end, tree) for end in line.points[near])


def dimensions(lines: Sequence[Polyline]) -> Bools:
    """Mark (lines,) those with a tick or arrowhead at each end, those marks, and the lines to them.

    One that is broken for its figure has a mark at one end, and nothing at the other.
    """
    found = np.zeros(len(lines), dtype=bool)
    shapes = geometries(lines)
    sizes = _sizes(shapes)
    unknown = _is_unknown(lines)
    straight = unknown & (shapely.get_num_coordinates(shapes) == 2)
    marks = np.flatnonzero(unknown & (sizes < _LARGEST_TICK))
    rules = np.flatnonzero(straight & (sizes > _SHORTEST_DIMENSION))
    if not len(marks) or not len(rules):
        return found
    pairs = pairs_near(shapely.STRtree(shapes[marks]), shapes[rules], _MEETING)
    marks_on: dict[int, dict[int, float]] = defaultdict(dict)
    for rule, mark in zip(rules[pairs[0]].tolist(), marks[pairs[1]].tolist(), strict=True):
        place = _place_of_mark(lines[mark], lines[rule])
        if place is not None:
            marks_on[rule][mark] = place
    tree = shapely.STRtree(shapes)
    for rule, places in marks_on.items():
        if not _is_dimension(lines[rule], list(places.values()), tree):
            continue
        ticks = list(places)
        found[[rule, *ticks]] = True
        for tick, line in tree.query(shapes[ticks], "dwithin", _MEETING).T.tolist():
            if straight[line] and line not in marks_on:
                found[line] |= _is_extension(lines[line], shapes[ticks[tick]], tree)
    return found


def _parallels(lines: Sequence[Polyline]) -> list[Floats]:
    """Group the straight lines by heading and pen, each group in order from right to left.

    A group is (4, lines). Its rows are how far each line's middle is to the left and along, half
    the line's length, and its index.
    """
    rows = defaultdict(list)
    for index, line in enumerate(lines):
        if len(line.points) == 2 and line.role is LineRole.UNKNOWN and line.width < THINNEST_WALL:
            (x, y), (u, v) = line.points.tolist()
            degrees = round(math.degrees(math.atan2(v - y, u - x)) % 180, 1) % 180
            middle = complex(x + u, y + v) / 2 * cmath.rect(1, -math.radians(degrees))
            rows[degrees, line.pen].append(
                (round(middle.imag), middle.real, math.hypot(u - x, v - y) / 2, index)
            )
    return [np.array(sorted(row)).T for row in rows.values() if len(row) >= _SHORTEST_ROW]


def dashes(lines: Sequence[Polyline]) -> Bools:
    """Mark (lines,) the strokes of a dashed line that a plotter drew one by one."""
    found = np.zeros(len(lines), dtype=bool)
    for aside, along, reach, indices in _parallels(lines):
        in_line = np.abs(np.diff(aside)) < _MEETING
        gaps = np.where(in_line, np.diff(along) - reach[1:] - reach[:-1], np.inf)
        broken = (gaps > _MEETING) & (gaps < _WIDEST_DASH_GAP)
        # A dashed line has four strokes in a row, evenly spaced, with a short one in the middle.
        even = broken[:-2] & broken[1:-1] & broken[2:]
        even &= np.isclose(gaps[:-2], gaps[2:], atol=_DASH_GAP_TOLERANCE)
        starts = np.flatnonzero(even & (np.minimum(reach[1:-2], reach[2:-1]) < _LONGEST_DASH / 2))
        found[indices[starts[:, None] + np.arange(_SHORTEST_ROW)].astype(int)] = True
    return found


def specks(lines: Sequence[Polyline]) -> Bools:
    """Mark (lines,) small open strokes that touch no larger line, as in text and stipple."""
    shapes = geometries(lines)
    small = (_sizes(shapes) < _LARGEST_SPECK) & ~np.array(
        [line.is_closed for line in lines], dtype=bool
    )
    found = small & _is_unknown(lines)
    touching = pairs_near(shapely.STRtree(shapes[~small]), shapes[found], _SPECK_CLEARANCE)[0]
    found[np.flatnonzero(found)[touching]] = False
    return np.asarray(found)


def patterns(lines: Sequence[Polyline]) -> Bools:
    """Mark (lines,) straight lines in an even row, such as tiles, boards or stairs."""
    found = np.zeros(len(lines), dtype=bool)
    for aside, along, reach, indices in _parallels(lines):
        # Each line's nearest neighbour to its left, of the next few.
        gaps = np.full(len(aside), np.inf)
        nexts = np.arange(len(aside))
        for skip in range(min(len(aside) - 1, _NEIGHBOURS_SEARCHED), 0, -1):
            apart = aside[skip:] - aside[:-skip]
            overlap = np.abs(along[skip:] - along[:-skip]) < np.maximum(reach[skip:], reach[:-skip])
            near = np.flatnonzero(
                overlap & (apart > _NARROWEST_PATTERN) & (apart < _WIDEST_PATTERN)
            )
            gaps[near], nexts[near] = apart[near], near + skip
        even = np.isfinite(gaps) & np.isclose(gaps, gaps[nexts], rtol=_PATTERN_TOLERANCE)
        starts = np.flatnonzero(even & (even[nexts] | (gaps > _WIDEST_WALL_LAYER)))
        for members in (starts, nexts[starts], nexts[nexts[starts]]):
            found[indices[members].astype(int)] = True
    # Such lines end against others. One that ends at corners is a wall, in the row by chance.
    ends = Counter(tuple(end) for line in lines for end in line.points[[0, -1]].round().tolist())
    for index in np.flatnonzero(found).tolist():
        found[index] = any(ends[tuple(end)] == 1 for end in lines[index].points.round().tolist())
    return found

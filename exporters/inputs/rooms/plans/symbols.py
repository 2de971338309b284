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
from .shapes import WALL_WIDTHS

_TALLEST_LETTER = 700.0
_LARGEST_TICK = 260.0
_WIDEST_PATTERN = 650.0  # between the joints of drawn tiles, or the treads of a stair


def _sizes(shapes: np.ndarray) -> np.ndarray:
    """(shapes,): the longer side of each one's box."""
    return np.asarray(np.ptp(shapely.bounds(shapes).reshape(-1, 2, 2), axis=1).max(axis=1))


def _is_unknown(lines: Sequence[Polyline]) -> Bools:
    """Neither its name nor its width says what it is."""
    fine = [
        line.role in (LineRole.UNKNOWN, LineRole.HATCH) and line.width < WALL_WIDTHS[0]
        for line in lines
    ]
    return np.array(fine, dtype=bool)


def letters(lines: Sequence[Polyline]) -> Bools:
    """(lines,): words drawn as outlines, which are rows of small shapes of thin strokes."""
    shapes, found = geometries(lines), np.zeros(len(lines), dtype=bool)
    closed = np.array([line.is_closed for line in lines], dtype=bool)
    small = np.flatnonzero(closed & _is_unknown(lines) & (_sizes(shapes) < _TALLEST_LETTER))
    if len(small) < 2:
        return found
    outlines = shapely.make_valid([shapely.Polygon(lines[k].points) for k in small.tolist()])
    sizes, areas = _sizes(outlines), shapely.area(outlines)
    here, there = pairs_near(shapely.STRtree(outlines), outlines, 0.6 * sizes)
    within = (here != there) & shapely.contains(outlines[here], outlines[there])
    inked = areas - np.bincount(here[within], areas[there[within]], len(small))
    # An O is a thin stroke too, but so is the rim of a drain: it takes a concave shape to tell.
    concave = areas < 0.88 * shapely.area(shapely.convex_hull(outlines))
    stroked = (inked < 0.17 * sizes * shapely.length(outlines)) & (concave | (inked < areas))
    filled = np.array([lines[k].filled for k in small.tolist()])
    is_counter = np.isin(np.arange(len(small)), there[within])
    beside = (sizes[here] < 2 * sizes[there]) & (sizes[there] < 2 * sizes[here])
    beside &= (filled[here] == filled[there]) & ~is_counter[here] & ~is_counter[there]
    words = components(len(small), here[beside], there[beside])
    count, strokes, hollows = (
        np.bincount(words, mask, len(small)) for mask in (~is_counter, stroked, stroked & concave)
    )
    lettered = ((count > 1) & (strokes >= count / 2) & (hollows > 0))[words]
    # A lone figure or a dash is ink too: too curly for a column, or too fine for anything.
    curly = stroked & concave & (shapely.get_num_coordinates(outlines) > 24)
    lettered |= filled & (curly | (inked < 9 * shapely.length(outlines)) & (sizes < 400))
    # Counters, dots and accents go with their letters.
    lettered[there[lettered[here] & (sizes[there] < sizes[here])]] = True
    found[small[lettered]] = True
    return found


def dimensions(lines: Sequence[Polyline]) -> Bools:
    """(lines,): lines with a tick or arrowhead at each end, those marks, and the lines to them.

    One that is broken for its figure has a mark at one end, and nothing at the other.
    """
    shapes, found, unknown = geometries(lines), np.zeros(len(lines), dtype=bool), _is_unknown(lines)
    sizes, straight = _sizes(shapes), shapely.get_num_coordinates(shapes) == 2
    marks = np.flatnonzero(unknown & (sizes < _LARGEST_TICK))
    rules = np.flatnonzero(unknown & straight & (sizes > 150))
    if not len(marks) or not len(rules):
        return found
    pairs = pairs_near(shapely.STRtree(shapes[marks]), shapes[rules], 3)
    at = defaultdict(list)
    for rule, mark in zip(rules[pairs[0]].tolist(), marks[pairs[1]].tolist(), strict=True):
        (start, end), points = lines[rule].points, lines[mark].points
        length = float(np.hypot(*(end - start)))
        way = (end - start) / length
        along, aside = (points - start) @ way, cross(way, points - start)
        width, run = np.ptp(aside), np.ptp(along)
        across = abs(aside.max() + aside.min()) < 0.3 * width
        # A box on a line is a post in a wall.
        boxed = lines[mark].is_closed and abs(area(points)) > 0.9 * width * run
        tick = across and 0.3 * width < run and not boxed
        barb = len(points) == 2 and 0.1 * run < width < 0.7 * run and np.abs(aside).min() < 3
        if tick or barb:
            at[rule].append((mark, float(along.mean()), length))
    tree = shapely.STRtree(shapes)

    def is_loose(line: int, end: int) -> bool:
        return len(tree.query(shapely.Point(lines[line].points[end]), "dwithin", 3)) == 1

    for rule, marked in at.items():
        places, length = [place for _, place, _ in marked], marked[0][2]
        first, last = min(places) < 300, max(places) > length - 300
        if not (
            (first and last and np.ptp(places) > 100)
            or (first and is_loose(rule, 1))
            or (last and is_loose(rule, 0))
        ):
            continue
        ticks = [mark for mark, _, _ in marked]
        found[[rule, *ticks]] = True
        for tick, line in tree.query(shapes[ticks], "dwithin", 3).T.tolist():
            if straight[line] and unknown[line] and line not in at:
                near = (
                    shapely.distance(shapely.points(lines[line].points), shapes[ticks[tick]]) < 300
                )
                found[line] |= any(near[end] and is_loose(line, end) for end in (0, 1))
    return found


def _parallels(lines: Sequence[Polyline]) -> list[Floats]:
    """For each heading and pen, its straight lines as (4, lines), from right to left.

    The rows are how far each one's middle is to the left and along, half its length, and its index.
    """
    rows = defaultdict(list)
    for index, line in enumerate(lines):
        if len(line.points) == 2 and line.role is LineRole.UNKNOWN and line.width < WALL_WIDTHS[0]:
            (x, y), (u, v) = line.points.tolist()
            degrees = round(math.degrees(math.atan2(v - y, u - x)) % 180, 1) % 180
            middle = complex(x + u, y + v) / 2 * cmath.rect(1, -math.radians(degrees))
            rows[degrees, line.pen].append(
                (round(middle.imag), middle.real, math.hypot(u - x, v - y) / 2, index)
            )
    return [np.array(sorted(row)).T for row in rows.values() if len(row) > 3]


def dashes(lines: Sequence[Polyline]) -> Bools:
    """(lines,): the strokes of a dashed line that a plotter drew one by one."""
    found = np.zeros(len(lines), dtype=bool)
    for aside, along, reach, indices in _parallels(lines):
        gaps = np.where(np.abs(np.diff(aside)) < 3, np.diff(along) - reach[1:] - reach[:-1], np.inf)
        broken = (gaps > 3) & (gaps < 350)
        # Four in a line, evenly spaced, with short ones in the middle.
        even = broken[:-2] & broken[1:-1] & broken[2:] & np.isclose(gaps[:-2], gaps[2:], atol=5)
        starts = np.flatnonzero(even & (np.minimum(reach[1:-2], reach[2:-1]) < 300))
        found[indices[starts[:, None] + np.arange(4)].astype(int)] = True
    return found


def specks(lines: Sequence[Polyline]) -> Bools:
    """(lines,): small open strokes that touch no larger line, as of plotted text and stipple."""
    shapes = geometries(lines)
    small = (_sizes(shapes) < 300) & ~np.array([line.is_closed for line in lines], dtype=bool)
    found = small & _is_unknown(lines)
    touching = pairs_near(shapely.STRtree(shapes[~small]), shapes[found], 30)[0]
    found[np.flatnonzero(found)[touching]] = False
    return np.asarray(found)


def patterns(lines: Sequence[Polyline]) -> Bools:
    """(lines,): straight lines in an even row, as of tiles, boards or stairs."""
    found = np.zeros(len(lines), dtype=bool)
    for aside, along, reach, indices in _parallels(lines):
        # Each line's nearest neighbour to its left, of the next few.
        gaps, nexts = np.full(len(aside), np.inf), np.arange(len(aside))
        for skip in range(min(len(aside) - 1, 40), 0, -1):
            apart = aside[skip:] - aside[:-skip]
            overlap = np.abs(along[skip:] - along[:-skip]) < np.maximum(reach[skip:], reach[:-skip])
            near = np.flatnonzero(overlap & (apart > 5) & (apart < _WIDEST_PATTERN))
            gaps[near], nexts[near] = apart[near], near + skip
        even = np.isfinite(gaps) & np.isclose(gaps, gaps[nexts], rtol=0.02)
        starts = np.flatnonzero(even & (even[nexts] | (gaps > 180)))
        for members in (starts, nexts[starts], nexts[nexts[starts]]):
            found[indices[members].astype(int)] = True
    # Such lines end against others. One that ends at corners is a wall, in the row by chance.
    ends = Counter(tuple(end) for line in lines for end in line.points[[0, -1]].round().tolist())
    for index in np.flatnonzero(found).tolist():
        found[index] = any(ends[tuple(end)] == 1 for end in lines[index].points.round().tolist())
    return found

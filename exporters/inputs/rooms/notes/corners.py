"""A list of corners, as CSV or text, the way that people and spreadsheets write one."""

import re
from dataclasses import dataclass, field
from itertools import groupby, pairwise

import numpy as np
import shapely
from shapely import Polygon

from .....core.basics.arrays import Floats, polar
from .....core.basics.errors import QuasitileError
from ..holes import hole_shape
from ..sketch import FEWEST_CORNERS
from ..vocabulary import HOLE, folded
from .fittings import Fittings, corner_names
from .headings import Headings, headings_in, kind_of
from .lengths import Lengths
from .rows import Row, unit_in
from .survey import FULL_TURN, HALF_TURN

_CODE = re.compile(r"(?:corner|point|pt|ecke|punkt|coin)? ?[a-z]{0,2} ?\d*[.:)']?")
_OF_WALLS = {"dx", "dy", "bearing", "angle", "turn"}
_TABLES = "x and y; dx and dy; length and angle; or length and bearing"

_OF_SIZES = {"length", "size", "other"}
_HEADING = re.compile(r"\W*[^\W\d_]{2}\D*\d?\d?\W*|\D*")
"""Words with at most a small number after them, such as "hole 2"."""

# Numbers without headings may be walls if they close to within these limits. All are empirical.
_STEPS_CLOSE = 0.02  # This is a share of the steps' total length.
_BEARINGS_CLOSE = 0.01  # This is a share of the walls' total length.
_ANGLES_CLOSE = 3  # This is in degrees.

_SQUARE_COSINE = 0.1  # A corner within about 6° of a right angle is square.
_MOST_CHECKED = 500  # Each named point is tested against all the others, which is slow.


@dataclass
class _Ring:
    heading: Row | None
    rows: list[Row] = field(default_factory=list)


def _unheaded(data: list[Row]) -> dict[str, int]:
    """Find x and y in a table without headings: they are the two columns of numbers.

    A first column that counts the rows and a last that never changes, such as z, are set aside.
    """
    columns = list(data[0].lengths)
    cells = [[row.cell(column).rstrip(".") for row in data] for column in columns]
    named = {}
    if cells[0] in ([str(n + k) for k in range(len(data))] for n in (0, 1)):
        named["name"], columns, cells = columns[0], columns[1:], cells[1:]
    if len(columns) > 2 and len(set(cells[-1])) == 1:
        named["z"], columns = columns[-1], columns[:-1]
    if len(columns) != 2:
        raise data[0].fault(
            f"has {len(data[0].lengths)} numbers",
            "head the two that are the corner's with x and y",
            "with decimal commas, part the columns by semicolons",
        )
    return named | dict(zip("xy", columns, strict=True))


def _aligned(found: Headings, first: Row) -> Headings:
    """Move the headings over their columns, since a column of names often has no heading."""
    shift = 0 if 0 in first.lengths else max(len(first.cells) - len(found.row.cells), 0)
    row = Row(found.row.line, found.row.text, [""] * shift + found.row.cells)
    return Headings(row, {kind: column + shift for kind, column in found.columns.items()})


def _check_no_other_headings(above: list[Row], first: Row, columns: dict[str, int]) -> None:
    """Raise if a row above the ``first`` corner heads its columns as anything but x and y."""
    at_origin = not any(first.lengths[columns[axis]].value for axis in "xy")
    for row in above:
        cells = [row.cell(columns[axis]) for axis in "xy"]
        is_just_above = row is above[-1] and len(row.cells) == len(first.cells)
        kinds = set()
        if is_just_above and all(cells) and not row.measures:
            kinds = {kind_of(cell) for cell in cells} - {"unit"}
        speaks_of_walls = any(kind_of(cell) in _OF_WALLS for cell in row.cells)
        # Words that we do not know may be a title. But no list of walls starts with 0, 0.
        if speaks_of_walls or kinds & _OF_SIZES or (kinds and not at_origin):
            raise row.not_understood(f"head the columns {_TABLES}")


def _headings(above: list[Row], data: list[Row]) -> Headings:
    """Find which columns hold x and y. Headings that say anything else are never passed over."""
    for row in reversed(above):
        found = headings_in(row)
        if found and found.has("x", "y"):
            found = _aligned(found, data[0])
            axes = {found.columns["x"], found.columns["y"]}
            if any(axes <= set(each.lengths) for each in data):
                return found
    columns = _unheaded(data)
    _check_no_other_headings(above, data[0], columns)
    return Headings(Row(0, "", []), columns)


def _may_be_steps(points: Floats) -> bool:
    """Return whether each pair is a step along one axis, and the steps return to their start."""
    gap = np.abs(points.sum(axis=0)).max()
    return bool(gap < _STEPS_CLOSE * np.abs(points).sum() and not points.all(axis=1).any())


def _may_be_lengths_and_angles(points: Floats) -> bool:
    """Return whether the pairs close a room as lengths with inside angles, or with bearings."""
    lengths, angles = points.T
    if lengths.min() <= 0 or np.abs(angles).max() > FULL_TURN:
        return False
    if abs(angles.sum() - HALF_TURN * (len(points) - 2)) < _ANGLES_CLOSE:
        return True
    return bool(np.hypot(*(lengths @ polar(np.radians(angles)))) < _BEARINGS_CLOSE * lengths.sum())


def _check_not_a_walk(points: Floats, row: Row) -> None:
    """Refuse numbers without headings that make better sense as walls than as corners."""
    if _may_be_steps(points) or _may_be_lengths_and_angles(points):
        raise row.fault("starts numbers that may be walls, not corners", f"head them {_TABLES}")


def _too_few_corners(others: list[Row]) -> QuasitileError:
    """Return the error for a file with too few corners. It blames the likeliest other row."""
    doubtful = [row for row in others if row.measures]
    if not doubtful:
        return QuasitileError(
            "It lists fewer than three corners; write each on a line, such as 2400, 1800."
        )
    row = next((row for row in doubtful if re.search(r"\d\d", row.text)), doubtful[0])
    return row.not_understood(
        "give a corner like '2400, 1800'", "a wall like 'right 2400' or 'A-B 2400'"
    )


def _is_stray_point(points: Floats, index: int) -> bool:
    """Return whether this point lies within the others, and makes no square corner."""
    before, after = np.diff(points[np.arange(index - 1, index + 2) % len(points)], axis=0)
    is_square = abs(before @ after) < _SQUARE_COSINE * np.hypot(*before) * np.hypot(*after)
    others = np.delete(points, index, axis=0)
    if is_square or len(others) < FEWEST_CORNERS:
        return False
    return bool(shapely.contains_xy(Polygon(others), *points[index]))


def _check_enough_corners(rings: list[tuple[Row, Floats]]) -> None:
    for index, (row, points) in enumerate(rings):
        if len(np.unique(points, axis=0)) >= FEWEST_CORNERS:
            continue
        if index + 1 < len(rings):
            next_row = rings[index + 1][0]
            raise next_row.fault("starts a hole after under three corners", "remove it")
        raise row.fault("starts an outline of under three corners", "list them all")


class CornerList:
    """The rings of a list, in millimetres. The first is the room."""

    def __init__(self, rows: list[Row], lengths: Lengths) -> None:
        self.lengths = lengths
        self.fittings = Fittings(lengths)
        self.remarks: list[Row] = []
        data = [row for row in rows if len(row.lengths) > 1 and "from" not in row.text]
        if len(data) < FEWEST_CORNERS:
            raise _too_few_corners([row for row in rows if row not in data])
        start = rows.index(data[0])
        self.headings = _headings(rows[:start], [r for r in data if not r.is_total] or data)
        self.columns = [self.headings.columns[axis] for axis in "xy"]
        self._width = len(data[0].cells)
        self._places: dict[Row, list[int]] = {}
        self._round: list[Row] = []
        self._rings = [_Ring(None)]
        for row in rows[:start]:
            self._title(row)
        self._read(rows[start:], data[-1])

    def _title(self, row: Row) -> None:
        if row.line == self.headings.row.line:
            self.lengths.titled = self.lengths.titled or unit_in(row.text)
        elif not self.fittings.take(row):
            # A first corner with a typo in it would otherwise pass for a title.
            numbers = re.findall(r"\d+", row.text)
            worded = re.search(r"[^\W\d_]{3}", row.text) and not HOLE.search(folded(row.text))
            tabled = len(row.cells) > 1 and set(self.columns) & set(row.lengths)
            is_in_table = tabled and len(row.cells) == self._width
            is_under_headings = row.line > self.headings.row.line > 0
            if numbers and (not worded or is_in_table or is_under_headings):
                raise row.not_understood("give an x and a y, parted as in the other lines")
            self.lengths.titled = unit_in(row.text) or self.lengths.titled
            self.remarks.append(row)

    def _subheading(self, row: Row, units: list[float | None]) -> list[float | None]:
        """Start a new ring at a heading among the corners, and return the units of x and y."""
        again = headings_in(row)
        if again and again.has("x", "y"):
            self.columns = [again.columns[axis] for axis in "xy"]
            units = [again.unit(axis) or unit for axis, unit in zip("xy", units, strict=True)]
        elif again and set(again.columns) & (_OF_WALLS | _OF_SIZES):
            raise row.not_understood("list a hole's corners by x and y, like the room's")
        elif unit := unit_in(row.text):
            units = [unit, unit]
        if self._rings[-1].rows:
            self._rings.append(_Ring(row))
        return units

    def _remark(self, row: Row) -> None:
        if row.measures:
            raise row.not_understood("give an x and a y, parted as in the other lines")
        if unit_in(row.text):
            raise row.fault("names a unit after the numbers", "move it above them")
        self.remarks.append(row)

    def _read(self, rows: list[Row], last: Row) -> None:
        """Read the rows from the first corner on. ``last`` is the last that holds a corner."""
        units = [self.headings.unit(axis) for axis in "xy"]
        for row, following in zip(rows, [*rows[1:], None], strict=True):
            heads_rows = following is not None and len(following.lengths) > 1
            if row.is_total:
                self.remarks.append(row)
            elif set(self.columns) <= set(row.lengths):
                self._corner(row, units)
            elif row.line < last.line and _HEADING.fullmatch(row.text):
                units = self._subheading(row, units)
            elif heads_rows or not self.fittings.take(row):
                self._remark(row)

    def _corner(self, row: Row, units: list[float | None]) -> None:
        self.headings.check_rest(row, ("x", "y", "size"))
        size = row.lengths.get(self.headings.columns.get("size", -1))
        self._places[row] = [
            self.lengths.add(row.lengths[column], row, unit)
            for column, unit in zip(self.columns, units, strict=True)
        ]
        if size and size.value:
            self._places[row].append(
                self.lengths.add(size, row, self.headings.unit("size") or units[0])
            )
            self._round.append(row)
            return
        # A label may end in a small number, as "pipe 2" does, but may hold no other.
        label = self._label(row)
        if re.search(r"\d", label) and not re.fullmatch(r"\D*\d{1,2}\W*", label):
            raise row.not_understood("give only an x and a y")
        self._rings[-1].rows.append(row)

    def _label(self, row: Row) -> str:
        """Return the row's words, unless they are a corner's mere letter or number."""
        skipped = {*row.lengths, self.headings.columns.get("remark")}
        cells = [cell for column, cell in enumerate(row.cells) if column not in skipped]
        return " ".join(cell for cell in cells if not _CODE.fullmatch(cell) or cell == "wc")

    def _points(self, rows: list[Row]) -> Floats:
        values = self.lengths.millimetres
        return np.array([[values[k] for k in self._places[row][:2]] for row in rows])

    def _by_label(self, ring: _Ring) -> list[_Ring]:
        """Part the rows where a name that several share changes, and refuse a named point."""
        named = groupby(ring.rows, lambda row: re.sub(r"[\d\W_]+$", "", self._label(row)))
        groups = [list(rows) for _, rows in named]
        if len(groups) == 1:
            return [ring]
        if min(map(len, groups)) >= FEWEST_CORNERS:
            return [_Ring(ring.heading, groups[0]), *(_Ring(rows[0], rows) for rows in groups[1:])]
        points = self._points(ring.rows)
        for index, row in enumerate(ring.rows[:_MOST_CHECKED]):
            label = self._label(row)
            if label and (_is_stray_point(points, index) or HOLE.fullmatch(folded(label))):
                raise row.fault(
                    "is a named point, not a corner",
                    "give its size in a column headed diameter",
                    "remove its name if it is a corner",
                )
        return [ring]

    def _by_closing(self, ring: _Ring) -> list[_Ring]:
        """Part the rows where they return to their start, or jump inside after a blank line."""
        points = self._points(ring.rows)
        found: list[_Ring] = []
        first = 0
        gaps = [k for k, row in enumerate(ring.rows) if row.after_gap] + [len(points)]
        next_gap = dict(pairwise(gaps))
        for end in range(1, len(points) + 1):
            closed = end - first > FEWEST_CORNERS and np.array_equal(points[end - 1], points[first])
            rest = points[end : next_gap.get(end, end)]
            jumps = min(end - first, len(rest)) >= FEWEST_CORNERS and (
                shapely.contains_xy(Polygon(points[first:end]), *rest.T).all()
            )
            if end == len(points) or closed or jumps:
                # Mere repeats of the corner before are harmless.
                if not first or (points[first:end] != points[first - 1]).any():
                    found.append(_Ring(None if first else ring.heading, ring.rows[first:end]))
                first = end
        return found

    def _holes(self, room: Floats) -> list[tuple[Row, Floats]]:
        """Return the rings of the holes that are given by a size, and not by their corners."""
        shapes = []
        for row in self._round:
            x, y, size = (self.lengths.millimetres[k] for k in self._places[row])
            shapes.append((row, hole_shape((x, y), [size])))
        if self.fittings.found:
            corners = room[:-1] if np.array_equal(room[0], room[-1]) else room
            shapes += self.fittings.shapes(corners, corner_names(len(corners)))
        return [(row, shapely.get_coordinates(shape)) for row, shape in shapes]

    def rings(self) -> list[tuple[Row, Floats]]:
        """Return each ring (points, 2), with the row that heads or starts it."""
        rings = [ring for ring in self._rings if ring.rows]
        for split in (self._by_label, self._by_closing):
            rings = [part for ring in rings for part in split(ring)]
        found = [(ring.heading or ring.rows[0], self._points(ring.rows)) for ring in rings]
        if not found:
            raise self._round[0].fault("is a hole, but there is no room", "list its corners")
        _check_enough_corners(found)
        first_row, room = found[0]
        if not self.headings.row.cells:
            _check_not_a_walk(room / (self.lengths.usual or 1), first_row)
        return found + self._holes(room)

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
from ..vocabulary import HOLE, folded
from .fittings import Fittings, corner_names
from .headings import Headings, headings_in, kind_of
from .rows import Lengths, Row, unit_in

_CODE = re.compile(r"(?:corner|point|pt|ecke|punkt|coin)? ?[a-z]{0,2} ?\d*[.:)']?")
_OF_WALLS = {"dx", "dy", "bearing", "angle", "turn"}
_TABLES = "x and y; dx and dy; length and angle; or length and bearing"


@dataclass
class _Ring:
    heading: Row | None
    rows: list[Row] = field(default_factory=list)


def _unheaded(data: list[Row]) -> dict[str, int]:
    """The columns of x and y: the two that are left of the columns of numbers.

    A first that counts the rows and a last that never changes, such as z, are set aside.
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


def _headings(above: list[Row], data: list[Row]) -> Headings:
    """Which columns hold x and y. Headings that say anything else are never passed over."""
    for found in filter(None, map(headings_in, above[::-1])):
        if found.has("x", "y"):
            # The heading of a column of names is often left out.
            shift = max(len(data[0].cells) - len(found.row.cells), 0) * (0 not in data[0].lengths)
            row = Row(found.row.line, found.row.text, [""] * shift + found.row.cells)
            columns = {kind: column + shift for kind, column in found.columns.items()}
            if any({columns["x"], columns["y"]} <= set(each.lengths) for each in data):
                return Headings(row, columns)
    columns = _unheaded(data)
    at_origin = not any(data[0].lengths[columns[axis]].value for axis in "xy")
    for row in above:
        said = {kind_of(cell) for cell in row.cells}
        cells = [row.cell(columns[axis]) for axis in "xy"]
        is_heading = (
            row is above[-1]
            and len(row.cells) == len(data[0].cells)
            and all(cells)
            and not row.measures
        )
        kinds = {kind_of(cell) for cell in cells} - {"unit"} if is_heading else set()
        # Words that we do not know may be a title. But no list of walls starts with 0, 0.
        if said & _OF_WALLS or kinds & {"length", "size", "other"} or (kinds and not at_origin):
            raise row.not_understood(f"head the columns {_TABLES}")
    return Headings(Row(0, "", []), columns)


def _check_not_a_walk(points: Floats, row: Row) -> None:
    """Without headings, refuse numbers that make better sense as walls than as corners."""
    lengths, angles = points.T
    steps = np.abs(points.sum(axis=0)).max() < 0.02 * np.abs(points).sum()
    walls = lengths.min() > 0 and np.abs(angles).max() <= 360
    if (steps and not points.all(axis=1).any()) or (
        walls
        and (
            abs(angles.sum() - 180 * (len(points) - 2)) < 3
            or np.hypot(*(lengths @ polar(np.radians(angles)))) < 0.01 * lengths.sum()
        )
    ):
        raise row.fault("starts numbers that may be walls, not corners", f"head them {_TABLES}")


class CornerList:
    """The rings of a list, in millimetres. The first is the room."""

    def __init__(self, rows: list[Row], lengths: Lengths) -> None:
        self.lengths, self.fittings, self.remarks = lengths, Fittings(lengths), list[Row]()
        data = [row for row in rows if len(row.lengths) > 1 and "from" not in row.text]
        if len(data) < 3:
            if doubtful := [row for row in rows if row.measures and row not in data]:
                raise next(
                    (r for r in doubtful if re.search(r"\d\d", r.text)), doubtful[0]
                ).not_understood(
                    "give a corner like '2400, 1800'", "a wall like 'right 2400' or 'A-B 2400'"
                )
            raise QuasitileError(
                "It lists fewer than three corners; give one a line, such as 2400, 1800."
            )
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
            if numbers and (
                not worded
                or (tabled and len(row.cells) == self._width)
                or row.line > self.headings.row.line > 0
            ):
                raise row.not_understood("give an x and a y, parted as in the other lines")
            self.lengths.titled = unit_in(row.text) or self.lengths.titled
            self.remarks.append(row)

    def _read(self, rows: list[Row], last: Row) -> None:
        units = [self.headings.unit(axis) for axis in "xy"]
        for row, following in zip(rows, [*rows[1:], None], strict=True):
            heads_rows = following is not None and len(following.lengths) > 1
            if row.is_total:
                self.remarks.append(row)
            elif set(self.columns) <= set(row.lengths):
                self._corner(row, units)
            elif row.line < last.line and re.fullmatch(r"\W*[^\W\d_]{2}\D*\d?\d?\W*|\D*", row.text):
                again = headings_in(row)
                if again and again.has("x", "y"):
                    self.columns = [again.columns[axis] for axis in "xy"]
                    units = [again.unit(k) or unit for k, unit in zip("xy", units, strict=True)]
                elif again and set(again.columns) & {*_OF_WALLS, "length", "size", "other"}:
                    raise row.not_understood("list a hole's corners by x and y, like the room's")
                elif unit := unit_in(row.text):
                    units = [unit, unit]
                self._rings += [_Ring(row)] * bool(self._rings[-1].rows)
            elif heads_rows or not self.fittings.take(row):
                if row.measures:
                    raise row.not_understood("give an x and a y, parted as in the other lines")
                if unit_in(row.text):
                    raise row.fault("names a unit after the numbers", "move it above them")
                self.remarks.append(row)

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
        elif re.search(r"\d", self._label(row)) and not re.fullmatch(
            r"\D*\d{1,2}\W*", self._label(row)
        ):
            raise row.not_understood("give only an x and a y")
        else:
            self._rings[-1].rows.append(row)

    def _label(self, row: Row) -> str:
        """The row's words, unless they are a corner's mere letter or number."""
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
        if len(groups) > 1 and min(map(len, groups)) > 2:
            return [_Ring(rows[0] if k else ring.heading, rows) for k, rows in enumerate(groups)]
        points = self._points(ring.rows)
        for k, row in enumerate(ring.rows[:500]):
            if len(groups) > 1 and (label := self._label(row)):
                around = points[np.arange(k - 1, k + 2) % len(points)]
                before, after = np.diff(around, axis=0)
                square = abs(before @ after) < 0.1 * np.hypot(*before) * np.hypot(*after)
                others = np.delete(points, k, axis=0)
                within = len(others) > 2 and shapely.contains_xy(Polygon(others), *points[k])
                if (within and not square) or HOLE.fullmatch(folded(label)):
                    raise row.fault(
                        "is a named point, not a corner",
                        "give its size in a column headed diameter",
                        "remove its name if it is a corner",
                    )
        return [ring]

    def _by_closing(self, ring: _Ring) -> list[_Ring]:
        """Part the rows where they return to their start, or jump inside after a blank line."""
        points, found, first = self._points(ring.rows), list[_Ring](), 0
        gaps = [k for k, row in enumerate(ring.rows) if row.after_gap] + [len(points)]
        next_gap = dict(pairwise(gaps))
        for end in range(1, len(points) + 1):
            closed = end - first > 3 and np.array_equal(points[end - 1], points[first])
            rest = points[end : next_gap.get(end, end)]
            jumps = min(end - first, len(rest)) > 2 and (
                shapely.contains_xy(Polygon(points[first:end]), *rest.T).all()
            )
            if end == len(points) or closed or jumps:
                # Mere repeats of the corner before are harmless.
                if not first or (points[first:end] != points[first - 1]).any():
                    found.append(_Ring(None if first else ring.heading, ring.rows[first:end]))
                first = end
        return found

    def rings(self) -> list[tuple[Row, Floats]]:
        """Each ring (points, 2), with the row that heads or starts it."""
        rings = [ring for ring in self._rings if ring.rows]
        for split in (self._by_label, self._by_closing):
            rings = [part for ring in rings for part in split(ring)]
        found = [(ring.heading or ring.rows[0], self._points(ring.rows)) for ring in rings]
        if not found:
            raise self._round[0].fault("is a hole, but there is no room", "list its corners")
        for (row, points), later in zip(found, [*found[1:], None], strict=True):
            if len(np.unique(points, axis=0)) < 3:
                if later:
                    raise later[0].fault("starts a hole after under three corners", "remove it")
                raise row.fault("starts an outline of under three corners", "list them all")
        if not self.headings.row.cells:
            _check_not_a_walk(found[0][1] / (self.lengths.usual or 1), found[0][0])
        values, room = self.lengths.millimetres, found[0][1]
        sized = [(row, [values[k] for k in self._places[row]]) for row in self._round]
        shapes = [(row, hole_shape((x, y), [size])) for row, (x, y, size) in sized]
        if self.fittings.found:
            corners = room[:-1] if np.array_equal(room[0], room[-1]) else room
            shapes += self.fittings.shapes(corners, corner_names(len(corners)))
        return found + [(row, shapely.get_coordinates(shape)) for row, shape in shapes]

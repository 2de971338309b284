"""A list of corners, as CSV or text, the way that people and spreadsheets write one.

Throughout, a unit is a number, the millimetres in one of it, or None if nothing names one.
"""

import csv
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from ....core.errors import QuasitileError
from ..units import FEET_AND_INCHES, MILLIMETRES, UNIT_NAMES
from .decoding import decode
from .sketch import MAX_ENTITIES, Sketch, too_much

_CELL = re.compile(r"([+-]?(?:\d[\d.,' ]*|[.,]\d+)(?:e[+-]?\d{1,2})?) ?(\D*)", re.ASCII)
_HOLE = re.compile(r"\b(holes?|drain|pipe|toilet|wc|column|cut-?out)\b")
_UNIT = "|".join(re.escape(name) for name in sorted(UNIT_NAMES, key=len, reverse=True))
_TOTAL = re.compile(r"(total|sum|summe|average|mean)\b")


class _Length(NamedTuple):
    """A cell that holds a number."""

    digits: str
    """Still text, since only the whole file shows what its points and commas mean."""
    unit: float | None
    """The one written in the cell."""


class _Column(NamedTuple):
    """The column of x or of y."""

    number: int
    """Its place in a row, from 0."""
    unit: float | None
    """The one that its heading or a title names."""


class _Coordinate(NamedTuple):
    """A corner's x or y."""

    digits: str
    unit: float | None
    """The cell's own, or else its column's, or else the only one that the other cells use."""
    line: int


@dataclass(frozen=True)
class _Row:
    line: int
    """Its number in the file, from 1."""
    cells: list[str]

    @cached_property
    def numeric(self) -> list[int]:
        """The numbers of the columns that hold a length."""
        return [column for column, cell in enumerate(self.cells) if _length_in(cell)]


class _Corner(NamedTuple):
    row: _Row
    starts_hole: bool
    """Whether a heading such as "drain" comes before it."""


def _normalised(text: str) -> str:
    """Put text in lower case, with plain minus signs and quotes and no invisible characters."""
    text = unicodedata.normalize("NFKC", text.replace("″", '"').replace("\ufeff", "")).lower()
    return text.translate(str.maketrans("−–’′", "--''", "\0\x1a\u200b"))


def _length_in(cell: str) -> _Length | None:
    """Split a cell into digits and unit, or return None if it is not a length.

    Feet and inches together, as in ``8'6"``, come back converted to millimetres.
    """
    if len(cell) > 40:
        return None
    if both := FEET_AND_INCHES.fullmatch(cell):
        inches = 12 * int(both[1]) + float(both[2].replace(",", "."))
        # Four decimals, unlike three, cannot be taken for a group of thousands.
        return _Length(f"{inches * MILLIMETRES['in']:.4f}", MILLIMETRES["mm"])
    match = _CELL.fullmatch(cell)
    if not match or (match[2] and match[2] not in UNIT_NAMES):
        return None
    digits, unit = match[1].strip(), match[2]
    # An apostrophe at the end means feet, and two mean inches. Inside, like a space, it may only
    # group thousands.
    if digits.endswith("'"):
        digits, unit = digits.rstrip("'"), "''" if digits.endswith("''") else "'"
    if re.search(r"[ '](?!\d{3}(\D|$))", digits):
        return None
    return _Length(digits, MILLIMETRES[UNIT_NAMES[unit]] if unit else None)


def _unbracketed(cell: str) -> str:
    """Strip the brackets of a pair. Round a single number, they are a spreadsheet's minus sign."""
    return "-" + cell[1:-1] if re.fullmatch(r"\(\d[\d.,]*\)", cell) else cell.strip("()[]")


def _cells(line: str, separator: str) -> list[str]:
    """Split a line into cells, without brackets or labels such as ``x =``."""
    if separator == " ":
        # "2.4 m" is one cell.
        line = re.sub(rf"(?<=\d) +(?=({_UNIT})(\s|$))", "", line.strip())
        cells = [cell.rstrip(",") for cell in line.split()]
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [
        re.sub(r"^[xy] ?[=:] ?", "", _unbracketed(" ".join(cell.split()))).strip() for cell in cells
    ]


def _table(text: str) -> list[_Row]:
    """Split the lines that are not blank by whichever separator gives most rows of numbers.

    A tie goes to the separator that leaves the fewest other cells in those rows.
    """
    lines = text.splitlines()
    if len(lines) > MAX_ENTITIES or max(map(len, lines), default=0) > 10_000:
        raise too_much(f"{MAX_ENTITIES:,} lines or 10,000 characters in a line")
    kept = [(n, line.split(" #")[0]) for n, line in enumerate(lines, 1) if line.strip()]
    tables = [
        [_Row(number, _cells(line, separator)) for number, line in kept]
        for separator in ";\t|, "
        if separator in text
    ]

    def score(rows: list[_Row]) -> tuple[int, int]:
        data = [row for row in rows if len(row.numeric) > 1]
        return len(data), sum(len(row.numeric) - len(row.cells) for row in data)

    return max(tables, key=score, default=[])


def _unit_in(text: str) -> float | None:
    """Find the one unit in a heading such as ``x (cm)``, ``x_mm`` or ``all in metres``.

    "in" counts as inches only where it cannot be the English word, as in ``x (in)``.
    """
    words = re.findall(r"[^\W\d_]+", text)
    units = [UNIT_NAMES[word] for word in words if word in UNIT_NAMES and word != "in"]
    if not units and re.search(r"[(\[_/:=] ?in\b|^[xy] in$", text):
        units = ["in"]
    return MILLIMETRES[units[0]] if len(set(units)) == 1 else None


def _columns(heads: list[_Row], data: list[_Row]) -> list[_Column]:
    """Return the columns of x and y, given the rows above the numbers and the rows of numbers.

    Headings decide if there are any. Otherwise exactly two columns of numbers must remain, once a
    first that counts the rows and a last that never changes, such as z, are set aside.
    """
    # A size in a title, such as "Bathroom, 2.4 m wide", says nothing of the list's unit.
    titles = [" ".join(row.cells) for row in heads]
    units = [_unit_in(re.sub(rf"[\d.,]+ ?({_UNIT})\d?\b", "", title)) for title in titles]
    general = next(filter(None, units[::-1]), None)
    for row in heads[::-1]:
        found = [
            [
                n
                for n, cell in enumerate(row.cells)
                if re.search(rf"(?<![a-z]){axis}(?![a-z])", cell)
            ]
            for axis in "xy"
        ]
        if all(found) and found[0][0] != found[1][0] and len(row.cells) >= len(data[0].numeric):
            columns = [found[0][0], found[1][0]]
            if set(columns) <= set(data[0].numeric):
                return [_Column(n, _unit_in(row.cells[n]) or general) for n in columns]
    columns = data[0].numeric
    cells = [[row.cells[c] if c < len(row.cells) else "" for row in data] for c in columns]
    if len(columns) > 2 and cells[0] in ([str(n + k) for k in range(len(data))] for n in (0, 1)):
        columns, cells = columns[1:], cells[1:]
    if len(columns) > 2 and len(set(cells[-1])) == 1:
        columns = columns[:-1]
    if len(columns) != 2:
        raise QuasitileError(
            f"Line {data[0].line} has {len(data[0].numeric)} numbers; head the two that are the "
            "corner's with x and y. With decimal commas, part the columns by semicolons."
        )
    return [_Column(number, general) for number in columns]


def _numbers(coordinates: list[_Coordinate]) -> list[float]:
    """Parse each coordinate's digits. The values are still in the coordinates' own units.

    A lone point or comma before three digits groups thousands only in millimetres or with no unit,
    and only if the file never uses that mark any other way. Such a comma is refused in centimetres
    and inches, where both readings are plausible, and is a decimal comma in metres and feet.
    """
    texts = [coordinate.digits for coordinate in coordinates]
    grouping = {
        mark
        for mark, other in (".,", ",.")
        for pattern in [rf"[+-]?([1-9]\d?(\{mark}\d{{3}})+|\d+(\{mark}\d{{3}})+\{other}\d*)"]
        if all(re.fullmatch(pattern, text) for text in texts if mark in text)
    }
    values = []
    for coordinate in coordinates:
        text, line, unit = coordinate.digits, coordinate.line, coordinate.unit or 1
        plain = text.replace(" ", "").replace("'", "")
        marks = re.findall("[.,]", plain)
        if len(set(marks)) == 2 or len(marks) > 1 or (marks and marks[0] in grouping and unit == 1):
            plain = plain.replace(marks[0], "")
        elif marks == [","] and "," in grouping and unit < 100:
            raise QuasitileError(
                f"Line {line}: {text} could be thousands or decimals; write it plainly."
            )
        try:
            values.append(float(plain.replace(",", ".")))
        except ValueError:
            raise QuasitileError(f"Line {line}: {text!r} is not a number; mend it.") from None
    return values


def _corners(rows: list[_Row], columns: list[int]) -> list[_Corner]:
    """Pick out the rows that have a length in both of these columns.

    Totals, comments and notes are skipped. A row that looks like a mistyped corner is an error,
    since skipping it would silently change the room.
    """
    found, starts_hole = [], False
    for index, row in enumerate(rows):
        text, numeric = " ".join(row.cells).strip(), row.numeric
        if _TOTAL.match(text):
            continue
        if set(columns) <= set(numeric):
            found.append(_Corner(row, starts_hole))
            starts_hole = False
        elif _HOLE.search(text) and len(numeric) < 2:
            starts_hole = True
        elif not text.startswith(("#", "//")) and (
            set(columns) & set(numeric)
            or (re.search(r"\d", text) and any(len(later.numeric) > 1 for later in rows[index:]))
        ):
            raise QuasitileError(
                f"Line {row.line} is not a corner: {text[:40]!r}. It needs an x and a y, parted as "
                "in the other lines."
            )
    return found


def _coordinates(
    corners: list[_Corner], columns: list[_Column], unit_given: bool
) -> tuple[list[float], list[float | None]]:
    """Return the values x, y, x, y, ... as they are written, and the unit of each."""
    lengths = [
        _length_in(corner.row.cells[column.number]) or _Length("", None)
        for corner in corners
        for column in columns
    ]
    written = {length.unit for length in lengths if length.unit}
    only_unit = min(written) if len(written) == 1 else None
    coordinates = [
        _Coordinate(length.digits, length.unit or column.unit or only_unit, corner.row.line)
        for length, (corner, column) in zip(lengths, product(corners, columns), strict=True)
    ]
    values = _numbers(coordinates)
    for value, coordinate in zip(values, coordinates, strict=True):
        # Zero is the same in every unit.
        if value and written and coordinate.unit is None and not unit_given:
            raise QuasitileError(
                f"Line {coordinate.line} has a number without a unit among mixed units; add one."
            )
    return values, [coordinate.unit for coordinate in coordinates]


def read(data: bytes, unit_given: bool = False) -> Sketch:
    """Read the room and its holes as closed lines, in millimetres if the file names a unit.

    With ``unit_given`` the caller will apply a unit of its own, so the file's are not applied.
    """
    rows = _table(_normalised(decode(data)))
    # A comment becomes one cell, so that the numbers in it are no corner.
    rows = [
        _Row(r.line, [" ".join(r.cells)]) if "".join(r.cells).startswith("#") and r.numeric else r
        for r in rows
    ]
    numeric = [row for row in rows if len(row.numeric) > 1]
    if len(numeric) < 3:
        raise QuasitileError(
            "It lists fewer than three corners; give one a line, such as 2400, 1800."
        )
    start = rows.index(numeric[0])
    columns = _columns(rows[:start], numeric)
    column_numbers = [column.number for column in columns]
    # A first corner with a typo in it would otherwise pass for a title.
    while start and set(column_numbers) & set(rows[start - 1].numeric):
        start -= 1
    corners = _corners(rows[start:], column_numbers)
    values, units = _coordinates(corners, columns, unit_given)

    sketch = Sketch(unit=1.0 if any(units) else None)
    points = (np.array(values) * [1 if unit_given else unit or 1 for unit in units]).reshape(-1, 2)
    # An outline ends where it returns to its first corner, or before the heading of a hole.
    first = 0
    for index in range(1, len(points) + 1):
        closed = index - first > 3 and np.array_equal(points[index - 1], points[first])
        if index == len(points) or closed or corners[index].starts_hole:
            if len(np.unique(points[first:index], axis=0)) > 2:
                sketch.add(points[first:index], closed=True)
            # Mere repeats of the corner before are harmless.
            elif not np.array_equal(
                points[first:index], points[first - 1 : first].repeat(index - first, 0)
            ):
                raise QuasitileError(
                    f"The outline from line {corners[first].row.line} has under three corners."
                )
            first = index
    return sketch

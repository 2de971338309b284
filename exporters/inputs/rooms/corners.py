"""A list of corners, as CSV or text, the way that people and spreadsheets write one."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core.errors import QuasitileError
from ..units import FEET_AND_INCHES, MILLIMETRES, UNIT_NAMES
from .decoding import decode
from .sketch import MAX_ENTITIES, Sketch, too_much

_CELL = re.compile(r"([+-]?(?:\d[\d.,' ]*|[.,]\d+)(?:e[+-]?\d{1,2})?) ?(\D*)", re.ASCII)
_HOLE = re.compile(r"\b(holes?|drain|pipe|toilet|wc|column|cut-?out)\b")
_UNIT = "|".join(re.escape(name) for name in sorted(UNIT_NAMES, key=len, reverse=True))
_TOTAL = re.compile(r"(total|sum|summe|average|mean)\b")


@dataclass(frozen=True)
class _Row:
    line: int
    cells: list[str]

    @cached_property
    def numeric(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if _split(cell)]


def _normalised(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("″", '"').replace("\ufeff", "")).lower()
    return text.translate(str.maketrans("−–’′", "--''", "\0\x1a\u200b"))


def _split(cell: str) -> tuple[str, float | None] | None:
    """A cell's digits and its unit, or None if it is not a length."""
    if len(cell) > 40:
        return None
    if both := FEET_AND_INCHES.fullmatch(cell):
        inches = (12 * int(both[1]) + float(both[2].replace(",", "."))) * MILLIMETRES["in"]
        return f"{inches:.4f}", MILLIMETRES["mm"]
    match = _CELL.fullmatch(cell)
    if not match or (match[2] and match[2] not in UNIT_NAMES):
        return None
    digits, unit = match[1].strip(), match[2]
    if digits.endswith("'"):
        digits, unit = digits.rstrip("'"), "''" if digits.endswith("''") else "'"
    if re.search(r"[ '](?!\d{3}(\D|$))", digits):
        return None
    return digits, MILLIMETRES[UNIT_NAMES[unit]] if unit else None


def _unbracketed(cell: str) -> str:
    """A pair's brackets go. Round one number, they are a spreadsheet's minus sign."""
    return "-" + cell[1:-1] if re.fullmatch(r"\(\d[\d.,]*\)", cell) else cell.strip("()[]")


def _cells(line: str, separator: str) -> list[str]:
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
    """Split by whichever separator makes the most rows of numbers."""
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
    """From a heading such as ``x (cm)``, ``x_mm`` or ``all in metres``. Bare "in" is a word."""
    words = re.findall(r"[^\W\d_]+", text)
    units = [UNIT_NAMES[word] for word in words if word in UNIT_NAMES and word != "in"]
    if not units and re.search(r"[(\[_/:=] ?in\b|^[xy] in$", text):
        units = ["in"]
    return MILLIMETRES[units[0]] if len(set(units)) == 1 else None


def _columns(heads: list[_Row], data: list[_Row]) -> tuple[list[int], list[float | None]]:
    """Which columns are x and y, and the unit that the headings give each."""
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
                return columns, [_unit_in(row.cells[column]) or general for column in columns]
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
    return columns, [general, general]


def _numbers(texts: list[str], units: list[float], lines: list[int]) -> list[float]:
    """A point or comma before three digits groups thousands only in millimetres, and only if
    the file never uses it any other way."""
    grouping = {
        mark
        for mark, other in (".,", ",.")
        for pattern in [rf"[+-]?([1-9]\d?(\{mark}\d{{3}})+|\d+(\{mark}\d{{3}})+\{other}\d*)"]
        if all(re.fullmatch(pattern, text) for text in texts if mark in text)
    }
    values = []
    for text, unit, line in zip(texts, units, lines, strict=True):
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


def _corners(rows: list[_Row], columns: list[int]) -> list[tuple[_Row, bool]]:
    """The rows that are corners, and whether a heading before each starts a hole."""
    found, fresh = [], False
    for index, row in enumerate(rows):
        text, numeric = " ".join(row.cells).strip(), row.numeric
        if _TOTAL.match(text):
            continue
        if set(columns) <= set(numeric):
            found.append((row, fresh))
            fresh = False
        elif _HOLE.search(text) and len(numeric) < 2:
            fresh = True
        elif not text.startswith(("#", "//")) and (
            set(columns) & set(numeric)
            or (re.search(r"\d", text) and any(len(later.numeric) > 1 for later in rows[index:]))
        ):
            raise QuasitileError(
                f"Line {row.line} is not a corner: {text[:40]!r}. It needs an x and a y, parted as "
                "in the other lines."
            )
    return found


def read(data: bytes, unit_given: bool = False) -> Sketch:
    rows = _table(_normalised(decode(data)))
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
    columns, headed = _columns(rows[:start], numeric)
    # A first corner with a typo in it would otherwise pass for a title.
    while start and set(columns) & set(rows[start - 1].numeric):
        start -= 1
    corners = _corners(rows[start:], columns)
    cells = [(_split(row.cells[c]) or ("", None), row.line) for row, _ in corners for c in columns]
    written = {unit for (_, unit), _ in cells if unit}
    fallback = [unit or (min(written) if len(written) == 1 else None) for unit in headed] * len(
        corners
    )
    units = [unit or other for ((_, unit), _), other in zip(cells, fallback, strict=True)]
    values = _numbers(
        [cell[0][0] for cell in cells], [u or 1 for u in units], [c[1] for c in cells]
    )
    for value, unit, (_, line) in zip(values, units, cells, strict=True):
        if value and written and unit is None and not unit_given:
            raise QuasitileError(
                f"Line {line} has a number without a unit among mixed units; add one."
            )

    sketch = Sketch(unit=1.0 if any(units) else None)
    points = (np.array(values) * [1 if unit_given else unit or 1 for unit in units]).reshape(-1, 2)
    first = 0
    for index in range(1, len(points) + 1):
        closed = index - first > 3 and np.array_equal(points[index - 1], points[first])
        if index == len(points) or closed or corners[index][1]:
            if len(np.unique(points[first:index], axis=0)) > 2:
                sketch.add(points[first:index], closed=True)
            elif not np.array_equal(
                points[first:index], points[first - 1 : first].repeat(index - first, 0)
            ):
                raise QuasitileError(
                    f"The outline from line {corners[first][0].line} has under three corners."
                )
            first = index
    return sketch

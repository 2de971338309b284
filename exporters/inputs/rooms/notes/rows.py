"""A text file as numbered lines and their cells, and the units that its lengths are in."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .....core.basics.errors import Phrase, QuasitileError
from .....core.basics.notes import Note, info
from ....formats.text import printable
from ...units import FOOT, INCH, LENGTH, MILLIMETRES, UNIT, UNIT_NAMES, Length, length_in, plain
from ..sketch import MAX_ENTITIES, too_much
from ..vocabulary import HOLE, folded

# A spreadsheet's #REF! and #N/A are no comments.
_COMMENT = re.compile(r"(?:^\W*?|[\s,;])(?:#(?![\w/]+[!?]|n/a)|//)")
_MONTH = r"(?:jan|feb|ma[ryi]|apr|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DATE = re.compile(
    rf"\d{{1,4}}([./-])\d\d?\1\d{{1,4}}|(?:\d\d?\S* )?\b{_MONTH} ?[\d ,]*|\d\d?:\d\d|\bpage \d+"
)

_MOST_REMARKS_SHOWN = 6


def without_dates(text: str) -> str:
    return _DATE.sub("", text)


@dataclass(frozen=True, eq=False)
class Row:
    line: int
    """Its number in the file, from 1."""
    text: str
    """In ``plain`` form, without any comment."""
    cells: list[str]
    after_gap: bool = False
    """Whether a blank line comes before it."""

    @cached_property
    def lengths(self) -> dict[int, Length]:
        """Those that its cells hold, by column."""
        found = ((column, length_in(cell)) for column, cell in enumerate(self.cells))
        return {column: length for column, length in found if length}

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def is_total(self) -> bool:
        return re.match(r"\W*(total|sum|summe|average|mean|perimeter)\b", self.text) is not None

    @property
    def measures(self) -> bool:
        """Whether it holds a number other than a date, or speaks of a hole."""
        return bool(re.search(r"\d", without_dates(self.text)) or HOLE.search(folded(self.text)))

    def fault(self, cause: str, *mends: str | Phrase) -> QuasitileError:
        return QuasitileError(f"Line {self.line} ({printable(self.text)[:40]!r}) {cause}", *mends)

    def not_understood(self, *mends: str) -> QuasitileError:
        return self.fault("is not understood", *mends, "start it with # if it is a remark")


def _unbracketed(cell: str) -> str:
    """Strip the brackets of a pair. Round a single number, they are a spreadsheet's minus sign."""
    if re.fullmatch(r"\(\d[\d.,]*\)", cell):
        return "-" + cell[1:-1]
    return cell.strip("()[]") if re.search(r"\d", cell) else cell


def _cells(line: str, separator: str) -> list[str]:
    """Split a line into cells, without brackets or labels such as ``x =``."""
    if separator == " ":
        # Keep the parts of one length, or of one heading, together.
        line = re.sub(r"(?<=\d) +(?=\d+/\d)", "-", line.strip())
        line = re.sub(
            rf"(?<=\d) +(?={UNIT})|(?<=[a-z]) +(?=[(\[=:][^\d])|(?<=[xy][=:]) +", "", line
        )
        line = re.sub(rf"({FOOT}) +(?=[\d./-]+{INCH})", r"\1", line)
        cells = [cell.rstrip(",") for cell in line.split()]
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    # A corner's name may stand before its x, as in "A (0, 0)" and "by the door: 0, 0".
    named = (
        re.fullmatch(r"\s*([a-w]\d? +|[^\d=]{3,}: *)(\(?-?\d.*)", cells[0])
        if len(cells) > 1
        else None
    )
    cells[:1] = (
        [named[1].rstrip(": "), named[2]]
        if named and length_in(named[2].strip("( "))
        else cells[:1]
    )
    cells = [_unbracketed(" ".join(cell.split())) for cell in cells]
    # A y that comes first is no mere label, so it stays, and the row is refused.
    swapped = re.search(r"\by ?[=:].*\bx ?[=:]", line)
    return cells if swapped else [re.sub(r"^[xy] ?[=:] ?", "", cell).strip() for cell in cells]


def rows_in(text: str) -> list[Row]:
    """Split the lines that say anything by whichever separator gives most rows of numbers.

    A tie goes to the separator that leaves the fewest other cells in those rows.
    """
    lines = text.splitlines()
    if len(lines) > MAX_ENTITIES or max(map(len, lines), default=0) > 10_000:
        raise too_much(f"{MAX_ENTITIES:,} lines or 10,000 characters in a line")
    kept, gap = [], False
    for number, line in enumerate(lines, 1):
        said = _COMMENT.split(plain(line))[0].strip(" ")
        if said.strip(' \t,;|"-=_+:') and not re.fullmatch(r'"?sep=.?"?\W*', said):
            kept.append((number, said, gap))
        gap = not line.strip(" \t,;|")
    whole = "".join(said for _, said, _ in kept)
    tables = [
        [Row(number, said.strip(), _cells(said, separator), gap) for number, said, gap in kept]
        for separator in [mark for mark in ";\t|, " if mark in whole] or " "
    ]

    def score(rows: list[Row]) -> tuple[int, int, int]:
        data = [row for row in rows if len(row.cells) > 1 and row.lengths]
        wordy = sum(len(row.cells) - len(row.lengths) for row in data)
        return len(data), sum(len(row.lengths) > 1 for row in data), -wordy

    return max(tables, key=score)


class Clause(NamedTuple):
    kind: str
    parts: dict[str, str]


def clauses_in(text: str, patterns: Mapping[str, str]) -> list[Clause]:
    """Take the first pattern that matches, until the text is used up; or else return none.

    Those of the kind ``filler`` are left out.
    """
    found = []
    while text:
        matches = ((kind, re.match(pattern, text)) for kind, pattern in patterns.items())
        kind, match = next(((kind, match) for kind, match in matches if match), ("", None))
        if match is None:
            return []
        found += [Clause(kind, match.groupdict())] * (kind != "filler")
        text = text[match.end() :]
    return found


def unit_in(text: str) -> float | None:
    """Find the one unit in a heading such as ``x (cm)``, ``x_mm`` or ``all in metres``.

    A size in a title, as in "Bathroom, 2.4 m wide", says nothing of the list's unit. And "in"
    counts as inches only where it cannot be the English word.
    """
    text = re.sub(rf"(?<![a-z]){LENGTH}\d?", " ", text)
    words = re.findall(r"(?<!')[^\W\d_]+", text)
    units = {UNIT_NAMES[word] for word in words if word in UNIT_NAMES and word != "in"}
    if not units and re.search(r"[(\[_/:=] ?in\b|^\w+ in$|[(\[]\"[)\]]", text):
        units = {"in"}
    return MILLIMETRES[units.pop()] if len(units) == 1 else None


class Reading(NamedTuple):
    """A length in a file, before the whole file has shown what it means."""

    length: Length
    row: Row
    unit: float | None
    """The one that its heading or a title names."""


class Lengths:
    """Collects a file's lengths, and then converts them together."""

    def __init__(self, given: float | None) -> None:
        self.given = given
        """The user's unit, which overrides headings but not one written beside a number."""
        self.titled: float | None = None
        """The last that a title named."""
        self._readings: list[Reading] = []

    def add(self, length: Length, row: Row, unit: float | None = None) -> int:
        """Return where ``millimetres`` will have it."""
        self._readings.append(Reading(length, row, unit or self.titled))
        return len(self._readings) - 1

    @cached_property
    def declared(self) -> bool:
        return bool(self.given or any(r.length.unit or r.unit for r in self._readings))

    @cached_property
    def usual(self) -> float | None:
        """The unit of a bare number under no heading: the only one that the others use."""
        lengths = [reading.length for reading in self._readings if reading.length.unit]
        units = {length.unit for length in lengths} or {r.unit for r in self._readings if r.unit}
        if self.given or len(units) != 1 or any(length.compound for length in lengths):
            return self.given
        bare = [abs(r.length.value) for r in self._readings if not (r.length.unit or r.unit)]
        unit, largest = units.pop(), max(bare, default=0)
        # A drain of 11cm does not make the walls' 2400 centimetres.
        alike = largest <= 4 * max((abs(length.value) for length in lengths), default=largest)
        return unit if alike or (unit == 1 and largest >= 1200) else None

    def _converted(self, reading: Reading, decimals: set[str]) -> float:
        length, row, headed = reading
        unit = length.unit or self.given or headed or self.usual
        # Zero is the same in every unit.
        if unit is None and length.value and self.declared:
            other = next((r.row.line for r in self._readings if r.length.unit), None)
            beside = f", such as line {other}'s" if other not in (None, row.line) else ""
            raise row.fault(f"has a number without a unit among mixed units{beside}", "add one")
        unit, mark = unit or 1.0, length.doubtful
        # In metres and feet, and where the file uses the mark for decimals, it is one.
        if mark and mark not in decimals and unit < 100 and abs(length.value) < 100:
            if unit == 1 or decimals:
                return length.millimetres(unit) * 1000
            if mark == ",":
                raise row.fault("could have thousands or decimals", "write the number plainly")
        return length.millimetres(unit)

    @cached_property
    def millimetres(self) -> list[float]:
        decimals = {reading.length.decimal for reading in self._readings} - {""}
        return [self._converted(reading, decimals) for reading in self._readings]


def remarks_note(rows: Sequence[Row]) -> list[Note]:
    """Tell the user which lines were taken to hold no measurement."""
    if not rows:
        return []
    shown = rows[:_MOST_REMARKS_SHOWN]
    lines = ", ".join(f"{row.line} ({printable(row.text)[:30]!r})" for row in shown)
    if len(rows) > len(shown):
        lines += ", ..."
    return [info("room", f"Passed over as a title or remark: line {lines}.")]

"""A text file as numbered lines and their cells."""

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

_LONGEST_LINE = 10_000  # This many characters bound the time that the patterns can take.


def without_dates(text: str) -> str:
    return _DATE.sub("", text)


@dataclass(frozen=True, eq=False)
class Row:
    line: int
    """Its number in the file, from 1."""
    text: str
    """Its text in ``plain`` form, without any comment."""
    cells: list[str]
    after_gap: bool = False
    """Whether a blank line comes before it."""

    @cached_property
    def lengths(self) -> dict[int, Length]:
        """The lengths that its cells hold, by column."""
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
    if len(cells) > 1:
        named = re.fullmatch(r"\s*([a-w]\d? +|[^\d=]{3,}: *)(\(?-?\d.*)", cells[0])
        if named and length_in(named[2].strip("( ")):
            cells = [named[1].rstrip(": "), named[2], *cells[1:]]
    cells = [_unbracketed(" ".join(cell.split())) for cell in cells]
    # A y that comes first is no mere label, so it stays, and the row is refused.
    swapped = re.search(r"\by ?[=:].*\bx ?[=:]", line)
    return cells if swapped else [re.sub(r"^[xy] ?[=:] ?", "", cell).strip() for cell in cells]


def rows_in(text: str) -> list[Row]:
    """Split the lines that say anything by whichever separator gives most rows of numbers.

    A tie goes to the separator that leaves the fewest other cells in those rows.
    """
    lines = text.splitlines()
    if len(lines) > MAX_ENTITIES or max(map(len, lines), default=0) > _LONGEST_LINE:
        raise too_much(f"{MAX_ENTITIES:,} lines or {_LONGEST_LINE:,} characters in a line")
    kept = []
    gap = False
    for number, line in enumerate(lines, 1):
        said = _COMMENT.split(plain(line))[0].strip(" ")
        if said.strip(' \t,;|"-=_+:') and not re.fullmatch(r'"?sep=.?"?\W*', said):
            kept.append((number, said, gap))
        gap = not line.strip(" \t,;|")
    whole = "".join(said for _, said, _ in kept)
    separators = [mark for mark in ";\t|, " if mark in whole] or [" "]
    tables = [
        [Row(number, said.strip(), _cells(said, separator), gap) for number, said, gap in kept]
        for separator in separators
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
        for kind, pattern in patterns.items():
            if match := re.match(pattern, text):
                if kind != "filler":
                    found.append(Clause(kind, match.groupdict()))
                text = text[match.end() :]
                break
        else:
            return []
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


def remarks_note(rows: Sequence[Row]) -> list[Note]:
    """Tell the user which lines were taken to hold no measurement."""
    if not rows:
        return []
    shown = rows[:_MOST_REMARKS_SHOWN]
    lines = ", ".join(f"{row.line} ({printable(row.text)[:30]!r})" for row in shown)
    if len(rows) > len(shown):
        lines += ", ..."
    return [info("room", f"Passed over as a title or remark: line {lines}.")]

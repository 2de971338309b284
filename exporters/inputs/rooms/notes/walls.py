"""The walls and distances in tape notes, whether as sentences or as a table."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ...units import LENGTH, length_in
from .fittings import CORNER, Fittings
from .headings import Headings, headings_in
from .lengths import Lengths
from .rows import Clause, Row, clauses_in, unit_in
from .survey import RIGHT_ANGLE

_WAYS = {
    0: "right r east e rechts ost osten droite est derecha este destra oost →",
    90: "up u north n oben hoch nord norden haut arriba norte su noord ↑",
    180: "left l west w links westen gauche ouest izquierda oeste sinistra ovest ←",
    270: "down d south s unten runter süd süden bas sud abajo sur giù zuid ↓",
    45: "ne northeast upright rightup ↗",
    135: "nw northwest upleft leftup ↖",
    225: "sw southwest downleft leftdown ↙",
    315: "se southeast downright rightdown ↘",
}
_HEADINGS = {word: degrees for degrees, words in _WAYS.items() for word in words.split()}
_WAY = (
    "(?:(?:north|south)[ -]?(?:east|west)|(?:up|down)[ -]?(?:left|right)|{})(?![^\\W\\d_])".format(
        "|".join(sorted(_HEADINGS, key=len, reverse=True))
    )
)
_DEGREES = r"[+-]?\d{1,3}(?:[.,]\d+)? ?(?:°|º|o|deg(?:rees?)?\b)?"
_PAIR = rf"(?:({CORNER}) ?(?:->|→|-|\bto\b) ?({CORNER})|([a-z])[ ,;\t]*([a-z]))(?![a-z])"
_BETWEEN = re.compile(rf"(?:(?:wall|diagonal|diag\.?|from)[ :]+)?{_PAIR}[\s:=,;|]*")
_NUMBERED = re.compile(r"(?:(?:wall|side|step) ?)?(\d\d?|[a-z](?![a-z]))(?:[:)=;,|\s]|\.\s)+")
_MOVES = {
    "slant": rf"(?:diagonal(?:ly)?|slant) (?P<way>{_WAY}) ?(?P<length>{LENGTH})[ ,]+(?:and )?"
    rf"(?P<other>{_WAY}) ?(?P<across>{LENGTH})",
    "turn": r"turn (?P<hand>left|right)(?: (?P<degrees>\d{1,3}(?:\.\d+)?)\b ?(?:°|deg\w*)?)?",
    "step": rf"(?P<way>{_WAY})[\s:=,;|]*(?P<length>{LENGTH})",
    "step back to front": rf"(?P<length>{LENGTH})[\s,;|]*(?:to the )?(?P<way>{_WAY})",
    "ahead": rf"(?:forward|ahead|straight)[\s:]*(?P<length>{LENGTH})",
    "close": r"close|back to (?:the )?(?:start|a)\b",
    "filler": r"[\s,;|.]+|(?:then|and|go|walk)\b",
}
_SENSE = re.compile(r"\b(anti|counter)?[ -]?clockwise\b|\b(c)?cw\b|(gegen den|im) uhrzeigersinn")

_SIDES_AS_WAYS = {
    "bottom": "right",
    "south": "right",
    "right": "up",
    "east": "up",
    "top": "left",
    "north": "left",
    "left": "down",
    "west": "down",
}
"""The direction in which a counter-clockwise walk runs along each side of a room."""
_ROUND_THE_ROOM = ("right", "up", "left", "down")
_SIDE = re.compile(rf"({'|'.join(_SIDES_AS_WAYS)})( wall| side|:)?[\s:=,;]*({LENGTH})")
_ANGLE_COLUMNS = ("bearing", "angle", "turn")
_MINUTES_IN_A_DEGREE, _SECONDS_IN_A_DEGREE = 60, 3600

_LONGEST_SENTENCE = 2000  # This many characters bound the time that the patterns can take.
# These are empirical.
_MOST_COLUMNS = 7  # A row with more cells is a sentence, and not a table's headings.
_MOST_WORDS_IN_A_CELL = 2
_LONGEST_LABEL = 2  # A table's rows are labelled with so few characters, as in "AB" or "12".


@dataclass
class Wall:
    """A wall as it was written. Its lengths index the file's ``Lengths``. Angles are degrees."""

    row: Row
    length: int | None = None
    heading: float | None = None
    """Its direction, counter-clockwise from the x axis."""
    across: tuple[int, float] | None = None
    """A second length and heading, which add to the first."""
    inside: float | None = None
    """The angle written beside it."""
    turn: float | None = None
    """The turn at its end, which is positive to the left."""


class Between(NamedTuple):
    """A distance between named corners."""

    names: tuple[str, str]
    length: int
    row: Row


def _way(text: str) -> float:
    return _HEADINGS[re.sub("[ -]", "", text)]


def _degrees(text: str, row: Row) -> float:
    if sexagesimal := re.fullmatch(r"(\d+)[°o] ?(\d\d?)' ?(?:(\d\d?)\")?", text):
        degrees, minutes, seconds = (int(part or 0) for part in sexagesimal.groups())
        return degrees + minutes / _MINUTES_IN_A_DEGREE + seconds / _SECONDS_IN_A_DEGREE
    if not re.fullmatch(_DEGREES, text):
        raise row.fault(f"has {text!r} where an angle should be", "give it in degrees")
    return float(re.sub(r"[^\d.+-]", "", text.replace(",", ".")))


def _bearing(text: str, row: Row) -> float:
    """Return the heading of a compass bearing, a direction's name or a quadrant like N45E."""
    if re.fullmatch(_WAY, text):
        return _way(text)
    if match := re.fullmatch(r"([ns]) ?(\d.*?) ?([ew])", text):
        swing = _degrees(match[2].strip(), row) * (1 if match[1] + match[3] in ("nw", "se") else -1)
        return _way(match[1]) + swing
    return RIGHT_ANGLE - _degrees(text, row)


def _said(row: Row) -> str:
    """Return the row without its quoting, a bullet, or a bracketed remark that has no number."""
    text = re.sub(
        r'(?:^|(?<=[,;\t]))"((?:[^"]|"")*)"(?=[,;\t]|$)',
        lambda m: m[1].replace('""', '"'),
        row.text,
    )
    unit = re.search(r"\((mm|cm|m|in|ft)\)", text)
    text = text if unit else re.sub(r"\([^()\d]*\)", " ", text)
    return re.sub(" +", " ", re.sub(r"^[-*•] ", "", text)).strip(" \t,;|")


def is_survey_table(headings: Headings | None) -> bool:
    if headings is None or headings.row.measures:
        return False
    beside = {"wall", "name", "to", "bearing", "angle", "turn"} & set(headings.columns)
    alone = re.fullmatch(r"\w+ ?([(\[]\w+[)\]])?", headings.row.text)
    return headings.has("dx", "dy") or (headings.has("length") and bool(beside or alone))


def as_walk(rows: list[Row]) -> list[Row]:
    """Turn four walls that are named by their sides, as in "top 2400", into a walk round them."""
    found = {row: match for row in rows if (match := _SIDE.fullmatch(row.text))}
    sides = {_SIDES_AS_WAYS[match[1]]: row for row, match in found.items()}
    # "left 2400" alone is a step of a walk, but "left wall" and "top" can only be sides.
    named = any(match[2] or match[1] in ("top", "bottom") for match in found.values())
    if not named or not len(sides) == len(found) == len(_ROUND_THE_ROOM):
        return rows
    walk = [Row(sides[way].line, f"{way} {found[sides[way]][3]}", []) for way in _ROUND_THE_ROOM]
    steps = dict(zip(found, walk, strict=True))
    return [steps.get(row, row) for row in rows]


def _corner_names(pair: re.Match[str]) -> tuple[str, str]:
    """Return the two corners that ``_BETWEEN`` matched, with "p3" as "3"."""
    first, second = (name.lstrip("p") or name for name in pair.groups() if name)
    return first, second


def _is_distance(text: str) -> bool:
    pair = _BETWEEN.match(text)
    return bool(pair and length_in(text[pair.end() :]))


def _turn(text: str, row: Row) -> float:
    """Return the degrees to the left that a cell such as "-45", "R" or "left 30" stands for."""
    hand = re.fullmatch(r"(l|r)(?:eft|ight)? ?(.*)", text)
    if not hand:
        return _degrees(text, row)
    degrees = _degrees(hand[2] or str(RIGHT_ANGLE), row)
    return -abs(degrees) if hand[1] == "r" else degrees


def _label_of(row: Row, cells: dict[str, str]) -> str:
    """Return what a table's row calls its wall. ``cells`` are the row's, by kind of column."""
    if "from" in cells and "to" in cells:
        return f"{cells['from']}-{cells['to']}"
    first_cell = "" if 0 in row.lengths else row.cell(0)
    return cells.get("wall") or cells.get("name") or first_cell


def _check_not_slanted(moves: list[Clause], text: str, row: Row) -> None:
    """Raise if two steps share a line with nothing between them, as in "left 900 up 650"."""
    kinds = [move.kind for move in moves]
    if kinds == ["step", "step"] and not re.search(r"[,;] |then", text):
        raise row.fault(
            "may be two walls, or one that slants",
            "put each wall on its own line",
            "start the line with 'slant'",
        )


class TapeNotes:
    """All that was written in tape notes, in order."""

    def __init__(self, lengths: Lengths) -> None:
        self.lengths = lengths
        self.fittings = Fittings(lengths)
        self.walls: list[Wall] = []
        self.between: list[Between] = []
        self.clockwise: bool | None = None
        self.headings: Headings | None = None
        self.unread: list[Row] = []
        self._facing = 0.0

    def _length(self, text: str, row: Row, kind: str = "length") -> int:
        length = length_in(text)
        if length is None or (kind == "length" and length.value <= 0):
            raise row.fault(f"has {text!r} where a length should be", "mend it")
        return self.lengths.add(length, row, self.headings and self.headings.unit(kind))

    def _walk(self, moves: list[Clause], row: Row) -> None:
        for kind, parts in moves:
            if kind == "turn":
                degrees = float(parts["degrees"] or RIGHT_ANGLE)
                self._facing += degrees if parts["hand"] == "left" else -degrees
            elif kind == "close":
                self.walls.append(Wall(row))
            else:
                if "way" in parts:
                    self._facing = _way(parts["way"])
                wall = Wall(row, self._length(parts["length"], row), heading=self._facing)
                if kind == "slant":
                    wall.across = self._length(parts["across"], row), _way(parts["other"])
                self.walls.append(wall)

    def _is_next_wall(self, name: str) -> bool:
        """Return whether this number or letter is that of the wall that comes next."""
        count = len(self.walls)
        return name in (str(count + 1), chr(ord("a") + count))

    def _take_distance(self, text: str, row: Row) -> bool:
        """Take a distance between two corners, such as "A-C 3010"."""
        pair = _BETWEEN.match(text)
        if not pair or not length_in(text[pair.end() :]):
            return False
        # "up 2400" is a step, and not the distance from U to P.
        if re.fullmatch(_WAY, pair[0].strip(" \t:=,;|")):
            return False
        length = self._length(text[pair.end() :], row)
        self.between.append(Between(_corner_names(pair), length, row))
        return True

    def _take_walls(self, text: str, row: Row) -> bool:
        """Take a numbered wall, such as "2: 1800", or steps, such as "B-C up 1800"."""
        readings = []
        numbered = _NUMBERED.match(text)
        if numbered and self._is_next_wall(numbered[1]):
            after = text[numbered.end() :]
            if length_in(after) and all(wall.heading is None for wall in self.walls):
                self.walls.append(Wall(row, self._length(after, row)))
                return True
            readings.append(after)
        pair = _BETWEEN.match(text)
        if pair and self._is_next_wall(_corner_names(pair)[0]):
            readings.append(text[pair.end() :])
        for words in (*readings, text):
            if moves := clauses_in(words, _MOVES):
                _check_not_slanted(moves, text, row)
                self._walk(moves, row)
                return True
        return False

    def _sentence(self, row: Row) -> bool:
        """Take the row if it gives walls or distances in words, and return whether it did."""
        text = _said(row)
        # "ne,2400,1800" is a corner with a name, not a length with a decimal comma.
        if len(text) > _LONGEST_SENTENCE or re.search(r",-?\d[\d.]*,-?\d", text):
            return False
        if self._take_distance(text, row) or self._take_walls(text, row):
            return True
        parts = re.split(r"[,;] +|;", text)
        if len(parts) > 1 and all(map(_is_distance, parts)):
            return all(self._sentence(Row(row.line, part, [part])) for part in parts)
        return False

    def _row_of_steps(self, row: Row, headings: Headings, cells: dict[str, str]) -> bool:
        """Take a row of a table of dx and dy. An empty cell is 0."""
        dx, dy = cells["dx"] or "0", cells["dy"] or "0"
        if not (length_in(dx) and length_in(dy) and row.lengths):
            return False
        headings.check_rest(row, ("dx", "dy"))
        along = self._length(dx, row, "dx")
        across = self._length(dy, row, "dy")
        self.walls.append(Wall(row, along, heading=0, across=(across, RIGHT_ANGLE)))
        return True

    def _row_of_lengths(self, row: Row, headings: Headings, cells: dict[str, str]) -> bool:
        """Take a row of a table of lengths, which may have an angle beside each."""
        label = _label_of(row, cells)
        pair = _BETWEEN.fullmatch(label)
        named = pair or re.fullmatch(rf"(?:wall|side|corner|w)? ?{CORNER}?\.?", label)
        angles = [kind for kind in _ANGLE_COLUMNS if cells.get(kind)]
        if not length_in(cells["length"]) or not (named or angles):
            return False
        headings.check_rest(row, ("length", *_ANGLE_COLUMNS, "from", "to"))
        length = self._length(cells["length"], row)
        if pair and not angles:
            self.between.append(Between(_corner_names(pair), length, row))
            return True
        if len(angles) > 1:
            raise row.fault("has two angles for one wall", "keep one column of them")
        wall = Wall(row, length)
        if "bearing" in angles:
            wall.heading = _bearing(cells["bearing"], row)
        elif "angle" in angles:
            wall.inside = _degrees(cells["angle"], row)
        elif "turn" in angles:
            wall.turn = _turn(cells["turn"], row)
        self.walls.append(wall)
        return True

    def _table_row(self, row: Row, headings: Headings) -> bool:
        """Take the row if it fits the table with these headings, and return whether it did."""
        cells = {kind: row.cell(column) for kind, column in headings.columns.items()}
        if headings.has("dx", "dy"):
            return self._row_of_steps(row, headings, cells)
        return self._row_of_lengths(row, headings, cells)

    def _is_broken(self, row: Row, headings: Headings) -> bool:
        """Return whether it is laid out as a row of the table, though it was not read as one."""
        return (
            len(row.cells) == len(headings.row.cells)
            and sum(map(bool, row.cells)) > 1
            and all(len(cell.split()) <= _MOST_WORDS_IN_A_CELL for cell in row.cells)
            and len(row.cells[0]) <= _LONGEST_LABEL
        )

    def _remark(self, row: Row) -> None:
        """Note any sense of rotation or unit that the row names, and keep the rest as unread."""
        sense = _SENSE.search(row.text)
        if sense:
            if re.search(r"\b(not|nicht|no)\b|n't", row.text):
                raise row.not_understood("write 'clockwise' or 'counter-clockwise'")
            self.clockwise = not (sense[1] or sense[2] or sense[3] == "gegen den")
        self.lengths.titled = unit_in(row.text) or self.lengths.titled
        if not sense or row.measures:
            self.unread.append(row)

    def read(self, row: Row) -> None:
        """Take the next row of the file."""
        headings = headings_in(row)
        if is_survey_table(headings) and len(row.cells) <= _MOST_COLUMNS:
            self.headings = headings
            return
        if row.is_total:
            self.unread.append(row)
            return
        if self.headings:
            if self._table_row(row, self.headings):
                return
            if self._is_broken(row, self.headings):
                raise row.not_understood("give it a length, as in the other rows")
        if not (self._sentence(row) or self.fittings.take(row)):
            self._remark(row)

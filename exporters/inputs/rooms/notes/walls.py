"""The walls and distances in tape notes, whether as sentences or as a table."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from ...units import LENGTH, length_in
from .fittings import CORNER, Fittings
from .headings import Headings, headings_in
from .rows import Clause, Lengths, Row, clauses_in, unit_in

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


@dataclass
class Wall:
    """Its lengths are places in the file's ``Lengths``, and its angles are degrees."""

    row: Row
    length: int | None = None
    heading: float | None = None
    """Counter-clockwise from the x axis."""
    across: tuple[int, float] | None = None
    """A second length and heading, which add to the first."""
    inside: float | None = None
    """The angle written beside it."""
    turn: float | None = None
    """At its end, positive to the left."""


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
        return degrees + minutes / 60 + seconds / 3600
    if not re.fullmatch(_DEGREES, text):
        raise row.fault(f"has {text!r} where an angle should be", "give it in degrees")
    return float(re.sub(r"[^\d.+-]", "", text.replace(",", ".")))


def _bearing(text: str, row: Row) -> float:
    """A compass bearing, a direction's name or a quadrant such as N45E, as a heading."""
    if re.fullmatch(_WAY, text):
        return _way(text)
    if match := re.fullmatch(r"([ns]) ?(\d.*?) ?([ew])", text):
        swing = _degrees(match[2].strip(), row) * (1 if match[1] + match[3] in ("nw", "se") else -1)
        return _way(match[1]) + swing
    return 90 - _degrees(text, row)


def _said(row: Row) -> str:
    """The row without its quoting, a bullet, or a remark in brackets that holds no number."""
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
    """Four walls that are named by their sides, as in "top 2400", become a walk round them."""
    ways = {
        "bottom": "right",
        "south": "right",
        "right": "up",
        "east": "up",
        "top": "left",
        "north": "left",
        "left": "down",
        "west": "down",
    }
    found = {
        row: re.fullmatch(rf"({'|'.join(ways)})( wall| side|:)?[\s:=,;]*({LENGTH})", row.text)
        for row in rows
    }
    sides = {ways[match[1]]: (row, match) for row, match in found.items() if match}
    named = any(match[2] or match[1] in ("top", "bottom") for _, match in sides.values())
    if not named or len(sides) != 4 or sum(map(bool, found.values())) != 4:
        return rows
    walk = iter(
        Row(sides[way][0].line, f"{way} {sides[way][1][3]}", [])
        for way in ("right", "up", "left", "down")
    )
    return [next(walk) if found[row] else row for row in rows]


class Notes:
    """All that was written, in order."""

    def __init__(self, lengths: Lengths) -> None:
        self.lengths, self.fittings = lengths, Fittings(lengths)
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
                self._facing += float(parts["degrees"] or 90) * (
                    1 if parts["hand"] == "left" else -1
                )
            elif kind == "close":
                self.walls.append(Wall(row))
            else:
                self._facing = _way(parts["way"]) if "way" in parts else self._facing
                self.walls.append(
                    wall := Wall(row, self._length(parts["length"], row), self._facing)
                )
                if kind == "slant":
                    wall.across = self._length(parts["across"], row), _way(parts["other"])

    def _sentence(self, row: Row) -> bool:
        text = _said(row)
        # "ne,2400,1800" is a corner with a name, not a length with a decimal comma.
        if len(text) > 2000 or re.search(r",-?\d[\d.]*,-?\d", text):
            return False
        pair, numbered = _BETWEEN.match(text), _NUMBERED.match(text)
        names = [name.lstrip("p") or name for name in pair.groups() if name] if pair else []
        rest = text[pair.end() :] if pair else ""
        if (
            pair
            and length_in(rest)
            and not re.fullmatch(_WAY, text[: pair.end()].strip(" \t:=,;|"))
        ):
            self.between.append(Between((names[0], names[1]), self._length(rest, row), row))
            return True
        count = len(self.walls)
        in_turn = numbered and numbered[1] in (str(count + 1), chr(ord("a") + count))
        after = text[numbered.end() :] if numbered and in_turn else ""
        if length_in(after) and all(wall.heading is None for wall in self.walls):
            self.walls.append(Wall(row, self._length(after, row)))
            return True
        starts_here = names[:1] in ([str(count + 1)], [chr(ord("a") + count)])
        readings = (clauses_in(words, _MOVES) for words in (after, rest * starts_here, text))
        if moves := next(filter(None, readings), None):
            steps = [parts for kind, parts in moves if kind == "step"]
            if len(moves) == len(steps) == 2 and not re.search(r"[,;] |then", text):
                raise row.fault(
                    "may be two walls, or one that slants",
                    "put each wall on its own line",
                    "start the line with 'slant'",
                )
            self._walk(moves, row)
            return True
        parts = re.split(r"[,;] +|;", text)
        if len(parts) > 1 and all(
            (m := _BETWEEN.match(p)) and length_in(p[m.end() :]) for p in parts
        ):
            return all(self._sentence(Row(row.line, part, [part])) for part in parts)
        return False

    def _table_row(self, row: Row, headings: Headings) -> bool:
        cell = {kind: row.cell(column) for kind, column in headings.columns.items()}
        if headings.has("dx", "dy"):
            if not (length_in(cell["dx"] or "0") and length_in(cell["dy"] or "0") and row.lengths):
                return False
            headings.check_rest(row, ("dx", "dy"))
            dx, dy = (self._length(cell[kind] or "0", row, kind) for kind in ("dx", "dy"))
            self.walls.append(Wall(row, dx, 0, (dy, 90)))
            return True
        label = cell.get("wall") or cell.get("name") or row.cell(0) * (0 not in row.lengths)
        label = f"{cell['from']}-{cell['to']}" if headings.has("from", "to") else label
        pair = _BETWEEN.fullmatch(label)
        named = pair or re.fullmatch(rf"(?:wall|side|corner|w)? ?{CORNER}?\.?", label)
        angles = [kind for kind in ("bearing", "angle", "turn") if cell.get(kind)]
        if not length_in(cell["length"]) or not (named or angles):
            return False
        headings.check_rest(row, ("length", "bearing", "angle", "turn", "from", "to"))
        wall = Wall(row, length := self._length(cell["length"], row))
        if pair and not angles:
            first, second = (name.lstrip("p") or name for name in pair.groups() if name)
            self.between.append(Between((first, second), length, row))
            return True
        if len(angles) > 1:
            raise row.fault("has two angles for one wall", "keep one column of them")
        if angles == ["bearing"]:
            wall.heading = _bearing(cell["bearing"], row)
        elif angles == ["angle"]:
            wall.inside = _degrees(cell["angle"], row)
        elif angles:
            hand = re.fullmatch(r"(l|r)(?:eft|ight)? ?(.*)", cell["turn"])
            degrees = _degrees((hand[2] or "90") if hand else cell["turn"], row)
            wall.turn = math.copysign(degrees, -1) if hand and hand[1] == "r" else degrees
        self.walls.append(wall)
        return True

    def _is_broken(self, row: Row, headings: Headings) -> bool:
        """Whether it is laid out as a row of the table, though it could not be read as one."""
        whole = len(row.cells) == len(headings.row.cells) > 1 and sum(map(bool, row.cells)) > 1
        return whole and all(len(cell.split()) < 3 for cell in row.cells) and len(row.cells[0]) < 3

    def read(self, row: Row) -> None:
        headings = headings_in(row)
        if is_survey_table(headings) and len(row.cells) < 8:
            self.headings = headings
        elif row.is_total:
            self.unread.append(row)
        elif self.headings and self._table_row(row, self.headings):
            pass
        elif self.headings and self._is_broken(row, self.headings):
            raise row.not_understood("give it a length, as in the other rows")
        elif not (self._sentence(row) or self.fittings.take(row)):
            if sense := _SENSE.search(row.text):
                if re.search(r"\b(not|nicht|no)\b|n't", row.text):
                    raise row.not_understood("write 'clockwise' or 'counter-clockwise'")
                self.clockwise = not (sense[1] or sense[2] or sense[3] == "gegen den")
            self.lengths.titled = unit_in(row.text) or self.lengths.titled
            self.unread += [row] * (not sense or row.measures)

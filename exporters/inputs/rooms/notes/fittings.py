"""Lines that place a drain or the like, such as ``drain 110, 600 from left, 500 from AB``."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from shapely import Polygon

from .....core.basics.arrays import Floats
from ...units import LENGTH, length_in, sides_in
from ..holes import Offset, hole_shape, located, walls_on
from ..options import SIDES
from ..vocabulary import HOLE, LineRole, folded, role_of
from .rows import Clause, Lengths, Row, clauses_in

CORNER = r"(?:[a-z]|p?\d\d?)"
_SIDE_NAMES = {side: side for side in SIDES} | {
    **{"west": "left", "east": "right", "south": "bottom", "north": "top"},
    **{"lower": "bottom", "upper": "top"},
}
_MARK = (
    rf"(?:the )?(?:(?:{'|'.join(_SIDE_NAMES)})(?: wall| side)?|wall \d\d?|corner {CORNER}"
    rf"|(?:wall )?[a-z](?: ?-? ?[a-z])?)(?![a-z])"
)
_SIZE = rf"{LENGTH}(?: ?(?:x|\*|by) ?{LENGTH})?"
_SIZED = r"(?:radius|circumference|square|diameter|diam\.?|dia\.?|ø|⌀|size|round|across|wide|d ?=)"
_SIGNED = rf"-?{LENGTH}"
_CLAUSES = {
    "filler": r"[\s,;:=()]+|(?:and|is|with|its|cent(?:re|er)d?|middle)\b",
    "size": rf"(?P<how>{_SIZED})[ :=]*(?P<size>{_SIZE})(?![.,]?\d| from)",
    "at": rf"(?:at|@) ?\(?(?P<x>-?\d+|{_SIGNED}) ?[,; ] ?(?P<y>{_SIGNED})\)?",
}
_ORDERS = (
    rf"(?P<distance>{LENGTH}) (?:from|off|to) (?P<mark>{_MARK})",
    rf"(?:(?:from|to) |- ?)?(?P<mark>{_MARK})[ :=]*(?P<distance>{LENGTH})",
)
_LAST = {
    "sized": rf"(?:{_SIZED} ?)?(?P<size>{_SIZE}) ?(?P<how>{_SIZED})",
    "bare": rf"(?P<size>{_SIZE})",
}
_NAME = re.compile(
    rf"(?:(?!(?:from|to|at|{_SIZED}|wall|corner|{'|'.join(_SIDE_NAMES)})\b)[^\W\d_]{{3,}} ?|wc ?)+"
    r"(?:\d(?=:))?"
)


@dataclass
class Fitting:
    """Its lengths are places in the file's ``Lengths``."""

    row: Row
    size: list[int] = field(default_factory=list)
    factor: float = 1
    """From the size as it was given to a diameter."""
    offsets: dict[str, int] = field(default_factory=dict)
    """By the wall or corner that each is from."""
    at: list[int] = field(default_factory=list)

    @property
    def is_whole(self) -> bool:
        return bool(self.size and (self.at or len(self.offsets) > 1))


def _readings(text: str) -> list[list[Clause]]:
    """The ways to read it, with each distance before what it is from, or each after."""
    found: list[list[Clause]] = []
    for order in _ORDERS:
        clauses = clauses_in(text, _CLAUSES | {"offset": order} | _LAST)
        if clauses and clauses not in found and sum("size" in c.parts for c in clauses) < 2:
            found.append(clauses)
    return found


class Fittings:
    """Those of one file. One may take several lines, each starting with its name."""

    def __init__(self, lengths: Lengths) -> None:
        self._lengths, self._latest = lengths, dict[str, Fitting]()
        self.found: list[Fitting] = []

    def _noted(self, text: str, row: Row) -> int:
        if (length := length_in(text)) is None:
            raise row.fault(f"has {text!r}, which is not a length", "mend it")
        return self._lengths.add(length, row)

    def take(self, row: Row) -> bool:
        """Take the row if it is about a fitting."""
        # "A-drain 780" says the same as "drain-A 780".
        text = re.sub(r"^([a-z]) ?(?:-|to ) ?([^\W\d_]{3,})", r"\2-\1", row.text[:300].strip('"'))
        # So does "square drain 150" as "drain square 150".
        text = re.sub(r"^(square|round) ([^\W\d_]+)", r"\2 \1", text)
        match = _NAME.match(text)
        readings = _readings(text[match.end() :]) if match else []
        if not match or not readings or role_of(name := match[0].strip()) is LineRole.OPENING:
            return False
        clauses = readings[0]
        kinds = [clause.kind for clause in clauses]
        placed = any("size" not in parts for _, parts in clauses)
        if not (placed or name in self._latest or HOLE.search(folded(name))):
            return False
        # A further word might change the meaning, as in "drain edge 600 from left".
        if " " in name and not HOLE.fullmatch(folded(name.rstrip("0123456789 ").split()[-1])):
            return False
        if kinds == ["bare"] and name not in self._latest:
            # "drain 110" has a size, but "drain 2" is a heading and "drain 60,50" a point.
            size = length_in(sides_in(clauses[0][1]["size"])[0].strip())
            if not size or size.decimal == "," or (size.value < 10 and not size.unit):
                return False
        if len(readings) > 1:
            raise row.fault("does not show which number is the size", "put 'diameter' before it")
        fitting = self._latest.get(name)
        if fitting is None or (fitting.is_whole and (len(kinds) > 1 or "size" in clauses[0][1])):
            self.found.append(fitting := Fitting(row))
            self._latest[name] = fitting
        for _, parts in clauses:
            if "size" in parts and not fitting.size:
                fitting.size = [self._noted(side, row) for side in sides_in(parts["size"])]
                fitting.size *= 2 if parts.get("how") == "square" and len(fitting.size) == 1 else 1
                fitting.factor = {"radius": 2, "circumference": 1 / np.pi}.get(
                    parts.get("how", ""), 1
                )
            elif "x" in parts and not fitting.at:
                fitting.at = [self._noted(parts[axis], row) for axis in "xy"]
            elif "mark" in parts and parts["mark"] not in fitting.offsets:
                fitting.offsets[parts["mark"]] = self._noted(parts["distance"], row)
            else:
                raise row.fault("gives a size or a place twice", "give one of each")
        return True

    def shapes(self, corners: Floats, names: Sequence[str]) -> list[tuple[Row, Polygon]]:
        """Each in the room with these corners (corners, 2), in millimetres."""
        found, values, room = [], self._lengths.millimetres, Polygon(corners)
        for fitting in self.found:
            row = fitting.row
            if not fitting.is_whole or (fitting.at and fitting.offsets):
                raise row.fault(
                    "needs a size, and its middle's distances from two walls or two corners",
                    "write it like 'drain diameter 110, 600 from AB, 500 from DA'",
                )
            offsets = [
                Offset(values[index], _marks(mark, corners, names, row))
                for mark, index in fitting.offsets.items()
            ]
            middle = [values[k] for k in fitting.at] or located(room, offsets, f"Line {row.line}")
            found.append(
                (row, hole_shape(middle, [fitting.factor * values[k] for k in fitting.size]))
            )
        return found


def _marks(text: str, corners: Floats, names: Sequence[str], row: Row) -> list[Floats]:
    """The corner (1, 2) or the walls (2, 2) that these words may mean."""
    words = re.sub(r"\b(the|wall|side|corner)\b|[ -]", "", text)
    if words in _SIDE_NAMES:
        return walls_on(Polygon(corners), _SIDE_NAMES[words])
    count = len(corners)
    if words.isdigit():
        ends = [int(words) - 1] * (0 < int(words) <= count)
    else:
        ends = [names.index(letter) for letter in words] if set(words) <= set(names) else []
    if len(ends) == 1 and "wall" in text:
        ends.append((ends[0] + 1) % count)
    if not ends or (len(ends) == 2 and (ends[0] - ends[1]) % count not in (1, count - 1)):
        raise row.fault(
            f"is measured from {words.upper()}, which is no wall or corner of this room",
            f"its corners are {names[0].upper()} to {names[-1].upper()}",
        )
    return [np.asarray(corners[ends])]


def corner_names(count: int) -> list[str]:
    """Letters while they last, and then numbers."""
    return [chr(ord("a") + k) if count <= 26 else str(k + 1) for k in range(count)]

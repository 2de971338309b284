"""Lines that place a drain or the like, such as ``drain 110, 600 from left, 500 from AB``."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from string import ascii_lowercase

import numpy as np
from shapely import Polygon

from .....core.basics.arrays import Floats
from ...units import LENGTH, length_in, sides_in
from ..holes import Offset, hole_shape, located, walls_on
from ..options import SIDES
from ..vocabulary import HOLE, LineRole, folded, role_of
from .lengths import Lengths
from .rows import Clause, Row, clauses_in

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

_TO_DIAMETER = {"radius": 2, "circumference": 1 / np.pi}
_LONGEST_LINE = 300  # This many characters bound the time that the patterns can take.
_SMALLEST_BARE_SIZE = 10  # A smaller number after a name counts the fittings, as in "drain 2".


@dataclass
class Fitting:
    """A drain or the like, as it was written. Its lengths index the file's ``Lengths``."""

    row: Row
    size: list[int] = field(default_factory=list)
    factor: float = 1
    """The factor that turns the size as it was given into a diameter."""
    offsets: dict[str, int] = field(default_factory=dict)
    """Its distances, by the wall or corner that each is from."""
    at: list[int] = field(default_factory=list)

    @property
    def is_whole(self) -> bool:
        return bool(self.size and (self.at or len(self.offsets) > 1))


def _readings(text: str) -> list[list[Clause]]:
    """Return the ways to read the text: with each distance before its mark, or each after."""
    found: list[list[Clause]] = []
    for order in _ORDERS:
        clauses = clauses_in(text, _CLAUSES | {"offset": order} | _LAST)
        if clauses and clauses not in found and sum("size" in c.parts for c in clauses) < 2:
            found.append(clauses)
    return found


def _with_name_first(text: str) -> str:
    """Rewrite "A-drain 780" as "drain-A 780", and "square drain 150" as "drain square 150"."""
    text = re.sub(r"^([a-z]) ?(?:-|to ) ?([^\W\d_]{3,})", r"\2-\1", text)
    return re.sub(r"^(square|round) ([^\W\d_]+)", r"\2 \1", text)


def _is_size(text: str) -> bool:
    """Return whether a lone number after a name is a size.

    "drain 110" has a size, but "drain 2" is a heading and "drain 60,50" a point.
    """
    size = length_in(sides_in(text)[0].strip())
    if not size or size.decimal == ",":
        return False
    return bool(size.unit) or size.value >= _SMALLEST_BARE_SIZE


class Fittings:
    """The fittings of one file. One may take several lines, each starting with its name."""

    def __init__(self, lengths: Lengths) -> None:
        self._lengths = lengths
        self._latest: dict[str, Fitting] = {}
        self.found: list[Fitting] = []

    def _noted(self, text: str, row: Row) -> int:
        if (length := length_in(text)) is None:
            raise row.fault(f"has {text!r}, which is not a length", "mend it")
        return self._lengths.add(length, row)

    def _is_fitting(self, name: str, clauses: list[Clause]) -> bool:
        """Return whether this name, with these clauses after it, is surely about a fitting."""
        if role_of(name) is LineRole.OPENING:
            return False
        is_known = name in self._latest
        is_placed = any("size" not in clause.parts for clause in clauses)
        if not (is_placed or is_known or HOLE.search(folded(name))):
            return False
        # A further word might change the meaning, as in "drain edge 600 from left".
        if " " in name and not HOLE.fullmatch(folded(name.rstrip("0123456789 ").split()[-1])):
            return False
        if not is_known and [clause.kind for clause in clauses] == ["bare"]:
            return _is_size(clauses[0].parts["size"])
        return True

    def _fitting_for(self, name: str, clauses: list[Clause], row: Row) -> Fitting:
        """Return the fitting that the row adds to: the latest of its name, or else a new one."""
        latest = self._latest.get(name)
        starts_another = len(clauses) > 1 or "size" in clauses[0].parts
        if latest is None or (latest.is_whole and starts_another):
            self._latest[name] = Fitting(row)
            self.found.append(self._latest[name])
        return self._latest[name]

    def _add(self, fitting: Fitting, parts: dict[str, str], row: Row) -> None:
        """Add the size, the place or the distance that one clause gives."""
        if "size" in parts and not fitting.size:
            how = parts.get("how", "")
            sides = [self._noted(side, row) for side in sides_in(parts["size"])]
            fitting.size = [sides[0], sides[0]] if how == "square" and len(sides) == 1 else sides
            fitting.factor = _TO_DIAMETER.get(how, 1)
        elif "x" in parts and not fitting.at:
            fitting.at = [self._noted(parts[axis], row) for axis in "xy"]
        elif "mark" in parts and parts["mark"] not in fitting.offsets:
            fitting.offsets[parts["mark"]] = self._noted(parts["distance"], row)
        else:
            raise row.fault("gives a size or a place twice", "give one of each")

    def take(self, row: Row) -> bool:
        """Take the row if it is about a fitting, and return whether it was."""
        text = _with_name_first(row.text[:_LONGEST_LINE].strip('"'))
        match = _NAME.match(text)
        if not match:
            return False
        name = match[0].strip()
        readings = _readings(text[match.end() :])
        if not readings or not self._is_fitting(name, readings[0]):
            return False
        if len(readings) > 1:
            raise row.fault("does not show which number is the size", "put 'diameter' before it")
        fitting = self._fitting_for(name, readings[0], row)
        for clause in readings[0]:
            self._add(fitting, clause.parts, row)
        return True

    def shapes(self, corners: Floats, names: Sequence[str]) -> list[tuple[Row, Polygon]]:
        """Return each fitting's shape in millimetres, in a room with these corners (n, 2)."""
        found = []
        values = self._lengths.millimetres
        room = Polygon(corners)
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
    """Return the corner (1, 2) or the walls (2, 2) that these words may mean."""
    words = re.sub(r"\b(the|wall|side|corner)\b|[ -]", "", text)
    if words in _SIDE_NAMES:
        return walls_on(Polygon(corners), _SIDE_NAMES[words])
    count = len(corners)
    if words.isdigit():
        ends = [int(words) - 1] if 0 < int(words) <= count else []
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
    """Name the corners by letters, or by numbers if there are too few letters."""
    if count <= len(ascii_lowercase):
        return list(ascii_lowercase[:count])
    return [str(number) for number in range(1, count + 1)]

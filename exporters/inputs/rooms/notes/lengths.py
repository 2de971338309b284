"""The lengths in a text file, and the unit that each is in once the whole file has been read."""

from functools import cached_property
from typing import NamedTuple

from ...units import MILLIMETRES, Length
from .rows import Row

_LIKE_SIZE = 4  # A bare number up to this many times the others shares their unit. It is empirical.
_SURELY_MILLIMETRES = 1200  # No wall is this many centimetres long.
_THOUSAND = 1000
_MOST_THOUSANDS = 100  # A length of more thousands than this belongs to no room.
_LARGE_UNITS = 100  # Metres and feet have more millimetres than this, and need no thousands.


class _Written(NamedTuple):
    """A length in a file, before the whole file has shown what it means."""

    length: Length
    row: Row
    unit: float | None
    """The unit that its heading or a title names."""


class Lengths:
    """Collects a file's lengths, and then converts them together."""

    def __init__(self, given: float | None) -> None:
        self.given = given
        """The user's unit, which overrides headings but not one written beside a number."""
        self.titled: float | None = None
        """The last unit that a title named."""
        self._written: list[_Written] = []

    def add(self, length: Length, row: Row, unit: float | None = None) -> int:
        """Add a length, and return the index at which ``millimetres`` will have it."""
        self._written.append(_Written(length, row, unit or self.titled))
        return len(self._written) - 1

    @cached_property
    def declared(self) -> bool:
        """Whether the user or the file names any unit."""
        return bool(self.given or any(each.length.unit or each.unit for each in self._written))

    def _bare_numbers_share(self, unit: float, lengths: list[Length]) -> bool:
        """Return whether the bare numbers are in the one unit that these lengths have.

        A drain of 11cm does not make the walls' 2400 centimetres.
        """
        if not lengths:
            return True
        bare = [each.length for each in self._written if not (each.length.unit or each.unit)]
        largest = max((abs(length.value) for length in bare), default=0)
        if unit == MILLIMETRES["mm"] and largest >= _SURELY_MILLIMETRES:
            return True
        return largest <= _LIKE_SIZE * max(abs(length.value) for length in lengths)

    @cached_property
    def usual(self) -> float | None:
        """The unit of a bare number under no heading: the only one that the others use."""
        if self.given:
            return self.given
        lengths = [each.length for each in self._written if each.length.unit]
        units = {length.unit for length in lengths if length.unit}
        if not units:
            units = {each.unit for each in self._written if each.unit}
        if len(units) != 1 or any(length.compound for length in lengths):
            return None
        unit = units.pop()
        return unit if self._bare_numbers_share(unit, lengths) else None

    def _unit_of(self, written: _Written) -> float:
        length, row, headed = written
        unit = length.unit or self.given or headed or self.usual
        # Zero is the same in every unit.
        if unit is None and length.value and self.declared:
            other = next((each.row.line for each in self._written if each.length.unit), None)
            beside = f", such as line {other}'s" if other not in (None, row.line) else ""
            raise row.fault(f"has a number without a unit among mixed units{beside}", "add one")
        return unit or MILLIMETRES["mm"]

    def _converted(self, written: _Written, decimals: set[str]) -> float:
        """Return the length in millimetres. ``decimals`` are the file's decimal marks."""
        length = written.length
        unit = self._unit_of(written)
        # In metres and feet, and where the file uses the mark for decimals, it is a decimal mark.
        may_group = length.doubtful and length.doubtful not in decimals and unit < _LARGE_UNITS
        if may_group and abs(length.value) < _MOST_THOUSANDS:
            if unit == MILLIMETRES["mm"] or decimals:
                return length.millimetres(unit) * _THOUSAND
            if length.doubtful == ",":
                raise written.row.fault(
                    "could have thousands or decimals", "write the number plainly"
                )
        return length.millimetres(unit)

    @cached_property
    def millimetres(self) -> list[float]:
        decimals = {each.length.decimal for each in self._written} - {""}
        return [self._converted(each, decimals) for each in self._written]

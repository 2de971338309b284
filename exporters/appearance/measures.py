"""Quantities as a person reads them, in metric units or in inches and pounds."""

from fractions import Fraction
from typing import NamedTuple

MEASURES = ("metric", "inches")
_INCH, _FOOT, _POUND, _GALLON = 25.4, 304.8, 0.45359237, 3.785411784


class Quantity(NamedTuple):
    number: float
    unit: str

    def __str__(self) -> str:
        return f"{self.number:g} {self.unit}"


class Measures(NamedTuple):
    """Its methods take millimetres, kilograms and litres."""

    in_inches: bool = False

    @property
    def check_length(self) -> float:
        """Of the bar by which to check a print's scale."""
        return 4 * _INCH if self.in_inches else 100.0

    def figure(self, length: float, decimals: int = 0) -> str:
        """Without "mm". Inches go to a sixteenth, or to a sixty-fourth if decimals are wanted."""
        if not self.in_inches:
            return f"{round(length, decimals) + 0.0:.10g}"
        steps = 64 if decimals else 16
        whole, part = divmod(Fraction(round(abs(length) / _INCH * steps), steps), 1)
        parts = [str(whole)] * bool(whole or not part) + [str(part)] * bool(part)
        return "-" * bool(length < 0 and (whole or part)) + " ".join(parts) + '"'

    def length(self, *lengths: float, decimals: int = 0, between: str = " x ") -> str:
        """One length, or a size, with its unit."""
        return between.join(self.figure(each, decimals) for each in lengths) + " mm" * (
            not self.in_inches
        )

    def point(self, x: float, y: float) -> str:
        return f"{self.figure(x)}, {self.figure(y)}"

    def area(self, area: float) -> Quantity:
        return (
            Quantity(round(area / _FOOT**2, 2), "ft2")
            if self.in_inches
            else Quantity(round(area / 1e6, 3), "m2")
        )

    def run(self, length: float) -> Quantity:
        return (
            Quantity(round(length / _FOOT, 1), "ft")
            if self.in_inches
            else Quantity(round(length / 1000, 2), "m")
        )

    def weight(self, weight: float) -> Quantity:
        return (
            Quantity(round(weight / _POUND, 1), "lb")
            if self.in_inches
            else Quantity(round(weight, 2), "kg")
        )

    def volume(self, volume: float) -> Quantity:
        return (
            Quantity(round(volume / _GALLON, 3), "US gallons")
            if self.in_inches
            else Quantity(round(volume, 3), "litres")
        )

    def spread(self, rate: float) -> Quantity:
        """Of kilograms to a square metre."""
        if self.in_inches:
            return Quantity(round(rate / _POUND * (_FOOT / 1000) ** 2, 2), "lb/ft2")
        return Quantity(rate, "kg/m2")

    def density(self, density: float) -> Quantity:
        if self.in_inches:
            return Quantity(round(density / _POUND * _GALLON, 1), "lb/gallon")
        return Quantity(density, "kg/litre")


METRIC = Measures()

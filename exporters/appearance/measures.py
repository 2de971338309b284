"""Quantities as a person reads them, in metric units or in inches and pounds."""

from fractions import Fraction
from typing import NamedTuple

MEASURES = ("metric", "inches")
_INCH = 25.4  # millimetres
_FOOT = 304.8  # millimetres
_POUND = 0.45359237  # kilograms
_GALLON = 3.785411784  # litres in a US gallon


class Quantity(NamedTuple):
    number: float
    unit: str

    def __str__(self) -> str:
        return f"{self.number:g} {self.unit}"


class Measures(NamedTuple):
    """This writes quantities in the user's units. It takes millimetres, kilograms and litres."""

    in_inches: bool = False

    @property
    def check_length(self) -> float:
        """The length of the bar by which to check a print's scale."""
        return 4 * _INCH if self.in_inches else 100.0

    def figure(self, length: float, decimals: int = 0) -> str:
        """Return a length without "mm", or in inches with their mark.

        Inches go to a sixteenth, or to a sixty-fourth if decimals are wanted.
        """
        if not self.in_inches:
            return f"{round(length, decimals) + 0.0:.10g}"
        steps = 64 if decimals else 16
        whole, part = divmod(Fraction(round(abs(length) / _INCH * steps), steps), 1)
        sign = "-" if length < 0 and (whole or part) else ""
        if whole and part:
            return f'{sign}{whole} {part}"'
        return f'{sign}{part or whole}"'

    def length(self, *lengths: float, decimals: int = 0, between: str = " x ") -> str:
        """Return one length, or a size, with its unit."""
        figures = between.join(self.figure(each, decimals) for each in lengths)
        return figures if self.in_inches else f"{figures} mm"

    def point(self, x: float, y: float) -> str:
        return f"{self.figure(x)}, {self.figure(y)}"

    def area(self, area: float) -> Quantity:
        if self.in_inches:
            return Quantity(round(area / _FOOT**2, 2), "ft2")
        return Quantity(round(area / 1e6, 3), "m2")

    def run(self, length: float) -> Quantity:
        """Return a long length, such as that of all the cuts, in metres or in feet."""
        if self.in_inches:
            return Quantity(round(length / _FOOT, 1), "ft")
        return Quantity(round(length / 1000, 2), "m")

    def weight(self, weight: float) -> Quantity:
        if self.in_inches:
            return Quantity(round(weight / _POUND, 1), "lb")
        return Quantity(round(weight, 2), "kg")

    def volume(self, volume: float) -> Quantity:
        if self.in_inches:
            return Quantity(round(volume / _GALLON, 3), "US gallons")
        return Quantity(round(volume, 3), "litres")

    def spread(self, rate: float) -> Quantity:
        """Return a rate of use, which is given in kilograms per square metre."""
        if self.in_inches:
            return Quantity(round(rate / _POUND * (_FOOT / 1000) ** 2, 2), "lb/ft2")
        return Quantity(rate, "kg/m2")

    def density(self, density: float) -> Quantity:
        if self.in_inches:
            return Quantity(round(density / _POUND * _GALLON, 1), "lb/gallon")
        return Quantity(density, "kg/litre")


METRIC = Measures()

"""Checks of single values. Each takes what is natural, and returns it as a plain Python value.

``what`` is how a refusal names the value: in words, or as an option.
"""

import math
import reprlib
from collections.abc import Collection, Iterable, Mapping, Set
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

from .errors import Mention, Phrase, QuasitileError, listed

T = TypeVar("T")
What = str | Mention | Phrase

UNLIMITED = 10**18
"""As the upper limit of a count, this means that there is none. It still fits in 64 bits."""


def as_python(value: object) -> object:
    """Return a numpy scalar as Python's own, which neither wraps round nor upsets ``json``."""
    if isinstance(value, np.floating):
        return float(str(value))  # so that a single-precision 0.2 stays 0.2
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        return value.item()
    return value


def shown(value: object) -> str:
    """Return a value as a message shows it, which is short and on one line."""
    value = as_python(value)
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of over 30 digits"
    return " ".join(reprlib.repr(value).split())


def must_be(what: What, wanted: str, value: object) -> QuasitileError:
    """Return the error for a value that is not what was wanted."""
    return QuasitileError(Phrase("{} must be {}, not {}.", what, wanted, shown(value)))


def _number(value: object) -> float:
    """Return the value as a number. Anything else gives NaN, which lies in no range."""
    value = as_python(value)
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return math.nan
    try:
        return int(value) if isinstance(value, Integral) else float(value)
    except OverflowError:
        return math.nan


def check_type(what: What, value: object, kind: type[T], wanted: str | None = None) -> T:
    value = as_python(value)
    if not isinstance(value, kind):
        raise must_be(what, wanted or f"a {kind.__name__}", value)
    return value


def check_switch(what: What, value: object) -> bool:
    # Not any true value, or "no" would turn it on.
    return value is not None and bool(check_type(what, value, int, "true or false"))


def check_choice(what: What, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise QuasitileError(
            Phrase("Unknown {} {}", what, shown(value)), f"choose {listed(choices)}"
        )
    return str(value)


def check_count(what: What, value: object, least: int, most: int) -> int:
    number = _number(value)
    if not least <= number <= most or number % 1:
        bounds = f"from {least:,} to {most:,}" if most < UNLIMITED else f"from {least:,} up"
        raise must_be(what, f"a whole number {bounds}", value)
    return int(number)


def check_range(what: What, value: object, least: float, most: float, unit: str = "") -> float:
    number = _number(value)
    if not least <= number <= most:
        raise must_be(what, f"a number from {least:,.10g} to {most:,.10g} {unit}".strip(), value)
    return number


def check_positive(what: What, value: object) -> float:
    number = _number(value)
    if not 0 < number < 1e308:
        raise must_be(what, "a finite number above 0", value)
    return number


def check_items(what: What, value: object, wanted: str, *lengths: int) -> list[Any]:
    """Return the items of a list, an array or the like. If lengths are given, it must have one."""
    sequence = isinstance(as_python(value), Iterable) or hasattr(value, "__getitem__")
    if sequence and not isinstance(as_python(value), str | bytes | Mapping | Set | Real):
        items = [as_python(item) for item in value]  # type: ignore[attr-defined]
        if not lengths or len(items) in lengths:
            return items
    raise must_be(what, wanted, value)

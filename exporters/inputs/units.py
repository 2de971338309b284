"""Lengths as people type them. Everything comes back in millimetres."""

import re

from ...core.errors import QuasitileError

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
_SPELLINGS = {
    "mm": "millimetre millimetres millimeter millimeters",
    "cm": "centimetre centimetres centimeter centimeters",
    "m": "metre metres meter meters",
    "in": "inch inches \" ″ ” ''",
    "ft": "foot feet ' ′ ’",
}
UNIT_NAMES = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}

_LENGTH = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d{1,2})?)\s*(\D*)", re.ASCII)
FEET_AND_INCHES = re.compile(r"(\d+)\s*(?:ft|['′’])[\s-]*(\d+(?:[.,]\d+)?)\s*(?:in|[\"″”]|'')?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def parse_unit(text: str) -> float:
    """Millimetres to one of this unit."""
    unit = UNIT_NAMES.get(text.strip().lower())
    if unit is None:
        raise QuasitileError(f"Unknown unit {text!r}; use mm, cm, m, in or ft.")
    return MILLIMETRES[unit]


def _split(text: str) -> tuple[float, float | None]:
    """The number, and its unit in millimetres if it has one."""
    plain = " ".join(text.lower().replace("−", "-").split())
    if len(plain) <= 40 and (both := FEET_AND_INCHES.fullmatch(plain)):
        return 12 * int(both[1]) + float(both[2].replace(",", ".")), MILLIMETRES["in"]
    match = _LENGTH.fullmatch(plain) if len(plain) <= 40 else None
    if not match:
        raise QuasitileError(f"{text[:40]!r} is not a length; write it like 30, 30mm, 2.4m or 6in.")
    number, unit = match.groups()
    if _THOUSANDS.fullmatch(number):
        whole, decimal = number.replace(",", ""), number.replace(",", ".")
        raise QuasitileError(f"{text!r} could mean {whole} or {decimal}; write one of those.")
    return float(number.replace(",", ".")), parse_unit(unit) if unit else None


def parse_length(text: str) -> float:
    """``30``, ``30mm``, ``2,4 m``, ``6in`` or ``8ft 6in``. A bare number is millimetres."""
    number, unit = _split(text)
    return round(number * (unit or 1.0), 9)


def parse_size(text: str) -> tuple[float, float]:
    """``220x220`` or ``2.4m x 1.8m``. In ``8x6ft`` the last unit serves both."""
    parts = re.split(r"[xX×*]", text)
    if len(parts) != 2:
        raise QuasitileError(f"{text[:40]!r} is not a size; write it like 220x220 or 2.4mx1.8m.")
    (first, first_unit), (second, second_unit) = _split(parts[0]), _split(parts[1])
    return (
        round(first * (first_unit or second_unit or 1.0), 9),
        round(second * (second_unit or 1.0), 9),
    )


def parse_list(text: str) -> list[str]:
    return [part for part in re.split(r"[,;\s]+", text) if part]


def parse_pair(text: str) -> tuple[float, float]:
    """Two plain numbers, such as ``40x30`` or ``-5,2.5``."""
    try:
        first, second = map(float, parse_list(re.sub("[xX×]", " ", text)))
    except ValueError:
        raise QuasitileError(f"{text[:40]!r} is not two numbers; write 40x30 or -5,2.5.") from None
    return first, second


def parse_point(text: str) -> tuple[float, float]:
    """Two lengths, such as ``1200,900`` or ``1,2m; 0,9m``."""
    parts = text.split(";" if ";" in text else ",")
    if len(parts) != 2:
        raise QuasitileError(f"{text[:40]!r} is not a point; write it like 1200,900 or 1.2m,0.9m.")
    return parse_length(parts[0]), parse_length(parts[1])

"""Lengths as people write them, in options, cells and fields alike."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ...core.basics.errors import QuasitileError

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
IMPERIAL = (MILLIMETRES["in"], MILLIMETRES["ft"])
INCHES_IN_A_FOOT = 12
_SPELLINGS = {
    "mm": "millimetre millimetres millimeter millimeters мм",
    "cm": "centimetre centimetres centimeter centimeters см",
    "m": "metre metres meter meters м",
    "in": 'inch inches "',
    "ft": "foot feet '",
}
UNIT_NAMES = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
_LONGEST = 40  # No length has more characters than this.
_DENOMINATORS = (2, 3, 4, 8, 10, 16, 32, 64)  # People write no other fractions.

# How far a bare number's size may be from that of the length beside it. All three are empirical.
_MOST_RATIO_IN_SAME_UNIT = 60
_DOUBTFUL_RATIO_IN_SAME_UNIT = 30
_MOST_RATIO_IN_MILLIMETRES = 10


def _spelt(*units: str) -> str:
    """Return a pattern for these units. No letter may follow a word, except the x of a size."""
    names = sorted((name for name in UNIT_NAMES if UNIT_NAMES[name] in units), key=len)[::-1]
    patterns = [f"{name}(?![a-wyz])" if name.isalpha() else name for name in names]
    return f"(?:{'|'.join(patterns)})"


UNIT, FOOT, INCH = _spelt(*MILLIMETRES), _spelt("ft"), _spelt("in")
_GROUPED = r"[0-9]{1,3}(?:[ '][0-9]{3})+(?![0-9/\"])(?:[.,][0-9]+)?"
_NUMBER = rf"(?:{_GROUPED}|[0-9]+(?:[.,][0-9]+)*|[.,][0-9]+)(?:e[+-]?[0-9]{{1,2}})?"
_AMOUNT = rf"(?:(?:[0-9]+[ -])?[0-9]+/[0-9]+|{_NUMBER})"
_FEET_AND_INCHES = rf"([0-9]+) ?{FOOT}[ -]*(?:and )?({_AMOUNT})(?![0-9]| ?{FOOT})(?: ?{INCH})?"
_METRES_AND_MORE = rf"([0-9]+) ?({_spelt('m', 'cm')}) ?([0-9]{{1,3}})(?![.,]?[0-9])(?: ?({UNIT}))?"
_SIMPLE = rf"({_AMOUNT})\.?(?: ?({UNIT}))?"
LENGTH = re.sub(r"\((?!\?)", "(?:", f"(?:{_FEET_AND_INCHES}|{_METRES_AND_MORE}|{_SIMPLE})")
"""A pattern without groups, for an unsigned length in ``plain`` text."""

_MARKS = str.maketrans("−–—‘’′´`″“”×", "---'''''\"\"\"x", "\0\x1a\u200b\ufeff")


class Length(NamedTuple):
    """A length as it was written."""

    value: float
    """The number in its unit, with any doubtful mark read as a decimal one."""
    unit: float | None = None
    """The millimetres in its unit. Feet and inches count as feet, and ``2m40`` as metres."""
    decimal: str = ""
    """The point or comma that this number shows to be its writer's decimal mark."""
    doubtful: str = ""
    """A lone point or comma that might instead group thousands, as in ``2,400``."""
    compound: bool = False
    """Whether it has two units."""

    def millimetres(self, unit: float = 1.0) -> float:
        """Return the length in millimetres. ``unit`` is for a length that has none."""
        return round(self.value * (self.unit or unit), 9)


def plain(text: str) -> str:
    """Return the text in lower case with plain digits, dashes and quotes, and ``½`` as ``1/2``."""
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+[⁄/])", " ", text.translate(_MARKS))
    return unicodedata.normalize("NFKC", text).lower().replace("⁄", "/").replace("''", '"')


def _amount(text: str) -> Length | None:
    if fraction := re.fullmatch(r"(?:(\d+)[ -])?(\d+)/(\d+)", text):
        whole, above, below = (int(part or 0) for part in fraction.groups())
        # 1200/900 and 3/5 are more likely a pair and a date.
        usual = below in _DENOMINATORS and 0 < above < below
        return Length(whole + above / below) if usual else None
    text = re.sub("[ ']", "", text)
    marks = re.findall("[.,]", text)
    if len(marks) > 1:
        group = marks[0]
        decimal = "." if group == "," else ","
        if not re.fullmatch(rf"\d{{1,3}}(\{group}\d{{3}})+(\{decimal}\d+)?", text):
            return None
        return Length(float(text.replace(group, "").replace(",", ".")), decimal=decimal)
    value = float(text.replace(",", "."))
    mark = "".join(marks)
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        return Length(value, doubtful=mark)
    return Length(value, decimal=mark)


def _unsigned(text: str) -> Length | None:
    if match := re.fullmatch(_SIMPLE, text):
        amount = _amount(match[1])
        return amount and amount._replace(unit=parse_unit(match[2]) if match[2] else None)
    if match := re.fullmatch(_FEET_AND_INCHES, text):
        inches = _amount(match[2])
        if inches and (inches.value < INCHES_IN_A_FOOT or text.endswith(('"', "in", "inches"))):
            return Length(
                int(match[1]) + inches.value / INCHES_IN_A_FOOT, MILLIMETRES["ft"], compound=True
            )
    elif match := re.fullmatch(_METRES_AND_MORE, text):
        unit, digits = parse_unit(match[2]), match[3]
        # Without a second unit they are decimals, but 2m4 may be 2.4 m or 2.04 m.
        usual = {(1000, 2): 10, (1000, 3): 1, (10, 1): 1}.get((int(unit), len(digits)))
        lesser = parse_unit(match[4]) if match[4] else usual
        if lesser in (1, 10) and int(digits) * lesser < unit:
            return Length(int(match[1]) + int(digits) * lesser / unit, unit, compound=True)
    return None


def length_in(text: str) -> Length | None:
    """Read ``plain`` text that is one length and nothing else."""
    text = " ".join(text.split())
    found = _unsigned(re.sub("^[+-]", "", text)) if len(text) <= _LONGEST else None
    return found._replace(value=-found.value) if found and text[0] == "-" else found


def parse_unit(text: str) -> float:
    """Return the millimetres in one of this unit."""
    unit = UNIT_NAMES.get(plain(text).strip())
    if unit is None:
        raise QuasitileError(f"Unknown unit {text[:_LONGEST]!r}; use mm, cm, m, in or ft.")
    return MILLIMETRES[unit]


def written(text: str) -> Length:
    """Read a length that stands alone, where nothing else shows what a comma means."""
    length = length_in(plain(text))
    if length is None:
        if len(text) <= _LONGEST and (worded := re.fullmatch(r"[\d.,\s]+([a-z]+)", plain(text))):
            parse_unit(worded[1])
        raise QuasitileError(
            f"{text[:_LONGEST]!r} is not a length; write it like 30, 30mm, 2.4m, 1/8in or 8ft6in."
        )
    if length.doubtful == "," and length.unit != MILLIMETRES["m"]:
        raise QuasitileError(
            f"{text!r} could mean {length.value * 1000:g} or {length.value:g}; write one of those."
        )
    return length


def parse_length(text: str) -> float:
    """Read a length into millimetres, which is also the unit of a bare number."""
    return written(text).millimetres()


def _ratio(first: float, second: float) -> float:
    """Return how many times as large the larger of the two is."""
    ratio = abs(first / second)
    return max(ratio, 1 / ratio)


def _unit_beside(bare: Length, other: Length, text: str) -> float:
    """Return the unit that a bare number plainly has, beside a length with one.

    That is the other's in ``240cm x 180``, and millimetres in ``2.4m x 1800``. The two are taken to
    be of like size.
    """
    if not bare.value or not other.value or other.unit in (None, 1):
        return other.unit or 1.0
    shared = _ratio(bare.value, other.value)
    metric = _ratio(bare.value, other.millimetres())
    if shared <= min(metric, _MOST_RATIO_IN_SAME_UNIT):
        return other.unit or 1.0
    if shared > _DOUBTFUL_RATIO_IN_SAME_UNIT and metric <= _MOST_RATIO_IN_MILLIMETRES:
        return 1.0
    raise QuasitileError(f"In {text!r}, {bare.value:g} could be in either unit; give it its own.")


def _both(parts: Sequence[str], text: str, unit: float | None) -> tuple[float, float]:
    first, second = map(written, parts)

    def converted(length: Length, other: Length) -> float:
        return length.millimetres(length.unit or unit or _unit_beside(length, other, text))

    return converted(first, second), converted(second, first)


def sides_in(text: str) -> list[str]:
    """Split a size at its x."""
    return re.split(r"[xX×*]| by ", text)


def parse_size(text: str, unit: float | None = None) -> tuple[float, float]:
    """Read a size such as ``220x220``, ``2.4m x 1.8m`` or ``8x6ft`` into millimetres.

    ``unit`` is for the numbers that have none.
    """
    if len(parts := sides_in(text)) != 2:
        raise QuasitileError(f"{text[:40]!r} is not a size; write it like 220x220 or 6x2mm.")
    return _both(parts, text, unit)


def parse_percentage(text: str) -> float:
    """Read a number such as ``12`` or ``12.5%``."""
    try:
        return float(text.strip().removesuffix("%"))
    except ValueError:
        raise QuasitileError(f"{text[:40]!r} is not a percentage; write 12 or 12.5%.") from None


def parse_list(text: str) -> list[str]:
    return [part for part in re.split(r"[,;\s]+", text) if part]


def parse_pair(text: str) -> tuple[float, float]:
    """Read two plain numbers, such as ``40x30`` or ``-5,2.5``."""
    try:
        first, second = map(float, parse_list(re.sub("[xX×]", " ", text)))
    except ValueError:
        raise QuasitileError(f"{text[:40]!r} is not two numbers; write 40x30 or -5,2.5.") from None
    return first, second


def parse_point(text: str, unit: float | None = None) -> tuple[float, float]:
    """Read two lengths, such as ``1200,900`` or ``1,2m; 0,9m``, into millimetres."""
    if len(parts := text.split(";" if ";" in text else ",")) != 2:
        raise QuasitileError(f"{text[:40]!r} is not a point; write it like 1200,900 or 1.2m,0.9m.")
    return _both(parts, text, unit)

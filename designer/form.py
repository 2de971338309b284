"""The declared options as the page's fields, and the text in a field as a value."""

import re
from typing import Any

from ..core.basics.checks import check_range
from ..core.basics.errors import Mention, QuasitileError
from ..core.basics.options import (
    Choice,
    Count,
    Number,
    Option,
    Pair,
    Role,
    Root,
    Switch,
    declared,
    with_roles,
)
from ..exporters import CutOptions, FloorOptions, RoomOptions
from ..exporters.inputs.units import MILLIMETRES, parse_point, parse_size, sides_in, written

OPTIONS = declared(FloorOptions, CutOptions) | with_roles(RoomOptions, Role.READING)
"""The options that the page offers."""
del OPTIONS["by_kind"]  # To colour the tiles by their shape does the same.

# The page's own words, where they are not simply the name.
LABELS = {
    "tiling": "Family",
    "edge": "Tile edge",
    "expansion": "Gap at walls",
    "smallest": "Least width",
    "colour": "Colour by",
    "colour_seed": "Shuffle",
    "palette": "Colours",
    "sheet": "Sheet size",
    "pack": "Sheets in a pack",
    "price": "Price of a pack",
    "spares": "Spares, %",
    "adhesive": "Adhesive, kg/m²",
    "grout_density": "Grout, kg/litre",
    "rotation": "Rotation, °",
    "wall": "Longest wall",
    "hole": "Hole",
    "holes": "Outlines to cut out",
    "inside": "your click",
    "length": "Length",
    "walls": "walls",
}
_LENGTH = Number("", -1e9, 1e9, "mm", name="length", role=Role.ROOM)
_WHOLE_NUMBER = re.compile(r"[+-]?\d{1,18}")
# A decimal comma has one or two digits after it, since three could mean thousands.
_DECIMAL_NUMBER = re.compile(r"[+-]?(\d+\.?|\d*\.\d+|\d*,\d\d?)")
_MOST_QUOTED = 40  # characters of the user's text that an error repeats


def label_of(name: str) -> str:
    return LABELS.get(name, name.replace("_", " ").capitalize())


def is_length(option: Option | None) -> bool:
    return isinstance(option, Number) and option.unit == "mm"


def _is_size(option: Option) -> bool:
    return "x" in option.form


def _choices_of(option: Option) -> list[str]:
    if not isinstance(option, Choice):
        return []
    # A rim goes round an earlier floor's field, which is work for the command.
    return [choice for choice in option.choices if choice != "rim"]


def fields() -> list[dict[str, Any]]:
    """Return what the page needs to make a control for each option, and to place it by its role."""
    return [
        {
            "name": name,
            "role": option.role.name.lower(),
            "label": label_of(name),
            "help": option.help,
            "unit": option.unit if isinstance(option, Number) else "",
            "between": " × " if _is_size(option) else ", ",
            "isSwitch": isinstance(option, Switch),
            "choices": _choices_of(option),
            "default": option.default,
            "unset": option.unset,
        }
        for name, option in OPTIONS.items()
    ]


def _lengths_in(option: Option, text: str, in_inches: bool) -> Any:
    """Return a length, a size or a point, in millimetres."""
    inch = MILLIMETRES["in"] if in_inches else None
    if not isinstance(option, Pair):
        return written(text).millimetres(inch or MILLIMETRES["mm"])
    if _is_size(option):
        return option.named(text) or parse_size(text, inch)
    return parse_point(text, inch)


def _whole_number_in(text: str) -> int:
    if not _WHOLE_NUMBER.fullmatch(text):
        raise QuasitileError(f"{text[:_MOST_QUOTED]!r} is not a whole number", "type one such as 3")
    return int(text)


def _number_in(text: str) -> float:
    if not _DECIMAL_NUMBER.fullmatch(text):
        raise QuasitileError(f"{text[:_MOST_QUOTED]!r} is not a number", "type one such as 2.5")
    return float(text.replace(",", "."))


def _parsed(option: Option, text: str, in_inches: bool) -> Any:
    if is_length(option):
        return _lengths_in(option, text, in_inches)
    if isinstance(option, Count):
        return _whole_number_in(text)
    if option.name == "scale":
        return _number_in(re.sub(r"^1\s*:\s*", "", text))  # A plan writes 50 as 1:50.
    if isinstance(option, Number) and not isinstance(option, Root):
        return _number_in(text)
    return text


def _hole_size(text: str, in_inches: bool) -> list[float]:
    """Return a hole's diameter, or its two sides."""
    if len(sides_in(text)) > 1:
        sides = _lengths_in(OPTIONS["sheet"], text, in_inches)
    else:
        sides = [_lengths_in(_LENGTH, text, in_inches)]
    return [check_range("A hole's size", side, 1, 1e6, "mm") for side in sides]


def value_of(name: str, text: str, in_inches: bool) -> object:
    """Return what a field's text means. A field that is not an option holds a length."""
    if name == "hole":
        return _hole_size(text, in_inches)
    option = OPTIONS.get(name, _LENGTH)
    return option.checked(Mention(option.name), _parsed(option, text.strip(), in_inches))

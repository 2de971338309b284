"""Declared options as the words of a command line: their flags, and their values as text."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ...core.families import is_built_in
from ...core.family import Family
from ...core.options import Number, Option, Pair, Repeated, Switch
from .units import parse_length, parse_pair, parse_point, parse_size


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def off_flag(option: Switch) -> str | None:
    """What turns a switch off; None if it is off by default and has no word for that."""
    if option.opposite:
        return flag(option.opposite)
    return flag(f"no_{option.name}") if option.default else None


def _is_size(option: Option) -> bool:
    return "x" in option.form


def parser_of(option: Option) -> Callable[[str], Any] | None:
    """For a value that is more than one plain number or word."""
    length = isinstance(option, Number) and option.unit == "mm"
    if isinstance(option, Pair):
        return parse_pair if not length else parse_size if _is_size(option) else parse_point
    return parse_length if length else None


def as_text(option: Option, value: object) -> str:
    """A value as it would be typed."""
    if isinstance(value, Family):
        return value.name if is_built_in(value) else f"{value.name}.json"
    values = value if isinstance(value, tuple | list) else [value]
    texts = [f"{part:.12g}" if isinstance(part, float) else str(part) for part in values]
    return ("x" if _is_size(option) else ",").join(texts)


def words_for(option: Option, value: object) -> list[str]:
    """What to type to give the option this value; for None, its flag alone."""
    if isinstance(option, Switch):
        return [(value is False and off_flag(option)) or flag(option.name)]
    if isinstance(option, Repeated) and isinstance(value, tuple):
        return [word for each in value for word in (flag(option.name), each)]
    return [flag(option.name), *([] if value is None else [as_text(option, value)])]


def as_command(words: Sequence[str]) -> str:
    """Double quotes work in the shells of all three systems."""
    return " ".join(word if re.fullmatch(r"[\w./:,+-]+", word) else f'"{word}"' for word in words)

"""Declared options as the words of a command line: their flags, and their values as text."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from ...core.basics.errors import Mention, QuasitileError, Wording
from ...core.basics.options import (
    Number,
    Option,
    Options,
    Pair,
    Repeated,
    Switch,
    asked,
    declared,
    values_of,
)
from ...core.families import is_built_in
from ...core.families.definitions import definition_of
from ...core.model.family import Family
from ..geometry.sides.notches import OwnSides
from .shells import as_command
from .units import parse_length, parse_pair, parse_percentage, parse_point, parse_size


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def off_flag(option: Switch) -> str | None:
    """Return the flag that turns a switch off; None if it is off by default and has none."""
    if option.opposite:
        return flag(option.opposite)
    return flag(f"no_{option.name}") if option.default else None


def _is_size(option: Option) -> bool:
    return "x" in option.form


def parser_of(option: Option) -> Callable[[str], Any] | None:
    """Return the function that reads the option's value; None for a plain number or word."""
    is_length = isinstance(option, Number) and option.unit == "mm"
    if isinstance(option, Number) and option.unit == "percent":
        return parse_percentage
    if not isinstance(option, Pair):
        return parse_length if is_length else None
    if not is_length:
        return parse_pair
    if not _is_size(option):
        return parse_point
    return lambda text: option.named(text) or parse_size(text)


def as_text(option: Option, value: object) -> str:
    """Return a value as it would be typed."""
    if isinstance(value, Family):
        return value.name if is_built_in(value) else f"{value.name}.json"
    if isinstance(value, OwnSides):
        return str(value.source or "sides.json")
    values = value if isinstance(value, tuple | list) else [value]
    texts = [f"{part:.12g}" if isinstance(part, float) else str(part) for part in values]
    return ("x" if _is_size(option) else ",").join(texts)


def words_for(option: Option, value: object) -> list[str]:
    """Return what to type to give the option this value; for None, its flag alone."""
    if isinstance(option, Switch):
        off = off_flag(option)
        return [off] if off and value is False else [flag(option.name)]
    if isinstance(option, Repeated) and isinstance(value, tuple):
        return [word for each in value for word in (flag(option.name), each)]
    if value is None:
        return [flag(option.name)]
    return [flag(option.name), as_text(option, value)]


def words_of(
    options: Options,
    *,
    always: Collection[str] = (),
    without: Collection[str] = (),
    usual: Options | None = None,
) -> list[str]:
    """Return what to type to give these options.

    An option at its default is left out, unless it is named in ``always``. Where the defaults are
    not those of the class, ``usual`` has them.
    """
    kinds = declared(type(options))
    values = values_of(options)
    defaults = values_of(usual) if usual else {name: kinds[name].default for name in kinds}
    given = {
        name: value for name, value in values.items() if value != defaults[name] or name in always
    }
    # Some defaults follow other options, so a value that is the usual one may need saying.
    try:
        implied = defaults if usual else values_of(type(options)(**given))
    except QuasitileError:
        # One of them turns on a switch that cannot be on, as a notch's shape does for hats.
        implied = {
            name: None if value is False else value for name, value in asked(options).items()
        }
    words = []
    for name, value in values.items():
        if name not in without and (name in given or implied.get(name, value) != value):
            words += words_for(kinds[name], value)
    return words


def can_be_typed(family: Family) -> bool:
    """Return whether a name or a file can give this family. Otherwise only Python can."""
    return is_built_in(family) or definition_of(family) is not None


class FlagWording(Wording):
    """Names options as they are typed on the command line, quoted for the user's shell."""

    def __init__(self, options: Mapping[str, Option]) -> None:
        self._options = options

    def option(self, mention: Mention) -> str:
        name, value = mention
        if name in self._options:
            return as_command(words_for(self._options[name], value))
        if value is None or value is True:
            return flag(name)
        return as_command([flag(name), str(value)])

"""Declaring an option once: its type, unit, range or choices, default, role and help.

    @dataclass(frozen=True, kw_only=True)
    class FloorOptions(Options):
        grout: Annotated[float, Number("The joint's width.", 0, 50, "mm", role=Role.SHAPE)] = 2.0

From that line come the check, the flag and its place in the help, Blender's property, the field
in the designer, the row in the docs, and whether ``--like`` carries the option over.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from enum import Enum
from functools import cache, partial
from typing import Any, Self, TypeVar, cast, get_type_hints

from .checks import (
    UNLIMITED,
    What,
    as_python,
    check_choice,
    check_count,
    check_items,
    check_positive,
    check_range,
    check_switch,
    check_type,
    must_be,
)
from .errors import Mention, Phrase

T = TypeVar("T", bound="Options")


class Role(Enum):
    """What an option affects. Each value is the heading under which the fronts show its options.

    Ask for options by role, with ``with_roles``, instead of keeping a list of their names.
    """

    ROOM = "The room"
    OUTLINE = "Choosing the room in a drawing"
    READING = "Reading a drawing"
    FAMILY = "The family of tiles"
    PATCH = "The part of the tiling"
    EXTENT = "How much is made"
    METHOD = "How it is constructed"
    CUT_LINE = "The line through the lattice"
    SHAPE = "Size and shape"
    PLACEMENT = "Placing the pattern"
    WALLS = "At the walls and the door"
    COLOUR = "Colours"
    MARKS = "Marks on the tiles"
    PICTURE = "The picture"
    STAGE = "Cutting in two stages"
    MACHINE = "The machine"
    PRINTING = "The printer"
    CUTTING = "The sheets and the cut"
    BILL = "The bill of materials"
    PAPER = "The pages to print"
    COUNTING = "Counting"


@dataclass(frozen=True, eq=False)
class Option:
    """Each subclass is a type of value."""

    help: str
    """Whole sentences for someone who has never seen the product. They name no other option by
    its flag, since Blender and the designer show them too."""
    _: KW_ONLY
    role: Role
    is_common: bool = False
    """Whether most users need it, so that it is shown first."""
    is_always_stated: bool = False
    """Whether a job's command gives it even at its default, because it decides the fit."""
    unset: str = ""
    """What happens when the option is None, in words."""
    form: str = ""
    """How its value is typed, such as ``WxH``."""
    name: str = ""
    default: Any = None
    """The default and the name are filled in from the field that the option annotates."""

    def checked(self, what: What, value: object) -> object:
        """Return the value in its plain form.

        Raises ``QuasitileError`` if it is not one of this type.
        """
        raise NotImplementedError

    def as_data(self, value: object) -> object:
        """Return a checked value as JSON can hold it, and as ``checked`` takes it again."""
        return value


@dataclass(frozen=True, eq=False)
class Switch(Option):
    opposite: str = ""
    """A word for off, where there is one."""

    def checked(self, what: What, value: object) -> bool:
        return check_switch(what, value)


@dataclass(frozen=True, eq=False)
class Count(Option):
    least: int = 0
    most: int = UNLIMITED

    def checked(self, what: What, value: object) -> int:
        return check_count(what, value, self.least, self.most)


@dataclass(frozen=True, eq=False)
class Number(Option):
    least: float = 0
    most: float | None = None
    """The upper limit. With None, any number above 0 is allowed."""
    unit: str = ""

    def checked(self, what: What, value: object) -> object:
        if self.most is None:
            return check_positive(what, value)
        return check_range(what, value, self.least, self.most, self.unit)


def _term(root_sign: str | None, digits: str | None) -> float:
    """Return the value of one term of a ``Root``. A term that is left out is 1."""
    number = float(digits or 1)
    return float(number**0.5) if root_sign else number


@dataclass(frozen=True, eq=False)
class Root(Number):
    """A number that may come as text with square roots, such as ``1/√3`` or ``sqrt(2)/3``."""

    def checked(self, what: What, value: object) -> float:
        if isinstance(value, str):
            term = r"(√?)(\d{1,9}\.?\d{0,20}|\.\d{1,20})"
            text = re.sub(r"sqrt\(([\d.]+)\)|sqrt", r"√\1", "".join(value.lower().split()))
            if not (found := re.fullmatch(f"{term}(?:/{term})?", text, re.ASCII)):
                raise must_be(what, "a number, such as 1.5, 2/3 or 1/sqrt3", value)
            numerator = _term(found[1], found[2])
            denominator = _term(found[3], found[4])
            if denominator:  # Otherwise the text stays, and is refused below.
                value = numerator / denominator
        # To as many digits as a command line is given, so that it can be typed again.
        return float(f"{super().checked(what, value):.12g}")


@dataclass(frozen=True, eq=False)
class Pair(Number):
    """A size or a point. The range holds for each of the two numbers."""

    names: Mapping[str, tuple[float, float]] = field(default_factory=dict, kw_only=True)
    """Sizes that can be given by name, in small letters."""

    def named(self, text: str) -> tuple[float, float] | None:
        return self.names.get(text.strip().lower())

    def checked(self, what: What, value: object) -> object:
        if isinstance(value, str):
            value = self.named(value) or value
        each = Phrase("Each number of {}", what)
        check = super().checked
        return tuple(check(each, number) for number in check_items(what, value, "two numbers", 2))


@dataclass(frozen=True, eq=False)
class Choice(Option):
    choices: Collection[str] = ()

    def checked(self, what: What, value: object) -> str:
        return check_choice(what, value, self.choices)


@dataclass(frozen=True, eq=False)
class Text(Option):
    def checked(self, what: What, value: object) -> object:
        return check_type(what, value, str, "text")


@dataclass(frozen=True, eq=False)
class Exact(Option):
    """A number that is never rounded, so may come as a fraction or as text such as ``1/3``."""

    def checked(self, what: What, value: object) -> object:
        value = as_python(value)
        is_number = hasattr(value, "as_integer_ratio") and not isinstance(value, bool)
        if not (is_number or isinstance(value, str)):
            raise must_be(what, "a number", value)
        return value


@dataclass(frozen=True, eq=False)
class Repeated(Option):
    """Text that may be given any number of times."""

    def checked(self, what: What, value: object) -> tuple[str, ...]:
        items = [value] if isinstance(value, str) else check_items(what, value, "a list")
        return tuple(check_type(what, item, str, "text") for item in items)


class Options:
    """The base of a frozen dataclass whose every field is annotated with an ``Option``."""

    # A slot keeps this out of vars(), which programs use to copy options.
    __slots__ = ("_asked",)
    _asked: dict[str, Any]
    """The options that were given, as against those left to their defaults."""

    def __new__(cls, *values: Any, **named: Any) -> Self:
        self = super().__new__(cls)
        given = dict(zip(declared(cls), values, strict=False)) | named
        object.__setattr__(self, "_asked", given)
        return self

    def __post_init__(self) -> None:
        for name, option in declared(type(self)).items():
            value = getattr(self, name)
            if value is not None or option.default is not None:
                object.__setattr__(self, name, option.checked(Mention(name), value))
        object.__setattr__(self, "_asked", {name: getattr(self, name) for name in self._asked})
        self._settle()

    def _settle(self) -> None:
        """Fill in the defaults, and make the checks, that depend on other options."""

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._asked), ()


@cache
def _declared(kind: Any) -> Mapping[str, Option]:
    hints = get_type_hints(kind, include_extras=True)
    return {
        each.name: replace(hints[each.name].__metadata__[0], name=each.name, default=each.default)
        for each in fields(kind)
    }


def declared(*kinds: type[Options]) -> dict[str, Option]:
    """Return the options of these classes by name, in the order written."""
    return {name: option for kind in kinds for name, option in _declared(cast(Any, kind)).items()}


def with_roles(kind: type[Options], *roles: Role) -> dict[str, Option]:
    """Return the options of this class that have any of these roles, in the order written."""
    return {name: option for name, option in declared(kind).items() if option.role in roles}


def always_stated(kind: type[Options]) -> list[str]:
    """Return the names of the options that a job's command gives even at their defaults."""
    return [name for name, option in declared(kind).items() if option.is_always_stated]


def values_of(options: Options) -> dict[str, Any]:
    return {name: getattr(options, name) for name in declared(type(options))}


def data_of(options: Options) -> dict[str, Any]:
    """Return the options' values in the form in which JSON stores them."""
    kinds = declared(type(options))
    return {name: kinds[name].as_data(value) for name, value in values_of(options).items()}


def chosen(kind: type[T], given: Mapping[str, Any]) -> T:
    """Return options from those of the given values that belong to the class and are not None."""
    return kind(**{name: given[name] for name in declared(kind) if given.get(name) is not None})


def asked(options: Options) -> dict[str, Any]:
    """Return the options that were given, and not left to their defaults."""
    return dict(options._asked)


def changed(options: T, **changes: Any) -> T:
    """Return a changed copy, in which the defaults that depend on other options are found anew."""
    return type(options)(**options._asked | changes)


def or_default(what: str, options: T | None, kind: type[T]) -> T:
    """Return the options that a function was given, or the defaults if it was given None."""
    return kind() if options is None else check_type(Mention(what), options, kind)

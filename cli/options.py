"""Declared options as a command's flags, and the few flags that only commands have."""

import inspect
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from ..core.basics.errors import Mention, QuasitileError, listed
from ..core.basics.options import Choice, Count, Number, Option, Options, Repeated, Switch, declared
from ..core.generating.choosing import Families
from ..core.model.family import Family
from ..exporters.inputs.flags import FlagWording, as_text, flag, off_flag, parser_of
from ..exporters.jobs.substitutions import read_drawing_faults
from .help import COMMON

Command = TypeVar("Command", bound=Callable[..., None])

_OTHER_SPELLINGS = {"colour": ["--color"]}

Force = Annotated[
    bool,
    typer.Option(
        "--force", help="Also replace files that you have changed, or that Quasitile did not write."
    ),
]
Unmarked = Annotated[
    bool,
    typer.Option(
        "--unmarked",
        help="Work out each rhomb's arrows from how the rhombs lie. Use this if the file does not "
        "list each rhomb's corners from the one where its double arrows meet.",
    ),
]
AsJson = Annotated[
    bool, typer.Option("--json", help="Print the result as JSON, for another program.")
]
Drawn = typer.Argument(
    metavar="FILE",
    help="The file that describes the room. It can hold tape-measure notes or a list of corners, "
    "or be a drawing in DXF, SVG or PDF.",
)


def output_option(metavar: str, help: str, default: str | bool = False) -> Any:
    """Return the ``-o`` flag. ``default`` is the name that is used without it, in words."""
    return typer.Option(
        "--output", "-o", metavar=metavar, help=help, show_default=default, rich_help_panel=COMMON
    )


def _default_in_words(option: Option) -> str:
    """Return nothing for an option that is simply off or absent unless it is given."""
    if option.default is None:
        return option.unset
    if isinstance(option, Switch):
        return "on" if option.default else ""
    return as_text(option, option.default)


def _help(option: Option) -> str:
    sentences = [option.help]
    if isinstance(option, Choice):
        sentences.append(f"Choose {listed(option.choices)}.")
    if isinstance(option, Repeated):
        sentences.append("You can give this more than once.")
    if default := _default_in_words(option):
        sentences.append(f"[default: {default}]")
    return " ".join(sentences)


def _metavar(option: Option) -> str:
    """Return the word that stands for the option's value in the help."""
    if option.form:
        return option.form
    if isinstance(option, Number):
        if option.unit == "mm":
            return "LENGTH"
        return option.unit.upper() or "NUMBER"
    if isinstance(option, Choice):
        return "NAME"
    return "N" if isinstance(option, Count) else "NUMBER"


def family_named(name: str) -> str | Family:
    """Return a built-in name as it is, or else read the family from that JSON file.

    If the file's tiles do not fit, a picture of the fault is written beside it.
    """
    return read_drawing_faults(Path(name)) if name.lower().endswith(".json") else name


def _reporting(parse: Callable[[str], object]) -> Callable[[str], object]:
    """Wrap a parser, so that typer names the flag whose text it could not read."""

    def parser(text: str) -> object:
        try:
            return parse(str(text))
        except QuasitileError as error:
            raise typer.BadParameter(str(error)) from error

    return parser


def _parameter(option: Option) -> inspect.Parameter:
    """Return the option as a parameter that is None unless the user gives it.

    The options class alone holds the default, and so knows which options were given.
    """
    flags = [flag(option.name), *_OTHER_SPELLINGS.get(option.name, ())]
    settings: dict[str, Any] = {
        "help": _help(option),
        "show_default": False,
        "rich_help_panel": COMMON if option.is_common else option.role.value,
    }
    # Other kinds, even of numbers, are given as text, which the option itself reads.
    kind: Any = {Switch: bool, Count: int, Number: float}.get(type(option), str)
    if isinstance(option, Repeated):
        kind = list[str]
    if isinstance(option, Switch):
        off = off_flag(option)
        flags = [f"{flags[0]}/{off}" if off else flags[0]]
    else:
        settings["metavar"] = _metavar(option)
    parse = family_named if isinstance(option, Families) else parser_of(option)
    if parse:
        kind = object
        settings["parser"] = _reporting(parse)
    annotation = Annotated[kind | None, typer.Option(*flags, **settings)]
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def with_options(
    *kinds: type[Options], without: Collection[str] = ()
) -> Callable[[Command], Command]:
    """Give a command a flag for each option of these classes. It gets them in ``**given``."""

    def decorate(command: Command) -> Command:
        *own, _ = inspect.signature(command).parameters.values()  # The last one is **given.
        taken = {*without, *(parameter.name for parameter in own)}
        options = {name: option for name, option in declared(*kinds).items() if name not in taken}
        parameters = [*map(_parameter, options.values()), *own]
        # A signature must list its positional parameters first.
        parameters.sort(key=lambda parameter: parameter.kind)
        vars(command).update(__signature__=inspect.Signature(parameters), options=options)
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return command

    return decorate


class Flags(FlagWording):
    """Names options by their flags, and offers only those that one command has."""

    def __init__(self, command: Callable[..., None]) -> None:
        super().__init__(getattr(command, "options", {}))
        self._names = inspect.signature(command).parameters

    def offers(self, name: str) -> bool:
        return name in self._names

    def option(self, mention: Mention) -> str:
        if self.offers(mention.name):
            return super().option(mention)
        return mention.name.replace("_", " ")

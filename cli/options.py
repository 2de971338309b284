"""Declared options as a command's flags, and the few flags that only commands have."""

import inspect
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from ..core.choosing import Families
from ..core.errors import Mention, QuasitileError, listed
from ..core.family import Family
from ..core.options import Choice, Count, Number, Option, Options, Repeated, Switch, declared
from ..exporters.inputs.flags import FlagWording, as_text, flag, off_flag, parser_of
from ..exporters.jobs.substitutions import read_drawing_faults

Command = TypeVar("Command", bound=Callable[..., None])

_OTHER_SPELLINGS = {"colour": ["--color"]}

Force = Annotated[
    bool,
    typer.Option(
        "--force", help="Also replace files that you changed, or that are not Quasitile's."
    ),
]
Unmarked = Annotated[
    bool,
    typer.Option(
        "--unmarked", help="The order of each rhomb's corners says nothing of its arrows."
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Drawn = typer.Argument(
    metavar="FILE", help="Tape notes, a list of corners, a DXF, an SVG or a PDF."
)


def _help(option: Option) -> str:
    sentences = [option.help]
    if isinstance(option, Choice):
        sentences.append(f"One of {listed(option.choices)}.")
    if isinstance(option, Repeated):
        sentences.append("May be repeated.")
    elif option.default is not None and option.default is not False:
        sentences.append(
            f"[default: {'on' if option.default is True else as_text(option, option.default)}]"
        )
    elif option.unset:
        sentences.append(f"[default: {option.unset}]")
    return " ".join(sentences)


def _metavar(option: Option) -> str:
    if isinstance(option, Number) and not option.form:
        return "LENGTH" if option.unit == "mm" else option.unit.upper() or "NUMBER"
    return option.form or {Count: "N", Choice: "NAME", Families: "NAME"}.get(type(option), "NUMBER")


def family_named(name: str) -> str | Family:
    """A name as it is, or the family in a file. A fault in that is drawn beside the file."""
    return read_drawing_faults(Path(name)) if name.lower().endswith(".json") else name


def _reporting(parse: Callable[[str], object]) -> Callable[[str], object]:
    """So that typer names the flag whose text did not parse."""

    def parser(text: str) -> object:
        try:
            return parse(str(text))
        except QuasitileError as error:
            raise typer.BadParameter(str(error)) from error

    return parser


def _parameter(option: Option) -> inspect.Parameter:
    """It is None unless given, so that the options class alone holds the default."""
    flags = [flag(option.name), *_OTHER_SPELLINGS.get(option.name, ())]
    settings: dict[str, Any] = {"help": _help(option), "show_default": False}
    # Other kinds, even of numbers, are given as text, which the option itself reads.
    kind: Any = {Switch: bool, Count: int, Number: float}.get(type(option), str)
    if isinstance(option, Repeated):
        kind = list[str]
    if isinstance(option, Switch):
        flags = ["/".join(filter(None, [flags[0], off_flag(option)]))]
    else:
        settings["metavar"] = _metavar(option)
    if parse := family_named if isinstance(option, Families) else parser_of(option):
        kind, settings["parser"] = object, _reporting(parse)
    annotation = Annotated[kind | None, typer.Option(*flags, **settings)]
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def with_options(
    *kinds: type[Options], without: Collection[str] = ()
) -> Callable[[Command], Command]:
    """Give a command a flag for each option of these classes. It gets them in ``**given``."""

    def decorate(command: Command) -> Command:
        *own, _ = inspect.signature(command).parameters.values()
        options = {
            name: option
            for name, option in declared(*kinds).items()
            if name not in (*without, *(parameter.name for parameter in own))
        }
        parameters = sorted([*map(_parameter, options.values()), *own], key=lambda p: p.kind)
        vars(command).update(__signature__=inspect.Signature(parameters), options=options)
        command.__annotations__ = {p.name: p.annotation for p in parameters}
        return command

    return decorate


class Flags(FlagWording):
    """One command's wording."""

    def __init__(self, command: Callable[..., None]) -> None:
        super().__init__(getattr(command, "options", {}))
        self._names = inspect.signature(command).parameters

    def offers(self, name: str) -> bool:
        return name in self._names

    def option(self, mention: Mention) -> str:
        if self.offers(mention.name):
            return super().option(mention)
        return mention.name.replace("_", " ")

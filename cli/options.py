"""The options that commands share, and how their text becomes values."""

from collections.abc import Callable
from dataclasses import fields
from typing import Annotated, Any, TypeVar

import typer

from ..core.errors import QuasitileError, listed
from ..core.families import NAMES
from ..core.families.multigrid import DIRECTIONS, MAX_DIRECTIONS
from ..exporters.inputs.units import parse_length, parse_size

T = TypeVar("T")


def chosen(kind: Any, given: dict[str, Any]) -> Any:
    """An options dataclass, from the command's arguments of the same names."""
    names = [field.name for field in fields(kind)]
    return kind(**{name: given[name] for name in names if given.get(name) is not None})


def parsed(parse: Callable[[str], T], metavar: str, *names: str, **settings: Any) -> Any:
    """An option whose text goes through one of our parsers, with the option named on failure."""

    def parser(text: str) -> T:
        try:
            return parse(str(text))
        except QuasitileError as error:
            raise typer.BadParameter(str(error)) from error

    return typer.Option(*names, parser=parser, metavar=metavar, **settings)


def length(help: str, **settings: Any) -> Any:
    return parsed(parse_length, "LENGTH", help=help, **settings)


def size(help: str, **settings: Any) -> Any:
    return parsed(parse_size, "WxD", help=help, **settings)


def value(metavar: str, help: str, default: object = None) -> Any:
    """An option that takes a value. ``default`` is only shown; the exporters apply it."""
    return typer.Option(metavar=metavar, help=help, show_default=default is None or str(default))


Force = Annotated[
    bool, typer.Option("--force", help="Also replace files that Quasitile did not write.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
ByKind = Annotated[bool, typer.Option("--by-kind", help="Separate sheets for each kind of tile.")]
TilingName = Annotated[str, value("NAME", f"{listed(NAMES)}.")]
Notched = Annotated[
    bool, typer.Option("--notched/--plain", help="Sides that only fit the right way, or straight.")
]
Pixels = Annotated[int, value("N", "A PNG's longer side.")]
Start = Annotated[str | None, value("NAME", "Inflate from sun, star, or a kind of tile.")]
Seed = Annotated[int | None, value("N", "Random shifts: another place in the tiling.")]
Directions = Annotated[
    int | None, value("N", f"Of a multigrid: 3 to {MAX_DIRECTIONS}.", DIRECTIONS)
]


def size_text(sides: tuple[float, float]) -> str:
    return f"{sides[0]:g}x{sides[1]:g}"


Drawn = typer.Argument(metavar="FILE", help="A DXF, an SVG, or a list of corners.")
Unit = Annotated[str | None, value("U", "Of the file's numbers: mm, cm, m, in or ft.")]
Scale = Annotated[float, value("N", "The drawing is at 1:N.")]
Join = Annotated[float | None, length("Bridge gaps in the walls up to this.", show_default="1")]
Layer = Annotated[str | None, value("NAME", "Read only this layer.")]

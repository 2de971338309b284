"""What the commands share: reading lengths, and showing progress."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Annotated, Any, TypeVar

import typer

from ..core.errors import QuasitileError
from ..core.families.multigrid import DIRECTIONS, MAX_DIRECTIONS
from ..core.progress import reporting
from ..exporters.units import parse_length, parse_size

T = TypeVar("T")
_PATIENCE = 0.5  # seconds of work before a bar appears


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
Pixels = Annotated[int, value("N", "A PNG's longer side.")]
Start = Annotated[str | None, value("NAME", "Inflate from sun, star, or a kind of tile.")]
Seed = Annotated[int | None, value("N", "Random shifts: another place in the tiling.")]
Directions = Annotated[
    int | None, value("N", f"Of a multigrid: 3 to {MAX_DIRECTIONS}.", DIRECTIONS)
]


def mix(counts: dict[str, int]) -> str:
    return ", ".join(f"{count:,} {kind}" for kind, count in counts.items())


def size_text(sides: tuple[float, float]) -> str:
    return f"{sides[0]:g}x{sides[1]:g}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show how far long work has come, if someone is there to see it."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True)
    row, start = bar.add_task("", total=1), time.monotonic()
    with ExitStack() as stack:

        def show(task: str, done: float) -> None:
            bar.update(row, description=task, completed=done)
            if not bar.live.is_started and time.monotonic() - start > _PATIENCE:
                stack.enter_context(bar)

        with reporting(show):
            yield

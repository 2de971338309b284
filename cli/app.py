"""The commands, and how their failures reach the user: one line, and exit status 2."""

import io
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated

import typer

from ..core.basics.errors import QuasitileError
from ..core.basics.version import VERSION
from ..exporters.jobs.own_sides import drawing_side_faults
from .chain import chain
from .check import check
from .cutter import cutter
from .design import design
from .floor import floor
from .help import GroupedCommand
from .options import Flags
from .outline import outline
from .play import play
from .puzzle import puzzle
from .tiling import tiling
from .windows import comma_advice, typed_words

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
COMMANDS: dict[str, Callable[..., None]] = {
    command.__name__: command
    for command in (puzzle, cutter, design, floor, outline, tiling, chain, play, check)
}
for command in COMMANDS.values():
    # Typer would cut the first sentence short in the list of commands.
    first_sentence = str(command.__doc__).partition("\n")[0]
    app.command(cls=GroupedCommand, short_help=first_sentence)(command)


@app.callback(invoke_without_command=True)
def _top(
    context: typer.Context,
    show_version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.")
    ] = False,
) -> None:
    """Quasitile makes aperiodic tilings real: as puzzles, floors, pictures and meshes.

    A length can have a unit, as in 30mm, 2.4m or 6in. A number without one is in millimetres. For
    a command's options and some examples, put --help after its name.
    """
    if show_version:
        print(f"quasitile {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


@contextmanager
def _stopping_tidily() -> Iterator[None]:
    """Treat a polite kill like Ctrl-C, so that half-written files are cleared away at once."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _escape_unprintable_letters() -> None:
    """Keep the command from failing on a legacy Windows console, which lacks some letters."""
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
            stream.reconfigure(errors="backslashreplace")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    _escape_unprintable_letters()
    words: Sequence[str] = []
    try:
        words = typed_words() if arguments is None else arguments
        with _stopping_tidily(), drawing_side_faults():
            return int(app(words, prog_name="quasitile", standalone_mode=False) or 0)
    except typer.Abort:
        return 128 + signal.SIGINT
    except typer.TyperException as error:
        message = f"{error.format_message()} See --help."
    except QuasitileError as error:
        name = next((word for word in words if word in COMMANDS), None)
        message = Flags(COMMANDS[name]).error(error) if name else str(error)
    # Spaces stay as they are, since they may be within a quoted name.
    one_line = re.sub(r" *[^\S ]\s*", " ", f"{message} {comma_advice(words)}").strip()
    print("error:", one_line, file=sys.stderr)
    return 2

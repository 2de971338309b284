"""What the commands share in what they show."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from ..core.basics.progress import reporting

_PATIENCE = 0.5  # seconds of work before a bar appears
_NAME_WIDTH = 14  # the least width of the column of file names


def file_table(files: dict[str, str]) -> list[str]:
    width = max(_NAME_WIDTH, *map(len, files))
    return [f"  {name:<{width}} {what}" for name, what in files.items()]


def numbered(steps: list[str]) -> list[str]:
    return [f"  {number}. {step}" for number, step in enumerate(steps, 1)]


def mix(counts: dict[str, int]) -> str:
    return ", ".join(f"{count:,} {kind}" for kind, count in counts.items())


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show how far long work has come, if someone is there to see it."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True)
    row = bar.add_task("", total=1)
    start = time.monotonic()
    with ExitStack() as stack:

        def show(task: str, done: float) -> None:
            bar.update(row, description=task, completed=done)
            if not bar.live.is_started and time.monotonic() - start > _PATIENCE:
                stack.enter_context(bar)

        with reporting(show):
            yield

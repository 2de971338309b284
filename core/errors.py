"""The one error that a user can cause, and the checks that most options share."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from numbers import Integral, Real


class QuasitileError(ValueError):
    """Bad input. The message is one line that names the cause and the mend."""


def listed(names: Collection[str]) -> str:
    """``a, b or c``."""
    *most, last = names
    return f"{', '.join(most)} or {last}" if most else last


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise QuasitileError(f"Unknown {what} {value!r}; choose {listed(choices)}.")


def check_count(what: str, value: object, least: int, most: int) -> None:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise QuasitileError(
            f"{what} must be a whole number from {least:,} to {most:,}, not {value!r}."
        )


def check_range(what: str, value: object, least: float, most: float, unit: str = "") -> None:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise QuasitileError(f"{what} must be a number, not {value!r}.")
    if value < least or not value <= most:
        raise QuasitileError(
            f"{what} must be from {least:,.10g} to {most:,.10g}{unit}, not {value}{unit}."
        )


def check_positive(what: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or value <= 0 or not value < 1e308:
        raise QuasitileError(f"{what} must be a finite number above 0, not {value!r}.")


@contextmanager
def about_file(path: object) -> Iterator[None]:
    """Put the file's name before any error from within."""
    try:
        yield
    except QuasitileError as error:
        raise QuasitileError(f"{path}: {error}") from error

"""The command line that does the same as a set of options, for when a front cannot."""

import re
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

_SIZES = ("bed", "size", "sheet", "magnet")


def _words(options: Any) -> Iterator[str]:
    for field in fields(options):
        value, flag = getattr(options, field.name), field.name.replace("_", "-")
        if field.name == "name" or value == field.default:
            continue
        if isinstance(value, bool):
            yield f"--{flag}" if value else "--plain" if flag == "notched" else f"--no-{flag}"
            continue
        values = value if isinstance(value, tuple | list) else [value]
        texts = [f"{part:.12g}" if isinstance(part, float) else str(part) for part in values]
        yield from (f"--{flag}", ("x" if field.name in _SIZES else ",").join(texts))


def command_line(start: list[str], output: object, *options: Any) -> str:
    """Option dataclasses name their fields as the commands name their flags."""
    words = ["quasitile", *start, *(word for group in options for word in _words(group))]
    words += ["-o", str(output)]
    # Double quotes work in the shells of all three systems.
    return " ".join(word if re.fullmatch(r"[\w./:,+-]+", word) else f'"{word}"' for word in words)

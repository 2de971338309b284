"""Reading a JSON file that a person or another program may have written."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from ...core.basics.errors import QuasitileError, about_file
from .paths import mends_for_reading

MAX_BYTES = 800_000_000  # room for the largest that we write: a million spectres


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse two fields of one name. JSON would keep the last, and silently drop the other."""
    fields = dict(pairs)
    if len(fields) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise QuasitileError(f"An object has the field {name!r:.40} twice", "rename or remove one")
    return fields


def read_fields(path: Path, most: int = MAX_BYTES) -> Any:
    """Read any JSON file, in UTF-8, -16 or -32, with or without a byte-order mark."""
    try:
        if not path.is_file():
            raise QuasitileError(f"There is no file {path}; check the name.")
        if path.stat().st_size > most:
            raise QuasitileError(f"{path} is larger than {most // 10**6} MB; use a smaller one.")
        data = path.read_bytes()
    except OSError as error:
        cause = f"Cannot read {path}: {error.strerror}"
        raise QuasitileError(cause, *mends_for_reading(error)) from error
    try:
        return json.loads(data, object_pairs_hook=_once_each)
    except QuasitileError:
        with about_file(path):
            raise
    except (ValueError, RecursionError) as error:
        fault = "it is not valid JSON"
        if isinstance(error, json.JSONDecodeError):
            fault += f" at line {error.lineno}, column {error.colno}"
        elif isinstance(error, UnicodeDecodeError):
            fault = "its text is not UTF-8"
        raise QuasitileError(
            f"{path} is damaged or cut short: {fault}. Restore or mend it."
        ) from error

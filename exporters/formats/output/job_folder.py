"""A job's folder, with the JSON record that lists each of its files and their checksums.

That list is how the next run knows what it may replace or remove.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .scratch import is_inside
from .staging import Stage, checksum_of, staging


def _listed_files(folder: Path, record: str, form: str) -> dict[str, str]:
    """What an earlier run of the same job wrote here, with checksums."""
    try:
        earlier = json.loads((folder / record).read_bytes())
        if earlier["format"] != form:
            return {}
        listed = {**earlier["files"], record: checksum_of(folder / record)}
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return {}
    # The list is only a file, so it gets no say over anything outside the folder.
    return {name: checksum for name, checksum in listed.items() if is_inside(name)}


def _tidy(fields: dict[str, Any]) -> str:
    """JSON with one field a line, and one record a line in lists of records."""

    def text(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f' "{key}": {text(value)}' for key, value in fields.items()) + "\n}"


@contextmanager
def job_folder(
    folder: Path, job: str, force: bool = False
) -> Iterator[tuple[Stage, dict[str, Any]]]:
    """Stage a job's files, and the fields of its ``<job>.json``."""
    record, form = f"{job}.json", f"quasitile-{job}"
    with staging(folder) as stage:
        fields: dict[str, Any] = {"format": form, "version": 1}
        yield stage, fields
        fields["files"] = stage.checksums()
        with stage.open(record) as stream:
            stream.write(_tidy(fields).encode() + b"\n")
        earlier = _listed_files(folder, record, form)

        def ours(name: str) -> bool:
            path = folder / name
            return name in earlier and path.is_file() and checksum_of(path) == earlier[name]

        stage.commit(ours, earlier, force)

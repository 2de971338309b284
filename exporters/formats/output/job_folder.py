"""A job's folder, with the JSON record that lists each of its files and their checksums.

That list is how the next run knows what it may replace or remove.
"""

import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from ....core.basics.checks import must_be
from ....core.basics.errors import Mention, Wording
from ....core.basics.notes import Note
from ....core.basics.version import VERSION
from .scratch import is_inside
from .staging import Stage, checksum_of, staging

_INPUTS = "inputs/"


def checked_notes(notes: object) -> list[Note]:
    """Return the notes that a caller passed to a job, or raise if they are something else."""
    if not isinstance(notes, list | tuple) or not all(isinstance(note, Note) for note in notes):
        raise must_be(Mention("notes"), "a list of notes", notes)
    return list(notes)


class Record(dict[str, Any]):
    """The fields of a job's JSON file.

    The field ``"notes"`` names options as the command line does. The attribute ``notes`` has the
    same notes before they are put into words, for a front that has other names for the options.
    """

    notes: list[Note]

    def set_notes(self, notes: list[Note], wording: Wording) -> None:
        self.notes = notes
        self["notes"] = [note.as_data(wording) for note in notes]


def _listed_files(path: Path, form: str) -> dict[str, str]:
    """Return what an earlier run of the same job wrote, with checksums, from its record."""
    try:
        earlier = json.loads(path.read_bytes())
        if earlier["format"] != form:
            return {}
        listed = {**earlier["files"], path.name: checksum_of(path)}
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return {}
    # The list is only a file, so it gets no say over anything outside the folder.
    return {name: checksum for name, checksum in listed.items() if is_inside(name)}


def _tidy(fields: dict[str, Any]) -> str:
    """Return JSON with one field to a line, and one record to a line in lists of records."""

    def text(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f' "{key}": {text(value)}' for key, value in fields.items()) + "\n}"


class JobFolder:
    """A job's files on their way into its folder, and the fields of its ``<job>.json``."""

    def __init__(self, stage: Stage, job: str) -> None:
        self.stage = stage
        self.record = Record(format=f"quasitile-{job}", version=1, quasitile=VERSION)
        self._path = stage.folder / f"{job}.json"
        self._listed = _listed_files(self._path, self.record["format"])
        self._kept: set[str] = set()

    @property
    def earlier(self) -> Path | None:
        """The record of the job that this one will replace, if the folder has one."""
        return self._path if self._listed else None

    def _is_ours(self, name: str) -> bool:
        path = self.stage.folder / name
        if name.startswith(_INPUTS) and name in self.stage.names and path.is_file():
            # An input that was kept from an earlier job may be replaced by the same content.
            return checksum_of(path) == self.stage.checksum(name)
        return name in self._listed and path.is_file() and checksum_of(path) == self._listed[name]

    def has_other(self, name: str) -> bool:
        """Return whether the folder has a file of this name that is not the earlier job's own."""
        return os.path.lexists(self.stage.folder / name) and not self._is_ours(name)

    def add_input(self, name: str, content: bytes) -> str:
        """Store a JSON file that the job's command will read, and return its name in the folder.

        The name holds the checksum, so an old command can never read another job's file by mistake.
        """
        name = f"{_INPUTS}{name}-{zlib.crc32(content):08x}.json"
        with self.stage.open(name) as stream:
            stream.write(content)
        return name

    @property
    def dropped_inputs(self) -> list[str]:
        """The inputs that the earlier job stored, and that this one has not."""
        inputs = (name for name in self._listed if name.startswith(_INPUTS))
        return [name for name in inputs if name not in self.stage.names]

    def keep_earlier(self) -> Path:
        """Copy the earlier record to a name of its own, and return where it will be.

        The inputs that its command reads stay too. None of these is listed among the new job's
        files, so no later run removes them.
        """
        self._kept.update(name for name in self._listed if name.startswith(_INPUTS))
        content = self._path.read_bytes()
        for number in count(1):
            kept = self._path.with_suffix(f".earlier-{number}.json")
            if not os.path.lexists(kept):
                with self.stage.open(kept.name) as stream:
                    stream.write(content)
                self._kept.add(kept.name)
                break
            if kept.is_file() and kept.read_bytes() == content:
                break
        return kept

    def commit(self, force: bool) -> None:
        """Write the record, and move all the files in."""
        written = self.stage.checksums()
        self.record["files"] = {
            name: checksum for name, checksum in written.items() if name not in self._kept
        }
        with self.stage.open(self._path.name) as stream:
            stream.write(_tidy(self.record).encode() + b"\n")
        # Another run may have finished here while this one worked.
        self._listed = _listed_files(self._path, self.record["format"])
        removable = [name for name in self._listed if name not in self._kept]
        self.stage.commit(self._is_ours, removable, force)


@contextmanager
def job_folder(folder: Path, job: str, force: bool = False) -> Iterator[JobFolder]:
    """Stage a job's files. They replace the earlier job's together, unless there is an error."""
    with staging(folder) as stage:
        staged = JobFolder(stage, job)
        yield staged
        staged.commit(force)

"""Writing a job's files: all of them or none, and never over a file that is not ours.

Files are written to a hidden folder beside their place and moved in at the end. A job's JSON
file lists each with its checksum, which is how the next run knows what it may replace or remove.
"""

from __future__ import annotations

import json
import os
import secrets
import shutil
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO

from ....core.errors import QuasitileError


def _checksum(path: Path) -> str:
    total = 0
    with path.open("rb") as stream:
        while block := stream.read(1 << 20):
            total = zlib.crc32(block, total)
    return f"{total:08x}"


class Stage:
    """Files on their way into a folder."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self.folder = folder
        self.names: list[str] = []
        self.holds_earlier_files = False
        self._scratch = scratch

    def open(self, name: str) -> BinaryIO:
        """Start a file. Its name is relative to the folder, with forward slashes."""
        path = self._new(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        self.names.append(name)
        return path.open("wb")

    def checksums(self) -> dict[str, str]:
        return {name: _checksum(self._new(name)) for name in self.names}

    def _new(self, name: str) -> Path:
        return self._scratch / "new" / name

    def commit(self, ours: Callable[[str], bool], earlier: Collection[str], force: bool) -> None:
        """Move the files in and the stale ones out, or leave everything as it was."""
        for name in self.names:
            path = self.folder / name
            if path.is_dir():
                raise QuasitileError(f"{path} is a folder; move it, or write somewhere else.")
            if os.path.lexists(path) and not (force or ours(name)):
                raise QuasitileError(
                    f"{path} exists and is not Quasitile's own, or was changed; "
                    "move it, write somewhere else, or replace it with --force."
                )
        stale = [name for name in earlier if name not in self.names and ours(name)]
        moves = [
            (self.folder / name, self._scratch / "old" / name)
            for name in [*self.names, *stale]
            if os.path.lexists(self.folder / name)
        ]
        moves += [(self._new(name), self.folder / name) for name in self.names]
        made: list[Path] = []
        self.holds_earlier_files = True
        try:
            for source, target in moves:
                made += _make_folder(target.parent)
                source.rename(target)
        except BaseException:
            for source, target in reversed(moves):
                if os.path.lexists(target) and not os.path.lexists(source):
                    target.rename(source)
            self.holds_earlier_files = False
            _remove_empty(made)
            raise
        self.holds_earlier_files = False
        _remove_empty({(self.folder / name).parent for name in stale})


def _make_folder(folder: Path) -> list[Path]:
    """Returns the folders that this had to create."""
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    return missing


def _remove_empty(folders: Collection[Path]) -> None:
    for folder in sorted(folders, key=lambda path: -len(path.parts)):
        with suppress(OSError):
            folder.rmdir()


@contextmanager
def _staging(folder: Path) -> Iterator[Stage]:
    made: list[Path] = []
    try:
        if folder.exists() and not folder.is_dir():
            raise QuasitileError(f"{folder} is a file, not a folder; choose another place with -o.")
        made = _make_folder(folder)
        # Not mkdtemp: on Windows its private permissions would follow the files out.
        stage = Stage(folder, scratch := folder / f".quasitile-{secrets.token_hex(4)}")
        scratch.mkdir()
        try:
            yield stage
        finally:
            if not stage.holds_earlier_files:
                shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise QuasitileError(
            f"Cannot write to {folder}: {error.strerror or error}. "
            "Close any of its files that are open, or choose another place with -o."
        ) from error
    finally:
        _remove_empty(made)


def _listed_files(folder: Path, record: str, form: str) -> dict[str, str]:
    """What an earlier run of the same job wrote here, with checksums."""
    try:
        earlier = json.loads((folder / record).read_bytes())
        if earlier["format"] != form:
            return {}
        listed = {**earlier["files"], record: _checksum(folder / record)}
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return {}
    # The list is only a file, so it gets no say over anything outside the folder.
    return {
        name: checksum
        for name, checksum in listed.items()
        if not PurePosixPath(name).is_absolute()
        and ".." not in PurePosixPath(name).parts
        and not set(name) & set(":\\\0")
    }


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
    with _staging(folder) as stage:
        fields: dict[str, Any] = {"format": form, "version": 1}
        yield stage, fields
        fields["files"] = stage.checksums()
        with stage.open(record) as stream:
            stream.write(_tidy(fields).encode() + b"\n")
        earlier = _listed_files(folder, record, form)

        def ours(name: str) -> bool:
            path = folder / name
            return name in earlier and path.is_file() and _checksum(path) == earlier[name]

        stage.commit(ours, earlier, force)


def _made_by_us(path: Path) -> bool:
    """Every writer signs near the start or the end. An empty file has nothing to lose."""
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        head = stream.read(4096)
        stream.seek(max(path.stat().st_size - 16384, 0))
        ends = head + stream.read()
    return not ends or b"Made by Quasitile" in ends or b'"format": "quasitile-' in ends


@contextmanager
def single_file(path: Path, force: bool = False) -> Iterator[Stage]:
    """Stage a file and its companions. Naming a file asks to replace it only if it is ours."""
    with _staging(path.parent) as stage:
        yield stage
        stage.commit(lambda name: _made_by_us(path.parent / name), (), force)

"""The hidden folder that files wait in, and what becomes of it if a run is killed.

``new`` has the files on their way in, and ``old`` those that they replace. A run holds a lock on
the folder, which the system drops however the run ends. So the next run can tell that a folder is
abandoned, undo any half-made moves, and remove it.
"""

import json
import os
import re
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import BinaryIO, NamedTuple

_NAME = re.compile(r"\.quasitile-[0-9a-f]{8}")
_STARTING = 60  # seconds for which a bare folder may be a run's that has not locked it yet


class Move(NamedTuple):
    source: Path
    target: Path


def is_inside(name: str) -> bool:
    """Return whether a name from a list of files stays within the folder that the list is about."""
    path = PurePosixPath(name)
    return not path.is_absolute() and ".." not in path.parts and not set(name) & set(":\\\0")


def make_folder(folder: Path) -> list[Path]:
    """Make the folder and its parents, and return those that did not exist."""
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    return missing


def remove_empty(folders: Collection[Path]) -> None:
    for folder in sorted(folders, key=lambda path: -len(path.parts)):
        with suppress(OSError):
            folder.rmdir()


def _lock(stream: BinaryIO) -> None:
    """Take the lock, or raise ``OSError`` if a living run has it."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)


class Scratch:
    """One run's hidden folder, with its lock and the journal of the moves that it is making."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.new = path / "new"
        self.old = path / "old"
        self._lock = path / "lock"
        self._journal = path / "moving.json"

    def _moves(self, leaving: Sequence[str], arriving: Sequence[str]) -> list[Move]:
        folder = self.path.parent
        out = [Move(folder / name, self.old / name) for name in leaving]
        return out + [Move(self.new / name, folder / name) for name in arriving]

    def swap(self, leaving: Sequence[str], arriving: Sequence[str]) -> None:
        """Move files out to ``old`` and in from ``new``: all of them, or none."""
        self._journal.write_text(json.dumps([leaving, arriving]), encoding="utf-8")
        made: list[Path] = []
        try:
            for source, target in self._moves(leaving, arriving):
                made += make_folder(target.parent)
                source.rename(target)
        except BaseException:
            self._undo(self._moves(leaving, arriving))
            remove_empty(made)
            raise
        self._journal.unlink()

    def _undo(self, moves: Sequence[Move]) -> None:
        for source, target in reversed(moves):
            if os.path.lexists(target) and not os.path.lexists(source):
                target.rename(source)
        self._journal.unlink()

    def _undo_interrupted(self) -> None:
        """Undo a killed run's moves. If a file has changed since, the journal and folder stay."""
        leaving, arriving = json.loads(self._journal.read_bytes())
        moves = self._moves(leaving, arriving)
        names = [*leaving, *arriving]
        if not all(is_inside(name) for name in names):
            return
        began = self._journal.stat().st_mtime
        in_place = [self.path.parent / name for name in names]
        if not any(path.exists() and path.stat().st_mtime > began for path in in_place):
            self._undo(moves)

    def remove(self) -> None:
        """Remove the folder, unless moves are half made: it may hold the only copy of a file."""
        if self._journal.exists():
            return
        if sys.platform == "win32":
            # Windows will not delete a read-only file, and one that was replaced may be so.
            for path in self.old.rglob("*"):
                with suppress(OSError):
                    if not path.is_symlink():
                        path.chmod(stat.S_IWRITE)
        shutil.rmtree(self.path, ignore_errors=True)

    @contextmanager
    def held(self) -> Iterator[None]:
        self.path.mkdir()
        try:
            with self._lock.open("wb") as stream:
                # Some network drives have no locks. There, nothing is ever taken for abandoned.
                with suppress(OSError):
                    _lock(stream)
                self.new.mkdir()
                yield
        finally:
            self.remove()

    def clear_if_abandoned(self) -> None:
        bare = all(entry == self._lock for entry in self.path.iterdir())
        if bare and time.time() - self.path.stat().st_mtime < _STARTING:
            return
        if self._lock.exists():
            with self._lock.open("r+b") as stream:
                _lock(stream)
                if self._journal.exists():
                    self._undo_interrupted()
        elif self.old.exists():
            return  # Release 0.1 kept no journal, so what is in there cannot be put back safely.
        self.remove()


@contextmanager
def scratch_in(folder: Path) -> Iterator[Scratch]:
    """Yield a new scratch folder in this one, after clearing away those of killed runs."""
    for path in folder.glob(".quasitile-*"):
        if _NAME.fullmatch(path.name) and not path.is_symlink():
            with suppress(OSError, ValueError, TypeError):
                Scratch(path).clear_if_abandoned()
    # On Windows, the private permissions that mkdtemp sets would follow the files out.
    scratch = Scratch(folder / f".quasitile-{secrets.token_hex(4)}")
    with scratch.held():
        yield scratch

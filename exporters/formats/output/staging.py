"""Writing files: all of them or none, and never over one that is not ours."""

import errno
import os
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ....core.basics.checks import check_switch
from ....core.basics.errors import Mention, Phrase, QuasitileError
from ...disk.paths import check_can_be_named, may_be_held_open
from .scratch import Scratch, make_folder, remove_empty, scratch_in
from .signature import can_be_remade, checksum, seal

_FULL = "free some space there"
_CLOSE = "close any of its files that are open"
_MENDS = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: "ask for fewer tiles",
    errno.EACCES: "get permission to write there",
    errno.EPERM: "get permission to write there",
    errno.EROFS: "make the drive writable",
    errno.EBUSY: _CLOSE,
    errno.ETXTBSY: _CLOSE,
    errno.ENAMETOOLONG: "use a shorter name",
}
_HELD_OPEN = (32, 33)  # Windows' own codes, which Python reports as a denied permission
_LONGEST_ON_WINDOWS = 247  # characters in a folder's path, unless long paths are switched on


class Stage:
    """Files on their way into a folder. Names are relative to it, with forward slashes."""

    def __init__(self, folder: Path, scratch: Scratch) -> None:
        self.folder = folder
        self._scratch = scratch
        self.names: list[str] = []

    @contextmanager
    def open(self, name: str) -> Iterator[BinaryIO]:
        check_can_be_named(Path(name))
        path = self._scratch.new / name
        path.parent.mkdir(parents=True, exist_ok=True)
        self.names.append(name)
        with path.open("wb") as stream:
            yield stream
        seal(path)

    def checksum(self, name: str) -> str:
        return checksum_of(self._scratch.new / name)

    def checksums(self) -> dict[str, str]:
        return {name: self.checksum(name) for name in self.names}

    def commit(self, ours: Callable[[str], bool], earlier: Collection[str], force: bool) -> None:
        """Move the files in, and those of ``earlier`` that are ``ours`` out; or change nothing."""
        force = check_switch(Mention("force"), force)
        for name in self.names:
            path = self.folder / name
            if path.is_dir():
                raise QuasitileError(f"{path} is a folder; move it, or write somewhere else.")
            if os.path.lexists(path) and not (force or ours(name)):
                raise QuasitileError(
                    f"{path} exists and may hold your work: it is not Quasitile's own, was "
                    "changed, or is a saved game",
                    "move it",
                    "write somewhere else",
                    Phrase("replace it with {force}", force=True),
                )
        stale = [name for name in earlier if name not in self.names and ours(name)]
        leaving = [name for name in [*self.names, *stale] if os.path.lexists(self.folder / name)]
        self._scratch.swap(leaving, self.names)
        remove_empty({(self.folder / name).parent for name in stale})


def checksum_of(path: Path) -> str:
    with path.open("rb") as stream:
        return checksum(stream)


def _is_too_long_for_windows(error: OSError) -> bool:
    """Return whether the path was too long, which Windows reports as missing or invalid."""
    if sys.platform != "win32" or error.errno not in (errno.ENOENT, errno.EINVAL):
        return False
    paths = [Path(name).absolute() for name in (error.filename, error.filename2) if name]
    return any(len(str(path)) > _LONGEST_ON_WINDOWS for path in paths)


def _cannot_write(folder: Path, error: OSError) -> QuasitileError:
    elsewhere = "write somewhere else"
    if getattr(error, "winerror", None) in _HELD_OPEN:
        held = error.filename or folder
        return QuasitileError(f"{held} is open in another program", "close it there", elsewhere)
    if _is_too_long_for_windows(error):
        return QuasitileError(
            f"Cannot write to {folder}: the path is too long for Windows",
            "use a shorter name",
            "write to a folder nearer the top of the drive",
        )
    mends = [_MENDS[error.errno]] if error.errno in _MENDS else []
    if may_be_held_open(error):
        mends.insert(0, _CLOSE)
    return QuasitileError(f"Cannot write to {folder}: {error.strerror or error}", *mends, elsewhere)


@contextmanager
def staging(folder: Path) -> Iterator[Stage]:
    """Yield a stage for the folder. A folder that is made for it is removed if it stays empty."""
    made: list[Path] = []
    try:
        check_can_be_named(folder)
        if folder.exists() and not folder.is_dir():
            raise QuasitileError(f"{folder} is a file, not a folder; write somewhere else.")
        made = make_folder(folder)
        with scratch_in(folder) as scratch:
            yield Stage(folder, scratch)
    except OSError as error:
        raise _cannot_write(folder, error) from error
    finally:
        remove_empty(made)


@contextmanager
def single_file(
    path: Path, force: bool = False, ours: Callable[[Path], bool] = can_be_remade
) -> Iterator[Stage]:
    """Stage a file and its companions. Naming a file asks to replace it only if it is ours."""
    with staging(path.parent) as stage:
        yield stage
        stage.commit(lambda name: ours(path.parent / name), (), force)

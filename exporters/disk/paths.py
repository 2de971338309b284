"""A file's name as a program gave it, and what the system may have against that file."""

import os
import re
import sys
from pathlib import Path

from ...core.basics.checks import must_be
from ...core.basics.errors import Mention, QuasitileError

_NOT_IN_WINDOWS_NAMES = re.compile(r'[<>:"|?*\x00-\x1f]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\..*)?", re.IGNORECASE)


def path_of(what: str, value: object) -> Path:
    if not isinstance(value, str | bytes | os.PathLike) or "\0" in os.fsdecode(value):
        raise must_be(Mention(what), "a path", value)
    return Path(os.fsdecode(value))


def check_can_be_named(path: Path) -> None:
    """Refuse a name that Windows would change, or take for something other than a file.

    There, ``plan:2.svg`` is a hidden part of a file called ``plan``, and ``con.svg`` is the screen.
    """
    if sys.platform == "win32":
        names = path.parts[1:] if path.anchor else path.parts
        for name in names:
            if found := _NOT_IN_WINDOWS_NAMES.search(name):
                cause = f"Windows does not allow {found[0]!r} in a name such as {name}"
            elif _WINDOWS_DEVICE.fullmatch(name):
                cause = f"Windows keeps the name {name} for a device"
            elif name.endswith(" "):
                cause = f"Windows does not allow the space at the end of {name!r}"
            else:
                continue
            raise QuasitileError(cause, "choose another name")


def may_be_held_open(error: OSError) -> bool:
    """Return whether another program may have locked the file, which Windows calls "denied"."""
    return sys.platform == "win32" and isinstance(error, PermissionError)


def mends_for_reading(error: OSError) -> list[str]:
    """Return what the user can do about a file that exists but could not be read."""
    if may_be_held_open(error):
        return ["close it in the program that has it open", "get permission to read it"]
    return ["get permission to read it"] if isinstance(error, PermissionError) else []

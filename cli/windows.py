"""What the shells of Windows leave undone to a command line, and what they do to it unasked."""

import ctypes
import glob
import re
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from ..core.basics.errors import QuasitileError

_NUMBER = re.compile(r"-?\.?\d.*")


def _expanded(word: str) -> list[str]:
    """Expand a leading ``~`` and the wildcards ``*`` and ``?``, as a Unix shell would have."""
    if word.startswith(("~/", "~\\")):
        word = str(Path.home() / word[2:])
    if "*" in word or "?" in word:
        pattern = word.replace("[", "[[]")
        return sorted(glob.glob(pattern)) or [word]  # noqa: PTH207  # It may be absolute.
    return [word]


def _check_inch_marks(line: str) -> None:
    """Refuse ``--edge 2"``, where Windows takes the mark for a quote and leaves 2 millimetres."""
    line = re.sub(r'\\[\\"]', "", line)
    is_unclosed = line.count('"') % 2 == 1
    if is_unclosed and line.rpartition('"')[0][-1:].isnumeric():
        raise QuasitileError(
            'Windows takes the inch mark (") for a quote, and drops it',
            "write inches like 6in or 8ft6in",
        )


def typed_words() -> list[str]:
    """Return the words after the program's name.

    On Windows, typer would also expand brackets and variables, even in quotes. It would then read
    ``room 1.dxf`` when it was given ``room [1].dxf``.
    """
    words = sys.argv[1:]
    if sys.platform == "win32":
        command_line = ctypes.WINFUNCTYPE(ctypes.c_wchar_p)(
            ("GetCommandLineW", ctypes.windll.kernel32)
        )
        _check_inch_marks(command_line())
        words = [each for word in words for each in _expanded(word)]
    return words


def comma_advice(words: Sequence[str]) -> str:
    """Return a sentence to add to an error if PowerShell may have split a value at its commas."""
    if sys.platform == "win32":
        for first, second in pairwise(words):
            if _NUMBER.fullmatch(first) and _NUMBER.fullmatch(second):
                return 'Put a value that has commas or spaces in double quotes, like "600,500".'
    return ""

"""Commands written so that they can be pasted into the user's shell.

On Linux and macOS one form suits sh, bash and zsh. On Windows we cannot be sure whether the user
has cmd or PowerShell, so a word is written in a form that both read alike. A few words have no such
form, for example the empty word and one with an inch mark. Those are written for the likelier
shell, where PowerShell means version 5.1, which comes with Windows.
"""

import os
import re
import sys
from collections.abc import Sequence
from typing import Literal

Shell = Literal["posix", "cmd", "powershell"]

# zsh reads a leading = as "the path of this program".
_PLAIN_IN_POSIX = re.compile(r"(?!=)[\w@%+=:,./-]+")
_ACTIVE_IN_POSIX_QUOTES = re.compile(r'["$`\\!]')

_PLAIN_ON_WINDOWS = re.compile(r"[\w+:./\\-]+")
_RUN_TO_QUOTE = re.compile(r"[^\w+:./\\-]+")
# PowerShell takes -a.b and -a:b for a parameter and its value, and keeps -- for itself.
_SPLIT_BY_POWERSHELL = re.compile(r"-[^\W\d].*[.:].*|--")
_ACTIVE_IN_WINDOWS_QUOTES = re.compile(
    r"""
      ["“”„`\n]       # PowerShell also ends a string at a curly quote, and escapes with `
    | \$[\w{(?^$:]    # a variable in PowerShell
    | %[^%"]+%        # a variable in cmd
    | \\$             # a backslash that would escape the closing quote
    """,
    re.VERBOSE,
)


def users_shell() -> Shell:
    """Return the kind of shell that the user most likely types into."""
    if sys.platform != "win32" or "MSYSTEM" in os.environ:  # Git Bash sets MSYSTEM.
        return "posix"
    # cmd gives PROMPT to the programs that it starts, and PowerShell does not.
    return "cmd" if "PROMPT" in os.environ else "powershell"


def _for_posix(word: str) -> str:
    if _PLAIN_IN_POSIX.fullmatch(word):
        return word
    if "'" in word and not _ACTIVE_IN_POSIX_QUOTES.search(word):
        return f'"{word}"'
    return "'" + word.replace("'", r"'\''") + "'"


def _for_both_windows_shells(word: str) -> str | None:
    """Return a form that cmd and PowerShell read alike, or None if the word has none."""
    if _PLAIN_ON_WINDOWS.fullmatch(word) and not _SPLIT_BY_POWERSHELL.fullmatch(word):
        return word
    if word and not _ACTIVE_IN_WINDOWS_QUOTES.search(word):
        return f'"{word}"'
    # Quotes inside a word break up a variable's name, as in cost"$"5. PowerShell joins such parts
    # only if the first is bare, and a backslash would escape a quote that follows it.
    starts_bare = re.match(r"[\w./\\]", word)
    escapes_a_quote = re.search(r"\\[^\w+:./\\-]", word)
    runs = _RUN_TO_QUOTE.findall(word)
    if not starts_bare or escapes_a_quote or any(map(_ACTIVE_IN_WINDOWS_QUOTES.search, runs)):
        return None
    return _RUN_TO_QUOTE.sub(r'"\g<0>"', word)


def _for_windows_program(word: str, quote_mark: str) -> str:
    """Quote a word for the program, since on Windows each one splits its own command line.

    A quote inside the word is written as ``quote_mark``. Backslashes are doubled before any quote.
    """
    doubled = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word)
    return '"' + doubled.replace('"', quote_mark) + '"'


def _for_cmd(word: str) -> str:
    if '"' in word:
        # With every quote escaped, cmd sees no quoted part, in which ^ would have no effect.
        return re.sub(r'["%^&|<>()]', r"^\g<0>", _for_windows_program(word, r"\""))
    if "%" in word:
        # Quotes break up a variable's name, as in "%"PATH"%".
        return re.sub(rf"(\\*)({_RUN_TO_QUOTE.pattern})", r'\1\1"\2"', word)
    return _for_windows_program(word, "")


def _for_powershell(word: str) -> str:
    # PowerShell 5.1 hands a word to the program without escaping it, and drops an empty one.
    if not word or '"' in word or word.endswith("\\"):
        word = _for_windows_program(word, '""')
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"


def quoted(word: str, shell: Shell | None = None) -> str:
    """Return what to type so that a program receives this word. The default shell is the user's."""
    shell = shell or users_shell()
    if shell == "posix":
        return _for_posix(word)
    if shared := _for_both_windows_shells(word):
        return shared
    return _for_cmd(word) if shell == "cmd" else _for_powershell(word)


def as_command(words: Sequence[str], shell: Shell | None = None) -> str:
    """Return the line to type to run these words. The default shell is the user's."""
    return " ".join(quoted(word, shell) for word in words)

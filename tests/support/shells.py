"""Pasting lines into real shells, to see which words reach the program."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

POSIX_SHELLS = {"bash": ["--norc", "-i"], "zsh": ["-f", "-i"]}
INCHES_SHOWN = [152.4, 2603.5, 152.4, 2603.5]  # millimetres
AWKWARD_WORDS = [
    "plain",
    "my floor",
    "two  spaces",
    " ",
    "",
    "é Łódź 浴室",
    "-5,2.5",
    "-a.b",
    "--",
    "a=b",
    "600,500,110",
    "1,2m; 0,9m",
    "#c4553b",
    "a#b",
    "=ls",
    "@home",
    "~",
    "~root",
    "a!b",
    "!!",
    "$HOME",
    "cost$5",
    "my $PATH",
    "5$",
    "$(ls)",
    "`ls`",
    "10%",
    "%PATH%",
    "a %PATH% b",
    "it's",
    "8'",
    '6"',
    "8' 6 1/2\"",
    '6" x 2"',
    '"a&b"',
    'a\\"b',
    "“curly”",
    "it’s $5",
    "a&b",
    "a|b",
    "<a>",
    "(a)",
    "{a,b}",
    "[a]",
    "*",
    "?",
    "a^b",
    "a;b",
    *(
        "C:\\floors\\",
        "C:\\my floors\\",
        "a,b\\\\",
        "C:\\$5\\",
        "C:\\%PATH%",
        "\\\\server\\c$\\floor.json",
    ),
]

# It stands in for a program, and writes its name and its arguments, each ended by a zero byte.
_RECORDER = """#!/bin/sh
printf '%s\\0' '{name}' "$@" >> "$RECORD"
echo >> "$RECORD"
"""


def pasted(shell, lines, programs, folder):
    """Return the words that these programs receive when an interactive shell reads the lines."""
    found = shutil.which(shell)
    if os.name != "posix" or not (found or os.environ.get("CI")):
        pytest.skip(f"needs {shell}")
    for name in programs:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(_RECORDER.format(name=name))
        (folder / name).chmod(0o755)
    record = folder / "record"
    record.write_text("")
    subprocess.run(
        [found, *POSIX_SHELLS[shell]],
        input="".join(f"{line}\n" for line in lines).encode(),
        cwd=folder,
        env={"PATH": str(folder), "HOME": str(folder), "RECORD": str(record), "LANG": "C.UTF-8"},
        capture_output=True,
        start_new_session=True,  # Or it would read from the terminal that runs the tests.
        timeout=600,
    )
    return [call.split("\0") for call in record.read_text("utf-8").split("\0\n")[:-1]]


def inches_in_the_docs(shells):
    """Return the ways to type inches that the docs give for any shell, and for these."""
    text = (Path(__file__).parents[2] / "docs/systems.md").read_text(encoding="utf-8")
    rows = re.findall(rf"^\| (?:any|{shells}) \| `(.*)` \| `(.*)` \|$", text, re.MULTILINE)
    return [typed for row in rows for typed in row]

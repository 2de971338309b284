"""Running a Windows Python under Wine."""

import json
import os
import subprocess
from contextlib import contextmanager

_PATIENCE = 600  # seconds, after which a program is taken to hang


class Wine:
    def __init__(self, python, prefix):
        self.python = ["wine", str(python)]
        self.quasitile = [*self.python, "-m", "quasitile.cli"]
        ignored = ("PYTHON", "PROMPT", "MSYSTEM", "DISPLAY", "WAYLAND")
        self.environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith(ignored)},
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            # These would offer downloads, add menu entries, or wait for a click after a crash.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
            "LC_ALL": "C.UTF-8",  # Wine makes this an English Windows, with code page 1252.
        }

    def call(self, words, folder, typed=""):
        """Run a program. Its streams are pipes, since Python cannot start on a Unix file."""
        return subprocess.run(
            [str(word) for word in words],
            cwd=folder,
            env=self.environment,
            input=typed,
            capture_output=True,
            encoding="cp1252",
            timeout=_PATIENCE,
        )

    def script(self, code, given, folder):
        """Run code that has the value ``given``, and return the JSON on its last printed line."""
        start = "import json, sys; given = json.load(sys.stdin)\n"
        done = self.call([*self.python, "-c", start + code], folder, json.dumps(given))
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    def in_cmd(self, lines, folder):
        """Type each line into cmd, with ``python`` on the path. Return its status and output."""
        code = """
import os, subprocess
os.environ["PATH"] = os.path.dirname(sys.executable) + ";" + os.environ["PATH"]
runs = [subprocess.run(line, shell=True, capture_output=True, text=True) for line in given]
print(json.dumps([[run.returncode, run.stdout + run.stderr] for run in runs]))
"""
        return self.script(code, lines, folder)


@contextmanager
def running(python, prefix):
    """Start a Windows of our own in the empty folder ``prefix``, and stop it at the end."""
    wine = Wine(python, prefix)

    def control(*words):
        # Wine's services inherit the streams, and would keep a pipe open.
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        return subprocess.run(words, env=wine.environment, timeout=_PATIENCE, **quiet)

    # It stays up between programs, but leaves by itself if the tests are killed.
    control("wineserver", "-p120").check_returncode()
    try:
        control("wine", "wineboot", "--init").check_returncode()
        control("wine", "winecfg", "-v", "win10").check_returncode()
        yield wine
    finally:
        control("wineserver", "--kill")
        control("wineserver", "--wait")

"""Measuring in fresh processes, beside a peer that runs on the same machine in the same minute.

Each benchmark is a script that prints a Markdown table. Unix only, for ``resource``.
"""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache

_CHILD = """
import json, resource, sys, time
count = 1
{setup}
start = time.perf_counter()
{work}
seconds = time.perf_counter() - start
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
peak *= 1 if sys.platform == "darwin" else 1024
print("RESULT", json.dumps([seconds, peak / 1e6, count]), flush=True)
"""


@dataclass(frozen=True)
class Run:
    seconds: float
    """Of the work alone."""
    megabytes: float
    """The process's peak."""
    count: float
    """Whatever the work left in ``count``."""
    whole: float
    """Seconds from starting Python to its exit."""

    @property
    def rate(self) -> float:
        return self.count / self.seconds


def measure(work: str, setup: str = "", repeats: int = 3) -> Run:
    """The median of several runs, each in a new process and an empty folder."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            command = [sys.executable, "-c", _CHILD.format(setup=setup, work=work)]
            printed = subprocess.check_output(command, cwd=folder, text=True)
            whole = time.perf_counter() - start
        seconds, megabytes, count = json.loads(printed.split("RESULT")[1].splitlines()[0])
        runs.append(Run(seconds, megabytes, count, whole))
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def command(arguments: str, repeats: int = 3) -> Run:
    work = f"from quasitile.cli import main; assert main({arguments.split()!r}) == 0"
    return measure(work, repeats=repeats)


@cache
def pynrose_rate(tiles: int = 100_000) -> float:
    """Tiles a second, with float corners."""
    setup = "import math, random; from pynrose import Grid, Tiling, Vector"
    work = f"""
side = math.sqrt({tiles} * 0.8123)
cell = Grid(Vector(0, 0), Vector(side, side)).cell(0, 0)
rhombs = Tiling(rnd=random.Random(1)).rhombii(cell)
count = len([[(v.coordinate.x, v.coordinate.y) for v in r.vertices()] for r in rhombs])
"""
    return measure(work, setup, repeats=1).rate


def against_pynrose(seconds: float) -> str:
    """A time, as a multiple of pynrose's for 100,000 tiles."""
    return f"{seconds * pynrose_rate() / 100_000:.3f}"


def table(*heads: str) -> None:
    print()
    row(*heads)
    row(*["---"] * len(heads))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def verdict(target: str, met: bool) -> str:
    return target if met else f"{target}: **missed**"

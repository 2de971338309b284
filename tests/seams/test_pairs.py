"""Every pair of option values, for each of the three jobs.

Each run is either refused clearly, or meets the invariants and heeds every option that it was
given. An option is heeded if another value for it changes the files, and otherwise the run must
warn of it.

This takes many minutes, so it is run only by ``nox -s pairs``, which sets ``QUASITILE_ALL_PAIRS``.
"""

import contextlib
import io
import json
import os
import pkgutil
import random
import re
import shutil
import sys
import traceback
from collections import Counter
from functools import cache
from pathlib import Path

import ezdxf
import pytest
import typer
from support import invariants
from support.covering import Covering, Refusal, values_of
from support.quick import restore_full_effort

from quasitile.cli import main
from quasitile.cli.app import COMMANDS, app
from quasitile.cli.options import Flags
from quasitile.core import QuasitileError
from quasitile.core.basics.options import Switch
from quasitile.exporters.geometry.sides.notches import NOTCHES
from quasitile.exporters.inputs.flags import flag, words_for
from quasitile.exporters.jobs.tilings import LIMITS

pytestmark = pytest.mark.skipif(
    "QUASITILE_ALL_PAIRS" not in os.environ, reason="run by nox -s pairs"
)

COMMAND_LINE = typer.main.get_command(app)
SWAPS = {"tiling": 5, "puzzle": 2, "floor": 2}
"""Trying other values for every option of every run would take an hour, so they take turns."""

# Values for the options whose declarations suggest none, or none that suits a small job.
SHARED = {
    "directions": [5],
    "ratio": [0.6],
    "start": ["sun", "star"],
    "seed": [3],
    "colour_seed": [2, 7],  # Two seeds may happen to colour a few tiles alike.
    "palette": ["c4553b,e8a33d,2f6f95,9db4ab"],
    "shares": ["5,1,1,1"],
}
EXAMPLES = {
    "tiling": SHARED
    | {
        "radius": [2.5],
        "size": [(4.0, 3.0)],
        "steps": [2],
        "lines": [3],
        "centre": [(7.0, 3.0)],
        "parent_level": [2],
        "shifts": ["0.1"],
        "gamma": ["0.5"],
        "flips": [20],
        "approximant": [2],
        "edge": [40.0],
        "gap": [0.0, 1.0],
        "pixels": [120],
        "line_colour": ["ff0000"],
        "line_width": [0.0, 2.0],
    },
    "puzzle": SHARED
    | {
        "edge": [45.0],
        "magnet": [(3.0, 1.0)],
        "kerf": [0.4],
        "colours": [3],
        "sets": [2],
        "title": ["For Ada"],
        "notch": [*NOTCHES, "../zigzag.json"],
        # A printer is only a bed, so a small one, a large one and a notched one stand for all.
        "printer": ["prusa-mini", "prusa-xl", "bambu-p1s"],
    },
    "floor": SHARED
    | {
        "hole": [("200,150,40",)],
        "edge": [110.0],
        "centre": [(230.0, 170.0)],
        "rotation": [17.0],
        "smallest": [20.0],
        "pick": [("0.3,0.2,101010",)],
        "door": [(0.0, 200.0)],
        "spares": [60.0],
        "edge_range": [(100.0, 101.0)],
        "safety": [60.0],
        "price": [9.0],
        "unit": ["mm"],
        "scale": [1.1],
        "wall": ["620"],
        "page": [1],
        "join": [2.0],
        "layer": ["Walls"],
        "outline": [1],
        "inside": [(50.0, 50.0)],
        "name": ["Bath"],
        "holes": ["none"],
    },
}
# What each job takes besides its declared options. The first of each is the usual one.
ARGUMENTS = {
    "tiling": {
        "name": [*COMMANDS["puzzle"].options["tiling"].choices, "../sphinx.json", "../patch.json"],
        "format": sorted(LIMITS, key=lambda suffix: suffix != ".svg"),
    },
    "puzzle": {
        "pieces": [3, 5],
        "patch": [None, "../patch.json"],
        "like": [None, "../set/puzzle.json"],
    },
    "floor": {
        "room": ["--room=560mmx420mm", "--corners=0,0 620,0 620,300 0,430", "../room.dxf"],
        "like": [None, "../field/floor.json"],
    },
}
DECISIVE = {
    "tiling": ["name", "format", "view"],
    "puzzle": ["tiling", "machine"],
    "floor": ["tiling", "machine", "room"],
}
# Most refusals come before these functions are called, and before any file is written.
LONG_STEPS = {
    "tiling": ["jobs.tilings.build"],
    "puzzle": [
        "jobs.puzzle.job.make_pieces",
        "jobs.puzzle.job.flat_patch",
        "jobs.puzzle.printer.sets.coupon",
    ],
    "floor": ["jobs.floor.cutting.lay_out", "jobs.floor.cutting.floor_parts"],
}
# These can be heeded and still give the same files. Each method gives the same tiling, and in the
# drawing there is only one room to choose, with no gap to close, and it is in millimetres. A
# small room may also have no fragment of a width between two values of smallest.
MAY_CHANGE_NOTHING = {
    "method",
    "smallest",
    "unit",
    "page",
    "join",
    "doorway",
    "layer",
    "outline",
    "inside",
    "name",
}


class Enough(Exception):
    """The job has got past the place where it might have been refused."""


def values_for(job):
    values = {}
    for name, option in COMMANDS[job].options.items():
        if name not in ARGUMENTS[job] and name != "corners":
            own = EXAMPLES[job].get(name) or values_of(option)
            assert own, f"give {name} a value in EXAMPLES"
            values[name] = [None, *own]
    return values | ARGUMENTS[job]


def words_of(job, run):
    words = [job, "-o", f"out{run.get('format', '')}"]
    for name, value in run.items():
        if value is None or name == "format":
            continue
        if name in ("patch", "room") or (job, name) == ("tiling", "name"):
            words.append(value)
        elif name == "like":
            words += ["--like", value]
        else:
            words += words_for(COMMANDS[job].options[name], value)
    return words


def call_directly(job, run):
    """Spare the parsing of a command line, which takes most of the time of a refusal."""
    values = dict.fromkeys(COMMANDS[job].options) | run
    values |= {name: Path(run[name]) for name in ("patch", "like") if run.get(name)}
    values["output"] = Path(f"out{values.pop('format', '')}")
    if job == "floor":
        name, _, text = values.pop("room").rpartition("=")
        values |= {name.removeprefix("--"): text} if name else {"file": Path(text)}
    COMMANDS[job](**values)


class Trial:
    """Runs one job in the current folder, and notes each fault instead of stopping at it."""

    def __init__(self, job, monkeypatch):
        self.job, self.values = job, values_for(job)
        self.faults, self.swaps, self.random = {}, Counter(), random.Random(0)
        self.printed, self.made = "", None
        self._known, self._wording = {}, Flags(COMMANDS[job])
        self._passed, self._stop_after, self._refused_after = 0, None, None
        for number, target in enumerate([*LONG_STEPS[job], "formats.output.staging.Stage.open"], 1):
            self._watch(monkeypatch, f"quasitile.exporters.{target}", number)
        tiling_command = sys.modules["quasitile.cli.tiling"]
        write_view = tiling_command.write_view

        def spy(*arguments):
            self.made = write_view(*arguments)
            return self.made

        monkeypatch.setattr(tiling_command, "write_view", spy)
        # Without a size, diffraction takes a patch so large that it would fill most of the time.
        monkeypatch.setattr("quasitile.exporters.jobs.tilings._DIFFRACTED", 4000)
        monkeypatch.setattr(tiling_command, "family_named", cache(tiling_command.family_named))

    def _note(self, run, fault):
        self.faults.setdefault(fault, " ".join(words_of(self.job, run)))

    def _watch(self, monkeypatch, target, number):
        step = pkgutil.resolve_name(target)

        def watched(*arguments, **keywords):
            if self._stop_after is not None and number > self._stop_after:
                raise Enough
            self._passed = max(self._passed, number)
            return step(*arguments, **keywords)

        monkeypatch.setattr(target, watched)

    def _run(self, run, stop_after=None):
        for path in Path().iterdir():
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        self._passed, self._stop_after = 0, stop_after
        try:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                if stop_after is None:
                    COMMAND_LINE.main(words_of(self.job, run), standalone_mode=False)
                else:
                    call_directly(self.job, run)
        except Enough:
            return None
        except Exception as error:
            frames = traceback.extract_tb((error.__cause__ or error).__traceback__)
            place = (self._passed, *((frame.filename, frame.lineno) for frame in frames[-2:]))
            if not isinstance(error, QuasitileError):
                self._note(run, f"it crashed with {error!r:.80} at {place[-1]}")
                return Refusal(place, frozenset())
            message = self._wording.error(error)
            if "\n" in message or not message.endswith(".") or list(Path().iterdir()):
                self._note(run, f"an untidy refusal: {message}")
            return Refusal(place, frozenset(mention.name for mention in error.mentions))
        self.printed = printed.getvalue()
        return None

    def refusal_of(self, run):
        """The refusal that is being traced came before some long step, so stop there."""
        key = (self._refused_after, *sorted(run.items()))
        if key not in self._known:
            self._known[key] = self._run(run, self._refused_after)
        return self._known[key]

    def _files(self):
        files = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
        if record := files.pop(Path(f"out/{self.job}.json"), None):
            # These only repeat what was asked for.
            echoes = ("options", "command", "notes", "summary", "files")
            files["record"] = {k: v for k, v in json.loads(record).items() if k not in echoes}
        return {path: data for path, data in files.items() if "inputs" not in str(path)}

    def _check_invariants(self, run):
        try:
            if self.job == "tiling":
                invariants.assert_tiling(Path(f"out{run['format']}"), *self.made[:2])
            else:
                getattr(invariants, f"assert_{self.job}")(Path("out"))
        except AssertionError as error:
            line = traceback.extract_tb(error.__traceback__)[-1].line
            self._note(run, f"an invariant is broken: {line}")

    def _other_values(self, name, value):
        option = COMMANDS[self.job].options[name]
        if isinstance(option, Switch):
            return [other for other in self.values[name] if other is not value][::-1]
        return [other for other in self.values[name] if other != value]

    def _check_heeded(self, run, name, files):
        """Some other value must change the files, or be refused."""
        others = self._other_values(name, run[name])
        for other in self.random.sample(others, min(len(others), 4)):
            if self._run(run | {name: other}) or self._files() != files:
                return
            if other is not None and self._was_warned_of(name, other):
                return  # The job would not follow that value, so it does follow this one.
        self._note(run, f"{flag(name)} is silently ignored, with {self._context(run)}")

    def _was_warned_of(self, name, value):
        warnings = re.findall("^Warning: (.*) no effect", self.printed, re.MULTILINE)
        typed = words_for(COMMANDS[self.job].options[name], value)[0]
        return typed in re.findall("--[a-z-]+", " ".join(warnings))

    def _context(self, run):
        return tuple(run[name] for name in DECISIVE[self.job])

    def attempt(self, run):
        if refusal := self._run(run):
            self._refused_after = refusal.place[0]
            return refusal
        self._check_invariants(run)
        given = [
            name
            for name in COMMANDS[self.job].options
            if run.get(name) is not None and name not in (*MAY_CHANGE_NOTHING, "room")
        ]
        unwarned = [name for name in given if not self._was_warned_of(name, run[name])]
        unwarned.sort(key=lambda name: min(self.swaps[name, each] for each in self._context(run)))
        files = self._files()
        for name in unwarned[: SWAPS[self.job]]:
            self.swaps.update((name, each) for each in self._context(run))
            self._check_heeded(run, name, files)
        return None


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    """The files that runs read. The runs themselves take place in a folder beside them."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(Path(__file__).parents[2] / "examples", tmp_path, dirs_exist_ok=True)
    drawing = ezdxf.new(units=ezdxf.units.MM)
    space = drawing.modelspace()
    walls = [(0, 0), (600, 0), (600, 430), (0, 430)]
    space.add_lwpolyline(walls, close=True, dxfattribs={"layer": "Walls"})
    space.add_circle((450, 300), 25, dxfattribs={"layer": "Walls"})
    space.add_text("Bath", height=40, dxfattribs={"insert": (100, 300), "layer": "Walls"})
    drawing.saveas("room.dxf")
    for command in (
        "tiling kite-dart --steps 0 -o patch.json",
        "puzzle --pieces 1 --no-tray --edge 34 --notch classic -o set",
        "floor --room 560mmx420mm --edge 80 --stage field -o field",
    ):
        assert main(command.split()) == 0
    (tmp_path / "runs").mkdir()
    monkeypatch.chdir(tmp_path / "runs")


@pytest.mark.parametrize("job", ["floor", "puzzle", "tiling"])
def test_every_pair_of_values(job, inputs, monkeypatch):
    if job == "tiling":  # A small PNG that is not smoothed can lose its thin lines altogether.
        restore_full_effort(monkeypatch)
    trial = Trial(job, monkeypatch)
    covering = Covering(trial.values, DECISIVE[job])
    covering.explore(trial.attempt, trial.refusal_of)
    assert not trial.faults, "\n".join(f"{f}\n    {run}" for f, run in trial.faults.items())
    # A command that refused everything would have no faults, so most pairs must have been run.
    assert len(covering.excluded) < 0.3 * covering.pairs

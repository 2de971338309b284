"""Quasitile as most tests run it, with less of the work that would otherwise fill their time.

- The nester's search is shorter. Every try is a valid sheet, so that changes only how full the
  sheets are.
- A PNG is drawn at its own size, without the oversize drawing that smooths its edges.
- A few slow steps depend on nothing but their arguments. Each result is kept in a folder that all
  the processes of one test run share, so tests that make the same job do such a step only once.

A test that is marked ``full_effort`` gets none of this. Run as a script, this file is the
``quasitile`` command.
"""

import hashlib
import importlib
import io
import os
import pickle
import sys
from pathlib import Path

from quasitile.cli import main
from quasitile.core.basics.options import Options, values_of
from quasitile.exporters.cutting.nester import dropping
from quasitile.exporters.formats.pictures import png

SHARED_FOLDER = "QUASITILE_SHARED_WORK"
"""The environment variable that names the folder. Without it, no result is kept."""

_SHARED_STEPS = [
    ("cutting.sheets", "best_cut_out"),
    ("cutting.sheets", "nest"),
    ("jobs.floor.laying.clipping", "best_placement"),
]
_USUAL = {}


def _key_of(value):
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream)
    pickler.fast = True  # Otherwise equal values differ by which of their parts are one object.
    pickler.dump(value)
    return hashlib.sha256(stream.getvalue()).hexdigest()


def _shared(step):
    def shared_step(*arguments, **keywords):
        if SHARED_FOLDER not in os.environ:
            return step(*arguments, **keywords)
        # Options that were given and options at their defaults have the same effect on a step.
        values = [values_of(each) if isinstance(each, Options) else each for each in arguments]
        key = _key_of((step.__name__, values, keywords))
        path = Path(os.environ[SHARED_FOLDER], key)
        if not path.exists():
            # Another process may read it at any moment, so it appears only when it is whole.
            draft = path.with_suffix(f".{os.getpid()}")
            draft.write_bytes(pickle.dumps(step(*arguments, **keywords)))
            draft.replace(path)
        return pickle.loads(path.read_bytes())

    return shared_step


def _replace(module, name, value):
    _USUAL[module, name] = getattr(module, name)
    setattr(module, name, value)


def lessen_the_work():
    _replace(dropping, "_EFFORT", dropping._EFFORT / 16)
    _replace(png, "_oversize", lambda pixels: 1)
    for module_name, name in _SHARED_STEPS:
        module = importlib.import_module(f"quasitile.exporters.{module_name}")
        _replace(module, name, _shared(getattr(module, name)))


def restore_full_effort(monkeypatch):
    for (module, name), value in _USUAL.items():
        monkeypatch.setattr(module, name, value)


if __name__ == "__main__":
    lessen_the_work()
    sys.exit(main())

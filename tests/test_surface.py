"""All that was released is still there. Never take a line out of ``stored/surface``."""

import io
import subprocess
import sys

import pytest
from support import surface


@pytest.mark.parametrize("part", ["python", "flags", "tiles"])
def test_nothing_released_has_gone(part):
    assert surface.stored(part) - set(getattr(surface, part)()) == set()


def test_every_json_field_is_still_written(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("A F 1\n"))
    assert surface.stored("json") - set(surface.json_fields(run)) == set()


RELEASED_MODULES = """
    arrays.Floats cells.FACES checks.check_range choosing.choice_of compact.compact_patch
    diffraction.diffraction errors.QuasitileError family.Family generation.generate lifting.lift
    options.Options overlaps.Overlaps progress.reporting recognition.recognise regions.Disc
    request.Request shifts.resolve tiling.Tiling topology.twins
"""


def test_the_modules_of_core_keep_their_released_names():
    lines = [
        "from quasitile.core.{} import {}".format(*name.split("."))
        for name in RELEASED_MODULES.split()
    ]
    lines += [
        "import pickle, quasitile.core.tiling",
        "assert quasitile.core.tiling.Tiling is quasitile.core.Tiling is Tiling",
        "assert quasitile.core.diffraction is diffraction",
        r"assert pickle.loads(b'cquasitile.core.tiling\nTiling\n.') is Tiling",
    ]
    subprocess.run([sys.executable, "-c", "\n".join(lines)], check=True)

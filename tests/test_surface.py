"""All that was released is still there. Never take a line out of ``stored/surface``."""

import io

import pytest
from support import surface


@pytest.mark.parametrize("part", ["python", "flags", "tiles"])
def test_nothing_released_has_gone(part):
    assert surface.stored(part) - set(getattr(surface, part)()) == set()


def test_every_json_field_is_still_written(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("A F 1\n"))
    assert surface.stored("json") - set(surface.json_fields(run)) == set()

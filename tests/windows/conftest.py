"""These tests need the Windows Python that ``nox -s windows`` prepares."""

import os
import tempfile
from pathlib import Path

import pytest
from support.quick import restore_full_effort
from support.wine import running


@pytest.fixture(scope="session")
def wine():
    if "WINDOWS_PYTHON" not in os.environ:
        pytest.skip("run by nox -s windows")
    with (
        tempfile.TemporaryDirectory(prefix="wine-") as prefix,
        running(os.environ["WINDOWS_PYTHON"], prefix) as wine,
    ):
        yield wine


@pytest.fixture
def on_windows(wine):
    """Like ``run``, on Windows."""

    def on_windows(*arguments, typed=""):
        done = wine.call([*wine.quasitile, *arguments], Path.cwd(), typed)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return on_windows


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session", autouse=True)
def full_effort(wine):
    """The jobs on Linux must be made just as those under Wine are."""
    with pytest.MonkeyPatch.context() as patch:
        restore_full_effort(patch)
        yield

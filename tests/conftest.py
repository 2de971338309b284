import os
import shutil
import tempfile

# The tests run side by side on every core, so threads within numpy would only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, Phase, settings

from quasitile.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    phases=(Phase.explicit, Phase.generate),  # shrinking a whole floor takes minutes
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
pytest.register_assert_rewrite("support")


def pytest_configure(config):
    from support import quick

    quick.lessen_the_work()
    # The workers of a parallel run start later, and so inherit this folder.
    if quick.SHARED_FOLDER not in os.environ:
        folder = tempfile.TemporaryDirectory()
        os.environ[quick.SHARED_FOLDER] = folder.name
        config.add_cleanup(folder.cleanup)


@pytest.fixture(autouse=True)
def effort(request, monkeypatch):
    from support.quick import restore_full_effort

    if request.node.get_closest_marker("full_effort"):
        restore_full_effort(monkeypatch)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder and return what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        return printed.out

    return run


@pytest.fixture
def refused(capsys, tmp_path, monkeypatch):
    """Run a command that must give one line, exit 2 and change no file; return the line."""
    monkeypatch.chdir(tmp_path)

    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    def refused(*arguments):
        before = contents()
        status = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert (status, printed.out) == (2, "")
        assert printed.err.startswith("error: ") and printed.err.count("\n") == 1
        assert contents() == before
        return printed.err

    return refused


CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("needs chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield (browser := playwright.chromium.launch(executable_path=CHROMIUM))
        browser.close()

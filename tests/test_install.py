"""The package does its job away from the checkout."""

import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest
from support.designer import Designer, served

ROOT = Path(__file__).parent.parent


def call(*command, cwd):
    return subprocess.check_output(list(map(str, command)), cwd=cwd, text=True)


def copy_of_the_source(folder):
    unwanted = shutil.ignore_patterns(".*", "build", "dist", "node_modules", "*.egg-info")
    return shutil.copytree(ROOT, folder, ignore=unwanted)


def built_wheel(source, folder):
    call(sys.executable, "-m", "build", "--outdir", folder, cwd=source)
    (wheel,) = folder.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert all(name.startswith("quasitile") for name in names)
    modules = {
        f"quasitile/{path.relative_to(source).as_posix()}"
        for top in ("blender_addon", "cli", "core", "designer", "exporters")
        for path in (source / top).rglob("*.py")
    }
    assert {name for name in names if name.endswith(".py")} == modules
    return wheel


def repository(source):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "test"]):
        call("git", *command, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.install
def test_a_fresh_install_from_a_wheel_or_from_git_writes_a_puzzle(tmp_path, request):
    """The two share one environment, so that the dependencies are installed only once."""
    venv.create(tmp_path / "env")
    scripts = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    pip = [sys.executable, "-m", "pip", "--python", tmp_path / "env", "--quiet"]

    def install_and_write_a_puzzle(target):
        call(*pip, "install", "--no-compile", target, cwd=tmp_path)
        assert "90 pieces" in call(scripts / "quasitile", "puzzle", cwd=tmp_path)
        assert (tmp_path / "penrose-puzzle/solution.png").exists()
        shutil.rmtree(tmp_path / "penrose-puzzle")

    install_and_write_a_puzzle(repository(copy_of_the_source(tmp_path / "clone")))
    call(*pip, "uninstall", "--yes", "quasitile", cwd=tmp_path)
    assert not list(scripts.glob("quasitile*"))
    install_and_write_a_puzzle(built_wheel(copy_of_the_source(tmp_path / "source"), tmp_path))
    browser, command = request.getfixturevalue("browser"), [scripts / "quasitile"]
    with (
        served(tmp_path, command=command) as address,
        Designer(browser, address, tmp_path, command=command) as designer,
    ):
        assert len(designer.download()["materials"]) == 3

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


@pytest.mark.install
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_a_fresh_install_writes_a_puzzle(tmp_path, route, request):
    source = tmp_path / "source"
    shutil.copytree(
        ROOT,
        source,
        ignore=shutil.ignore_patterns(".*", "build", "dist", "node_modules", "*.egg-info"),
    )
    if route == "wheel":
        call(sys.executable, "-m", "build", "--outdir", tmp_path, cwd=source)
        (target,) = tmp_path.glob("*.whl")
        names = zipfile.ZipFile(target).namelist()
        assert all(name.startswith("quasitile") for name in names)
        modules = {
            f"quasitile/{path.relative_to(source).as_posix()}"
            for folder in ("blender_addon", "cli", "core", "designer", "exporters")
            for path in (source / folder).rglob("*.py")
        }
        assert {name for name in names if name.endswith(".py")} == modules
    else:
        author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for command in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "test"]):
            call("git", *command, cwd=source)
        target = f"git+{source.as_uri()}"
    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    call(scripts / "python", "-m", "pip", "install", "--quiet", target, cwd=tmp_path)
    assert "90 pieces" in call(scripts / "quasitile", "puzzle", cwd=tmp_path)
    assert (tmp_path / "penrose-puzzle/solution.png").exists()
    if route == "wheel":
        browser, command = request.getfixturevalue("browser"), [scripts / "quasitile"]
        with (
            served(tmp_path, command=command) as address,
            Designer(browser, address, tmp_path, command=command) as designer,
        ):
            assert len(designer.download()["materials"]) == 3

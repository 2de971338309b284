"""Every check, each in an environment of its own. ``nox`` alone runs the default ones."""

import shutil
from pathlib import Path

import nox

FOLDERS = ("blender_addon", "cli", "core", "exporters")


@nox.session
def tests(session: nox.Session) -> None:
    """With Blender 4.5, whose wheel is for Python 3.11. Other Pythons skip the add-on's tests."""
    session.install("-e", ".[test]", "bpy==4.5.*; python_version == '3.11'")
    session.run("pytest", "-n", "auto", "--dist=worksteal", *session.posargs)


@nox.session(default=False)
@nox.parametrize(
    ("python", "pins"),
    [("3.11", ["bpy==4.2.*", "numpy==1.24.3"]), ("3.13", ["bpy==5.2.*"])],
    ids=["4.2", "5.2"],
)
def blender(session: nox.Session, pins: list[str]) -> None:
    """The oldest and the newest Blender, each with its numpy."""
    session.install("-e", ".[test]", *pins)
    session.run("pytest", "-n", "auto", "--dist=worksteal", "tests/blender_addon", "tests/core")


@nox.session
def lint(session: nox.Session) -> None:
    session.install("-e", ".[lint]")
    session.run("ruff", "check")
    session.run("ruff", "format", "--check")
    # Neither tool can follow the editable install's mapping, so give them the installed layout.
    tree = Path("build/types").resolve()
    shutil.rmtree(tree, ignore_errors=True)
    for folder in FOLDERS:
        shutil.copytree(folder, tree / "quasitile" / folder)
    (tree / "quasitile/__init__.py").touch()
    session.run("mypy", "-p", "quasitile", env={"MYPYPATH": str(tree)})
    session.run("mypy", "benchmarks", "scripts", "noxfile.py", env={"MYPYPATH": str(tree)})
    session.run("lint-imports", "--no-cache", env={"PYTHONPATH": str(tree)})

"""Every check, each in an environment of its own. ``nox`` alone runs the default ones."""

import shutil
from pathlib import Path

import nox

FOLDERS = ("cli", "core", "exporters")


@nox.session
def tests(session: nox.Session) -> None:
    session.install("-e", ".[test]")
    session.run("pytest", "-n", "auto", *session.posargs)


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

"""Every check, each in an environment of its own. ``nox`` alone runs the default ones."""

import shutil
from pathlib import Path

import nox

FOLDERS = ("blender_addon", "cli", "core", "designer", "exporters")
PYTEST = ("pytest", "-n", "auto", "--dist=worksteal")


@nox.session
def tests(session: nox.Session) -> None:
    """With Blender 4.5, whose wheel is for Python 3.11. Other Pythons skip the add-on's tests."""
    session.install("-e", ".[test]", "bpy==4.5.*; python_version == '3.11'")
    session.run(*PYTEST, *session.posargs)


@nox.session(default=False, python="3.11")
def lowest(session: nox.Session) -> None:
    """The three jobs, on the lowest version of each dependency and the oldest Blender."""
    declared = nox.project.load_toml("pyproject.toml")["project"]["dependencies"]
    pins = [requirement.replace(">=", "==") for requirement in declared]
    session.install("-e", ".[test]", "bpy==4.2.*", *pins)
    tests = (
        "blender_addon",
        "cli",
        "core",
        "designer/test_server.py",
        "exporters/formats",
        "exporters/inputs",
        "test_docs.py",
    )
    session.run(*PYTEST, *(f"tests/{name}" for name in tests), *session.posargs)


@nox.session(default=False, python="3.13")
def newest(session: nox.Session) -> None:
    """The newest Blender, with its Python and numpy."""
    session.install("-e", ".[test]", "bpy==5.2.*")
    session.run(*PYTEST, "tests/blender_addon", "tests/core", *session.posargs)


@nox.session
def lint(session: nox.Session) -> None:
    session.install("-e", ".[lint]")
    session.run("ruff", "check")
    session.run("ruff", "format", "--check")
    session.run(
        "npm", "install", "--prefix", "designer", "--no-package-lock", "--no-audit", "--no-fund"
    )
    session.run("npm", "run", "--prefix", "designer", "check")
    # Neither tool can follow the editable install's mapping, so give them the installed layout.
    tree = Path("build/types").resolve()
    shutil.rmtree(tree, ignore_errors=True)
    for folder in FOLDERS:
        shutil.copytree(
            folder, tree / "quasitile" / folder, ignore=shutil.ignore_patterns("node_modules")
        )
    (tree / "quasitile/__init__.py").touch()
    session.run("mypy", "-p", "quasitile", env={"MYPYPATH": str(tree)})
    session.run("mypy", "benchmarks", "scripts", "noxfile.py", env={"MYPYPATH": str(tree)})
    session.run("lint-imports", "--no-cache", env={"PYTHONPATH": str(tree)})

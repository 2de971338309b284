"""Random command lines, with small and odd values, from the flags that each command has."""

import contextlib
import io
import random
import re
from functools import cache
from pathlib import Path
from typing import Any

import typer

from quasitile.cli.app import app, main
from quasitile.core import QuasitileError
from quasitile.core.families import NAMES, get_family
from quasitile.exporters import read_tiling

_USUAL = {
    "method": "inflation projection grid strip atomic klotz recursion",
    "view": "steps window hypercube grid grid rule halves diffraction",
    "colour": "kind orientation supertile contrast metatile odd",
    "marks": "arcs arrows none",
    "start": "sun star fat chair L ab",
    "tiling": " ".join(NAMES),
    "palette": "sea f00,0f0 #123",
    "shifts": "0.2 0,0,0,0,0 1/3,0,0,0 0.1,0.2,0.3",
    "directions": "3 4 5 9",
    "ratio": "1 1/sqrt3 0.1 10",
    "line_colour": "f00 black",
    "lengths": "L=2 a=1,b=3",
    "slope": "1/tau tau 0.4 2/3",
    "pixels": "16 100",
    "size": "2x1 0.01x0.01",
    "centre": "0,0 0.3,0.1 900,5",
    "sheet": "300x200 25x25",
    "bed": "200x200 30x30",
    "edge": "20 90 2",
    "hole": "100,100,30 0,0,900",
}
_FOR_METHOD = {
    "inflation": ("--steps", "steps"),
    "projection": ("--steps", "window"),
    "grid": ("--lines", "grid"),
}
_SMALL = "0 1 1 2 3 3"
_ODD = ["", "-1", "0.5", "nan", "inf", "1e400", "9" * 25, "x", "{}", "0x0", "nan,0", "1/0", "τ"]
_SUFFIXES = (
    ["json"] * 3
    + ["svg"] * 4
    + ["png", "pdf", "dxf", "eps", "csv", "stl", "obj", "3mf", "ply", "glb"]
)


@cache
def _options(command: str) -> list[Any]:
    group: Any = typer.main.get_command(app)
    return [p for p in group.commands[command].params if p.opts[0].startswith("-")]


def _words(rng: random.Random, option: Any) -> list[str]:
    if option.is_flag:
        return [rng.choice(option.opts * 3 + option.secondary_opts)]
    values = _ODD if rng.random() < 0.08 else _USUAL.get(option.name, _SMALL).split()
    return [option.opts[0], rng.choice(values)]


def _run(rng: random.Random, folder: Path, start: list[str], often: set[str]) -> None:
    """``often`` names the options that work together, and so need trying together."""
    command, options = start[0], _options(start[0])
    words = [
        word
        for option in options
        if option.name != "output" and rng.random() < (0.5 if option.name in often else 0.02)
        for word in _words(rng, option)
    ]
    said = io.StringIO()
    try:
        with (
            contextlib.chdir(folder),
            contextlib.redirect_stdout(said),
            contextlib.redirect_stderr(said),
        ):
            status = main([*start, *words])
        flags = {flag for option in options for flag in option.opts + option.secondary_opts}
        advised = set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", said.getvalue()))
        assert advised <= flags | {"--help"}, f"{command} lacks a flag in: {said.getvalue()}"
        assert status in (0, 2) and not (status and any(folder.iterdir()))
        if command == "tiling" and (folder / "out.json").exists():
            try:
                read_tiling(folder / "out.json")
            except QuasitileError as error:
                raise AssertionError(f"It cannot read what it wrote: {error}") from None
    except Exception as error:
        error.add_note(" ".join(["quasitile", *start, *words]))
        raise
    if status:
        raise QuasitileError(said.getvalue().strip())


def tiling_command(rng: random.Random, folder: Path) -> None:
    name = rng.choice([*NAMES, "penrose", "penrose", "ammann-beenker", "multigrid"])
    # Mostly what the family can do, since a run that is refused at once tests little.
    method = rng.choice(get_family(name).methods)
    extent, view = _FOR_METHOD[method]
    size, suffix = rng.choice(_SMALL.split()), rng.choice(_SUFFIXES)
    words = ["tiling", name, "--method", method, rng.choice((extent, extent, "--radius")), size]
    view = rng.choice((view, view, "rule", "halves", "diffraction"))
    if method == "grid" and rng.random() < 0.2:
        words[-2] = "--approximant"
    if rng.random() < 0.4:
        words, suffix = [*words, "--view", view], rng.choice(("svg", "svg", "svg", "png", "pdf"))
    often = {"notched", rng.choice(("marks", "colour", "gap", "flips", "ratio", ""))}
    _run(
        rng,
        folder,
        [*words, "-o", f"out.{suffix}"],
        often | ({"trim"} if "--lines" in words else set()),
    )


def chain_command(rng: random.Random, folder: Path) -> None:
    rule = rng.choice(["fibonacci", "fibonacci", "a=bb,b=a", "a=b,b=", "a=ab,b=b", "a="])
    path = f"out.{rng.choice(('json', 'svg'))}"
    _run(rng, folder, ["chain", rule, "-o", path], {rng.choice(("steps", "slope", "phason"))})


def job_command(rng: random.Random, folder: Path) -> None:
    start = rng.choice(["puzzle --pieces 2 --no-tray", "floor --room 300mmx200mm --rotation 0"])
    _run(rng, folder, [*start.split(), "-o", "out"], {"tiling", "seed"})

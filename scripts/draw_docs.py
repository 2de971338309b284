"""Redraw the pictures in docs/pictures, with the commands that the docs show.

Needs bpy, and what blender_window.py needs.
"""

import contextlib
import re
import shlex
import sys
import tempfile
from pathlib import Path

import draw_renders
from PIL import Image

from quasitile.cli import main as quasitile

DOCS = Path(__file__).resolve().parent.parent / "docs"


def keep(source: str, name: str, box: tuple[int, int] = (900, 520)) -> None:
    """Copy a picture in, small enough for a repository."""
    image = Image.open(source).convert("RGB")
    image.thumbnail(box, Image.Resampling.LANCZOS)
    small = image.quantize(48, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    small.save(DOCS / "pictures" / name, optimize=True)


def run(command: str) -> None:
    if quasitile(shlex.split(command)):
        raise SystemExit(f"quasitile {command} failed")


def main(only: list[str]) -> None:
    """With names, only the pictures whose names contain one of them."""

    def wanted(name: str) -> bool:
        return not only or any(part in name for part in only)

    gallery = (DOCS / "gallery.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for command, name in re.findall(r"^quasitile (.* -o (\S+\.png))$", gallery, re.MULTILINE):
            if wanted(name):
                run(command)
                keep(name, name)
        if wanted("puzzle.png"):
            run("puzzle")
            keep("penrose-puzzle/solution.png", "puzzle.png", (1000, 1000))
        for name in filter(wanted, draw_renders.RENDERS):
            draw_renders.render(name, DOCS / "pictures")
        if wanted("blender-panel.png"):
            draw_renders.panel("panel.png")
            keep("panel.png", "blender-panel.png", (1400, 1000))


if __name__ == "__main__":
    main(sys.argv[1:])

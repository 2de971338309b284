"""Redraw the pictures in docs/pictures, with the commands that the docs show."""

import contextlib
import re
import shlex
import tempfile
from pathlib import Path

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


def main() -> None:
    gallery = (DOCS / "gallery.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for command, name in re.findall(r"^quasitile (.* -o (\S+\.png))$", gallery, re.MULTILINE):
            run(command)
            keep(name, name)
        run("puzzle")
        keep("penrose-puzzle/solution.png", "puzzle.png", (1000, 1000))


if __name__ == "__main__":
    main()

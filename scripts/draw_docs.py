"""Redraw the pictures in docs/pictures, with the commands that the docs show.

Needs bpy, poppler-utils, librsvg2-bin, and what blender_window.py needs.
"""

import contextlib
import re
import runpy
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import draw_renders
from PIL import Image

from quasitile.cli import main as quasitile
from quasitile.core.game import Game
from quasitile.exporters import write_tiling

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


def draw_floor() -> None:
    run("floor --room 2.4mx1.8m --hole 600,500,110 --hole 2000,1650,380x300 -o bathroom")
    keep("bathroom/preview.png", "floor.png")
    sheet = Path("bathroom/sheets/sheet-05.svg").read_text().replace("width:0.025", "width:0.6")
    subprocess.run(
        ["rsvg-convert", "-b", "white", "-o", "sheet.png"], input=sheet.encode(), check=True
    )
    keep("sheet.png", "floor-sheet.png")
    pages = []
    for page in ("2", "4"):
        command = [
            "pdftoppm",
            "-png",
            "-r",
            "100",
            "-f",
            page,
            "-singlefile",
            "bathroom/plan.pdf",
            page,
        ]
        subprocess.run(command, check=True)
        pages.append(Image.open(f"{page}.png"))
    both = Image.new("RGB", (sum(p.width for p in pages), max(p.height for p in pages)), "white")
    both.paste(pages[0])
    both.paste(pages[1], (pages[0].width, 0))
    both.save("plan.png")
    keep("plan.png", "floor-plan.png", (1400, 1000))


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
        if wanted("floor.png"):
            draw_floor()
        if wanted("outlines.png"):
            flat = runpy.run_path(str(DOCS.parent / "tests/support/flat.py"))["Flat"]("double")
            Path("flat.dxf").write_text(flat.dxf())
            run("outline flat.dxf")
            keep("flat-outlines.png", "outlines.png", (900, 700))
        if wanted("doomed.png"):
            game = Game()
            for kind, edge in (("thin", 4), ("fat", 3), ("thin", 7), ("thin", 8)):
                game.add(kind, edge)
            write_tiling("doomed.json", game.patch.tiling)
            run("check doomed.json -o doomed.png")
            keep("doomed.png", "doomed.png", (500, 420))
        for name in filter(wanted, draw_renders.RENDERS):
            draw_renders.render(name, DOCS / "pictures")
        if wanted("blender-panel.png"):
            draw_renders.panel("panel.png")
            keep("panel.png", "blender-panel.png", (1400, 1000))


if __name__ == "__main__":
    main(sys.argv[1:])

"""Redraw the pictures in docs/pictures, with the commands that the docs show.

Needs bpy, Chromium, and what blender_window.py needs.
"""

import contextlib
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import draw_renders
import pypdfium2
from PIL import Image, ImageOps
from playwright.sync_api import sync_playwright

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


def side_by_side(pictures: list[Image.Image]) -> str:
    """Of one size. Returns the file."""
    width, height = pictures[0].size
    row = Image.new("RGB", (len(pictures) * (width + 20) - 20, height), "white")
    for number, picture in enumerate(pictures):
        row.paste(picture, (number * (width + 20), 0))
    row.save("row.png")
    return "row.png"


def draw_floor() -> None:
    page = (DOCS / "floors.md").read_text(encoding="utf-8")
    for command in re.findall("^quasitile (.*)", page, re.MULTILINE)[:2]:
        run(command)
    keep("field/preview.png", "floor.png")
    keep("rim/sheets.png", "floor-sheet.png", (1200, 900))
    plan = pypdfium2.PdfDocument("field/plan.pdf")
    pages = [plan[number].render(scale=1.4).to_pil() for number in (0, 1, 4)]
    keep(side_by_side(pages), "floor-plan.png", (1400, 1000))


def draw_notches() -> None:
    """Draw the same few rhombs with classic notches and with deep ones."""
    pictures: list[Image.Image] = []
    for notch in ("classic", "deep"):
        run(f"tiling penrose --radius 0.1 --notch {notch} --gap 0.6 --pixels 800 -o {notch}.png")
        pictures.append(Image.open(f"{notch}.png"))
    keep(side_by_side(pictures), "notches.png", (900, 450))


def draw_sides() -> None:
    """Draw rhombs, and below them kites and darts, with each of three shapes of side."""
    rows: list[Image.Image] = []
    for start in ("penrose --start star --steps 1", "kite-dart --start star --steps 1"):
        pictures: list[Image.Image] = []
        for notch in ("deep", "wave", "knob"):
            run(f"tiling {start} --notch {notch} --edge 30 --gap 0.6 --pixels 700 -o {notch}.png")
            pictures.append(ImageOps.pad(Image.open(f"{notch}.png"), (700, 700), color="white"))
        rows.append(Image.open(side_by_side(pictures)).copy())
    both = Image.new("RGB", (rows[0].width, 2 * rows[0].height), "white")
    for number, row in enumerate(rows):
        both.paste(row, (0, number * row.height))
    both.save("sides.png")
    keep("sides.png", "sides.png", (1200, 800))


def draw_designer() -> None:
    command = [sys.executable, "-m", "quasitile.cli", "design", "--no-browser"]
    with (
        sync_playwright() as playwright,
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
    ):
        assert server.stdout is not None
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1360, "height": 850})
        page.goto(server.stdout.readline())
        page.get_by_role("button", name="Next: Pattern").click()
        page.get_by_role("button", name="Spectres").wait_for()
        page.wait_for_timeout(500)
        page.screenshot(path="designer.png")
        server.terminate()
    keep("designer.png", "designer.png", (1360, 850))


def draw_sphinx_rule() -> None:
    run("tiling examples/sphinx.json --view rule -o rule.png")
    keep("rule.png", "sphinx-rule.png", (600, 400))


def draw_puzzle() -> None:
    run("puzzle")
    keep("penrose-puzzle/solution.png", "puzzle.png", (1000, 1000))


def draw_outlines() -> None:
    flat = runpy.run_path(str(DOCS.parent / "tests/support/flat.py"))["Flat"]("double")
    Path("flat.dxf").write_text(flat.dxf())
    run("outline flat.dxf")
    keep("flat-outlines.png", "outlines.png", (900, 700))


def draw_doomed() -> None:
    game = Game()
    for kind, edge in (("thin", 4), ("fat", 3), ("thin", 7), ("thin", 8)):
        game.add(kind, edge)
    write_tiling("doomed.json", game.patch.tiling)
    run("check doomed.json -o doomed.png")
    keep("doomed.png", "doomed.png", (500, 420))


DRAWERS = {
    "sphinx-rule.png": draw_sphinx_rule,
    "puzzle.png": draw_puzzle,
    "notches.png": draw_notches,
    "sides.png": draw_sides,
    "floor.png": draw_floor,
    "designer.png": draw_designer,
    "outlines.png": draw_outlines,
    "doomed.png": draw_doomed,
}


def main(only: list[str]) -> None:
    """Draw every picture, or only those whose names contain one of these words."""

    def wanted(name: str) -> bool:
        return not only or any(part in name for part in only)

    gallery = (DOCS / "gallery.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copytree(DOCS.parent / "examples", "examples")
        for command, name in re.findall(r"^quasitile (.* -o (\S+\.png))$", gallery, re.MULTILINE):
            if wanted(name):
                run(command)
                keep(name, name)
        for name in filter(wanted, DRAWERS):
            DRAWERS[name]()
        for name in filter(wanted, draw_renders.RENDERS):
            draw_renders.render(name, DOCS / "pictures")
        if wanted("blender-panel.png"):
            draw_renders.panel("panel.png")
            keep("panel.png", "blender-panel.png", (1400, 1000))


if __name__ == "__main__":
    main(sys.argv[1:])

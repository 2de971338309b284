"""The same request gives the same job through the command, Python, Blender and the designer.

It lies with the add-on's tests because it needs Blender. The designer makes only floors.
"""

import json
import math
import zipfile
from pathlib import Path

import bpy
import numpy as np
import pypdf
import pytest
import shapely
from PIL import Image

from quasitile.cli.app import COMMANDS
from quasitile.core import generate
from quasitile.core.basics.options import chosen
from quasitile.designer.session import Session
from quasitile.exporters import (
    CutOptions,
    FloorOptions,
    PuzzleOptions,
    Style,
    write_floor,
    write_puzzle,
    write_tiling,
)
from quasitile.exporters.inputs.flags import words_for

ops = bpy.ops.quasitile
SIDE = 600.0
PATTERN = {"edge": 120.0, "grout": 3.0, "centre": (250.0, 310.0), "rotation": 12.0}
COLOURS = ["c4553b", "2f6f95"]


def flags(command, values):
    options = COMMANDS[command].options
    return [word for name, value in values.items() for word in words_for(options[name], value)]


def job_in(folder, name):
    """The record holds the checksum of every other file, so equal records are equal jobs."""
    return json.loads(Path(folder, f"{name}.json").read_text())


def words_of_plan(folder):
    pages = pypdf.PdfReader(f"{folder}/plan.pdf").pages
    return ["".join(page.extract_text().split()) for page in pages]


def preview_within_the_walls(folder):
    return np.asarray(Image.open(f"{folder}/preview.png").convert("RGB"))[48:-48, 48:-48]


def floor_by_blender(pattern, export):
    bpy.ops.mesh.primitive_plane_add(size=SIDE / 1000)
    ops.add_floor()
    settings = bpy.context.object.quasitile
    settings.family = pattern["tiling"]
    settings.edge, settings.gap = pattern["edge"] / 1000, pattern["grout"] / 1000
    settings.floor.centre = [length / 1000 for length in pattern["centre"]]
    settings.floor.rotation = math.radians(pattern["rotation"])
    settings.floor.colour, settings.floor.palette = pattern["colour"], pattern["palette"]
    ops.export_floor(directory=str(Path("blender").resolve()), **export)


def floor_by_designer(values):
    Path("scratch").mkdir()
    session = Session(Path("scratch").resolve())
    corners = [[0, 0], [SIDE, 0], [SIDE, SIDE], [0, SIDE]]
    design = {
        "room": {"corners": corners, "holes": [], "door": None},
        "options": {name: value for name, value in values.items() if name != "palette"},
        "colours": COLOURS,
        "shares": None,
        "picks": [],
        "inInches": False,
    }
    session.answers["nest"](json.loads(json.dumps(design)))
    job = session.jobs.latest
    job.thread.join()
    assert "download" in job.state, job.state
    zipfile.ZipFile(job.archive).extractall("designer")


@pytest.mark.parametrize(
    ("pattern", "export"),
    [
        # The kerf is the usual one, which is not the saw's own.
        ({"tiling": "penrose", "colour": "kind"}, {"machine": "saw", "kerf": 0.2, "pack": 3}),
        (
            {"tiling": "kite-dart", "colour": "random"},
            {"machine": "waterjet", "engrave": True, "margin": 5.0, "paper": "letter"},
        ),
    ],
)
def test_a_floor(run, pattern, export):
    pattern = PATTERN | pattern | {"palette": ",".join(COLOURS)}
    values = pattern | export
    run("floor", "--room", f"{SIDE}x{SIDE}", *flags("floor", values), "-o", "command")
    options, cut = chosen(FloorOptions, values), chosen(CutOptions, values)
    write_floor("python", shapely.box(0, 0, SIDE, SIDE), options, cut)
    floor_by_blender(pattern, export)
    floor_by_designer(values)
    expected = job_in("command", "floor")
    assert export.items() <= expected["options"].items()
    for front in ("python", "blender", "designer"):
        job = job_in(front, "floor")
        # A front may start the room's outline at another corner. The plan and the preview then
        # draw the same wall from that corner, so they are compared by what they show.
        assert shapely.Polygon(job["room"]["outer"]).equals(shapely.box(0, 0, SIDE, SIDE))
        drawn = {name: expected["files"][name] for name in ("plan.pdf", "preview.png")}
        job |= {"room": expected["room"], "files": job["files"] | drawn}
        is_same = job == expected  # To list the differences of two records takes pytest very long.
        assert is_same, (front, [name for name in job if job[name] != expected[name]])
        assert words_of_plan(front) == words_of_plan("command"), front
        assert np.array_equal(*map(preview_within_the_walls, (front, "command"))), front


@pytest.mark.parametrize(
    "export", [{"interlock": True, "pieces": 2}, {"pieces": 3, "kerf": 0.2, "clearance": 0.3}]
)
def test_a_puzzle(run, tiling, export):
    values = {"tiling": "kite-dart", "edge": 40.0, "thickness": 3.0} | export
    run("puzzle", *flags("puzzle", values), "-o", "command")
    cut = chosen(CutOptions, values) if "kerf" in values else None
    write_puzzle("python", chosen(PuzzleOptions, values), cut)
    settings = tiling.quasitile
    settings.family, settings.edge, settings.thickness = "kite-dart", 0.04, 0.003
    ops.export_puzzle(directory=str(Path("blender").resolve()), **export)
    assert job_in("python", "puzzle") == job_in("command", "puzzle") == job_in("blender", "puzzle")


@pytest.mark.parametrize("suffix", [".svg", ".stl"])
def test_a_tiling(run, tiling, suffix):
    style = {"edge": 30.0, "gap": 1.0, "thickness": 4.0, "notch": "deep", "marks": "arcs"}
    run("tiling", "penrose", "--steps", 1, *flags("tiling", style), "-o", f"command{suffix}")
    write_tiling(f"python{suffix}", generate("penrose", steps=1), Style(**style))
    settings = tiling.quasitile
    settings.steps, settings.notched, settings.marks = 1, True, "arcs"
    ops.export_tiling(filepath=str(Path(f"blender{suffix}").resolve()))
    files = [Path(front + suffix).read_bytes() for front in ("command", "python", "blender")]
    assert files[0] == files[1] == files[2]

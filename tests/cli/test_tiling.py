import contextlib
import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest


def test_json_then_a_picture_of_it(run, tmp_path):
    assert "by grid" in run(
        "tiling", "multigrid", "--shifts", "-0.1,1/3,0", "--radius", 4, "-o", "t.json"
    )
    saved = json.loads((tmp_path / "t.json").read_text())
    assert saved["shifts"] == ["-1/10", "1/3", "0"]
    run("tiling", "t.json", "-o", "t.svg")
    assert len(ElementTree.parse(tmp_path / "t.svg").findall(".//{*}polygon")) == len(
        saved["tiles"]
    )


@pytest.mark.parametrize(
    ("arguments", "element", "count"),
    [
        ("chair --view steps --steps 2 --colour supertile", "polygon", 1 + 4 + 16),
        ("ammann-beenker --view hypercube", "polyline", 32),
        ("ammann-beenker --view window --steps 8", "circle", 177),
        ("ammann-beenker --method projection --steps 1 --marks arrows", "polyline", 8),
        ("penrose --view grid --lines 7", "polyline", 35),
        ("penrose --view grid --lines 7", "polygon", 490),
        ("penrose --steps 0 --start fat --marks arrows", "polyline", 6),
        ("kite-dart --steps 0 --marks arcs", "polyline", 10),
    ],
)
def test_views(run, tmp_path, arguments, element, count):
    for suffix in ("svg", "png", "pdf", "dxf"):
        run("tiling", *arguments.split(), "--pixels", 200, "-o", f"t.{suffix}")
    assert len(ElementTree.parse(tmp_path / "t.svg").findall(f".//{{*}}{element}")) == count


@pytest.mark.parametrize(
    ("arguments", "cause"),
    {
        "penrose": "--output",
        "penrose -o t.bmp": ".svg",
        "penrose --radius 1e9 -o t.svg": "largest that works is --radius 718",
        "penrose --steps 40 -o t.dxf": "--steps 10",
        "penrose --pixels 999999 -o t.png": "10,000",
        "penrose --gap 30 -o t.stl": "widest",
        "penrose --view grid -o t.stl": ".pdf",
        "penrose --colour supertile --method grid -o t.svg": "needs inflation",
        "penrose --palette plaid -o t.svg": "hex colours",
        "penrose --size 4 -o t.svg": "two numbers",
        "chair --marks arcs -o t.svg": "no arcs",
        "missing.json -o t.svg": "no file",
    }.items(),
)
def test_bad_input(refused, arguments, cause):
    assert cause in refused("tiling", *arguments.split())


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_long_work_shows_a_bar_on_a_terminal_only(tmp_path):
    script = (
        "from quasitile.cli import main, terminal; terminal._PATIENCE = 0;"
        "main(['tiling', 'penrose', '-o', 't.png'])"
    )
    command, settings = [sys.executable, "-c", script], {"cwd": tmp_path, "check": True}
    assert subprocess.run(command, capture_output=True, **settings).stderr == b""
    screen, terminal = os.openpty()
    subprocess.run(command, stderr=terminal, env=os.environ | {"TERM": "xterm"}, **settings)
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):
        while block := os.read(screen, 4096):
            shown += block
    assert b"100%" in shown


def test_a_saved_patch_whose_notches_collide_gets_a_warning(run):
    run("tiling", "penrose", "--radius", 3, "-o", "legal.json")
    run("tiling", "penrose", "--radius", 3, "--flips", 5, "-o", "flipped.json")
    printed = run("tiling", "flipped.json", "--notched", "-o", "t.svg")
    assert "Warning: The patch breaks the rules, so notches collide" in printed
    assert "collide" not in run("tiling", "flipped.json", "-o", "t.svg")
    assert "collide" not in run("tiling", "legal.json", "--notched", "-o", "t.svg")

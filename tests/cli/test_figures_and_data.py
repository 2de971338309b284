"""Views, lines, EPS, CSV and textures, read back as their users would."""

import csv
import json
import os
import shutil
import subprocess

import ezdxf
import numpy as np
import pytest
import shapely
from lxml import etree
from PIL import Image
from scipy.spatial import KDTree
from support.tilings import EXAMPLES

from quasitile.cli import main
from quasitile.core import generate
from quasitile.core.basics.arrays import padded
from quasitile.core.families import NAMES, get_family
from quasitile.exporters.appearance.colouring import Scheme, colouring


def shapes(path, layer="", tag="polygon"):
    """In a layer whose name starts so, with y up."""
    found = etree.parse(path).xpath(f"/*/*[starts-with(@id, '{layer}')]//*[local-name()='{tag}']")
    return [
        np.array([p.split(",") for p in e.get("points").split()], float) * (1, -1) for e in found
    ]


def test_halves_fill_the_enlarged_start_exactly(run):
    run(
        "tiling",
        "ammann-beenker",
        "--view",
        "halves",
        "--start",
        "square",
        "--steps",
        2,
        "--edge",
        1,
        "-o",
        "a.svg",
    )
    halves, rhombs = shapes("a.svg", "square"), shapes("a.svg", "rhomb")
    assert [*map(len, halves)] == [3] * 34 and len(rhombs) == 24
    assert sum(shapely.Polygon(ring).area for ring in halves + rhombs) == pytest.approx(
        (1 + 2**0.5) ** 4, abs=0.01
    )


@pytest.mark.parametrize("name", [name for name in NAMES if get_family(name).substitution])
def test_each_rule_shows_every_tile_with_its_children(run, name):
    run("tiling", name, "--view", "rule", "-o", "a.svg")
    labels = etree.parse("a.svg").xpath("//*[local-name()='text']/text()")
    if name in ("hat", "spectre"):
        assert (
            labels == ["plain", "compound"]
            and len(shapes("a.svg")) == {"hat": 18, "spectre": 20}[name]
        )
        return
    family, parents = get_family(name), shapely.polygons(padded(shapes("a.svg", "parent")))
    assert labels == list(family.kinds)
    fills = [
        shapely.Polygon(r)
        for layer in (*family.kinds, "orientation")
        for r in shapes("a.svg", layer)
    ]
    union = shapely.union_all(shapely.buffer(fills, 0.01))
    assert (shapely.area(parents & union) / shapely.area(parents)).min() > (
        0.85 if name == "penrose-p1" else 0.999
    )


def test_views_that_a_family_lacks(refused):
    assert "--view rule" in refused("tiling", "chair", "--view", "halves", "-o", "a.svg")
    assert "needs inflation" in refused("tiling", "socolar", "--view", "rule", "-o", "a.svg")
    assert "choose kind" in refused("tiling", "spectre", "--colour", "metatile", "-o", "a.svg")
    assert "notches would not fit" in refused(
        "tiling", "penrose", "--flips", 5, "--notched", "-o", "a.svg"
    )


def test_the_window_is_at_the_tilings_scale(run):
    run("tiling", "ammann-beenker", "--view", "window", "--steps", 8, "-o", "a.svg")
    (window,), square = shapes("a.svg", "window"), shapes("a.svg", "square")[0]
    assert shapely.Polygon(window).length / 8 == pytest.approx(
        shapely.Polygon(square).length / 4, abs=1e-3
    )


def test_discs_have_the_areas_of_their_peaks(run):
    for name in ("a.svg", "a.csv"):
        run("tiling", "ammann-beenker", "--view", "diffraction", "--radius", 60, "-o", name)
    peaks = np.genfromtxt("a.csv", delimiter=",", skip_header=1, usecols=(0, 1, 2))
    circles = etree.parse("a.svg").xpath("//*[local-name()='circle']")
    discs = np.array([[float(c.get(key)) for key in ("cx", "cy", "r")] for c in circles])
    places = (discs[:, :2] - discs[0, :2]) * (1, -1)
    distances, nearest = KDTree(peaks[:, :2]).query(
        places * np.ptp(peaks[:, 0]) / np.ptp(places[:, 0])
    )
    assert len(discs) == len(peaks) > 500 and distances.max() < 1e-3
    assert (discs[:, 2] / discs[0, 2]) ** 2 == pytest.approx(peaks[nearest, 2], abs=1e-4)


@pytest.mark.parametrize("name", ["ammann-beenker", "penrose"])
def test_an_approximants_png_is_a_seamless_period(run, name):
    assert "Its periods are" in run(
        "tiling", name, "--approximant", 2, "--pixels", 300, "-o", "a.png"
    )
    pixels, cell = np.asarray(Image.open("a.png"), float), generate(name, approximant=2)
    assert pixels.shape[0] / pixels.shape[1] == pytest.approx(
        cell.periods[1, 1] / cell.periods[0, 0], abs=0.004
    )
    assert pixels.min(axis=2).max() < 200  # No paper shows.
    # Each tile's colour is at its centre, wrapped round into the picture.
    shares = (cell.centres / np.diag(cell.periods) * (1, -1) + 0.5) % 1
    x, y = (shares * pixels.shape[1::-1]).astype(int).T % np.array(pixels.shape[1::-1])[:, None]
    assert np.array_equal(pixels[y, x, 0] > 150, cell.kinds == 1)
    for axis in (0, 1):
        steps = np.abs(pixels - np.roll(pixels, 1, axis)).mean(axis=(1 - axis, 2))
        assert steps[0] <= steps[1:].max()


@pytest.mark.parametrize("name", ["penrose-p1", "hat", "icosahedral"])
def test_csv_has_each_tiles_centre_turn_kind_and_neighbours(run, tmp_path, name):
    for _ in range(2):  # The second run replaces our own file.
        run("tiling", name, "--radius", 4, "--edge", 10, "-o", "a.csv")
    rows, tiling = (
        list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines())),
        generate(name, radius=4),
    )
    assert [row["kind"] for row in rows] == [tiling.family.kinds[k] for k in tiling.kinds]
    pairs = {(int(row["tile"]), int(other)) for row in rows for other in row["neighbours"].split()}
    assert pairs == {(*pair[::way],) for pair in tiling.neighbours.tolist() for way in (1, -1)}
    if name != "icosahedral":
        for row, polygon in zip(rows, tiling.polygons * 10, strict=True):
            tile, turn = (
                tiling.family.prototiles[tiling.family.kinds.index(row["kind"])],
                float(row["angle"]),
            )
            outline = (tile.outline - shapely.Polygon(tile.outline).centroid.coords[0]) @ (1, 1j)
            corners = 10 * outline * np.exp(1j * np.radians(turn)) + complex(
                float(row["x"]), float(row["y"])
            )
            assert corners == pytest.approx(polygon[: len(corners)] @ (1, 1j), abs=1e-4)


@pytest.mark.skipif(not (shutil.which("gs") or os.environ.get("CI")), reason="needs ghostscript")
@pytest.mark.parametrize(
    "command",
    [
        "tiling penrose --radius 3 --marks arcs --line-colour f00 --line-width 2",
        "chain --method klotz",
    ],
)
def test_ghostscript_draws_the_eps_as_the_png_is(run, command):
    run(*command.split(), "-o", "a.eps")
    run(*command.split(), "-o", "a.png")
    gs = "gs -q -dSAFER -dEPSCrop -sDEVICE=png16m -r200 -o b.png a.eps"
    assert subprocess.run(gs.split(), capture_output=True, check=True).stdout == b""
    ours, theirs = (
        np.asarray(Image.open(n).resize((60, 60), Image.BOX), float) for n in ("a.png", "b.png")
    )
    assert np.abs(ours - theirs).mean() < 3


@pytest.mark.parametrize(
    "command", ["tiling penrose --radius 2", "tiling hat --gap 2", "chain", "chain --method strip"]
)
def test_lines_have_the_colour_and_the_width_asked_for(run, tmp_path, command):
    run(*command.split(), "--line-colour", "#c0ffee", "--line-width", "0.07", "-o", "a.svg")
    assert 'stroke="#c0ffee" stroke-width="0.07"' in (tmp_path / "a.svg").read_text()
    run(*command.split(), "--line-width", "0", "-o", "a.svg")
    assert not etree.parse("a.svg").xpath("//*[@stroke and @fill != 'none']")


def test_a_chains_lengths_and_colours(run, refused, tmp_path):
    run("chain", "--steps", 3, "--lengths", "L=3,S=0.5", "--palette", "f00,00f", "-o", "a.svg")
    long, short = (np.ptp(shapes("a.svg", f"letter-{k}")[0][:, 0]) for k in (0, 1))
    assert long / short == pytest.approx(6, 1e-3)
    assert etree.parse("a.svg").xpath("//*[@id='letter-0']/*/@fill") == ["#ff0000"]
    run("chain", "--steps", 3, "--lengths", "L=3", "-o", "a.json")
    assert json.loads((tmp_path / "a.json").read_text())["positions"] == [0, 3, 4, 7]
    assert "choose S or L" in refused("chain", "--lengths", "X=2")
    assert "L=1.618" in refused("chain", "--lengths", "1.6,1")


@pytest.mark.parametrize("rule", ['{"S"->{"L"}, "L"->{"L","S"}}', '{"S": ["L"], "L": ["L", "S"]}'])
def test_rules_and_words_as_lists(run, rule):
    printed = run("chain", rule, "--start", '["L"]', "--steps", 3, "--count", '{"L","S"}')
    assert printed.startswith("LSLLS\n") and '{"L","S"}: 2' in printed


def test_dxf_is_clean_and_can_be_added_to(run):
    run("tiling", "socolar", "--radius", 9, "-o", "a.dxf")
    document = ezdxf.readfile("a.dxf")
    audit, handles = document.audit(), [entity.dxf.handle for entity in document.modelspace()]
    assert (
        not audit.errors
        and not audit.fixes
        and len(set(handles)) == len(generate("socolar", radius=9))
    )
    assert int(document.header["$HANDSEED"], 16) > max(int(handle, 16) for handle in handles)


def test_a_saved_patch_is_inflated_flipped_and_viewed(run, refused, tmp_path):
    run("tiling", "penrose", "--radius", 2, "--edge", 30, "-o", "a.json")
    run("tiling", "a.json", "--steps", 2, "--colour", "supertile", "-o", "b.json")
    a, b = (json.loads((tmp_path / name).read_text()) for name in ("a.json", "b.json"))
    assert b["edge"] == 30 and set(b["parents"]) and 6.8 < len(b["tiles"]) / len(a["tiles"]) < 8.5
    run("tiling", "b.json", "--flips", 9, "--seed", 4, "-o", "c.json")
    assert "illegal" in run("check", "c.json")
    run("tiling", "a.json", "--view", "steps", "--steps", 2, "-o", "a.svg")
    for words, cause in (
        ("--radius 3", "leave out --radius"),
        ("--seed 1", "leave out --seed"),
        ("--view window", "not a saved patch"),
    ):
        assert cause in refused("tiling", "a.json", *words.split(), "-o", "d.svg")


def test_a_faulty_substitution_is_drawn(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.json").write_text(
        (EXAMPLES / "table.json").read_text().replace("[4, 0]", "[4, 1]")
    )
    for command in ("tiling mine.json -o a.svg", "puzzle --tiling mine.json"):
        assert main(command.split()) == 2 and "as mine-fault.svg shows" in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mine-fault.svg", "mine.json"]
    whole = shapely.Polygon(shapes("mine-fault.svg", "parent")[0]).area
    # The last shape of each layer is its key.
    areas = [
        sum(shapely.Polygon(r).area for r in shapes("mine-fault.svg", n)[:-1])
        for n in ("gap", "overlap", "outside")
    ]
    assert areas == pytest.approx([whole / 8, 0, whole / 8], rel=1e-3)


@pytest.mark.parametrize("name", ["penrose", "ammann-beenker"])
@pytest.mark.parametrize("number", [1, 2, 3])
def test_contrast_holds_across_an_approximants_seams(name, number):
    cell = generate(name, approximant=number)
    groups = np.tile(colouring(cell, Scheme("contrast")).groups, 9)
    moves = (np.argwhere(np.ones((3, 3))) - 1) @ cell.periods
    tiles = shapely.polygons(np.concatenate([cell.polygons + move for move in moves]))
    a, b = shapely.STRtree(tiles).query(grown := shapely.buffer(tiles, 1e-6), "intersects")
    touch = (shapely.area(grown[a] & grown[b]) > 1e-6) & (a % len(cell) != b % len(cell))
    assert touch.sum() > 20 * len(cell) and (groups[a] != groups[b])[touch].all()


def test_notches_that_cannot_fit_are_refused_or_pointed_out(run, refused):
    for number in (1, 2, 3):
        told = refused("tiling", "penrose", "--approximant", number, "--notched", "-o", "a.svg")
        assert "would not fit" in told
    for flips in (0, 20):
        run("tiling", "penrose", "--radius", 3, "--flips", flips, "-o", "p.json")
        assert ("collide" in run("tiling", "p.json", "--notched", "-o", "p.svg")) == bool(flips)


def test_what_a_first_time_user_typed(run, refused, tmp_path):
    assert "Turtles" in run("tiling", "hat", "--ratio", "1/sqrt3", "--steps", 1, "-o", "t.json")
    assert "their own --ratio" in refused("tiling", "t.json", "--ratio", 2, "-o", "t.svg")
    assert "socolar has none" in refused("tiling", "socolar", "--view", "rule", "-o", "t.svg")
    assert "play DRAWING" in refused("tiling", "drawn.svg", "--steps", 1, "-o", "t.svg")
    run("chain", "fibonacci", "--lengths", "L=tau,S=1", "-o", "c.svg")
    (tmp_path / "bare.json").write_text(json.dumps(generate("penrose", steps=0).polygons.tolist()))
    assert "5 pieces" in run("puzzle", "bare.json")
    (tmp_path / "own.json").write_text('{"factor": 2, "tiles": {}}')
    assert "quasitile-substitution" in refused("tiling", "own.json", "-o", "t.svg")
    run("tiling", "hat", "--radius", 20, "--view", "diffraction", "-o", "d.csv")
    peaks = np.loadtxt(tmp_path / "d.csv", delimiter=",", skiprows=1, usecols=range(3))
    assert peaks[0].tolist() == [0, 0, 1] and peaks[:, 2].max() == 1

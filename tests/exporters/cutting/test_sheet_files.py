"""Every kind of sheet, in a program that drives a laser."""

from collections import Counter

import ezdxf
import numpy as np
import pytest
import shapely
from support.sheets import cut_parts, dxf_layers, in_meerk40t, misfit, svg_paths

from quasitile.exporters import CutOptions, FloorOptions, PuzzleOptions, write_floor, write_puzzle

ROOM = shapely.box(0, 0, 420, 380) - shapely.Point(300, 200).buffer(12)


def floor(cut=None, **options):
    options = FloorOptions(centre=(200, 200), rotation=0, spares=0, **options)
    return lambda folder: write_floor(folder, ROOM, options, cut)


def puzzle(cut=None, **options):
    options = PuzzleOptions(machine="laser", pieces=5, **options)
    return lambda folder: write_puzzle(folder, options, cut)


JOBS = {
    "floor": floor(),
    "curved floor": floor(notched=True, marks="arcs"),
    "shared lines": floor(CutOptions(shared_lines=True), edge=70),
    "water jet": floor(machine="waterjet"),
    "puzzle": puzzle(),
    "tray by itself": puzzle(CutOptions(by_kind=True), marks="arrows"),
    "jigsaw": puzzle(interlock=True, tiling="kite-dart"),
}


@pytest.mark.filterwarnings("ignore::DeprecationWarning:meerk40t")
@pytest.mark.parametrize("job", JOBS)
def test_meerk40t_cuts_outlines_and_holes_and_engraves_marks(tmp_path, monkeypatch, job):
    monkeypatch.setenv("HOME", str(tmp_path))  # where it keeps its settings
    record, holes = JOBS[job](tmp_path / "job"), 0
    for sheet in [*record["sheets"], *[record["test_cut"]] * (job == "floor")]:
        layers = {
            name: len(paths) for name, paths in dxf_layers(tmp_path / "job" / sheet["dxf"]).items()
        }
        expected = {
            "op cut": layers["CUT"] + layers.get("HOLES", 0),
            "op engrave": layers.get("MARK", 0),
        }
        assert len(svg_paths(tmp_path / "job" / sheet["svg"])[1]) == sum(layers.values())
        for form in ("dxf", "svg"):
            assert in_meerk40t(tmp_path / "job" / sheet[form]) == Counter(expected), sheet[form]
        holes += layers.get("HOLES", 0) * ("pieces" in sheet)
    assert holes or job != "floor"


@pytest.mark.parametrize(
    "options", [{"notched": True, "tip_radius": 3}, {"tiling": "spectre", "notched": True}]
)
def test_curves_are_written_as_a_few_arcs(tmp_path, options):
    record = floor(CutOptions(kerf=0), **options)(tmp_path)
    planned = {
        piece["id"]: shapely.Polygon(piece["outer"], piece["holes"]) for piece in record["pieces"]
    }
    written = 0
    for sheet in record["sheets"]:
        paths = ezdxf.readfile(tmp_path / sheet["dxf"]).modelspace().query('*[layer=="CUT"]')
        written += sum(map(len, paths))
        for id, part in zip(sheet["pieces"], cut_parts(tmp_path / sheet["dxf"]), strict=True):
            assert misfit(part, planned[id]) < 0.05
    assert written < np.sum(shapely.get_num_coordinates([*planned.values()])) / 3

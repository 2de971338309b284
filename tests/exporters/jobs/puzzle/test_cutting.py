"""A set for a laser, read back from its sheets."""

import json
import re
from itertools import combinations

import numpy as np
import pytest
import shapely
from PIL import Image
from support.sheets import cut_parts, dxf_layers, misfit

from quasitile.core import QuasitileError
from quasitile.exporters import CutOptions, PuzzleOptions, write_puzzle
from quasitile.exporters.geometry.lettering import lettering
from quasitile.exporters.jobs.puzzle.laser.sheets import cut_set
from quasitile.exporters.jobs.puzzle.patch import flat_patch
from quasitile.exporters.jobs.puzzle.pieces import make_pieces

OPTIONS = PuzzleOptions(machine="laser", pieces=40)


@pytest.fixture(scope="module", params=[(400, 300), (200, 150)], ids=str)
def cut(request, tmp_path_factory):
    folder, stock = tmp_path_factory.mktemp("laser"), CutOptions(sheet=request.param)
    record = write_puzzle(folder, OPTIONS, stock)
    return folder, record, cut_set(flat_patch(OPTIONS), make_pieces(OPTIONS), None, OPTIONS, stock)


def test_only_what_a_laser_needs_is_written(cut, tmp_path):
    folder, record, _ = cut
    assert {path.suffix for path in folder.rglob("*.*")} == {
        ".svg",
        ".dxf",
        ".png",
        ".json",
        ".pdf",
    }
    assert json.loads((folder / "puzzle.json").read_text())["notch"] == "deep"
    assert sum(piece["count"] for piece in record["pieces"]) == 40
    # Far larger than the default bed.
    assert write_puzzle(tmp_path, PuzzleOptions(machine="laser", pieces=1, edge=200))["sheets"]
    with pytest.raises(QuasitileError, match="not a laser"):
        PuzzleOptions(machine="laser", bed=(300, 200))


def test_parts_keep_apart_and_none_is_cut_after_what_surrounds_it(cut):
    folder, record, _ = cut
    ids, in_waste = [], 0
    for sheet in record["sheets"]:
        parts = cut_parts(folder / sheet["dxf"])
        assert "HOLES" not in dxf_layers(folder / sheet["dxf"])
        assert shapely.box(0, 0, *record["options"]["sheet"]).buffer(-4.98).contains(parts).all()
        for (first, a), (second, b) in combinations(zip(sheet["pieces"], parts, strict=True), 2):
            assert a.distance(b) > 2 - 0.04
            assert not (second.isdigit() and not first.isdigit())
            in_waste += second.startswith("frame") and b.convex_hull.contains(a)
        ids += sheet["pieces"]
    assert sorted(int(id) for id in ids if id.isdigit()) == list(range(1, 41))
    assert in_waste >= (15 if record["options"]["sheet"][0] == 400 else 1)


def test_each_tray_part_is_the_shape_and_bears_the_label_that_the_picture_gives_it(cut):
    folder, record, planned = cut
    mapped = {label: shape for layer in planned.maps for label, shape in layer.parts.items()}
    picture, seen = (folder / "solution.svg").read_text(), set()
    for sheet in record["sheets"]:
        marks = [shapely.LineString(p) for p, _ in dxf_layers(folder / sheet["dxf"])["MARK"]]
        for id, part in zip(sheet["pieces"], cut_parts(folder / sheet["dxf"]), strict=True):
            if not id.isdigit():
                seen.add(label := id[0].upper() + id.split("-")[1])
                assert f">{label}<" in picture
                assert abs(part.buffer(-0.1).area / mapped[label].area - 1) < 0.002
                engraved = shapely.union_all([mark for mark in marks if part.contains(mark)])
                text = shapely.union_all([*map(shapely.LineString, lettering(label, 1))])
                scaled = shapely.affinity.scale(text, *[engraved.length / text.length] * 2)
                assert misfit(engraved.buffer(0.1), scaled.buffer(0.1)) < 0.1
    assert seen == set(mapped)


def test_the_frame_holds_the_patch_and_bridges_every_seam_of_the_base(cut):
    base, frame = (np.array(list(layer.parts.values())) for layer in cut[2].maps)
    tray = cut[2].tray
    ring = tray.outline - tray.pocket - cut[2].gap
    assert (ring ^ shapely.union_all(frame)).area < 12 * len(frame) + 20

    def seams(parts):
        closed = shapely.union_all(shapely.buffer(parts, 0.25)) & ring
        return (closed - shapely.union_all(parts)).buffer(-0.06) & tray.outline.buffer(-1.5)

    if len(base) > 1:
        assert not seams(base).is_empty and seams(base).distance(seams(frame)) > 10


def test_a_frame_is_one_part_with_a_gap_for_a_finger(tmp_path):
    record = write_puzzle(
        tmp_path, PuzzleOptions(machine="laser", pieces=5), CutOptions(by_kind=True)
    )
    (sheet,) = (sheet for sheet in record["sheets"] if sheet["material"] == "tray")
    parts = dict(zip(sheet["pieces"], cut_parts(tmp_path / sheet["dxf"]), strict=True))
    assert sorted(parts) == ["base-1", "frame-1"]
    frame = parts["frame-1"]
    # A finger 16 mm wide gets in from outside, and one of 20 mm shows that there is a frame at all.
    for radius, is_closed in ((8, False), (10, True)):
        holes = [shapely.Polygon(ring).area for ring in frame.buffer(radius).interiors]
        assert (max(holes, default=0) > 500) == is_closed


@pytest.mark.full_effort
def test_the_sheets_have_a_preview_and_lines_of_the_width_asked_for(run, tmp_path):
    run(
        "puzzle",
        "--machine",
        "laser",
        "--pieces",
        4,
        "--sheet",
        "A4",
        "--line-width",
        0.001,
        "-o",
        "a",
    )
    for name in ("sheets/sheet-1.svg", "test-cut.svg"):
        text = (tmp_path / "a" / name).read_text()
        assert set(re.findall(r"stroke-width:([\d.]+)", text)) == {"0.001"}
    assert 'width="297mm" height="210mm"' in (tmp_path / "a/sheets/sheet-1.svg").read_text()
    red, green, blue = np.asarray(Image.open(tmp_path / "a/sheets.png"), dtype=int).T
    assert (red - green > 80).mean() > 0.002 and (blue - red > 80).mean() > 0.0003

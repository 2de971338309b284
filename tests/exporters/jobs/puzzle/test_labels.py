"""Every number, letter and full-size outline that a person relies on in a set, read back.

Each is compared with what the files really hold, and not with what the record says of them.
"""

import io
import json
import re
from collections import Counter
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import trimesh
from shapely.affinity import rotate, scale, translate
from support.sheets import cut_parts, dxf_layers
from support.solids import section
from support.stroke_reader import read_text

from quasitile.cli import main
from quasitile.exporters.geometry.lettering import lettering

PLA = 1.24e-3  # grams in a cubic millimetre


class Written(NamedTuple):
    folder: Path
    printed: str

    def said(self, pattern):
        """Return the numbers that the command printed where the pattern has its groups."""
        return [float(number) for number in re.search(pattern, self.printed).groups()]

    def meshes(self, pattern):
        return [trimesh.load_mesh(path) for path in sorted(self.folder.glob(pattern))]


def write(tmp_path_factory, arguments):
    folder = tmp_path_factory.mktemp("set")
    with redirect_stdout(io.StringIO()) as printed:
        assert main(["puzzle", *arguments.split(), "-o", str(folder)]) == 0
    return Written(folder, printed.getvalue())


@pytest.fixture(scope="module")
def rhombs(tmp_path_factory):
    """A set with several plates of one kind, and a tray in several parts."""
    return write(tmp_path_factory, "--pieces 17 --bed 110x100 --thickness 3.4")


@pytest.fixture(scope="module")
def kites(tmp_path_factory):
    """A set whose coupon needs three decimals."""
    arguments = "--tiling kite-dart --pieces 4 --interlock --edge 42 --clearance 0.125"
    return write(tmp_path_factory, arguments)


@pytest.fixture(scope="module")
def laser(tmp_path_factory):
    """A set whose base and frame are both in several parts."""
    return write(tmp_path_factory, "--machine laser --pieces 17 --sheet 150x120 --kerf 0.16")


@pytest.fixture(scope="module", params=["rhombs", "kites"])
def printed_set(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="module", params=["rhombs", "kites", "laser"])
def any_set(request):
    return request.getfixturevalue(request.param)


class Layer(NamedTuple):
    """One layer of solution.svg, with y up."""

    name: str
    shapes: list
    """Pairs of a filled polygon and its colour."""
    texts: dict
    """The place of each text's anchor, at half its height."""


@cache
def solution_layers(written):
    layers = []
    for layer in ElementTree.parse(written.folder / "solution.svg").findall("{*}g"):
        shapes = []
        for group in layer.findall("{*}g"):
            if group.get("fill") == "none":
                continue
            for polygon in group:
                points = np.array(
                    [pair.split(",") for pair in polygon.get("points").split()], float
                )
                shapes.append((shapely.Polygon(points * (1, -1)), group.get("fill")))
        texts = {}
        for text in layer.findall("{*}text"):
            x, y, size = (float(text.get(name)) for name in ("x", "y", "font-size"))
            texts[text.text] = shapely.Point(x, 0.35 * size - y)
        layers.append(Layer(layer.get("id").split(".")[0], shapes, texts))
    return layers


def shapes_in(written, name):
    layers = solution_layers(written)
    return [shape for layer in layers if layer.name == name for shape in layer.shapes]


def mapped_parts(written):
    """Return the shape that lies nearest to each label on the maps, enlarged to full size."""
    tray, _ = shapes_in(written, "tray")[0]
    parts = {}
    for layer in solution_layers(written):
        if layer.name == "map":
            shapes = [shape for shape, _ in layer.shapes]
            assert len(shapes) == len(layer.texts) > 1
            left, _, right, _ = shapely.total_bounds(shapes)
            factor = (tray.bounds[2] - tray.bounds[0]) / (right - left)
            for label, place in layer.texts.items():
                parts[label] = scale(min(shapes, key=place.distance), factor, factor)
    return parts


def turn_onto(shape, target):
    """Return the turn in degrees that best lays a shape on a target, and the distance left."""

    def walk_round(polygon):
        ring = shapely.geometry.polygon.orient(polygon).exterior
        points = shapely.get_coordinates(ring) @ (1, 1j)
        along = np.append(0, np.cumsum(np.abs(np.diff(points))))
        even = np.interp(np.linspace(0, along[-1], 4096, endpoint=False), along, points)
        return even - even.mean()

    # The two walks start at different places. Where they agree best, their angle is the turn.
    agreement = np.fft.ifft(np.fft.fft(walk_round(target)) * np.fft.fft(walk_round(shape)).conj())
    turn = np.angle(agreement[np.abs(agreement).argmax()], deg=True)
    move = np.subtract(target.centroid.coords[0], shape.centroid.coords[0])
    laid = translate(rotate(shape, turn, shape.centroid), *move)
    return turn, laid.simplify(0.005).hausdorff_distance(target.simplify(0.005))


def assert_bears_its_label(part, ink, mapped, ending=""):
    """Lay the part on the map where it fits, read it there, and return the label."""
    alike = [label for label in mapped if abs(mapped[label].area / part.area - 1) < 0.15]
    for label in alike:
        turn, apart = turn_onto(part, mapped[label])
        if apart < 0.7 and read_text(rotate(ink, turn)) == label + ending:
            return label
    raise AssertionError(f"The part does not bear the label of its place, one of {alike}.")


def filled(mesh, z):
    return [shapely.Polygon(part.exterior) for part in shapely.get_parts(section(mesh, z))]


def body_top(mesh):
    """Return the height of the level that has the most area facing up."""
    is_up = mesh.face_normals[:, 2] > 0.999
    areas = Counter()
    for height, area in zip(mesh.triangles_center[is_up, 2], mesh.area_faces[is_up], strict=True):
        areas[round(height, 3)] += area
    return areas.most_common(1)[0][0]


def coupon_bars(written):
    """Return each bar's outline by its raised label. The label is upright, and the joint on top."""
    bars = {}
    for plate in written.meshes("**/coupon*.stl"):
        labels = section(plate, body_top(plate) + 0.2)
        for bar in filled(plate, 1.5):
            ink = labels & bar
            # The label lies along the bar's back, which is its longest straight side.
            corners = shapely.get_coordinates(bar.simplify(0.01)) @ (1, 1j)
            back = max(np.diff(corners), key=abs)
            if not bar.exterior.is_ccw:
                back = -back
            turn = -np.angle(back, deg=True)
            bars.setdefault(read_text(rotate(ink, turn)), []).append(rotate(bar, turn))
    return bars


def gap_of(first, second):
    """Return the gap across the joint when two bars lie with their flat shoulders that far apart.

    Each notch is smaller than its socket all round, so the distance between the bars follows the
    shoulders' only until that reaches the clearance. Beyond it, the flanks are the nearest.
    """

    def on_its_shoulder(bar):
        left, bottom, right, top = bar.bounds
        shoulder = (bar & shapely.box(left + 2, bottom, left + 2.1, top)).bounds[3]
        return translate(bar, -(left + right) / 2, -shoulder)

    lower = on_its_shoulder(first)
    upper = rotate(on_its_shoulder(second), 180, (0, 0))
    even, uneven = 0.0, 1.0
    while uneven - even > 0.001:
        gap = (even + uneven) / 2
        if lower.distance(translate(upper, 0, gap)) > gap - 0.006:
            even = gap
        else:
            uneven = gap
    return even


def test_the_reader_knows_every_sign_and_is_not_fooled_by_a_mirror():
    ink = shapely.MultiLineString(lettering("B0123456789.F", 8)).buffer(0.4)
    assert read_text(ink) == "B0123456789.F"
    ink = shapely.MultiLineString(lettering("2", 8)).buffer(0.4)
    assert read_text(scale(ink, -1, 1)) != "2"


def test_each_coupon_pair_has_the_gap_that_its_raised_label_gives(printed_set):
    bars = coupon_bars(printed_set)
    (asked,) = printed_set.said(r"If that is not ([\d.]+), run again with it as --clearance")
    assert [asked] == printed_set.said(r"([\d.]+) mm clearance")
    assert len(bars) == 5 and asked in map(float, bars)
    for label, pair in bars.items():
        assert gap_of(*pair) == pytest.approx(float(label), abs=0.02)


def test_each_printed_tray_part_bears_the_number_of_its_place_on_the_map(rhombs):
    mapped = mapped_parts(rhombs)
    labels = []
    for mesh in rhombs.meshes("tray/*.stl"):
        (part,) = filled(mesh, 0.3)
        top = mesh.bounds[1, 2]
        in_the_floor = section(mesh, 0.3) - section(mesh, 0.6)
        in_the_rim = section(mesh, top - 0.6) - section(mesh, top - 0.2)
        ink = (in_the_floor | in_the_rim).buffer(-0.01)
        labels.append(assert_bears_its_label(part, ink, mapped, ending="."))
    (count,) = rhombs.said(r"the tray, in (\d+) numbered parts")
    assert labels == [str(number) for number in range(1, int(count) + 1)]
    assert sorted(mapped) == labels


def sheet_parts(written):
    """Yield each part of the sheets at its finished size, with the lines that are marked on it."""
    (kerf,) = written.said(r"If that is not ([\d.]+), run again with it as --kerf")
    for path in sorted(written.folder.glob("sheets/*.dxf")):
        marks = [shapely.LineString(points) for points, _ in dxf_layers(path)["MARK"]]
        for part in cut_parts(path):
            yield part.buffer(-kerf / 2), [mark for mark in marks if part.contains(mark)]


@cache
def drawn_pieces(written):
    """Return the outlines in the finished puzzle, by the name that the legend gives them."""
    layers = solution_layers(written)
    samples = [shape for layer in layers if layer.name == "lines" for shape in layer.shapes]
    pieces = shapes_in(written, "pieces")
    found = {}
    for layer in layers:
        for text, place in layer.texts.items():
            if row := re.fullmatch(r"(\d+) x (\w+)", text):
                beside = [
                    each for each in samples if each[0].bounds[1] < place.y < each[0].bounds[3]
                ]
                sample, colour = max(beside, key=lambda each: each[0].area)
                outlines = [shape for shape, fill in pieces if fill == colour]
                assert len(outlines) == int(row[1])
                factor = (outlines[0].area / sample.area) ** 0.5
                assert turn_onto(scale(sample, factor, factor), outlines[0])[1] < 0.3
                found[row[2]] = outlines
    return found


def test_the_lasers_parts_are_the_pieces_and_the_labelled_tray_of_the_picture(laser):
    mapped = mapped_parts(laser)
    drawn = drawn_pieces(laser)
    # The labels are hidden because each part is turned over, as the steps say.
    assert "Turn each part of the tray over" in laser.printed
    turned_over = {label: scale(shape, xfact=-1) for label, shape in mapped.items()}
    labels, counts = [], Counter()
    for part, marks in sheet_parts(laser):
        kinds = [kind for kind in drawn if abs(drawn[kind][0].area / part.area - 1) < 0.005]
        if kinds and turn_onto(part, drawn[kinds[0]][0])[1] < 0.05:
            counts[kinds[0]] += 1
        else:
            ink = shapely.MultiLineString(marks).buffer(0.05)
            labels.append(assert_bears_its_label(part, ink, turned_over))
    assert sorted(labels) == sorted(mapped)
    assert counts == {kind: len(outlines) for kind, outlines in drawn.items()}
    # The steps say that B is the base, which is a whole disc, and F the frame that goes on it.
    assert re.search(r"base \(B\) .* frame \(F\)", laser.printed)
    tray, _ = shapes_in(laser, "tray")[0]
    base = sum(shape.area for label, shape in mapped.items() if label.startswith("B"))
    assert base == pytest.approx(tray.area, rel=0.02)


def test_the_plates_hold_the_pieces_of_the_picture_at_full_size(printed_set):
    for kind, outlines in drawn_pieces(printed_set).items():
        plates = printed_set.meshes(f"plates/{kind}-*.stl")
        made = [piece for plate in plates for piece in filled(plate, 1.5)]
        assert len(made) == len(outlines)
        (single,) = printed_set.meshes(f"pieces/{kind}.stl")
        for piece in (made[-1], *filled(single, 1.5)):
            assert turn_onto(piece, outlines[0])[1] < 0.05


def test_the_command_and_the_picture_give_the_true_counts_and_sizes(any_set):
    drawn = drawn_pieces(any_set)
    pieces = [outline for outlines in drawn.values() for outline in outlines]
    mix = ", ".join(f"{len(outlines)} {kind}" for kind, outlines in drawn.items())
    assert f" {len(pieces)} pieces ({mix})" in any_set.printed
    edge, clearance, across = any_set.said(r"(\d+) mm edge, ([\d.]+) mm clearance; (\d+) mm across")
    texts = [text for layer in solution_layers(any_set) for text in layer.texts]
    assert f"{len(pieces)} pieces, {edge:g} mm edge, {clearance:g} mm clearance" in texts

    gaps = shapely.distance(pieces[0], pieces[1:])
    assert gaps.min() == pytest.approx(clearance, abs=0.03)
    # The size is that of the ideal tiles. Tips are rounded off, and knobs reach past them.
    left, bottom, right, top = shapely.total_bounds(pieces)
    assert max(right - left, top - bottom) == pytest.approx(across, abs=0.15 * edge)
    for kind in json.loads((any_set.folder / "puzzle.json").read_text())["pieces"]:
        corners = np.array(kind["corners"]) @ (1, 1j)
        assert np.abs(corners - np.roll(corners, 1)).max() == pytest.approx(edge)


def test_the_command_counts_the_plates_and_names_their_bed(rhombs):
    count, width, depth = rhombs.said(r"(\d+) plates for a (\d+) x (\d+) mm bed")
    plates = rhombs.meshes("plates/*.stl")
    assert count == len(plates) > 2
    for plate in plates:
        assert plate.bounds[:, :2].mean(axis=0) == pytest.approx((width / 2, depth / 2), abs=0.01)


def test_the_command_counts_the_sheets_and_gives_their_size(laser):
    count, width, height = laser.said(r"(\d+) sheets of (\d+) x (\d+) mm")
    pages = [ElementTree.parse(path).getroot() for path in laser.folder.glob("sheets/*.svg")]
    assert len(pages) == count
    sizes = {(page.get("width"), page.get("height")) for page in pages}
    assert sizes == {(f"{width:g}mm", f"{height:g}mm")}


def test_only_the_marks_lie_above_the_change_of_filament(printed_set):
    layer, top = printed_set.said(r"change filament before layer (\d+) \(at ([\d.]+) mm")
    assert top == pytest.approx(0.2 * layer)
    for piece in printed_set.meshes("pieces/*.stl"):
        # A slicer takes each layer's shape from its middle.
        below = section(piece, top - 0.3).area
        assert below == pytest.approx(section(piece, 1.5).area)
        assert 0 < section(piece, top - 0.1).area < below / 2


def test_the_filament_and_the_time_are_those_of_the_plates_that_they_stand_beside(rhombs):
    record = json.loads((rhombs.folder / "puzzle.json").read_text())
    rows = {"coupon": ["coupon"], "plates": ["plates"], "tray": ["tray"]}
    rows["In all"] = list(rows)
    for start, groups in rows.items():
        row = re.search(rf"^ *{start}.*?(\d+) g, ([\d.]+) (h|min)", rhombs.printed, re.MULTILINE)
        plates = [plate for group in groups for plate in record[group]]
        minutes = float(row[2]) * (60 if row[3] == "h" else 1)
        assert minutes == pytest.approx(sum(plate["minutes"] for plate in plates), abs=3.01)
        assert int(row[1]) == pytest.approx(sum(plate["grams"] for plate in plates), abs=0.51)
        # Thin parts are mostly skin, so they weigh somewhat less than if they were solid.
        volume = sum(trimesh.load_mesh(rhombs.folder / plate["stl"]).volume for plate in plates)
        assert 0.6 < int(row[1]) / (volume * PLA) < 1.2

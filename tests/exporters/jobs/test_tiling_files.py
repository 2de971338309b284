"""Every format, read back by a library that did not write it where there is one."""

import json
import struct

import ezdxf
import numpy as np
import pypdf
import pytest
import shapely
import svgelements
import trimesh
from PIL import Image
from support.solids import assert_slicer_finds_manifold, needs_slicer, section

from quasitile.core import QuasitileError, generate
from quasitile.core.basics.arrays import padded
from quasitile.core.families import PLANE_NAMES
from quasitile.exporters import Style, write_tiling
from quasitile.exporters.formats.writers import MESHES, PICTURES

PENROSE = generate("penrose", radius=3, seed=1)


def inset(tiling, edge, gap):
    return shapely.buffer(shapely.polygons(tiling.polygons * edge), -gap / 2, join_style="mitre")


def assert_same_shapes(found, expected):
    assert len(found) == len(expected)
    assert shapely.hausdorff_distance(shapely.union_all(found), shapely.union_all(expected)) < 0.001


@pytest.mark.parametrize("name", PLANE_NAMES)
def test_svg_and_dxf_are_true_to_size(tmp_path, name):
    tiling = generate(name, radius=4)
    expected = inset(tiling, 25, 2)
    for suffix in ("svg", "dxf"):
        write_tiling(tmp_path / f"t.{suffix}", tiling, Style(edge=25, gap=2))
    document = ezdxf.readfile(tmp_path / "t.dxf")
    assert document.units == ezdxf.units.MM and not document.audit().has_errors
    assert all(line.closed for line in document.modelspace())
    assert_same_shapes(
        [shapely.Polygon(e.get_points("xy")) for e in document.modelspace()], expected
    )

    elements = svgelements.SVG.parse(str(tmp_path / "t.svg"), ppi=96).elements()
    rings = padded(
        [np.array([tuple(p) for p in e]) for e in elements if isinstance(e, svgelements.Polygon)]
    )
    rings = rings * (25.4 / 96, -25.4 / 96)
    rings += shapely.total_bounds(expected)[:2] - rings.min(axis=(0, 1))
    assert_same_shapes(shapely.polygons(rings), expected)


def test_pdf_and_png(tmp_path):
    write_tiling(tmp_path / "t.pdf", PENROSE, Style(edge=10))
    (page,) = pypdf.PdfReader(tmp_path / "t.pdf", strict=True).pages
    assert page.mediabox.width * 25.4 / 72 == pytest.approx(10 * np.ptp(PENROSE.vertices[:, 0]) + 5)
    assert [op for _, op in page.get_contents().operations].count(b"b") == len(PENROSE)

    write_tiling(tmp_path / "t.png", PENROSE, Style(pixels=500, palette="f00,0000ff"))
    image = np.array(Image.open(tmp_path / "t.png"))
    corner = np.array([PENROSE.vertices[:, 0].min() - 0.25, PENROSE.vertices[:, 1].max() + 0.25])
    scale = 500 / (np.ptp(PENROSE.vertices, axis=0).max() + 0.5)
    x, y = ((PENROSE.polygons.mean(axis=1) - corner) * (scale, -scale)).astype(int).T
    assert max(image.shape) == 500
    assert (image[y, x] == np.array([(255, 0, 0), (0, 0, 255)])[PENROSE.kinds]).all()


@pytest.mark.parametrize("suffix", MESHES)
@pytest.mark.parametrize("name", PLANE_NAMES)
@pytest.mark.parametrize("gap", [0, 1])
def test_meshes_are_the_tiles_extruded(tmp_path, suffix, name, gap):
    tiling, path = generate(name, radius=3), tmp_path / f"my tiles{suffix}"
    write_tiling(path, tiling, Style(edge=25, thickness=5, gap=gap))
    mesh = trimesh.load_mesh(path)
    if suffix == ".glb":  # metres, y up
        mesh.vertices = mesh.vertices[:, [0, 2, 1]] * (1000, -1000, 1000)
    mesh = trimesh.Trimesh(mesh.vertices, mesh.faces)
    expected = inset(tiling, 25, gap)
    if suffix == ".3mf":  # moved onto the bed
        mesh.vertices[:, :2] += shapely.total_bounds(expected)[:2] - mesh.bounds[0, :2]
    assert mesh.is_volume and mesh.body_count == (len(tiling) if gap else 1)
    assert mesh.volume == pytest.approx(5 * shapely.area(expected).sum(), rel=1e-4)
    assert section(mesh, 2).symmetric_difference(shapely.union_all(expected)).area < 0.5


def test_glb_carries_linear_colours(tmp_path):
    write_tiling(tmp_path / "t.glb", PENROSE, Style(palette="808080,ff0000"))
    data = (tmp_path / "t.glb").read_bytes()
    tree = json.loads(data[20 : 20 + struct.unpack("<I", data[12:16])[0]])
    colours = [m["pbrMetallicRoughness"]["baseColorFactor"][:3] for m in tree["materials"]]
    assert np.array(colours) == pytest.approx(np.array([[0.216] * 3, [1, 0, 0]]), abs=0.004)


@needs_slicer
@pytest.mark.parametrize(
    "style", [Style(), Style(gap=0), Style(marks="arcs"), Style(marks="arrows")]
)
def test_the_slicer_accepts_tilings(tmp_path, style):
    for suffix in ("stl", "3mf", "obj"):
        write_tiling(tmp_path / f"t.{suffix}", PENROSE, style)
        assert_slicer_finds_manifold(tmp_path / f"t.{suffix}")


@pytest.mark.parametrize("suffix", [".json", *PICTURES, *MESHES])
def test_only_our_own_files_are_replaced_and_the_bytes_repeat(tmp_path, suffix):
    path, tiling = tmp_path / f"t{suffix}", generate("penrose", radius=20)
    write_tiling(path, tiling)
    first = path.read_bytes()
    write_tiling(path, tiling)
    assert path.read_bytes() == first
    path.write_text("mine")
    with pytest.raises(QuasitileError, match="force=True"):
        write_tiling(path, tiling)
    assert path.read_text() == "mine"

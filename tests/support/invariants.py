"""What must hold of any job's files, whatever its options."""

import csv
import json
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pypdf
import shapely
import trimesh
from PIL import Image

from quasitile.core.basics.options import chosen
from quasitile.exporters import FloorOptions, read_tiling

from .floors import on_sheets, polygon
from .sheets import cut_parts
from .solids import section
from .tilings import assert_disc


def assert_apart(shapes):
    shapes = np.array(shapes, dtype=object)
    assert shapely.is_valid(shapes).all()
    a, b = shapely.STRtree(shapes).query(shapes, "intersects")
    overlaps = shapely.area(shapely.intersection(shapes[a[a < b]], shapes[b[a < b]]))
    assert overlaps.max(initial=0) < 0.01, "pieces overlap"


def assert_solid(mesh):
    """Every edge is run as often one way as the other, and the inside has a volume."""
    edges = trimesh.Trimesh(mesh.vertices, mesh.faces).edges
    forward, backward = (e[np.lexsort(e.T)] for e in (edges, edges[:, ::-1]))
    assert np.array_equal(forward, backward) and mesh.volume > 0, "a mesh is not solid"


def _assert_sheets(folder, record, with_closed_paths):
    """The first sheet and the last stand for all of them."""
    stock = shapely.box(0, 0, *record["options"]["sheet"]).buffer(0.01)
    for sheet in (record["sheets"][0], record["sheets"][-1]) if with_closed_paths else ():
        parts = cut_parts(folder / sheet["dxf"])
        assert len(parts) == len(sheet["pieces"]) and stock.contains(shapely.union_all(parts))
        assert_apart(parts)


def _sharpest_corner(family):
    angles = []
    for tile in family.prototiles:
        corners = tile.outline @ (1, 1j)
        back, ahead = np.roll(corners, 1) - corners, np.roll(corners, -1) - corners
        angles += list(np.angle(back / ahead) % (2 * np.pi))
    return min(angles)


def assert_floor(folder):
    record = json.loads((folder / "floor.json").read_text())
    options, room = record["options"], polygon(record["room"])
    pieces = [polygon(piece) for piece in record["pieces"]]
    assert_apart(pieces)
    floor = room.buffer(-options["expansion"], join_style="mitre", mitre_limit=2)
    assert floor.buffer(0.01).contains(shapely.union_all(pieces)), "a piece lies off the floor"
    # The widest bare place is where the sharpest tips meet, since both the joint and rounding
    # shorten those most.
    sine = np.sin(_sharpest_corner(chosen(FloorOptions, options).family) / 2)
    widest = options["grout"] * max(0.5 / sine, 1) + 2.5 * options["tip_radius"] + 0.1
    bare = floor - shapely.union_all([*pieces, *map(polygon, record["grouted"])])
    assert bare.buffer(-widest).is_empty, "part of the floor is bare"
    staged = [p["id"] for p in record["pieces"] if options["stage"] in ("all", p["stage"])]
    assert sorted(on_sheets(record)) == sorted(staged + [s["id"] for s in record["spares"]])
    _assert_sheets(folder, record, options["machine"] == "laser")
    assert_solid(trimesh.load(folder / "floor.stl"))


def _assembled(folder):
    """Each piece of the solution, as a mesh."""
    first = 1
    for text in (folder / "assembled.obj").read_text().split("\no ")[1:]:
        rows = [line.split() for line in text.splitlines()]
        points = np.array([row[1:] for row in rows if row[0] == "v"], float)
        faces = np.array([row[1:] for row in rows if row[0] == "f"], int)
        yield trimesh.Trimesh(points, faces - first, process=False)
        first += len(points)


def assert_puzzle(folder):
    record = json.loads((folder / "puzzle.json").read_text())
    options = record["options"]
    assert sum(piece["count"] for piece in record["pieces"]) == options["pieces"]
    total = options["pieces"] * options["sets"]
    if "sheets" in record:
        numbered = [name for name in on_sheets(record) if name.isdigit()]
        assert sorted(map(int, numbered)) == sorted(
            [*range(1, options["pieces"] + 1)] * options["sets"]
        )
        _assert_sheets(folder, record, True)
    if options["booklet"]:
        assert len(pypdf.PdfReader(folder / "booklet.pdf").pages) > 2 + len(record["challenges"])
    if options["machine"] == "paper":
        assert sum(page["count"] for page in record["pages"]) == total
    if options["machine"] != "printer":
        return
    assert sum(plate["count"] for plate in record["plates"]) == total
    for plate in (*record["plates"], *record["coupon"][:1], *record["tray"][:1], *record["box"]):
        mesh = trimesh.load(folder / plate["stl"])
        assert mesh.is_volume, "a mesh is not solid"
        assert mesh.bounds[0, 2] == 0 and (mesh.bounds[0, :2] >= 0).all()
        assert (mesh.bounds[1, :2] <= options["bed"]).all(), "a plate is off the bed"
    meshes = list(_assembled(folder))
    assert len(meshes) == options["pieces"]
    if len(record["size"]) == 2:
        shapes = [section(mesh, options["chamfer"] + 0.25) for mesh in meshes]
        assert_apart(shapes)
        joined = shapely.union_all([shape.buffer(options["clearance"]) for shape in shapes])
        assert joined.geom_type == "Polygon", "the solution falls apart"


def assert_tiling(path, tiling, request):
    """``tiling`` is what the command made for this request, and wrote to the file."""
    if tiling.vertices.shape[1] == 2 and len(tiling) and request.patch is None:
        region = request.region
        if request.radius or request.size:
            (x, y), union = region.centre, assert_disc(tiling)
            if request.size:
                width, height = np.divide(request.size, 2)
                wanted = shapely.box(x - width, y - height, x + width, y + height)
            else:
                wanted = shapely.Point(x, y).buffer(request.radius)
            assert union.buffer(1e-6).contains(wanted), "the region is not covered"
        assert_apart(shapely.polygons(tiling.polygons * 100))
    if path.suffix == ".json":
        assert len(read_tiling(path)) == len(tiling)
    elif path.suffix == ".csv":
        assert len(list(csv.DictReader(path.read_text().splitlines()))) > 0
    elif path.suffix == ".svg":
        assert len(ElementTree.parse(path).getroot()) > 0
    elif path.suffix == ".png":
        assert np.ptp(np.asarray(Image.open(path).convert("L"))) > 30
    elif path.suffix == ".pdf":
        assert len(pypdf.PdfReader(path, strict=True).pages) == 1
    elif path.suffix == ".dxf":
        assert len(ezdxf.readfile(path).modelspace()) > 0
    elif path.suffix == ".eps":
        assert path.read_bytes().startswith(b"%!PS-Adobe")
    else:
        assert_solid(trimesh.load(path, force="mesh"))

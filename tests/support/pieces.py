"""The pieces that a command gives, read back from the files that a maker would use.

``tests/stored/0.2/pieces`` has them as release 0.2 gave them. A piece is a name, which holds its
number, kind and material where it has them, and rings that give its shape in its place.

To store a new release's pieces, run this file with a new folder as its argument, from ``tests``:
``python -m support.pieces stored/0.3/pieces``. It never replaces a stored file.
"""

import contextlib
import gzip
import json
import shlex
import sys
import tempfile
from pathlib import Path

import ezdxf
import numpy as np
import shapely
import trimesh

from quasitile.cli import main

from .sheets import along_arcs, cut_parts
from .solids import section

STORED = Path(__file__).parents[1] / "stored"
TOLERANCE = 0.005  # millimetres
NOTES = "x (mm); y (mm)\n0;0\n1100;0\n1100;450\n700;450\n700;800\n0;800\n"

# Each job is some commands, and the pieces are those of the last. It writes to "job".
JOBS = {
    "floor-readme": ["floor --room 2.4mx1.8m"],
    "floor-notched": ["floor --room 900x700 --notched --edge 120"],
    "floor-classic": ["floor --room 800x600 --tiling kite-dart --notch classic --rotation 12"],
    "floor-spectres": [
        "floor --room 1mx0.8m --hole 300,250,110 --door 800,0 --tiling spectre --colour random "
        "--palette e6dfd0,9db4ab,34566b --shares 5,3,2 --stage field"
    ],
    "floor-hats": ["floor room.txt --tiling hat --colour contrast --grout 3 --expansion 8"],
    "floor-saw": ["floor --room 40inx30in --machine saw --sheet 900x300 --edge 153 --by-kind"],
    "floor-waterjet": [
        "floor room.txt --tiling ammann-beenker --machine waterjet --seed 3 --tip-radius 4 "
        "--colour orientation --centre 400,300"
    ],
    "floor-multigrid": [
        "floor --room 900x800 --tiling multigrid --directions 6 --colour kind "
        "--pick 0.3,0.2,c4553b --edge-range 149,151"
    ],
    "floor-supertiles": ["floor --room 1000x900 --tiling chair --colour supertile --start chair"],
    "floor-own": ["floor --room 900x700 --tiling sphinx.json --edge 70"],
    "floor-rim": [
        "floor --room 1100x900 --edge 110 --colour random --stage field -o field",
        "floor --like field/floor.json --stage rim --room 1094x906 --allowance 5",
    ],
    "puzzle-default": ["puzzle"],
    "puzzle-readme": ["puzzle --pieces 12 --interlock --thickness 3"],
    "puzzle-kites": ["puzzle --tiling kite-dart --pieces 20 --edge 35 --printer bambu-p1s"],
    "puzzle-classic": ["puzzle --notch classic --pieces 9 --marks arrows --relief engraved"],
    "puzzle-octagons": ["puzzle --tiling ammann-beenker --pieces 10 --clearance 0.3 --seed 2"],
    "puzzle-spectres": ["puzzle --tiling spectre --pieces 8 --magnet 6x2 --no-tray"],
    "puzzle-turtles": ["puzzle --tiling hat --ratio 1/sqrt3 --pieces 9 --chamfer 0"],
    "puzzle-blocks": ["puzzle --tiling icosahedral --pieces 6 --edge 35 --magnet 3x3"],
    "puzzle-laser": ["puzzle --machine laser --pieces 10 --no-tray --kerf 0.15 --sheet 400x300"],
    "puzzle-patch": ["tiling penrose --steps 1 -o saved.json", "puzzle saved.json --plain"],
    "tiling-notched": ["tiling penrose --notched --radius 2 --gap 0.3 --edge 40"],
    "tiling-spectres": ["tiling spectre --notched --radius 5"],
    "tiling-pentagons": ["tiling penrose-p1 --size 9x6 --centre 20,7 --gap 1"],
}


def output_of(name):
    return Path("job.dxf" if name.startswith("tiling") else "job")


def make(name, run):
    """Run the job's commands in the current folder, and return what the last one printed."""
    Path("room.txt").write_text(NOTES)
    Path("sphinx.json").write_bytes((STORED / "extended/substitution.json").read_bytes())
    *first, last = JOBS[name]
    for command in first:
        run(*shlex.split(command))
    return run(*shlex.split(last), "-o", str(output_of(name)))


def _rings(shape):
    return [shapely.get_coordinates(r) for r in shapely.get_rings(shapely.get_parts(shape))]


def _of_floor(folder):
    record = json.loads((folder / "floor.json").read_text())
    colours = {material["name"]: material["colour"] for material in record["materials"]}
    for piece in record["pieces"]:
        name = "{id}: {kind}, {material}, {stage}".format(**piece)
        yield f"{name}, {colours[piece['material']]}", [piece["outer"], *piece["holes"]]
        if cut := piece.get("oversize"):
            yield f"{piece['id']} as cut", [cut["outer"], *cut["holes"]]


def _printed_kind(folder, piece):
    """A solid is known by its sections, which are taken clear of any flat face."""
    mesh = trimesh.load(folder / piece["file"])
    height = mesh.bounds[1, 2]
    name = f"{piece['count']} {piece['kind']}, {height:.3f} high"
    for share in (0.03, 0.31, 0.57, 0.97):
        yield f"{name}, at {share:.0%}", _rings(section(mesh, share * height))


def _assembled(folder):
    """Each piece's place in the solution, as the corners of the box round it."""
    for text in (folder / "assembled.obj").read_text().split("\no ")[1:]:
        name, *lines = text.splitlines()
        points = np.array([line.split()[1:] for line in lines if line.startswith("v ")], float)
        low, high = points.min(axis=0), points.max(axis=0)
        yield name, [[low[:2], high[:2]], [(0, low[2]), (0, high[2])]]


def _laser_cut(folder, record):
    """A piece may move on its sheet, so it is known by measures that do not depend on that."""
    for sheet in record["sheets"]:
        for label, part in zip(sheet["pieces"], cut_parts(folder / sheet["dxf"]), strict=True):
            radius = shapely.minimum_bounding_radius(part)
            yield f"cut piece {label}", [[(0, 0), (part.area / 100, radius)]]


def _of_puzzle(folder):
    record = json.loads((folder / "puzzle.json").read_text())
    if record["plates"]:
        for piece in record["pieces"]:
            yield from _printed_kind(folder, piece)
        yield from _assembled(folder)
    else:
        yield from sorted(_laser_cut(folder, record))
    yield "the finished puzzle", [[(0, 0), record["size"][:2]]]


def _of_drawing(path):
    for number, line in enumerate(ezdxf.readfile(path).modelspace().query("LWPOLYLINE")):
        yield f"{number} on {line.dxf.layer}", [along_arcs(line.get_points("xyb"), line.closed)]


def pieces_in(path):
    if path.is_file():
        found = _of_drawing(path)
    elif (path / "floor.json").exists():
        found = _of_floor(path)
    else:
        found = _of_puzzle(path)
    return [[name, [np.round(ring, 3).tolist() for ring in rings]] for name, rings in found]


def stored(release, name):
    return json.loads(gzip.decompress((STORED / release / f"pieces/{name}.json.gz").read_bytes()))


def _outline(rings):
    return shapely.multilinestrings([shapely.linestrings([*ring, ring[0]]) for ring in rings])


def assert_same(pieces, expected):
    assert expected and [name for name, _ in pieces] == [name for name, _ in expected]
    for (name, rings), (_, old) in zip(pieces, expected, strict=True):
        assert len(rings) == len(old), name
        if rings:
            assert _outline(rings).hausdorff_distance(_outline(old)) < TOLERANCE, name


def _store(folder, names):
    def run(*words):
        assert main(list(words)) == 0

    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            make(name, run)
            text = json.dumps(pieces_in(output_of(name)), separators=(",", ":"))
        with (folder / f"{name}.json.gz").open("xb") as stream:
            stream.write(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    _store(Path(sys.argv[1]).resolve(), sys.argv[2:] or JOBS)

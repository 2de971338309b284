"""Damaged text and files for each parser."""

import io
import json
import math
import random
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import trimesh
from ezdxf.filemanagement import new
from reportlab.pdfgen.canvas import Canvas

from quasitile.core import generate
from quasitile.core.basics.errors import Wording
from quasitile.core.chains import Rule
from quasitile.core.families import NAMES
from quasitile.core.game import judge
from quasitile.exporters import (
    PuzzleOptions,
    RoomOptions,
    read_room,
    read_sides,
    read_tiling,
    write_tiling,
)
from quasitile.exporters.geometry.sides.checking import ideal_outline
from quasitile.exporters.inputs.rooms.describing import described
from quasitile.exporters.inputs.rooms.listing import listing, outlines_figure
from quasitile.exporters.inputs.rooms.reading import read_plan
from quasitile.exporters.inputs.units import parse_length, parse_point, parse_size
from quasitile.exporters.jobs.own_sides import drawing_side_faults
from quasitile.exporters.jobs.puzzle.pieces import make_pieces
from quasitile.exporters.jobs.puzzle.printer.pieces import flat_kind
from quasitile.exporters.jobs.substitutions import read_drawing_faults

JUNK = [
    b"",
    b"-",
    b"0",
    b"1e999",
    b"nan",
    b"9" * 30,
    b"\0",
    b"\xff",
    b",",
    b'"',
    b"[",
    b"{}",
    b"null",
    b"true",
    b"\n",
    b"-1",
    b"1.5",
    b"<",
    b"1e-320",
]


def damaged(rng: random.Random, data: bytes) -> bytes:
    for _ in range(rng.choice((1, 1, 2, 5))):
        at = rng.randrange(len(data) + 1)
        size = rng.choice((0, 1, 1, 3, 12, 200))
        other = rng.randrange(len(data) + 1)
        data = data[:at] + rng.choice([*JUNK, data[other : other + 15]]) + data[at + size :]
    return data


def lengths(rng: random.Random, folder: Path) -> None:
    samples: list[tuple[Callable[[str], Any], bytes]] = [
        (parse_length, b"2,4 m"),
        (parse_length, b"8' 6 1/2\""),
        (parse_length, b"2m40"),
        (parse_size, b"2.4mx18cm"),
        (parse_point, b"1m,-20"),
    ]
    parse, text = rng.choice(samples)
    assert np.isfinite(np.array(parse(damaged(rng, text).decode("latin-1")))).all()


def rules(rng: random.Random, folder: Path) -> None:
    images = ["".join(rng.choices("abc", k=rng.randrange(4))) for _ in range(3)]
    text = "a={},b={},c={}".format(*images).encode()
    rule = Rule.parse((damaged(rng, text) if rng.random() < 0.5 else text).decode("latin-1"))
    word = rule.word(rng.choice((0, 3, 9, 10**6)))
    assert np.all(np.diff(rule.chain(word)) > 0)
    # Each figure that is given must be what it claims to be.
    shares = np.array([*rule.frequencies().values()])
    assert math.isclose(shares.sum(), 1)
    assert np.allclose(rule.matrix @ shares, rule.eigenvalue() * shares)
    lengths = rule.lengths()
    factors = [sum(lengths[c] for c in rule.images[a]) / lengths[a] for a in lengths]
    assert np.allclose(factors, factors[0])


def _drawing() -> bytes:
    document = new("R2000", units=4)
    text = io.StringIO()
    space = document.modelspace()
    space.add_lwpolyline([(0, 0, 0), (2400, 0, 0.3), (2400, 1800, 0)], format="xyb")
    space.add_spline([(2400, 1800), (1200, 2000), (0, 1800)])
    space.add_line((0, 1800), (0, 0))
    document.blocks.new("drain").add_circle((0, 0), 50)
    space.add_blockref("drain", (600, 500))
    document.write(text)
    return text.getvalue().encode()


def _pdf() -> bytes:
    stream = io.BytesIO()
    page = Canvas(stream, pageCompression=0, invariant=True)
    page.rect(100, 100, 3000, 2000)
    page.circle(900, 900, 50)
    page.line(2000, 100, 2000, 1300)
    page.drawString(500, 500, "Bath")
    page.save()
    return stream.getvalue()


def _scribble(rng: random.Random) -> bytes:
    """Draw lines and boxes on a coarse grid, so that many touch, overlap or run together."""
    body = '<rect width="4000" height="3000" fill="none" stroke="#000"/>'
    for _ in range(rng.randrange(25)):
        x, y, w, h = (rng.choice((1, 2, 5)) * 100 * rng.randrange(8) for _ in range(4))
        looks = rng.choice(('fill="none" stroke="#000"', "", 'stroke="#000" stroke-width="100"'))
        looks += f' class="{rng.choice(("", "", "wall", "door", "column", "furniture"))}"'
        path = rng.choice(
            (
                f"h{w}",
                f"v{h}",
                f"h{w}v{h}",
                f"h{w}v{h}h{-w}z",
                f"l{w} {h}h{-w}l{w} {-h}z",
                f"h{w}a{w} {w} 0 0 1 {-w} {w}z",
            )
        )
        body += f'<path d="M{x} {y}{path}" {looks}/>'
        if rng.random() < 0.3:
            body += f'<text x="{x}" y="{y}">WC</text>'
    return f'<svg width="4m" viewBox="0 0 4000 3000">{body}</svg>'.encode()


def rooms(rng: random.Random, folder: Path) -> None:
    name, data = rng.choice(list(ROOMS.items()))
    # Most of a DXF or PDF file is tables, so aim at the drawing half of the time.
    start = max(data.find(b"ENTITIES"), data.find(b"stream"), 0) if rng.random() < 0.5 else 0
    data = data[:start] + damaged(rng, data[start : start + 1500]) + data[start + 1500 :]
    if rng.random() < 0.25:
        name, data = "plan.svg", _scribble(rng)
    (folder / name).write_bytes(data)
    choices: dict[str, Any] = {
        "inside": (900, 700),
        "name": "wc",
        "holes": "none",
        "unit": "cm",
        "wall": "top=2m",
    }
    options = RoomOptions(**dict(rng.sample(list(choices.items()), rng.choice((0, 0, 1, 2)))))
    plan = read_plan(folder / name, options, several=True)
    json.dumps(listing(plan, Wording()), allow_nan=False)
    outlines_figure(plan)
    room = read_room(folder / name, options)
    assert room.is_valid and room.area > 0 and described(room)


def _alter(
    rng: random.Random, fields: Any, more: tuple[str, ...] = (), deeper: float = 0.6
) -> None:
    """Put an odd value somewhere in it, or under one of these keys."""
    holder, key = fields, rng.choice([*fields, *more])
    while rng.random() < deeper:
        inner = holder.get(key) if isinstance(holder, dict) else holder[key]
        if not isinstance(inner, list | dict) or not inner:
            break
        holder, key = inner, rng.choice([*inner] if isinstance(inner, dict) else range(len(inner)))
    odd: list[Any] = [
        None,
        -1,
        0,
        1,
        2,
        3,
        10**30,
        1e308,
        "x",
        [],
        {},
        [[]],
        [1, 2],
        True,
        False,
        0.5,
    ]
    holder[key] = rng.choice(odd)


def substitutions(rng: random.Random, folder: Path) -> None:
    path = folder / "own.json"
    data = rng.choice(_EXAMPLES).read_bytes()
    if rng.random() < 0.3:
        path.write_bytes(damaged(rng, data))
    else:
        fields = json.loads(data)
        _alter(rng, fields, more=("tiles",) * 9 + ("comment",), deeper=0.93)
        path.write_text(json.dumps(fields))
    family = read_drawing_faults(path)
    # Whatever is accepted must tile.
    tiles = shapely.polygons(generate(family, radius=4).polygons)
    union = shapely.union_all(tiles, grid_size=1e-9)
    assert math.isclose(union.area, shapely.area(tiles).sum(), rel_tol=1e-6)
    assert (shapely.Point(0, 0).buffer(4) - union).area < 1e-4


def sides(rng: random.Random, folder: Path) -> None:
    path = folder / "sides.json"
    data = _SIDES.read_bytes()
    fields = json.loads(data)
    choice = rng.random()
    if choice < 0.2:
        data = damaged(rng, data)
    elif choice < 0.5:
        _alter(rng, fields, more=("curves",) * 9 + ("comment",), deeper=0.93)
        data = json.dumps(fields).encode()
    else:
        shake = rng.choice((0.01, 0.03, 0.1, 0.3))
        for curve in fields["curves"].values():
            for point in curve[1:-1]:
                point[:] = (round(value + rng.gauss(0, shake), 2) for value in point)
        data = json.dumps(fields).encode()
    path.write_bytes(data)
    with drawing_side_faults():
        options = PuzzleOptions(notch=read_sides(path), marks=rng.choice(("arcs", "none")))
        # Whatever is read must tile, and whatever is made into pieces must be solid.
        tiles = np.array(
            [
                shapely.Polygon(ideal_outline(tile, options.sides, 1000))
                for tile in options.family.prototiles
            ]
        )
        assert shapely.is_valid(tiles).all()
        for piece in make_pieces(options):
            mesh = flat_kind(piece, options).mesh
            assert trimesh.Trimesh(mesh.vertices, mesh.faces).is_volume


def patches(rng: random.Random, folder: Path) -> None:
    path = folder / "patch.json"
    name = rng.choice(("penrose", "penrose", *NAMES))
    write_tiling(path, generate(name, radius=0.9))
    if rng.random() < 0.5:
        path.write_bytes(damaged(rng, path.read_bytes()))
    else:
        fields = json.loads(path.read_bytes())
        for key in ("coords", "kinds", "tiling")[: rng.choice((0, 0, 1, 2, 3))]:
            del fields[key]
        _alter(rng, fields, ("parents", "loose_edges", "directions", "ratio", "periods", "roles"))
        path.write_text(json.dumps(fields))
    tiling = read_tiling(path)
    assert np.allclose(
        tiling.coords @ tiling.basis + np.resize(tiling.origin, tiling.basis.shape[1]),
        tiling.vertices,
    )
    write_tiling(folder / "patch.svg", tiling)
    judge(tiling)


_FOLDER = Path(__file__).parents[2] / "examples"
_EXAMPLES = [_FOLDER / "sphinx.json", _FOLDER / "table.json"]
_SIDES = _FOLDER / "zigzag.json"
ROOMS = {
    "room.csv": b"Bath\nx (cm);y (cm)\n0;0\n240,5;0\n240,5;180\n0;180\n"
    b"drain\n50;50\n60;50\n60;60\n",
    "room.svg": b'<svg width="2400mm" viewBox="0 0 2400 1800">'
    b'<g transform="rotate(3)"><path id="a" '
    b'd="M0 0H2400A900 900 0 0 1 2400 1800Q9 2e3 0 1800z"/>'
    b'<circle cx="600" cy="500" r="50"/></g></svg>',
    "room.dxf": _drawing(),
    "room.pdf": _pdf(),
    "walk.txt": b"right 2400\nup 1200\nslant left 900 up 650\nleft 1500\nclose\nA-C 2683\n"
    b"drain 110, 600 from AB, 500 from left",
    "distances.txt": b"AB 2400\nBC 1800\nCD 2410\nDA 1795\nAC 3010\nBD 2995\n"
    b"pipe 40\nA-pipe 900\nB-pipe 1900",
    "angles.csv": b"wall,length (in),angle\nA,94 1/2,90\nB,6',91\nC,95,89\nD,72,90\n",
}

"""Damaged text and files for each parser."""

import io
import json
import math
import random
from pathlib import Path

import numpy as np
from ezdxf.filemanagement import new

from quasitile.core import generate
from quasitile.core.chains import Rule
from quasitile.core.families import NAMES
from quasitile.core.game import judge
from quasitile.exporters import read_room, read_tiling, write_tiling
from quasitile.exporters.inputs.units import parse_length, parse_point, parse_size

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
        at, size = rng.randrange(len(data) + 1), rng.choice((0, 1, 1, 3, 12, 200))
        other = rng.randrange(len(data) + 1)
        data = data[:at] + rng.choice([*JUNK, data[other : other + 15]]) + data[at + size :]
    return data


def lengths(rng: random.Random, folder: Path) -> None:
    parse, text = rng.choice(
        [
            (parse_length, b"2,4 m"),
            (parse_length, b"8' 6\""),
            (parse_size, b"2.4mx18cm"),
            (parse_point, b"1m,-20"),
        ]
    )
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
    document, text = new("R2000", units=4), io.StringIO()
    space = document.modelspace()
    space.add_lwpolyline([(0, 0, 0), (2400, 0, 0.3), (2400, 1800, 0)], format="xyb")
    space.add_spline([(2400, 1800), (1200, 2000), (0, 1800)])
    space.add_line((0, 1800), (0, 0))
    document.blocks.new("drain").add_circle((0, 0), 50)
    space.add_blockref("drain", (600, 500))
    document.write(text)
    return text.getvalue().encode()


def rooms(rng: random.Random, folder: Path) -> None:
    name, data = rng.choice(list(ROOMS.items()))
    # Most of a DXF file is tables, so aim at the entities half of the time.
    start = max(data.find(b"ENTITIES"), 0) if rng.random() < 0.5 else 0
    (folder / name).write_bytes(
        data[:start] + damaged(rng, data[start : start + 1500]) + data[start + 1500 :]
    )
    room = read_room(folder / name)
    assert room.is_valid and room.area > 0


def patches(rng: random.Random, folder: Path) -> None:
    path, name = folder / "patch.json", rng.choice(("penrose", "penrose", *NAMES))
    write_tiling(path, generate(name, radius=0.9))
    if rng.random() < 0.5:
        path.write_bytes(damaged(rng, path.read_bytes()))
    else:
        fields = json.loads(path.read_bytes())
        holder, key = fields, rng.choice([*fields, "parents", "loose_edges", "directions"])
        while isinstance(holder, dict | list) and rng.random() < 0.6:
            inner = holder.get(key) if isinstance(holder, dict) else holder[key]
            if not isinstance(inner, list) or not inner:
                break
            holder, key = inner, rng.randrange(len(inner))
        holder[key] = rng.choice(
            [None, -1, 0, 3, 10**30, 1e308, "x", [], {}, [[]], [1, 2], True, 0.5]
        )
        path.write_text(json.dumps(fields))
    tiling = read_tiling(path)
    assert np.allclose(
        tiling.coords @ tiling.basis + np.resize(tiling.origin, tiling.basis.shape[1]),
        tiling.vertices,
    )
    write_tiling(folder / "patch.svg", tiling)
    judge(tiling)


ROOMS = {
    "room.csv": b"Bath\nx (cm);y (cm)\n0;0\n240,5;0\n240,5;180\n0;180\n"
    b"drain\n50;50\n60;50\n60;60\n",
    "room.svg": b'<svg width="2400mm" viewBox="0 0 2400 1800">'
    b'<g transform="rotate(3)"><path id="a" '
    b'd="M0 0H2400A900 900 0 0 1 2400 1800Q9 2e3 0 1800z"/>'
    b'<circle cx="600" cy="500" r="50"/></g></svg>',
    "room.dxf": _drawing(),
}

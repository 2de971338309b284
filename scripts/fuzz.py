"""Seeded random options and damaged input, under a cap on memory and on each case's time.

    python scripts/fuzz.py ROUNDS [FIRST]

Every case must end in valid geometry or in a ``QuasitileError``. Unix only.
"""

import io
import json
import math
import random
import resource
import signal
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import trimesh
from ezdxf.filemanagement import new

from quasitile.core import QuasitileError, generate
from quasitile.core.chains import Rule
from quasitile.core.families import NAMES, PLANE_NAMES
from quasitile.core.game import judge
from quasitile.exporters import (
    CutOptions,
    FloorOptions,
    PuzzleOptions,
    read_room,
    read_tiling,
    write_floor,
    write_puzzle,
    write_tiling,
)
from quasitile.exporters.inputs.units import parse_length, parse_point, parse_size

MEMORY, SECONDS = 3 << 30, 90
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


def damaged(chance: random.Random, data: bytes) -> bytes:
    for _ in range(chance.choice((1, 1, 2, 5))):
        at, size = chance.randrange(len(data) + 1), chance.choice((0, 1, 1, 3, 12, 200))
        other = chance.randrange(len(data) + 1)
        data = data[:at] + chance.choice([*JUNK, data[other : other + 15]]) + data[at + size :]
    return data


def between(chance: random.Random, low: float, high: float) -> float:
    return float(f"{math.exp(chance.uniform(math.log(low), math.log(high))):.3g}")


def some(chance: random.Random, **options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if chance.random() < 0.4}


def assert_solids(path: Path, count: int | None = None) -> None:
    mesh = trimesh.load_mesh(path)
    assert mesh.is_volume and count in (None, mesh.body_count), path.name


def cutter(chance: random.Random) -> CutOptions:
    sheet = (between(chance, 150, 2500), between(chance, 150, 1300))
    lengths = {
        name: chance.choice((0, between(chance, 0.05, 6))) for name in ("kerf", "margin", "spacing")
    }
    return CutOptions(
        **some(chance, sheet=sheet, by_kind=True, shared_lines=chance.random() < 0.5, **lengths)
    )


def puzzle(chance: random.Random, folder: Path) -> None:
    name = chance.choice(NAMES)
    options = some(
        chance,
        edge=between(chance, 4, 100),
        clearance=between(chance, 0.01, 2),
        thickness=between(chance, 1.2, 15),
        chamfer=chance.choice((0, between(chance, 0.05, 2))),
        marks=chance.choice((None, None, "arrows", "none")),
        relief="engraved",
        notched=chance.random() < 0.5,
        bed=(between(chance, 70, 400), between(chance, 70, 400)),
        directions=chance.randint(3, 32) if name == "multigrid" else None,
        magnet=(between(chance, 1, 6), between(chance, 0.5, 3)) if name == "icosahedral" else None,
    )
    cut = cutter(chance) if chance.random() < 0.2 else None
    record = write_puzzle(
        folder, PuzzleOptions(tiling=name, pieces=chance.randint(1, 40), **options), cut
    )
    for plate in record["plates"] + record["coupon"] + record["tray"]:
        assert_solids(folder / plate["stl"], plate["count"])


def floor(chance: random.Random, folder: Path) -> None:
    size, count = between(chance, 200, 900), chance.choice((4, 5, 9, 60))
    turns = 2 * np.pi * (np.arange(count) + chance.random()) / count
    radii = size * np.array([chance.uniform(0.6 if count < 20 else 0.97, 1) for _ in turns])
    room = shapely.Polygon(np.column_stack([radii * np.cos(turns), radii * np.sin(turns)]))
    if chance.random() < 0.4:
        room = shapely.box(0, 0, round(size * 2, -2), round(size, -2))
    hole = room.centroid.buffer(between(chance, 1, 60))
    name = chance.choice(PLANE_NAMES)
    options = some(
        chance,
        edge=FloorOptions(tiling=name).edge * chance.choice((1, between(chance, 0.6, 3))),
        grout=chance.choice((0, between(chance, 0.01, 25))),
        expansion=chance.choice((0, between(chance, 0.1, 100))),
        smallest=between(chance, 0.5, 40),
        tip_radius=between(chance, 0.05, 8),
        notched=chance.random() < 0.5,
        marks=chance.choice(("arcs", "arrows", "none", "none")),
        centre=chance.choice(((0, 0), (chance.uniform(-3e3, 3e3), 50))),
        rotation=chance.choice((0, 18, chance.uniform(-360, 360))),
        spares=chance.choice((0, 30)),
    )
    cut = cutter(chance)
    shape: Any = room - hole if chance.random() < 0.5 else room
    record = write_floor(folder, shape, FloorOptions(tiling=name, **options), cut)
    pieces = [shapely.Polygon(piece["outer"], piece["holes"]) for piece in record["pieces"]]
    assert shapely.is_valid(pieces).all() and shape.buffer(0.001).contains(pieces).all()
    assert shapely.area(pieces).sum() < shapely.union_all(pieces, grid_size=1e-4).area + 5
    cut_ids = sorted(id for sheet in record["sheets"] for id in sheet["pieces"])
    assert cut_ids == sorted(piece["id"] for piece in record["pieces"] + record["spares"])
    assert_solids(folder / "floor.stl", len(pieces))


def lengths(chance: random.Random, folder: Path) -> None:
    parse, text = chance.choice(
        [
            (parse_length, b"2,4 m"),
            (parse_length, b"8' 6\""),
            (parse_size, b"2.4mx18cm"),
            (parse_point, b"1m,-20"),
        ]
    )
    assert np.isfinite(np.array(parse(damaged(chance, text).decode("latin-1")))).all()


def rules(chance: random.Random, folder: Path) -> None:
    images = ["".join(chance.choices("abc", k=chance.randrange(4))) for _ in range(3)]
    text = "a={},b={},c={}".format(*images).encode()
    rule = Rule.parse((damaged(chance, text) if chance.random() < 0.5 else text).decode("latin-1"))
    word = rule.word(chance.choice((0, 3, 9, 10**6)))
    assert math.isclose(sum(rule.frequencies().values()), 1) and np.all(
        np.diff(rule.chain(word)) > 0
    )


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


def rooms(chance: random.Random, folder: Path) -> None:
    name, data = chance.choice(list(ROOMS.items()))
    # Most of a DXF file is tables, so aim at the entities half of the time.
    start = max(data.find(b"ENTITIES"), 0) if chance.random() < 0.5 else 0
    (folder / name).write_bytes(
        data[:start] + damaged(chance, data[start : start + 1500]) + data[start + 1500 :]
    )
    room = read_room(folder / name)
    assert room.is_valid and room.area > 0


def patches(chance: random.Random, folder: Path) -> None:
    path, name = folder / "patch.json", chance.choice(("penrose", "penrose", *NAMES))
    write_tiling(path, generate(name, radius=0.9))
    if chance.random() < 0.5:
        path.write_bytes(damaged(chance, path.read_bytes()))
    else:
        fields = json.loads(path.read_bytes())
        holder, key = fields, chance.choice([*fields, "parents", "loose_edges", "directions"])
        while isinstance(holder, dict | list) and chance.random() < 0.6:
            inner = holder.get(key) if isinstance(holder, dict) else holder[key]
            if not isinstance(inner, list) or not inner:
                break
            holder, key = inner, chance.randrange(len(inner))
        holder[key] = chance.choice(
            [None, -1, 0, 3, 10**30, 1e308, "x", [], {}, [[]], [1, 2], True, 0.5]
        )
        path.write_text(json.dumps(fields))
    tiling = read_tiling(path)
    assert np.allclose(
        tiling.coords @ tiling.basis + (0 if tiling.family.space else tiling.origin),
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
CASES: dict[Callable[[random.Random, Path], None], int] = {
    puzzle: 1,
    floor: 1,
    lengths: 50,
    rules: 20,
    rooms: 40,
    patches: 40,
}


def run(case: Callable[[random.Random, Path], None], seed: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        signal.alarm(SECONDS)
        try:
            case(random.Random(seed), Path(folder))
        except QuasitileError as error:
            if "\n" not in str(error):
                return "refused"
            print(f"{case.__name__}, seed {seed}: a message of several lines")
        except Exception:
            print(f"{case.__name__}, seed {seed}:", traceback.format_exc(-4), flush=True)
        else:
            return "valid"
        finally:
            signal.alarm(0)
    return "failed"


def main(rounds: int, first: int = 0) -> int:
    def too_slow(*_: object) -> None:
        raise TimeoutError

    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    signal.signal(signal.SIGALRM, too_slow)
    warnings.simplefilter("error", RuntimeWarning)
    outcomes = Counter(
        (case.__name__, run(case, number * repeats + repeat))
        for number in range(first, first + rounds)
        for case, repeats in CASES.items()
        for repeat in range(repeats)
    )
    print(
        *(f"{name} {outcome}: {count}" for (name, outcome), count in sorted(outcomes.items())),
        sep="\n",
    )
    return any(outcome == "failed" for _, outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:] or ["20"])))

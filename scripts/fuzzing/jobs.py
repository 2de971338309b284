"""Random options for whole jobs, whose files must then hold valid geometry."""

import math
import random
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import trimesh

from quasitile.core.families import NAMES, PLANE_NAMES
from quasitile.exporters import CutOptions, FloorOptions, PuzzleOptions, write_floor, write_puzzle
from quasitile.exporters.appearance.colouring import COLOURINGS


def between(rng: random.Random, low: float, high: float) -> float:
    return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")


def some(rng: random.Random, **options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if rng.random() < 0.4}


def assert_solids(path: Path, count: int | None = None) -> None:
    mesh = trimesh.load_mesh(path)
    assert mesh.is_volume and count in (None, mesh.body_count), path.name


def cutter(rng: random.Random) -> CutOptions:
    sheet = (between(rng, 150, 2500), between(rng, 150, 1300))
    lengths = {
        name: rng.choice((0, between(rng, 0.05, 6))) for name in ("kerf", "margin", "spacing")
    }
    return CutOptions(
        **some(rng, sheet=sheet, by_kind=True, shared_lines=rng.random() < 0.5, **lengths)
    )


def puzzle(rng: random.Random, folder: Path) -> None:
    name = rng.choice(list(NAMES))
    options = some(
        rng,
        edge=between(rng, 4, 100),
        clearance=between(rng, 0.01, 2),
        thickness=between(rng, 1.2, 15),
        chamfer=rng.choice((0, between(rng, 0.05, 2))),
        marks=rng.choice((None, "arcs", "arrows", "none")),
        relief="engraved",
        notched=rng.random() < 0.5,
        notch=rng.choice(("classic", "wave", "knob")),
        colours=rng.randint(1, 8),
        sets=rng.randint(1, 3),
        magnet_pockets="sealed",
        interlock=rng.random() < 0.4,
        bed=(between(rng, 70, 400), between(rng, 70, 400)),
        directions=rng.randint(3, 32) if name == "multigrid" else None,
        magnet=(between(rng, 1, 6), between(rng, 0.5, 3)),
    )
    if rng.random() < 0.25:
        options |= {"machine": "laser", "bed": PuzzleOptions.bed, "magnet": None}
    cut = cutter(rng) if rng.random() < 0.2 else None
    record = write_puzzle(
        folder, PuzzleOptions(tiling=name, pieces=rng.randint(1, 40), **options), cut
    )
    for plate in record["plates"] + record["coupon"] + record["tray"]:
        assert_solids(folder / plate["stl"], None if "pauses" in plate else plate["count"])


def floor(rng: random.Random, folder: Path) -> None:
    size, count = between(rng, 200, 900), rng.choice((4, 5, 9, 60))
    turns = 2 * np.pi * (np.arange(count) + rng.random()) / count
    radii = size * np.array([rng.uniform(0.6 if count < 20 else 0.97, 1) for _ in turns])
    room = shapely.Polygon(np.column_stack([radii * np.cos(turns), radii * np.sin(turns)]))
    if rng.random() < 0.4:
        room = shapely.box(0, 0, round(size * 2, -2), round(size, -2))
    hole = room.centroid.buffer(between(rng, 1, 60))
    name = rng.choice(PLANE_NAMES)
    options = some(
        rng,
        edge=FloorOptions(tiling=name).edge * rng.choice((1, between(rng, 0.6, 3))),
        grout=rng.choice((0, between(rng, 0.01, 25))),
        expansion=rng.choice((0, between(rng, 0.1, 100))),
        smallest=between(rng, 0.5, 40),
        tip_radius=between(rng, 0.05, 8),
        notched=rng.random() < 0.5,
        marks=rng.choice(("arcs", "arrows", "none", "none")),
        centre=rng.choice(((0, 0), (rng.uniform(-3e3, 3e3), 50))),
        rotation=rng.choice((0, 18, rng.uniform(-360, 360))),
        spares=rng.choice((0, 30)),
        colour=rng.choice(COLOURINGS),
        palette=rng.choice(("stone", "112233,445566,778899,aabbcc")),
        door=room.exterior.interpolate(rng.random(), normalized=True).coords[0],
        allowance=between(rng, 0.1, 100),
        machine=rng.choice(("laser", "waterjet", "saw")),
        stage=rng.choice(("all", "field")),
        engrave=False,
        measures="inches",
    )
    cut = cutter(rng)
    shape: Any = room - hole if rng.random() < 0.5 else room
    record = write_floor(folder, shape, FloorOptions(tiling=name, **options), cut)
    pieces = [shapely.Polygon(piece["outer"], piece["holes"]) for piece in record["pieces"]]
    assert shapely.is_valid(pieces).all() and shape.buffer(0.001).contains(pieces).all()
    assert shapely.area(pieces).sum() < shapely.union_all(pieces, grid_size=1e-4).area + 5
    cut_ids = [id for sheet in record["sheets"] for id in sheet["pieces"] if id.isdigit()]
    if options.get("stage") == "field":
        rim = FloorOptions(stage="rim")
        record = write_floor(folder / "rim", None, rim, like=folder / "floor.json")
        cut_ids += [id for sheet in record["sheets"] for id in sheet["pieces"]]
    assert sorted(cut_ids) == sorted(piece["id"] for piece in record["pieces"])
    assert_solids(folder / "floor.stl", len(pieces))

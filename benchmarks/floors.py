"""Nesting beside spyrrow at 30 s, whole floors beside their area bound, and the command."""

import math
import time

import numpy as np
import shapely
import spyrrow
from harness import against_pynrose, command, row, table, verdict
from shapely import Polygon

from quasitile.core.families import get_family
from quasitile.exporters import CutOptions, FloorOptions
from quasitile.exporters.cutting.nester.dropping import nest_strip
from quasitile.exporters.geometry.polygons import moved
from quasitile.exporters.jobs.floor.cutting import planned
from quasitile.exporters.jobs.floor.layout import lay_out

HEIGHT, PEER_SECONDS = 400, 30


def peer_length(shapes: list[Polygon], counts: list[int], spacing: float) -> float:
    turns = [36.0 * k for k in range(10)]
    items = [
        spyrrow.Item(str(number), [(x, y) for x, y, *_ in shape.exterior.coords], count, turns)
        for number, (shape, count) in enumerate(zip(shapes, counts, strict=True))
    ]
    config = spyrrow.StripPackingConfig(
        early_termination=False,
        total_computation_time=PEER_SECONDS,
        min_items_separation=spacing or None,
        seed=0,
    )
    return float(spyrrow.StripPackingInstance("case", HEIGHT, items).solve(config).width)


def compare(name: str, shapes: list[Polygon], counts: list[int], spacing: float) -> None:
    start = time.perf_counter()
    places = nest_strip(shapes, counts, HEIGHT, spacing)
    seconds = time.perf_counter() - start
    parts = [moved(shapes[place.item], place.placement) for place in places]
    area = float(shapely.area(parts).sum())
    assert len(parts) == sum(counts) and np.isclose(
        shapely.union_all(parts, grid_size=1e-6).area, area
    )
    ours = area / HEIGHT / shapely.total_bounds(parts)[2]
    theirs = area / HEIGHT / peer_length(shapes, counts, spacing)
    target = verdict("its yield, in a tenth", ours >= theirs and seconds <= PEER_SECONDS / 10)
    row(
        name,
        f"{ours:.1%}",
        f"{theirs:.1%}",
        f"{seconds:.1f}",
        f"{seconds / PEER_SECONDS:.2f}",
        target,
    )


table("in a 400 mm strip", "yield", "spyrrow's", "seconds", "of its time", "target")
rhombs = [Polygon(tile.outline * 50) for tile in get_family("penrose").prototiles]
compare("124 fat and 76 thin, 50 mm, no gap", rhombs, [124, 76], 0)
compare("the same, 2 mm apart", rhombs, [124, 76], 2)
floor = lay_out(shapely.box(0, 0, 2400, 1800), FloorOptions())
border = [piece.in_tile_frame for piece in floor.pieces if not piece.whole]
whole = np.bincount([piece.kind for piece in floor.pieces if piece.whole]).tolist()
compare(
    f"a floor: {sum(whole)} whole and {len(border)} cut, 2 mm apart",
    floor.outlines + border,
    whole + [1] * len(border),
    2,
)

table("3 m square, on", "sheets", "area bound", "yield", "target")
for name, sheet, most in (
    ("spectre", (1200, 600), 18),
    ("hat", (600, 400), 64),
    ("hat", (2440, 1220), 4),
    ("penrose", (1200, 600), 15),
):
    options, cut = (
        FloorOptions(tiling=name, rotation=0, centre=(1500, 1500)),
        CutOptions(sheet=sheet),
    )
    sheets = planned(shapely.box(0, 0, 3000, 3000), options, cut, None).sheets
    area = sum(part.blank.outline.area for each in sheets for part, _ in each.parts)
    row(
        f"{name}, {sheet[0]} x {sheet[1]}",
        len(sheets),
        math.ceil(area / math.prod(cut.usable)),
        f"{area / len(sheets) / math.prod(sheet):.0%}",
        verdict(str(most), len(sheets) <= most),
    )

table("command", "seconds", "peer times", "peak MB", "target")
for room, repeats, seconds in (("2.4mx1.8m", 3, 5), ("15.3mx15.3m", 1, 20)):
    run = command(f"floor --room {room}", repeats)
    row(
        f"`floor --room {room}`",
        f"{run.whole:.1f}",
        against_pynrose(run.whole),
        f"{run.megabytes:.0f}",
        verdict(f"{seconds} s", run.whole < seconds),
    )

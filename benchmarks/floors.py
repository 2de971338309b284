"""Nesting beside spyrrow at 30 s, and the whole ``quasitile floor`` process."""

import time

import numpy as np
import shapely
import spyrrow
from harness import against_pynrose, command, row, table, verdict
from shapely import Polygon

from quasitile.core.families import get_family
from quasitile.exporters import FloorOptions
from quasitile.exporters.cutting.nester.dropping import nest_strip
from quasitile.exporters.geometry.polygons import moved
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

table("command", "seconds", "peer times", "peak MB", "target")
small, large = command("floor --room 2.4mx1.8m"), command("floor --room 7.59mx5.692m", repeats=1)
for name, run, target in (
    ("2.4mx1.8m", small, verdict("10 s", small.whole < 10)),
    (
        "7.59mx5.692m",
        large,
        verdict("12 times that, 1 GB", large.whole < 12 * small.whole and large.megabytes < 1000),
    ),
):
    row(
        f"`floor --room {name}`",
        f"{run.whole:.1f}",
        against_pynrose(run.whole),
        f"{run.megabytes:.0f}",
        target,
    )

"""Making and writing tilings, beside pynrose."""

import math
from collections.abc import Mapping

from harness import against_pynrose, measure, pynrose_rate, row, table, verdict

from quasitile.core.families import get_family

SETUP = "from quasitile.core import generate"


def making(name: str, tiles: float, **options: object) -> str:
    family = get_family(name, options.get("directions"))  # type: ignore[arg-type]
    radius = round(
        510 * math.sqrt(tiles / 1e6 * family.mean_area / get_family("penrose").mean_area)
    )
    settings = "".join(f", {key}={value!r}" for key, value in options.items())
    return f"t = generate({name!r}, radius={radius}{settings}); count = len(t); t.vertices"


peer = pynrose_rate(1_000_000)
print(f"pynrose: {peer:,.0f} tiles a second, at a million tiles")
table(
    "about a million tiles",
    *("seconds", "times pynrose", "of the grid's rate", "peak MB", "ten million cost", "target"),
)
CASES: list[tuple[str, Mapping[str, object]]] = [
    *(
        (name, {"method": method})
        for name in ("penrose", "kite-dart", "ammann-beenker", "chair")
        for method in get_family(name).methods[::-1]
    ),
    *((name, {}) for name in ("hat", "spectre", "penrose-p1", "socolar")),
    ("penrose", {"gamma": 0}),
    ("penrose", {"centre": (1e6, 1e6)}),
    *(("multigrid", {"directions": directions}) for directions in (3, 7, 30, 32)),
    ("multigrid", {"directions": 30, "gamma": 0}),
]
grid = 0.0  # the first case's rate
for name, options in CASES:
    one = measure(making(name, 1e6, **options), SETUP, repeats=7)
    memory, cost = one.megabytes / one.count * 1e6, "past the limit"
    least, grid = 30 if grid else 1000, grid or one.rate
    is_met = one.rate > least * peer
    if max(len(tile.corners) for tile in get_family(name).prototiles) <= 6:
        ten = measure(making(name, 1e7, **options), SETUP, repeats=3)
        memory = max(memory, ten.megabytes / ten.count * 1e6)
        cost = f"{ten.seconds / one.seconds:.1f}"
        is_met &= memory < 250 and ten.seconds <= 13 * one.seconds
    target = verdict(f"{least} times", is_met)
    if name in ("hat", "spectre") or (name, options) == ("penrose", {"method": "projection"}):
        target = verdict("0.4 of the grid", is_met and one.rate >= 0.4 * grid)
    row(
        ", ".join([name, *(f"{key} {value}" for key, value in options.items())]),
        f"{one.seconds:.2f}",
        f"{one.rate / peer:.0f}",
        f"{one.rate / grid:.2f}",
        f"{memory:.0f}",
        cost,
        target,
    )

table("writing 100,000 rhombs", "seconds", "peer times", "peak MB", "target")
for suffix in ("svg", "stl", "json", "csv", "png", "pdf", "eps", "dxf", "obj", "ply", "glb", "3mf"):
    setup = f"{SETUP}\nfrom quasitile.exporters import write_tiling\n{making('penrose', 1e5)}"
    run = measure(f"write_tiling('t.{suffix}', t)", setup)
    limit = {"svg": 1, "stl": 2, "dxf": 1.5}.get(suffix)
    target = verdict(f"{limit} s", run.seconds < limit) if limit else ""
    row(suffix, f"{run.seconds:.2f}", against_pynrose(run.seconds), f"{run.megabytes:.0f}", target)

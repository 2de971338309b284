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
table("about a million tiles", "seconds", "times pynrose", "peak MB", "ten million cost", "target")
CASES: list[tuple[str, Mapping[str, object]]] = [
    *(
        (name, {"method": method})
        for name in ("penrose", "kite-dart", "ammann-beenker", "chair")
        for method in get_family(name).methods[::-1]
    ),
    ("penrose", {"gamma": 0}),
    ("penrose", {"centre": (1e6, 1e6)}),
    *(("multigrid", {"directions": directions}) for directions in (3, 7, 30, 32)),
    ("multigrid", {"directions": 30, "gamma": 0}),
]
for number, (name, options) in enumerate(CASES):
    one = measure(making(name, 1e6, **options), SETUP, repeats=5)
    ten = measure(making(name, 1e7, **options), SETUP, repeats=3)
    least, cost = 30 if number else 100, ten.seconds / one.seconds
    memory = max(run.megabytes / run.count * 1e6 for run in (one, ten))
    target = verdict(f"{least} times", one.rate > least * peer and memory < 250 and cost <= 13)
    label = f"{name}, " + ", ".join(f"{key} {value}" for key, value in options.items())
    row(
        label,
        f"{one.seconds:.2f}",
        f"{one.rate / peer:.0f}",
        f"{memory:.0f}",
        f"{cost:.1f}",
        target,
    )

table("writing 100,000 rhombs", "seconds", "peer times", "peak MB", "target")
for suffix in ("svg", "stl", "json", "png", "pdf", "dxf", "obj", "ply", "glb", "3mf"):
    setup = f"{SETUP}\nfrom quasitile.exporters import write_tiling\n{making('penrose', 1e5)}"
    run = measure(f"write_tiling('t.{suffix}', t)", setup)
    limit = {"svg": 1, "stl": 2}.get(suffix)
    target = verdict(f"{limit} s", run.seconds < limit) if limit else ""
    row(suffix, f"{run.seconds:.2f}", against_pynrose(run.seconds), f"{run.megabytes:.0f}", target)

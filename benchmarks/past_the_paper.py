"""Hats and spectres beside hat-amp, and rhombohedra."""

from harness import against_pynrose, measure, row, table, verdict

SETUP = "from quasitile.core import generate"
PEERS = {
    "hat": ("tiling", "generate_tiling(level=6)", 1145),
    "spectre": ("spectre", "generate_spectre_tiling(level=6)", 880),
}

table("family", "tiles", "seconds", "hat-amp's tiles a second", "times that", "target")
for name, (module, call, radius) in PEERS.items():
    peer = measure(f"count = len({call})", f"from hat_amp.{module} import *", repeats=1)
    ours = measure(f"t = generate({name!r}, radius={radius}); count = len(t); t.vertices", SETUP, 5)
    ratio = ours.rate / peer.rate
    row(
        name,
        f"{ours.count:,}",
        f"{ours.seconds:.3f}",
        f"{peer.rate:,.0f}",
        f"{ratio:.1f}",
        verdict("20 times", ratio >= 20),
    )

table("family", "tiles", "seconds", "peer times", "target")
run = measure("count = len(generate('icosahedral', radius=24.4))", SETUP)
row(
    "icosahedral",
    f"{run.count:,}",
    f"{run.seconds:.2f}",
    against_pynrose(run.seconds),
    verdict("1 s", run.seconds < 1),
)

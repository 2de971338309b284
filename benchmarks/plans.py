"""The whole ``quasitile outline`` process on large plans, beside ezdxf only loading them."""

import tempfile
from itertools import product
from pathlib import Path

import shapely
from ezdxf.filemanagement import new
from harness import command, measure, row, table, verdict
from shapely import box


def draw(path: Path, columns: int, rows: int) -> None:
    """Rooms of 3 x 4 m in loose double lines, each with a door, a name, a bath and a dimension."""
    document = new(units=4)
    space, places = (
        document.modelspace(),
        list(product(range(0, 3000 * columns, 3000), range(0, 4000 * rows, 4000))),
    )
    rooms = [box(x + 60, y + 60, x + 2940, y + 3940) for x, y in places]
    doors = [box(x + 300, y - 100, x + 1100, y + 100) for x, y in places]
    walls = box(-60, -60, 3000 * columns + 60, 4000 * rows + 60) - shapely.union_all(rooms + doors)
    for ring in shapely.get_rings(shapely.get_parts(walls)):
        for start, end in zip(ring.coords[:-1], ring.coords[1:], strict=True):
            space.add_line(start, end, {"layer": "walls"})
    for number, (x, y) in enumerate(places):
        space.add_arc((x + 300, y + 60), 800, 0, 90, dxfattribs={"layer": "doors"})
        space.add_line((x + 300, y + 60), (x + 300, y + 860), {"layer": "doors"})
        space.add_text(f"Room {number}", height=200).set_placement((x + 1000, y + 2000))
        bath = box(x + 300, y + 3400, x + 1500, y + 3700).buffer(150, quad_segs=3)
        space.add_lwpolyline(bath.exterior.coords, dxfattribs={"layer": "fixtures"})
        space.add_line((x + 60, y + 1500), (x + 2940, y + 1500), {"layer": "dimensions"})
        space.add_circle((x + 2000, y + 2800), 55)
    document.saveas(path)


table("plan", "MB", "seconds", "times ezdxf's loading", "peak MB", "target")
with tempfile.TemporaryDirectory() as folder:
    for columns, rows, limit in ((25, 18, 3), (78, 56, 40)):
        draw(path := Path(folder, "plan.dxf"), columns, rows)
        ours = command(f"outline {path}", 1 if limit > 3 else 3)
        peer = measure(f"import ezdxf; ezdxf.readfile({str(path)!r})", repeats=1)
        row(
            f"{columns * rows:,} rooms",
            f"{path.stat().st_size / 1e6:.1f}",
            f"{ours.whole:.1f}",
            f"{ours.whole / peer.whole:.1f}",
            f"{ours.megabytes:.0f}",
            verdict(f"{limit} s", ours.whole < limit),
        )

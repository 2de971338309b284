"""Patches of four-sided tiles in an SVG, DXF or PDF. Blender has no reader for those."""

from pathlib import Path

import numpy as np

from ...core.basics.arrays import area
from ...core.basics.errors import QuasitileError, about_file
from ...core.basics.notes import Note, info
from ..formats.tiling_json import Fields
from .patches import as_tiling_fields, patch_fields

DRAWINGS = (".svg", ".dxf", ".pdf")

# No tile has twice another's area, so a shape of this many times the median is the page or a frame.
_FRAME_RATIO = 3


def _of_drawing(path: Path) -> tuple[Fields, list[Note]]:
    # These load shapely, which a patch in JSON does not need.
    from .rooms.options import RoomOptions
    from .rooms.reading import sketch_in
    from .rooms.sketch import POINTS_OF_A_BOX

    sketch = sketch_in(path, RoomOptions(), several=True)
    boxes = [
        line for line in sketch.lines if line.is_closed and len(line.points) == POINTS_OF_A_BOX
    ]
    if not boxes:
        raise QuasitileError(
            "It has no closed shape with four corners",
            "draw each tile as one polygon, in DXF a closed polyline, and join any half tiles",
        )
    # A tile is often drawn twice, once filled and once outlined.
    distinct = {np.unique(box.points, axis=0).tobytes(): box.points[:-1] for box in boxes}
    rings = np.array(list(distinct.values()))
    if sketch.downward:
        rings *= (1, -1)
    areas = np.abs(area(rings))
    tiles = rings[areas < _FRAME_RATIO * np.quantile(areas, 0.5, method="lower")]
    others = len(sketch.lines) - len(boxes) + len(rings) - len(tiles)
    text = f"Tiles read: {len(tiles):,}. Other lines and shapes passed over: {others:,}."
    return as_tiling_fields(tiles.tolist()), [info("patch", text)]


def drawn_or_listed(path: Path) -> tuple[Fields, list[Note]]:
    """Read a patch as ``patch_fields`` does, but from a drawing too."""
    if path.suffix.lower() not in DRAWINGS:
        return patch_fields(path)
    with about_file(path):
        return _of_drawing(path)

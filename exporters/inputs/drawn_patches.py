"""Patches of four-sided tiles in an SVG, DXF or PDF. Blender has no reader for those."""

from pathlib import Path

import numpy as np

from ...core.basics.arrays import Floats, area
from ...core.basics.errors import QuasitileError, about_file
from ...core.basics.notes import Note, info
from ..formats.tiling_json import Fields
from .patches import as_tiling_fields, patch_fields

DRAWINGS = (".svg", ".dxf", ".pdf")


def _of_drawing(path: Path) -> tuple[Fields, list[Note]]:
    from .rooms.options import RoomOptions
    from .rooms.reading import sketch_in  # which loads shapely

    sketch = sketch_in(path, RoomOptions(), several=True)
    # A tile is often drawn twice, once filled and once outlined.
    drawn: dict[bytes, Floats] = {
        np.unique(line.points, axis=0).tobytes(): line.points[:-1]
        * (1, -1 if sketch.downward else 1)
        for line in sketch.lines
        if line.is_closed and len(line.points) == 5
    }
    if not drawn:
        raise QuasitileError(
            "It has no closed shape with four corners",
            "draw each tile as one polygon, in DXF a closed polyline, and join any half tiles",
        )
    rings = np.array([*drawn.values()])
    # No tile has twice another's area, so a much larger shape is the page or a frame.
    tiles = rings[np.abs(area(rings)) < 3 * np.sort(np.abs(area(rings)))[(len(rings) - 1) // 2]]
    others = (
        len(rings)
        - len(tiles)
        + sum(len(line.points) != 5 or not line.is_closed for line in sketch.lines)
    )
    note = info(
        "patch", f"Tiles read: {len(tiles):,}. Other lines and shapes passed over: {others:,}."
    )
    return as_tiling_fields(tiles.tolist()), [note]


def drawn_or_listed(path: Path) -> tuple[Fields, list[Note]]:
    """As ``patch_fields``, from a drawing too."""
    if path.suffix.lower() not in DRAWINGS:
        return patch_fields(path)
    with about_file(path):
        return _of_drawing(path)

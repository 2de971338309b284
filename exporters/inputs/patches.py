"""Patches as other programs write them, put in the words of our own tiling file."""

from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Floats, area
from ...core.errors import Phrase, QuasitileError, about_file
from ..formats.tiling_json import FORMAT, VERSION, Fields, read_fields

_DRAWINGS = (".svg", ".dxf", ".pdf")
_HEAD = {"format": FORMAT, "version": VERSION}


def _of_polygons(polygons: list[Any]) -> Fields:
    """Each is a list of corners, or an object that has one."""
    vertices, tiles = list[Any](), []
    for number, polygon in enumerate(polygons):
        if isinstance(polygon, dict):
            polygon = next(
                (polygon[k] for k in ("vertices", "corners", "points") if k in polygon), None
            )
        if not isinstance(polygon, list):
            raise QuasitileError(
                f"Tile {number} is no list of corners", "write each as [[x, y], ...]"
            )
        tiles.append([*range(len(vertices), len(vertices) + len(polygon))])
        vertices += polygon
    return _HEAD | {"vertices": vertices, "tiles": tiles}


def as_tiling_fields(fields: Any) -> Fields:
    match fields:
        case {"format": _}:
            return dict(fields)
        case {"vertices": vertices, "tiles": tiles} | {"vertices": vertices, "faces": tiles}:
            return _HEAD | {"vertices": vertices, "tiles": tiles}
        case [*polygons] | {"tiles": [*polygons]} | {"polygons": [*polygons]}:
            return _of_polygons(polygons)
    raise QuasitileError(
        "This is not a tiling",
        "give a list of polygons",
        '"vertices" with "tiles" that number them',
    )


def _of_drawing(path: Path) -> tuple[Fields, list[Phrase]]:
    from .rooms.options import RoomOptions
    from .rooms.reading import sketch_in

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
            "draw each tile as one polygon, and join any half tiles",
        )
    rings = np.array([*drawn.values()])
    # No tile has twice another's area, so a much larger shape is the page or a frame.
    tiles = rings[np.abs(area(rings)) < 3 * np.sort(np.abs(area(rings)))[(len(rings) - 1) // 2]]
    others = (
        len(rings)
        - len(tiles)
        + sum(len(line.points) != 5 or not line.is_closed for line in sketch.lines)
    )
    note = Phrase(
        "Read {:,} tiles, and passed over {:,} other lines and shapes.", len(tiles), others
    )
    return _of_polygons(tiles.tolist()), [note]


def patch_fields(path: Path) -> tuple[Fields, list[Phrase]]:
    """The fields of a tiling file, and what the user should know of how they were found."""
    if path.suffix.lower() in _DRAWINGS:
        with about_file(path):
            return _of_drawing(path)
    fields = read_fields(path)
    with about_file(path):
        return as_tiling_fields(fields), []

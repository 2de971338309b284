"""Patches as other programs write them, put in the words of our own tiling file."""

from pathlib import Path
from typing import Any

from ...core.basics.errors import QuasitileError, about_file
from ...core.basics.notes import Note
from ..disk.json_files import read_fields
from ..formats.tiling_json import FORMAT, VERSION, Fields, SavedTiling, from_fields

_HEAD = {"format": FORMAT, "version": VERSION}


def _of_polygons(polygons: list[Any]) -> Fields:
    """Make a tiling's fields from polygons, each a list of corners or an object with one."""
    vertices: list[Any] = []
    tiles = []
    for number, polygon in enumerate(polygons):
        if isinstance(polygon, dict):
            polygon = next(
                (polygon[k] for k in ("vertices", "corners", "points") if k in polygon), None
            )
        if not isinstance(polygon, list):
            raise QuasitileError(
                f"Tile {number} is not a list of corners", "write each as [[x, y], ...]"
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


def patch_fields(path: Path) -> tuple[Fields, list[Note]]:
    """Return a tiling file's fields, and what the user should know of how they were found."""
    fields = read_fields(path)
    with about_file(path):
        return as_tiling_fields(fields), []


def patch_in(path: Path, fields: Any) -> SavedTiling:
    """Make a tiling from the parsed JSON of this file, which any error names."""
    with about_file(path):
        return from_fields(as_tiling_fields(fields))

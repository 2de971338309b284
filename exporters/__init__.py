"""Tilings to things: puzzle sets, floors, pictures and meshes. Lengths are in millimetres."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .appearance.style import Style
from .cutting.options import CutOptions
from .formats.tiling_json import read_tiling
from .geometry.sides.own import read_sides
from .inputs.rooms.options import RoomOptions
from .jobs.cutter.options import CutterOptions
from .jobs.floor.options import FloorOptions
from .jobs.puzzle.options import PuzzleOptions
from .jobs.substitutions import read_substitution
from .jobs.tilings import write_tiling

if TYPE_CHECKING:
    from .inputs.rooms.reading import read_room
    from .jobs.cutter.job import write_cutter
    from .jobs.floor.job import write_floor
    from .jobs.puzzle.job import write_puzzle

__all__ = [
    "CutOptions",
    "CutterOptions",
    "FloorOptions",
    "PuzzleOptions",
    "RoomOptions",
    "Style",
    "read_room",
    "read_sides",
    "read_substitution",
    "read_tiling",
    "write_cutter",
    "write_floor",
    "write_puzzle",
    "write_tiling",
]

# These need shapely and the like, which a help text or an add-on's start should not load.
_LAZY = {
    "read_room": ".inputs.rooms.reading",
    "write_cutter": ".jobs.cutter.job",
    "write_floor": ".jobs.floor.job",
    "write_puzzle": ".jobs.puzzle.job",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name], __name__), name)

"""Tilings to things: puzzle sets, pictures and meshes. Lengths are in millimetres."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .puzzle.options import PuzzleOptions
from .style import Style
from .tiling_json import read_tiling
from .tilings import write_tiling

if TYPE_CHECKING:
    from .puzzle.job import write_puzzle

__all__ = ["PuzzleOptions", "Style", "read_tiling", "write_puzzle", "write_tiling"]

# These need shapely and the like, which a help text or an add-on's start should not load.
_LAZY = {"write_puzzle": ".puzzle.job"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name], __name__), name)

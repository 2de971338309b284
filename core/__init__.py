"""Aperiodic tilings in exact coordinates. Needs numpy alone."""

from .compact import compact_patch
from .diffraction import diffraction
from .errors import QuasitileError
from .family import Family
from .generation import convert, generate, inflate
from .tiling import Tiling

__all__ = [
    "Family",
    "QuasitileError",
    "Tiling",
    "compact_patch",
    "convert",
    "diffraction",
    "generate",
    "inflate",
]

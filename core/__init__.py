"""Aperiodic tilings in exact coordinates. Needs numpy alone."""

from .analysis.compact import compact_patch
from .analysis.diffraction import diffraction
from .basics.errors import QuasitileError
from .generating.generation import convert, generate, inflate
from .model.family import Family
from .model.tiling import Tiling
from .released import keep_old_names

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

keep_old_names(__name__)

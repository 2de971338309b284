"""Aperiodic tilings in exact coordinates. Needs numpy alone."""

from .compact import compact_patch
from .errors import QuasitileError
from .family import Family
from .generation import generate
from .tiling import Tiling

__all__ = ["Family", "QuasitileError", "Tiling", "compact_patch", "generate"]

"""Laying Penrose tiles by the matching rules, and knowing when a patch cannot go on."""

from .patch import Patch
from .play import Game, IllegalMove
from .verdict import Verdict, judge

__all__ = ["Game", "IllegalMove", "Patch", "Verdict", "judge"]

"""What the two kinds of substitution share: supertiles, cut up level by level into tiles.

Level 0 is the tiles, and a supertile of level n + 1 is made of some of level n. Every anchor is
at the final scale from the start, so it is only ever added to.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Ints
from ...basics.progress import track
from ...model.family import Family
from ...model.regions import Region
from ...model.tiling import Tiling
from ..clipping import clipped_to, depths
from ..loose_tiles import LooseTiles
from .parts import Parts, SubstitutionTable


@dataclass(frozen=True)
class Hierarchy(ABC):
    """A family's supertiles of every level, from the starting patch named ``start``.

    ``parent_level`` is the level of the supertiles that ``Tiling.parents`` numbers.
    """

    family: Family
    start: str
    parent_level: int = 1

    @abstractmethod
    def tile_count(self, steps: int) -> int:
        """Return the number of tiles after so many steps, worked out without making them."""

    @abstractmethod
    def top(self, steps: int) -> Parts:
        """Return the starting patch, as supertiles of level ``steps``."""

    @abstractmethod
    def top_over(self, distance: float) -> tuple[Parts, int]:
        """Return supertiles that cover all within this many edges of the origin, and their level.

        A greater distance must only add tiles, and never change those nearer the origin.
        """

    @abstractmethod
    def table(self, level: int) -> SubstitutionTable:
        """Return how a supertile of this level is cut into those of the next below."""

    @abstractmethod
    def reach(self, level: int) -> float:
        """Return how many edges a supertile of this level can reach from its anchor."""

    @abstractmethod
    def parent_numbers(self, parts: Parts, level: int) -> Ints:
        """Return (parts,): the number of each part in the patch ``level`` steps earlier."""

    @abstractmethod
    def tiles(self, parts: Parts, steps: int) -> LooseTiles:
        """Return whole tiles, from the parts that are left after ``steps`` substitutions."""

    def descend(
        self, parts: Parts, steps: int, region: Region | None = None, stop: int = 0
    ) -> Parts:
        """Cut supertiles of level ``steps`` down to ``stop``, dropping any far from the region."""
        for level in track("Inflating", range(steps, stop, -1)):
            if region is not None:
                parts = parts.take(self.near(parts, level, region))
            if level == min(self.parent_level, steps) and (level < steps or parts.parents is None):
                parts = replace(parts, parents=self.parent_numbers(parts, level))
            parts = parts.substituted(self.table(level))
        return parts

    def near(self, parts: Parts, level: int, region: Region) -> Ints:
        """Return the indices of the parts that may come within a diameter of the region."""
        depth = depths(region, parts.anchors, self.family.basis)
        return np.flatnonzero(depth > -self.reach(level) - self.family.diameter)

    def made_from(self, top: Parts, steps: int, region: Region | None = None) -> Tiling:
        """Return the tiles of supertiles of level ``steps``; with a region, those that cover it."""
        loose = self.tiles(self.descend(top, steps, region), steps)
        return (loose if region is None else clipped_to(loose, region)).merge_vertices()

    def inflate(self, steps: int) -> Tiling:
        """Return the starting patch after so many steps."""
        return self.made_from(self.top(steps), steps)

    def fill(self, region: Region) -> Tiling:
        """Return the tiles that reach into the region, and any that those enclose."""
        # Clipping needs the tiles within a diameter of the region, and they end within another.
        distance = float(np.hypot(*region.centre)) + region.reach + 2 * self.family.diameter
        return self.made_from(*self.top_over(distance), region)

"""A finite patch of a tiling, as read-only arrays."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .arrays import Bools, Floats, Ints
from .family import Family


@dataclass(frozen=True, eq=False, repr=False)
class Tiling:
    """Tiles that share vertices with exact coordinates. Lengths are in edges."""

    family: Family
    coords: Ints
    """(vertices, rank): exact integer coordinates."""
    basis: Floats
    """(rank, 2): where each coordinate points in the plane."""
    vertices: Floats
    """(vertices, 2): ``coords @ basis``."""
    tiles: Ints
    """(tiles, corners): vertex indices, counter-clockwise, in the order of the prototile."""
    kinds: Ints
    """(tiles,): indices into ``family.prototiles``."""
    orientations: Ints
    """(tiles,): how far the prototile is turned, in steps of ``1 / family.order`` of a turn."""
    parents: Ints | None = None
    """(tiles,), after inflation: the supertile that each tile came from."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __len__(self) -> int:
        return len(self.tiles)

    def __repr__(self) -> str:
        return f"<Tiling {self.family.name}: {len(self)} tiles, {len(self.vertices)} vertices>"

    @property
    def polygons(self) -> Floats:
        """(tiles, corners, 2): each tile's corners."""
        return self.vertices.take(self.tiles, axis=0)

    @property
    def angles(self) -> Floats:
        """(tiles,): how far each prototile is turned about its corner 0, in radians."""
        tilt = np.arctan2(self.basis[0, 1], self.basis[0, 0])
        angles: Floats = self.orientations.astype(float) * (2 * np.pi / self.family.order) + tilt
        return angles

    @property
    def counts(self) -> dict[str, int]:
        """The number of tiles of each kind."""
        numbers = np.bincount(self.kinds, minlength=len(self.family.kinds))
        return dict(zip(self.family.kinds, numbers.tolist(), strict=True))

    def select(self, which: Bools | Ints) -> Tiling:
        """The tiles picked by a mask or by indices, with only the vertices that they use."""
        tiles = self.tiles[which]
        used = np.zeros(len(self.coords), dtype=bool)
        used[tiles] = True
        return replace(
            self,
            coords=self.coords[used],
            vertices=self.vertices[used],
            tiles=(np.cumsum(used, dtype=np.int32) - 1)[tiles],
            kinds=self.kinds[which],
            orientations=self.orientations[which],
            parents=None if self.parents is None else self.parents[which],
        )

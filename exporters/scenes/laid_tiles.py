"""Tiles as a few shapes and many places, from which come one mesh, instances or objects."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Floats, Ints
from ..appearance.palette import GROUT
from .polygon_mesh import Attributes, PolygonMesh, concatenated, copies, turns

_TEXTURE = 40.0  # edges, over which the tiles' UVs are scattered
_NUMBERS = ("kind", "orientation", "parent", "tile")


def _more(random: Floats, *factors: int) -> Floats:
    """Return more random numbers (tiles, factors) from 0 to 1, from the later digits of each.

    Any factors will do, as long as each use has its own.
    """
    return np.asarray(random[:, None] * np.array(factors, np.float32) % 1)


def texture_offsets(random: Floats) -> Floats:
    """Return where each tile lies in the texture, as (tiles, 2) in edges."""
    return _more(random, 1, 211) * np.float32(_TEXTURE)


def grout_attributes(of_tiles: Attributes) -> Attributes:
    """Return the grout's one value for each attribute: -1 where tiles are numbered, or else 0."""
    return {
        name: np.full_like(values[:1], -1 if name in _NUMBERS else 0)
        for name, values in of_tiles.items()
    }


class Unevenness(NamedTuple):
    """The most by which a tile is raised, and tilted in radians."""

    height: float = 0.0
    tilt: float = 0.0


@dataclass(frozen=True, eq=False)
class LaidTiles:
    """Tiles, each of which is a turned and moved copy of a shape. Lengths are in edges."""

    shapes: list[PolygonMesh]
    """Each lies about its own centre and stands on z = 0. Its paint is 0, or 1 for a mark."""
    shape_of: Ints
    """(tiles,): indices into the shapes."""
    angles: Floats
    groups: Ints
    """(tiles,): indices into the colours."""
    colours: tuple[str, ...]
    mark: int
    """The index of the marks' colour."""
    attributes: Attributes
    """These have a value for each tile, and include ``centre`` and ``random``."""
    unevenness: Unevenness

    def __len__(self) -> int:
        return len(self.shape_of)

    def take(self, indices: Ints) -> LaidTiles:
        """Return the tiles with these indices."""
        return replace(
            self,
            shape_of=self.shape_of[indices],
            angles=self.angles[indices],
            groups=self.groups[indices],
            attributes={name: values[indices] for name, values in self.attributes.items()},
        )

    def with_grout(self, grout: PolygonMesh) -> LaidTiles:
        """Add the grout as one more tile at the origin, with its colour last."""
        if not len(grout.sizes):
            return self
        added = grout_attributes(self.attributes)
        attributes = {
            name: np.concatenate([values, added[name]]) for name, values in self.attributes.items()
        }
        return replace(
            self,
            shapes=[*self.shapes, grout.with_edges().unfolded()],
            shape_of=np.append(self.shape_of, len(self.shapes)),
            angles=np.append(self.angles, 0),
            groups=np.append(self.groups, np.int32(len(self.colours))),
            colours=(*self.colours, GROUT),
            attributes=attributes,
        )

    @property
    def positions(self) -> Floats:
        """The place (tiles, 3) of each tile's centre."""
        positions: Floats = self.attributes["centre"].copy()
        if self.unevenness.height:
            positions[:, 2] = self.unevenness.height * _more(self.attributes["random"], 53)[:, 0]
        return positions

    @property
    def rotations(self) -> Floats:
        """The angles (tiles, 3) by which each tile is turned about x, then y, then z."""
        rotations = np.zeros((len(self), 3), np.float32)
        rotations[:, 2] = self.angles
        if self.unevenness.tilt:
            leans = _more(self.attributes["random"], 17, 823) - 0.5
            rotations[:, :2] = self.unevenness.tilt * 2**0.5 * leans
            rotations[self.attributes["kind"] < 0] = 0  # The grout lies level.
        return rotations

    def matrices(self) -> Floats:
        """Return each tile's matrix (tiles, 4, 3), as ``copies`` takes them."""
        matrices = turns(self.angles, self.positions)
        if self.unevenness.tilt:
            rotations = self.rotations
            # A tilt about one axis mixes the rows of the other two.
            for axis, (row, other) in ((1, (2, 0)), (0, (1, 2))):
                angles = rotations[:, axis, None]
                cos, sin = np.cos(angles), np.sin(angles)
                first, second = matrices[:, row].copy(), matrices[:, other].copy()
                matrices[:, row] = cos * first + sin * second
                matrices[:, other] = cos * second - sin * first
        return matrices

    def painted_shapes(self) -> tuple[list[PolygonMesh], Ints]:
        """Return each shape in each colour that it comes in, and (tiles,) indices into those."""
        pairs = self.shape_of.astype(np.int32) * np.int32(len(self.colours)) + self.groups
        used = np.bincount(pairs) > 0
        found = []
        for pair in np.flatnonzero(used).tolist():
            index, group = divmod(pair, len(self.colours))
            shape = self.shapes[index]
            paint = np.where(shape.paint, self.mark, group).astype(np.int32)
            found.append(replace(shape, paint=paint, colours=self.colours))
        return found, (np.cumsum(used, dtype=np.int32) - 1)[pairs]

    def mesh(self) -> PolygonMesh:
        """Return all the tiles as one mesh, with those of each shape together."""
        matrices = self.matrices()
        offsets = texture_offsets(self.attributes["random"])
        order = np.argsort(self.shape_of, kind="stable")
        parts = []
        ends = np.cumsum(np.bincount(self.shape_of, minlength=len(self.shapes)))
        for shape, chosen in zip(self.shapes, np.split(order, ends[:-1]), strict=True):
            assert shape.uvs is not None
            part = copies(shape, matrices[chosen])
            groups = np.repeat(self.groups[chosen], len(shape.sizes))
            paint = np.where(part.paint, np.int32(self.mark), groups)
            # The UVs are added as complex numbers, since numpy is slow along an axis of two.
            sums = offsets[chosen].view(np.complex64) + shape.uvs.view(np.complex64).T
            uvs = sums.view(np.float32).reshape(-1, 2)
            parts.append(replace(part, paint=paint, colours=self.colours, uvs=uvs))
        counts = np.array([len(shape.sizes) for shape in self.shapes])[self.shape_of[order]]
        by_face = {
            name: np.repeat(values[order], counts, axis=0)
            for name, values in self.attributes.items()
        }
        return replace(concatenated(parts), attributes=by_face)


def joined(parts: list[LaidTiles]) -> LaidTiles:
    """Join sets of tiles that have the same colours and the same attributes."""
    firsts = np.cumsum([0] + [len(part.shapes) for part in parts])
    return replace(
        parts[0],
        shapes=[shape for part in parts for shape in part.shapes],
        shape_of=np.concatenate(
            [part.shape_of + first for part, first in zip(parts, firsts, strict=False)]
        ),
        angles=np.concatenate([part.angles for part in parts]),
        groups=np.concatenate([part.groups for part in parts]),
        attributes={
            name: np.concatenate([part.attributes[name] for part in parts])
            for name in parts[0].attributes
        },
    )

"""Tiles as a few shapes and many places, from which come one mesh, instances or objects."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Floats, Ints
from .polygon_mesh import Attributes, PolygonMesh, concatenated, copies, turns

_TEXTURE = 40.0  # edges, over which the tiles' UVs are scattered


def _more(random: Floats, *factors: int) -> Floats:
    """(tiles, factors): further numbers from 0 to 1, from the later digits of each."""
    return np.asarray(random[:, None] * np.array(factors, np.float32) % 1)


def texture_offsets(random: Floats) -> Floats:
    """(tiles, 2), in edges."""
    return _more(random, 1, 211) * np.float32(_TEXTURE)


class Unevenness(NamedTuple):
    """The most by which a tile is raised, and tilted in radians."""

    height: float = 0.0
    tilt: float = 0.0


@dataclass(frozen=True, eq=False)
class LaidTiles:
    """Lengths are in edges."""

    shapes: list[PolygonMesh]
    """Each about its own centre and standing on z = 0, with paint 0, or 1 for a mark."""
    shape_of: Ints
    """(tiles,): indices into those."""
    angles: Floats
    groups: Ints
    """(tiles,): indices into the colours."""
    colours: tuple[str, ...]
    mark: int
    """The index of the marks' colour."""
    attributes: Attributes
    """By tile, with ``centre`` and ``random`` among them."""
    unevenness: Unevenness

    def __len__(self) -> int:
        return len(self.shape_of)

    @property
    def positions(self) -> Floats:
        """(tiles, 3)."""
        positions: Floats = self.attributes["centre"].copy()
        if self.unevenness.height:
            positions[:, 2] = self.unevenness.height * _more(self.attributes["random"], 53)[:, 0]
        return positions

    @property
    def rotations(self) -> Floats:
        """(tiles, 3): about x, then y, then z."""
        rotations = np.zeros((len(self), 3), np.float32)
        rotations[:, 2] = self.angles
        if self.unevenness.tilt:
            leans = _more(self.attributes["random"], 17, 823) - 0.5
            rotations[:, :2] = self.unevenness.tilt * 2**0.5 * leans
        return rotations

    def matrices(self) -> Floats:
        """(tiles, 4, 3), as for ``copies``."""
        matrices = turns(self.angles, self.positions)
        if self.unevenness.tilt:
            rotations = self.rotations
            for axis, (a, b) in ((1, (2, 0)), (0, (1, 2))):
                cos, sin = (f(rotations[:, axis, None]) for f in (np.cos, np.sin))
                first, second = matrices[:, a].copy(), matrices[:, b].copy()
                matrices[:, a], matrices[:, b] = (
                    cos * first + sin * second,
                    cos * second - sin * first,
                )
        return matrices

    def painted_shapes(self) -> tuple[list[PolygonMesh], Ints]:
        """Each shape in each colour that it comes in, and (tiles,) indices into those."""
        pairs = self.shape_of.astype(np.int32) * np.int32(len(self.colours)) + self.groups
        used, found = np.bincount(pairs) > 0, []
        for pair in np.flatnonzero(used).tolist():
            shape, group = self.shapes[pair // len(self.colours)], pair % len(self.colours)
            paint = np.where(shape.paint, self.mark, group).astype(np.int32)
            found.append(replace(shape, paint=paint, colours=self.colours))
        return found, (np.cumsum(used, dtype=np.int32) - 1)[pairs]

    def mesh(self) -> PolygonMesh:
        matrices, parts = self.matrices(), []
        offsets, order = (
            texture_offsets(self.attributes["random"]),
            np.argsort(self.shape_of, kind="stable"),
        )
        ends = np.cumsum(np.bincount(self.shape_of, minlength=len(self.shapes)))
        for shape, chosen in zip(self.shapes, np.split(order, ends[:-1]), strict=True):
            assert shape.uvs is not None
            part, faces = copies(shape, matrices[chosen]), len(shape.sizes)
            paint = np.where(part.paint, np.int32(self.mark), np.repeat(self.groups[chosen], faces))
            # As complex numbers, since numpy is slow along an axis of two.
            uvs = offsets[chosen].view(np.complex64) + shape.uvs.view(np.complex64).T
            parts.append(
                replace(
                    part, paint=paint, colours=self.colours, uvs=uvs.view(np.float32).reshape(-1, 2)
                )
            )
        counts = np.array([len(shape.sizes) for shape in self.shapes])[self.shape_of[order]]
        by_face = {name: np.repeat(v[order], counts, axis=0) for name, v in self.attributes.items()}
        return replace(concatenated(parts), attributes=by_face)


def joined(parts: list[LaidTiles]) -> LaidTiles:
    """They must have the same colours and attributes."""
    firsts = np.cumsum([0] + [len(part.shapes) for part in parts])
    return replace(
        parts[0],
        shapes=[shape for part in parts for shape in part.shapes],
        shape_of=np.concatenate(
            [part.shape_of + k for part, k in zip(parts, firsts, strict=False)]
        ),
        angles=np.concatenate([part.angles for part in parts]),
        groups=np.concatenate([part.groups for part in parts]),
        attributes={
            name: np.concatenate([p.attributes[name] for p in parts])
            for name in parts[0].attributes
        },
    )

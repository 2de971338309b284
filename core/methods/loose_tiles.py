"""Loose tiles, each a shape at a point, and how they become a ``Tiling``."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np

from ..arrays import Floats, Ints, blocks
from ..exact import cyclotomic, keys
from ..family import Family
from ..tiling import Tiling


@dataclass(frozen=True, eq=False)
class ShapeTable:
    """Every way in which a tile of the family can lie, up to translation."""

    family: Family
    basis: Floats
    corners: Ints
    """(shapes, corners, rank), from the shape's anchor."""
    kinds: Ints
    orientations: Ints
    weights: Ints | None = None
    """If known, weights whose dot product with the coordinates tells all vertices apart."""
    integer_embedding: Ints | None = None
    """If known, (rank, 2): a map to Z² that keeps them apart and close together."""


@cache
def ring_shapes(family: Family) -> ShapeTable:
    """Shape ``kind * order + orientation``, anchored at corner 0, in cyclotomic coordinates."""
    order = family.order
    corners = [
        cyclotomic.coordinates(tile.corners) @ cyclotomic.symmetry(order, turn)
        for tile in family.prototiles
        for turn in range(order)
    ]
    kinds, orientations = np.array(np.divmod(np.arange(len(corners)), order), dtype=np.uint8)
    return ShapeTable(
        family, cyclotomic.basis(order), np.array(corners, np.int32), kinds, orientations
    )


@dataclass(frozen=True, eq=False)
class LooseTiles:
    shapes: ShapeTable
    shape_ids: Ints
    """(tiles,): indices into the shapes."""
    anchors: Ints
    """(tiles, rank)."""
    parents: Ints | None = None

    def take(self, indices: Ints) -> LooseTiles:
        return replace(
            self,
            shape_ids=self.shape_ids.take(indices),
            anchors=self.anchors.take(indices, axis=0),
            parents=None if self.parents is None else self.parents.take(indices),
        )

    def merge_vertices(self, shifts: tuple[Fraction, ...] | None = None) -> Tiling:
        """The same tiles in the same order, with corners that coincide made one vertex."""
        shapes = self.shapes
        _, size, rank = shapes.corners.shape
        chosen, numbers = self._group_corners()
        coords = np.empty((len(chosen), rank), dtype=self.anchors.dtype)
        vertices = np.empty((len(chosen), shapes.basis.shape[1]))
        offsets = shapes.corners.reshape(-1, rank).astype(coords.dtype)
        for block in blocks(len(chosen), 1 << 14):
            corner = chosen[block].astype(np.intp)
            owners = corner // size
            corner += (self.shape_ids.take(owners) - owners) * size
            np.add(
                offsets.take(corner, axis=0), self.anchors.take(owners, axis=0), out=coords[block]
            )
            np.matmul(coords[block].astype(float), shapes.basis, out=vertices[block])
        return Tiling(
            shapes.family,
            coords,
            shapes.basis,
            vertices,
            numbers.reshape(-1, size),
            shapes.kinds.take(self.shape_ids),
            shapes.orientations.take(self.shape_ids),
            self.parents,
            shifts,
        )

    def _group_in_table(self, integer_embedding: Ints) -> tuple[Ints, Ints] | None:
        """Without hashing, if a table with a place for every point is small enough."""
        corners, count = self.shapes.corners @ integer_embedding, len(self.shape_ids)
        u, v = integer_embedding.T.astype(float) @ self.anchors.T
        margin, size = int(np.abs(corners).max()), corners.shape[1]
        width, height = (int(np.ptp(values)) + 2 * margin + 1 for values in (u, v))
        if width * height > min(10 * size * count, 1 << 31):
            return None
        places = ((u - u.min() + margin) * height + (v - v.min() + margin)).astype(np.intp)
        steps = corners @ np.array([height, 1])
        table, numbers = np.zeros(width * height, np.int32), np.empty(count * size, np.int32)
        # Each place keeps one of the corners that lie there, counted from 1.
        for block in blocks(count, keys.BLOCK // size):
            addresses = steps.take(self.shape_ids[block], axis=0).ravel()
            addresses += np.repeat(places[block], size)
            first, stop = block.start * size, block.stop * size
            numbers[first:stop], table[addresses] = (
                addresses,
                np.arange(first + 1, stop + 1, dtype=np.int32),
            )
        chosen, found = np.empty(count * size, np.int32), 0
        for block in blocks(len(table), 4 * keys.BLOCK):
            used = np.flatnonzero(table[block] > 0)
            new = slice(found, found := found + len(used))
            np.subtract(table[block].take(used), 1, out=chosen[new])
            table[block][used] = np.arange(new.start, new.stop, dtype=np.int32)
        for block in blocks(len(numbers)):
            table.take(numbers[block].astype(np.intp), out=numbers[block], mode="clip")
        return chosen[:found], numbers

    def _group_corners(self) -> tuple[Ints, Ints]:
        if not len(self.shape_ids):
            return np.zeros(0, np.int32), np.zeros(0, np.int32)
        corners = self.shapes.corners
        flat = corners.reshape(-1, corners.shape[2])
        if self.shapes.integer_embedding is not None and (
            found := self._group_in_table(self.shapes.integer_embedding)
        ):
            return found
        weights = self.shapes.weights
        if weights is None:
            weights = keys.radix_weights(keys.spans(self.anchors) + keys.spans(flat))
        if weights is None:
            points = self.anchors[:, None] + corners[self.shape_ids]
            return keys.group_rows(points.reshape(-1, corners.shape[2]))
        steps, size = corners @ weights, corners.shape[1]
        parts = (
            steps.take(self.shape_ids[block], axis=0).ravel()
            + np.repeat(self.anchors[block] @ weights, size)
            for block in blocks(len(self.shape_ids), keys.BLOCK // size)
        )
        return keys.group_blocks(parts, len(self.shape_ids) * size)


def positions(coords: Ints, basis: Floats) -> Floats:
    """``coords @ basis``, in blocks, since numpy would first copy all of it to floats."""
    points = np.empty((len(coords), basis.shape[1]))
    for block in blocks(len(coords), 1 << 13):
        np.matmul(coords[block].astype(float), basis, out=points[block])
    return points

"""Loose tiles, each a shape at a point, and how they become a ``Tiling``.

A shape is a prototile in one orientation. Its anchor is the point from which its corners are
measured. Loose tiles share no vertices yet, so they are cheap to make and to drop.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np

from ..basics.arrays import Floats, Ints, blocks, padded
from ..exact import cyclotomic, keys
from ..model.family import Family
from ..model.tiling import Tiling


@dataclass(frozen=True, eq=False)
class ShapeTable:
    """Every way in which a tile of the family can lie, up to translation."""

    family: Family
    basis: Floats
    """(rank, dimension): where each coordinate points."""
    corners: Ints
    """(shapes, corners, rank): exact coordinates, from the shape's anchor."""
    kinds: Ints
    """(shapes,): as in a ``Tiling``."""
    orientations: Ints
    """(shapes,): as in a ``Tiling``."""
    weights: Ints | None = None
    """(rank,): weights whose dot product tells all vertices apart, if any are known."""
    integer_embedding: Ints | None = None
    """(rank, 2): a linear map to Z² that keeps vertices apart but close, if one is known."""
    roles: Ints | None = None
    """(shapes,): as in a ``Tiling``."""


@cache
def ring_shapes(family: Family) -> ShapeTable:
    """Return the shapes ``kind * order + orientation``, anchored at corner 0, in cyclotomic
    coordinates.
    """
    order = family.order
    corners = [
        cyclotomic.coordinates(tile.corners) @ family.symmetry(turn)
        for tile in family.prototiles
        for turn in range(order)
    ]
    kinds, orientations = np.array(np.divmod(np.arange(len(corners)), order), dtype=np.uint8)
    return ShapeTable(
        family=family,
        basis=family.basis,
        corners=padded(corners).astype(np.int32),
        kinds=kinds,
        orientations=orientations,
    )


@dataclass(frozen=True, eq=False)
class LooseTiles:
    """Tile i has the corners ``anchors[i] + shapes.corners[shape_ids[i]]``."""

    shapes: ShapeTable
    shape_ids: Ints
    """(tiles,): indices into the shapes."""
    anchors: Ints
    """(tiles, rank): exact coordinates."""
    parents: Ints | None = None
    """(tiles,): as in a ``Tiling``."""

    @classmethod
    def of(cls, tiling: Tiling) -> LooseTiles:
        """Return a tiling's tiles as ``ring_shapes``, without its tilt and its origin."""
        family = tiling.family
        ring = cyclotomic.powers(family.ring)[tiling.basis_powers]
        shape_ids = family.order * tiling.kinds + tiling.orientations
        return cls(ring_shapes(family), shape_ids, tiling.coords[tiling.tiles[:, 0]] @ ring)

    def take(self, indices: Ints) -> LooseTiles:
        return replace(
            self,
            shape_ids=self.shape_ids.take(indices),
            anchors=self.anchors.take(indices, axis=0),
            parents=None if self.parents is None else self.parents.take(indices),
        )

    def merge_vertices(self, shifts: tuple[Fraction, ...] | None = None) -> Tiling:
        """Return the same tiles in the same order, with corners that coincide made one vertex."""
        shapes = self.shapes
        _, size, rank = shapes.corners.shape
        chosen, numbers = self._group_corners()
        coords = np.empty((len(chosen), rank), dtype=self.anchors.dtype)
        vertices = np.empty((len(chosen), shapes.basis.shape[1]))
        offsets = shapes.corners.reshape(-1, rank).astype(coords.dtype)
        for block in blocks(len(chosen), 1 << 14):
            corner = chosen[block].astype(np.intp)
            owners = corner // size
            # From a row among all the tiles' corners to the row among the shapes' corners.
            corner += (self.shape_ids.take(owners) - owners) * size
            np.add(
                offsets.take(corner, axis=0), self.anchors.take(owners, axis=0), out=coords[block]
            )
            np.matmul(coords[block].astype(float), shapes.basis, out=vertices[block])
        return self.with_vertices(coords, vertices, numbers.reshape(-1, size), shifts)

    def with_vertices(
        self,
        coords: Ints,
        vertices: Floats,
        tiles: Ints,
        shifts: tuple[Fraction, ...] | None = None,
    ) -> Tiling:
        """Return these tiles with corners that are merged already.

        The arrays are as in a ``Tiling``.
        """
        shapes = self.shapes
        ids = self.shape_ids.astype(np.intp)
        return Tiling(
            family=shapes.family,
            coords=coords,
            basis=shapes.basis,
            vertices=vertices,
            tiles=tiles,
            kinds=shapes.kinds.take(ids),
            orientations=shapes.orientations.take(ids),
            parents=self.parents,
            shifts=shifts,
            roles=None if shapes.roles is None else shapes.roles.take(ids),
        )

    def _group_in_table(self, integer_embedding: Ints) -> keys.Grouping | None:
        """Group the corners without hashing, or return None if the table would be too large.

        The embedding gives distinct vertices distinct points (u, v) of Z². The table has a place
        for every point in the box round the anchors, widened by the furthest that a corner lies
        from its anchor. So corners coincide exactly when they have the same place.
        """
        corners = self.shapes.corners @ integer_embedding
        count = len(self.shape_ids)
        u, v = integer_embedding.T.astype(float) @ self.anchors.T
        margin = int(np.abs(corners).max())
        size = corners.shape[1]
        width, height = (int(np.ptp(values)) + 2 * margin + 1 for values in (u, v))
        # Addresses must fit in 32 bits. Ten places a corner is only a chosen limit on memory,
        # which a long slanting patch would exceed.
        if width * height > min(10 * size * count, 1 << 31):
            return None
        places = ((u - u.min() + margin) * height + (v - v.min() + margin)).astype(np.intp)
        steps = corners @ np.array([height, 1])
        table = np.zeros(width * height, np.int32)
        numbers = np.empty(count * size, np.int32)
        # Each place keeps one of the corners that lie there, counted from 1 so that 0 is empty.
        # For now, ``numbers`` holds each corner's address.
        for block in blocks(count, keys.BLOCK // size):
            addresses = steps.take(self.shape_ids[block], axis=0).ravel()
            addresses += np.repeat(places[block], size)
            first, stop = block.start * size, block.stop * size
            numbers[first:stop] = addresses
            table[addresses] = np.arange(first + 1, stop + 1, dtype=np.int32)
        # Number the places in use, and put those numbers in the table instead.
        chosen = np.empty(count * size, np.int32)
        found = 0
        for block in blocks(len(table), 4 * keys.BLOCK):
            used = np.flatnonzero(table[block] > 0)
            new = slice(found, found + len(used))
            found = new.stop
            np.subtract(table[block].take(used), 1, out=chosen[new])
            table[block][used] = np.arange(new.start, new.stop, dtype=np.int32)
        for block in blocks(len(numbers)):
            table.take(numbers[block].astype(np.intp), out=numbers[block], mode="clip")
        return keys.Grouping(chosen[:found], numbers)

    def _group_corners(self) -> keys.Grouping:
        """Group the corners that coincide. Corner k of tile i is item ``i * corners + k``.

        It takes the first way that applies: a plain table, a hash of one key for each corner, or
        whole rows of coordinates.
        """
        if not len(self.shape_ids):
            return keys.Grouping(np.zeros(0, np.int32), np.zeros(0, np.int32))
        corners = self.shapes.corners
        flat = corners.reshape(-1, corners.shape[2])
        if self.shapes.integer_embedding is not None:
            found = self._group_in_table(self.shapes.integer_embedding)
            if found is not None:
                return found
        weights = self.shapes.weights
        if weights is None:
            weights = keys.radix_weights(keys.spans(self.anchors) + keys.spans(flat))
        if weights is None:
            points = self.anchors[:, None] + corners[self.shape_ids]
            return keys.group_rows(points.reshape(-1, corners.shape[2]))
        steps = corners @ weights
        size = corners.shape[1]
        key_blocks = (
            steps.take(self.shape_ids[block], axis=0).ravel()
            + np.repeat(self.anchors[block] @ weights, size)
            for block in blocks(len(self.shape_ids), keys.BLOCK // size)
        )
        return keys.group_blocks(key_blocks, len(self.shape_ids) * size)


def positions(coords: Ints, basis: Floats) -> Floats:
    """Return ``coords @ basis``. It works in blocks, or numpy would first copy it all to floats."""
    points = np.empty((len(coords), basis.shape[1]))
    for block in blocks(len(coords), 1 << 13):
        np.matmul(coords[block].astype(float), basis, out=points[block])
    return points

"""Loose tiles, each a shape at a point, and how they become a ``Tiling``."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..arrays import Bools, Floats, Ints, blocks
from ..exact import cyclotomic, keys
from ..family import Family
from ..regions import Region
from ..tiling import Tiling
from ..topology import components, loops, neighbours


@dataclass(frozen=True, eq=False)
class Shapes:
    """Every way in which a tile of the family can lie, up to translation."""

    family: Family
    basis: Floats
    corners: Ints
    """(shapes, corners, rank), from the shape's anchor."""
    kinds: Ints
    orientations: Ints
    weights: Ints | None = None
    """If known, weights whose dot product with the coordinates tells all vertices apart."""
    squashed: Ints | None = None
    """If known, (rank, 2): a map to Z² that keeps them apart and close together."""


@cache
def ring_shapes(family: Family) -> Shapes:
    """Shape ``kind * order + orientation``, anchored at corner 0, in cyclotomic coordinates."""
    order = family.order
    corners = [
        cyclotomic.coordinates(tile.corners) @ cyclotomic.symmetry(order, turn)
        for tile in family.prototiles
        for turn in range(order)
    ]
    kinds, orientations = np.array(np.divmod(np.arange(len(corners)), order), dtype=np.uint8)
    return Shapes(family, cyclotomic.basis(order), np.array(corners, np.int32), kinds, orientations)


@dataclass(frozen=True, eq=False)
class Layout:
    shapes: Shapes
    which: Ints
    """(tiles,): indices into the shapes."""
    anchors: Ints
    """(tiles, rank)."""
    parents: Ints | None = None

    def take(self, indices: Ints) -> Layout:
        return replace(
            self,
            which=self.which.take(indices),
            anchors=self.anchors.take(indices, axis=0),
            parents=None if self.parents is None else self.parents.take(indices),
        )

    def joined(self) -> Tiling:
        """Merge the corners that coincide."""
        shapes = self.shapes
        _, size, rank = shapes.corners.shape
        chosen, numbers = self._group_corners()
        coords = np.empty((len(chosen), rank), dtype=self.anchors.dtype)
        vertices = np.empty((len(chosen), shapes.basis.shape[1]))
        offsets = shapes.corners.reshape(-1, rank).astype(coords.dtype)
        for block in blocks(len(chosen), 1 << 14):
            corner = chosen[block].astype(np.intp)
            owners = corner // size
            corner += (self.which.take(owners) - owners) * size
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
            shapes.kinds.take(self.which),
            shapes.orientations.take(self.which),
            self.parents,
        )

    def _group_in_table(self, squashed: Ints) -> tuple[Ints, Ints] | None:
        """Without hashing, if a table with a place for every point is small enough."""
        corners, count = self.shapes.corners @ squashed, len(self.which)
        u, v = squashed.T.astype(float) @ self.anchors.T
        margin, size = int(np.abs(corners).max()), corners.shape[1]
        width, height = (int(np.ptp(values)) + 2 * margin + 1 for values in (u, v))
        if width * height > min(10 * size * count, 1 << 31):
            return None
        places = ((u - u.min() + margin) * height + (v - v.min() + margin)).astype(np.intp)
        steps = corners @ np.array([height, 1])
        table, numbers = np.zeros(width * height, np.int32), np.empty(count * size, np.int32)
        # Each place keeps one of the corners that lie there, counted from 1.
        for block in blocks(count, keys.BLOCK // size):
            addresses = steps.take(self.which[block], axis=0).ravel()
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
        corners = self.shapes.corners
        flat = corners.reshape(-1, corners.shape[2])
        if self.shapes.squashed is not None and (
            found := self._group_in_table(self.shapes.squashed)
        ):
            return found
        weights = self.shapes.weights
        if weights is None:
            weights = keys.radix_weights(keys.spans(self.anchors) + keys.spans(flat))
        if weights is None:
            points = self.anchors[:, None] + corners[self.which]
            return keys.group_rows(points.reshape(-1, corners.shape[2]))
        steps, size = corners @ weights, corners.shape[1]
        parts = (
            steps.take(self.which[block], axis=0).ravel()
            + np.repeat(self.anchors[block] @ weights, size)
            for block in blocks(len(self.which), keys.BLOCK // size)
        )
        return keys.group_blocks(parts, len(self.which) * size)

    def covering(self, region: Region) -> Bools:
        """The tiles that reach into the region, and any that those enclose.

        The layout must hold every tile that comes within one diameter of the region's border.
        """
        diameter = self.shapes.family.diameter
        depth = depths(region, self.anchors, self.shapes.basis)
        # Only a band along the border is in doubt. Tiles outside the region never touch its
        # inner side, so those with a free edge are joined to the outside.
        keep = depth > 1.001 * diameter
        band = np.flatnonzero(~keep & (depth > -2 * diameter))
        # The middles of the tiles narrow that band down, before the costly part.
        near, outlines = self.take(band), self.shapes.corners @ self.shapes.basis
        middles = (outlines.min(axis=1) + outlines.max(axis=1)) / 2
        reach = float(np.linalg.norm(outlines - middles[:, None], axis=2).max()) + 0.001
        depth = region.depth(positions(near.anchors, self.shapes.basis) + middles[near.which])
        keep[band[depth > reach]] = True
        band = band[(depth <= reach) & (depth > -diameter)]
        tiling = self.take(band).joined()
        corner_depths = region.depth(tiling.vertices).take(tiling.tiles.T)
        deepest = np.max(corner_depths, axis=0)
        meets = deepest > 0.001
        longest = float(np.linalg.norm(outlines - np.roll(outlines, 1, axis=1), axis=2).max())
        # A tile with no corner near the border can still hold all of a small region.
        longest = longest if region.reach > diameter else 2 * diameter
        doubtful = np.flatnonzero(~meets & (deepest > -longest / 2 - 0.001))
        meets[doubtful] = region.meets(tiling.vertices.take(tiling.tiles[doubtful], axis=0))
        # Holes lie among tiles that cross the border, so no further out than those reach.
        shallowest = np.min(corner_depths, axis=0)
        keep[band[meets]] = True
        rim = np.flatnonzero((shallowest <= 0.001) & (shallowest > -diameter - 0.001))
        if len(rim):
            meets, across = meets[rim], neighbours(loops(tiling.select(rim))[0])
            tile, side = np.nonzero(~meets[:, None] & ((across < 0) | ~meets[across]))
            keep[band[rim]] = components(len(rim) + 1, tile + 1, across[tile, side] + 1)[1:] > 0
        return keep

    def within(self, region: Region) -> Layout:
        return self.take(np.flatnonzero(self.covering(region)))


def positions(coords: Ints, basis: Floats) -> Floats:
    """``coords @ basis``, in blocks, since numpy would first copy all of it to floats."""
    points = np.empty((len(coords), basis.shape[1]))
    for block in blocks(len(coords), 1 << 13):
        np.matmul(coords[block].astype(float), basis, out=points[block])
    return points


def depths(region: Region, coords: Ints, basis: Floats) -> Floats:
    """How far inside the region each point is."""
    found = np.empty(len(coords), dtype=np.float32)
    for block in blocks(len(coords), 1 << 13):
        found[block] = region.depth(coords[block].astype(float) @ basis)
    return found

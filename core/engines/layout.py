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
        for block in blocks(len(chosen)):
            owners = chosen[block] // size
            rows = self.which.take(owners).astype(np.intp) * size + (chosen[block] - owners * size)
            coords[block] = shapes.corners.reshape(-1, rank).take(rows, axis=0)
            coords[block] += self.anchors.take(owners, axis=0)
        return Tiling(
            shapes.family,
            coords,
            shapes.basis,
            positions(coords, shapes.basis),
            numbers.reshape(-1, size),
            shapes.kinds.take(self.which),
            shapes.orientations.take(self.which),
            self.parents,
        )

    def _group_corners(self) -> tuple[Ints, Ints]:
        corners = self.shapes.corners
        flat = corners.reshape(-1, corners.shape[2])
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
        tiling = self.take(band).joined()
        deepest = np.max(region.depth(tiling.vertices).take(tiling.tiles.T), axis=0)
        meets = deepest > 0.001
        near = np.flatnonzero(~meets & (deepest > -diameter))
        meets[near] = region.meets(tiling.vertices.take(tiling.tiles[near], axis=0))
        across = neighbours(loops(tiling)[0])
        tile, side = np.nonzero(~meets[:, None] & ((across < 0) | ~meets[across]))
        outside = components(len(band) + 1, tile + 1, across[tile, side] + 1) == 0
        keep[band] = ~outside[1:]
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

"""Which of many loose tiles to keep, so that they cover a region and leave no hole."""

import numpy as np

from ..arrays import Bools, Floats, Ints, blocks
from ..regions import Region
from ..topology import kept_or_enclosed, loops, neighbours
from .loose_tiles import LooseTiles, positions


def depths(region: Region, coords: Ints, basis: Floats) -> Floats:
    """How far inside the region each point is."""
    found = np.empty(len(coords), dtype=np.float32)
    for block in blocks(len(coords), 1 << 13):
        found[block] = region.depth(coords[block].astype(float) @ basis)
    return found


def covering(loose: LooseTiles, region: Region) -> Bools:
    """The tiles that reach into the region, and any that those enclose.

    The loose tiles must include all that come within one diameter of the region's border.
    """
    diameter = loose.shapes.family.diameter
    depth = depths(region, loose.anchors, loose.shapes.basis)
    # Only a band along the border is in doubt. Tiles outside the region never touch its
    # inner side, so those with a free edge are joined to the outside.
    keep = depth > 1.001 * diameter
    band = np.flatnonzero(~keep & (depth > -2 * diameter))
    # The middles of the tiles narrow that band down, before the costly part.
    near, outlines = loose.take(band), loose.shapes.corners @ loose.shapes.basis
    middles = (outlines.min(axis=1) + outlines.max(axis=1)) / 2
    reach = float(np.linalg.norm(outlines - middles[:, None], axis=2).max()) + 0.001
    depth = region.depth(positions(near.anchors, loose.shapes.basis) + middles[near.shape_ids])
    keep[band[depth > reach]] = True
    band = band[(depth <= reach) & (depth > -diameter)]
    tiling = loose.take(band).merge_vertices()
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
        across = neighbours(loops(tiling.select(rim))[0])
        keep[band[rim]] = kept_or_enclosed(meets[rim], across)
    return keep


def clipped_to(loose: LooseTiles, region: Region) -> LooseTiles:
    return loose.take(np.flatnonzero(covering(loose, region)))

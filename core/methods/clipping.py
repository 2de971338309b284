"""Which of many loose tiles to keep, so that they cover a region and leave no hole.

The margins here rest on three facts. A point's depth in the region changes no faster than the point
moves. A tile lies within one diameter of any of its points, such as its anchor. And the tiles that
reach into the region lie in the convex set where the depth is at least minus one diameter, so
whatever they enclose lies there too.
"""

import numpy as np

from ..basics.arrays import Bools, Floats, Ints, blocks
from ..model.regions import Region
from ..model.topology import kept_or_enclosed, tiles_across
from .loose_tiles import LooseTiles, positions

_SPARE = 0.001  # This many edges leave far more room than rounding needs.


def depths(region: Region, coords: Ints, basis: Floats) -> Floats:
    """Return (points,): ``region.depth`` of each point ``coords @ basis``, in single precision."""
    found = np.empty(len(coords), dtype=np.float32)
    for block in blocks(len(coords), 1 << 13):
        found[block] = region.depth(coords[block].astype(float) @ basis)
    return found


def covering(loose: LooseTiles, region: Region) -> Bools:
    """Return (tiles,): whether each tile reaches into the region, or is enclosed by those that do.

    The loose tiles must include all that come within one diameter of the region's border. Those
    deeper inside may be left out. Three tests, each dearer than the last, narrow down the band of
    tiles in doubt: by anchors, by middles, and by outlines.
    """
    diameter = loose.shapes.family.diameter
    depth = depths(region, loose.anchors, loose.shapes.basis)
    # A tile whose anchor is over a diameter deep is wholly inside. One whose anchor is over a
    # diameter outside is not even enclosed, so the second diameter is spare.
    keep = depth > 1.001 * diameter
    band = np.flatnonzero(~keep & (depth > -2 * diameter))

    # The same again from the middles, since a tile lies within ``reach`` of its middle.
    near = loose.take(band)
    outlines = loose.shapes.corners @ loose.shapes.basis
    middles = (outlines.min(axis=1) + outlines.max(axis=1)) / 2
    reach = float(np.linalg.norm(outlines - middles[:, None], axis=2).max()) + _SPARE
    depth = region.depth(positions(near.anchors, loose.shapes.basis) + middles[near.shape_ids])
    keep[band[depth > reach]] = True
    band = band[(depth <= reach) & (depth > -diameter)]

    tiling = loose.take(band).merge_vertices()
    corner_depths = region.depth(tiling.vertices).take(tiling.tiles.T)
    deepest = np.max(corner_depths, axis=0)
    meets = deepest > _SPARE
    longest = float(np.linalg.norm(outlines - np.roll(outlines, 1, axis=1), axis=2).max())
    # With no corner inside, a tile can still cut in with a side, and then a corner is within half
    # that side. Or it can hold all of a small region, and then every corner is within a diameter.
    longest = longest if region.reach > diameter else 2 * diameter
    doubtful = np.flatnonzero(~meets & (deepest > -longest / 2 - _SPARE))
    meets[doubtful] = region.meets(tiling.vertices.take(tiling.tiles[doubtful], axis=0))
    keep[band[meets]] = True

    # Look for holes among the tiles that are neither wholly inside nor too far out to be enclosed.
    # A dropped tile shares no side with one wholly inside, so its free sides all face outwards.
    shallowest = np.min(corner_depths, axis=0)
    rim = np.flatnonzero((shallowest <= _SPARE) & (shallowest > -diameter - _SPARE))
    if len(rim):
        across = tiles_across(tiling.select(rim))
        keep[band[rim]] = kept_or_enclosed(meets[rim], across)
    return keep


def clipped_to(loose: LooseTiles, region: Region) -> LooseTiles:
    """Return only the tiles that ``covering`` keeps."""
    return loose.take(np.flatnonzero(covering(loose, region)))

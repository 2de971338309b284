"""One family from another that is cut up differently, such as kites and darts from rhombs."""

from functools import cache

import numpy as np

from ...exact.cyclotomic import powers
from ...model.family import Family
from ...model.regions import Region
from ...model.tiling import Tiling
from ..clipping import clipped_to
from .parts import Parts, SubstitutionTable, paired, split


@cache
def _table(family: Family) -> SubstitutionTable:
    assert family.conversion is not None
    return SubstitutionTable.of(family.conversion.rule, family.conversion.source, family)


def _parts(tiling: Tiling) -> Parts:
    """Return the tiles as parts in cyclotomic coordinates, whatever the tiling's basis, in a new
    order.
    """
    ring = powers(tiling.family.order)[tiling.basis_powers].astype(np.int32)
    # Pairing halves and merging vertices are far cheaper when neighbours come close together in
    # the list. So sort by squares of 64 edges, numbered in 16 bits, which numpy sorts by radix.
    cells = (tiling.vertices / 64).astype(np.int32).astype(np.uint8).view(np.uint16).ravel()
    order = np.argsort(cells.take(tiling.tiles[:, 0]), kind="stable")
    anchors = tiling.coords.take(tiling.tiles[order, 0], axis=0) @ ring
    return split(tiling.family, tiling.kinds[order], tiling.orientations[order], anchors)


def converted(tiling: Tiling, family: Family, region: Region | None = None) -> Tiling:
    """Return the tiling in this family's tiles: its own are cut up, and the parts are paired anew.

    Halves on the border are completed. With a region, the result is clipped to it, and the tiling
    must then cover a margin of one new tile's diameter round it.
    """
    shifts = tiling.shifts
    origin = tiling.origin
    tilt = tiling.tilt
    parts = _parts(tiling)
    del tiling  # Often the last reference, and a large one.
    parts = parts.substituted(_table(family))
    loose = paired(family, parts).tiles
    del parts
    if region is not None:
        loose = clipped_to(loose, region)
    return loose.merge_vertices(shifts).moved(tilt, origin)

"""One family from another that is cut up differently, such as kites and darts from rhombs."""

from dataclasses import replace
from functools import cache

import numpy as np

from ..exact.cyclotomic import powers
from ..family import Family
from ..regions import Region
from ..tiling import Tiling
from .layout import Layout
from .parts import Cuts, Parts, paired, split


@cache
def _cuts(family: Family) -> Cuts:
    assert family.conversion is not None
    return Cuts.of(family.conversion.rule, family.conversion.source, family)


def _parts(tiling: Tiling) -> Parts:
    ring = powers(tiling.family.order)[tiling.basis_powers].astype(np.int32)
    anchors = tiling.coords.take(tiling.tiles[:, 0], axis=0) @ ring
    return split(tiling.family, tiling.kinds, tiling.orientations, anchors)


def _layout(tiling: Tiling, family: Family) -> Layout:
    return paired(family, _parts(tiling).cut(_cuts(family)))[0]


def converted(tiling: Tiling, family: Family, region: Region | None = None) -> Tiling:
    """Cut the tiles up and pair the parts anew. Halves on the border are completed."""
    shifts, origin, tilt = tiling.shifts, tiling.origin, tiling.tilt
    layout = _layout(tiling, family)
    del tiling  # Often the last reference, and a large one.
    if region is not None:
        layout = layout.within(region)
    return replace(layout.joined(), shifts=shifts).moved(tilt, origin)

"""Pockets for magnets, open or sealed. Lengths are in millimetres.

A sealed pocket starts and ends between two layers. The printer pauses when its walls are finished,
the magnet goes in without standing above them, and the next layer closes it.
"""

import numpy as np

from .....core.basics.arrays import Floats
from .....core.basics.errors import Phrase, QuasitileError
from ....meshes.pockets import Cavity, Pocket
from ..options import LEAST_FLOOR, PuzzleOptions

_LIP = 0.3
"""A pocket's mouth is this many millimetres narrower than the magnet. Plastic gives that much."""
_LAND = 0.2  # the lip's thickness at its edge
_LEAST_MOUTH = 0.8  # of the magnet's diameter, so that a tiny magnet can still be pressed in


def pocket_with_lip(options: PuzzleOptions) -> Pocket:
    """Return a pocket with a lip, which a magnet is pressed past.

    A ball then turns freely, and cannot fall out.
    """
    assert options.magnet is not None
    diameter, height = options.magnet
    mouth = max(diameter - _LIP, _LEAST_MOUTH * diameter)
    width = diameter + options.clearance
    lip = _LAND + (width - mouth) / 2  # It slopes at 45° beneath, to print without support.
    # A ball is narrow at the top, so it can lie within the lip. A disc must lie wholly below it.
    ball = height >= diameter and diameter > 4 * lip
    depth = height + options.clearance + (0 if ball else lip)
    return Pocket.turned([mouth, mouth, width, width], [0, _LAND, lip, depth])


def cavity_from(middle: Floats, lowest: float, options: PuzzleOptions) -> Cavity:
    """Return a sealed pocket round this point (2,), whose floor is no lower than ``lowest``."""
    assert options.magnet is not None
    width, depth = (size + options.clearance for size in options.magnet)
    floor = options.layers.top_from(lowest)
    return Cavity(middle, width, floor, options.layers.top_from(floor + depth))


def flat_magnet(middle: Floats, options: PuzzleOptions) -> Pocket | Cavity:
    """Return a flat piece's pocket at this point (2,). A magnet is glued into an open one."""
    assert options.magnet is not None
    pocket: Pocket | Cavity
    if options.magnet_pockets == "sealed":
        pocket = cavity_from(middle, LEAST_FLOOR, options)
        top = pocket.top
    else:
        width, top = (size + options.clearance for size in options.magnet)
        rings = Pocket.turned([width, width], [0, top]).rings
        pocket = Pocket((rings + np.append(middle, 0)).round(3))
    needed = top + LEAST_FLOOR + max(options.thickness - options.mark_level, 0)
    if options.thickness < needed - 1e-9:
        raise QuasitileError(
            f"A piece {options.thickness:g} mm thick leaves too little material above a magnet "
            f"{options.magnet[1]:g} mm high",
            Phrase("the least that works is {thickness}", thickness=round(needed, 6)),
        )
    return pocket

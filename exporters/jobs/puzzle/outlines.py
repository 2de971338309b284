"""The outline of each kind of piece, and whether it still works at the size asked for."""

import math
from collections.abc import Callable
from dataclasses import replace

from shapely import Polygon

from ....core.basics.errors import Phrase, QuasitileError, listed
from ...geometry.polygons import roomiest
from ...geometry.sides.checking import SideCheck, check_sides
from ...geometry.sides.faults import BadSides, SideFault
from ...geometry.sides.notches import OwnSides
from ..own_sides import MEND
from .options import LEAST_WALL, PuzzleOptions

_LONGEST_EDGE = 1000  # mm; the most that the option allows
_WORTH_ENLARGING = 3  # Curves that still fail at so many times the edge must be changed instead.


def tip_width(options: PuzzleOptions) -> float:
    """Return the width to which tips are rounded, so that the chamfer can follow them."""
    return max(LEAST_WALL, 2 * options.chamfer + 0.2)


def side_check(options: PuzzleOptions) -> SideCheck:
    return check_sides(
        options.family, options.sides, options.edge, options.clearance, tip_width(options)
    )


def _holds_magnet(outline: Polygon, options: PuzzleOptions) -> bool:
    """Return whether the magnet's pocket, if any, leaves a whole wall within the chamfer."""
    if options.magnet is None:
        return True
    needed = (options.magnet[0] + options.clearance) / 2 + LEAST_WALL + options.chamfer
    return roomiest(outline).radius >= needed


def _works(options: PuzzleOptions) -> bool:
    check = side_check(options)
    return check.fault is None and all(_holds_magnet(each, options) for each in check.outlines)


def smallest_edge(options: PuzzleOptions, works: Callable[[PuzzleOptions], object]) -> int:
    """Return the least edge that works, in whole millimetres, given one that does not."""
    low = math.floor(options.edge)
    high = _LONGEST_EDGE
    while high - low > 1:
        # The answer is usually near, so the edge at most doubles in one step.
        middle = min((low + high) // 2, 2 * low + 1)
        if works(replace(options, edge=middle)):
            high = middle
        else:
            low = middle
    return high


def _too_small(options: PuzzleOptions) -> QuasitileError:
    """Return the error for pieces that do not work at this size, with the mends that would help."""
    thin_walls = f"walls would be thinner than {tip_width(options):g} mm"
    mends = [Phrase("raise {edge}")]
    if side_check(options).fault is None:
        faults = [f"{thin_walls} beside the magnet"]
        mends.append(Phrase("use a smaller {magnet}"))
    else:
        faults = [thin_walls]
        if options.notched:
            faults.append("wrong sides would fit")
        if options.holds_together:
            faults.append("knobs would slip")
        mends.append(Phrase("lower {clearance} or {chamfer}"))
        if options.sides == "deep" and _works(replace(options, notch="classic")):
            mends.append(Phrase("use the shallower {notch}", notch="classic"))
    return QuasitileError(
        f"At a {options.edge:g} mm edge and {options.clearance:g} mm clearance, "
        f"{listed(faults)}; the smallest edge that works is "
        f"{smallest_edge(options, _works)} mm",
        *mends,
    )


def _bad_own_sides(sides: OwnSides, fault: SideFault, options: PuzzleOptions) -> BadSides:
    size = f"at a {options.edge:g} mm edge and {options.clearance:g} mm clearance"
    mends = [Phrase("{}", MEND)]
    if _works(replace(options, edge=min(_WORTH_ENLARGING * options.edge, _LONGEST_EDGE))):
        mends.append(Phrase("use {edge}", edge=float(smallest_edge(options, _works))))
    return BadSides(sides, fault._replace(cause=f"{fault.cause}, {size}"), *mends)


def piece_outlines(options: PuzzleOptions) -> list[Polygon]:
    """Return each kind's outline, inset by half the clearance, in its prototile's coordinates."""
    check = side_check(options)
    if check.fault and isinstance(options.sides, OwnSides):
        raise _bad_own_sides(options.sides, check.fault, options)
    if not _works(options):
        raise _too_small(options)
    return check.outlines

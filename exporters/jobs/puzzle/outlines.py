"""The outline of each kind of piece, and whether it still works at the size asked for."""

import math
from collections.abc import Callable
from dataclasses import replace

from shapely import Polygon

from ....core.basics.arrays import Floats
from ....core.basics.errors import Phrase, QuasitileError, listed
from ....core.model.family import Prototile
from ...geometry.notches import notched_outline
from ...geometry.polygons import TOLERANCE, offset, opened, polygons_in, roomiest
from .joins import obey_the_rules
from .options import LEAST_WALL, PuzzleOptions

_LONGEST_EDGE = 1000  # mm; the most that the option allows


def ideal_outline(tile: Prototile, options: PuzzleOptions) -> Floats:
    """Return the tile's outline at full size, with no clearance."""
    if options.sides:
        return notched_outline(tile, options.sides, TOLERANCE / options.edge) * options.edge
    return tile.outline * options.edge


def tip_width(options: PuzzleOptions) -> float:
    """Return the width to which tips are rounded, so that the chamfer can follow them."""
    return max(LEAST_WALL, 2 * options.chamfer + 0.2)


def _outline(tile: Prototile, options: PuzzleOptions) -> Polygon | None:
    """Return a piece's outline, or None if a neck or a tab would be under the least wall."""
    width = tip_width(options)
    inset = offset(Polygon(ideal_outline(tile, options)), -options.clearance / 2)
    core = polygons_in(offset(inset, -width / 2))
    if len(core) != 1 or core[0].area < width**2:
        return None
    rounded = offset(core[0], width / 2)
    # Rounding may take off the tile's own sharp tips. If it takes more, a tab was too thin.
    plain = offset(Polygon(tile.outline * options.edge), -options.clearance / 2)
    tips = offset(plain - offset(opened(plain, width), 0.02), 0.3)
    if not offset(inset - rounded - tips, -0.1).is_empty:
        return None
    return polygons_in(rounded.simplify(TOLERANCE))[0]


def holds_magnet(outline: Polygon, options: PuzzleOptions) -> bool:
    """Return whether the magnet's pocket, if any, leaves a whole wall within the chamfer."""
    if options.magnet is None:
        return True
    needed = (options.magnet[0] + options.clearance) / 2 + LEAST_WALL + options.chamfer
    return roomiest(outline).radius >= needed


def _try_outlines(options: PuzzleOptions) -> list[Polygon] | None:
    """Return the outline of each kind, or None if any piece would not work at this size."""
    found = [_outline(tile, options) for tile in options.family.prototiles]
    outlines = [outline for outline in found if outline is not None]
    if len(outlines) < len(found) or (options.notched and not obey_the_rules(outlines, options)):
        return None
    return outlines if all(holds_magnet(outline, options) for outline in outlines) else None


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
    if options.magnet and _try_outlines(replace(options, magnet=None)):
        faults = [f"{thin_walls} beside the magnet"]
        mends.append(Phrase("use a smaller {magnet}"))
    else:
        faults = [thin_walls]
        if options.notched:
            faults.append("wrong sides would fit")
        if options.interlock:
            faults.append("knobs would slip")
        mends.append(Phrase("lower {clearance} or {chamfer}"))
        if options.sides == "deep" and _try_outlines(replace(options, notch="classic")):
            mends.append(Phrase("use the shallower {notch}", notch="classic"))
    return QuasitileError(
        f"At a {options.edge:g} mm edge and {options.clearance:g} mm clearance, "
        f"{listed(faults)}; the smallest edge that works is "
        f"{smallest_edge(options, _try_outlines)} mm",
        *mends,
    )


def piece_outlines(options: PuzzleOptions) -> list[Polygon]:
    """Return each kind's outline, inset by half the clearance, in its prototile's coordinates."""
    outlines = _try_outlines(options)
    if outlines is None:
        raise _too_small(options)
    return outlines

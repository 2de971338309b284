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


def ideal_outline(tile: Prototile, options: PuzzleOptions) -> Floats:
    """The tile at full size, with no clearance."""
    if options.sides:
        return notched_outline(tile, options.sides, TOLERANCE / options.edge) * options.edge
    return tile.outline * options.edge


def tip_width(options: PuzzleOptions) -> float:
    """Tips are rounded to this width, which lets the chamfer follow them round."""
    return max(LEAST_WALL, 2 * options.chamfer + 0.2)


def _outline(tile: Prototile, options: PuzzleOptions) -> Polygon | None:
    """None if a neck or a tab would be thinner than the least wall."""
    width = tip_width(options)
    inset = offset(Polygon(ideal_outline(tile, options)), -options.clearance / 2)
    core = polygons_in(offset(inset, -width / 2))
    if len(core) != 1 or core[0].area < width**2:
        return None
    rounded = offset(core[0], width / 2)
    plain = offset(Polygon(tile.outline * options.edge), -options.clearance / 2)
    tips = offset(plain - offset(opened(plain, width), 0.02), 0.3)
    if not offset(inset - rounded - tips, -0.1).is_empty:
        return None
    return polygons_in(rounded.simplify(TOLERANCE))[0]


def holds_magnet(outline: Polygon, options: PuzzleOptions) -> bool:
    """Whether any pocket leaves a whole wall round it, within the chamfer."""
    if options.magnet is None:
        return True
    needed = (options.magnet[0] + options.clearance) / 2 + LEAST_WALL + options.chamfer
    return roomiest(outline).radius >= needed


def _try_outlines(options: PuzzleOptions) -> list[Polygon] | None:
    found = [_outline(tile, options) for tile in options.family.prototiles]
    outlines = [outline for outline in found if outline is not None]
    if len(outlines) < len(found) or (options.notched and not obey_the_rules(outlines, options)):
        return None
    return outlines if all(holds_magnet(outline, options) for outline in outlines) else None


def smallest_edge(options: PuzzleOptions, works: Callable[[PuzzleOptions], object]) -> int:
    """The least whole number of millimetres that works, above an edge that does not."""
    low, high = math.floor(options.edge), 1000
    while high - low > 1:
        middle = min((low + high) // 2, 2 * low + 1)
        low, high = (low, middle) if works(replace(options, edge=middle)) else (middle, high)
    return high


def piece_outlines(options: PuzzleOptions) -> list[Polygon]:
    """One a kind, inset by half the clearance, in the prototile's frame."""
    outlines = _try_outlines(options)
    if outlines is None:
        faults = [f"walls would be thinner than {tip_width(options):g} mm"]
        faults += ["wrong sides would fit"] * options.notched + [
            "knobs would slip"
        ] * options.interlock
        mends = [Phrase("raise {edge}"), Phrase("lower {clearance} or {chamfer}")]
        if options.magnet and _try_outlines(replace(options, magnet=None)):
            faults, mends[1] = [f"{faults[0]} beside the magnet"], Phrase("use a smaller {magnet}")
        elif options.sides == "deep" and _try_outlines(replace(options, notch="classic")):
            mends.append(Phrase("use the shallower {notch}", notch="classic"))
        raise QuasitileError(
            f"At a {options.edge:g} mm edge and {options.clearance:g} mm clearance, "
            f"{listed(faults)}; the smallest edge that works is "
            f"{smallest_edge(options, _try_outlines)} mm",
            *mends,
        )
    return outlines

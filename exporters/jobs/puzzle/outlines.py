"""The outline of each kind of piece, and whether it still works at the size asked for."""

import math
from dataclasses import replace
from itertools import combinations_with_replacement, product

import numpy as np
import shapely
from shapely import Polygon

from ....core.arrays import Floats, rotated
from ....core.errors import Phrase, QuasitileError
from ....core.family import Prototile
from ...geometry.notches import notched_outline
from ...geometry.polygons import TOLERANCE, offset, opened, polygons_in, ring_of
from .options import LEAST_WALL, PuzzleOptions

LEAST_INTERFERENCE = 0.3
"""How deep a wrong pairing must overlap, so that it cannot be pressed home."""


def ideal_outline(tile: Prototile, options: PuzzleOptions) -> Floats:
    """The tile at full size, with no clearance."""
    if options.notched:
        return notched_outline(tile, TOLERANCE / options.edge) * options.edge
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


def _on_side(tile: Prototile, side: int, outline: Polygon, edge: float) -> tuple[Floats, float]:
    """The outline with that side running from the origin along x, and the side's length."""
    start, end = np.roll(tile.outline, -side, axis=0)[:2] * edge
    x, y = end - start
    return rotated(ring_of(outline) - start, -math.atan2(y, x)), math.hypot(x, y)


def _enforces_rules(outlines: list[Polygon], options: PuzzleOptions) -> bool:
    cores = [polygons_in(offset(outline, -LEAST_INTERFERENCE / 2))[0] for outline in outlines]
    sides = [
        (side, *_on_side(tile, index, core, options.edge))
        for tile, core in zip(options.family.prototiles, cores, strict=True)
        for index, side in enumerate(tile.sides)
    ]
    for (side, points, length), (other, others, span) in combinations_with_replacement(sides, 2):
        fixed = Polygon(points)
        shapely.prepare(fixed)
        # Sides of unequal length can meet at either end.
        for face_up, shift in product((True, False), {0.0, round(length - span, 6)}):
            laid = (span + shift, 0) - others if face_up else others * (1, -1) + (shift, 0)
            if not (face_up and side.matches(other)) and not fixed.intersects(Polygon(laid)):
                return False
    return True


def _try_outlines(options: PuzzleOptions) -> list[Polygon] | None:
    found = [_outline(tile, options) for tile in options.family.prototiles]
    outlines = [outline for outline in found if outline is not None]
    if len(outlines) < len(found) or (options.notched and not _enforces_rules(outlines, options)):
        return None
    return outlines


def smallest_edge(options: PuzzleOptions) -> int:
    """The least whole number of millimetres that works, above an edge that does not."""
    low, high = math.floor(options.edge), 1000
    while high - low > 1:
        middle = min((low + high) // 2, 2 * low + 1)
        works = _try_outlines(replace(options, edge=middle))
        low, high = (low, middle) if works else (middle, high)
    return high


def piece_outlines(options: PuzzleOptions) -> list[Polygon]:
    """One a kind, inset by half the clearance, in the prototile's frame."""
    outlines = _try_outlines(options)
    if outlines is None:
        fault = " or wrong sides would fit" if options.notched else ""
        raise QuasitileError(
            f"At a {options.edge:g} mm edge and {options.clearance:g} mm clearance, walls would "
            f"be thinner than {tip_width(options):g} mm{fault}; the smallest edge that works is "
            f"{smallest_edge(options)} mm",
            Phrase("raise {edge}"),
            Phrase("lower {clearance} or {chamfer}"),
        )
    return outlines

"""Small patches that obey the matching rules: those round one point, and one that is doomed."""

import cmath
import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from .....core.model.family import Family
from .laying import Corner, DirectedSide, FreeSides, Laid, corners_of, key_of, with_tile

_ROUNDING = 1e-6
_LEAST_FORCED = 2  # A dead end that shows sooner would be seen at a glance.
_LARGEST_DOOMED = 5


def _round_the_origin(
    family: Family, corners: list[Corner], laid: list[Laid], free: FreeSides, angle: float
) -> Iterator[tuple[list[Corner], list[Laid]]]:
    """Yield each way to go on from this angle until the turn is complete."""
    if angle > math.tau - _ROUNDING:
        has_open_spoke = any(key_of(0) in side for side in free)
        if angle < math.tau + _ROUNDING and not has_open_spoke:
            yield corners, laid
        return
    for corner in corners_of(family, has_rules=True):
        tile = corner.laid(family, 0, cmath.rect(1, angle))
        still_free = with_tile(free, tile)
        follows = not laid or tile.sides[corner.number] in free
        if follows and still_free is not None:
            last_spoke = tile.corners[corner.number - 1] / cmath.rect(1, angle)
            reached = angle + cmath.phase(last_spoke) % math.tau
            yield from _round_the_origin(
                family, [*corners, corner], [*laid, tile], still_free, reached
            )


@cache
def vertex_figures(family: Family) -> list[list[Laid]]:
    """Return every way to surround a point by the rules. Ways that differ by a turn count once."""
    distinct: dict[tuple[Corner, ...], list[Laid]] = {}
    for corners, laid in _round_the_origin(family, [], [], {}, 0.0):
        turns = [(*corners[start:], *corners[:start]) for start in range(len(corners))]
        distinct.setdefault(min(turns), laid)
    return sorted(distinct.values(), key=len)


class Doomed(NamedTuple):
    """A legal patch, with the proof that it cannot be surrounded."""

    patch: list[Laid]
    forced: list[Laid]
    """Each of these, in turn, is the only tile that fits at one of the patch's sides."""
    dead_end: tuple[complex, complex]
    """The ends of a side of the patch at which no tile then fits."""


class _Grown(NamedTuple):
    laid: list[Laid]
    free: FreeSides

    def ends(self, side: DirectedSide) -> tuple[complex, complex]:
        """Return the exact start and end of a free side."""
        points = {key_of(point): point for tile in self.laid for point in tile.corners}
        return points[side[0]], points[side[1]]

    def moves_at(self, side: DirectedSide) -> list["_Grown"]:
        """Return the patch with each tile that fits at this free side."""
        family = self.laid[0].family
        start, end = self.ends(side)
        found = []
        for corner in corners_of(family, has_rules=True):
            if family.prototiles[corner.kind].sides[corner.number] == self.free[side]:
                tile = corner.laid(family, start, end - start)
                free = with_tile(self.free, tile)
                if free is not None and not tile.overlaps(self.laid):
                    found.append(_Grown([*self.laid, tile], free))
        return found


def _dead_end(patch: _Grown) -> Doomed | None:
    """Lay the tiles that are forced at the patch's own sides, until one of those can take none."""
    now = patch
    while sides := [side for side in patch.free if side in now.free]:
        moves = {side: now.moves_at(side) for side in sides}
        tightest = min(sides, key=lambda side: len(moves[side]))
        if not moves[tightest]:
            return Doomed(patch.laid, now.laid[len(patch.laid) :], now.ends(tightest))
        if len(moves[tightest]) > 1:
            break
        now = moves[tightest][0]
    return None


@cache
def doomed_patch(family: Family) -> Doomed | None:
    """Return one of the smallest legal patches whose doom shows only after some forced moves."""
    patches = []
    for kind in range(len(family.prototiles)):
        tile = Laid(family, kind, turn=1, move=0)
        patches.append(_Grown([tile], with_tile({}, tile) or {}))
    for patch in patches:  # The list grows as it is read, so smaller patches come first.
        doomed = _dead_end(patch)
        if doomed and len(doomed.forced) >= _LEAST_FORCED:
            return doomed
        if doomed is None and len(patch.laid) < _LARGEST_DOOMED:
            patches += [grown for side in patch.free for grown in patch.moves_at(side)]
    return None

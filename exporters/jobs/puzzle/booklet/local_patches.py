"""Small patches that obey the matching rules: those round one point, and one that is doomed."""

import cmath
import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from .....core.game import Patch, judge
from .....core.methods.loose_tiles import ring_shapes
from .....core.model.family import Family, Side
from .laying import Corner, DirectedSide, FreeSides, Key, Laid, corners_of, key_of, with_tile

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
        if follows and still_free is not None and not tile.overlaps(laid):
            last_spoke = tile.corners[corner.number - 1] / cmath.rect(1, angle)
            reached = angle + cmath.phase(last_spoke) % math.tau
            yield from _round_the_origin(
                family, [*corners, corner], [*laid, tile], still_free, reached
            )


class VertexStar(NamedTuple):
    """Tiles that surround the origin, and obey the rules there."""

    tiles: list[Laid]
    is_correct: bool
    """Whether it occurs in a perfect tiling, and so is one of the vertex figures."""


def _is_correct(corners: list[Corner], laid: list[Laid]) -> bool:
    family = laid[0].family
    turns = np.rint(np.angle([tile.turn for tile in laid]) / math.tau * family.order).astype(int)
    shapes = np.array([tile.kind for tile in laid]) * family.order + turns % family.order
    anchors = -ring_shapes(family).corners[shapes, [corner.number for corner in corners]]
    return judge(Patch(shapes, anchors, np.zeros(len(laid), int), family=family)).correct


@cache
def vertex_stars(family: Family) -> list[VertexStar]:
    """Return every way to surround a point, the correct ones first. Turned copies count once."""
    distinct: dict[tuple[Corner, ...], VertexStar] = {}
    for corners, laid in _round_the_origin(family, [], [], {}, 0.0):
        turns = [(*corners[start:], *corners[:start]) for start in range(len(corners))]
        if min(turns) not in distinct:
            distinct[min(turns)] = VertexStar(laid, _is_correct(corners, laid))
    return sorted(distinct.values(), key=lambda star: (not star.is_correct, len(star.tiles)))


class Doomed(NamedTuple):
    """A legal patch, with the proof that it cannot be surrounded."""

    patch: list[Laid]
    forced: list[Laid]
    """Each of these, in turn, is the only tile that fits at one of the patch's sides."""
    dead_end: tuple[int, int]
    """A tile of the patch, and a side of it, at which no tile then fits."""


class _Grown(NamedTuple):
    laid: list[Laid]
    free: FreeSides


class _Table:
    """Grows patches of one family. Each tile and each clash is worked out only once."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self.points: dict[Key, complex] = {}
        self._tiles: dict[DirectedSide, dict[int, Laid]] = {}
        self._fitting: dict[tuple[DirectedSide, Side | None], list[Laid]] = {}
        self._clash = cache(self._clashes)

    @staticmethod
    def _clashes(tile: Laid, other: Laid) -> bool:
        is_near = abs(tile.move - other.move) <= 2 * tile.family.diameter
        return is_near and (tile.overlaps([other]) or tile.meets_in_part(other))

    def known(self, tile: Laid) -> Laid:
        """Return the one object that stands for a tile in this place."""
        self.points |= {key_of(point): point for point in tile.corners}
        return self._tiles.setdefault(tile.sides[0], {}).setdefault(tile.kind, tile)

    def _tiles_at(self, side: DirectedSide, rule: Side | None) -> list[Laid]:
        if (side, rule) not in self._fitting:
            start, end = (self.points[key] for key in side)
            self._fitting[side, rule] = [
                self.known(corner.laid(self.family, start, end - start))
                for corner in corners_of(self.family, has_rules=True)
                if self.family.prototiles[corner.kind].sides[corner.number] == rule
            ]
        return self._fitting[side, rule]

    def moves_at(self, patch: _Grown, side: DirectedSide) -> list[_Grown]:
        """Return the patch with each tile that fits at this free side."""
        found = []
        for tile in self._tiles_at(side, patch.free[side]):
            free = with_tile(patch.free, tile)
            if free is not None and not any(self._clash(tile, other) for other in patch.laid):
                found.append(_Grown([*patch.laid, tile], free))
        return found

    def dead_end(self, patch: _Grown) -> Doomed | None:
        """Lay the tiles that are forced at the patch's own sides, until one of those takes none."""
        now = patch
        while sides := [side for side in patch.free if side in now.free]:
            moves = {side: self.moves_at(now, side) for side in sides}
            side, choices = min(moves.items(), key=lambda entry: len(entry[1]))
            if not choices:
                own = side[::-1]  # A free side runs against the side of the tile that has it.
                tile = next(k for k, each in enumerate(patch.laid) if own in each.sides)
                dead_end = (tile, patch.laid[tile].sides.index(own))
                return Doomed(patch.laid, now.laid[len(patch.laid) :], dead_end)
            if len(choices) > 1:
                break
            now = choices[0]
        return None


@cache
def doomed_patch(family: Family) -> Doomed | None:
    """Return one of the smallest legal patches whose doom shows only after some forced moves."""
    table = _Table(family)
    first = table.known(Laid(family, len(family.prototiles) - 1, turn=1, move=0))
    patches = [_Grown([first], with_tile({}, first) or {})]
    seen = set()
    for patch in patches:  # The list grows as it is read, so smaller patches come first.
        if frozenset(patch.laid) in seen:
            continue
        seen.add(frozenset(patch.laid))
        doomed = table.dead_end(patch)
        if doomed and len(doomed.forced) >= _LEAST_FORCED:
            return doomed
        if doomed is None and len(patch.laid) < _LARGEST_DOOMED:
            patches += [grown for side in patch.free for grown in table.moves_at(patch, side)]
    return None

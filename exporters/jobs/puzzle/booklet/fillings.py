"""Every way to fill an outline with a set's pieces, face up, found by a complete search.

The lowest point of what is still empty is a corner of less than 180°. Only a tile's own corner can
cover it, with a side along the border. So the search tries each corner of each kind there, and
misses nothing, whether or not the tiles meet edge to edge.
"""

import cmath
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum

import numpy as np
import shapely

from ....geometry.polygons import merged
from .laying import FreeSides, Key, Laid, as_pairs, corners_of, key_of, with_tile

MOST_STEPS = 1000
"""A search that has laid this many tiles is given up, since a smaller outline will do."""

# "Lowest" is judged along a slightly tilted line, so that no two corners tie.
_TILT = cmath.rect(1, -0.0123)

Border = Counter[tuple[Key, Key]]
"""The border of what is empty, which lies on its left.

Each key is a point and the upward direction of a line through it. The count is 1 if the border goes
upward from there along that line, and -1 if it stops there. Sides that run back along each other
then cancel, even in part, and only true corners are left.
"""


class Rules(Enum):
    """Where the matching rules hold."""

    NOWHERE = 0
    BETWEEN_PIECES = 1
    AT_THE_OUTLINE_TOO = 2


class _TooLong(Exception):
    pass


class _Search:
    def __init__(self, example: Sequence[Laid], stock: Sequence[int], rules: Rules) -> None:
        self.family = example[0].family
        self.stock = list(stock)
        self.has_rules = rules is not Rules.NOWHERE
        self.steps = 0
        self.points: dict[Key, complex] = {}
        """What each key stands for, whether it is a point or a direction."""
        self._turns: dict[Laid, Border] = {}
        self._choices: dict[tuple[Key, Key], list[list[Laid]]] = {}
        self.region = merged(as_pairs(np.array(tile.corners)) for tile in example)
        shapely.prepare(self.region)

    def _key(self, point: complex) -> Key:
        key = key_of(point)
        self.points[key] = point
        return key

    def border_of(self, tile: Laid) -> Border:
        if tile not in self._turns:
            border = self._turns[tile] = Border()
            for start, end in zip(tile.corners, [*tile.corners[1:], tile.corners[0]], strict=True):
                way = (end - start) / abs(end - start)
                line = self._key(way if (way * _TILT).imag > 0 else -way)
                border[self._key(start), line] += 1
                border[self._key(end), line] -= 1
        return self._turns[tile]

    def _lowest_corner(self, border: Border) -> tuple[Key, Key]:
        """Return the lowest point, and the line along which the border leaves it furthest right."""

        def order(corner: tuple[Key, Key]) -> tuple[float, float]:
            point, line = corner
            height = (complex(*point) * _TILT).imag
            return height, cmath.phase(complex(*line) * _TILT)

        return min((corner for corner, count in border.items() if count > 0), key=order)

    def _tiles_at(self, corner: tuple[Key, Key]) -> list[Laid]:
        """Return the tiles in stock that could cover this corner without crossing the outline.

        Plain pieces of two kinds may have one shape. They count as the same, so only one is given.
        """
        if corner not in self._choices:
            point, way = (self.points[key] for key in corner)
            alike: dict[object, list[Laid]] = {}
            for each in corners_of(self.family, self.has_rules):
                tile = each.laid(self.family, point, way)
                if self.region.contains(tile.inside):
                    alike.setdefault(each if self.has_rules else frozenset(tile.sides), []).append(
                        tile
                    )
            self._choices[corner] = list(alike.values())
        in_stock = (
            [tile for tile in tiles if self.stock[tile.kind]] for tiles in self._choices[corner]
        )
        return [tiles[0] for tiles in in_stock if tiles]

    def fill(self, border: Border, free: FreeSides, laid: list[Laid]) -> Iterator[list[Laid]]:
        if not border:
            if not free:  # A side that is left over met another only in part.
                yield laid
            return
        for tile in self._tiles_at(self._lowest_corner(border)):
            still_free = with_tile(free, tile) if self.has_rules else free
            if still_free is None or tile.overlaps(laid):
                continue
            self.steps += 1
            if self.steps > MOST_STEPS:
                raise _TooLong
            rest = border.copy()
            rest.subtract(self.border_of(tile))
            self.stock[tile.kind] -= 1
            yield from self.fill(_without_zeros(rest), still_free, [*laid, tile])
            self.stock[tile.kind] += 1


def _without_zeros(border: Border) -> Border:
    return Border({corner: count for corner, count in border.items() if count})


def outline_sides(example: Sequence[Laid], rules: Rules) -> FreeSides:
    """Return the sides that no two of these tiles share, with the rule that holds there."""
    if rules is Rules.NOWHERE:
        return {}
    every = {
        side: rule for tile in example for side, rule in zip(tile.sides, tile.rules, strict=True)
    }
    return {
        (start, end): rule if rules is Rules.AT_THE_OUTLINE_TOO else None
        for (start, end), rule in every.items()
        if (end, start) not in every
    }


def fillings(
    example: Sequence[Laid], stock: Sequence[int], rules: Rules
) -> list[list[Laid]] | None:
    """Return every way to cover what the example covers, or None if there are too many to find.

    ``stock`` has the number of pieces of each kind that may be used.
    """
    search = _Search(example, stock, rules)
    border = Border()
    for tile in example:
        border.update(search.border_of(tile))
    try:
        return list(search.fill(_without_zeros(border), outline_sides(example, rules), []))
    except _TooLong:
        return None

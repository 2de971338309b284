"""Which pieces share a plate or a sheet: those of one material, in whole kits."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeVar

from ....core.model.tiling import Tiling
from .colours import PieceColours

T = TypeVar("T")


class Batch(NamedTuple):
    """The pieces of one set that are made of one material."""

    name: str
    tiles: list[tuple[int, int]]
    """Each piece's index in the patch, and its kind."""


def batches_of(
    patch: Tiling, colours: PieceColours | None, by_kind: bool, mixed: str
) -> list[Batch]:
    """Split a set by colour, by kind or by both. Otherwise it is one batch, named ``mixed``."""
    found: dict[str, list[tuple[int, int]]] = {}
    for tile, kind in enumerate(patch.kinds.tolist()):
        words = []
        if colours:
            words += ["colour", colours.letters[colours.groups[tile]].lower()]
        if by_kind:
            words.append(patch.family.kinds[kind])
        found.setdefault("-".join(words) or mixed, []).append((tile, kind))
    return [Batch(name, tiles) for name, tiles in sorted(found.items())]


def in_kits(sets: int, lay_out: Callable[[int], list[T]]) -> list[tuple[range, T]]:
    """Return plates or sheets for so many kits, each with the numbers of the kits that it holds.

    ``lay_out`` arranges a number of kits together. Each plate gets as many whole kits as fit on
    it. If not even one does, each kit gets plates of its own.
    """
    laid_out = cache(lay_out)

    def most_on_one(limit: int) -> int:
        low, high = 1, limit + 1  # The first is known to do, and the second not to.
        while high - low > 1 and len(laid_out(low)) == 1:
            middle = min(2 * low, (low + high) // 2)
            if len(laid_out(middle)) == 1:
                low = middle
            else:
                high = middle
        return low

    found: list[tuple[range, T]] = []
    first = 1
    count = sets
    while first <= sets:
        count = most_on_one(min(count, sets + 1 - first))
        found += [(range(first, first + count), each) for each in laid_out(count)]
        first += count
    return found

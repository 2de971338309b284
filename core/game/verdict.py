"""Whether a patch is legal, whether it is correct, and if not, which tiles are to blame.

A patch is legal when its arrows match and no tiles overlap. It is correct when it occurs in a
perfect tiling of the whole plane, and doomed when it is legal but not correct.
"""

from bisect import bisect_left
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import topology
from ..arrays import Floats, Ints, blocks, polar, runs
from ..exact.keys import group_rows
from ..tiling import Tiling
from . import window
from .patch import Patch, patch_of

# In edges: just over the thin rhomb's long diagonal, 2 cos 18° = 1.902, which is the longest.
# Rhombs whose middles are further apart cannot overlap.
_CELL = 1.91
# Two shadows overlap by sin 36° times a number of Z[τ]. If that is not 0, it is at least 1 over
# its conjugate. So with coordinates up to 10^5 an overlap is above 1e-7, and rounding below 1e-10.
_TOUCH = 1e-9


@dataclass(frozen=True)
class Verdict:
    """What ``judge`` finds. As a string, it is a sentence for the player."""

    fault: str | None = None
    """``overlap`` or ``mismatch`` if the patch is illegal, ``doomed`` if it is legal but occurs
    in no perfect tiling, or None."""
    conflict: tuple[int, ...] = ()
    """Tiles that no perfect tiling has together, though it has any fewer of them.

    The last is the first tile, in the order laid, with which the patch had this fault.
    """
    move: int | None = None
    """The move that laid that tile, if one did."""

    @property
    def legal(self) -> bool:
        return self.fault in (None, "doomed")

    @property
    def correct(self) -> bool:
        return self.fault is None

    def __str__(self) -> str:
        if self.fault is None:
            return "The patch is legal and correct: it occurs in a perfect tiling."
        *others, last = map(str, self.conflict)
        tiles = f"tiles {', '.join(others)} and {last}"
        cause = {
            "overlap": f"The patch is illegal: {tiles} overlap",
            "mismatch": f"The patch is illegal: the arrows between {tiles} do not match",
            "doomed": f"The patch is legal but doomed: no perfect tiling has {tiles} as they lie",
        }[self.fault]
        return cause + (f". Move {self.move} did it." if self.move else ".")


class _Shadows(NamedTuple):
    """Each tile's projection on the normals of the five directions that sides can have.

    Rhombs are convex, so two overlap exactly when all five of their shadows do.
    """

    middles: Floats
    """(tiles, 5)."""
    halves: Floats
    """(tiles, 5): half of each shadow's length."""


def _shadows(tiling: Tiling) -> _Shadows:
    normals = polar(tiling.tilt + np.pi / 2 + np.pi / 5 * np.arange(5)).T
    heights = (tiling.coords @ tiling.basis @ normals)[tiling.tiles.T]
    low, high = heights.min(axis=0), heights.max(axis=0)
    return _Shadows((low + high) / 2, (high - low) / 2)


def _first_overlap(tiling: Tiling) -> tuple[int, int] | None:
    """The overlapping tiles (earlier, later) whose later tile is earliest, or None.

    Tiles are sorted into square cells by their middles, and each is compared with those in the nine
    cells round it.
    """
    middles, halves = _shadows(tiling)
    centres = (tiling.vertices[tiling.tiles[:, 0]] + tiling.vertices[tiling.tiles[:, 2]]) / 2
    x, y = ((centres - centres.min(axis=0)) // _CELL).astype(np.int64).T
    # Three cells of one column have successive keys. The 1 keeps the row below from borrowing.
    keys = x << 32 | y + 1
    order = np.argsort(keys, kind="stable")
    ranked = keys[order]
    # Small blocks first, so that a heap of tiles in one place is caught before its many pairs
    # are listed.
    for block in [*blocks(min(len(tiling), 64), 8), *blocks(len(tiling), 2048)]:
        columns = (keys[block, None] + (np.arange(-1, 2, dtype=np.int64) << 32)).ravel()
        first, stop = np.searchsorted(ranked, columns - 1), np.searchsorted(ranked, columns + 2)
        later = np.repeat(np.repeat(np.arange(block.start, block.stop), 3), stop - first)
        earlier = order[runs(first, stop - first)]
        later, earlier = later[earlier < later], earlier[earlier < later]
        for axis in range(5):
            middle, half = middles[:, axis], halves[:, axis]
            meet = np.abs(middle[later] - middle[earlier]) < half[later] + half[earlier] - _TOUCH
            later, earlier = later[meet], earlier[meet]
        if len(later):
            return int(earlier[0]), int(later[0])
    return None


def _doom(bounds: Ints, gammas: Ints) -> list[int] | None:
    """Two or three tiles that no perfect tiling has together, or None if one has all the tiles.

    It takes each tile's ``window.tile_bounds`` and ``window.gammas``. The last tile returned is the
    first with which the patch, in the order laid, stops being correct.
    """
    differing = np.flatnonzero(gammas != gammas[0])
    agreed = int(differing[0]) if len(differing) else len(bounds)
    if window.has_interior(window.common(bounds[:agreed])):
        return [0, agreed] if len(differing) else None
    # More tiles only shrink the region, so bisect for the fewest that leave it no interior.
    count = bisect_left(
        range(agreed), True, 1, key=lambda n: not window.has_interior(window.common(bounds[:n]))
    )
    return window.culprits(bounds[:count])


def judge(patch: Patch | Tiling) -> Verdict:
    """Whether a patch of Penrose rhombs is legal and correct.

    Tiles are numbered from 0, in the patch's order. An overlap or a mismatch is reported rather
    than doom, and of those two, the one that came first.
    """
    patch = patch_of(patch)
    doom = _doom(patch.bounds, window.gammas(patch.which, patch.anchors))
    if doom is None:
        # Tiles of one perfect tiling can break the rules only by being listed twice.
        distinct = group_rows(np.column_stack([patch.which, patch.anchors])).chosen
        if len(distinct) == len(patch):
            return Verdict()
    faults = {
        "overlap": _first_overlap(patch.tiling),
        "mismatch": topology.first_mismatch(patch.tiling, patch.twins),
    }
    found = [(pair[-1], name, pair) for name, pair in faults.items() if pair]
    fault, tiles = "doomed", tuple(doom or ())
    if found:
        _, fault, tiles = min(found, key=lambda entry: entry[0])
    return Verdict(fault, tiles, int(patch.moves[tiles[-1]]) or None)


def objection(patch: Patch, tile: Patch) -> str | None:
    """Why the rules forbid adding this one tile, as a clause for a message, or None."""
    # Tiles that touch have their anchors within two long diagonals, which is 3.81 edges.
    near = np.flatnonzero(np.hypot(*((patch.anchors - tile.anchors) @ patch.tiling.basis).T) < 4)
    both = patch.take(near).plus(tile)
    middles, halves = _shadows(both.tiling)
    overlaps = np.all(
        np.abs(middles[:-1] - middles[-1]) < halves[:-1] + halves[-1] - _TOUCH, axis=1
    )
    if overlaps.any():
        return f"it would overlap tile {near[overlaps.argmax()]}"
    arrows = topology.arrows(both.tiling)
    for ours, twin in zip(arrows[-4:], both.twins[-4:], strict=True):
        if twin >= 0 and ours != -arrows[twin]:
            side = 4 * near[twin // 4] + twin % 4
            edge = patch.surface.tolist().index(side) + 1 if side in patch.surface else "?"
            mine, theirs = (("single", "double")[abs(arrow) - 1] for arrow in (ours, arrows[twin]))
            clash = f"meet a {theirs} one" if mine != theirs else "run against the one there"
            return f"at edge {edge} its {mine} arrow would {clash}"
    return None

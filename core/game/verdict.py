"""Whether a patch is legal, whether it is correct, and if not, which tiles are to blame.

A patch is legal when its arrows match and no tiles overlap. It is correct when it occurs in a
perfect tiling of the whole plane, and doomed when it is legal but not correct.
"""

from bisect import bisect_left
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Ints
from ..exact.keys import group_rows
from ..model import topology
from ..model.overlaps import Overlaps, first_overlap
from ..model.tiling import Tiling
from . import window
from .patch import Patch, patch_of

# Tiles that touch have their anchors within two long diagonals, which is 3.81 edges.
_NEAR = 4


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


def _doom(bounds: Ints, gammas: Ints) -> list[int] | None:
    """Return two or three tiles that no perfect tiling has together, or None if one has all the
    tiles.

    It takes each tile's ``window.tile_bounds`` and ``window.gammas``. The last tile returned is the
    first with which the patch, in the order laid, stops being correct.
    """
    differing = np.flatnonzero(gammas != gammas[0])
    agreed = int(differing[0]) if len(differing) else len(bounds)
    if window.has_interior(window.common(bounds[:agreed])):
        return [0, agreed] if len(differing) else None

    def is_doomed(count: int) -> bool:
        return not window.has_interior(window.common(bounds[:count]))

    # More tiles only shrink the region, so bisect for the fewest that leave it no interior.
    count = bisect_left(range(agreed), True, lo=1, key=is_doomed)
    return window.culprits(bounds[:count])


def judge(patch: Patch | Tiling) -> Verdict:
    """Return whether a patch of Penrose rhombs, or of kites and darts, is legal and correct.

    Tiles are numbered from 0, in the patch's order. An overlap or a mismatch is reported rather
    than doom, and of those two, the one that came first.
    """
    patch = patch_of(patch)
    doom = _doom(patch.bounds, patch.gammas)
    if doom is None:
        # Tiles of one perfect tiling can break the rules only by being listed twice.
        distinct = group_rows(np.column_stack([patch.which, patch.anchors])).chosen
        if len(distinct) == len(patch):
            return Verdict()
    faults = {
        "overlap": first_overlap(patch.tiling),
        "mismatch": topology.first_mismatch(patch.tiling, patch.twins),
    }
    found = [(pair[-1], name, pair) for name, pair in faults.items() if pair]
    fault = "doomed"
    tiles = tuple(doom or ())
    if found:
        _, fault, tiles = min(found, key=lambda entry: entry[0])
    return Verdict(fault, tiles, int(patch.moves[tiles[-1]]) or None)


class Objection(NamedTuple):
    """Why the rules forbid adding a tile."""

    reason: str
    """A clause for a message."""
    tile: int
    """The tile of the patch that is in the way."""


def objection_to(patch: Patch, tile: Patch) -> Objection | None:
    """Return why the rules forbid adding this one tile, or None if they allow it."""
    distances = np.hypot(*((patch.anchors - tile.anchors) @ patch.tiling.basis).T)
    near = np.flatnonzero(distances < _NEAR)
    both = patch.take(near).plus(tile)
    overlaps = Overlaps(both.tiling).between(np.arange(len(near)), np.full(len(near), len(near)))
    if overlaps.any():
        other = int(near[overlaps.argmax()])
        return Objection(f"it would overlap tile {other}", other)
    arrows = topology.arrows(both.tiling)
    for ours, twin in zip(arrows[-4:], both.twins[-4:], strict=True):
        if twin >= 0 and ours != -arrows[twin]:
            side = 4 * near[twin // 4] + twin % 4
            edge = patch.surface.tolist().index(side) + 1 if side in patch.surface else "?"
            mine = "single" if abs(ours) == 1 else "double"
            theirs = "single" if abs(arrows[twin]) == 1 else "double"
            clash = f"meet a {theirs} one" if mine != theirs else "run against the one there"
            reason = f"at edge {edge} its {mine} arrow would {clash}, on tile {side // 4}"
            return Objection(reason, int(side // 4))
    return None

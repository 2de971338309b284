"""A game: a patch, the moves that change it, and undo."""

from dataclasses import replace

import numpy as np

from ..basics.checks import check_count, check_switch
from ..basics.errors import Mention, QuasitileError
from ..families.penrose import PENROSE
from ..model.tiling import Tiling
from . import forcing
from .patch import Patch, patch_of
from .verdict import Verdict, judge, objection_to


class IllegalMove(QuasitileError):
    """An addition that breaks the rules. The player may insist."""

    tiles: tuple[int, ...] = ()
    """The tiles of the patch that are in its way."""


class Game:
    """A patch and its history. By default it starts from one fat rhomb."""

    def __init__(self, patch: Patch | Tiling | None = None, moves: int = 0) -> None:
        """Start a game from this patch. ``moves`` is how many were made before it."""
        self._patches = [Patch.single() if patch is None else patch_of(patch)]
        self._at = 0
        self._earlier = check_count(Mention("moves"), moves, 0, 2**31 - 1)
        self._judged: tuple[Patch, Verdict] | None = None

    @property
    def patch(self) -> Patch:
        return self._patches[self._at]

    @property
    def moves(self) -> int:
        return self._earlier + self._at

    @property
    def verdict(self) -> Verdict:
        if self._judged is None or self._judged[0] is not self.patch:
            self._judged = self.patch, judge(self.patch)
        return self._judged[1]

    def _play(self, patch: Patch) -> None:
        """Make this patch the next one, and forget the moves that could have been redone."""
        # A copy drops what was worked out about the last patch, which undo can do without.
        self._patches[self._at :] = [replace(self.patch), patch]
        self._at += 1

    def _lay(self, tiles: Patch) -> int:
        """Add the tiles as one move, unless there are none, and return how many there are."""
        if len(tiles):
            self._play(self.patch.plus(tiles.like(tiles.which, tiles.anchors, self.moves + 1)))
        return len(tiles)

    def add(self, kind: str, edge: int, insist: bool = False) -> None:
        """Add a tile, such as a ``fat`` or a ``dart``, at a surface edge, as its arrow demands.

        Raises ``IllegalMove`` if it overlaps a tile or another of its arrows does not match, unless
        ``insist`` is set.
        """
        tile = self.patch.tile_at(edge, kind)
        if not check_switch(Mention("insist"), insist):
            objection = objection_to(self.patch, tile)
            if objection:
                name = f"{kind} rhomb" if self.patch.family is PENROSE else kind
                error = IllegalMove(f"A {name} does not fit at edge {edge}: {objection.reason}.")
                error.tiles = (objection.tile,)
                raise error
        self._lay(tile)

    def remove(self, edge: int) -> None:
        """Remove the tile at this surface edge, unless the patch would vanish or fall apart."""
        tile = self.patch.side(edge) // 4
        if len(self.patch) == 1:
            raise QuasitileError("That is the last tile; add another first.")
        rest = self.patch.take(np.delete(np.arange(len(self.patch)), tile))
        if len(set(rest.pieces().tolist())) > len(set(self.patch.pieces().tolist())):
            raise QuasitileError(
                f"The patch would fall apart without the tile at edge {edge}; take "
                "outer ones first."
            )
        self._play(rest)

    def safe_moves(self) -> dict[int, list[str]]:
        """For each surface edge, return the kinds that keep the patch correct."""
        kinds = self.patch.tiling.family.kinds
        safe = forcing.safe_moves(self.patch).tolist()
        return {
            edge: [k for k, ok in zip(kinds, row, strict=True) if ok]
            for edge, row in enumerate(safe, 1)
        }

    def forced(self, radius: float | None = None) -> Patch:
        """Return the tiles that must follow within a radius of the patch's middle, distant ones
        too.
        """
        return forcing.forced(self.patch, radius)

    def force(self, radius: float | None = None) -> tuple[int, Patch]:
        """Lay the forced tiles that join the patch. Return how many, and those that do not."""
        tiles = self.forced(radius)
        count = len(self.patch)
        joined = self.patch.plus(tiles).pieces()[count:] < count
        return self._lay(tiles.take(np.flatnonzero(joined))), tiles.take(np.flatnonzero(~joined))

    def complete(self, radius: float | None = None) -> int:
        """Fill a disc round the patch with one perfect continuation. Return the tiles' number."""
        return self._lay(forcing.completion(self.patch, radius))

    def undo(self) -> None:
        if not self._at:
            raise QuasitileError("There is no move to undo.")
        self._at -= 1

    def redo(self) -> None:
        if self._at + 1 == len(self._patches):
            raise QuasitileError("There is no move to redo.")
        self._at += 1

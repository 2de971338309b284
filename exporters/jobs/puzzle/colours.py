"""Splitting a set's pieces into colours, so that neighbours differ wherever they can."""

import math
import random
from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from ....core.basics.arrays import Ints
from ....core.model.tiling import Tiling
from ....core.model.topology import tiles_across
from ...appearance.colouring import Colouring
from ...appearance.contrast import contrasting
from ...appearance.palette import PATCHWORK

# Where some neighbours must be alike, annealing makes them few. These are its number of tries, for
# each piece and in all, and its first temperature, in pairs of neighbours.
_TRIES_EACH = 400
_MOST_TRIES = 400_000
_HOTTEST = 0.6


@dataclass(frozen=True, eq=False)
class PieceColours:
    groups: Ints
    """(tiles,): the number of each piece's colour."""
    colours: tuple[str, ...]
    alike: int
    """How many pairs of neighbours have the same colour."""

    @property
    def letters(self) -> str:
        return ascii_uppercase[: len(self.colours)]

    @property
    def counts(self) -> list[int]:
        return list(np.bincount(self.groups, minlength=len(self.colours)).tolist())

    @property
    def colouring(self) -> Colouring:
        return Colouring(self.groups, tuple(self.letters), self.colours)


def _fewest_alike(across: Ints, count: int) -> Ints:
    """Return (tiles,): colours with few pairs of neighbours alike, for when some must be."""
    beside = [sorted(set(row) - {-1, tile}) for tile, row in enumerate(across.tolist())]
    groups = [-1 for _ in beside]

    def alike(tile: int, colour: int) -> int:
        return sum(groups[other] == colour for other in beside[tile])

    for tile in range(len(beside)):
        groups[tile] = min((alike(tile, colour), colour) for colour in range(count))[1]
    chance = random.Random(0)
    tries = min(_TRIES_EACH * len(beside), _MOST_TRIES)
    for done in range(tries):
        tile = chance.randrange(len(beside))
        colour = chance.randrange(count)
        worse = alike(tile, colour) - alike(tile, groups[tile])
        temperature = _HOTTEST * (1 - done / tries)
        if worse <= 0 or chance.random() < math.exp(-worse / temperature):
            groups[tile] = colour
    return np.array(groups)


def piece_colours(patch: Tiling, count: int) -> PieceColours:
    """Colour the pieces. A set with fewer pieces than that gets one colour for each."""
    count = min(count, len(patch))
    across = tiles_across(patch)
    order = np.arange(len(patch))
    groups = np.zeros(len(patch), dtype=int)
    if count > 1:
        found = contrasting(across, order, count, seed=0, fixed=np.full(len(patch), -1))
        groups = _fewest_alike(across, count) if found is None else found
    # A small set may leave a colour unused, and then a piece of the commonest one takes it.
    for colour in np.setdiff1d(np.arange(count), groups):
        groups[np.flatnonzero(groups == np.bincount(groups).argmax())[-1]] = colour
    first, second = patch.neighbours.T
    return PieceColours(groups, PATCHWORK[:count], int((groups[first] == groups[second]).sum()))

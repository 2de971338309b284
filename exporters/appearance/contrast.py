"""Colouring tiles so that no two neighbours are alike.

Tiles are coloured in a sweep. Where one finds every colour taken, a Kempe chain frees one: swapping
two colours throughout a connected run of them keeps the colouring sound.
"""

import random

import numpy as np

from ...core.basics.arrays import Ints

_LONGEST_CHAIN = 30_000
_ROUNDS = 300  # This many attempts are made to free a colour for one tile.
_FIRST_CHAIN = 20  # Chains may be this long at the first attempt, and double at each one after.
_JITTER = 6  # Colours whose counts differ by less than this are chosen among partly at random.


class _Map:
    """This holds the tiles' colours so far, with -1 for a tile that has none yet."""

    def __init__(self, across: Ints, fixed: Ints, count: int, seed: int) -> None:
        self.beside = [sorted(set(row) - {-1, tile}) for tile, row in enumerate(across.tolist())]
        self.colours: list[int] = fixed.tolist()
        self.is_fixed: list[bool] = (fixed >= 0).tolist()
        self.used = [0] * count
        self.rng = random.Random(seed)

    def _chain(self, starts: list[int], pair: tuple[int, int], longest: int) -> set[int] | None:
        """Return the tiles of these two colours joined to the starts; None if they cannot swap."""
        chain, waiting = set(starts), list(starts)
        for tile in waiting:
            if self.is_fixed[tile] or len(waiting) > longest:
                return None
            for other in self.beside[tile]:
                if self.colours[other] in pair and other not in chain:
                    chain.add(other)
                    waiting.append(other)
        return chain

    def _swap(self, chain: set[int], pair: tuple[int, int]) -> None:
        for tile in chain:
            self.colours[tile] = sum(pair) - self.colours[tile]

    def _free_one(self, tile: int, longest: int) -> None:
        """Free a colour for this tile. Failing that, make any swap to vary the next try."""
        count = len(self.used)
        pairs = [(a, b) for a in range(count) for b in range(count) if a != b]
        self.rng.shuffle(pairs)
        around = self.beside[tile]
        for pair in pairs:
            freed, other = pair
            chain = self._chain([k for k in around if self.colours[k] == freed], pair, longest)
            # A neighbour of the other colour in the chain would take the freed colour again.
            if chain and not any(k in chain and self.colours[k] == other for k in around):
                self._swap(chain, pair)
                return
        self._swap_any(around, longest)

    def _swap_any(self, around: list[int], longest: int) -> None:
        """Swap a random chain that starts at or beside one of these tiles, if it can be swapped."""
        start = self.rng.choice(self.beside[self.rng.choice(around)] + around)
        pair = (self.colours[start], self.rng.randrange(len(self.used)))
        if self.colours[start] < 0:
            return
        chain = self._chain([start], pair, longest)
        if chain:
            self._swap(chain, pair)

    def colour(self, tile: int) -> bool:
        """Give this tile a colour, and return whether one was found."""
        for attempt in range(_ROUNDS):
            taken = {self.colours[other] for other in self.beside[tile]}
            free = [colour for colour in range(len(self.used)) if colour not in taken]
            if free:
                # Mostly take the least used, to keep the shares even.
                chosen = min(free, key=lambda k: self.used[k] + _JITTER * self.rng.random())
                self.colours[tile] = chosen
                self.used[chosen] += 1
                return True
            self._free_one(tile, min(_FIRST_CHAIN << attempt, _LONGEST_CHAIN))
        return False


def contrasting(across: Ints, order: Ints, count: int, seed: int, fixed: Ints) -> Ints | None:
    """Return (tiles,): one of ``count`` colours for each; None if no way was found.

    ``across`` (tiles, sides) has each tile's neighbours, or -1. They are coloured in the ``order``,
    except that those with a colour in ``fixed`` (tiles,), and not -1, keep it.
    """
    found = _Map(across, fixed, count, seed)
    done = all(found.colour(tile) for tile in order[fixed[order] < 0].tolist())
    return np.array(found.colours, dtype=int) if done else None

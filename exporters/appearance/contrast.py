"""Colouring tiles so that no two neighbours are alike.

Tiles are coloured in a sweep. Where one finds every colour taken, a Kempe chain frees one: swapping
two colours throughout a connected run of them keeps the colouring sound.
"""

import random

import numpy as np

from ...core.basics.arrays import Ints

_LONGEST_CHAIN = 30_000
_ROUNDS = 300  # of attempts to free a colour for one tile


class _Map:
    def __init__(self, across: Ints, fixed: Ints, count: int, seed: int) -> None:
        self.beside = [sorted(set(row) - {-1, tile}) for tile, row in enumerate(across.tolist())]
        self.colours: list[int] = fixed.tolist()
        self.is_fixed: list[bool] = (fixed >= 0).tolist()
        self.used, self.rng = [0] * count, random.Random(seed)

    def _chain(self, starts: list[int], pair: tuple[int, int], longest: int) -> set[int] | None:
        """The tiles of these two colours joined to the starts; None if they cannot swap."""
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
        """Free a colour; or failing that make any swap, so that the next try differs."""
        count = len(self.used)
        pairs = [(a, b) for a in range(count) for b in range(count) if a != b]
        self.rng.shuffle(pairs)
        around = self.beside[tile]
        for pair in pairs:
            chain = self._chain([k for k in around if self.colours[k] == pair[0]], pair, longest)
            if chain and not any(k in chain and self.colours[k] == pair[1] for k in around):
                return self._swap(chain, pair)
        start = self.rng.choice(self.beside[self.rng.choice(around)] + around)
        pair = (self.colours[start], self.rng.randrange(count))
        if pair[0] >= 0 and (chain := self._chain([start], pair, longest)):
            self._swap(chain, pair)
        return None

    def colour(self, tile: int) -> bool:
        for attempt in range(_ROUNDS):
            taken = {self.colours[other] for other in self.beside[tile]}
            if free := [colour for colour in range(len(self.used)) if colour not in taken]:
                # Mostly the least used, to keep the shares even.
                self.colours[tile] = min(free, key=lambda k: self.used[k] + 6 * self.rng.random())
                self.used[self.colours[tile]] += 1
                return True
            self._free_one(tile, min(20 << attempt, _LONGEST_CHAIN))
        return False


def contrasting(across: Ints, order: Ints, count: int, seed: int, fixed: Ints) -> Ints | None:
    """(tiles,): one of ``count`` colours for each; None if no way was found.

    ``across`` (tiles, sides) has each tile's neighbours, or -1. They are coloured in the ``order``,
    except that those with a colour in ``fixed`` (tiles,), and not -1, keep it.
    """
    found = _Map(across, fixed, count, seed)
    done = all(found.colour(tile) for tile in order[fixed[order] < 0].tolist())
    return np.array(found.colours, dtype=int) if done else None

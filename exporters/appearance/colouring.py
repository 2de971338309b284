"""Which tiles share a colour."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Ints
from ...core.errors import Phrase, QuasitileError
from ...core.tiling import Tiling
from ...core.topology import loops, neighbours
from .palette import PATCHWORK, Palette, blend, kind_colours, parse_palette, wheel


@dataclass(frozen=True, eq=False)
class Colouring:
    """Tiles sorted into groups, each with a name and a colour. A group may have no tiles."""

    groups: Ints
    """(tiles,): indices into the names and colours."""
    names: tuple[str, ...]
    colours: tuple[str, ...]


def _map_colours(tiling: Tiling, count: int) -> Ints:
    """Return (tiles,): one of ``count`` colours, alike within a supertile and unlike next door.

    The colouring is greedy, so neighbours can be alike where a supertile finds every colour taken.
    """
    if tiling.parents is None:
        raise QuasitileError(
            "Only a tiling that was inflated at least once has supertiles",
            Phrase("make it with {method} and {steps} above 0", method="inflation"),
            Phrase("choose another {colour}"),
        )
    regions = np.unique(tiling.parents, return_inverse=True)[1]
    across = neighbours(loops(tiling)[0])
    tile, side = np.nonzero((across >= 0) & (regions[across] != regions[:, None]))
    here, there = regions[tile], regions[across[tile, side]]
    # A fixed scramble of the supertiles: the factor is odd, so no two get the same rank. In each
    # round, all that outrank their uncoloured neighbours take the first free colour from a
    # favourite on. No two of those touch, so they can choose at once.
    rank = np.arange(regions.max() + 1, dtype=np.uint32) * np.uint32(2654435761)
    chosen, taken = np.full(len(rank), -1), np.zeros((len(rank), count), dtype=bool)
    while (ready := chosen < 0).any():
        ready[here[(chosen[there] < 0) & (rank[there] > rank[here])]] = False
        wishes = ((rank[ready, None] >> 8) + np.arange(count)) % count
        free = np.take_along_axis(taken[ready], wishes, axis=1).argmin(axis=1)
        chosen[ready] = wishes[np.arange(len(free)), free]
        taken[there[ready[here]], chosen[here[ready[here]]]] = True
    return chosen[regions]


def colouring(tiling: Tiling, by: str | None = None, palette: Palette | None = None) -> Colouring:
    """Group the tiles by ``kind``, ``orientation`` or ``supertile``, and colour each group.

    By default it is by kind, or by orientation if there is only one kind. A palette with too few
    colours is blended into enough, except that supertiles make do with those that it has.
    """
    family = tiling.family
    by = by or ("kind" if len(family.kinds) > 1 else "orientation")
    own = None if palette is None else parse_palette(palette)
    if by == "kind":
        groups, names, colours = tiling.kinds, family.kinds, kind_colours(len(family.kinds))
    else:
        if by == "orientation":
            # A plain rhomb is its own half turn, so uses only half of the orientations.
            half = family.lattice is not None and family.substitution is None
            count = family.order // (2 if half else 1)
            groups, colours = tiling.orientations % count, wheel(count)
        else:
            colours = own or PATCHWORK
            groups = _map_colours(tiling, len(colours))
        names = tuple(f"{by}-{number}" for number in range(len(colours)))
    if own:
        colours = own[: len(names)] if len(own) >= len(names) else blend(own, len(names))
    return Colouring(groups, names, colours)

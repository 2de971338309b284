"""Which tiles share a colour."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...core.basics.arrays import Ints
from ...core.basics.checks import must_be
from ...core.basics.errors import Mention, Phrase, QuasitileError, counted, listed
from ...core.methods.substitution.clusters import clusters_of, odd_tiles
from ...core.model.family import Clusters, Family
from ...core.model.tiling import Tiling
from ...core.model.topology import periodic_twins, tiles_across
from ..geometry.scatter import scrambled
from .contrast import contrasting
from .palette import METATILES, ODD, PATCHWORK, Palette, blend, kind_colours, parse_palette, wheel

COLOURINGS = ("kind", "orientation", "supertile", "random", "contrast", "metatile", "odd")
MAX_CONTRASTED = 300_000
_MOST_SHARES = 256  # A palette can have no more colours than this.
USUAL_COUNT = 4  # This many colours are used for random and contrast, if no palette is given.


@dataclass(frozen=True, eq=False)
class Colouring:
    """Tiles sorted into groups, each with a name and a colour. A group may have no tiles."""

    groups: Ints
    """(tiles,): indices into the names and colours."""
    names: tuple[str, ...]
    colours: tuple[str, ...]


def _map_colours(tiling: Tiling, count: int, fixed: Ints) -> Ints:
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
    across = tiles_across(tiling)
    tile, side = np.nonzero((across >= 0) & (regions[across] != regions[:, None]))
    here = regions[tile]
    there = regions[across[tile, side]]
    # A fixed scramble of the supertiles: the factor is odd, so no two get the same rank. In each
    # round, all that outrank their uncoloured neighbours take the first free colour from a
    # favourite on. No two of those touch, so they can choose at once.
    rank = np.arange(regions.max() + 1, dtype=np.uint32) * np.uint32(2654435761)
    chosen = np.full(len(rank), -1)
    taken = np.zeros((len(rank), count), dtype=bool)
    chosen[regions[fixed >= 0]] = fixed[fixed >= 0]
    taken[there[chosen[here] >= 0], chosen[here][chosen[here] >= 0]] = True
    while (ready := chosen < 0).any():
        ready[here[(chosen[there] < 0) & (rank[there] > rank[here])]] = False
        wishes = ((rank[ready, None] >> 8) + np.arange(count)) % count
        free = np.take_along_axis(taken[ready], wishes, axis=1).argmin(axis=1)
        chosen[ready] = wishes[np.arange(len(free)), free]
        taken[there[ready[here]], chosen[here[ready[here]]]] = True
    return chosen[regions]


def parse_shares(text: str) -> list[float]:
    """Read shares such as ``3,1,1``, ``60%,40%`` or ``2:1``."""
    parts = re.split(r"\s*[,:;]\s*", text.strip())
    are_numbers = all(re.fullmatch(r"\d{0,9}\.?\d{1,9} ?%?", part, re.ASCII) for part in parts)
    if len(parts) > _MOST_SHARES or not are_numbers:
        raise must_be(Mention("shares"), "numbers such as 3,1,1", text)
    shares = [float(part.rstrip("% ")) for part in parts]
    if not any(shares):
        raise must_be(Mention("shares"), "above 0 for some colour", text)
    return shares


def _scattered(tiling: Tiling, shares: Sequence[float], seed: int, fixed: Ints) -> Ints:
    """Give each colour its share of the tiles that are not ``fixed``, to within one tile.

    Tiles are ranked by their places, so few change colour when the patch is moved or grown.
    """
    groups = fixed.copy()
    free = np.flatnonzero(fixed < 0)
    bounds = np.cumsum(shares) / np.sum(shares) * len(free)
    ranks = scrambled(tiling.centres[free], 1 / 64, seed + 1)
    groups[free[np.argsort(ranks)]] = np.searchsorted(bounds, np.arange(len(free)) + 0.5)
    return groups


def _contrasting(tiling: Tiling, count: int, seed: int, fixed: Ints) -> Ints:
    """Return (tiles,): one of ``count`` colours for each tile, unlike those of its neighbours."""
    if len(tiling) > MAX_CONTRASTED:
        raise QuasitileError(
            f"That is {len(tiling):,} tiles, and the limit for contrast is {MAX_CONTRASTED:,}",
            "use fewer",
            Phrase("choose another {colour}"),
        )
    if tiling.periods is None:
        across = tiles_across(tiling)
    else:
        across = periodic_twins(tiling, tiling.periods).reshape(len(tiling), -1)
        across //= across.shape[1]
    middles = tiling.polygons.mean(axis=1)
    # The sweep goes outward from any fixed tiles, so that the uncoloured ones are never hemmed in.
    is_fixed = fixed >= 0
    start = middles[is_fixed].mean(axis=0) if is_fixed.any() else middles.min(axis=0, initial=0)
    order = np.argsort(np.linalg.norm(middles - start, axis=1).round(6), kind="stable")
    groups = contrasting(across, order, count, seed, fixed)
    if groups is None:
        mends = [Phrase("give more in {palette}")]
        # With four colours or more, another seed may well succeed.
        if count >= 4:
            mends.append(Phrase("try another {colour_seed}"))
        raise QuasitileError(
            f"No way was found to keep neighbours apart with {counted(count, 'colour')}", *mends
        )
    return groups


def colourings_of(family: Family) -> tuple[str, ...]:
    """Return the ways in which this family's tiles can be coloured."""
    rule = family.substitution
    has = {"odd": isinstance(rule, Clusters), "metatile": isinstance(rule, Clusters) and rule.roles}
    return tuple(by for by in COLOURINGS if has.get(by, True))


def _by_metatile(tiling: Tiling) -> Colouring:
    """Colour by metatile. The reflected hat in each H has its own colour, as in the hat's paper."""
    rule = clusters_of(tiling.family)
    if tiling.roles is None:
        raise QuasitileError(
            "This patch does not say which metatiles its tiles are in",
            "make it again",
            Phrase("choose another {colour}"),
        )
    groups = np.array([rule.metatiles.index(role.metatile) for role in rule.roles])[tiling.roles]
    groups[odd_tiles(tiling)] = len(rule.metatiles)
    return Colouring(groups, (*rule.metatiles, "reflected"), METATILES)


class Scheme(NamedTuple):
    """How to colour tiles. The fields are as the options of the same names."""

    colour: str | None = None
    palette: Palette | None = None
    shares: str | None = None
    colour_seed: int = 0

    def check(self) -> None:
        if self.shares is None:
            return
        shares = parse_shares(self.shares)
        if self.colour != "random":
            raise QuasitileError(
                Phrase("{shares} goes only with {colour}", colour="random"), "drop one of them"
            )
        if self.palette is None:
            return
        count = len(parse_palette(self.palette))
        if len(shares) != count:
            raise QuasitileError(
                Phrase("{shares} has {} numbers, but {palette} has {} colours.", len(shares), count)
            )


def _numbered(by: str, groups: Ints, colours: tuple[str, ...]) -> Colouring:
    """Return a colouring whose groups have no names of their own, and so are numbered."""
    return Colouring(groups, tuple(f"{by}-{number}" for number in range(len(colours))), colours)


def _by_orientation(tiling: Tiling) -> Colouring:
    family = tiling.family
    # A plain rhomb is its own half turn, so it uses only half of the orientations.
    is_plain_rhomb = family.lattice is not None and family.substitution is None
    count = family.order // 2 if is_plain_rhomb else family.order
    return _numbered("orientation", tiling.orientations % count, wheel(count))


def _at_random(
    tiling: Tiling, scheme: Scheme, own: tuple[str, ...] | None, fixed: Ints
) -> Colouring:
    count = len(own) if own else USUAL_COUNT
    shares = parse_shares(scheme.shares) if scheme.shares else [1.0] * count
    colours = own or kind_colours(len(shares))
    return _numbered("random", _scattered(tiling, shares, scheme.colour_seed, fixed), colours)


def _grouped(
    tiling: Tiling, by: str, scheme: Scheme, own: tuple[str, ...] | None, fixed: Ints
) -> Colouring:
    """Sort the tiles in the named way. Some ways make a group for each of the ``own`` colours."""
    if by == "kind":
        kinds = tiling.family.kinds
        return Colouring(tiling.kinds, kinds, kind_colours(len(kinds)))
    if by == "metatile":
        return _by_metatile(tiling)
    if by == "odd":
        return Colouring(odd_tiles(tiling).astype(int), ("even", "odd"), ODD)
    if by == "orientation":
        return _by_orientation(tiling)
    if by == "supertile":
        colours = own or PATCHWORK
        return _numbered(by, _map_colours(tiling, len(colours), fixed), colours)
    if by == "random":
        return _at_random(tiling, scheme, own, fixed)
    colours = own or kind_colours(USUAL_COUNT)
    return _numbered(by, _contrasting(tiling, len(colours), scheme.colour_seed, fixed), colours)


def colouring(tiling: Tiling, scheme: Scheme, fixed: Ints | None = None) -> Colouring:
    """Sort the tiles into groups, and colour each group.

    By default it is by kind, or by orientation if there is only one kind. There a palette with too
    few colours is blended into enough; the other ways make do with those that it has. ``fixed``
    (tiles,) has the group of any tile that must keep one, and else -1.
    """
    family, palette = tiling.family, scheme.palette
    by = scheme.colour or ("kind" if len(family.kinds) > 1 else "orientation")
    offered = colourings_of(family)
    if by not in offered:
        raise QuasitileError(
            Phrase("{} cannot have {colour}", family.title, colour=by), f"choose {listed(offered)}"
        )
    own = None if palette is None else parse_palette(palette)
    fixed = np.full(len(tiling), -1) if fixed is None else fixed
    found = _grouped(tiling, by, scheme, own, fixed)
    if not own:
        return found
    count = len(found.names)
    return replace(found, colours=own[:count] if len(own) >= count else blend(own, count))

"""Inflating any patch, as the paper's ``Inflation[tiling, n]`` does."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Bools, Floats, Ints, rotated, sides_of
from ...basics.errors import QuasitileError
from ...exact.keys import absent, group_rows
from ...model.family import Clusters, Family
from ...model.overlaps import first_overlap
from ...model.tiling import Tiling
from ...model.topology import first_mismatch, tiles_across, twins, walk
from ..loose_tiles import LooseTiles, ring_shapes
from .clusters import ClusterInflation, are_compound, clusters_of, odd_tiles
from .hierarchy import Hierarchy
from .inflation import Inflation
from .parts import Parts, split, substitution_of

_FAR = 1000  # Larger coordinates would soon outgrow their bits, so the origin takes them up.
_SAMPLE_LEVELS = 3  # A supertile so many levels up holds enough others to fit the map to.
_EXACT_FIT = 1e-3  # The anchors are whole numbers, so a smaller error is only rounding.


def _check_legal(patch: Tiling) -> None:
    if pair := first_overlap(patch):
        fault = "tiles {} and {} overlap"
    elif patch.family.has_notches and (pair := first_mismatch(patch, twins(patch.tiles))):
        fault = "the sides between tiles {} and {} do not match"
    else:
        return
    raise QuasitileError(
        f"Only a legal patch can be inflated, but {fault.format(*pair)}", "remove one of them"
    )


def _checked(tiling: Tiling) -> Tiling:
    """Return the tiling, or raise if tiles on its border overlap.

    Only what is added at the border can clash, and only with another part of the border.
    """
    if first_overlap(tiling.select(tiles_across(tiling).min(axis=1) < 0)):
        raise QuasitileError(
            "No perfect tiling has this patch, and at this step the tiles on its border overlap",
            "take another number of steps",
            "remove the tiles at fault",
        )
    return tiling


@dataclass(frozen=True, kw_only=True)
class PatchInflation(Inflation):
    patch: Tiling

    @cached_property
    def _loose(self) -> tuple[LooseTiles, Ints]:
        """The patch's tiles, and the point (rank,) from which their anchors count."""
        loose = LooseTiles.of(self.patch)
        first = loose.anchors[0]
        base = first if np.abs(first).max() > _FAR else np.zeros_like(first)
        return replace(loose, anchors=loose.anchors - base), base

    @cached_property
    def start_parts(self) -> Parts:
        patch = self.patch
        anchors = self._loose[0].anchors.astype(np.int32)
        return split(self.family, patch.kinds, patch.orientations, anchors)

    def inflate(self, steps: int) -> Tiling:
        patch = self.patch
        _check_legal(patch)
        _, base = self._loose
        origin = complex(*(rotated(base @ self.family.basis, patch.tilt) + patch.origin))
        origin *= complex(*substitution_of(self.family).factor.xy) ** steps
        return _checked(super().inflate(steps)).moved(patch.tilt, (origin.real, origin.imag))


class _Enlargement(NamedTuple):
    """Where the supertile lies that stands for one of level 0, which is plain or compound.

    Its anchor is linear in that one's, but for an offset that depends on how that one lies.
    """

    matrix: Floats
    """(rank of the free form, rank)."""
    offsets: Floats
    """(2 * order, rank), by ``compound * order + turn``."""
    turns: Ints
    """(2 * order,), likewise: the supertile's ``mirrored * order + turn``."""


def _turn_step(family: Family) -> int:
    """Return 2 if only the odd tiles have odd orientations, and otherwise 1."""
    _, odd_turn, _ = clusters_of(family).compound[1]
    return 2 if odd_turn % 2 else 1


def _sample(family: Family, level: int) -> Parts:
    """Return the supertiles of this level in one that is a few levels higher, turned every way."""
    hierarchy = ClusterInflation(family, "")
    turns = np.arange(0, family.order, _turn_step(family))
    top = hierarchy.top(level + _SAMPLE_LEVELS).take(np.zeros_like(turns))
    # A mirrored top must turn the other way, for the same supertiles to come in the same order.
    if clusters_of(family).mirrors and level % 2:
        turns = -turns % family.order
    return hierarchy.supertiles(
        replace(top, states=top.states + turns), level + _SAMPLE_LEVELS, level
    )


@cache
def _enlargement(family: Family, level: int) -> _Enlargement:
    """Find the enlargement to this level by fitting it to a sample, which it fits exactly."""
    small = _sample(clusters_of(family).free_form or family, 0)
    large = _sample(family, level)
    order = family.order
    compound = np.array(are_compound(family))[small.states // (2 * order)]
    ways = compound * order + small.states % order
    # Each of the sample's tops may also be moved as a whole.
    count = order // _turn_step(family)
    rank = small.anchors.shape[1]
    tops = np.repeat(np.eye(count), len(ways) // count, axis=0)
    table = np.column_stack([small.anchors, np.eye(2 * order)[ways], tops])
    fit = np.linalg.lstsq(table, large.anchors, rcond=None)[0]
    assert np.abs(table @ fit - large.anchors).max() < _EXACT_FIT
    turns = np.zeros(2 * order, dtype=int)
    turns[ways] = large.states % (2 * order)
    return _Enlargement(fit[:rank], fit[rank : rank + 2 * order], turns)


class _LevelZero(NamedTuple):
    """The supertiles of level 0 that the tiles of a patch make up."""

    tiles: Ints
    """(supertiles,): the tile of the patch that stands for each."""
    turns: Ints
    compound: Bools
    anchors: Ints


@dataclass(frozen=True, kw_only=True)
class PatchClusters(ClusterInflation):
    """Each odd tile makes a compound with its partner, which is added if it is missing."""

    patch: Tiling

    def _free_anchors(self) -> Ints:
        """Return (tiles, rank): the free form's anchors, measured from the first tile's."""
        patch = self.patch
        family = clusters_of(self.family).free_form
        if family is None:
            anchors = LooseTiles.of(patch).anchors
            return np.asarray(anchors - anchors[0])
        corners = ring_shapes(family).corners
        steps = (np.roll(corners, -1, axis=1) - corners)[LooseTiles.of(patch).shape_ids]
        roots, coords = walk(len(patch.coords), sides_of(patch.tiles), steps.reshape(-1, 4))
        if np.ptp(roots[patch.tiles[:, 0]]):
            raise QuasitileError(
                f"{patch.family.title} can be inflated only as one joined patch",
                "inflate each part by itself",
            )
        return np.asarray(coords[patch.tiles[:, 0]] - coords[patch.tiles[0, 0]], dtype=int)

    @cached_property
    def _turn(self) -> int:
        """The turn by which the patch differs from one whose plain tiles have even orientations."""
        plain = self.patch.orientations[~odd_tiles(self.patch)]
        return int(plain[0]) % _turn_step(self.family) if len(plain) else 0

    @cached_property
    def _level_zero(self) -> _LevelZero:
        family = clusters_of(self.family).free_form or self.family
        odd = odd_tiles(self.patch)
        _, turn, place = clusters_of(family).compound[1]
        turns = (self.patch.orientations - self._turn - turn * odd) % family.order
        anchors = self._free_anchors() @ family.symmetry(-self._turn)
        places = np.array([place.coords @ family.symmetry(k) for k in range(family.order)])
        anchors[odd] -= places[turns[odd]]
        rows = np.column_stack([turns, anchors])
        chosen, numbers = group_rows(rows)
        # The plain tile stands for a compound, where the patch has it.
        chosen[numbers[~odd]] = np.flatnonzero(~odd)
        compound = ~absent(rows[chosen], rows[odd])
        return _LevelZero(chosen, turns[chosen], compound, anchors[chosen])

    def tile_count(self, steps: int) -> int:
        compound = self._level_zero.compound
        plain, other = self.sizes(steps)
        return plain * int((~compound).sum()) + other * int(compound.sum())

    def top(self, steps: int) -> Parts:
        tiles, turns, compound, anchors = self._level_zero
        is_compound_role = np.array(are_compound(self.family))
        order = self.family.order
        # A plain supertile takes role 0, and a compound one takes the first compound role.
        roles = compound * is_compound_role.argmax()
        if self.patch.roles is not None:
            # Its role tells a compound even where the border has cut off its odd tile.
            roles = np.where(compound, roles, self.patch.roles[tiles])
            compound = is_compound_role[roles]
        matrix, offsets, states = _enlargement(self.family, steps)
        ways = compound * order + turns
        places = anchors @ matrix + offsets[ways]
        places = np.rint(places - places[0]).astype(np.int32)
        return Parts(
            (2 * order * roles + states[ways]).astype(np.int16), places, tiles.astype(np.int32)
        )

    def inflate(self, steps: int) -> Tiling:
        patch = self.patch
        _check_legal(patch)
        loose = self.tiles(self.descend(self.top(steps), steps), steps)
        # A tile whose odd partner is missing is taken for plain, and then has a neighbour's child.
        shapes = loose.shape_ids % len(ring_shapes(self.family).kinds)
        distinct = group_rows(np.column_stack([shapes, loose.anchors])).chosen
        tiling = loose.take(distinct).merge_vertices()
        if patch.roles is None:
            tiling = replace(tiling, roles=None)
        tiling = _checked(tiling)
        tiling = tiling.moved(patch.tilt + self._turn * math.tau / self.family.order, (0, 0))
        middle = patch.centres.mean(axis=0) * clusters_of(self.family).scale ** steps
        return tiling.moved(0, middle - tiling.centres.mean(axis=0))


def hierarchy_of(patch: Tiling, parent_level: int) -> Hierarchy:
    """Return the hierarchy that inflates this patch."""
    kind = PatchClusters if isinstance(patch.family.substitution, Clusters) else PatchInflation
    return kind(patch.family, "", parent_level, patch=patch)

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
_SAMPLE_LEVELS = 3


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
    """Only what is added at the border can clash, and only with another part of the border."""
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
        """Its tiles, and the point (rank,) from which their anchors count."""
        loose = LooseTiles.of(self.patch)
        base = loose.anchors[0] * (np.abs(loose.anchors[0]).max() > _FAR)
        return replace(loose, anchors=loose.anchors - base), base

    @cached_property
    def start_parts(self) -> Parts:
        patch, anchors = self.patch, self._loose[0].anchors.astype(np.int32)
        return split(self.family, patch.kinds, patch.orientations, anchors)

    def inflate(self, steps: int) -> Tiling:
        _check_legal(patch := self.patch)
        origin = complex(*rotated(self._loose[1] @ self.family.basis, patch.tilt) + patch.origin)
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
    """2 where only odd tiles have odd orientations, and else 1."""
    return 1 + clusters_of(family).compound[1][1] % 2


def _sample(family: Family, level: int) -> Parts:
    """The supertiles of this level in one that is a few levels higher, turned every way."""
    hierarchy, turns = ClusterInflation(family, ""), np.arange(0, family.order, _turn_step(family))
    top = hierarchy.top(level + _SAMPLE_LEVELS).take(0 * turns)
    # A mirrored top must turn the other way, for the same supertiles to come in the same order.
    turns = -turns % family.order if clusters_of(family).mirrors and level % 2 else turns
    return hierarchy.supertiles(
        replace(top, states=top.states + turns), level + _SAMPLE_LEVELS, level
    )


@cache
def _enlargement(family: Family, level: int) -> _Enlargement:
    """By fitting it to a sample, which it does exactly."""
    small, large = _sample(clusters_of(family).free_form or family, 0), _sample(family, level)
    order = family.order
    ways = (
        np.array(are_compound(family))[small.states // (2 * order)] * order + small.states % order
    )
    # Each of the sample's tops may also be moved as a whole.
    count, rank = order // _turn_step(family), small.anchors.shape[1]
    tops = np.repeat(np.eye(count), len(ways) // count, axis=0)
    table = np.column_stack([small.anchors, np.eye(2 * order)[ways], tops])
    fit = np.linalg.lstsq(table, large.anchors, rcond=None)[0]
    assert np.abs(table @ fit - large.anchors).max() < 1e-3
    turns = np.zeros(2 * order, dtype=int)
    turns[ways] = large.states % (2 * order)
    return _Enlargement(fit[:rank], fit[rank : rank + 2 * order], turns)


@dataclass(frozen=True, kw_only=True)
class PatchClusters(ClusterInflation):
    """Each odd tile makes a compound with its partner, which is added if it is missing."""

    patch: Tiling

    def _free_anchors(self) -> Ints:
        """(tiles, rank): in the coordinates of the free form, from the first tile's."""
        patch, family = self.patch, clusters_of(self.family).free_form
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
        """By which it differs from a patch whose plain tiles have even orientations."""
        return int(self.patch.orientations[~odd_tiles(self.patch)][:1].sum()) % _turn_step(
            self.family
        )

    @cached_property
    def _level_zero(self) -> tuple[Ints, Ints, Bools, Ints]:
        """Each supertile's tile in the patch, its turn, whether it is compound, and its anchor."""
        family = clusters_of(self.family).free_form or self.family
        odd, (_, turn, place) = odd_tiles(self.patch), clusters_of(family).compound[1]
        turns = (self.patch.orientations - self._turn - turn * odd) % family.order
        anchors = self._free_anchors() @ family.symmetry(-self._turn)
        places = np.array([place.coords @ family.symmetry(k) for k in range(family.order)])
        anchors[odd] -= places[turns[odd]]
        rows = np.column_stack([turns, anchors])
        chosen, numbers = group_rows(rows)
        # The plain tile stands for a compound, where the patch has it.
        chosen[numbers[~odd]] = np.flatnonzero(~odd)
        compound = ~absent(rows[chosen], rows[odd])
        return chosen, turns[chosen], compound, anchors[chosen]

    def tile_count(self, steps: int) -> int:
        compound = self._level_zero[2]
        plain, other = self.sizes(steps)
        return plain * int((~compound).sum()) + other * int(compound.sum())

    def top(self, steps: int) -> Parts:
        tiles, turns, compound, anchors = self._level_zero
        kinds, order = np.array(are_compound(self.family)), self.family.order
        roles = compound * kinds.argmax()
        if self.patch.roles is not None:
            # Its role tells a compound even where the border has cut off its odd tile.
            compound = kinds[roles := np.where(compound, roles, self.patch.roles[tiles])]
        matrix, offsets, states = _enlargement(self.family, steps)
        ways = compound * order + turns
        places = anchors @ matrix + offsets[ways]
        places = np.rint(places - places[0]).astype(np.int32)
        return Parts(
            (2 * order * roles + states[ways]).astype(np.int16), places, tiles.astype(np.int32)
        )

    def inflate(self, steps: int) -> Tiling:
        _check_legal(patch := self.patch)
        loose = self.tiles(self.descend(self.top(steps), steps), steps)
        # A tile whose odd partner is missing is taken for plain, and then has a neighbour's child.
        shapes = loose.shape_ids % len(ring_shapes(self.family).kinds)
        tiling = loose.take(
            group_rows(np.column_stack([shapes, loose.anchors])).chosen
        ).merge_vertices()
        tiling = _checked(tiling if patch.roles is not None else replace(tiling, roles=None))
        tiling = tiling.moved(patch.tilt + self._turn * math.tau / self.family.order, (0, 0))
        middle = patch.centres.mean(axis=0) * clusters_of(self.family).scale ** steps
        return tiling.moved(0, middle - tiling.centres.mean(axis=0))


def hierarchy_of(patch: Tiling, parent_level: int) -> Hierarchy:
    kind = PatchClusters if isinstance(patch.family.substitution, Clusters) else PatchInflation
    return kind(patch.family, "", parent_level, patch=patch)

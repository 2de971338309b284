"""Substitution by clusters: each supertile is a chain of smaller ones, joined at key points.

Such supertiles are not enlarged copies of the tile, so each level has offsets of its own. A
supertile's state is ``(2 * role + mirrored) * order + turn``. Unless the family lists more, the
roles are plain and compound. At level 0 a plain supertile is one tile, and a compound one is two.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Bools, Ints
from ...exact.cyclotomic import coordinates
from ...model.family import Clusters, Family, MetatileRole
from ...model.regions import Region
from ...model.tiling import Tiling
from ..clipping import covering, depths
from ..loose_tiles import LooseTiles, ShapeTable, ring_shapes
from .hierarchy import Hierarchy
from .parts import Parts, SubstitutionTable
from .stamps import Copies, Stamp, merged

_STAMPED = (4, 3, 2)  # The levels of the stamps. Lower ones fill the gaps at a region's border.
_FEWEST_STAMPED = 50_000  # With fewer tiles than this, stamps are not worth making.


class Child(NamedTuple):
    """A supertile as it lies in one of the next level up: turned about its anchor, then moved."""

    turn: int
    """The turn is counter-clockwise, in steps of ``1 / order`` of a full turn."""
    offset: Ints
    """(rank,): its anchor, from its parent's."""


class _Supertile(NamedTuple):
    children: list[Child]
    """The children, as they lie before any mirroring."""
    key_points: Ints
    """(4, rank): from its anchor, after any mirroring."""


def clusters_of(family: Family) -> Clusters:
    assert isinstance(family.substitution, Clusters)
    return family.substitution


@cache
def roles_of(family: Family) -> tuple[MetatileRole, ...]:
    """Return the family's own roles, or else just two: the plain one and the compound one."""
    rule = clusters_of(family)
    if rule.roles:
        return rule.roles
    # The first child is plain, which is role 0. A compound child has role 1.
    plain = (0, *(int(joint.compound) for joint in rule.joints))
    compound = (*plain[: rule.lacking], *plain[rule.lacking + 1 :])
    return MetatileRole("", plain), MetatileRole("", compound)


def are_compound(family: Family) -> list[bool]:
    """Return whether each role is that of a compound supertile, which has one child fewer."""
    return [len(role.children) == len(clusters_of(family).joints) for role in roles_of(family)]


def odd_tiles(tiling: Tiling) -> Bools:
    """Return (tiles,): the second tile of each compound, which is reflected or is turned an odd
    way.

    A patch may be turned as a whole, so the odd way is the one in which fewer tiles are turned.
    """
    kind, turn, _ = clusters_of(tiling.family).compound[1]
    if turn % 2 == 0:
        return np.asarray(tiling.kinds == tiling.family.kinds.index(kind))
    odd: Bools = tiling.orientations % 2 == 1
    return ~odd if 2 * odd.sum() > len(odd) else odd


@cache
def _shapes(family: Family) -> ShapeTable:
    """Return the ``ring_shapes``, once for each role."""
    shapes = ring_shapes(family)
    count = len(roles_of(family))
    roles = np.repeat(np.arange(count, dtype=np.uint8), len(shapes.kinds))
    return replace(
        shapes,
        corners=np.tile(shapes.corners, (count, 1, 1)),
        kinds=np.tile(shapes.kinds, count),
        orientations=np.tile(shapes.orientations, count),
        integer_embedding=np.array(clusters_of(family).integer_embedding),
        roles=roles if clusters_of(family).roles else None,
    )


@cache
def _supertile(family: Family, level: int) -> _Supertile:
    """Return the plain supertile of this level, unturned and anchored at the origin."""
    rule = clusters_of(family)
    if level == 0:
        return _Supertile([], coordinates(rule.keys))
    keys = _supertile(family, level - 1).key_points
    children = [Child(turn=0, offset=np.zeros_like(keys[0]))]

    def key_point(child: Child, index: int) -> Ints:
        return np.asarray(keys[index] @ family.symmetry(child.turn) + child.offset)

    for joint in rule.joints:
        target = key_point(children[-1], joint.previous)
        offset = target - keys[joint.own] @ family.symmetry(joint.turn)
        children.append(Child(joint.turn, offset))
    next_keys = np.array([key_point(children[child], key) for child, key in rule.next_keys])
    return _Supertile(children, next_keys @ family.symmetry(0, rule.mirrors))


_Row = tuple[int, int, Ints]
"""A child's state without its turn, then its turn, and then its offset (rank,)."""


def _tile_rows(family: Family, role: int) -> list[_Row]:
    """Return the tiles of an unturned supertile of level 0."""
    rule = clusters_of(family)
    tiles = rule.compound if are_compound(family)[role] else rule.plain
    return [
        (role * len(family.kinds) + family.kinds.index(kind), turn, np.array(position.coords))
        for kind, turn, position in tiles
    ]


def _supertile_rows(family: Family, level: int, role: int, flipped: bool) -> list[_Row]:
    """Return the children of an unturned supertile of level 1 or more."""
    children = list(_supertile(family, level).children)
    if are_compound(family)[role]:
        del children[clusters_of(family).lacking]
    return [
        (2 * child_role + flipped, child.turn, child.offset)
        for child_role, child in zip(roles_of(family)[role].children, children, strict=True)
    ]


@cache
def _table(family: Family, level: int) -> SubstitutionTable:
    """Return the table from this level's states to those below, or at level 0 to ``_shapes``."""
    rule = clusters_of(family)
    order = family.order
    states, offsets, counts = [], [], []
    turns = np.arange(order)[:, None]
    for role, mirrored in product(range(len(roles_of(family))), (False, True)):
        # The top is mirrored or not so that no mirrored state reaches level 0.
        flipped = level > 0 and mirrored != rule.mirrors
        rows = _supertile_rows(family, level, role, flipped) if level else _tile_rows(family, role)
        kinds, own_turns, places = map(np.array, zip(*rows, strict=True))
        if flipped:
            own_turns = -own_turns
        states.append((kinds * order + (turns + own_turns) % order).ravel())
        offsets += [places @ family.symmetry(turn, flipped) for turn in range(order)]
        counts += [len(rows)] * order
    moves, sizes = np.concatenate(offsets), np.array(counts)
    # An anchor sums one offset from each level, so leave room for the smaller ones.
    if np.abs(moves).max() >= 1 << 28:
        raise OverflowError("supertile coordinates outgrew 32 bits")
    return SubstitutionTable(
        first=np.cumsum(sizes) - sizes,
        counts=sizes,
        states=np.concatenate(states).astype(np.int16),
        offsets=moves.astype(np.int32),
    )


@cache
def _to_tiles(family: Family) -> SubstitutionTable:
    """Return levels 1 and 0 as one table, which saves a pass when the parts are most numerous."""
    states = np.arange(len(_table(family, 1).counts), dtype=np.int16)
    supertiles = Parts(states, np.zeros_like(_table(family, 1).offsets[states]), states)
    tiles = supertiles.substituted(_table(family, 1)).substituted(_table(family, 0))
    assert tiles.parents is not None
    counts = np.bincount(tiles.parents)
    return SubstitutionTable(np.cumsum(counts) - counts, counts, tiles.states, tiles.anchors)


@cache
def _reach(family: Family, level: int) -> float:
    """Return the longest offset of every level added up, plus a tile's diameter, in edges."""
    steps = (_table(family, k).offsets @ family.basis for k in range(level + 1))
    return family.diameter + sum(float(np.hypot(*step.T).max()) for step in steps)


@cache
def _stamp(family: Family, level: int, compound: int) -> Stamp:
    """Return the stamp of an unturned supertile."""
    hierarchy = ClusterInflation(family, "")
    role = are_compound(family).index(bool(compound))
    top = hierarchy.top(level)
    top = replace(top, states=top.states + 2 * family.order * role)
    return Stamp.of(hierarchy.tiles(hierarchy.descend(top, level), level).merge_vertices())


class ClusterInflation(Hierarchy):
    """The hierarchy of a family with ``Clusters``. It always starts from one plain supertile."""

    def sizes(self, level: int) -> tuple[int, int]:
        """Return the number of tiles in a plain supertile, and in a compound one."""
        rule = clusters_of(self.family)
        plain, compound = len(rule.plain), len(rule.compound)
        for _ in range(level):
            whole = len(rule.joints) * plain + compound
            plain, compound = whole, whole - plain
        return plain, compound

    def tile_count(self, steps: int) -> int:
        return self.sizes(steps)[0]

    def supertiles(self, parts: Parts, level: int, lower: int) -> Parts:
        """Return the supertiles of a lower level that these are made of."""
        for each in range(level, lower, -1):
            parts = parts.substituted(_table(self.family, each))
        return parts

    def top(self, steps: int) -> Parts:
        order = self.family.order
        # Mirrored if an odd number of mirrorings follow, so that the tiles come out unmirrored.
        is_mirrored = clusters_of(self.family).mirrors and steps % 2 == 1
        state = order if is_mirrored else 0
        return Parts(np.array([state], np.int16), np.zeros((1, len(self.family.basis)), np.int32))

    def top_over(self, distance: float) -> tuple[Parts, int]:
        rule = clusters_of(self.family)
        order = self.family.order
        steps = max(math.ceil(math.log(distance / rule.inradius, rule.scale)), self.parent_level)
        # Follow the middle child down to a tile, and put that upright at the origin.
        top = middle = self.top(steps)
        for level in range(steps, 0, -1):
            middle = middle.substituted(_table(self.family, level)).take(np.array([rule.middle]))
        turn = -int(middle.states[0]) % order
        anchors = (-middle.anchors @ self.family.symmetry(turn)).astype(np.int32)
        return Parts(top.states + np.int16(turn), anchors), steps

    def made_from(self, top: Parts, steps: int, region: Region | None = None) -> Tiling:
        parts = replace(top, breaks=np.zeros(0, dtype=int))
        level = steps
        # For each stamped level, this has its supertiles and the index of their first break.
        layers: dict[int, tuple[Parts, int]] = {}
        for stamped in _STAMPED:
            if stamped >= steps:
                continue
            parts = self.descend(parts, level, region, stop=stamped)
            level = stamped
            assert parts.breaks is not None
            layers[level] = parts, len(parts.breaks)
            parts = replace(parts, breaks=np.append(parts.breaks, range(len(parts.states) + 1)))
        parts = self.descend(parts, level, region)
        if region is not None:
            parts = self._covering(parts, layers, steps, region)
        loose = self.tiles(parts, steps)
        if len(loose.shape_ids) < _FEWEST_STAMPED:
            return loose.merge_vertices()
        assert parts.breaks is not None
        is_stamped = np.zeros(len(parts.states) + 1, dtype=bool)
        copies = []
        for level, (supertiles, first) in layers.items():
            breaks = parts.breaks[first : first + len(supertiles.states) + 1]
            copies += self._copies(supertiles, level, breaks, is_stamped)
        return merged(loose, copies, np.flatnonzero(~is_stamped[:-1]))

    def _covering(
        self, parts: Parts, layers: dict[int, tuple[Parts, int]], steps: int, region: Region
    ) -> Parts:
        """Return the parts that cover the region.

        Clipping can do without the tiles of the smallest supertiles that lie well inside.
        """
        assert parts.breaks is not None
        is_kept = np.zeros(len(parts.states), dtype=bool)
        if layers:
            level = min(layers)
            supertiles, first = layers[level]
            depth = depths(region, supertiles.anchors, self.family.basis)
            is_deep = depth > self.reach(level) + 2 * self.family.diameter
            is_kept = np.repeat(is_deep, np.diff(parts.breaks[first:]))
        rim = np.flatnonzero(~is_kept)
        is_kept[rim] = covering(self.tiles(parts, steps).take(rim), region)
        return parts.take(np.flatnonzero(is_kept))

    def _copies(
        self, supertiles: Parts, level: int, breaks: Ints, is_stamped: Bools
    ) -> list[Copies]:
        """Return the supertiles that are whole and not stamped yet, and mark them in
        ``is_stamped``.
        """
        order = self.family.order
        starts = breaks[:-1]
        compound = np.array(are_compound(self.family), dtype=int)[supertiles.states // (2 * order)]
        is_new = (np.diff(breaks) == np.array(self.sizes(level))[compound]) & ~is_stamped[starts]
        is_stamped[breaks[0] : breaks[-1]] |= np.repeat(is_new, np.diff(breaks))
        ways = np.where(is_new, order * compound + supertiles.states % order, -1)
        found = []
        for way in sorted(set(ways.tolist()) - {-1}):
            is_compound, turn = divmod(way, order)
            stamp = _stamp(self.family, level, is_compound).turned(self.family.symmetry(turn))
            found.append(Copies(stamp, starts[ways == way], supertiles.anchors[ways == way]))
        return found

    def table(self, level: int) -> SubstitutionTable:
        return _table(self.family, level) if level > 1 else _to_tiles(self.family)

    def reach(self, level: int) -> float:
        return _reach(self.family, level)

    def parent_numbers(self, parts: Parts, level: int) -> Ints:
        # In that earlier patch a compound is two tiles, and so takes two numbers.
        sizes = _table(self.family, 0).counts.take(parts.states)
        return np.asarray(np.cumsum(sizes) - sizes)

    def tiles(self, parts: Parts, steps: int) -> LooseTiles:
        if not steps:  # Otherwise the table of level 1 went all the way to tiles.
            parts = parts.substituted(_table(self.family, 0))
        return LooseTiles(_shapes(self.family), parts.states, parts.anchors, parts.parents)

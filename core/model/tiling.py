"""A finite patch of a tiling, as read-only arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ..basics.arrays import Bools, Floats, Ints, are_corners, polar, rotated, sides_of, widened
from ..basics.checks import check_items, check_range, check_type, must_be
from ..basics.errors import Mention, QuasitileError
from ..exact.keys import edge_keys
from .family import Family
from .topology import distinct, loops, tiles_across


@widened("coords", "tiles", "kinds", "orientations", "parents", "loose_edges", "roles")
@dataclass(frozen=True, eq=False, repr=False)
class Tiling:
    """Tiles that share vertices with exact coordinates. Lengths are in edges.

    In a tiling of space, points have three coordinates, and an orientation numbers the tile's
    three directions. Every array of integers has 64 bits.
    """

    family: Family
    coords: Ints
    """(vertices, rank): exact integer coordinates; from a grid or projection, the lattice point."""
    basis: Floats
    """(rank, 2): where each coordinate points in the plane."""
    vertices: Floats
    """(vertices, 2): ``coords @ basis + origin``."""
    tiles: Ints
    """(tiles, corners): vertex indices, counter-clockwise, in the order of the prototile.

    Where the kinds differ in their number of corners, a shorter row repeats its first to the end.
    """
    kinds: Ints
    """(tiles,): indices into ``family.prototiles``."""
    orientations: Ints
    """(tiles,): how far the prototile is turned, in steps of ``1 / family.order`` of a turn."""
    parents: Ints | None = None
    """(tiles,), after inflation: the supertile that each tile came from."""
    shifts: tuple[Fraction, ...] | None = None
    """The shifts that were used, if it was made by a grid or a projection."""
    origin: tuple[float, float] = (0.0, 0.0)
    loose_edges: Ints | None = None
    """(edges, 2): edges that belong to no tile, as on the rim of a step-limited patch."""
    roles: Ints | None = None
    """(tiles,), where tiles fall into metatiles: indices into the substitution's roles."""
    periods: Floats | None = None
    """(2, 2), for the cell of an approximant: the two moves by which it fills the plane."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __len__(self) -> int:
        return len(vars(self)["tiles"])  # without widening them

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle through the constructor, so that a copy's arrays are read-only too."""
        return Tiling, tuple(vars(self).values())

    def __repr__(self) -> str:
        return f"<Tiling {self.family.name}: {len(self)} tiles, {len(self.vertices)} vertices>"

    @property
    def polygons(self) -> Floats:
        """(tiles, corners, 2): each tile's corners."""
        return self.vertices.take(self.tiles, axis=0)

    @property
    def centres(self) -> Floats:
        """(tiles, 2): the centre of each tile's area; in space, of its volume."""
        family = self.family
        if family.space:
            return np.asarray(self.polygons.mean(axis=1))
        turns = np.arange(family.order)[:, None] * (2 * np.pi / family.order) + self.tilt
        tile_centres = np.array([tile.centre for tile in family.prototiles])
        offsets = rotated(tile_centres, turns).reshape(-1, 2)
        centres: Floats = self.vertices.take(vars(self)["tiles"][:, 0], axis=0)
        centres += offsets.take(self.orientations * len(family.kinds) + self.kinds, axis=0)
        return centres

    @property
    def angles(self) -> Floats:
        """(tiles,): how far each prototile is turned about its corner 0, in radians."""
        return self.orientations.astype(float) * (2 * np.pi / self.family.order) + self.tilt

    @property
    def tilt(self) -> float:
        """The angle by which the whole basis is turned, in radians."""
        return float(np.arctan2(self.basis[0, 1], self.basis[0, 0]))

    @property
    def basis_powers(self) -> Ints:
        """(rank,): the direction of each basis vector, in steps of ``1 / family.ring``."""
        turns = (np.arctan2(self.basis[:, 1], self.basis[:, 0]) - self.tilt) / (2 * np.pi)
        return np.rint(turns * self.family.ring).astype(int) % self.family.ring

    @property
    def internal(self) -> Floats:
        """(vertices, 2): each vertex's image in internal space.

        From a grid or projection, the window's centre is at the origin.
        """
        family = self.family
        if family.space:
            shifts = np.array(self.shifts or -0.5, float)
            return np.asarray((self.coords - shifts - 0.5) @ family.space.internal_star)
        if not family.star_map:
            raise QuasitileError(f"{family.title} have no internal plane; choose another tiling.")
        step = 2 * np.pi * family.star_map / family.order
        images: Floats = self.coords @ polar(step * self.basis_powers)
        if self.shifts and (lattice := family.lattice_family.lattice):
            images -= (np.array(self.shifts, float) + 0.5) @ polar(step * np.array(lattice.star))
        return images

    @property
    def edges(self) -> Ints:
        """(edges, 2): the vertex indices of each side, once."""
        sides = distinct(self.tiles[:, self.family.measures.edges].reshape(-1, 2))
        return sides if self.loose_edges is None else np.concatenate([sides, self.loose_edges])

    @property
    def bonds(self) -> Ints:
        """(bonds, 2): the true graph. They are the ``edges``, cut at every vertex on them."""
        return self.edges if self.family.edge_to_edge else distinct(sides_of(loops(self)))

    @property
    def neighbours(self) -> Ints:
        """(pairs, 2), sorted: the tiles that share a length of boundary, or in space a face."""
        across = tiles_across(self)
        tile, side = np.nonzero(across > np.arange(len(self))[:, None])
        # Each pair is packed into one number, which sorts far faster than rows do.
        keys = np.unique(tile << 32 | across[tile, side])
        return np.column_stack(np.divmod(keys, 1 << 32))

    @property
    def corner_counts(self) -> Ints:
        """(tiles,): how many of each row of ``tiles`` are corners."""
        return np.asarray(are_corners(self.tiles).sum(axis=1), dtype=np.int64)

    @property
    def counts(self) -> dict[str, int]:
        """The number of tiles of each kind."""
        numbers = np.bincount(self.kinds, minlength=len(self.family.kinds))
        return dict(zip(self.family.kinds, numbers.tolist(), strict=True))

    def select(self, which: Bools | Ints) -> Tiling:
        """Return the tiles picked by a mask or by indices, with only the vertices that they use."""
        which = _indices(Mention("which"), which, len(self))
        used = np.zeros(len(self.coords), dtype=bool)
        used[self.tiles[which]] = True
        return self._part(which, used, None)

    def spanned_by(self, vertices: Bools) -> Tiling:
        """Return the vertices picked by a mask, with every edge and tile that they make."""
        picked = _indices(Mention("vertices"), vertices, len(self.vertices))
        vertices = np.zeros(len(self.vertices), dtype=bool)
        vertices[picked] = True
        which = np.flatnonzero(np.all(vertices[self.tiles], axis=1))
        edges = self.edges
        edges = edges[np.all(vertices[edges], axis=1)]
        loose = edges[~np.isin(edge_keys(edges), edge_keys(sides_of(self.tiles[which])))]
        return self._part(which, vertices, loose)

    def _part(self, which: Bools | Ints, used: Bools, loose_edges: Ints | None) -> Tiling:
        numbers = np.cumsum(used, dtype=np.int32) - 1
        return replace(
            self,
            coords=self.coords[used],
            vertices=self.vertices[used],
            tiles=numbers[self.tiles[which]],
            kinds=self.kinds[which],
            orientations=self.orientations[which],
            parents=None if self.parents is None else self.parents[which],
            loose_edges=None if loose_edges is None else numbers[loose_edges],
            roles=None if self.roles is None else self.roles[which],
            periods=None,
        )

    def moved(self, angle: float, offset: Sequence[float]) -> Tiling:
        """Return the tiling turned about the origin, then moved.

        The exact coordinates stay as they are.
        """
        angle = check_range(Mention("angle"), angle, -1e9, 1e9, "radians")
        offset = checked_point(Mention("offset"), offset, 2)
        if not angle and not any(offset):
            return self
        if self.family.measures.dimension != 2:
            raise QuasitileError("Only a tiling of the plane can be moved; add to its vertices.")
        x, y = (rotated(np.array(self.origin), angle) + offset).tolist()
        vertices = rotated(self.vertices, angle) + offset
        periods = None if self.periods is None else rotated(self.periods, angle)
        basis = rotated(self.basis, angle)
        return replace(self, basis=basis, vertices=vertices, origin=(x, y), periods=periods)


def _indices(what: Mention, picked: Any, count: int) -> Ints:
    """Return a mask, a slice, a number or a list of numbers as indices into so many things."""
    try:
        found = np.atleast_1d(np.arange(count)[picked])
    except (IndexError, TypeError, ValueError):
        found = np.zeros((0, 0), int)
    if found.ndim != 1:
        raise must_be(what, f"a mask of {count:,}, or indices below that", picked)
    return found


def checked_point(what: Mention, point: object, *lengths: int) -> tuple[float, ...]:
    wanted = " or ".join(map(str, lengths)) + " numbers"
    return tuple(
        check_range(what, number, -1e12, 1e12)
        for number in check_items(what, point, wanted, *lengths)
    )


def tiling_of(what: str, value: object) -> Tiling:
    """Return the tiling in a function's argument, which may also be a patch or a game."""
    patch = getattr(value, "patch", value)
    held = getattr(patch, "tiling", None)
    found = held if isinstance(held, Tiling) else value
    return check_type(Mention(what), found, Tiling, "a Tiling, as generate() returns")

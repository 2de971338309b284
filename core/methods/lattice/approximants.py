"""Periodic approximants: the slice is tilted a little, until it holds two vectors of the lattice.

The notation is that of ``multigrid``. With the periods P (2, n), the point t of the unit square has
the grid coordinates t P + γ. That square is a torus, and its crossings are the cell's tiles.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Floats, Ints
from ...model.family import Family, Substitution
from ...model.tiling import Tiling
from ..loose_tiles import LooseTiles
from .multigrid import Multigrid, lattice_of, lattice_shapes, pairs, star
from .projection import internal_star

# Shifts are rounded to this many parts, so that all can be done in 64-bit integers.
_PARTS = 3_000_000
# This stands for the infinitesimal ε. It is above rounding, and below one of those parts.
_EPSILON = 1e-7
_ROUNDING = 1e-9  # A float this near to a round value stands for that value.


def periods_of(family: Family, number: int) -> Ints:
    """Return (2, n): the lattice's ``periods``, inflated so many times."""
    assert isinstance(family.substitution, Substitution)
    factor = family.substitution.factor
    first = np.array(lattice_of(family).periods)
    # The inflation enlarges the plane, and shrinks internal space by the factor's conjugate.
    turns = family.star_map * np.arange(len(factor.coords)) / family.order
    conjugate = float(factor.coords @ np.cos(2 * np.pi * turns))
    e, e_star = star(family), internal_star(family)
    physical = family.substitution.scale**number * first @ e @ e.T
    internal = conjugate**number * first @ e_star @ e_star.T
    inflated = (physical + internal) * 2 / first.shape[1]
    return np.asarray(np.rint(inflated).astype(np.int64))


def tile_count(family: Family, number: int) -> float:
    """Return the number of tiles in a cell, which is the number of crossings on the torus."""
    a, b = periods_of(family, number).astype(float)
    r, s = np.array(pairs(family)).T
    return float((a[r] * b[s] - a[s] * b[r]).sum())


@dataclass(frozen=True, eq=False)
class _PeriodicGrid(Multigrid):
    periods: Ints

    def internal_signs(self, points: Floats, direction: int) -> Ints:
        """Return the same as ``Multigrid.internal_signs``, but for the tilted slice."""
        offsets = points - self.float_shifts - 0.5 - _EPSILON * self.perturbation
        offsets -= offsets @ self.star @ np.linalg.inv(self.periods @ self.star) @ self.periods
        images = internal_star(self.family)
        return np.where(offsets @ images @ images[direction] > 0, 1, -1)

    def anchors(self, r: int, s: int) -> Ints:
        """Return (faces, n): one for each crossing of these directions on the torus."""
        # Rounding the running sums keeps a whole Γ whole.
        totals = [round(total * _PARTS) for total in np.cumsum(np.array(self.shifts))]
        gamma = np.diff([0, *totals])
        ends = self.periods[:, [r, s]]
        (a, b), (c, d) = ends
        area = a * d - b * c
        adjugate = np.array([[d, -b], [-c, a]])
        low = np.minimum(ends, 0).sum(axis=0) + gamma[[r, s]] // _PARTS
        lines = low + np.argwhere(np.ones(np.abs(ends).sum(axis=0) + 2))
        # These are t, and then t P + γ, both times ``whole``.
        places = (lines * _PARTS - gamma[[r, s]]) @ adjugate
        whole = area * _PARTS
        in_square = ((places >= 0) & (places < whole)).all(axis=1)
        values = places[in_square] @ self.periods + area * gamma
        # Where a third line passes right through, the infinitesimal shift decides.
        slopes = area * self.perturbation - self.perturbation[[r, s]] @ adjugate @ self.periods
        slopes[[r, s]] = 0
        # Floor division of the negative gives the ceiling.
        return np.asarray(-((-values - (slopes > 0)) // max(whole, 1)))


def cell(grid: Multigrid, number: int) -> Tiling:
    """Return one of each tile of the approximant: those whose centres lie in a box about the
    origin.
    """
    periods = periods_of(grid.family, number)
    periodic = _PeriodicGrid(grid.family, grid.shifts, periods)
    shapes = lattice_shapes(grid.family)
    sides = periods @ grid.star
    shape_ids = []
    anchors = []
    for pair, (r, s) in enumerate(pairs(grid.family)):
        found = periodic.anchors(r, s)
        shape_ids.append(periodic.shapes_at(pair, found.astype(float)))
        centres = found @ grid.star + (grid.star[r] + grid.star[s]) / 2
        # Adding a little over a half keeps rounding from deciding for a centre on the box.
        cells_away = np.floor(centres @ np.linalg.inv(sides) + 0.5 + _ROUNDING).astype(int)
        anchors.append(found - cells_away @ periods)
    loose = LooseTiles(shapes, np.concatenate(shape_ids), np.concatenate(anchors).astype(np.int32))
    return replace(loose.merge_vertices(), periods=np.where(np.abs(sides) < _ROUNDING, 0, sides))

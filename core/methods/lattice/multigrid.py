"""De Bruijn's multigrid: what the grid method and the projection have in common.

Direction j of the n has the unit vector e_j and the shift γ_j. Its grid lines are x·e_j + γ_j = k,
for whole k. A mesh is one of the polygons into which all the lines cut the plane. The mesh that
holds x has the lattice point K_j = ceil(x·e_j + γ_j), and is drawn as the vertex Σ K_j e_j. The
four meshes round a crossing are a square face of Z^n, which is drawn as a rhomb.

So there are two planes: the grid's, which holds x, and the tiling's, which is n/2 times as large.
Regions are in the tiling's plane, and are measured in edges.

Where three lines meet, the shifts are taken to be γ + εd, for one fixed perturbation d and an
infinitesimal ε > 0.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, cross, polar, rotated
from ...exact.signs import signs, sine_digits
from ...model.family import Family, Lattice
from ...model.regions import Region
from ..loose_tiles import ShapeTable

_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
_NO_KIND = 255
# An internal image this near to a dividing line is tested exactly. Rounding is near 1e-9 even
# for coordinates of 10^7, so this limit is generous.
_DOUBTFUL = 1e-5


class Addressing(NamedTuple):
    """A perfect hash: the vertex K has the address ``K @ weights - offset``, in ``range(size)``."""

    weights: Ints
    """(n,): the step in address for each direction."""
    offset: int
    size: int


def lattice_of(family: Family) -> Lattice:
    assert family.lattice is not None
    return family.lattice


def star(family: Family) -> Floats:
    """Return (n, 2): the vectors e_j."""
    return polar(2 * np.pi * np.array(lattice_of(family).star) / family.order)


@cache
def pairs(family: Family) -> list[tuple[int, int]]:
    """Return every two directions (r, s), ordered so that e_s points to the left of e_r.

    Elsewhere, a ``pair`` is an index into this list.
    """
    e = star(family)
    return [(r, s) if cross(e[r], e[s]) > 0 else (s, r) for r, s in combinations(range(len(e)), 2)]


@cache
def integer_star(family: Family) -> Ints:
    """Return (n, 2): short integer vectors in the same order round the circle as the e_j.

    Redrawn with these edges, every rhomb is still a parallelogram the right way up, so the tiling
    is still a tiling, and distinct vertices are distinct points of Z². That names them exactly.
    """
    e = star(family)
    # Match the lines through the vectors by their angles in [0, π), then restore each sense.
    senses = np.where(e[:, 1] > -1e-9, 1, -1)
    # The candidates are the primitive vectors of the upper half plane.
    short = [
        (x, y) for x in range(-9, 10) for y in range(10) if math.gcd(x, y) == 1 and (y > 0 or x > 0)
    ]
    short = sorted(short, key=lambda v: math.hypot(*v))[: len(e)]
    vectors = np.array(sorted(short, key=lambda v: math.atan2(v[1], v[0])))
    angles = np.arctan2(np.abs(e[:, 1]), e[:, 0] * senses)
    matched: Ints = vectors[angles.argsort().argsort()] * senses[:, None]
    return matched


@cache
def lattice_shapes(family: Family) -> ShapeTable:
    """Return the rhombs of a grid.

    Shape ``4 * pair + c`` is a face of Z^n, listed from its corner c.

    The corners of a face are K, K + e_r, K + e_r + e_s and K + e_s, and K is its anchor whatever c
    is. Where corner c is no prototile's corner 0, the kind is ``_NO_KIND``.
    """
    e = star(family)
    faces = np.array([_SQUARE @ np.eye(len(e), dtype=np.int8)[[r, s]] for r, s in pairs(family)])
    from_each_corner = [np.roll(faces, -c, axis=1) for c in range(4)]
    corners = np.stack(from_each_corner, axis=1).reshape(-1, 4, len(e))
    # The two sides at corner 0, as complex numbers. A prototile fits if one turn maps both.
    ours = (corners[:, [1, 3]] - corners[:, :1]) @ e @ (1, 1j)
    theirs = np.array([tile.outline[[1, 3]] for tile in family.prototiles]) @ (1, 1j)
    turns = ours[:, None] / theirs
    fits = np.isclose(turns[..., 0], turns[..., 1])
    kinds = np.where(fits.any(axis=1), fits.argmax(axis=1), _NO_KIND)
    angles = np.angle(turns[np.arange(len(turns)), fits.argmax(axis=1), 0])
    orientations = np.rint(angles * family.order / (2 * np.pi)) % family.order
    # The two coordinates of the integer embedding, side by side in one key.
    weights = integer_star(family) @ np.array([1 << 32, 1], dtype=np.int64)
    return ShapeTable(
        family=family,
        basis=e,
        corners=corners.astype(np.int8),
        kinds=kinds.astype(np.uint8),
        orientations=orientations.astype(np.uint8),
        weights=weights,
    )


@cache
def _plain_shapes(family: Family) -> Ints:
    """Return (pairs,): the shape to use where no arrow decides, which has the least orientation."""
    shapes = lattice_shapes(family)
    # A shape that is no tile counts as beyond every orientation.
    orientations = np.where(shapes.kinds == _NO_KIND, np.iinfo(np.uint8).max, shapes.orientations)
    first = orientations.reshape(-1, 4).argmin(axis=1)
    return np.asarray(4 * np.arange(len(first)) + first)


@dataclass(frozen=True, eq=False)
class Multigrid:
    """A family's grid, with one exact shift γ_j for each direction."""

    family: Family
    shifts: tuple[Fraction, ...]

    @cached_property
    def star(self) -> Floats:
        return star(self.family)

    @cached_property
    def gamma(self) -> Fraction:
        """Γ, the sum of the shifts."""
        return sum(self.shifts, Fraction())

    @cached_property
    def float_shifts(self) -> Floats:
        return np.array([float(shift) for shift in self.shifts])

    @cached_property
    def perturbation(self) -> Floats:
        """(n,): the direction d in which singular shifts are moved.

        It is random so as to favour no line, and sums to almost zero in each star so as to keep Γ.
        In a star of three only a change of Γ parts a triple crossing, so the 1e-10 is there.
        """
        generator = random.Random(0)
        draws = np.array([generator.random() for _ in self.shifts])
        stars = draws.reshape(lattice_of(self.family).stars, -1)
        return np.ravel(stars - stars.mean(axis=1, keepdims=True) + 1e-10)

    @property
    def slack(self) -> float:
        """How many edges any point of a tile can be from ``to_tiling`` of its crossing.

        The difference is Σ δ_j e_j with every |δ_j| ≤ 1/2. Such sums fill a regular 2n-gon with
        unit sides, and this is its circumradius, with a little for rounding.
        """
        return 0.5 / math.sin(math.pi / (2 * len(self.shifts))) + 1e-6

    def to_tiling(self, points: Floats) -> Floats:
        """Return where points (..., 2) of the grid's plane fall in the tiling's plane.

        This is Σ K_j e_j with each ceiling replaced by its mean, x·e_j + γ_j + 1/2. The scale comes
        from Σ (x·e_j) e_j = (n/2) x.
        """
        return len(self.shifts) / 2 * points + (self.float_shifts + 0.5) @ self.star

    @cached_property
    def _shift_digits(self) -> Floats:
        """(n, 4 * order, 17): each shift times each sine, as ``exact.signs`` takes them."""
        return np.array([sine_digits(4 * self.family.order, shift) for shift in self.shifts])

    def _exact_signs(self, directions: Ints, turns: Ints, forms: Ints, doubled: Ints) -> Ints:
        """Return (points,): the sign, -1 or 1, of Σ sin(turn) · (K - γ - εd) over k directions.

        ``doubled`` (points, k) holds 2K, so that K may be half-integral. ``forms`` (points,) picks
        for each point a row of ``directions`` and of ``turns``, which are both (forms, k). Turns
        count quarters of an orientation step, so that a cosine can be written as a sine too.
        """
        order = 4 * self.family.order
        turns = turns % order
        constants = -2 * self._shift_digits[directions, turns].sum(axis=1)
        exact = signs(doubled, forms, sine_digits(order)[turns], constants)
        # Where the sum is exactly zero, the term in ε decides.
        slopes = (np.sin(2 * np.pi * turns / order) * self.perturbation[directions]).sum(axis=1)
        return np.where(exact == 0, -np.sign(slopes)[forms], exact).astype(np.int8)

    def internal_signs(self, points: Floats, direction: int) -> Ints:
        """Return (points,): on which side of the window's centre each point's internal image lies.

        The result is 1 on the side to which the image of e_direction points, and otherwise -1. The
        coordinates of the points (points, n) may be whole or half-integral.
        """
        order = self.family.order
        powers = np.array(lattice_of(self.family).star)
        turns = self.family.star_map * (powers - powers[direction])
        cosines = np.cos(2 * np.pi * turns / order)
        values = points @ cosines - (self.float_shifts + 0.5) @ cosines
        sides = np.sign(values).astype(np.int8)
        close = np.flatnonzero(np.abs(values) < _DOUBTFUL)
        if len(close):
            doubled = np.rint(2 * points[close] - 1).astype(np.int64)
            every = np.arange(len(powers))[None]
            # A cosine is the sine of a quarter turn more, and all points share this one form.
            sine_turns = 4 * turns[None] + order
            sides[close] = self._exact_signs(every, sine_turns, np.zeros_like(close), doubled)
        return np.asarray(sides)

    def indices(self, r: int, s: int, lines: Floats, directions: Sequence[int]) -> Floats:
        """Return (m, directions): K_j in each of these directions, at m crossings of directions r
        and s.

        ``lines`` (m, 2) numbers the two lines of each crossing. K_r and K_s come out as those
        numbers, so K is the anchor of the crossing's face. The result is exact: whole numbers, held
        as floats.
        """
        wanted = np.array(directions)
        gamma, e = self.float_shifts, self.star
        # x·e_j + γ_j is linear in the two line numbers. For r and s themselves it is whole, so
        # lower it by a half, which keeps its ceiling and takes it out of doubt.
        slopes = np.array([cross(e[wanted], e[s]), cross(e[r], e[wanted])]) / cross(e[r], e[s])
        constants = gamma[wanted] - gamma[[r, s]] @ slopes - 0.5 * ((wanted == r) | (wanted == s))
        homogeneous = np.ones((3, len(lines)))
        homogeneous[:2] = lines.T
        values = homogeneous.T @ np.vstack([slopes, constants])
        indices = np.ceil(values)
        if not len(lines):
            return np.asarray(indices)
        # What is left lies in (-1, 0]. Near either end, a third line passes so close that
        # rounding may have picked the wrong side. The doubt is a cautious estimate of that
        # rounding: some 45 float epsilons of the largest term, more where the slopes are steep.
        values -= indices
        size = max(float(lines.max()), -float(lines.min())) + float(np.abs(gamma).max()) + 10
        doubt = 1e-14 * size * (1 + float(np.abs(slopes).max())) ** 2
        if values.max() > -doubt or values.min() < doubt - 1:
            close = np.flatnonzero(np.abs(values + 0.5) > 0.5 - doubt)
            rows, columns = np.divmod(close, len(wanted))
            third = indices.take(close) + np.rint(values.take(close))
            triples = np.column_stack([lines[rows], third]).astype(np.int64)
            indices[rows, columns] = third + self._beyond(r, s, wanted, columns, triples)
        return np.asarray(indices)

    def _beyond(self, r: int, s: int, thirds: Ints, forms: Ints, lines: Ints) -> Ints:
        """Return (m,): 1 where a crossing has x·e_t + γ_t above the number of a third line, and
        else 0.

        ``lines`` (m, 3) numbers the lines of directions r, s and t, and t is ``thirds[forms]``.
        """
        directions = np.column_stack(np.broadcast_arrays(r, s, thirds))
        powers = np.array(lattice_of(self.family).star)[directions]
        # Each unit vector times the sine between the other two: the three sum to zero.
        turns = 4 * (np.roll(powers, 1, axis=1) - np.roll(powers, -1, axis=1))
        sides = self._exact_signs(directions, turns, forms, 2 * lines)
        return (sides * cross(self.star[r], self.star[s]) < 0).astype(np.int8)

    def shapes_at(self, pair: int, anchors: Floats) -> Ints:
        """Return (faces,): the shape id of this pair's face at each of the anchors (faces, n).

        The shape lists the face from its prototile's corner 0, which the family's arrows may
        decide.
        """
        decide = lattice_of(self.family).first_corner
        first = decide(self, *pairs(self.family)[pair], anchors) if decide else None
        if first is None:
            return np.full(len(anchors), _plain_shapes(self.family)[pair], np.int16)
        return first.astype(np.int16) + np.int16(4 * pair)

    def lines_through(self, r: int, region: Region) -> Ints:
        """Return the numbers k of the lines of direction r that ``to_tiling`` draws through the
        region.
        """
        middle = (region.centre - self.to_tiling(np.zeros(2))) @ self.star[r]
        ends = middle + region.extent(self.star[r]) * np.array([-1, 1])
        low, high = ends * 2 / len(self.shifts) + self.float_shifts[r]
        return np.arange(math.ceil(low), math.floor(high) + 1)

    def crossings(self, r: int, s: int, lines: Ints, region: Region) -> tuple[Ints, Ints]:
        """Return which lines of direction s cross each of these lines of direction r inside the
        region.

        Returns ``first`` and ``stop``, both (lines,): line i is crossed by
        ``range(first[i], stop[i])``.
        """
        scale = len(self.shifts) / 2
        e = self.star
        gamma = self.float_shifts
        centre = region.centre - self.to_tiling(np.zeros(2))
        offsets = scale * (lines - gamma[r]) - centre @ e[r]
        ends = np.array(region.chords(e[r], offsets)) * (rotated(e[r], np.pi / 2) @ e[s])
        along_s = np.sort(ends + offsets * (e[r] @ e[s]) + centre @ e[s], axis=0)
        low, high = along_s / scale + gamma[s]
        return np.ceil(low).astype(np.int64), np.ceil(high).astype(np.int64)

    def addresses(self, region: Region) -> Addressing:
        """Return a perfect hash for the vertices whose meshes ``to_tiling`` draws into the region.

        No two of them share an address, and the address of each neighbour K ± e_j is in range too.

        Let M be ``integer_star``. Distinct vertices have distinct points (u, v) = K M of Z², and
        the address is u · stride + v, less the offset. So two vertices collide only if their points
        differ by a multiple of (1, -stride), and the stride must be too long for that.

        Where the points lie. Take x in the mesh, drawn in the region. Then
        K_j = x·e_j + γ_j + 1/2 + δ_j with |δ_j| ≤ 1/2. With y = (n/2) x and the 2×2 matrix
        L = (2/n) Σ e_jᵀ M_j, that gives

            (u, v) = (y + Σ δ_j M_j L⁻¹) L + (γ + 1/2) M.

        So, up to a constant, (u, v) is L applied to a point within some distance ρ of the region,
        and ρ is at most the margin Σ |M_j L⁻¹| / 2.

        The stride. Grow the region by that margin. Points with equal u lie on a chord at right
        angles to L's first column, and in a convex, centrally symmetric region the longest is the
        one through the centre. The stride exceeds the change of v along it, so no two points of the
        grown region differ by (0, stride). If two vertices differed by k (1, -stride), then by
        convexity two points within ρ of the region would differ by (1, -stride). Moving each half a
        step in u would make that (0, -stride), and would keep both in the grown region provided
        that

            2ρ + |(1, 0) L⁻¹| ≤ 2 · margin.

        That holds because the vectors M_j L⁻¹ point all round the circle, so ρ is only about two
        thirds of the margin. It was computed for every n from 3 to 32. At n = 3 the two sides are
        equal, and the 0.01 added to the margin is all that there is to spare.

        The size. An address is linear in the point of the grown region, so it is within the
        region's extent along that gradient of the address of the centre. A neighbour adds at most
        the largest weight, and 2 more covers rounding.
        """
        embedding = integer_star(self.family)
        scale = len(self.shifts) / 2
        linear = self.star.T @ embedding / scale
        margin = np.hypot(*(embedding @ np.linalg.inv(linear)).T).sum() / 2 + 0.01
        region = region.grown(margin)
        across = linear[:, 0] / np.hypot(*linear[:, 0])
        chord = float(np.ptp(region.chords(across, np.zeros(1))))
        stride = math.ceil(chord * abs(cross(across, linear[:, 1]))) + 1
        strides = np.array([stride, 1])
        # numpy 1 on Windows would make these 32 bits.
        weights = (embedding @ strides).astype(np.int64)
        gradient = linear @ strides
        centre = region.centre - self.to_tiling(np.zeros(2))
        middle = round(centre @ gradient + (self.float_shifts + 0.5) @ weights)
        reach = math.ceil(region.extent(gradient)) + int(np.abs(weights).max()) + 2
        return Addressing(weights, middle - reach, 2 * reach + 1)

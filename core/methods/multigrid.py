"""Where the plane cuts Z^n: what the grid and the projection have in common.

Direction j has the unit vector e_j and the shift γ_j. Its grid lines are x·e_j + γ_j = k, and the
mesh that holds x has the lattice point K_j = ceil(x·e_j + γ_j), drawn at Σ K_j e_j.

Where three lines meet, the shifts are taken to be γ + εd, for one fixed d and an infinitesimal ε.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations

import numpy as np

from ..arrays import Floats, Ints, cross, polar, rotated
from ..exact.signs import signs, sine_digits
from ..family import Family, Lattice
from ..regions import Region
from .loose_tiles import ShapeTable

_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def lattice_of(family: Family) -> Lattice:
    assert family.lattice is not None
    return family.lattice


def star(family: Family) -> Floats:
    """(n, 2): the vectors e_j."""
    return polar(2 * np.pi * np.array(lattice_of(family).star) / family.order)


@cache
def pairs(family: Family) -> list[tuple[int, int]]:
    """Every two directions, with the second to the left of the first."""
    e = star(family)
    return [(r, s) if cross(e[r], e[s]) > 0 else (s, r) for r, s in combinations(range(len(e)), 2)]


@cache
def integer_star(family: Family) -> Ints:
    """(n, 2): short integer vectors in the same order round the circle as the e_j.

    Redrawn with these edges, every rhomb is still a parallelogram the right way up, so the tiling
    is still a tiling, and distinct vertices are distinct points of Z². That names them exactly.
    """
    e = star(family)
    signed = np.where(e[:, 1] > -1e-9, 1, -1)
    short = [
        (x, y) for x in range(-9, 10) for y in range(10) if math.gcd(x, y) == 1 and (y or x > 0)
    ]
    short = sorted(short, key=lambda v: math.hypot(*v))[: len(e)]
    vectors = np.array(sorted(short, key=lambda v: math.atan2(v[1], v[0])))
    angles = np.arctan2(np.abs(e[:, 1]), e[:, 0] * signed)
    integer_embedding: Ints = vectors[angles.argsort().argsort()] * signed[:, None]
    return integer_embedding


@cache
def lattice_shapes(family: Family) -> ShapeTable:
    """Shape ``4 * pair + c`` is a face of the lattice, read from its corner c.

    The corners of a face are K, K + e_r, K + e_r + e_s and K + e_s, and K is its anchor. Where
    corner c is no prototile's corner 0, the kind is 255.
    """
    e = star(family)
    faces = np.array([_SQUARE @ np.eye(len(e), dtype=np.int8)[[r, s]] for r, s in pairs(family)])
    corners = np.stack([np.roll(faces, -c, axis=1) for c in range(4)], axis=1).reshape(
        -1, 4, len(e)
    )
    ours = (corners[:, [1, 3]] - corners[:, :1]) @ e @ (1, 1j)
    theirs = np.array([tile.outline[[1, 3]] for tile in family.prototiles]) @ (1, 1j)
    turns = ours[:, None] / theirs
    fits = np.isclose(turns[..., 0], turns[..., 1])
    kinds = np.where(fits.any(axis=1), fits.argmax(axis=1), 255)
    angles = np.angle(turns[np.arange(len(turns)), fits.argmax(axis=1), 0])
    orientations = np.rint(angles * family.order / (2 * np.pi)) % family.order
    weights = integer_star(family) @ np.array([1 << 32, 1], dtype=np.int64)
    labels = np.array([kinds, orientations], np.uint8)
    return ShapeTable(family, e, corners.astype(np.int8), labels[0], labels[1], weights)


@cache
def _plain_shapes(family: Family) -> Ints:
    """For each pair, the reading with the least orientation."""
    shapes = lattice_shapes(family)
    first = np.where(shapes.kinds == 255, 255, shapes.orientations).reshape(-1, 4).argmin(axis=1)
    return np.asarray(4 * np.arange(len(first)) + first)


@dataclass(frozen=True, eq=False)
class Multigrid:
    family: Family
    shifts: tuple[Fraction, ...]

    @cached_property
    def star(self) -> Floats:
        return star(self.family)

    @cached_property
    def gamma(self) -> Fraction:
        return sum(self.shifts, Fraction())

    @cached_property
    def float_shifts(self) -> Floats:
        return np.array([float(shift) for shift in self.shifts])

    @cached_property
    def _perturbation(self) -> Floats:
        """d. It keeps Γ, but for a far smaller part that three directions cannot do without."""
        generator = random.Random(0)
        nudge = np.array([generator.random() for _ in self.shifts])
        return nudge - float(nudge.mean()) + 1e-10

    @property
    def slack(self) -> float:
        """How far any point of a tile can be from its crossing, drawn at the tiling's scale."""
        return 0.5 / math.sin(math.pi / (2 * len(self.shifts))) + 1e-6

    def to_tiling(self, points: Floats) -> Floats:
        """Points of the grid's plane, drawn at the tiling's scale."""
        return len(self.shifts) / 2 * points + (self.float_shifts + 0.5) @ self.star

    @cached_property
    def _shift_digits(self) -> Floats:
        return np.array([sine_digits(4 * self.family.order, shift) for shift in self.shifts])

    def _exact_signs(self, directions: Ints, turns: Ints, forms: Ints, doubled: Ints) -> Ints:
        """The sign, never zero, of Σ sin(turn) · (K - γ - εd) for each row of 2K.

        Each row's form picks its directions and turns, the latter in quarters of an orientation.
        """
        order = 4 * self.family.order
        turns = turns % order
        constants = -2 * self._shift_digits[directions, turns].sum(axis=1)
        exact = signs(doubled, forms, sine_digits(order)[turns], constants)
        slopes = (np.sin(2 * np.pi * turns / order) * self._perturbation[directions]).sum(axis=1)
        return np.where(exact == 0, -np.sign(slopes)[forms], exact).astype(np.int8)

    def internal_signs(self, points: Floats, direction: int) -> Ints:
        """On which side of the window's centre each point's image lies, along that of e_direction.

        The points may be halves of lattice points.
        """
        order, powers = self.family.order, np.array(lattice_of(self.family).star)
        turns = self.family.star_map * (powers - powers[direction])
        cosines = np.cos(2 * np.pi * turns / order)
        values = points @ cosines - (self.float_shifts + 0.5) @ cosines
        sides = np.sign(values).astype(np.int8)
        close = np.flatnonzero(np.abs(values) < 1e-5)
        if len(close):
            doubled = np.rint(2 * points[close] - 1).astype(np.int64)
            every = np.arange(len(powers))[None]
            sides[close] = self._exact_signs(every, 4 * turns[None] + order, 0 * close, doubled)
        return np.asarray(sides)

    def indices(self, r: int, s: int, lines: Floats, directions: Sequence[int]) -> Floats:
        """K_j in each of these directions, where lines (m, 2) of directions r and s cross.

        K_r and K_s are the lines' own numbers. The result holds whole numbers, as floats.
        """
        wanted = np.array(directions)
        gamma, e = self.float_shifts, self.star
        slopes = np.array([cross(e[wanted], e[s]), cross(e[r], e[wanted])]) / cross(e[r], e[s])
        constants = gamma[wanted] - gamma[[r, s]] @ slopes - 0.5 * ((wanted == r) | (wanted == s))
        homogeneous = np.ones((3, len(lines)))
        homogeneous[:2] = lines.T
        values = homogeneous.T @ np.vstack([slopes, constants])
        indices = np.ceil(values)
        if not len(lines):
            return np.asarray(indices)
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
        """1 where lines of r and s cross on the far side of the line of ``thirds[forms]``."""
        directions = np.column_stack(np.broadcast_arrays(r, s, thirds))
        powers = np.array(lattice_of(self.family).star)[directions]
        # Each unit vector times the sine between the other two: the three sum to zero.
        turns = 4 * (np.roll(powers, 1, axis=1) - np.roll(powers, -1, axis=1))
        sides = self._exact_signs(directions, turns, forms, 2 * lines)
        return (sides * cross(self.star[r], self.star[s]) < 0).astype(np.int8)

    def shapes_at(self, pair: int, anchors: Floats) -> Ints:
        """The shape of each face of this pair, read from its prototile's corner 0."""
        decide = lattice_of(self.family).first_corner
        first = decide(self, *pairs(self.family)[pair], anchors) if decide else None
        if first is None:
            return np.full(len(anchors), _plain_shapes(self.family)[pair], np.int16)
        return first.astype(np.int16) + np.int16(4 * pair)

    def lines_through(self, r: int, region: Region) -> Ints:
        """The lines of direction r that pass through a region of the tiling."""
        middle = (region.centre - self.to_tiling(np.zeros(2))) @ self.star[r]
        ends = middle + region.extent(self.star[r]) * np.array([-1, 1])
        low, high = ends * 2 / len(self.shifts) + self.float_shifts[r]
        return np.arange(math.ceil(low), math.floor(high) + 1)

    def crossings(self, r: int, s: int, lines: Ints, region: Region) -> tuple[Ints, Ints]:
        """For each of those lines, the range of lines of direction s that cross it in there."""
        scale, e, gamma = len(self.shifts) / 2, self.star, self.float_shifts
        centre = region.centre - self.to_tiling(np.zeros(2))
        offsets = scale * (lines - gamma[r]) - centre @ e[r]
        ends = np.array(region.chords(e[r], offsets)) * (rotated(e[r], np.pi / 2) @ e[s])
        low, high = (
            np.sort(ends + offsets * (e[r] @ e[s]) + centre @ e[s], axis=0) / scale + gamma[s]
        )
        return np.ceil(low).astype(np.int64), np.ceil(high).astype(np.int64)

    def addresses(self, region: Region) -> tuple[Ints, int, int]:
        """Weights, an offset and a size, such that ``K @ weights - offset`` indexes a small table.

        No two vertices of the meshes that reach into the region share an index.
        """
        integer_embedding, scale = integer_star(self.family), len(self.shifts) / 2
        linear = self.star.T @ integer_embedding / scale
        region = region.grown(
            np.hypot(*(integer_embedding @ np.linalg.inv(linear)).T).sum() / 2 + 0.01
        )
        across = linear[:, 0] / np.hypot(*linear[:, 0])
        chord = float(np.ptp(region.chords(across, np.zeros(1))))
        stride = np.array([math.ceil(chord * abs(cross(across, linear[:, 1]))) + 1, 1])
        # numpy 1 on Windows would make these 32 bits.
        weights, gradient = (integer_embedding @ stride).astype(np.int64), linear @ stride
        centre = region.centre - self.to_tiling(np.zeros(2))
        middle = round(centre @ gradient + (self.float_shifts + 0.5) @ weights)
        reach = math.ceil(region.extent(gradient)) + int(np.abs(weights).max()) + 2
        return weights, middle - reach, 2 * reach + 1

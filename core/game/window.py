"""Which Penrose tilings hold a set of tiles, in exact arithmetic.

A tiling is a value of Γ modulo 5, and a position s of the window's centre in internal space. A
vertex occurs in it when the vertex's image lies in the pentagon of its level, which confines s to a
pentagon. The sides of all those face ten directions, so any set of tiles confines s by just ten
bounds: 2 n_d · s < bound_d, where the unit normal n_d is at d times 36°. The tiles occur together
exactly when they agree on Γ and that region has an interior.

Thanks to the factor of 2, every bound is a + bτ with whole a and b. It is held as the pair (a, b)
on the last axis, so a region is an array (10, 2). Tiles are given as shape ids into
``ring_shapes``, with anchors (tiles, 4) in cyclotomic coordinates.
"""

from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Bools, Floats, Ints, polar
from ..families.penrose import PENROSE
from ..methods.loose_tiles import ring_shapes
from ..methods.substitution.parts import SubstitutionTable, paired, split
from ..model.family import GOLDEN_RATIO, Family

_UNBOUNDED = 1 << 24
"""This stands for the bound in a direction where a pentagon has no side."""

_ONE = (1, 0)
_TAU = (0, 1)
_OVER_TAU = (-1, 1)
# 2 cos(36° k), for k from 0 to 9.
_COSINES = np.array(
    [(2, 0), _TAU, _OVER_TAU, (1, -1), (0, -1), (-2, 0), (0, -1), (1, -1), _OVER_TAU, _TAU]
)
# Twice the inradius of each level's pentagon. The circumradii are 1, τ, τ and 1.
_WIDTHS = {1: _TAU, 2: (1, 1), 3: (1, 1), 4: _TAU}
_NORMALS = polar(np.pi / 5 * np.arange(10))
_IMAGES = _COSINES[(PENROSE.star_map * np.arange(4)[:, None] - np.arange(10)) % 10]
"""(4, 10, 2): twice each basis vector's image, along each normal."""


class HellyConstraints(NamedTuple):
    """Sets of three normals, with weights under which each set sums to the zero vector."""

    normals: Ints
    """(25, 3): the directions d."""
    weights: Ints
    """(25, 3, 2): positive, but for a third weight of 0 that pads two opposite normals."""


class _Mixtures(NamedTuple):
    """The ways to write n_d as a sum of a normal on either side of it, with positive weights."""

    steps: Ints
    """(6, 2): what to add to d for those two."""
    weights: Ints
    """(6, 2, 2): the weights of those two, each as a pair (a, b)."""


class _Shapes(NamedTuple):
    levels: Ints
    """(20,): the level of corner 0, modulo 5. For a rhomb it is 1 or 4."""
    bounds: Ints
    """(20, 10, 2): the region that the shape allows, when anchored at the origin."""


def value(numbers: Ints) -> Floats:
    """Return numbers (..., 2) as floats (...), for putting them in order.

    The order is exact while |a| and |b| are below 10^7. A difference times its conjugate is a whole
    number, so distinct numbers of that size differ by 3e-8 or more, which is well above rounding.
    """
    return np.asarray(numbers[..., 0] + GOLDEN_RATIO * numbers[..., 1])


def sign(numbers: Ints) -> Ints:
    """Return the exact sign of each a + bτ.

    Twice the number is p + q√5, with p = 2a + b and q = b. Replacing each term t by t |t| keeps the
    sign of the sum, and removes the root.
    """
    p = 2 * numbers[..., 0] + numbers[..., 1]
    q = numbers[..., 1]
    return np.asarray(np.sign(p * np.abs(p) + 5 * q * np.abs(q)))


def _times(numbers: Ints, factors: Ints) -> Ints:
    """Return the products of numbers (..., 2), by τ² = τ + 1."""
    a, b = np.moveaxis(numbers, -1, 0)
    c, d = np.moveaxis(factors, -1, 0)
    return np.stack([a * c + b * d, a * d + b * c + b * d], axis=-1)


def _least(numbers: Ints, axis: int) -> Ints:
    """Return the least of the numbers along an axis, which is counted from the front."""
    first = np.expand_dims(value(numbers).argmin(axis=axis), (axis, -1))
    return np.take_along_axis(numbers, first, axis).squeeze(axis)


def _golden(number: float) -> tuple[int, int]:
    """Return the pair (a, b) for a float that is 0, 1, τ or 1/τ."""
    return next(
        pair
        for pair in ((0, 0), _ONE, _TAU, _OVER_TAU)
        if np.isclose(value(np.array(pair)), number)
    )


@cache
def helly_constraints() -> HellyConstraints:
    """Return the 25 tests that together decide whether a region has an interior.

    By Helly's theorem, open half-planes have a common point if every three do. Two or three can
    fail only if their normals sum to zero with positive weights, and then they fail exactly when
    the same weighted sum of their bounds is not positive. There are 5 such pairs and 20 such
    triples. In a triple, each normal's weight is as the sine of the angle between the other two.
    """
    normals = [(d, d + 5, d) for d in range(5)]
    weights = [[_ONE, _ONE, (0, 0)]] * 5
    for i, j, k in combinations(range(10), 3):
        gaps = np.array([k - j, i + 10 - k, j - i])
        if gaps.max() < 5:
            normals.append((i, j, k))
            weights.append([_golden(s) for s in np.sin(gaps * np.pi / 5) / np.sin(np.pi / 5)])
    return HellyConstraints(np.array(normals), np.array(weights))


@cache
def _mixtures() -> _Mixtures:
    # The two must be less than half a turn apart, which is five steps.
    steps = np.array([(-i, j) for i in range(1, 4) for j in range(1, 5 - i)])
    # By the law of sines, each weight is the sine of the other's angle over that of their sum.
    between = np.ptp(steps, axis=1)[:, None]
    sines = np.sin(np.abs(steps[:, ::-1]) * np.pi / 5) / np.sin(between * np.pi / 5)
    return _Mixtures(steps, np.array([[_golden(weight) for weight in row] for row in sines]))


@cache
def _rhombs() -> _Shapes:
    corners = ring_shapes(PENROSE).corners.astype(np.int64)
    # Double arrows meet at level 1 or 4, and a side rises a level if it is one of the e_j.
    rising = residues(corners[:, 1]) == 1
    levels = np.where(rising[:, None], (1, 2, 3, 2), (4, 3, 2, 3))
    bounds = np.tensordot(corners, _IMAGES, 1)
    for level, width in _WIDTHS.items():
        # Pentagons of odd levels have a corner along each even normal, and a side opposite.
        faces = (np.arange(10) % 2 != level % 2)[:, None]
        bounds[levels == level] = np.where(faces, bounds[levels == level] + width, (_UNBOUNDED, 0))
    # Every rhomb has corners of both odd and even level, so all ten bounds come out finite.
    return _Shapes(levels[:, 0], _least(bounds, 1))


@cache
def _shapes(family: Family) -> _Shapes:
    """Return the family's shapes.

    A kite or a dart occurs just where the smaller rhombs that it is cut into do.
    """
    if family.conversion is None:
        return _rhombs()
    assert family.conversion.back is not None
    table = SubstitutionTable.of(family.conversion.back, family, PENROSE)
    found = []
    for kind, turn in np.ndindex(2, 10):
        halves = split(family, np.array([kind]), np.array([turn]), np.zeros((1, 4), np.int32))
        rhombs = paired(PENROSE, halves.substituted(table)).tiles
        bounds = common(tile_bounds(PENROSE, rhombs.shape_ids, rhombs.anchors))
        gamma = gammas(PENROSE, rhombs.shape_ids, rhombs.anchors)[0]
        # Those are of the inflated tiling, which has 3Γ and has s at -s/τ. And 2 undoes 3, mod 5.
        found.append((-2 * gamma % 5, _times(np.roll(bounds, 5, axis=0), np.array(_TAU))))
    return _Shapes(*map(np.array, zip(*found, strict=True)))


def residues(coords: Ints) -> Ints:
    """Return the sum of each point's coordinates in Z^5, modulo 5, from cyclotomic ones (..., 4).

    An even power of ζ is one of the five e_j, and an odd power is minus one of them. The five sum
    to zero, so the point fixes the sum only modulo 5.
    """
    return np.asarray(coords @ np.array([1, -1, 1, -1]) % 5)


def gammas(family: Family, shape_ids: Ints, anchors: Ints) -> Ints:
    """Return (tiles,): the Γ, modulo 5, that each tile's arrows call for.

    In one tiling all agree.
    """
    return (residues(anchors) - _shapes(family).levels[shape_ids]) % 5


def tile_bounds(family: Family, shape_ids: Ints, anchors: Ints) -> Ints:
    """Return (tiles, 10, 2): the region of s in which each tile occurs."""
    images = (anchors.astype(float) @ _IMAGES.reshape(4, 20)).astype(np.int64)
    images = images.reshape(-1, 10, 2)
    images += _shapes(family).bounds[shape_ids]
    return np.asarray(images)


def common(bounds: Ints) -> Ints:
    """Return (..., 10, 2): the intersection of regions (regions, ..., 10, 2)."""
    return _least(bounds, 0)


def broken(region: Ints) -> Bools:
    """Return (..., 25): which of the ``helly_constraints`` each region (..., 10, 2) fails."""
    normals, weights = helly_constraints()
    return np.asarray(sign(_times(region[..., normals, :], weights).sum(axis=-2)) <= 0)


def has_interior(region: Ints) -> Bools:
    return np.asarray(~broken(region).any(axis=-1))


def culprits(bounds: Ints) -> list[int]:
    """Return the indices of two or three tiles whose regions have no common interior, with none to
    spare.

    The regions (tiles, 10, 2) of all the tiles together must have none. Some constraint then fails,
    and the tiles that set its bounds fail it by themselves.
    """
    tightest = value(bounds).argmin(axis=0)
    normals = helly_constraints().normals[broken(common(bounds))]
    groups = {
        group
        for three in tightest[normals].tolist()
        for size in (2, 3)
        for group in combinations(sorted(set(three)), size)
    }
    smallest_first = sorted(groups, key=lambda group: (len(group), group))
    return next(
        list(group) for group in smallest_first if not has_interior(common(bounds[list(group)]))
    )


def _tight(region: Ints) -> Ints:
    """Return the same region (10, 2), with every bound lowered until it touches.

    It must have an interior.

    In each direction the region ends at a corner, where two bounds meet. So the tight bound is the
    least of the direction's own and those that two others imply.
    """
    steps, weights = _mixtures()
    mixed = _times(region[(np.arange(10) + steps[..., None]) % 10], weights[:, :, None]).sum(axis=1)
    return _least(np.concatenate([region[None], mixed]), 0)


def always(region: Ints, bounds: Ints) -> Bools:
    """Return (tiles,): whether every tiling in the region has the tile with these ``bounds``."""
    return np.asarray((sign(bounds - _tight(region)) >= 0).all(axis=-1))


def middle(region: Ints) -> Floats:
    """Return (2,): a position s inside the region, the mean of where its tight bounds meet."""
    reach = value(_tight(region)) / 2
    pairs = np.column_stack([np.arange(10), (np.arange(10) + 1) % 10])
    return np.asarray(np.linalg.solve(_NORMALS[pairs], reach[pairs][..., None]).mean(axis=0)[:, 0])

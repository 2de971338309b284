"""Which Penrose tilings hold a set of rhombs, in exact arithmetic.

A tiling is a position s of the window in internal space. A vertex occurs in it when the vertex's
image lies in the pentagon of its level, which confines s to a pentagon. The sides of all those face
ten directions, so any set of tiles confines s by just ten bounds: 2 n_d · s < bound_d, with n_d at
d times 36°. The tiles occur together exactly when that region has an interior.

Every bound is a + bτ with whole a and b, and is held as the pair (a, b) on the last axis.
"""

from functools import cache
from itertools import combinations

import numpy as np

from ..arrays import Bools, Floats, Ints, polar
from ..families.penrose import PENROSE
from ..family import GOLDEN_RATIO
from ..methods.loose_tiles import ring_shapes

NONE = 1 << 24
"""A bound too large to matter."""

_ONE, _TAU, _OVER_TAU = (1, 0), (0, 1), (-1, 1)
# 2 cos(36° k), and the width of each level's pentagon from its middle to a side, doubled.
_COSINES = np.array(
    [(2, 0), _TAU, _OVER_TAU, (1, -1), (0, -1), (-2, 0), (0, -1), (1, -1), _OVER_TAU, _TAU]
)
_WIDTHS = {1: _TAU, 2: (1, 1), 3: (1, 1), 4: _TAU}
_NORMALS = polar(np.pi / 5 * np.arange(10))
_IMAGES = _COSINES[(PENROSE.star_map * np.arange(4)[:, None] - np.arange(10)) % 10]
"""(4, 10, 2): twice each basis vector's image, along each normal."""


def value(numbers: Ints) -> Floats:
    """For putting numbers in order: distinct ones of this size differ far above rounding."""
    return np.asarray(numbers[..., 0] + GOLDEN_RATIO * numbers[..., 1])


def sign(numbers: Ints) -> Ints:
    """Of a + bτ, which is half of (2a + b) + b√5."""
    p, q = 2 * numbers[..., 0] + numbers[..., 1], numbers[..., 1]
    return np.asarray(np.sign(p * np.abs(p) + 5 * q * np.abs(q)))


def _times(numbers: Ints, factors: Ints) -> Ints:
    (a, b), (c, d) = np.moveaxis(numbers, -1, 0), np.moveaxis(factors, -1, 0)
    return np.stack([a * c + b * d, a * d + b * c + b * d], axis=-1)


def _least(numbers: Ints, axis: int) -> Ints:
    first = np.expand_dims(value(numbers).argmin(axis=axis), (axis, -1))
    return np.take_along_axis(numbers, first, axis).squeeze(axis)


def _golden(number: float) -> tuple[int, int]:
    return next(
        pair
        for pair in ((0, 0), _ONE, _TAU, _OVER_TAU)
        if np.isclose(value(np.array(pair)), number)
    )


@cache
def helly_constraints() -> tuple[Ints, Ints]:
    """Normals (25, 3) and positive weights with which they sum to zero: by Helly's theorem, the
    region has an interior exactly when each such sum of the bounds is positive."""
    sides = [(d, d + 5, d) for d in range(5)]
    weights = [[_ONE, _ONE, (0, 0)]] * 5
    for i, j, k in combinations(range(10), 3):
        gaps = np.array([k - j, i + 10 - k, j - i])
        if gaps.max() < 5:
            sides.append((i, j, k))
            weights.append([_golden(s) for s in np.sin(gaps * np.pi / 5) / np.sin(np.pi / 5)])
    return np.array(sides), np.array(weights)


@cache
def _mixtures() -> tuple[Ints, Ints]:
    """Each normal as a positive mixture of two others: their offsets (6, 2), and the weights."""
    steps = np.array([(-i, j) for i in range(1, 4) for j in range(1, 5 - i)])
    sines = np.sin(np.abs(steps[:, ::-1]) * np.pi / 5) / np.sin(
        np.ptp(steps, axis=1)[:, None] * np.pi / 5
    )
    return steps, np.array([[_golden(weight) for weight in row] for row in sines])


@cache
def _shapes() -> tuple[Ints, Ints]:
    """For each shape at the origin: the level of its corner 0, and its bounds."""
    corners = ring_shapes(PENROSE).corners.astype(np.int64)
    # Double arrows meet at level 1 or 4, and a side rises a level if it is one of the e_j.
    rising = residues(corners[:, 1]) == 1
    levels = np.where(rising[:, None], (1, 2, 3, 2), (4, 3, 2, 3))
    bounds = np.tensordot(corners, _IMAGES, 1)
    for level, width in _WIDTHS.items():
        # Pentagons of odd levels have a corner along each even normal, and a side opposite.
        faces = (np.arange(10) % 2 != level % 2)[:, None]
        bounds[levels == level] = np.where(faces, bounds[levels == level] + width, (NONE, 0))
    return levels[:, 0], _least(bounds, 1)


def residues(coords: Ints) -> Ints:
    """The sum of a point's coordinates in Z^5, modulo 5."""
    return np.asarray(coords @ np.array([1, -1, 1, -1]) % 5)


def gammas(shape_ids: Ints, anchors: Ints) -> Ints:
    """The Γ, modulo 5, that each tile's arrows call for. In one tiling all agree."""
    return (residues(anchors) - _shapes()[0][shape_ids]) % 5


def tile_bounds(shape_ids: Ints, anchors: Ints) -> Ints:
    """(tiles, 10, 2)."""
    return np.asarray(
        (anchors.astype(float) @ _IMAGES.reshape(4, 20)).astype(np.int64).reshape(-1, 10, 2)
        + _shapes()[1][shape_ids]
    )


def common(bounds: Ints) -> Ints:
    """(..., 10, 2): the region that all of the first axis leave."""
    return _least(bounds, 0)


def broken(region: Ints) -> Bools:
    """(..., 25): which balances fail."""
    sides, weights = helly_constraints()
    return np.asarray(sign(_times(region[..., sides, :], weights).sum(axis=-2)) <= 0)


def has_interior(region: Ints) -> Bools:
    return np.asarray(~broken(region).any(axis=-1))


def culprits(bounds: Ints) -> list[int]:
    """Of tiles that leave no room: two or three that leave none by themselves, none to spare."""
    tightest = value(bounds).argmin(axis=0)
    sides = helly_constraints()[0][broken(common(bounds))]
    groups = {
        group
        for three in tightest[sides].tolist()
        for size in (2, 3)
        for group in combinations(sorted(set(three)), size)
    }
    return next(
        list(g)
        for g in sorted(groups, key=lambda g: (len(g), g))
        if not has_interior(common(bounds[list(g)]))
    )


def _tight(region: Ints) -> Ints:
    """The same region, with every bound touching it."""
    steps, weights = _mixtures()
    mixed = _times(region[(np.arange(10) + steps[..., None]) % 10], weights[:, :, None]).sum(axis=1)
    return _least(np.concatenate([region[None], mixed]), 0)


def always(region: Ints, bounds: Ints) -> Bools:
    """Which tiles every tiling in the region has."""
    return np.asarray((sign(bounds - _tight(region)) >= 0).all(axis=-1))


def middle(region: Ints) -> Floats:
    """A point well inside: the mean of the corners where successive tight bounds meet."""
    reach = value(_tight(region)) / 2
    pairs = np.column_stack([np.arange(10), (np.arange(10) + 1) % 10])
    return np.asarray(np.linalg.solve(_NORMALS[pairs], reach[pairs][..., None]).mean(axis=0)[:, 0])
